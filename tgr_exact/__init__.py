"""Exact temporal graph realization. The names in `__all__` are the public interface; the rest is internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .experiments.batches.running import batch
    from .experiments.tables.separation import Separation, separate
    from .experiments.tables.table import Census, Representative, census
    from .metrics import Verdict, measure, verify
    from .model.errors import InputError, InternalError, LimitReached, TgrError
    from .model.graph import TemporalGraph
    from .model.instance import Instance
    from .model.result import Objective, Result
    from .solving.api import solve
    from .solving.approximating import Approximation, closest
    from .solving.enumerating import enumerate_realizations
    from .solving.explaining import Explanation, explain
    from .solving.exporting import Export, decode, export
    from .solving.proofs import check_proof, prove

__version__ = "0.1.0"

__all__ = [
    "Approximation",
    "Census",
    "Explanation",
    "Export",
    "InputError",
    "Instance",
    "InternalError",
    "LimitReached",
    "Objective",
    "Representative",
    "Result",
    "Separation",
    "TemporalGraph",
    "TgrError",
    "Verdict",
    "batch",
    "census",
    "check_proof",
    "closest",
    "decode",
    "enumerate_realizations",
    "explain",
    "export",
    "measure",
    "prove",
    "separate",
    "solve",
    "verify",
]

# Names load on first use, so that `tgr --help` does not wait for numpy.
_HOMES = {
    "Approximation": "solving.approximating",
    "Census": "experiments.tables.table",
    "Explanation": "solving.explaining",
    "Export": "solving.exporting",
    "InputError": "model.errors",
    "Instance": "model.instance",
    "InternalError": "model.errors",
    "LimitReached": "model.errors",
    "Objective": "model.result",
    "Representative": "experiments.tables.table",
    "Result": "model.result",
    "Separation": "experiments.tables.separation",
    "TemporalGraph": "model.graph",
    "TgrError": "model.errors",
    "Verdict": "metrics",
    "batch": "experiments.batches.running",
    "census": "experiments.tables.table",
    "check_proof": "solving.proofs",
    "closest": "solving.approximating",
    "decode": "solving.exporting",
    "enumerate_realizations": "solving.enumerating",
    "explain": "solving.explaining",
    "export": "solving.exporting",
    "measure": "metrics",
    "prove": "solving.proofs",
    "separate": "experiments.tables.separation",
    "solve": "solving.api",
    "verify": "metrics",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
