"""Metrics and polynomial realization beside TGLib, and start-up beside numpy."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from tgr_exact import TemporalGraph, measure
from tgr_exact.io import read_contacts, write_contacts, write_instance

from .runs import Run, fastest_of, python, table

Row = list[object]


def _inside(*arguments: object) -> Run:
    return min(
        (python("-m", "benchmarks.timed", *arguments) for _ in range(3)), key=lambda run: run.answer["work"]
    )


def metrics(data: Path, scratch: Path) -> None:
    def rows() -> Iterator[Row]:
        for path in sorted(path for path in (data / "contacts").iterdir() if path.suffix != ".json"):
            graph = read_contacts(path)
            write_contacts(graph, arcs := scratch / "arcs.tglib")
            for metric in ("foremost", "fastest", "shortest"):
                ours, theirs = _inside("metrics", path, metric), _inside("tglib", arcs, metric)
                works = [run.answer["work"] for run in (ours, theirs)]
                loads = [run.answer["load"] for run in (ours, theirs)]
                yield [
                    path.name,
                    graph.n,
                    metric,
                    *works,
                    works[0] / works[1],
                    *loads,
                    round(ours.megabytes),
                    round(theirs.megabytes),
                ]

    columns = [
        "file",
        "n",
        "metric",
        "tgr s",
        "TGLib s",
        "ratio",
        "tgr load s",
        "TGLib load s",
        "tgr MB",
        "TGLib MB",
    ]
    table("All-pairs metrics", columns, rows())


def realization(data: Path, scratch: Path) -> None:
    whole = read_contacts(data / "contacts" / "CollegeMsg.txt.gz")

    def rows() -> Iterator[Row]:
        for n in (200, 500, 1000, whole.n, 2000):
            graph = (
                TemporalGraph(n, whole.labels[whole.labels[:, 1] < n]) if n <= whole.n else _grown(whole, n)
            )
            write_contacts(graph, arcs := scratch / "arcs.tglib")
            write_instance(measure(graph, "foremost"), matrix := scratch / "matrix.json")
            ours, theirs = _inside("realize", matrix), _inside("tglib", arcs, "foremost")
            works = [ours.answer["work"], theirs.answer["work"]]
            yield [
                n,
                len(graph.labels),
                ours.answer["labels"],
                *works,
                works[0] / works[1],
                round(ours.megabytes),
            ]

    table(
        "Polynomial foremost",
        ["n", "contacts", "labels found", "tgr s", "TGLib s", "ratio", "tgr MB"],
        rows(),
    )


def _grown(graph: TemporalGraph, n: int) -> TemporalGraph:
    """Each extra vertex repeats the contacts of a random one, a second later."""
    labels = [graph.labels]
    for new, old in enumerate(np.random.default_rng(1).choice(graph.n, n - graph.n), graph.n):
        own = graph.labels[(graph.labels[:, :2] == old).any(axis=1)]
        labels.append(np.column_stack([own[:, :2].sum(axis=1) - old, np.full(len(own), new), own[:, 2] + 1]))
    return TemporalGraph(n, np.concatenate(labels))


def start_up(scratch: Path) -> None:
    line = TemporalGraph(5, [(v, v + 1, v + 1) for v in range(4)])
    write_instance(measure(line, "foremost"), small := scratch / "small.json")
    floor = fastest_of(9, "-c", "import numpy").seconds
    commands = {"`tgr --help`": ["--help"], "`tgr solve`, 5 vertices": ["solve", str(small)]}
    times = {
        name: fastest_of(9, "-m", "tgr_exact", *arguments).seconds for name, arguments in commands.items()
    }
    rows = [[name, seconds, floor, f"{seconds - floor:+.2f}"] for name, seconds in times.items()]
    table("Start-up", ["command", "s", "`import numpy` s", "difference"], rows)
