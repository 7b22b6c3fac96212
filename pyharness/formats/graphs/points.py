"""Graphs as a table of points: the complete graph, with plain Euclidean distances."""

import math
import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, takewhile

from pyharness.formats.graphs.edge_list import has_edge_titles
from pyharness.formats.graphs.spreadsheet import Record, is_numeric, read_numbers
from pyharness.formats.graphs.tsplib import MOST_VERTICES
from pyharness.formats.text import Text, quoted
from pyharness.model.errors import InputError
from pyharness.model.graph import Edge, Graph
from pyharness.model.numbers import Number, scaled_to_whole, simplest

_DIGITS = 12
"""Distances are rounded at this digit of the greatest extent of the points."""
_AXIS = re.compile(
    r"(?:(?:co-?ord\w*?|pos(?:ition)?)[\W_]*+)?([xyz]|east(?:ing)?|north(?:ing)?)"
    r"(?:[\W_]*+(?:co-?ord\w*+\.?|pos(?:ition)?)|[\W_]++k?m)?(?: ?[(\[].*)?"
)
_LATITUDE = re.compile(r"(?:\w+_)?(?:lat|latitude|latitud|breite|breitengrad)(?![a-z])")
_NAME = re.compile(r"(?:name|nom|label|city|town|ville|stadt|place|site|stop)(?![a-z])")
_NUMBERING = re.compile(r"(?:id|no|nr|node|point|vertex|index)(?![a-z])")


def parse_points(text: Text, rows: list[Record], separator: str) -> Graph | None:
    """The graph, or None if the table does not hold points."""
    rows = [row for row in text.pace(rows) if not row.is_comment or len(row.cells) > 2]
    above = list(takewhile(lambda row: not _is_data(row), rows))
    body = [row for row in rows[len(above) :] if not row.is_comment]
    for header in above:
        if (axes := axis_columns(header)) and _holds_points(header, axes, body):
            body = [row for row in rows if row.line > header.line and row.cells != header.cells]
            body = [row for row in body if not row.is_comment and not row.is_units]
            _check_widths(header, body)
            return _graph(text, body, _name_column(header, axes, body), axes, separator)
        _refuse_latitudes(header)
    if any(map(has_edge_titles, above)) or not _are_points_without_titles(text, body):
        return None
    name, *axes = body[0].filled
    return _graph(text, body, name, axes, separator)


def _is_data(row: Record) -> bool:
    return len(row.filled) > 1 and any(map(is_numeric, row.cells)) and not row.is_comment


def _titles(header: Record) -> list[str]:
    return [cell.lower().lstrip("# ") for cell in header.cells]


def axis_columns(header: Record) -> list[int]:
    """The columns of x and y, and of z if there is one; otherwise none."""
    found = [
        (k, m[1][0]) for k, title in enumerate(_titles(header)) if (m := _AXIS.fullmatch(title))
    ]
    is_whole = "".join(sorted(axis for _, axis in found)) in {"xy", "xyz", "en", "enz"}
    return [column for column, _ in found] if is_whole else []


def _holds_points(header: Record, axes: list[int], body: list[Record]) -> bool:
    """Whether columns x and y are coordinates: in `x,y,length` they are the ends of an edge."""
    others = [column for column in header.filled if column not in axes]
    if not any(is_numeric(row.cell(axes[0])) for row in body):
        return False
    if len(header.filled) != 3 or header.filled[0] in others:
        return len(others) < 3 or not has_edge_titles(
            Record(0, [header.cells[k] for k in others[:2]])
        )
    if not others:
        return False
    title = _titles(header)[others[0]]
    is_text = not any(is_numeric(row.cell(others[0])) for row in body)
    return is_text or bool(_NAME.match(title) or _NUMBERING.match(title))


def _refuse_latitudes(header: Record) -> None:
    titles = _titles(header)
    ends = Record(0, [title for title in titles if not _LATITUDE.match(title)])
    if len(ends.cells) < len(titles) > 1 and not has_edge_titles(ends):
        raise InputError(
            "these points have latitudes and longitudes, between which a plain distance is wrong: "
            "give x and y on a map, a matrix of distances, or a TSPLIB file of type GEO",
            line=header.line,
        )


