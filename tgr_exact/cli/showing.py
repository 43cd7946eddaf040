"""Results as a person reads them."""

from typing import TYPE_CHECKING

import typer

from .terminal import UNDECIDED, note, print_json, say

if TYPE_CHECKING:
    from ..model.graph import TemporalGraph
    from ..model.result import Result

_MOST_EDGES = 200


def show_graph(graph: "TemporalGraph") -> None:
    """A table of edges and times, cut short where it is too long to read."""
    from ..io.tables import printable

    times = graph.edge_times()
    repeat = f", repeating every {graph.period}" if graph.period else ""
    say(f"{_count(len(graph.labels), 'label')} on {_count(len(times), 'edge')}{repeat}")
    rows = [
        (f"{printable(graph.names[u])} - {printable(graph.names[v])}", ", ".join(map(str, labels)))
        for (u, v), labels in list(times.items())[:_MOST_EDGES]
    ]
    if rows:
        width = max(len("edge"), *(len(edge) for edge, _ in rows))
        say()
        for edge, labels in [("edge", "times"), *rows]:
            say(f"  {edge:<{width}}  {labels}")
    if len(times) > _MOST_EDGES:
        say(f"  and {len(times) - _MOST_EDGES:,} more edges; --json or -o FILE gives all")


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def show_result(result: "Result") -> None:
    say(f"{result.status} ({result.method}, {result.seconds:.2f} s)")
    if result.reason:
        say(result.reason)
    if result.objective and result.objective.value is not None:
        goal = result.objective
        say(
            f"{goal.name}: {goal.value}, "
            + ("optimal" if goal.optimal else f"proved lower bound {goal.bound}")
        )
    if result.graph is not None:
        show_graph(result.graph)


def deliver(result: "Result", as_json: bool, output: str | None) -> None:
    """Write the result where it was asked for, show it, and leave with its exit status."""
    from ..io import write_result
    from ..io.files import output_form
    from ..io.writing import GRAPH_FORMS

    if as_json or output == "-":
        print_json(result.to_dict())
    else:
        show_result(result)
    if output and output != "-":
        if result.graph is None and output_form(output, GRAPH_FORMS) != ".json":
            note(f"{output} was not written: the result is {result.status}, so there are no labels")
        else:
            write_result(result, output, note=note)
    if result.status == "unknown":
        raise typer.Exit(UNDECIDED)
