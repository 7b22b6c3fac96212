"""Graphs as CSV: one edge a row, `from,to,length`."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from pyharness.formats.graphs.spreadsheet import Record, is_numeric, read_numbers
from pyharness.formats.text import Text, plain_typography, quoted
from pyharness.model.errors import InputError
from pyharness.model.graph import Edge, Graph
from pyharness.model.numbers import Number

_FROM = re.compile(r"from|source|src|origine?|start|tail|de|d[ée]part|von")
_TO = re.compile(r"to|target|dst|dest|destination|end|head|à|vers|arriv[ée]e|nach")
_LENGTH = re.compile(r"length|longueur|länge")
_LIKE_A_LENGTH = re.compile(
    r"len|distance|dist|weight|cost|time|duration|km|miles|value|poids|co[uû]t|entfernung"
)
_TITLES = (_FROM, _TO, _LENGTH, _LIKE_A_LENGTH)


class _Columns(NamedTuple):
    """Where the two ends and the length are, and which other columns may hold something."""

    start: int
    end: int
    length: int
    others: frozenset[int] = frozenset()


def parse_edge_list(text: Text, rows: list[Record], separator: str) -> Graph:
    """Read the edges under an optional title and an optional header."""
    first = next((k for k, row in enumerate(rows) if _is_edge(row)), len(rows))
    columns, body = _under_a_header(rows, first) or _without_a_header(text, rows, first)
    body = [row for row in body if not row.is_comment]
    if not body:
        raise InputError(
            "no edge: expected rows of from,to,length, the length a number; "
            "or points under a header name,x,y; or a square matrix with an empty or zero diagonal"
        )
    for row in text.pace(body):
        _check_shape(row, columns)
    _warn_of_look_alikes(text, body, columns)
    cells = [(row.line, row.cell(columns.length)) for row in body]
    return _graph(body, columns, read_numbers(text, cells, separator))


def has_edge_titles(row: Record) -> bool:
    """Whether a row names both ends of an edge, or its length."""
    return len(_titled(row, _FROM, _TO)) > 1 or bool(_titled(row, _LENGTH, _LIKE_A_LENGTH))


def _under_a_header(rows: list[Record], first: int) -> tuple[_Columns, list[Record]] | None:
    """The columns and the data, if a row above the first valid edge has titles that are known."""
    wide = [row for row in rows[:first] if len(row.filled) > 2]
    header = max(wide, key=lambda row: len(_titled(row, *_TITLES)), default=None)
    if header is None or (columns := _named_columns(header)) is None:
        return None
    body = [row for row in rows if row.line > header.line and row.cells != header.cells]
    if body and body[0].filled == [columns.length] and not is_numeric(body[0].cells[-1]):
        del body[0]  # The unit, under its title.
    has_length_title = _titled(header, _LENGTH, _LIKE_A_LENGTH)
    if not has_length_title and _is_mistyped_edge(header, columns, _vertices(body, columns)):
        return None
    return columns, body


def _without_a_header(text: Text, rows: list[Record], first: int) -> tuple[_Columns, list[Record]]:
    """Take the first three columns in use. A mistyped edge above is kept, to be refused."""
    body = rows[first:]
    used = body[0].filled if body else [0, 1, 2]
    columns = _Columns(used[0], used[1], used[2])
    vertices = _vertices(body, columns)
    mistyped = [row for row in rows[:first] if _is_mistyped_edge(row, columns, vertices)]
    skipped = [row for row in rows[:first] if len(row.filled) > 1 and not row.is_comment]
    if body and skipped and not mistyped:
        warning = f"{skipped[-1].shown} is taken for a header, over the columns from, to and length"
        text.warn(warning, skipped[-1].line)
    return columns, mistyped + body


def _vertices(rows: list[Record], columns: _Columns) -> dict[str, int]:
    """Each name, and the last line that has it."""
    return {row.cell(column): row.line for row in rows for column in (columns.start, columns.end)}


def _is_edge(row: Record) -> bool:
    return len(row.filled) > 2 and any(map(is_numeric, row.cells)) and not row.is_comment


def _titled(header: Record, *titles: re.Pattern[str]) -> list[int]:
    """The columns whose title begins with one of these words, as `Length (km)` does."""
    words = (re.split(r"[\W\d_]", cell.lower().lstrip("# "))[0] for cell in header.cells)
    return [column for column, word in enumerate(words) if any(t.fullmatch(word) for t in titles)]


def _named_columns(header: Record) -> _Columns | None:
    lengths = _titled(header, _LENGTH) or _titled(header, _LIKE_A_LENGTH)
    ends = _titled(header, _FROM) + _titled(header, _TO)
    rest = [column for column in header.filled if column not in (ends + lengths)]
    if len(ends) == 2 and not lengths:
        lengths = rest
    elif len(ends) != 2:
        ends = sorted(ends + rest)
    if not lengths:
        return None
    if len(ends) != 2 or len(lengths) != 1:
        cause = "cannot tell which columns to read: title them from, to and length"
        raise InputError(cause, line=header.line)
    # An untitled column on the left is an index, as pandas and R write it.
    others = frozenset([*range(header.filled[0]), *header.filled])
    return _Columns(ends[0], ends[1], lengths[0], others)


def _is_mistyped_edge(row: Record, columns: _Columns, vertices: dict[str, int]) -> bool:
    """Whether a row above the first valid edge is another edge, and not a title or a header."""
    if row.is_comment:
        return False
    if len(row.filled) == 1:
        words = re.split(r"[\s,;|]+", row.cells[-1])
        return (
            len(words) == 3 and is_numeric(words[2]) and not vertices.keys().isdisjoint(words[:2])
        )
    ends = {row.cell(columns.start), row.cell(columns.end)} - {""}
    return not vertices.keys().isdisjoint(ends) or row.cell(columns.length)[:1].isdigit()


def _check_shape(row: Record, columns: _Columns) -> None:
    needed = {columns.start, columns.end, columns.length}
    filled = set(row.filled)
    if not needed <= filled <= needed | columns.others:
        hint = " (a cell that holds the separator needs quotes)" if needed <= filled else ""
        cause = f"expected two vertices and a length, found {row.shown}{hint}"
        raise InputError(cause, line=row.line)


def _warn_of_look_alikes(text: Text, rows: list[Record], columns: _Columns) -> None:
    """Warn of `Paris` beside `paris.`, but not of `a` beside `A`, which are probably two."""
    names: dict[str, str] = {}
    for name, line in _vertices(rows, columns).items():
        other = names.setdefault(plain_typography(name).casefold().rstrip(".,"), name)
        if other != name and (len(name) > 1 or plain_typography(name) == plain_typography(other)):
            text.warn(f"{quoted(other)} and {quoted(name)} are read as two vertices", line)
            return


def _graph(rows: list[Record], columns: _Columns, lengths: Iterable[Number]) -> Graph:
    """No chain uses a loop, and an edge that is listed again, either way round, counts once."""
    vertices: dict[str, int] = {}
    edges: dict[tuple[int, int], tuple[Edge, int]] = {}
    for row, length in zip(rows, lengths, strict=True):
        names = row.cells[columns.start], row.cells[columns.end]
        i, j = (vertices.setdefault(name, len(vertices)) for name in names)
        if i == j:
            continue
        edge, line = edges.setdefault((min(i, j), max(i, j)), (Edge((i, j), length), row.line))
        if edge.length != length:
            raise InputError(
                f"the edge between {quoted(names[0])} and {quoted(names[1])} has another length "
                f"on line {line}: asymmetric and parallel edges are not supported",
                line=row.line,
            )
    return Graph(tuple(vertices), tuple(edge for edge, _ in edges.values()))
