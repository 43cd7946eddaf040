"""Temporal graphs: the paper's star family, and random ones."""

from collections.abc import Iterable
from itertools import combinations
from typing import Any

import numpy as np

from ..model.cells import MAX_TIME
from ..model.errors import InputError
from ..model.fields import boolean, positive
from ..model.graph import TemporalGraph
from ..model.instance import Instance
from ..model.matrix import Entry
from ..reductions.sources import check_amount
from .arguments import count, seeded, share

_MOST_ON_AN_EDGE = 1000


def star(n: int) -> TemporalGraph:
    """The star whose foremost matrix has n (n - 1) / 2 different values, each of which needs a label.

    Vertices are named 1..n, and 1 is the centre. Leaf v meets it at n v, and then at n u + v for each u > v.

    >>> star(3).edge_times()
    {(0, 1): [6, 11], (0, 2): [9]}
    """
    n = count("n", n)
    check_amount("labels", n * (n - 1) / 2)
    labels = [(0, v - 1, n * u + v * (u > v)) for v in range(2, n + 1) for u in range(v, n + 1)]
    return TemporalGraph(n, labels, names=range(1, n + 1))


def random_graph(
    n: int,
    *,
    density: float = 0.5,
    times: int | None = None,
    period: int | None = None,
    lifetime: int | None = None,
    max_labels: int | None = None,
    proper: bool = False,
    allowed_edges: Iterable[Entry] | None = None,
    seed: int = 0,
) -> TemporalGraph:
    """Each allowed pair is an edge with probability `density`, and draws 1 to `max_labels` (or 2) labels.

    Labels are uniform in 1..`times`, which is by default the period, the lifetime or 2 n. For a proper
    graph, a label that is taken at either end is dropped.
    """
    n, density, proper = count("n", n), share("density", density), boolean("proper", proper)
    last = _last_time(n, times, positive("period", period), positive("lifetime", lifetime))
    most = min(positive("max_labels", max_labels) or 2, last, _MOST_ON_AN_EDGE)
    rng = seeded(seed, "graph")
    if allowed_edges is None:
        check_amount("labels", density * n * (n - 1) / 2 * (most + 1) / 2)
    edges = [pair for pair in _pairs(n, allowed_edges) if rng.random() < density]
    rng.shuffle(edges)
    labels, taken = [], set()
    for u, v in edges:
        for t in rng.sample(range(1, last + 1), rng.randint(1, most)):
            if (u, t) not in taken and (v, t) not in taken:
                labels.append((u, v, t))
                taken |= {(u, t), (v, t)} if proper else set()
    return TemporalGraph(n, labels, period=period)


def _last_time(n: int, times: int | None, period: int | None, lifetime: int | None) -> int:
    if period and lifetime:
        raise InputError("give a period or a lifetime, not both")
    if times is None:
        return period or lifetime or 2 * n
    if count("times", times, most=MAX_TIME) > (period or lifetime or times):
        raise InputError(f"times: {times} is beyond the {'period' if period else 'lifetime'}")
    return int(times)


def _pairs(n: int, allowed_edges: Any) -> Iterable[Entry]:
    if allowed_edges is None:
        return combinations(range(n), 2)
    return (
        Instance(1 - np.eye(n, dtype=np.int64), "shortest", allowed_edges=allowed_edges).allowed_edges or ()
    )
