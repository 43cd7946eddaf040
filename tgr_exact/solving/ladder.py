"""Climb an encoding's rungs to a yes, or to a no that holds for every lifetime.

An unsatisfiable rung proves nothing by itself. It is a no only if the rung is sufficient for the
entries that the formula demanded paths for. Few entries have a low sufficient rung, so the core of
a failed rung is followed up on its own while the climb goes on.

Realizations are easiest to find at the lowest rung that has one, so the main climber takes small
steps. A second one leaps ahead, in case that rung is far up or the rungs below it are hard to refute.
"""

import time

import numpy as np

from ..backends.worker import report
from ..encodings.base import Encoding
from ..encodings.grid import Grid
from ..encodings.problem import Problem
from ..model.errors import LimitReached
from ..model.matrix import Entry, mask_of
from .outcomes import Decision, Found, RuledOut
from .rungs import MOST_SELECTORS, Failed, attempt, core_of, refutation
from .settings import Settings
from .tasks import Race, Task, for_seconds

_FIRST_LEAP_AFTER = 0.3
_PATIENCE = 1.0
"""Seconds that the first leap gets; each one that stays undecided triples it."""


class Ladder:
    """One encoding's search on one problem."""

    def __init__(self, kind: type[Encoding], problem: Problem, settings: Settings) -> None:
        self.kind, self.problem, self.settings, self.backend = kind, problem, settings, settings.backend
        self.top = kind.sufficient_rung(problem)
        self.rung = min(kind.first_rung(problem), self.top)
        """Where the main climber is."""
        self.cost = 0.0
        """Seconds that its last rung took: a guide to what the side searches are about to spend."""
        self.race: Race[Decision] = Race()
        self.stepping = self._step()
        self.failure: tuple[Problem, int] | None = None
        self.started = time.monotonic()
        self.followed: set[tuple[Entry, ...]] = set()

    def run(self) -> Task[Decision | None]:
        if self.kind is Grid and not self.problem.period and self.rung > 1:
            self._report(self.rung - 1)  # some entry alone needs a longer lifetime
        self.race.add(self.stepping)
        self.race.add(self._leap(), delay=_FIRST_LEAP_AFTER, share=0.25)
        return self.race.run()

    def _step(self) -> Task[Decision | None]:
        while True:
            started = time.process_time()
            outcome = yield from attempt(self.kind, self.problem, self.rung, self.backend)
            self.cost = time.process_time() - started
            if decision := (yield from self._settle(outcome, self.rung)):
                return decision

    def _leap(self) -> Task[Decision | None]:
        rung, patience = self.rung, _PATIENCE
        while max(rung, self.rung) < self.top:
            yield 2 * self.cost + _FIRST_LEAP_AFTER / 2
            rung = min(self.top, 2 * max(rung, self.rung, 1))
            trying = attempt(self.kind, self.problem, rung, self.backend)
            outcome = yield from trying if rung == self.top else for_seconds(trying, patience)
            if outcome is None:
                patience *= 3
                yield patience / 8
            elif isinstance(outcome, Found) or rung >= self.rung:
                self.race.drop(self.stepping)
                if decision := (yield from self._settle(outcome, rung)):
                    return decision
                self.stepping = self._step()
                self.race.add(self.stepping)
        return None

    def _settle(self, outcome: Found | Failed | None, rung: int) -> Task[Decision | None]:
        """The decision that a rung gives, if any; else move the main climber above it."""
        assert outcome is not None, "a ladder's encoding gives labels"
        if isinstance(outcome, Found):
            return outcome
        relaxed = self.problem.demanding(outcome.demanded)
        if rung >= self.top or rung >= self.kind.sufficient_rung(relaxed):
            return (yield from refutation(self.kind, self.problem, rung, outcome, self.settings))
        self._report(rung)
        self.rung = min(self.top, rung + 1 + rung // 16)
        if np.count_nonzero(outcome.demanded) <= MOST_SELECTORS:
            if self.failure is None:
                self.race.add(self._follow_cores(), delay=0.02, share=0.4)
            self.failure = relaxed, rung
        return None

    def _report(self, failed: int) -> None:
        if not self.settings.quiet and (text := self.kind.ruled_out(self.problem, failed)):
            report(RuledOut(self.kind.name, failed, text))

    def _follow_cores(self) -> Task[Decision | None]:
        """Take the highest failed rung each time, since its core has least to do with a want of time.

        A newer failure takes over once the current one has had as long as the whole climb before it.
        """
        while self.failure:
            yield 2 * self.cost
            failure = self.failure
            following, since = self._follow_core(*failure), time.monotonic()
            try:
                while failure is self.failure or time.monotonic() - since < since - self.started + _PATIENCE:
                    yield next(following)
            except StopIteration as stop:
                if stop.value:
                    return stop.value
            except LimitReached:
                pass
            if failure is self.failure:
                self.failure = None
        return None

    def _follow_core(self, relaxed: Problem, rung: int) -> Task[Decision | None]:
        """The core's entries alone, with all lower bounds, are a relaxation; a no for it is a no."""
        kind, core = self.kind, (yield from core_of(self.kind, relaxed, rung, self.backend))
        if core is None or tuple(core) in self.followed:
            return None
        small = self.problem.demanding(mask_of(self.problem.n, core))
        top = kind.sufficient_rung(small)
        while True:
            rung = min(top, 2 * rung + 1)
            outcome = yield from attempt(kind, small, rung, self.backend)
            if not isinstance(outcome, Failed):
                self.followed.add(tuple(core))
                return None
            if rung >= kind.sufficient_rung(small.demanding(outcome.demanded)):
                return (yield from refutation(kind, small, rung, outcome, self.settings))
