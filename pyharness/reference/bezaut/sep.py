"""SEP for 0-1 programs (Bezaut 1975, II.C and II.D.c)."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from pyharness.model.deck import Deck
from pyharness.model.numbers import Number, simplest
from pyharness.reference.bezaut.complement import complement, original
from pyharness.reference.procedure.protocol import Solution
from pyharness.reference.procedure.rules import LEAST_EVALUATION, NEWEST

LAST_OF_LEAST = LEAST_EVALUATION.then(NEWEST)
"""The selection that gives the printed rows."""


class Subproblem(NamedTuple):
    """The first variables fixed, and what steps 1.4 and 1.5 say of that."""

    fixed: tuple[int, ...]
    """The values of x', after the change of variable."""
    bound: Number
    satisfied: bool
    viable: bool


class Sep:
    """Fix the variables in order; a bound is the cost of those fixed at 1.

    The hand example of II.B tries x = 0 first, and the program x = 1. If `conjectured`, the
    constraints stay in the original variables and the constant is whole, as on the restored page.
    """

    def __init__(
        self,
        deck: Deck,
        first: int = 1,
        examined: Callable[[Subproblem], None] | None = None,
        conjectured: bool = False,
    ) -> None:
        self._deck, self._first, self._examined = deck, first, examined
        self._changed = deck.complemented
        self._standard, self._constant = complement(deck)
        self._conjectured = conjectured
        if conjectured:
            self._constant = sum(int(cost) for cost in deck.costs if cost < 0)

    def root(self) -> Subproblem:
        # The thesis separates the whole set without examining it.
        if self._changed:
            return Subproblem((), self._constant, satisfied=False, viable=True)
        return self.subproblem(())

    def separate(self, node: Subproblem) -> list[Subproblem]:
        if len(node.fixed) == len(self._changed):
            return []
        first = self._first ^ self._changed[len(node.fixed)]
        return [self.subproblem((*node.fixed, value)) for value in (first, 1 - first)]

    def evaluate(self, node: Subproblem) -> Number | None:
        if self._examined is not None:
            self._examined(node)
        return node.bound if node.viable else None

    def solution(self, node: Subproblem) -> Solution[Number] | None:
        """The solution "implicitly evaluated": every unfixed x' is 0."""
        if not node.satisfied:
            return None
        zeros = (0,) * (len(self._changed) - len(node.fixed))
        return Solution(node.bound, original(self._deck, node.fixed + zeros))

    def last_decision(self, node: Subproblem) -> tuple[int, int]:
        """The variable fixed last, and its original value."""
        j = len(node.fixed) - 1
        return j, node.fixed[j] ^ self._changed[j]

    def sums(self, fixed: tuple[int, ...]) -> Iterator[tuple[Number, Sequence[Number], Number]]:
        """For each constraint: SOM, the coefficients of the unfixed variables, and its side."""
        tested, point = self._standard, fixed
        if self._conjectured:
            tested, point = self._deck, original(self._deck, fixed)
        for row, d in zip(tested.rows, tested.rhs, strict=True):
            yield sum(a for a, x in zip(row, point, strict=False) if x), row[len(fixed) :], d

    @staticmethod
    def reach(total: Number, unfixed: Sequence[Number]) -> Number:
        """SOM1: the most that the sum of a constraint can become."""
        return total + sum(a for a in unfixed if a > 0)

    def subproblem(self, fixed: tuple[int, ...]) -> Subproblem:
        """The node that has these values of x'."""
        satisfied = viable = True
        for total, unfixed, d in self.sums(fixed):
            if not self._is_met(total, d):
                satisfied = False
                viable = viable and self._can_be_met(self.reach(total, unfixed), d)
        cost = sum(c for c, x in zip(self._standard.costs, fixed, strict=False) if x)
        return Subproblem(fixed, simplest(self._constant + cost), satisfied, viable)

    def _is_met(self, total: Number, d: Number) -> bool:
        """The test for SOL, of one constraint."""
        return total >= d

    def _can_be_met(self, reach: Number, d: Number) -> bool:
        """The test for VER, of one constraint."""
        return reach >= d
