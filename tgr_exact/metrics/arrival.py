"""Foremost and latest-departure matrices, by a sweep with one bitset of sources per vertex."""

from functools import reduce
from operator import or_

import numpy as np

from ..model.cells import INF, OPEN
from ..model.matrix import Ints
from .steps import Step, components

_CHUNK_BYTES = 1 << 22

Arrival = tuple[int, int, int]
"""(vertex, time, bitset of the sources that first reach it then)."""


def foremost(steps: list[Step], n: int, strict: bool, period: int | None) -> Ints:
    known = [1 << v for v in range(n)]
    arrivals: list[Arrival] = []
    offset = 0
    while fresh := _sweep(steps, known, strict):
        arrivals += [(w, min(t + offset, OPEN), bits) for w, t, bits in fresh] if offset else fresh
        if period is None:
            break
        offset += period
    return np.ascontiguousarray(_by_vertex(arrivals, n).T)


def latest_departure(steps: list[Step], n: int, strict: bool) -> Ints:
    """Swept from the last time to the first, the bitsets hold the targets that a vertex can still reach."""
    return _by_vertex(_sweep(steps[::-1], [1 << v for v in range(n)], strict), n)


def _sweep(steps: list[Step], known: list[int], strict: bool) -> list[Arrival]:
    arrivals = []
    everyone = (1 << len(known)) - 1
    waiting = sum(bits != everyone for bits in known)
    for t, u, v, tangle in steps:
        if tangle is None:
            if known[u] == known[v]:
                continue
            both = known[u] | known[v]
            updates = [(u, both), (v, both)]
        elif strict:
            updates = [(w, reduce(or_, map(known.__getitem__, near), known[w])) for w, near in tangle.items()]
        else:
            updates = []
            for members in components(tangle):
                pooled = reduce(or_, map(known.__getitem__, members))
                updates += [(w, pooled) for w in members]
        for w, bits in updates:
            if bits != known[w]:
                arrivals.append((w, t, bits ^ known[w]))
                known[w] = bits
                waiting -= bits == everyone
        if not waiting:
            break
    return arrivals


def _by_vertex(arrivals: list[Arrival], n: int) -> Ints:
    """Row w holds, for each bit, the time at which w gained it."""
    table = np.full((n, n), INF, dtype=np.int64)
    np.fill_diagonal(table, 0)
    width = (n + 7) // 8
    size = _CHUNK_BYTES // width
    for start in range(0, len(arrivals), size):
        vertices, times, bitsets = zip(*arrivals[start : start + size])
        packed = np.frombuffer(b"".join([bits.to_bytes(width, "little") for bits in bitsets]), dtype=np.uint8)
        busy = np.flatnonzero(packed != 0)
        row, byte = np.divmod(busy, width)
        base, when = np.array(vertices)[row] * n + byte * 8, np.array(times, dtype=np.int64)[row]
        ones = np.flatnonzero(np.unpackbits(packed[busy], bitorder="little").view(bool))
        table.flat[base[ones >> 3] + (ones & 7)] = when[ones >> 3]
    return table
