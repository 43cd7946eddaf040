"""Sources as files: DIMACS CNF, a DIMACS graph with a clique size or colours, and lists of arcs."""

import os
from pathlib import Path

from ..io import dimacs, lists
from ..io.files import atomic_write
from ..model.errors import InputError
from ..model.fields import one_of, positive
from .base import SOURCE_TYPES
from .sources import ColouredGraph, Digraph, Formula, Source

FilePath = str | os.PathLike[str]

SUFFIXES = {Formula: ".cnf", ColouredGraph: ".col", Digraph: ".arcs"}


def read_source(
    path: FilePath, problem: str, *, k: int | None = None, colours: FilePath | None = None
) -> Source:
    """Read a source of `problem`, a reduction's `source`. A graph needs a clique size or a colours file."""
    kind = SOURCE_TYPES[one_of("source problem", problem, SOURCE_TYPES)]
    if kind is ColouredGraph:
        return _read_coloured(path, positive("k", k), colours)
    if k is not None or colours is not None:
        raise InputError(f"-k and --colours belong to a clique source, but this one is {problem}")
    if kind is Formula:
        return Formula(*dimacs.read_cnf(path))
    names, arcs = lists.read_arcs(path)
    return Digraph(len(names), arcs, names)


def _read_coloured(path: FilePath, k: int | None, colours: FilePath | None) -> ColouredGraph:
    if k is None and colours is None:
        raise InputError(
            f"{path}: a graph needs -k K (the clique size) or --colours FILE (a class per vertex)"
        )
    n, edges = dimacs.read_graph(path)
    if colours is None:
        return ColouredGraph.from_graph(n, edges, k or 1)
    graph = ColouredGraph(lists.read_colours(colours, n), edges)
    if k not in (None, graph.k):
        raise InputError(f"{colours}: it has {graph.k} colours, but -k is {k}")
    return graph


def write_source(source: Source, path: FilePath) -> list[Path]:
    """Write a source so that `read_source` reads it, and return the files written.

    The colours of a graph go beside it, with the suffix .colours.
    """
    texts = {Path(path): source_text(source)}
    if isinstance(source, ColouredGraph):
        beside = Path(path).with_suffix(".colours")
        if beside in texts:
            raise InputError(f"{path}: that name is for the colours; give the graph's, such as graph.col")
        texts[beside] = "".join(f"{v} {colour + 1}\n" for v, colour in enumerate(source.colours, 1))
    for target, text in texts.items():
        atomic_write(target, text)
    return list(texts)


def source_text(source: Source) -> str:
    if isinstance(source, Formula):
        lines = [f"p cnf {source.variables} {len(source.clauses)}"]
        lines += [" ".join(map(str, [*clause, 0])) for clause in source.clauses]
    elif isinstance(source, ColouredGraph):
        lines = ["c colours " + " ".join(str(colour + 1) for colour in source.colours)]
        lines += [f"p edge {source.n} {len(source.edges)}", *(f"e {u + 1} {v + 1}" for u, v in source.edges)]
    else:
        plain = all(name.replace("_", "").isalnum() for name in source.names)
        names = source.names if plain else [str(v) for v in range(source.n)]
        lines = [*names, *(f"{names[u]} {names[v]}" for u, v in source.arcs)]
    return "\n".join(lines) + "\n"
