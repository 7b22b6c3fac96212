"""Balas's additive algorithm (Bezaut 1975, III.C)."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from pyharness.model.deck import Deck
from pyharness.model.numbers import Number, simplest
from pyharness.reference.bezaut.complement import complement, original
from pyharness.reference.procedure.protocol import Solution


class PartialSolution(NamedTuple):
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


class CandidateSets(NamedTuple):
    """One construction of N, with all that the hand example prints of it."""

    node: PartialSolution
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
        examined: Callable[[PartialSolution], None] | None = None,
        built: Callable[[CandidateSets], None] | None = None,
    ) -> None:
        self._deck, self._cheapest, self._within = deck, cheapest_among_equals, within
        self._examined, self._built = examined, built
        self._standard, self._constant = complement(deck)
        self._best: Number | None = None

    def root(self) -> PartialSolution:
        return PartialSolution((), frozenset(), self._constant, self._standard.rhs)

    def separate(self, node: PartialSolution) -> Iterator[PartialSolution]:
        """N is built anew on each return, since D and K have grown meanwhile (III.C.d)."""
        tried = node.barred
        while True:
            sets = self._candidate_sets(node, tried)
            if self._built is not None:
                self._built(sets)
            if (j := sets.choice) is None:
                return
            value = simplest(node.value + self._standard.costs[j])
            yield PartialSolution((*node.ones, j), tried, value, self._differences_with(node, j))
            if len(sets.candidates) == 1:
                return
            tried |= {j}

    def evaluate(self, node: PartialSolution) -> Number:
        if self._examined is not None:
            self._examined(node)
        return node.value

    def solution(self, node: PartialSolution) -> Solution[Number] | None:
        if not self.is_solution(node):
            return None
        self._best = node.value if self._best is None else min(self._best, node.value)
        return Solution(node.value, original(self._deck, self.point(node)))

    def is_solution(self, node: PartialSolution) -> bool:
        """The test for SOL."""
        return node.feasible

    def point(self, node: PartialSolution) -> tuple[int, ...]:
        """The values of x', after the change of variable."""
        return tuple(int(j in node.ones) for j in range(len(self._deck.costs)))

    def last_decision(self, node: PartialSolution) -> tuple[int, int]:
        """The variable raised last, and its original value."""
        return node.ones[-1], int(self._deck.costs[node.ones[-1]] >= 0)

    def choose(self, scores: dict[int, Number]) -> int | None:
        """The candidate with the least score, if there is any."""
        return min(scores, key=lambda j: (scores[j], self._tie(j)), default=None)

    def _candidate_sets(self, node: PartialSolution, tried: frozenset[int]) -> CandidateSets:
        variables = range(len(self._deck.costs))
        violated = [i for i, difference in enumerate(node.differences) if difference > 0]
        useless = frozenset(j for j in variables if self._useless(violated, j))
        too_dear = frozenset(j for j in variables if self._too_dear(node, j))
        excluded = useless.union(node.ones, too_dear, tried)
        candidates = tuple(j for j in variables if j not in excluded)
        out_of_reach = {i: node.differences[i] - self._reach(i, candidates) for i in violated}
        stops = any(map(self._is_out_of_reach, out_of_reach.values()))
        scores = {} if stops else {j: self._score(node, j) for j in candidates}
        choice = self.choose(scores)
        return CandidateSets(
            node, useless, too_dear, tried, candidates, out_of_reach, scores, choice
        )

    def _useless(self, violated: list[int], j: int) -> bool:
        # With nothing violated, a solution is being extended to list its neighbours: E is empty.
        return bool(violated) and all(self._standard.rows[i][j] <= 0 for i in violated)

    def _too_dear(self, node: PartialSolution, j: int) -> bool:
        if self._best is None:
            return False
        excess = node.value + self._standard.costs[j] - self._best
        return excess >= 0 if self._within is None else excess > self._within

    def _reach(self, i: int, candidates: tuple[int, ...]) -> Number:
        """All that N can add to a constraint."""
        return sum(max(0, self._standard.rows[i][j]) for j in candidates)

    def _is_out_of_reach(self, excess: Number) -> bool:
        """The third stopping rule of III.C.b."""
        return excess > 0

    def _score(self, node: PartialSolution, j: int) -> Number:
        return sum(max(difference, 0) for difference in self._differences_with(node, j))

    def _tie(self, j: int) -> tuple[Number, int]:
        return (self._standard.costs[j], j) if self._cheapest else (0, -j)

    def _differences_with(self, node: PartialSolution, j: int) -> tuple[Number, ...]:
        rows = self._standard.rows
        return tuple(d - row[j] for d, row in zip(node.differences, rows, strict=True))
