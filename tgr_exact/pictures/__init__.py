"""Pictures of instances and temporal graphs. docs/pictures.md shows the views."""

from .drawing import draw

__all__ = ["draw"]
