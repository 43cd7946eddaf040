"""Which searches race on a problem."""

import time

from ..backends.worker import report
from ..encodings.base import Encoding
from ..encodings.foremost import CircularForemost, DirectForemost, Foremost, has_chains
from ..encodings.grid import Grid
from ..encodings.points import Points
from ..encodings.problem import Problem
from ..encodings.spans import Spans
from ..model.errors import InternalError, LimitReached
from .blocks import by_blocks, decomposes
from .ladder import Ladder
from .outcomes import Decision, Found, Refuted, SecondLane
from .rungs import Failed, attempt, refutation
from .settings import Settings
from .tasks import Race, Task

_HEAD_START = 0.15
"""Seconds that the main search has to itself, so that easy instances always get the same answer."""
_SPLIT_AFTER = 1.0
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
    backend, quiet = settings.backend, settings.quiet
    if problem.metric == "fastest" and decomposes(problem):
        race.add(by_blocks(problem, backend, search=settings.method == "auto"))
        return
    if problem.metric == "fastest" and settings.method != "encoding":
        race.add(_only(Refuted, by_blocks(problem, backend, search=True)))
    if problem.metric == "foremost" and has_chains(problem):
        race.add(_only(Found, Ladder(DirectForemost, problem, backend, quiet=True).run()), share=2)
        if Foremost.sufficient_rung(problem) == 0:
            race.add(_relaxation(CircularForemost, problem, backend), share=2)
    main = _main_encoding(problem)
    race.add(
        Ladder(main, problem, backend, quiet).run(),
        delay=_HEAD_START * (main is Foremost and has_chains(problem)),
    )
    if main is Grid or Foremost.sufficient_rung(problem) > 0:
        race.add(_spans(problem, backend), delay=_HEAD_START / 3, share=2)


def _side_search(problem: Problem, settings: Settings) -> Task[Decision | None] | None:
    """The points encoding, wherever the main search depends on a lifetime or on the size of the numbers."""
    if not Points.applies(problem) or (problem.metric == "fastest" and decomposes(problem)):
        return None
    if problem.metric == "foremost" and Foremost.sufficient_rung(problem) <= 2:
        return None
    main = _main_encoding(problem)
    if Points.size(problem, 1) > max(_LARGEST_SIDE_SEARCH, main.size(problem, main.first_rung(problem))):
        return None
    return Ladder(Points, problem, settings.backend, settings.quiet).run()


def _main_encoding(problem: Problem) -> type[Encoding]:
    return Foremost if problem.metric == "foremost" else Grid


def _hand_over(race: Race[Decision], side: Task[Decision | None]) -> Task[None]:
    started = time.monotonic()
    while (left := started + _SPLIT_AFTER - time.monotonic()) > 0:
        yield left
    if race.drop(side):
        report(SecondLane())


def _spans(problem: Problem, backend: str) -> Task[Decision | None]:
    return (yield from _relaxation(Spans, problem, backend)) if Spans.applies(problem) else None


def _relaxation(kind: type[Encoding], problem: Problem, backend: str) -> Task[Decision | None]:
    try:
        outcome = yield from attempt(kind, problem, 0, backend)
    except LimitReached:
        return None
    if isinstance(outcome, Failed):
        return (yield from refutation(kind, problem, 0, outcome, backend))
    return outcome


def _only(trusted: type, task: Task[Decision | None]) -> Task[Decision | None]:
    """A search whose other answer means nothing here."""
    try:
        decision = yield from task
    except LimitReached:
        return None
    return decision if isinstance(decision, trusted) else None
