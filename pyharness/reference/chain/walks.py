"""From a set of edges to the order of the vertices."""

from collections import defaultdict
from collections.abc import Iterable


def walk(edges: Iterable[tuple[int, int]]) -> tuple[int, ...]:
    """The vertices of a chain or a cycle, always from the same start and in the same direction."""
    neighbours: dict[int, list[int]] = defaultdict(list)
    for u, v in edges:
        neighbours[u].append(v)
        neighbours[v].append(u)
    order = [min(neighbours, key=lambda vertex: (len(neighbours[vertex]), vertex), default=0)]
    while len(order) < len(neighbours):
        order.append(min(vertex for vertex in neighbours[order[-1]] if vertex not in order[-2:]))
    return tuple(order)
