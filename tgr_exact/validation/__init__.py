"""Try to break a reduction: solve sources and their images independently, and compare."""

from .harness import validate
from .report import Check, Report

__all__ = ["Check", "Report", "validate"]
