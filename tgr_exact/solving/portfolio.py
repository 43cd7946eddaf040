"""Which searches race on a problem."""

import time
from dataclasses import replace

import numpy as np

from ..backends.worker import report
from ..encodings.base import Encoding
from ..encodings.foremost import DirectForemost, Foremost, RelaxedForemost, has_chains
from ..encodings.grid import Grid
from ..encodings.points import Points
from ..encodings.problem import Problem
from ..encodings.spans import Spans
from ..model.errors import InternalError, LimitReached
from .blocks import by_blocks, decomposes
from .ladder import Ladder
from .outcomes import Decision, Found, SecondLane
from .packing import by_packing, packs
from .rungs import Failed, attempt, refutation
from .settings import Settings
from .tasks import Race, Task

_HEAD_START = 0.15
"""Seconds that the main search has to itself, so that easy instances always get the same answer."""
_SPLIT_AFTER = 1.0
_FIRST_DEADLINES = 12
_LARGEST_SIDE_SEARCH = 3e8


def search(problem: Problem, settings: Settings) -> Task[Decision]:
    """With `settings.lane` "first", the side searches move to a second process once the problem proves hard."""
    race: Race[Decision] = Race()
    side = _side_search(problem, settings)
    if settings.lane != "second":
        _add_main_searches(race, problem, settings)
    if side:
        race.add(side, delay=_HEAD_START)
    if side and settings.lane == "first":
        race.add(_hand_over(race, side))
    decision = yield from race.run()
    if decision is None:
        raise InternalError("every search ended without an answer")
    return decision


def _add_main_searches(race: Race[Decision], problem: Problem, settings: Settings) -> None:
    backend, auto = settings.backend, settings.method == "auto"
    if decomposes(problem):
        race.add(by_blocks(problem, backend, search=auto))
        return
    if problem.metric == "fastest" and auto:
        race.add(_optional(by_blocks(problem, backend, search=True)))
    if packs(problem) and auto:
        race.add(_optional(by_packing(problem)), delay=_HEAD_START, share=3)
    chains = problem.metric == "foremost" and has_chains(problem)
    exact = problem.metric == "foremost" and Foremost.sufficient_rung(problem) == 0
    if chains:
        race.add(
            _optional(
                Ladder(DirectForemost, problem, replace(settings, quiet=True, blame=False)).run(), only=Found
            ),
            share=2,
        )
    if problem.metric == "foremost" and (chains or not exact):
        race.add(_optional(_early_conflicts(problem, settings)))
    race.add(Ladder(_main_encoding(problem), problem, settings).run(), delay=_HEAD_START * chains)
    if not exact:
        race.add(_optional(_relaxation(Spans, problem, settings)), delay=_HEAD_START / 3, share=4)


def _side_search(problem: Problem, settings: Settings) -> Task[Decision | None] | None:
    """The points encoding, wherever the main search depends on a lifetime or on the size of the numbers."""
    if not Points.applies(problem) or decomposes(problem):
        return None
    if problem.metric == "foremost" and Foremost.sufficient_rung(problem) <= 2:
        return None
    main = _main_encoding(problem)
    if Points.size(problem, 1) > max(_LARGEST_SIDE_SEARCH, main.size(problem, main.first_rung(problem))):
        return None
    return Ladder(Points, problem, settings).run()


def _main_encoding(problem: Problem) -> type[Encoding]:
    return Foremost if problem.metric == "foremost" else Grid


def _hand_over(race: Race[Decision], side: Task[Decision | None]) -> Task[None]:
    started = time.monotonic()
    while (left := started + _SPLIT_AFTER - time.monotonic()) > 0:
        yield left
    if race.drop(side):
        report(SecondLane())


def _early_conflicts(problem: Problem, settings: Settings) -> Task[Decision | None]:
    """Refute the arrivals up to ever later times; a conflict among the first few needs none of the rest."""
    deadlines, count = np.unique(problem.demand), _FIRST_DEADLINES
    while True:
        early = problem.demanding(problem.demand <= deadlines[min(count, len(deadlines) - 1)])
        decision = yield from _relaxation(RelaxedForemost, early, settings)
        if not decision and Foremost.sufficient_rung(early) > 1:
            yield _HEAD_START
            decision = yield from _relaxation(RelaxedForemost, early, settings, rung=1)
        if decision or count >= len(deadlines) - 1:
            return decision
        count *= 3
        yield _HEAD_START


def _relaxation(
    kind: type[Encoding], problem: Problem, settings: Settings, rung: int = 0
) -> Task[Decision | None]:
    if not kind.applies(problem):
        return None
    outcome = yield from attempt(kind, problem, rung, settings.backend)
    if isinstance(outcome, Failed):
        return (yield from refutation(kind, problem, rung, outcome, settings))
    return outcome


def _optional(task: Task[Decision | None], only: type | None = None) -> Task[Decision | None]:
    """A search that may drop out at a limit, and whose answer may count `only` if it is of one kind."""
    try:
        decision = yield from task
    except LimitReached:
        return None
    return decision if only is None or isinstance(decision, only) else None
