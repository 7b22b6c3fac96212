"""A graph from a file of any format: TSPLIB, or a table of edges, of points or of distances."""

import re
from collections.abc import Iterator
from dataclasses import replace

from pyharness.formats.graphs.edge_list import has_edge_titles, parse_edge_list
from pyharness.formats.graphs.matrix import parse_matrix
from pyharness.formats.graphs.points import axis_columns, parse_points
from pyharness.formats.graphs.spreadsheet import Record, is_numeric, read_rows
from pyharness.formats.graphs.tsplib import MOST_VERTICES, parse_tsplib
from pyharness.formats.text import FilePath, Text, read_text
from pyharness.model.errors import InputError
from pyharness.model.graph import Graph
from pyharness.model.watch import Watch

_WIDEST_MATRIX = MOST_VERTICES + 2
"""Its rows may have a label at each end."""
_TITLE_ROWS = 20
_TSPLIB_LINE = re.compile(
    r"^[ \t]*+(?:DIMENSION[ \t]*+:|EDGE_WEIGHT_TYPE\b|(?:NODE_COORD|EDGE_WEIGHT)_SECTION\b)",
    re.IGNORECASE | re.MULTILINE,
)


def read_graph(path: FilePath, watch: Watch | None = None) -> Graph:
    """Read edges, points, a distance matrix or a symmetric TSPLIB file; `-` is standard input."""
    text = replace(read_text(path), pace=watch.pace if watch else iter)
    named_so = text.source.lower().removesuffix(".gz").endswith((".tsp", ".atsp"))
    with text.at(None):
        if named_so or _TSPLIB_LINE.search(text.content):
            return parse_tsplib(text)
        graph = _parse_table(text)
    text.warn_of_guessed_names(graph.vertices)
    return graph


def _parse_table(text: Text) -> Graph:
    """A table that is neither a matrix nor points is an edge list, or is refused as one."""
    records, separator = read_rows(text)
    rows = _unless_oversize(records)
    unruled = _without_rules(rows)
    table = text, unruled, separator
    # In a matrix a dash also means that there is no edge, so such a row is first taken for data.
    try:
        if len(unruled) < len(rows) and (graph := parse_matrix(text, rows, separator)):
            return graph
    except InputError:
        if graph := parse_matrix(*table):
            return graph
        raise
    return parse_matrix(*table) or parse_points(*table) or parse_edge_list(*table)


def _unless_oversize(records: Iterator[Record]) -> list[Record]:
    """Refuse a large matrix at its first long row. Only titled tables can have other columns."""
    rows = []
    for row in records:
        rows.append(row)
        if len(row.cells) > _WIDEST_MATRIX and _is_too_wide(row):
            if any(has_edge_titles(above) or axis_columns(above) for above in rows[:_TITLE_ROWS]):
                return [*rows, *records]
            cause = f"a matrix with so long a row is over the limit of {MOST_VERTICES:,} vertices"
            raise InputError(cause, line=row.line)
    return rows


def _is_too_wide(row: Record) -> bool:
    is_data = not row.is_comment and any(map(is_numeric, row.cells))
    return is_data and len(row.cells) - row.filled[0] > _WIDEST_MATRIX


def _without_rules(rows: list[Record]) -> list[Record]:
    """Leave out the lines drawn around a header. Its labels may be numbers."""
    end = 2 + next((k for k, row in enumerate(rows) if any(map(is_numeric, row.cells))), 0)
    top = enumerate(rows[:end])
    return [row for k, row in top if not row.is_rule or (k and rows[k - 1].is_rule)] + rows[end:]
