"""Where vertices go. No randomness: one graph always gives one picture."""

import numpy as np

from ..model.cells import INF
from ..model.distances import hop_distances
from ..model.errors import InputError
from ..model.graph import TemporalGraph
from ..model.matrix import Ints, Mask
from .scene import Points

MAX_DRAWN_VERTICES = 2000


def positions(graph: TemporalGraph) -> tuple[Points, bool]:
    """Points within the unit circle, and whether they lie on it, as those of a dense graph do."""
    n = graph.n
    if n > MAX_DRAWN_VERTICES:
        raise InputError(
            f"a graph is drawn with up to {MAX_DRAWN_VERTICES} vertices, not {n}; draw its matrix"
        )
    adjacent = np.zeros((n, n), dtype=bool)
    adjacent[graph.labels[:, 0], graph.labels[:, 1]] = True
    edges = int(adjacent.sum())
    if n <= 6 or not edges or (edges > 2.2 * n and n <= 120):
        return circle(n), True
    points = _by_stress(adjacent | adjacent.T)
    points -= (points.min(axis=0) + points.max(axis=0)) / 2
    return points / np.hypot(*points.T).max(), False


def circle(n: int) -> Points:
    angles = 2 * np.pi * np.arange(n) / n - np.pi / 2 - (np.pi / n) * (n % 2 == 0)
    return np.column_stack([np.cos(angles), np.sin(angles)]) * (n > 1)


def _by_stress(adjacent: Mask) -> Points:
    """Stress majorization: move the points until their distances resemble the hop counts."""
    n = len(adjacent)
    hops = hop_distances(adjacent)
    wanted = np.where(hops == INF, hops[hops < INF].max() * 0.6 + 1, hops).astype(np.float32)
    weights = np.divide(1, wanted**2, out=np.zeros_like(wanted), where=wanted > 0)
    pulls, totals = weights * wanted, weights.sum(axis=1, keepdims=True)
    # Start from the distances to a few pivots, seen along their two main axes; the circle parts twins.
    pivots = wanted[:, :: max(1, n // 50)] ** 2
    pivots = pivots - pivots.mean(axis=0) - pivots.mean(axis=1, keepdims=True) + pivots.mean()
    axes = np.linalg.svd(pivots, full_matrices=False)[0][:, :2]
    points = (axes * np.sqrt(n) + 0.1 * circle(n)).astype(np.float32)
    for _ in range(300 if n <= 300 else 40):
        push = pulls / _gaps(points)
        points = (weights @ points + push.sum(axis=1, keepdims=True) * points - push @ points) / totals
    points = points - points.mean(axis=0)
    return (points @ np.linalg.svd(points, full_matrices=False)[2].T).astype(np.float64)  # long side across


def _gaps(points: Points) -> Points:
    x, y = points.T
    return np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2) + 1e-6


def spread(points: Points, edges: Ints, gap: float) -> Points:
    """The points, pushed about `gap` apart, and off the edges that they would seem to lie on."""
    for _ in range(150):
        gaps = _gaps(points)
        push = np.maximum(gap - gaps, 0) / gaps / 2
        np.fill_diagonal(push, 0)
        moves = (
            push.sum(axis=1, keepdims=True) * points - push @ points + _off_edges(points, edges, 0.4 * gap)
        )
        if np.abs(moves).max() < 0.05:
            break
        points = points + moves / 2
    return points


def _off_edges(points: Points, edges: Ints, clearance: float) -> Points:
    starts, ends = points[edges[:, 0]], points[edges[:, 1]]
    lengths = np.hypot(*(ends - starts).T) + 1e-6
    along = (ends - starts) / lengths[:, None]
    across = along[:, ::-1] * (1, -1)
    offsets = points[:, None] - starts
    ahead, aside = (offsets * along).sum(axis=2), (offsets * across).sum(axis=2)
    beside = (ahead > 1) & (ahead < lengths - 1)
    push = beside * np.maximum(clearance - np.abs(aside), 0) * np.where(aside < 0, -1, 1)
    moves = push @ across
    for side in edges.T:
        np.subtract.at(moves, side, push.sum(axis=0)[:, None] * across / 2)
    return moves
