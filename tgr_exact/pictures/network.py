"""The labelled graph: times written on the edges, or shown by colour where there are too many."""

import math

import numpy as np

from ..io.tables import printable
from ..model.graph import TemporalGraph
from ..model.matrix import Entry
from .colours import Scale, hex_of
from .placing import positions, spread
from .scene import FAINT, INK, PAPER, Disc, Line, Points, Scene, Text, text_width

NAME_LENGTH = 18

_MOST_WRITTEN_EDGES, _MOST_NAMED, _MOST_TIMES = 60, 120, 4
_EDGE, _TIME, _VERTEX = "#7b8794", "#1d4f9c", "#eef2f6"


def labelled_graph(graph: TemporalGraph) -> Scene:
    scene, times = Scene(), graph.edge_times()
    names = [printable(name, NAME_LENGTH) for name in graph.names]
    written = len(times) <= _MOST_WRITTEN_EDGES and graph.n <= _MOST_NAMED
    words = {edge: _listed(when) for edge, when in times.items()} if written else {}
    points, on_circle = positions(graph)
    reach = min(26 * math.sqrt(graph.n) + 2 * len(words), 230)
    longest = max((text_width(word, 8) for word in words.values()), default=0)
    points = points * reach * min(max(1, longest / 36), 1.7)
    size = 10 if graph.n <= 12 else 8 if graph.n <= 40 else 6.5
    if graph.n <= _MOST_NAMED and not on_circle:
        gap = max(4 * size, min(max(text_width(name, size) for name in names) + 2 * size, 300 / graph.n**0.5))
        points = spread(points, np.array(list(times)), gap)
    if written:
        scene.lines += [
            Line(a, b, c, d, _EDGE, 0.9) for a, b, c, d in (points[[u, v]].flat for u, v in times)
        ]
    add_vertices(scene, points, names if graph.n <= _MOST_NAMED else None, size, on_circle)
    if written:
        _add_times(scene, points, words, 9 if graph.n <= 12 else 7.5)
    elif times:
        _add_coloured_edges(scene, points, times)
    if graph.period:
        scene.add_caption([f"labels repeat with period {graph.period}"])
    return scene


def add_vertices(
    scene: Scene,
    points: Points,
    names: list[str] | None,
    size: float,
    on_circle: bool,
    active: set[int] | None = None,
) -> None:
    """Discs with short names inside, or dots with longer names beside them. Inactive vertices are faint."""
    radius = max([0.85 * size, *(text_width(name, size) / 2 + 1.5 for name in names or [])])
    n, centre = len(points), points.mean(axis=0)
    # On a circle, a disc must stay clear of the edge between its two neighbours.
    room = math.dist(points[0], centre) * (1 - math.cos(2 * math.pi / n)) if on_circle and n > 4 else math.inf
    inside = names is not None and radius <= min(1.5 * size, 0.8 * room)
    radial = n > 16 and max(map(len, names or [""])) > 2
    for v, (x, y) in enumerate(points.tolist()):
        awake = active is None or v in active
        ink, letters = (INK, INK) if awake else (FAINT, _EDGE)
        if inside:
            scene.discs.append(Disc(x, y, radius, _VERTEX if awake else PAPER, ink))
        elif awake or n <= _MOST_NAMED:
            scene.discs.append(Disc(x, y, size * (0.3 if names else min(0.2, 2 / n**0.5)), ink, ink))
        if names and inside:
            scene.texts.append(Text(x, y, names[v], size, colour=letters))
        elif names and on_circle:
            outward = math.atan2(y - centre[1], x - centre[0])
            scene.texts.append(_outside(Text(x, y, names[v], size, colour=letters), outward, radial))
        elif names:
            spots = [(x + a * size, y + b * size, align) for a, b, align in _BESIDE]
            options = [Text(a, b, names[v], size, align, 0, letters, True) for a, b, align in spots]
            scene.texts.append(_clearest(options, scene, np.concatenate([points, *_traces(scene)])))


_BESIDE = [(0, -1.1, "center"), (0, 1.2, "center"), (0.7, 0, "left"), (-0.7, 0, "right")]


def _outside(text: Text, angle: float, radial: bool) -> Text:
    cos, sin = math.cos(angle), math.sin(angle)
    align = "left" if cos >= 0 else "right"
    turn = (180 * (cos < 0) - math.degrees(angle)) % 360 if radial else 0
    if not radial and abs(cos) < 0.1:
        align = "center"
    step = text.size * (0.7 if radial else 0.8 + 0.3 * abs(sin))
    return text._replace(x=text.x + step * cos, y=text.y + step * sin, align=align, angle=turn)


def _listed(times: list[int]) -> str:
    if len(times) <= _MOST_TIMES and len(str(times)) <= 24:
        return ",".join(map(str, times))
    return f"{times[0]} (+{len(times) - 1})"


def _add_times(scene: Scene, points: Points, words: dict[Entry, str], size: float) -> None:
    """Each edge's times go where they cover least: no other text, no vertex, and few other edges."""
    traces = dict(zip(words, _traces(scene)))
    for u, v in sorted(words, key=lambda edge: math.dist(points[edge[0]], points[edge[1]])):
        shares = (0.5, 0.42, 0.58, 0.34, 0.66, 0.27, 0.73, 0.2, 0.8)
        spots = [points[u] + share * (points[v] - points[u]) for share in shares]
        options = [Text(x, y, words[u, v], size, colour=_TIME, backed=True) for x, y in spots]
        others = [trace for edge, trace in traces.items() if edge != (u, v)]
        scene.texts.append(_clearest(options, scene, np.concatenate([points, *others])))
    if any("+" in word for word in words.values()):
        scene.add_caption(["t (+k): the first label of an edge, which has k more"])


def _traces(scene: Scene) -> list[Points]:
    """Points along each line."""
    return [np.linspace(line[:2], line[2:4], 40) for line in scene.lines]


def _clearest(options: list[Text], scene: Scene, obstacles: Points) -> Text:
    """The first of the options that overlap least."""
    boxes = [_box(text) for text in scene.texts]
    boxes += [(d.x - d.radius, d.y - d.radius, d.x + d.radius, d.y + d.radius) for d in scene.discs]
    taken = np.array(boxes).reshape(-1, 4)

    def cost(text: Text) -> float:
        box = np.array(_box(text))
        overlap = np.maximum(np.minimum(box[2:], taken[:, 2:]) - np.maximum(box[:2], taken[:, :2]), 0)
        covered = ((obstacles > box[:2] - 1) & (obstacles < box[2:] + 1)).all(axis=1)
        return float(overlap.prod(axis=1).sum() + 2 * covered.sum())

    return min(options, key=cost)


def _box(text: Text) -> tuple[float, float, float, float]:
    xs, ys = zip(*text.corners())
    return min(xs), min(ys), max(xs), max(ys)


def _add_coloured_edges(scene: Scene, points: Points, times: dict[Entry, list[int]]) -> None:
    """Late edges are painted first, so that the light early ones stay visible."""
    edges = sorted(times, key=lambda edge: -times[edge][0])
    firsts = np.array([times[edge][0] for edge in edges])
    scale = Scale(firsts, lightest=0.2)
    width = min(max(14 / math.sqrt(len(edges)), 0.15), 1.2)
    ends = points.tolist()
    for (u, v), colour in zip(edges, scale.colours(firsts)):
        scene.lines.append(Line(ends[u][0], ends[u][1], ends[v][0], ends[v][1], hex_of(colour), width))
    _, top, right, bottom = scene.bounds()
    scale.add_legend(scene, right + 14, (top + bottom) / 2 - 80, 140, "first label")
