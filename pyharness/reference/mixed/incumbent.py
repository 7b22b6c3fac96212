"""The best value known, and what it means for a floating-point bound."""

import math
from fractions import Fraction

from pyharness.model.numbers import Number, scaled_to_whole
from pyharness.model.problem import Problem

_ABSOLUTE, _RELATIVE = 1e-7, 1e-9


def tolerance(value: float) -> float:
    """Objectives that differ by less count as equal."""
    return _ABSOLUTE + _RELATIVE * abs(value)


class Incumbent:
    """All values are those of the minimisation."""

    def __init__(self, problem: Problem, within: Number | None) -> None:
        self.value = self.cutoff = math.inf
        """A subprogram is wanted only if its relaxation is below the cutoff."""
        self._within = None if within is None else float(within)
        self._step = 0.0
        if all(variable.integer or not variable.cost for variable in problem.variables):
            whole, scale = scaled_to_whole([variable.cost for variable in problem.variables])
            self._step = float(Fraction(math.gcd(*whole), scale))

    def improve(self, value: float) -> None:
        """Take the value of a solution."""
        if value < self.value:
            self.value, slack = value, tolerance(value)
            if self._within is not None:
                self.cutoff = value + self._within + 10 * slack
            elif self._step > 20 * slack:
                # Where only integers have costs, the next better value is a whole step below.
                self.cutoff = value - self._step + max(10 * slack, self._step / 1000)
            else:
                self.cutoff = value - min(slack, self._step / 2 or slack)

    def evaluation(self, bound: float) -> float:
        """The bound, raised so that the procedure closes whatever has reached the cutoff."""
        return max(bound, self.value) if bound >= self.cutoff else bound

    def is_near(self, best: float, value: float) -> bool:
        """Whether a value is within the margin that was asked for."""
        return value <= best + (self._within or 0) + tolerance(best)
