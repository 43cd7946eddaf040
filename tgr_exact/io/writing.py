"""Write instances, contact lists and results, in the form that the extension names."""

import io
import json
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..model.cells import INF
from ..model.errors import InputError, shown
from ..model.fields import FORMAT
from ..model.graph import TemporalGraph
from ..model.instance import Instance
from ..model.result import Result
from .contacts import PREAMBLE
from .files import Note, Path, about, atomic_write, output_form
from .names import are_indices, guarded, in_order
from .sheets import workbook_bytes

GRAPH_FORMS = (".json", ".csv", ".tsv", ".txt", ".xlsx")
INSTANCE_FORMS = (*GRAPH_FORMS, ".npy")

_SEPARATORS = {".csv": ",", ".tsv": "\t", ".txt": " "}

Table = list[list[int | str]]


def write_instance(instance: Instance, path: Path, *, note: Note | None = None) -> None:
    """Write .json, which holds everything; a table, which holds cells and names; or .npy, which holds cells."""
    form = output_form(path, INSTANCE_FORMS)
    with about(path, note) as tell:
        if form == ".json":
            data: str | bytes = json_text(instance.to_dict())
        else:
            data = _npy_bytes(instance) if form == ".npy" else _table_data(_matrix_table(instance), form)
            tell(f"{form} does not hold {_left_out(instance, form)}; .json does")
    atomic_write(path, data)


def write_contacts(graph: TemporalGraph, path: Path) -> None:
    """Write a contact list that reads back equal: names, their order, isolated vertices and the period."""
    form = output_form(path, GRAPH_FORMS)
    extras: dict[str, Any] = {"format": FORMAT, "names": list(graph.names)}
    extras |= {"period": graph.period} if graph.period else {}
    with about(path):
        if form == ".json":
            data: str | bytes = json_text(extras | {"labels": graph.labels.tolist()})
        else:
            data = (
                _numbered_list(graph, extras) if form == ".txt" else _table_data(_contact_table(graph), form)
            )
    atomic_write(path, data)


def write_result(result: Result, path: Path) -> None:
    """Write .json, which holds the whole result, or the contact list of a yes."""
    if output_form(path, GRAPH_FORMS) == ".json":
        atomic_write(path, json_text(result.to_dict()))
    elif result.graph is not None:
        write_contacts(result.graph, path)
    else:
        with about(path):
            raise InputError(f"the result is {result.status}, so there is no contact list; write .json")


def json_text(data: dict[str, Any]) -> str:
    """JSON with one key a line, and one row of a matrix a line."""

    def spelled(key: str, value: Any) -> str:
        if key == "matrix":
            return "[\n    " + ",\n    ".join(map(json.dumps, value)) + "\n  ]"
        return json.dumps(value)

    return "{\n" + ",\n".join(f"  {json.dumps(key)}: {spelled(key, data[key])}" for key in data) + "\n}\n"


def _left_out(instance: Instance, form: str) -> str:
    keys = ["period", "lifetime", "max_labels", "proper"]
    lost = ["the metric", *(["non-strictness"] * (not instance.strict))]
    lost += [key for key in keys if getattr(instance, key)]
    lost += ["allowed_edges"] * (instance.allowed_edges is not None)
    return ", ".join(lost + ["names"] * (form == ".npy" and not are_indices(instance.names)))


def _matrix_table(instance: Instance) -> Table:
    rows = instance.matrix.to_rows()
    if are_indices(instance.names):
        return rows
    names = list(map(guarded, instance.names))
    return [["", *names], *([name, *row] for name, row in zip(names, rows))]


def _npy_bytes(instance: Instance) -> bytes:
    """Integers if all cells are, floats if some are inf, and else the cells as strings."""
    low, stream = instance.matrix.low, io.BytesIO()
    absent = low == INF
    if not instance.matrix.exact or (absent.any() and low[~absent].max() > 2**53):
        np.save(stream, np.array([list(map(str, row)) for row in instance.matrix.to_rows()]))
    else:
        np.save(stream, np.where(absent, np.inf, low) if absent.any() else low)
    return stream.getvalue()


def _isolated(graph: TemporalGraph) -> list[int]:
    return np.setdiff1d(np.arange(graph.n), graph.labels[:, :2]).tolist()


def _contact_table(graph: TemporalGraph) -> Table:
    """Columns u, v, t, and more only where needed. An isolated vertex is a self-loop, which reading drops."""
    labels = graph.labels.tolist() + [[v, v, max(graph.lifetime, 1)] for v in _isolated(graph)]
    names: Sequence[int | str] = (
        range(graph.n) if are_indices(graph.names) else list(map(guarded, graph.names))
    )
    period = [graph.period] if graph.period else []
    indexed = in_order(graph.names) != list(graph.names)
    header: list[int | str] = ["u", "v", "t", *["period"] * len(period), *["u_index", "v_index"] * indexed]
    return [header, *([names[u], names[v], t, *period, *[u, v] * indexed] for u, v, t in labels)]


def _numbered_list(graph: TemporalGraph, extras: dict[str, Any]) -> str:
    """Lines "u v t" of numbers only, as TGLib and SNAP tools read them; comments hold the rest."""
    plain = are_indices(graph.names) and not graph.period and not _isolated(graph)
    comments = ([] if plain else [PREAMBLE + json.dumps(extras)]) + ["# u v t"]
    return "\n".join(comments + [f"{u} {v} {t}" for u, v, t in graph.labels.tolist()]) + "\n"


def _table_data(rows: Table, form: str) -> str | bytes:
    if form == ".xlsx":
        return workbook_bytes(rows)
    separator = _SEPARATORS[form]
    spelled = {cell: _quoted(str(cell), separator) for row in rows for cell in set(row)}
    return "".join(separator.join(map(spelled.__getitem__, row)) + "\n" for row in rows)


def _quoted(word: str, separator: str) -> str:
    if "\0" in word or len(word) > 100_000:
        raise InputError(f"a table cannot hold the name {shown(word)}; write .json")
    needs_quotes = re.search(r'[\s",;\[]|\|(?!inf|[0-9])', word) or (not word and separator == " ")
    return '"' + word.replace('"', '""') + '"' if needs_quotes else word
