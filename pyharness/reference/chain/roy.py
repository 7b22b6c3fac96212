"""Roy's search for a chain: accept or reject each edge, shortest first (1969, 5a and 5b)."""

from collections.abc import Sequence
from typing import NamedTuple

from pyharness.model.graph import Edge, Graph
from pyharness.model.numbers import Number, simplest
from pyharness.reference.chain.walks import walk
from pyharness.reference.procedure.protocol import Solution

_INTERIOR = -1
"""In `far_end`, a vertex that already has two edges."""


class EdgeChoices(NamedTuple):
    """A node: the chains that use the accepted edges and no other of the first `decided`.

    Roy writes it V(k, a).
    """

    decided: int
    accepted: tuple[Edge, ...]
    far_end: tuple[int, ...]
    """For each vertex that ends a path of accepted edges, the other end. If it has none, itself."""


class RoyChain:
    """The bound of a node is its accepted edges plus the shortest edges that could complete them.

    As we read it, the paper does not branch on a node once it has given a chain, which can hide a
    second chain of the same length. This class does, unless `as_published` is set.
    """

    def __init__(self, graph: Graph, tour: bool = False, as_published: bool = False) -> None:
        # Floats decide nearly every comparison, and much faster than fractions.
        self.edges = sorted(graph.edges, key=lambda edge: (float(edge.length), edge.length))
        self._names, self._tour, self._as_published = graph.vertices, tour, as_published
        self._chain_edges = len(graph.vertices) - (not tour)

    def root(self) -> EdgeChoices:
        return EdgeChoices(0, (), tuple(range(len(self._names))))

    def separate(self, node: EdgeChoices) -> list[EdgeChoices]:
        """Accept the next edge, or reject it."""
        if len(node.accepted) == self._chain_edges or (self._as_published and self.solution(node)):
            return []
        place = self.next_edge(node)
        return [self._accept(node, place), node._replace(decided=place + 1)]

    def evaluate(self, node: EdgeChoices) -> Number | None:
        edges = self.cheapest_completion(node)
        return (
            simplest(sum(edge.length for edge in edges))
            if len(edges) == self._chain_edges
            else None
        )

    def solution(self, node: EdgeChoices) -> Solution[Number] | None:
        """The edges that give the node its bound, if they happen to form a chain."""
        edges, far_end = self.cheapest_completion(node), list(node.far_end)
        for count, edge in enumerate(edges[len(node.accepted) :], start=len(node.accepted)):
            if not self._compatible(far_end, count, edge):
                return None
            _join(far_end, edge)
        length = simplest(sum(edge.length for edge in edges))
        return Solution(length, tuple(self._names[v] for v in walk(e.ends for e in edges)))

    def describe(self, node: EdgeChoices) -> str:
        """The branching decision that led to the node."""
        edge = self.edges[node.decided - 1]
        verb = "with" if edge in node.accepted[-1:] else "not"
        return f"{verb} {'-'.join(self._names[end] for end in edge.ends)}"

    def next_edge(self, node: EdgeChoices) -> int:
        """The index of the first undecided edge that makes no cycle and no vertex of degree 3."""
        places = range(node.decided, len(self.edges))
        fitting = (
            k for k in places if self._compatible(node.far_end, len(node.accepted), self.edges[k])
        )
        return next(fitting, len(self.edges))

    def cheapest_completion(self, node: EdgeChoices) -> Sequence[Edge]:
        """The accepted edges, and as many of the shortest undecided ones as a chain still needs."""
        first = self.next_edge(node)
        return (*node.accepted, *self.edges[first : first + self._chain_edges - len(node.accepted)])

    def _compatible(self, far_end: Sequence[int], accepted: int, edge: Edge) -> bool:
        u, v = edge.ends
        if _INTERIOR in (far_end[u], far_end[v]):
            return False
        return far_end[u] != v or (self._tour and accepted == self._chain_edges - 1)

    def _accept(self, node: EdgeChoices, place: int) -> EdgeChoices:
        edge, far_end = self.edges[place], list(node.far_end)
        _join(far_end, edge)
        return EdgeChoices(place + 1, (*node.accepted, edge), tuple(far_end))


def _join(far_end: list[int], edge: Edge) -> None:
    u, v = edge.ends
    one, other = far_end[u], far_end[v]
    far_end[u] = far_end[v] = _INTERIOR
    far_end[one], far_end[other] = other, one
