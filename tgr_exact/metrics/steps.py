"""Cut a temporal graph into steps that a sweep can apply one after the other.

Most real contacts share no vertex with another at the same time. For such a lone contact strict and
non-strict paths agree, and the sweeps have a fast path. The rest of a snapshot is one tangle.
"""

from collections.abc import Iterator

import numpy as np

from ..model.matrix import Ints

Tangle = dict[int, list[int]]
"""The neighbours of each vertex within one snapshot."""

Step = tuple[int, int, int, Tangle | None]
"""(time, u, v, None) for a lone contact; (time, _, _, tangle) otherwise."""


def steps_of(labels: Ints, n: int) -> list[Step]:
    """The steps of labels that are sorted by time."""
    u, v, t = labels.T
    snapshot = np.cumsum(np.diff(t, prepend=0) > 0)
    ends, other = np.concatenate([u, v]), np.concatenate([v, u])
    place = np.tile(snapshot, 2) * n + ends
    order = np.argsort(place, kind="stable")
    same = np.diff(place[order]) == 0
    shared = np.zeros(len(ends), dtype=bool)
    shared[order[1:][same]] = shared[order[:-1][same]] = True
    tangled = shared[: len(t)] | shared[len(t) :]

    arcs = order[np.tile(tangled, 2)[order]]
    starts = np.flatnonzero(np.diff(place[arcs], prepend=-1))
    neighbours, cuts = other[arcs].tolist(), [*starts.tolist(), len(arcs)]
    tangles: dict[int, Tangle] = {}
    for time, w, a, b in zip(
        t[arcs[starts] % max(len(t), 1)].tolist(), ends[arcs[starts]].tolist(), cuts, cuts[1:]
    ):
        tangles.setdefault(time, {})[w] = neighbours[a:b]

    lone = labels[~tangled]
    steps: list[Step] = list(
        zip(lone[:, 2].tolist(), lone[:, 0].tolist(), lone[:, 1].tolist(), [None] * len(lone))
    )
    steps += [(time, 0, 0, tangle) for time, tangle in tangles.items()]
    steps.sort(key=lambda step: step[0])
    return steps


def components(tangle: Tangle) -> Iterator[list[int]]:
    """The connected components of a tangle."""
    seen: set[int] = set()
    for root in tangle:
        if root in seen:
            continue
        seen.add(root)
        members = [root]
        for v in members:
            fresh = [w for w in tangle[v] if w not in seen]
            seen.update(fresh)
            members += fresh
        yield members
