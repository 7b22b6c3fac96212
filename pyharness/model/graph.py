"""An undirected graph with a length on each edge."""

from dataclasses import dataclass

from pyharness.model.numbers import Number


@dataclass(frozen=True, slots=True)
class Edge:
    """An edge between two vertices, given by their indices. Its length may be negative."""

    ends: tuple[int, int]
    length: Number


@dataclass(frozen=True, slots=True)
class Graph:
    """Named vertices and their edges. The readers give no loop and no repeated edge."""

    vertices: tuple[str, ...]
    edges: tuple[Edge, ...]
