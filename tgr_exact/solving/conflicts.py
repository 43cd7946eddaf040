"""Find small sets of entries that are unrealizable with every other cell set to `*`.

Every question is a fresh instance for `decide`. So presolve, candidate times and bounds are always
derived for exactly the cells that are kept, and nothing leans on a cell that was freed.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..metrics import measure_values
from ..model.errors import LimitReached
from ..model.instance import Instance
from ..model.matrix import Entry, Mask, entries_of, mask_of
from .deciding import decide
from .outcomes import Realized, Refuted
from .settings import Settings
from .tasks import Task, for_seconds

_PATIENCE = 1.0
"""Seconds for one question before easier ones go first; it grows fourfold with every round."""


class Conflicts:
    def __init__(
        self,
        instance: Instance,
        settings: Settings,
        on_conflict: Callable[[Mask], None] = lambda _: None,
        on_witness: Callable[[Realized], None] = lambda _: None,
    ) -> None:
        self.instance, self.settings = instance, replace(settings, quiet=True)
        self.on_conflict, self.on_witness = on_conflict, on_witness

    def ask(self, kept: Mask) -> Task[Realized | Refuted]:
        answer = yield from decide(
            self.instance.replace(matrix=self.instance.matrix.keeping(kept)), self.settings
        )
        if isinstance(answer, Refuted):
            self.on_conflict(kept)
        else:
            self.on_witness(answer)
        return answer

    def missed(self, witness: Realized) -> Mask:
        return self.instance.matrix.misses(
            measure_values(witness.graph, self.instance.metric, self.instance.strict)
        )

    def _ask_briefly(self, kept: Mask, seconds: float) -> Task[Realized | Refuted | None]:
        try:
            return (yield from for_seconds(self.ask(kept), seconds))
        except LimitReached:
            return None

    def grow(self, conflict: Mask, leads: tuple[Entry, ...]) -> Task[Mask]:
        """A part of a conflict that is one too: start from the leads and add what witnesses miss.

        A row is what pins down one source's paths, so cells come a row at a time, in growing numbers.
        """
        kept, rows_at_once = mask_of(self.instance.n, leads) & conflict, 1
        while not np.array_equal(kept, conflict):
            answer = yield from self._ask_briefly(kept, _PATIENCE)
            if isinstance(answer, Refuted):
                return kept
            wanted = conflict & ~kept & (self.missed(answer) if answer else True)
            started = kept.any(axis=1) & (conflict & ~kept).any(axis=1)
            if started.any():
                rows = np.flatnonzero(started)
            else:
                counts = wanted.sum(axis=1)
                rows = np.argsort(-counts, kind="stable")[: min(rows_at_once, np.count_nonzero(counts))]
                rows_at_once += 1 + rows_at_once // 2
            kept = kept.copy()
            kept[rows] = conflict[rows]
        return conflict

    def shrink(self, conflict: Mask, leads: tuple[Entry, ...], insist: bool) -> Task[Mask]:
        """Free entries in ever smaller runs, the leads last. With `insist` the result is minimal."""
        doubtful = sorted(entries_of(conflict), key=set(leads).__contains__)
        size, patience = max(1, len(doubtful) // 4), _PATIENCE
        while doubtful:
            left = []
            for start in range(0, len(doubtful), size):
                run = doubtful[start : start + size]
                smaller = conflict & ~mask_of(self.instance.n, run)
                last_word = size == 1 and patience > _PATIENCE
                asking = (
                    for_seconds(self.ask(smaller), patience)
                    if last_word
                    else self._ask_briefly(smaller, patience)
                )
                answer = yield from asking
                if isinstance(answer, Refuted):
                    conflict = smaller
                elif answer is None:
                    left += run
                else:  # a witness that misses one entry alone shows that it is needed
                    blamed = entries_of(self.missed(answer) & conflict)
                    left += [entry for entry in run if [entry] != blamed]
            if size == 1 and not insist:
                break
            doubtful, size, patience = left, max(1, size // 3), patience * (4 if size == 1 else 1)
        return conflict
