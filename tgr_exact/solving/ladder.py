"""Climb an encoding's rungs to a yes, or to a no that holds for every lifetime.

An unsatisfiable rung proves nothing by itself. It is a no only if the rung is sufficient for the
entries that the formula demanded paths for. Few entries have a low sufficient rung, so each failed
rung's core is followed up on its own while the climb goes on.
"""

import time
from dataclasses import dataclass

import numpy as np

from ..backends.base import Solver, open_solver
from ..backends.worker import report
from ..encodings.base import Encoding
from ..encodings.formula import check_memory
from ..encodings.problem import Problem
from ..metrics import measure_values
from ..model.errors import InternalError
from ..model.graph import TemporalGraph
from ..model.matrix import Entry, Ints, Mask, entries_of, mask_of
from .outcomes import ENTRIES, Certificate, Decision, Found, Refuted, RuledOut, Stage
from .tasks import Race, Task, briefly

_CLAUSES_A_SECOND = 1e6
_EAGER_CLAUSES = 2e5
_FIRST_BATCH = 64
_MOST_SELECTORS = 3_000
_PATIENCE = 1.0
"""Seconds that a rung gets before the next one starts beside it; it doubles with each such start."""


@dataclass(frozen=True)
class Failed:
    """The formula has no model, though only the entries in `demanded` asked for their paths."""

    demanded: Mask
    solver: str
    quick: bool


def attempt(kind: type[Encoding], problem: Problem, rung: int, backend: str) -> Task[Found | Failed | None]:
    """Solve one rung. Large formulas get an entry only once a candidate has missed it.

    None means that the formula has a model but, being a relaxation, no labels.
    """
    size = kind.size(problem, rung)
    yield size / _CLAUSES_A_SECOND / (10 if kind.lazy else 1)
    report(Stage(f"{kind.name}: {kind.rung_name(problem, rung)}"))
    check_memory(size / (100 if kind.lazy else 10))
    encoding = kind(problem, rung)
    solver = open_solver(backend, encoding.formula)
    cells, bounded, demanded = problem.cells, problem.cells.low > 1, problem.demand > 0
    if kind.lazy and size > _EAGER_CLAUSES:
        lower, upper = np.zeros_like(bounded), cells.high == 1
    else:
        lower, upper = bounded, demanded
    encoding.enforce(lower, upper)
    slices = 0
    while True:
        solving = solver.solve()
        try:
            while True:
                yield next(solving)
                slices += 1
        except StopIteration as stop:
            if not stop.value:
                return Failed(
                    upper, solver.name, quick=slices < 2 and encoding.formula.clauses < _EAGER_CLAUSES
                )
        labels = encoding.labels(solver.model)
        if labels is None:
            return None
        if lower is bounded:
            return Found(labels, f"{kind.name} encoding ({solver.name})")
        values = measure_values(
            TemporalGraph(problem.n, labels, period=problem.period), problem.metric, problem.strict
        )
        missed, early = cells.misses(values), values < cells.low
        if not missed.any():
            return Found(labels, f"{kind.name} encoding ({solver.name})")
        batch = _FIRST_BATCH + int(np.count_nonzero(upper & (cells.high > 1))) // 2
        more_lower = early & ~lower
        more_upper = _smallest(missed & ~early & ~upper, problem.floor, batch)
        if not (more_lower.any() or more_upper.any()):
            raise InternalError(f"the {kind.name} encoding gave labels that miss entries it had enforced")
        yield 0.0
        encoding.enforce(more_lower, more_upper)
        lower, upper = lower | more_lower, upper | more_upper


def _smallest(among: Mask, keys: Ints, count: int) -> Mask:
    """Up to `count` entries with the smallest keys, spread over the matrix where keys tie."""
    places = np.random.default_rng(0).permutation(np.flatnonzero(among))
    chosen = np.zeros(among.shape, dtype=bool)
    chosen.ravel()[places[np.argsort(keys.ravel()[places], kind="stable")[:count]]] = True
    return chosen


def core_of(kind: type[Encoding], problem: Problem, rung: int, backend: str) -> Task[list[Entry] | None]:
    """A few entries that make a failed rung fail. It is a lead only, and None if none is found."""
    yield 0.0
    encoding = kind(problem, rung, selectors=True)
    encoding.enforce_all()
    solver, entry_of = (
        open_solver(backend, encoding.formula),
        {v: k for k, v in (encoding.selectors or {}).items()},
    )
    if not entry_of or (yield from solver.solve(list(entry_of))):
        return None
    ranked = sorted(solver.core, key=lambda selector: int(problem.demand[entry_of[selector]]))
    return sorted(entry_of[selector] for selector in (yield from _shrunk(solver, ranked)))


