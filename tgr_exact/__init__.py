"""Exact temporal graph realization. The names in `__all__` are the public interface; the rest is internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .metrics import Verdict, measure, verify
    from .model.errors import InputError, InternalError, TgrError
    from .model.graph import TemporalGraph
    from .model.instance import Instance
    from .model.result import Objective, Result
    from .solving.api import solve

__version__ = "0.1.0"

__all__ = [
    "InputError",
    "Instance",
    "InternalError",
    "Objective",
    "Result",
    "TemporalGraph",
    "TgrError",
    "Verdict",
    "measure",
    "solve",
    "verify",
]

# Names load on first use, so that `tgr --help` does not wait for numpy.
_HOMES = {
    "InputError": "model.errors",
    "Instance": "model.instance",
    "InternalError": "model.errors",
    "Objective": "model.result",
    "Result": "model.result",
    "TemporalGraph": "model.graph",
    "TgrError": "model.errors",
    "Verdict": "metrics",
    "measure": "metrics",
    "solve": "solving.api",
    "verify": "metrics",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
