"""Local search for fastest matrices with a label cap. It finds a yes or nothing; it never says no.

With a cap, entries cannot each have a block of time to themselves: they compete for edges. SAT
solvers are poor at such packing. Here a move routes one unmet entry, through an existing block or a
new one, and takes the edges it needs from other blocks. Entries that stay unmet gain weight until
they win. No block ever holds a path that is too fast.
"""

import random
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from ..backends.worker import report
from ..encodings.problem import Problem
from ..model.cells import INF
from ..model.matrix import Entry, entries_of
from .blocks import Path, PathFinder, blocks_are_independent, fits_in_time, laid_out
from .outcomes import Found, Stage
from .tasks import Task

_MOST_VERTICES = 150
_SAMPLES, _CANDIDATES = 120, 12

Label = tuple[int, int, int]
"""(time within the block, u, v) with u < v."""


@dataclass(frozen=True, eq=False)
class _Block:
    labels: frozenset[Label]
    met: frozenset[Entry]


Move = tuple[list[_Block], list[_Block]]
"""The blocks that go, and those that come."""


def packs(problem: Problem) -> bool:
    """Whether far-apart blocks are harmless and there is room for several."""
    roomy = (problem.last_label or INF) >= 6 * problem.largest_low
    return bool(problem.cap) and roomy and problem.n <= _MOST_VERTICES and blocks_are_independent(problem)


def by_packing(problem: Problem) -> Task[Found | None]:
    yield 0.0
    report(Stage("packing paths into blocks of time"))
    packing = _Packing(problem)
    while packing.unmet:
        packing.route_one()
        yield 0.0
    labels = laid_out(packing.paths(), problem.largest_low)
    return Found(labels, "packing into blocks of time") if fits_in_time(problem, labels) else None


