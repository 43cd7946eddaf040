"""Find the matrix in a grid: titles above it, a header row, an index column.

Names may be numbers, so their look does not decide. The shape and the zero diagonal do: taking a row
or a column of a real matrix for names leaves something that is not square or has no zero diagonal.
"""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.errors import InputError, shown
from ..model.fields import one_of
from ..model.matrix import MAX_VERTICES
from .delimited import comment_cells
from .files import Note
from .grid import Grid
from .names import folded, in_order, unguarded
from .spellings import is_blank, is_value, is_zero

LAYOUTS = ("bare", "header", "index", "both")

_MOST_TITLES = 100
_COUNTER = re.compile(r"(?:V|X|Var|Column ?|\[,?)?([0-9]{1,6}),?\]?")
_PROSE = re.compile(
    r"\b(matrix|table|data|title|comment|note|example|the|of|for|by|from|with|is|this|my|foremost|fastest"
    r"|shortest|times?|generated|exported|created)\b|[:.,!](\s|$)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    """Row u of the matrix is row u of `body`, and its column v is column `columns[v]` there."""

    body: Grid
    columns: list[int]
    names: list[str] | None


def find_layout(grid: Grid, layout: str | None, note: Note) -> Layout:
    if layout is not None:
        one_of("layout", layout, LAYOUTS)
    if max(len(grid), grid.width) > MAX_VERTICES + _MOST_TITLES:
        raise InputError(
            f"it has {len(grid)} rows of {grid.width} cells; a matrix is square, with at most "
            f"{MAX_VERTICES} vertices (for a contact list, use tgr metrics)"
        )
    table, width = _without_titles(_without_indent(grid), note)
    headed, indexed = (layout in ("header", "both"), layout in ("index", "both"))
    if layout is None:
        headed, indexed = _inferred(table, width, note)
    body = table.rows(slice(int(headed), None))
    n = width - indexed
    _check_shape(body, width, n)
    header = _header(table, width, n) if headed else None
    if not headed and layout is None:
        header = _comment_header(table, n, indexed, note)
    index = [unguarded(body.word(r, 0)) for r in range(n)] if indexed else None
    if index:
        _check_names(index, [body.place(r, 0) for r in range(n)])
    names, order = _reconciled(header, index, layout is not None, note)
    return Layout(body, [c + indexed for c in order or range(n)], names)


def _is_data(row: list[str]) -> bool:
    values = [is_value(word) for word in row[1:50] or row if word]
    return any(map(is_zero, row[:2])) or 2 * sum(values) > len(values) or (not values and is_value(row[0]))


def _without_indent(grid: Grid) -> Grid:
    """A sheet may have its title in column A, and the table further right."""
    table = grid.rows(grid.filled > 1)
    indent = 0
    while (
        len(table) > 1 and indent < _MOST_TITLES and not any(table.word(r, indent) for r in range(len(table)))
    ):
        indent += 1
    titled = indent and (grid.lines[grid.filled == 1] < table.lines[0]).all()
    return table.indented(indent) if titled else grid


def _without_titles(grid: Grid, note: Note) -> tuple[Grid, int]:
    """Drop lines of text above and below the table, but keep a line that can be its header."""
    data = [r for r in range(len(grid)) if _is_data(_start_of(grid, r))]
    if not data:
        raise InputError(f"{grid.place(0)}: no row of numbers follows {shown(' '.join(grid.row(0)))}")
    width = grid.rows(slice(data[0], data[-1] + 1)).width
    if not grid.separator:
        width = int(grid.filled[data[0] : data[-1] + 1].max())
    first, last = 0, len(grid)
    while first < data[-1] and _is_title(grid, first, width, data[-1] - first):
        first += 1
    while last - 1 > data[-1] and (grid.filled[last - 1] == 1 or last - first > width + 1):
        last -= 1
    for r in sorted({0, len(grid) - 1} - set(range(first, last))):
        note(f"skipped the text {'above' if r < first else 'below'} the matrix, as in {grid.place(r)}")
    table = grid.rows(slice(first, last))
    if table.separator != " " and first < data[0]:
        width = max(width, min(int(table.filled[0]), len(table)))  # the last column may have only its name
    return table, width


def _start_of(grid: Grid, r: int) -> list[str]:
    return [grid.word(r, c) for c in range(min(grid.filled[r], 8))]


def _is_title(grid: Grid, r: int, width: int, below: int) -> bool:
    row = grid.row(r)
    words = [word for word in row if word]
    if all(map(is_value, words)) or (any(map(is_zero, row[:2])) and _is_data(row) and below <= width):
        return False
    if below > width or not _is_data(_start_of(grid, r + 1)):
        return True
    if grid.separator == " " and _PROSE.search(" ".join(words)) and grid.word(r + 1, 0) not in words:
        return is_zero(grid.word(r + 1, 0)) or len(words) not in (width, width - 1)
    if len(words) == 1:
        return below > 1 or width > 2
    if grid.separator == " ":
        return len(words) not in (below, below + 1)
    return len(words) < (below if _PROSE.search(" ".join(words)) else below - 1)


def _inferred(table: Grid, width: int, note: Note) -> tuple[bool, bool]:
    """Whether there is a header row, and whether there is an index column."""
    rows, top = len(table), table.row(0)
    side = [table.word(r, 0) for r in range(rows)]
    text_header = not _is_data(top)
    text_index = 2 * sum(not is_value(word) for word in side[1:] or side) > max(rows - 1, 1)

    def diagonal(down: int, right: int) -> bool:
        words = [table.word(k + down, k + right) for k in range(min(rows - down, width - right))]
        return bool(words) and all(is_zero(word) or is_blank(word) or word == "*" for word in words)

    headed, indexed = text_header, text_index
    if rows == width + 1 and diagonal(1, 0):
        headed, indexed = True, False
    elif rows == width - 1 and diagonal(0, 1):
        headed, indexed = False, True
        if (
            all(map(is_value, side)) and in_order(side) != side
        ):  # so looks a bare matrix that lost its first row
            raise InputError(
                f"the matrix is not square: it has {rows} rows and {width} columns; "
                "if the first column holds names, give --layout index"
            )
    elif rows == width > 1 and diagonal(1, 1) and _has_both(table, width, text_header or text_index):
        headed = indexed = True
    numeric = ["row"] * (headed and not text_header) + ["column"] * (indexed and not text_index)
    if numeric:
        note(f"took the first {' and '.join(numeric)} for vertex names; --layout overrides this")
    return headed, indexed


def _has_both(table: Grid, width: int, has_text: bool) -> bool:
    """A square grid is a bare matrix, or a smaller one with a header and an index."""
    top, side = table.row(0)[:width], [table.word(r, 0) for r in range(1, width)]
    short = len(top) == width - 1 or (table.filled[0] == width - 1 and bool(top[0]))
    header = top[: width - 1] if short else top[1:]
    matching = sorted(header) == sorted(side) and len(set(side)) == len(side)
    if short and matching:
        return True
    if has_text or is_zero(top[0]) or not (is_blank(top[0]) or not is_value(top[0])):
        return has_text and not is_zero(top[0])
    if any(map(is_zero, header + side)) and (matching or _counts(header) or _counts(side)):
        return True
    blank_diagonal = is_blank(top[0]) and is_blank(table.word(1, 1))
    if matching and not blank_diagonal:
        return True
    if matching or (not top[0] and not blank_diagonal):
        raise InputError(
            f"{table.place(0)}: the first row and column may be names or entries; "
            "give --layout both if they are names, or --layout bare"
        )
    return False


def _check_shape(body: Grid, width: int, n: int) -> None:
    wrong = (body.filled > width) | ((body.widths < width) & bool(body.separator))
    if wrong.any():
        r = int(wrong.argmax())
        found = max(body.filled[r], min(body.widths[r], width))
        raise InputError(f"{body.place(r)}: it has {found} cells, but other rows have {width}")
    if len(body) != n or not n:
        hint = "; for a contact list, use tgr metrics" if len(body) > n + 1 and n <= 5 else ""
        raise InputError(f"the matrix is not square: it has {len(body)} rows and {n} columns{hint}")
    if n > MAX_VERTICES:
        raise InputError(f"the matrix has {n} vertices; at most {MAX_VERTICES} are supported")


def _header(table: Grid, width: int, n: int) -> list[str]:
    top = table.row(0)[: table.filled[0]]
    skip = int(n < width and (len(top) != n or not top[0]))  # the corner above the index, which R leaves out
    if len(top) - skip != n:
        raise InputError(f"{table.place(0)}: the header has {len(top) - skip} names for {n} columns")
    if "" in top[skip:]:
        raise InputError(f"{table.place(0, top.index('', skip))}: the name is empty")
    names = [unguarded(word) for word in top[skip:]]
    _check_names(names, [table.place(0, c + skip) for c in range(n)])
    return names


def _comment_header(table: Grid, n: int, indexed: bool, note: Note) -> list[str] | None:
    """The names in a last comment such as "# a,b,c"."""
    comments = table.comments_above()
    if indexed or not comments or n == 1 or not table.separator:
        return None
    names = comment_cells(comments[-1], table.separator)
    if len(names) != n or len(set(names) - {""}) != n or any(map(_PROSE.search, names)):
        return None
    note(f"took the comment {shown(comments[-1])} for vertex names; --layout bare ignores it")
    return names


def _check_names(names: list[str], places: list[str]) -> None:
    first: dict[str, str] = {}
    for name, place in zip(names, places):
        if first.setdefault(name, place) != place:
            raise InputError(f"{place}: duplicate name {shown(name)}, first in {first[name]}")


def _counts(names: list[str]) -> bool:
    """Whether the names only number the rows or columns, as 0, 1, 2 and V1, V2, V3 do."""
    numbers = [int(match[1]) for name in names if (match := _COUNTER.fullmatch(name))]
    return len(numbers) == len(names) and numbers[0] <= 1 and bool((np.diff(numbers) == 1).all())


def _reconciled(
    header: list[str] | None, index: list[str] | None, forced: bool, note: Note
) -> tuple[list[str] | None, list[int] | None]:
    """The names, and the order of the columns where it is not that of the rows."""
    if header is None or index is None or header == index:
        return header or index, None
    if set(header) == set(index):
        note("the columns are not in the order of the rows; matched them by name")
        column_of = {name: c for c, name in enumerate(header)}
        return index, [column_of[name] for name in index]
    if _counts(index):
        return (None if header[0].startswith("[") else header), None
    for c, (above, beside) in enumerate(zip(header, index), 1):
        mangled = re.sub(r"[^\w.]", ".", beside)  # what R makes of a column name
        same = folded(above) in map(folded, (beside, mangled, "X" + mangled))
        if not same and not _counts(header) and not forced:
            raise InputError(
                f"column {c} is named {shown(above)} but row {c} {shown(beside)}; "
                "if they are the same vertex, --layout both takes the names of the rows"
            )
    return index, None


def looks_like_matrix(content: Any) -> bool:
    """Whether a grid, a list or an array is meant as a matrix rather than as a list of contacts."""
    if not isinstance(content, Grid):
        rows = [row for row in content if isinstance(row, list | np.ndarray)]
        square = bool(rows) and len(rows[0]) == len(rows)
        labels = len(rows) == 3 and all(str(x).isdigit() for row in rows for x in row) and square
        return square and not (labels and len(rows[2]) == 3 and rows[2][2] != 0)  # no label has time 0
    try:
        found = find_layout(content, None, str) if len(content) else None
    except InputError:
        return content.width > 5 and abs(len(content) - content.width) <= 2
    diagonal = [] if found is None else [found.body.word(v, c) for v, c in enumerate(found.columns)]
    return 2 * sum(not is_zero(word) and not is_blank(word) and word != "*" for word in diagonal) < len(
        diagonal
    )
