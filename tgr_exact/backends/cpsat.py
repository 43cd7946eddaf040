"""CP-SAT from OR-Tools.

Presolve and symmetry detection are off and there is one worker: false INFEASIBLE answers have been
reported against version 9.15 with presolve (or-tools issue 5274) and with many workers (5295).
"""

from collections.abc import Generator, Sequence

import numpy as np
from ortools.sat.python import cp_model

from ..encodings.cpsat_text import CpSatText
from ..encodings.formula import Formula
from ..model.errors import InternalError
from .base import Solver

_FIRST_SLICE = 0.5  # seconds; CP-SAT cannot resume, so each slice starts over and is much longer


class CpSat(Solver):
    name = "cpsat"
    incremental = False

    def __init__(self, formula: Formula) -> None:
        super().__init__(formula)
        self._model = cp_model.CpModel()
        self._text = CpSatText(formula)
        self._seconds = _FIRST_SLICE

    def solve(self, assumptions: Sequence[int] = ()) -> Generator[float, None, bool]:
        proto = self._model.proto
        for piece in self._text.additions():
            if not proto.merge_text_format(piece):
                raise InternalError("CP-SAT could not read the model")
        self._model.clear_assumptions()
        references = dict(
            zip(self._text.references(np.array(assumptions, dtype=np.int64)).tolist(), assumptions)
        )
        proto.assumptions.extend(list(references))
        self._seconds = max(self._seconds, self.formula.clauses / 50_000)
        while True:
            solver = self._solver()
            status = solver.solve(self._model)
            if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
                values = np.array(list(solver.response_proto.solution), dtype=np.int64)
                self.model = np.concatenate([[False], values[self._text.integers :] != 0])
                return True
            if status == cp_model.INFEASIBLE:
                self.core = [references[index] for index in solver.sufficient_assumptions_for_infeasibility()]
                return False
            if status != cp_model.UNKNOWN:
                raise InternalError(f"CP-SAT rejected the model: {self._model.validate()}")
            self._seconds *= 4
            yield self._seconds / 2

    def _solver(self) -> cp_model.CpSolver:
        solver = cp_model.CpSolver()
        parameters = solver.parameters
        parameters.max_time_in_seconds = self._seconds
        parameters.num_workers = 1
        parameters.cp_model_presolve = False
        parameters.symmetry_level = 0
        parameters.cp_model_probing_level = 0
        parameters.catch_sigint_signal = False
        counting = any(bound > 20 for _, bound in self.formula.cardinalities)
        parameters.linearization_level = 2 if counting else 0
        return solver
