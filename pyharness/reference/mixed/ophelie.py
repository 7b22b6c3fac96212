"""The algorithm of OPHÉLIE MIXTE, without validity conditions (Tergny 1971, III).

The procedure keeps the list and the best solution (steps 0, 3 and 5), the examination solves a
program (step 1), and the separation generates two (step 2).
"""

from collections.abc import Iterator
from typing import Any

from pyharness.model.numbers import Number
from pyharness.model.problem import Problem
from pyharness.model.watch import Watch
from pyharness.reference.mixed.dakin import Dakin
from pyharness.reference.mixed.pivot import PivotRow, Tableau
from pyharness.reference.mixed.subprogram import Subprogram
from pyharness.reference.procedure.protocol import AtLeast
from pyharness.relaxation.program import Floats


class Ophelie(Dakin):
    """An unsolved program is evaluated by its parent's value and a penalty."""

    def __init__(self, problem: Problem, within: Number | None, watch: Watch) -> None:
        super().__init__(problem, within, watch)
        self._tableau = Tableau(self.program, self.integers)

    def separate(self, node: Subprogram) -> Iterator[Subprogram | AtLeast[float]]:
        """The program of lesser penalty comes first."""
        if node.split is None:
            return
        down, up = node.penalties
        first = up < down if up != down else node.split.distance(up=True) <= 0.5
        for side in self.sides_to_generate(node, (first, not first)):
            if side is not first:
                yield AtLeast(self.incumbent.evaluation(node.value + node.penalties[side]))
            child = self.half(node, side)
            # The first is solved as soon as it is generated, so step 2 has just tested it.
            if side is first or self.worth_solving(child):
                yield child

    def found_fractional(self, node: Subprogram, relaxed: Any, x: Floats) -> float:
        assert node.split is not None
        inverse_row = self.simplex.inverse_row(self.integers[node.split.variable])
        if inverse_row is not None:
            bounds = (node.lower, node.upper)
            row = self._tableau.pivot_row(node.split, inverse_row, relaxed, x, bounds)
            node.penalties = (row.penalty(up=False), row.penalty(up=True))
            self.found_pivot_row(node, row, x)
        return node.value + min(node.penalties)

    def found_pivot_row(self, node: Subprogram, row: PivotRow, x: Floats) -> None:
        """The penalties are known."""

    def sides_to_generate(self, node: Subprogram, sides: tuple[bool, bool]) -> list[bool]:
        """Step 2."""
        return list(sides)

    def worth_solving(self, node: Subprogram) -> bool:
        """Step 4."""
        return True
