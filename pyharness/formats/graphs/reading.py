"""A graph from a file of any format: TSPLIB, or a table of edges, of points or of distances."""

import re

from pyharness.formats.graphs.edge_list import parse_edge_list
from pyharness.formats.graphs.matrix import parse_matrix
from pyharness.formats.graphs.points import parse_points
from pyharness.formats.graphs.spreadsheet import read_rows
from pyharness.formats.graphs.tsplib import parse_tsplib
from pyharness.formats.text import FilePath, Text, read_text
from pyharness.model.graph import Graph

_TSPLIB_LINE = re.compile(
    r"^[ \t]*+(?:DIMENSION[ \t]*+:|EDGE_WEIGHT_TYPE\b|(?:NODE_COORD|EDGE_WEIGHT)_SECTION\b)",
    re.IGNORECASE | re.MULTILINE,
)


def read_graph(path: FilePath) -> Graph:
    """Read edges, points, a distance matrix or a symmetric TSPLIB file; `-` is standard input."""
    text = read_text(path)
    named_so = text.source.lower().removesuffix(".gz").endswith((".tsp", ".atsp"))
    with text.at(None):
        if named_so or _TSPLIB_LINE.search(text.content):
            return parse_tsplib(text)
        graph = _parse_table(text)
    text.warn_of_guessed_names(graph.vertices)
    return graph


def _parse_table(text: Text) -> Graph:
    """A table that is neither a matrix nor points is an edge list, or is refused as one."""
    table = text, *read_rows(text)
    return parse_matrix(*table) or parse_points(*table) or parse_edge_list(*table)
