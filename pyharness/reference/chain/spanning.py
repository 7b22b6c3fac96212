"""Chains and tours evaluated by a penalised spanning tree (Hervé 1968, 3.2; Roy 1969, 7a)."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from pyharness.model.graph import Graph
from pyharness.model.numbers import Number, scaled_to_whole, simplest
from pyharness.model.watch import Watch
from pyharness.reference.chain.one_tree import Link, OneTree, ascend, least_one_tree
from pyharness.reference.chain.short_tour import short_tour
from pyharness.reference.chain.walks import walk
from pyharness.reference.procedure.protocol import Solution

_FINENESS = 1000
"""Penalties move in thousandths of the unit of length."""

_ROUNDS_AT_ROOT, _ROUNDS_BELOW, _LINKS_PER_NODE = 300, 25, 2_000_000


@dataclass(slots=True)
class Restriction:
    """The tours that hold the required edges and none of the forbidden."""

    required: frozenset[Link]
    forbidden: frozenset[Link]
    penalties: tuple[int, ...]
    decision: str = ""
    tree: OneTree | None = None
    """Set by the evaluation."""


class SpanningChain:
    """A chain is sought as a tour through one more vertex, 0, at no distance from any other."""

    def __init__(self, graph: Graph, tour: bool, watch: Watch) -> None:
        self._watch = watch
        lengths, self._scale = scaled_to_whole([edge.length for edge in graph.edges])
        self._first = 0 if tour else 1
        self._names = ("(end)",) * self._first + graph.vertices
        self._links = [Link(0, 0, v) for v in range(1, len(self._names)) if not tour]
        for edge, length in zip(graph.edges, lengths, strict=True):
            u, v = edge.ends
            u, v = (u, v) if u < v else (v, u)
            self._links.append(Link(length * _FINENESS, u + self._first, v + self._first))
        weights = sorted(link.weight for link in self._links)
        self._longest = sum(weights[-len(self._names) :])
        self._shortest_known = self._longest + _FINENESS
        self._first_tour: list[Link] | None = None

    def root(self) -> Restriction:
        return Restriction(frozenset(), frozenset(), (0,) * len(self._names))

    def separate(self, node: Restriction) -> Iterator[Restriction]:
        """Forbid the first of some edges of the tree, or keep it and forbid the next, and so on."""
        assert node.tree is not None
        required, kept = node.required, ""
        links = self._links_to_arbitrate(node.tree, required)
        for link in links:
            forbidden, name = node.forbidden | {link}, self._name(link)
            yield Restriction(required, forbidden, node.tree.penalties, f"not {name}")
            required, kept = required | {link}, f"{kept}, {name}" if kept else f"with {name}"
        if links:
            yield Restriction(required, node.forbidden, node.tree.penalties, kept)

    def evaluate(self, node: Restriction) -> Number | None:
        free = self._propagate(node)
        self._watch.check()
        tree = None if free is None else least_one_tree(node.required, free, node.penalties)
        if free is None or tree is None:
            return None
        rounds = min(_ROUNDS_BELOW, 2 + _LINKS_PER_NODE // len(self._links))
        if not node.decision:
            self._watch.check()
            rounds = rounds * _ROUNDS_AT_ROOT // _ROUNDS_BELOW
            self._first_tour = short_tour(len(self._names), self._links, self._watch)
            if self._first_tour is not None:
                self._shortest_known = sum(link.weight for link in self._first_tour)
        node.tree = ascend(node.required, free, tree, self._shortest_known + 1, rounds, self._watch)
        # No tour is longer than the longest edges together.
        return self._length(node.tree.bound) if node.tree.bound <= self._longest else None

    def solution(self, node: Restriction) -> Solution[Number] | None:
        assert node.tree is not None
        first_tour = None if node.decision else self._first_tour
        links = node.tree.links if node.tree.is_tour else first_tour
        if links is None:
            return None
        weight = sum(link.weight for link in links)
        self._shortest_known = min(self._shortest_known, weight)
        order = walk((link.u, link.v) for link in links if link.u >= self._first)
        return Solution(self._length(weight), tuple(self._names[v] for v in order))

    def describe(self, node: Restriction) -> str:
        """The last arbitration."""
        return node.decision

    def _links_to_arbitrate(self, tree: OneTree, required: frozenset[Link]) -> list[Link]:
        """Enough edges to settle the vertex of highest degree; of a tour, all."""
        links = sorted((link for link in tree.links if link not in required), reverse=True)
        if tree.is_tour:
            return links
        vertex = tree.degrees.index(max(tree.degrees))
        links = [link for link in links if vertex in (link.u, link.v)]
        return links[: len(links) - (tree.degrees[vertex] - 2)]

    def _propagate(self, node: Restriction) -> list[Link] | None:
        """The edges still free once each vertex has been held to two. None if that fails."""
        decided = node.required | node.forbidden
        free = [link for link in self._links if link not in decided]
        while True:
            used = Counter(end for link in node.required for end in link[1:])
            free = [link for link in free if used[link.u] < 2 and used[link.v] < 2]
            possible = used + Counter(end for link in free for end in link[1:])
            if any(used[v] > 2 or possible[v] < 2 for v in range(len(self._names))):
                return None
            forced = {link for link in free if 2 in (possible[link.u], possible[link.v])}
            if not forced:
                return free
            node.required |= forced
            free = [link for link in free if link not in forced]

    def _length(self, weight: int) -> Number:
        """Rounded up to a length that a tour can have."""
        return simplest(Fraction(-(-weight // _FINENESS), self._scale))

    def _name(self, link: Link) -> str:
        return f"{self._names[link.u]}-{self._names[link.v]}"
