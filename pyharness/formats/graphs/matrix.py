"""Graphs as a square or triangular matrix of distances, with or without labels."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import combinations, dropwhile, pairwise
from typing import NamedTuple

from pyharness.formats.graphs.edge_list import has_edge_titles
from pyharness.formats.graphs.points import axis_columns
from pyharness.formats.graphs.spreadsheet import Record, is_numeric, read_numbers
from pyharness.formats.graphs.tsplib import MOST_VERTICES
from pyharness.formats.text import Text, plain_typography, quoted
from pyharness.model.errors import InputError
from pyharness.model.graph import Edge, Graph
from pyharness.model.numbers import Number, decimal_text

_NO_EDGE = re.compile(r"|-++|inf|infinity|∞|nan|#?n/?a", re.IGNORECASE)
_ZERO = re.compile(r"0(?:[.,]0*+)?(?:e[-+]0++)?", re.IGNORECASE)

_Lengths = dict[tuple[int, int], Number]


class _Matrix(NamedTuple):
    """Names, and for each a row of distances in the same order."""

    names: list[str]
    rows: list[Record]


def parse_matrix(text: Text, rows: list[Record], separator: str) -> Graph | None:
    """The graph, or None if the table is no matrix."""
    rows = _trimmed(text.pace(rows))
    if not 2 <= len(rows) <= 2 * MOST_VERTICES:  # So many short rows are edges.
        return None
    rows = _with_labels_on_the_left(rows)
    matrix = _labelled_twice(text, rows) or _under_a_second_header(text, rows)
    if matrix is None:
        _check_labels(rows)
        if axis_columns(rows[0]) or has_edge_titles(rows[0]):
            return None
        matrix = next(filter(_has_a_diagonal, _layouts(rows)), None)
        if matrix is None or not _is_matrix_rather_than_edges(text, rows, matrix):
            return None
    return _graph(text, matrix, separator)


def _trimmed(table: Iterable[Record]) -> list[Record]:
    """The table without its comments, the titles above it and empty columns on its left."""
    rows = [row for row in table if not (row.is_comment or (row.is_units and len(row.cells) > 1))]
    rows = list(dropwhile(lambda r: len(r.filled) == 1 and not _is_distance(r.cells[-1]), rows))
    margin = 0
    while rows and not any(row.cell(margin) for row in rows):
        margin += 1
    return [Record(row.line, row.cells[margin:]) for row in rows] if margin else rows


def _with_labels_on_the_left(rows: list[Record]) -> list[Record]:
    """Move labels from the right of a matrix to its left. Any other table stays as it is."""

    def ends_in_a_label(row: Record) -> bool:
        *others, last = row.cells
        return not _is_distance(last) and all(c == last or _is_distance(c) for c in others)

    has_header = not ends_in_a_label(rows[0])
    header, body = rows[0], rows[has_header:]
    if len(body) < 3 or len(body[-1].cells) < 2 or any(_is_distance(r.cells[-1]) for r in body):
        return rows
    if has_header and (axis_columns(header) or has_edge_titles(header)):
        return rows
    names = [row.cells[-1] for row in body]
    distances = [Record(r.line, [c for c in r.cells if c != r.cells[-1]]) for r in body]
    if max(len(row.cells) for row in distances) > len(names):
        return rows
    above = [cell for cell in header.cells if cell in names] if has_header else names
    is_labelled_above = has_header and sorted(above) == sorted(names)
    is_clean = all(map(ends_in_a_label, body))
    if not (is_labelled_above or (is_clean and _has_a_diagonal(_Matrix(names, distances)))):
        return rows
    moved = [Record(r.line, [name, *r.cells]) for name, r in zip(names, distances, strict=True)]
    return [Record(header.line, ["", *(above if is_labelled_above else names)]), *moved]


def _is_distance(cell: str) -> bool:
    return is_numeric(cell) or _is_missing(cell)


def _is_missing(cell: str) -> bool:
    return bool(_NO_EDGE.fullmatch(plain_typography(cell)))


def _is_empty_or_zero(cell: str) -> bool:
    return _is_missing(cell) or bool(_ZERO.fullmatch(plain_typography(cell)))


def _without_labels(rows: list[Record]) -> list[Record]:
    return [Record(row.line, row.cells[1:]) for row in rows]


def _labelled_twice(text: Text, rows: list[Record]) -> _Matrix | None:
    """The matrix, if it has the same labels above and on the left. R omits the corner cell."""
    header, *body = rows
    names, corner = [row.cells[0] for row in body], header.cells[: -len(body)]
    above = header.cells[len(corner) :]
    if len(spellings := {name.casefold(): name for name in names}) == len(names):
        above = [spellings.get(name.casefold(), name) for name in above]
    if len(corner) > 1 or len(names) < 2 or not all(names) or sorted(above) != sorted(names):
        return None
    body = _without_labels(body)
    if all(map(is_numeric, names)) and not _numbers_are_labels(text, header, corner, body):
        return None
    for row in body:
        if len(row.cells) > len(names):
            cause = f"{len(row.cells)} distances in a row of a matrix with {len(names)} columns"
            raise InputError(cause, line=row.line)
    if above == names:
        return _Matrix(names, body)
    places = [above.index(name) for name in names]
    return _Matrix(names, [Record(row.line, [row.cell(k) for k in places]) for row in body])


def _under_a_second_header(text: Text, rows: list[Record]) -> _Matrix | None:
    is_title = len(rows) > 3 and not any(map(is_numeric, rows[0].cells + rows[1].cells))
    return _labelled_twice(text, rows[1:]) if is_title else None


def _check_labels(rows: list[Record]) -> None:
    """Refuse what is nearly a labelled matrix, and name the label at fault."""
    above, left = rows[0].cells[1:], {row.cells[0]: row.line for row in rows[1:]}
    shared = {name for name in above if name in left and not is_numeric(name)}
    if len(above) < 3 or len(shared) < max(2, len(above) // 2):
        return
    if stray := next((name for name in left if name not in above), None):
        raise InputError(f"in this matrix, {quoted(stray)} has no column", line=left[stray])
    if stray := next((name for name in above if name not in left), None):
        raise InputError(f"in this matrix, {quoted(stray)} has no row", line=rows[0].line)


def _numbers_are_labels(text: Text, header: Record, corner: list[str], body: list[Record]) -> bool:
    """Whether equal numbers above and on the left are labels.

    They may be distances, since the first row of a symmetric matrix also equals its first column.
    """
    numbers = header.cells[len(corner) :]
    if not corner or not _is_distance(corner[0]):
        return all(_is_empty_or_zero(row.cell(k)) for k, row in enumerate(body))
    if corner[0] != body[0].cell(0):
        return not is_numeric(corner[0])
    if not all(map(str.isdecimal, numbers)) or any(int(a) >= int(b) for a, b in pairwise(numbers)):
        return False
    are_labels = not corner[0] and int(numbers[0]) <= 1 and int(numbers[-1]) <= len(numbers)
    if are_labels or not corner[0]:
        taken = "labels" if are_labels else "distances"
        text.warn(
            f"the first row and column may be labels or distances: taken for {taken}", header.line
        )
    return are_labels


def _layouts(rows: list[Record]) -> Iterator[_Matrix]:
    """Each way in which the table could be a matrix: labels above, on the left, or none."""
    (header, *body), width = rows, max(len(row.cells) for row in rows)
    if len(header.filled) == width and len(body) in {width, width - 1}:
        is_text = not any(map(is_numeric, header.cells))
        if is_text or len(body) == width:
            yield from (_Matrix(header.cells, square) for square in _squares(body, width))
    if width > len(rows) + 1:
        return
    if all(names := [row.cells[0] for row in rows]) and (
        width > len(rows) or not any(map(is_numeric, names))
    ):
        yield from (_Matrix(names, square) for square in _squares(_without_labels(rows), len(rows)))
    for size in (len(rows), len(rows) + 1):
        names = [str(k + 1) for k in range(size)]
        yield from (_Matrix(names, square) for square in _squares(rows, size))


def _squares(rows: list[Record], size: int) -> Iterator[list[Record]]:
    """The rows as a square, if they can be one. A triangle gets its blanks and its empty row."""
    lengths, empty = [len(row.cells) for row in rows], Record(rows[0].line, [])
    if max(lengths) > size:
        return
    if all(a == b + 1 for a, b in pairwise(lengths)) and lengths[-1] <= 1 < len(rows):
        rows = [Record(row.line, [""] * (size - len(row.cells)) + row.cells) for row in rows]
    if len(rows) == size:
        yield rows
    elif len(rows) == size - 1 and lengths == list(range(1, size)):
        yield [empty, *rows]
    elif len(rows) == size - 1 and all(row.filled[:1] > [k - 1] for k, row in enumerate(rows)):
        shift = [""] * (size - max(len(row.cells) for row in rows))
        if len(rows) > 2 or not shift:
            yield [*(Record(row.line, shift + row.cells) for row in rows), empty]


def _has_a_diagonal(matrix: _Matrix) -> bool:
    """Whether the diagonal is empty or zero or, from 4 by 4 on, one number such as 9999."""
    size, cells = len(matrix.rows), [cell for row in matrix.rows for cell in row.cells]
    diagonal = {row.cell(k) for k, row in enumerate(matrix.rows)}
    is_constant = len(diagonal) == 1 and len(cells) == size * size > 9
    distances = sum(count for cell, count in Counter(cells).items() if _is_distance(cell))
    is_numbers = 2 * distances > len(cells) and any(map(is_numeric, cells))
    return is_numbers and (is_constant or all(map(_is_empty_or_zero, diagonal)))


def _is_matrix_rather_than_edges(text: Text, rows: list[Record], matrix: _Matrix) -> bool:
    """Three filled columns could be edges or points too. Symmetry decides, with a warning."""
    if any(len(row.filled) != 3 for row in rows) or len(matrix.names) > 3:
        return True
    pairs = combinations(range(len(matrix.names)), 2)
    is_matrix = all(matrix.rows[i].cell(j) == matrix.rows[j].cell(i) for i, j in pairs)
    if not is_matrix or all(map(is_numeric, rows[0].cells)):
        text.warn(
            "this table could be edges, points or a matrix of distances, and is read as "
            f"{'a matrix' if is_matrix else 'edges'}: "
            "a header from,to,length or name,x,y, or labels on two sides, would settle it",
            rows[0].line,
        )
    return is_matrix


def _graph(text: Text, matrix: _Matrix, separator: str) -> Graph:
    names, rows = matrix
    if len(names) > MOST_VERTICES:
        raise InputError(f"{len(names):,} vertices are more than the limit of {MOST_VERTICES:,}")
    if twice := next((a for a, b in pairwise(sorted(names)) if a == b), None):
        raise InputError(f"two vertices of the matrix are called {quoted(twice)}")
    every = ((i, j, cell) for i, row in enumerate(rows) for j, cell in enumerate(row.cells))
    cells = {
        (i, j): (rows[i].line, cell)
        for i, j, cell in text.pace(every)
        if i != j and not _is_missing(cell)
    }
    lengths = dict(zip(cells, read_numbers(text, list(cells.values()), separator), strict=True))
    upper = {(i, j): length for (i, j), length in lengths.items() if i < j}
    lower = {(j, i): length for (i, j), length in lengths.items() if i > j}
    if any(upper.values()) == any(lower.values()):
        _check_symmetry(matrix, upper, lower)
    else:
        text.warn("the matrix is triangular: each distance holds both ways", rows[0].line)
        upper = upper if any(upper.values()) else lower
    if zero := next((pair for pair, length in upper.items() if not length), None):
        warning = f"the 0 between {quoted(names[zero[0]])} and {quoted(names[zero[1]])} is a length"
        text.warn(f"{warning}: for no edge, leave the cell empty", rows[zero[0]].line)
    return Graph(tuple(names), tuple(Edge(pair, upper[pair]) for pair in text.pace(sorted(upper))))


def _are_alike(a: Number, b: Number) -> bool:
    """Computed distances may differ in their last digits."""
    is_computed = a.denominator + b.denominator > 10**6
    return a == b or (is_computed and math.isclose(a, b, rel_tol=1e-12))


def _check_symmetry(matrix: _Matrix, upper: _Lengths, lower: _Lengths) -> None:
    for i, j in sorted(upper.keys() | lower.keys()) if upper != lower else ():
        a, b = upper.get((i, j)), lower.get((i, j))
        if a is None or b is None or not _are_alike(a, b):
            there, back = ("missing" if d is None else decimal_text(d) for d in (a, b))
            raise InputError(
                f"the matrix is asymmetric, which is not supported: {quoted(matrix.names[i])} to "
                f"{quoted(matrix.names[j])} is {there}, and the way back is {back}",
                line=matrix.rows[j].line,
            )
