"""Roy's separation and evaluation: accept or reject the edges, shortest first (1969, 5a, 5b)."""

from collections.abc import Sequence
from typing import NamedTuple

from pyharness.model.graph import Edge, Graph
from pyharness.model.numbers import Number, simplest
from pyharness.reference.chain.walks import walk
from pyharness.reference.procedure.protocol import Solution

_INTERIOR = -1


class EdgeChoices(NamedTuple):
    """V(k, a): the chains that hold the accepted edges, and no other of the first k."""

    decided: int
    accepted: tuple[Edge, ...]
    far_end: tuple[int, ...]
    """For the end of a piece of chain, its other end; for a lone vertex, itself."""


class RoyChain:
    """The paper separates no terminal subset, which can hide a second chain of the same length.

    `as_published` follows it in that.
    """

    def __init__(self, graph: Graph, tour: bool = False, as_published: bool = False) -> None:
        # Floats decide nearly every comparison, and many times faster than fractions.
        self.edges = sorted(graph.edges, key=lambda edge: (float(edge.length), edge.length))
        self._names, self._tour, self._as_published = graph.vertices, tour, as_published
        self._needed = len(graph.vertices) - (not tour)

    def root(self) -> EdgeChoices:
        return EdgeChoices(0, (), tuple(range(len(self._names))))

    def separate(self, node: EdgeChoices) -> list[EdgeChoices]:
        """Acceptance comes before rejection in the transverse order."""
        if len(node.accepted) == self._needed or (self._as_published and self.solution(node)):
            return []
        place = self.next_edge(node)
        return [self._accept(node, place), node._replace(decided=place + 1)]

    def evaluate(self, node: EdgeChoices) -> Number | None:
        edges = self.cheapest_completion(node)
        return simplest(sum(edge.length for edge in edges)) if len(edges) == self._needed else None

    def solution(self, node: EdgeChoices) -> Solution[Number] | None:
        """The node is terminal if the edges of its evaluation form a chain."""
        first = self.next_edge(node)
        for place in range(first, first + self._needed - len(node.accepted)):
            if not self._compatible(node, self.edges[place]):
                return None
            node = self._accept(node, place)
        length = simplest(sum(edge.length for edge in node.accepted))
        return Solution(length, tuple(self._names[v] for v in walk(e.ends for e in node.accepted)))

    def describe(self, node: EdgeChoices) -> str:
        """The last arbitration."""
        edge = self.edges[node.decided - 1]
        verb = "with" if edge in node.accepted[-1:] else "not"
        return f"{verb} {'-'.join(self._names[end] for end in edge.ends)}"

    def next_edge(self, node: EdgeChoices) -> int:
        """The place of the first undecided edge that makes no cycle and no vertex of degree 3."""
        places = range(node.decided, len(self.edges))
        return next((k for k in places if self._compatible(node, self.edges[k])), len(self.edges))

    def cheapest_completion(self, node: EdgeChoices) -> Sequence[Edge]:
        """The accepted edges and as many as are missing, from the next one on."""
        first = self.next_edge(node)
        return (*node.accepted, *self.edges[first : first + self._needed - len(node.accepted)])

    def _compatible(self, node: EdgeChoices, edge: Edge) -> bool:
        u, v = edge.ends
        if _INTERIOR in (node.far_end[u], node.far_end[v]):
            return False
        return node.far_end[u] != v or (self._tour and len(node.accepted) == self._needed - 1)

    def _accept(self, node: EdgeChoices, place: int) -> EdgeChoices:
        edge = self.edges[place]
        u, v = edge.ends
        one, other = node.far_end[u], node.far_end[v]
        far_end = list(node.far_end)
        far_end[u] = far_end[v] = _INTERIOR
        far_end[one], far_end[other] = other, one
        return EdgeChoices(place + 1, (*node.accepted, edge), tuple(far_end))