def _name_column(header: Record, axes: list[int], body: list[Record]) -> int | None:
    """The column of names: by its title, else the first with text, else one before x and y."""
    others = [k for k in range(len(header.cells)) if k not in axes and any(r.cell(k) for r in body)]
    titles = _titles(header)
    titled = (k for pattern in (_NAME, _NUMBERING) for k in others if pattern.match(titles[k]))
    texts = (k for k in others if not is_numeric(body[0].cell(k)))
    return next(titled, next(texts, next((k for k in others if k < axes[0]), None)))


def _check_widths(header: Record, body: list[Record]) -> None:
    for row in body:
        if len(row.cells) > len(header.cells):
            cause = f"{row.shown} has more cells than the header: a decimal comma needs quotes"
            raise InputError(cause, line=row.line)


def _are_points_without_titles(text: Text, body: list[Record]) -> bool:
    """Whether three untitled columns are points, since as edges they would not be connected."""
    if len(body) < 3 or any(row.filled != body[0].filled for row in body):
        return False
    if len(body[0].filled) != 3:
        return False
    firsts, seconds, thirds = ([row.cells[k] for row in body] for k in body[0].filled)
    if not all(map(is_numeric, seconds + thirds)):
        return False
    has_names = not any(map(is_numeric, firsts))
    if len(set(firsts)) < len(body):
        if not all(cell.isdigit() for cell in firsts + seconds) and not has_names:
            text.warn("this is read as edges; if it is points, add a column of names", body[0].line)
        return False
    vertices = {*firsts, *seconds}
    is_numbered = any(firsts == [str(k + n) for k in range(len(body))] for n in (0, 1))
    links = {frozenset(ends) for ends in zip(firsts, seconds, strict=True) if ends[0] != ends[1]}
    if has_names or (is_numbered and len(vertices) > len(links) + 1):
        warning = "these look like points, and are read as name,x,y; for edges, add from,to,length"
        text.warn(f"{warning} as a header", body[0].line)
        return True
    if len(vertices) > len(body) + 1 or len(set(seconds)) < len(body) or len(links) < len(body):
        warning = "this is read as edges, but it may be points: if so, add the header name,x,y"
        text.warn(warning, body[0].line)
    return False


def _graph(
    text: Text, rows: list[Record], name: int | None, axes: list[int], separator: str
) -> Graph:
    if len(rows) > MOST_VERTICES:
        raise InputError(f"{len(rows):,} points are more than the limit of {MOST_VERTICES:,}")
    lines: dict[str, int] = {}
    for number, row in enumerate(rows, start=1):
        vertex = str(number) if name is None else row.cell(name)
        if not vertex or not all(map(row.cell, axes)):
            cause = f"expected a point's name and coordinates, found {row.shown}"
            raise InputError(cause, line=row.line)
        if lines.setdefault(vertex, row.line) != row.line:
            cause = f"the point {quoted(vertex)} is already on line {lines[vertex]}"
            raise InputError(cause, line=row.line)
    if vertex.lower() in {"total", "totals", "sum"}:
        text.warn(f"the last row, {quoted(vertex)}, is read as a point", rows[-1].line)
    cells = [(row.line, row.cell(axis)) for row in rows for axis in axes]
    edges = _edges(list(read_numbers(text, cells, separator)), len(axes))
    return Graph(tuple(lines), tuple(text.pace(edges)))


def _edges(coordinates: list[Number], axes: int) -> Iterator[Edge]:
    """Every pair of points. Integer square roots keep a distance such as 5 or 0.5 exact."""
    whole, scale = scaled_to_whole(coordinates)
    points = [whole[k : k + axes] for k in range(0, len(whole), axes)]
    extent = max(max(axis) - min(axis) for axis in zip(*points, strict=True)) or scale
    unit = 10 ** max(_DIGITS - 1 - math.floor(math.log10(extent) - math.log10(scale) + 1e-9), 0)

    def distance(i: int, j: int) -> Number:
        square = sum((a - b) ** 2 for a, b in zip(points[i], points[j], strict=True))
        return simplest(Fraction((math.isqrt(4 * square * unit**2 // scale**2) + 1) // 2, unit))

    return (Edge(pair, distance(*pair)) for pair in combinations(range(len(points)), 2))
