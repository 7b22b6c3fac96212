"""Chains and tours bounded by a spanning tree with penalties (Hervé 1968, 3.2; Roy 1969, 7a)."""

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

_WEIGHT_PER_UNIT = 1000
"""Lengths are scaled up so that whole-number penalties can move in thousandths of a unit."""

_ROUNDS_AT_ROOT, _ROUNDS_BELOW = 300, 25
"""Subgradient steps at a node."""
_LINKS_PER_NODE = 2_000_000
"""Each step sorts all the edges. A large graph gets fewer steps, so as to sort about this many."""


@dataclass(slots=True)
class Restriction:
    """A node: the tours that use all the required edges and none of the forbidden ones."""

    required: frozenset[Link]
    forbidden: frozenset[Link]
    penalties: tuple[int, ...]
    """Those of the parent, from which the ascent starts."""
    decision: str = ""
    """The label of the branch that led here. Only the root has none."""
    tree: OneTree | None = None
    """Set by `evaluate`, for `solution` and `separate`."""


class SpanningChain:
    """The search for a tour. A chain is a tour through an extra vertex 0, reached at no cost."""

    def __init__(self, graph: Graph, tour: bool, watch: Watch) -> None:
        self._watch = watch
        lengths, self._scale = scaled_to_whole([edge.length for edge in graph.edges])
        self._first_real_vertex = 0 if tour else 1
        self._names = ("(end)",) * self._first_real_vertex + graph.vertices
        self._links = [Link(0, 0, v) for v in range(1, len(self._names)) if not tour]
        for edge, length in zip(watch.pace(graph.edges), lengths, strict=True):
            u, v = edge.ends
            u, v = (u, v) if u < v else (v, u)
            self._links.append(
                Link(
                    length * _WEIGHT_PER_UNIT,
                    u + self._first_real_vertex,
                    v + self._first_real_vertex,
                )
            )
        weights = sorted(link.weight for link in self._links)
        self._longest_tour = sum(weights[-len(self._names) :])
        self._shortest_known = self._longest_tour + _WEIGHT_PER_UNIT
        self._heuristic_tour: list[Link] | None = None

    def root(self) -> Restriction:
        return Restriction(frozenset(), frozenset(), (0,) * len(self._names))

    def separate(self, node: Restriction) -> Iterator[Restriction]:
        """For edges a, b, ... of the tree: not a; a but not b; and so on; and last, all of them."""
        assert node.tree is not None
        required, kept = node.required, ""
        links = self._branching_links(node.tree, required)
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
        if not node.decision and not tree.is_tour:
            self._watch.check()
            rounds = rounds * _ROUNDS_AT_ROOT // _ROUNDS_BELOW
            self._heuristic_tour = short_tour(len(self._names), self._links, self._watch)
            if self._heuristic_tour is not None:
                self._shortest_known = sum(link.weight for link in self._heuristic_tour)
        node.tree = ascend(node.required, free, tree, self._shortest_known + 1, rounds, self._watch)
        # A bound above the sum of the longest edges proves that there is no tour.
        return self._length(node.tree.bound) if node.tree.bound <= self._longest_tour else None

    def solution(self, node: Restriction) -> Solution[Number] | None:
        assert node.tree is not None
        heuristic_tour = None if node.decision else self._heuristic_tour
        links = node.tree.links if node.tree.is_tour else heuristic_tour
        if links is None:
            return None
        weight = sum(link.weight for link in links)
        self._shortest_known = min(self._shortest_known, weight)
        order = walk((link.u, link.v) for link in links if link.u >= self._first_real_vertex)
        return Solution(self._length(weight), tuple(self._names[v] for v in order))

    def describe(self, node: Restriction) -> str:
        """The branching decision that led to the node."""
        return node.decision

    def _branching_links(self, tree: OneTree, required: frozenset[Link]) -> list[Link]:
        """Free edges at the vertex of highest degree, enough to bring its required edges to two.

        A tree that is a tour is split on all its free edges, to reach the tours that tie with it.
        """
        links = sorted((link for link in tree.links if link not in required), reverse=True)
        if tree.is_tour:
            return links
        vertex = tree.degrees.index(max(tree.degrees))
        links = [link for link in links if vertex in (link.u, link.v)]
        return links[: len(links) - (tree.degrees[vertex] - 2)]

    def _propagate(self, node: Restriction) -> list[Link] | None:
        """Apply the rule that a tour has two edges at each vertex, which may require more edges.

        Return the edges that remain free, or None if the node holds no tour.
        """
        decided = node.required | node.forbidden
        free = [link for link in self._links if link not in decided]
        while True:
            self._watch.check()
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
        """A weight in the user's units, rounded up to a length that a tour can have."""
        return simplest(Fraction(-(-weight // _WEIGHT_PER_UNIT), self._scale))

    def _name(self, link: Link) -> str:
        return f"{self._names[link.u]}-{self._names[link.v]}"