class _Packing:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.rng, self.finder = problem, random.Random(0), PathFinder(problem)
        self.low, self.high = problem.cells.low.tolist(), problem.cells.high.tolist()
        self.wait, self.step = self.finder.wait.tolist(), int(problem.strict)
        needed = (problem.cells.high < INF) & (problem.demand > 0)
        self.direct = np.triu(problem.usable & (needed | needed.T))
        """Edges whose entries are content with any label, so they wait until the end."""
        self.weight = dict.fromkeys(entries_of(needed & ~problem.usable), 1)
        self.unmet = set(self.weight)
        self.cover: Counter[Entry] = Counter()
        self.blocks: dict[_Block, None] = {}
        self.on_edge: dict[Entry, list[tuple[_Block, int]]] = defaultdict(list)

    def route_one(self) -> None:
        entry = max(self.rng.choices(sorted(self.unmet), k=3), key=lambda other: self.low[other[0]][other[1]])
        self.weight[entry] += 1
        inside = self.problem.corridor(*entry, self.high[entry[0]][entry[1]]).tolist()
        moves = []
        for _ in range(_SAMPLES):
            vertices = self._random_path(entry, inside)
            if vertices and (move := self._along(vertices)):
                moves.append(move)
                if len(moves) == _CANDIDATES:
                    break
        if not moves and (path := self.finder.find(entry, 2_000)[0]):
            moves += filter(None, [self._move(None, [(t, min(a, b), max(a, b)) for a, b, t in path])])
        gain, best = max(
            ((self._gain(move), move) for move in moves), key=lambda pair: pair[0], default=(0, None)
        )
        if best and gain > -1:
            self._apply(best)

    def _random_path(self, entry: Entry, inside: list[bool]) -> list[int] | None:
        rng, near, (source, target) = self.rng, self.problem.neighbours, entry
        if not (near[source] and near[target]):
            return None
        vertices = [source]
        for _ in range(rng.choice((0, 0, 0, 1, 1, 2))):
            vertices.append(rng.choice(near[vertices[-1]]))
        vertices += [rng.choice(near[target]), target]
        fine = self.problem.usable[vertices[-3], vertices[-2]] and len(set(vertices)) == len(vertices)
        return vertices if fine and all(inside[v] for v in vertices) else None

    def _along(self, vertices: list[int]) -> Move | None:
        """Label a path, keeping most of the labels that one block already has on it."""
        rng, edges = self.rng, [(min(arc), max(arc)) for arc in pairwise(vertices)]
        present = [block for edge in edges for block, _ in self.on_edge[edge]]
        home = rng.choice(present) if present and rng.random() < 0.85 else None
        times = {
            place: t
            for place, edge in enumerate(edges)
            for block, t in self.on_edge[edge]
            if block is home and rng.random() < 0.9
        }
        last, low, high = (
            len(edges) - 1,
            self.low[vertices[0]][vertices[-1]],
            self.high[vertices[0]][vertices[-1]],
        )
        length = rng.randint(low, min(high, low + last)) - 1
        if 0 not in times:
            times[0] = (
                times[last] - length
                if last in times
                else min(times.values(), default=0) - rng.randint(0, length)
            )
        times.setdefault(last, times[0] + length)
        if times[last] - times[0] >= high:
            return None
        for j in range(1, last + 1):
            earliest = max(times[i] + self._gap(vertices, i, j) for i in range(j))
            latest = min(times[k] - self._gap(vertices, j, k) if k > j else times[k] for k in times if k >= j)
            if earliest > latest or times.setdefault(j, rng.choice((earliest, latest))) < earliest:
                return None
        return self._move(home, [(times[place], *edge) for place, edge in enumerate(edges)])

    def _gap(self, vertices: list[int], i: int, j: int) -> int:
        """The least time from edge i of a path to its later edge j."""
        return max(self.wait[vertices[i]][vertices[j + 1]], self.step * (j - i))

    def _move(self, home: _Block | None, labels: list[Label]) -> Move | None:
        own = home.labels if home else frozenset()
        losses: dict[_Block, set[Label]] = defaultdict(set)
        for _, u, v in set(labels) - own:
            if len(self.on_edge[u, v]) == self.problem.cap:
                block, t = self.rng.choice(self.on_edge[u, v])
                losses[block].add((t, u, v))
        grown = self._measured((own - (losses.pop(home, set()) if home else set())).union(labels))
        if grown is None:
            return None
        shrunk = [self._measured(block.labels - lost) for block, lost in losses.items()]
        return [*losses, *filter(None, [home])], [grown, *filter(None, shrunk)]

    def _measured(self, labels: frozenset[Label]) -> _Block | None:
        """The block with the entries that it meets; None if it holds a path that is too fast."""
        leave: dict[int, dict[int, int]] = defaultdict(dict)
        met = set()
        for t, snapshot in groupby(sorted(labels), key=lambda label: label[0]):
            arcs = [arc for _, u, v in snapshot for arc in ((u, v), (v, u))]
            if self.problem.proper and len(dict(arcs)) < len(arcs):
                return None
            while news := [
                (w, source, start)
                for v, w in arcs
                for source, start in (leave[v] | {v: t}).items()
                if source != w and leave[w].get(source, -INF) < start
            ]:
                for w, source, start in news:
                    if t - start + 1 < self.low[source][w]:
                        return None
                    leave[w][source] = max(start, leave[w].get(source, start))
                    if t - start < self.high[source][w]:
                        met.add((source, w))
                if self.step:
                    break
        return _Block(labels, frozenset(met & self.weight.keys()))

    def _change(self, move: Move) -> Counter[Entry]:
        change = Counter(entry for block in move[1] for entry in block.met)
        change.subtract(entry for block in move[0] for entry in block.met)
        return change

    def _gain(self, move: Move) -> float:
        """Weight won less weight lost; among equals, fewer labels are better."""
        won = sum(
            self.weight[entry] * ((self.cover[entry] + step > 0) - (self.cover[entry] > 0))
            for entry, step in self._change(move).items()
        )
        going, coming = (sum(len(block.labels) for block in side) for side in move)
        return won - 0.1 * (coming - going)

    def _apply(self, move: Move) -> None:
        for entry, step in self._change(move).items():
            self.cover[entry] += step
            (self.unmet.discard if self.cover[entry] else self.unmet.add)(entry)
        for block in move[0]:
            del self.blocks[block]
            for t, u, v in block.labels:
                self.on_edge[u, v].remove((block, t))
        for block in move[1]:
            if block.met:
                self.blocks[block] = None
                for t, u, v in sorted(block.labels):
                    self.on_edge[u, v].append((block, t))

    def paths(self) -> list[Path]:
        """The blocks, then the edges that still lack a label: together where that makes no path."""
        blocks = [[(u, v, t) for t, u, v in block.labels] for block in self.blocks]
        bare = [(u, v, 1) for u, v in entries_of(self.direct) if not self.on_edge[u, v]]
        together = self.problem.strict and not self.problem.proper
        return blocks + ([bare] if together and bare else [[label] for label in bare])
