"""Balas's additive algorithm (Bezaut 1975, III.C)."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from pyharness.model.deck import Deck
from pyharness.model.numbers import Number, simplest
from pyharness.reference.bezaut.complement import complement, original
from pyharness.reference.procedure.protocol import Solution


class Strategy(NamedTuple):
    """A solution S_p, which stands for itself and for all that add variables to it."""

    ones: tuple[int, ...]
    """J, in the order of their choice."""
    barred: frozenset[int]
    """K as the ancestors hand it down."""
    value: Number
    differences: tuple[Number, ...]

    @property
    def feasible(self) -> bool:
        """Whether it satisfies the constraints."""
        return all(difference <= 0 for difference in self.differences)


class Deliberation(NamedTuple):
    """One construction of N, with all that the hand example prints of it."""

    strategy: Strategy
    useless: frozenset[int]
    """E"""
    too_dear: frozenset[int]
    """D"""
    tried: frozenset[int]
    """K"""
    candidates: tuple[int, ...]
    """N"""
    out_of_reach: dict[int, Number]
    """For each violated constraint, its difference less all that N can add."""
    scores: dict[int, Number]
    """For each candidate; empty if a stopping rule holds."""
    choice: int | None


class Balas:
    """Raise one variable at a time. Run it depth first, marking one child at a time.

    Of candidates with equal scores the text takes the cheapest, and the program the last.
    """

    def __init__(
        self,
        deck: Deck,
        cheapest_among_equals: bool = True,
        within: Number | None = None,
        examined: Callable[[Strategy], None] | None = None,
        deliberated: Callable[[Deliberation], None] | None = None,
    ) -> None:
        self._deck, self._cheapest, self._within = deck, cheapest_among_equals, within
        self._examined, self._deliberated = examined, deliberated
        self._standard, self._constant = complement(deck)
        self._best: Number | None = None

    def root(self) -> Strategy:
        return Strategy((), frozenset(), self._constant, self._standard.rhs)

    def separate(self, node: Strategy) -> Iterator[Strategy]:
        """N is built anew on each return, since D and K have grown meanwhile (III.C.d)."""
        tried = node.barred
        while True:
            deliberation = self._deliberate(node, tried)
            if self._deliberated is not None:
                self._deliberated(deliberation)
            if (j := deliberation.choice) is None:
                return
            value = simplest(node.value + self._standard.costs[j])
            yield Strategy((*node.ones, j), tried, value, self._differences_with(node, j))
            if len(deliberation.candidates) == 1:
                return
            tried |= {j}

    def evaluate(self, node: Strategy) -> Number:
        if self._examined is not None:
            self._examined(node)
        return node.value

    def solution(self, node: Strategy) -> Solution[Number] | None:
        if not node.feasible:
            return None
        self._best = node.value if self._best is None else min(self._best, node.value)
        return Solution(node.value, original(self._deck, self.point(node)))

    def point(self, node: Strategy) -> tuple[int, ...]:
        """The values of x', after the change of variable."""
        return tuple(int(j in node.ones) for j in range(len(self._deck.costs)))

    def last_decision(self, node: Strategy) -> tuple[int, int]:
        """The variable raised last, and its original value."""
        return node.ones[-1], int(self._deck.costs[node.ones[-1]] >= 0)

    def _deliberate(self, node: Strategy, tried: frozenset[int]) -> Deliberation:
        rows, variables = self._standard.rows, range(len(self._deck.costs))
        violated = [i for i, difference in enumerate(node.differences) if difference > 0]
        # With nothing violated, a solution is being extended to list its neighbours: E is empty.
        useless = frozenset(
            j for j in variables if violated and all(rows[i][j] <= 0 for i in violated)
        )
        too_dear = frozenset(j for j in variables if self._too_dear(node, j))
        excluded = useless.union(node.ones, too_dear, tried)
        candidates = tuple(j for j in variables if j not in excluded)
        out_of_reach = {
            i: node.differences[i] - sum(max(0, rows[i][j]) for j in candidates) for i in violated
        }
        stops = any(excess > 0 for excess in out_of_reach.values())
        scores = {} if stops else {j: self._score(node, j) for j in candidates}
        choice = min(scores, key=lambda j: (scores[j], self._tie(j)), default=None)
        return Deliberation(
            node, useless, too_dear, tried, candidates, out_of_reach, scores, choice
        )

    def _too_dear(self, node: Strategy, j: int) -> bool:
        if self._best is None:
            return False
        excess = node.value + self._standard.costs[j] - self._best
        return excess >= 0 if self._within is None else excess > self._within

    def _score(self, node: Strategy, j: int) -> Number:
        return sum(max(difference, 0) for difference in self._differences_with(node, j))

    def _tie(self, j: int) -> tuple[Number, int]:
        return (self._standard.costs[j], j) if self._cheapest else (0, -j)

    def _differences_with(self, node: Strategy, j: int) -> tuple[Number, ...]:
        rows = self._standard.rows
        return tuple(d - row[j] for d, row in zip(node.differences, rows, strict=True))