def _shrunk(solver: Solver, core: list[int]) -> Task[list[int]]:
    """Drop selectors from the end for as long as that is easy."""
    kept: list[int] = []
    while core and len(kept) < 24:
        selector = core.pop()
        if (yield from briefly(solver.solve(kept + core), 2)) is False:
            blamed = set(solver.core)
            core = [other for other in core if other in blamed]
        else:
            kept.append(selector)
        yield 0.0
    return kept + core


def refutation(
    kind: type[Encoding], problem: Problem, rung: int, failed: Failed, backend: str
) -> Task[Refuted]:
    """Put a failure at a sufficient rung into words."""
    demanded = failed.demanded
    partial = not np.array_equal(demanded, problem.demand > 0)
    relaxed = problem.demanding(demanded) if partial else problem
    count = int(np.count_nonzero(demanded))
    blamed = None
    if failed.quick and 1 < count <= _MOST_SELECTORS * 2:
        blamed = yield from briefly(core_of(kind, relaxed, rung, backend), 500)
    entries = tuple(blamed or (entries_of(demanded) if count <= 6 else ()))
    claim = f"No labeling gives {ENTRIES} the path{'s' * (len(entries) > 1)} needed" if entries else ""
    reason = (
        f"{claim + ' without breaking another entry or a side condition' if claim else 'No labeling meets all entries'}"
        f": the {kind.name} formula is unsatisfiable{kind.sufficiency(relaxed, rung)}."
    )
    certificate = Certificate(kind.name, rung, demanded)
    return Refuted(f"{kind.name} encoding ({failed.solver})", reason, entries, certificate)


class Ladder:
    """One encoding's search on one problem."""

    def __init__(self, kind: type[Encoding], problem: Problem, backend: str, quiet: bool = False) -> None:
        self.kind, self.problem, self.backend, self.quiet = kind, problem, backend, quiet
        self.top = kind.sufficient_rung(problem)
        self.race: Race[Decision] = Race()
        self.live: dict[int, Task[Decision | None]] = {}
        self.highest, self.patience = -1, _PATIENCE
        self.followed: set[tuple[Entry, ...]] = set()

    def run(self) -> Task[Decision | None]:
        self._start(min(self.kind.first_rung(self.problem), self.top))
        return self.race.run()

    def _start(self, rung: int) -> None:
        """At most two rungs run at a time; the lower gives way to a third."""
        if len(self.live) > 1:
            self.race.drop(self.live.pop(min(self.live)))
        self.highest, self.live[rung] = rung, self._climb(rung)
        self.race.add(self.live[rung])

    def _climb(self, rung: int) -> Task[Decision | None]:
        solving, spent = attempt(self.kind, self.problem, rung, self.backend), 0.0
        try:
            while True:
                started = time.perf_counter()
                upcoming = next(solving)
                spent += time.perf_counter() - started
                if spent > self.patience and self.highest == rung < self.top:
                    self.patience = 2 * spent
                    self._start(_above(rung, self.top))
                yield upcoming
        except StopIteration as stop:
            outcome = stop.value
        if not isinstance(outcome, Failed):
            return outcome
        relaxed = self.problem.demanding(outcome.demanded)
        if rung >= self.top or rung >= self.kind.sufficient_rung(relaxed):
            return (yield from refutation(self.kind, self.problem, rung, outcome, self.backend))
        if not self.quiet and (text := self.kind.ruled_out(self.problem, rung)):
            report(RuledOut(self.kind.name, rung, text))
        for lower in [other for other in self.live if other < rung]:
            self.race.drop(self.live.pop(lower))
        self.live.pop(rung, None)
        if self.highest == rung:
            self._start(_above(rung, self.top))
        if np.count_nonzero(outcome.demanded) <= _MOST_SELECTORS:
            self.race.add(self._follow_core(relaxed, rung), delay=0.02, share=0.5)
        return None

    def _follow_core(self, relaxed: Problem, rung: int) -> Task[Decision | None]:
        """The core's entries alone, with all lower bounds, are a relaxation; a no for it is a no."""
        kind, core = self.kind, (yield from core_of(self.kind, relaxed, rung, self.backend))
        if core is None or tuple(core) in self.followed:
            return None
        self.followed.add(tuple(core))
        small = self.problem.demanding(mask_of(self.problem.n, core))
        top = kind.sufficient_rung(small)
        if top >= self.top and 2 * len(core) > np.count_nonzero(self.problem.demand):
            return None
        while True:
            rung = min(top, 2 * rung + 1)
            outcome = yield from attempt(kind, small, rung, self.backend)
            if not isinstance(outcome, Failed):
                return None
            if rung >= kind.sufficient_rung(small.demanding(outcome.demanded)):
                return (yield from refutation(kind, small, rung, outcome, self.backend))


def _above(rung: int, top: int) -> int:
    following = rung + max(1, rung // 2)
    return top if 4 * following >= 3 * top else following
