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
        for place, side in enumerate(self.sides(node, first)):
            if place:
                yield AtLeast(self.incumbent.evaluation(node.value + node.penalties[side]))
            if self.worth_solving(child := self.half(node, side)):
                yield child

    def sides(self, node: Subprogram, first: bool = False) -> list[bool]:
        """Step 2: the sides of the separation on which the bounds leave a level."""
        assert node.split is not None
        j, _, floor = node.split
        has_level = node.lower[j] <= floor, floor < node.upper[j]
        return [up for up in (first, not first) if has_level[up]]

    def found_fractional(self, node: Subprogram, relaxed: Any, x: Floats) -> float:
        assert node.split is not None
        inverse_row = self.simplex.inverse_row(self.integers[node.split.variable])
        if inverse_row is not None:
            bounds = (node.lower, node.upper)
            row = self._tableau.pivot_row(node.split, inverse_row, relaxed, x, bounds)
            node.penalties = (row.penalty(up=False), row.penalty(up=True))
            self.found_pivot_row(node, row, x)
        return node.value + min(node.penalties[up] for up in self.sides(node))

    def found_pivot_row(self, node: Subprogram, row: PivotRow, x: Floats) -> None:
        """A hook, called once the penalties of the node are known."""

    def worth_solving(self, node: Subprogram) -> bool:
        """Step 4, a hook: False discards a child before its relaxation is solved."""
        return True
