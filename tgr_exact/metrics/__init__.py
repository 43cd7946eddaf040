"""Measure temporal graphs and verify answers. Shares no code with the solvers that it checks."""

from .measuring import measure, measure_values
from .verifier import Verdict, verify

__all__ = ["Verdict", "measure", "measure_values", "verify"]
