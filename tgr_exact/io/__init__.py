"""Read and write instances, contact lists and results. docs/formats.md describes the forms.

A path is a string or a path object, and "-" is standard input or output. `note` is an optional
callback that receives one line for everything that a reader inferred or a writer had to leave out.
"""

from .contacts import read_contacts
from .instances import read_instance
from .results import read_result
from .writing import write_contacts, write_instance, write_result

__all__ = [
    "read_contacts",
    "read_instance",
    "read_result",
    "write_contacts",
    "write_instance",
    "write_result",
]
