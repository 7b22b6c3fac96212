"""A graph from a file of either format: a CSV edge list or TSPLIB."""

import re

from pyharness.formats.edge_list import parse_edge_list
from pyharness.formats.text import FilePath, read_text
from pyharness.formats.tsplib import parse_tsplib
from pyharness.model.graph import Graph

_TSPLIB_LINE = re.compile(
    r"^[ \t]*+(?:DIMENSION[ \t]*+:|EDGE_WEIGHT_TYPE\b|(?:NODE_COORD|EDGE_WEIGHT)_SECTION\b)",
    re.IGNORECASE | re.MULTILINE,
)


def read_graph(path: FilePath) -> Graph:
    """Read an edge list or a symmetric TSPLIB file; `-` is standard input."""
    text = read_text(path)
    named_so = text.source.lower().removesuffix(".gz").endswith((".tsp", ".atsp"))
    with text.at(None):
        if named_so or _TSPLIB_LINE.search(text.content):
            return parse_tsplib(text)
        return parse_edge_list(text)
