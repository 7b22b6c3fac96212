"""The best value known, and what it means for a floating-point bound."""

import math
from collections.abc import Sequence
from fractions import Fraction

from pyharness.model.numbers import Number, Value, scaled_to_whole
from pyharness.model.problem import Problem

_ABSOLUTE, _RELATIVE = 1e-7, 1e-9
"""The tolerance on the objective."""


def objective_step(problem: Problem) -> Fraction:
    """The least difference between two objectives if only integers have costs, and else 0."""
    if any(variable.cost and not variable.integer for variable in problem.variables):
        return Fraction(0)
    whole, denominator = scaled_to_whole([variable.cost for variable in problem.variables])
    return Fraction(math.gcd(*whole), denominator)


class Incumbent:
    """Values are those of the scaled minimisation, without the constant of the objective."""

    def __init__(self, problem: Problem, within: Number | None, scale: float) -> None:
        self.value = self.cutoff = math.inf
        """A subprogram is wanted only if its relaxation is below the cutoff."""
        self._problem, self._factor = problem, -scale if problem.maximise else scale
        step = objective_step(problem)
        self._step = float(step) * scale
        margin = within // step * step if within and step else within
        self._within = None if margin is None else float(margin) * scale

    def value_of(self, point: Sequence[Value]) -> float:
        """The value of a point of the problem."""
        terms = zip(self._problem.variables, point, strict=True)
        return float(sum(variable.cost * x for variable, x in terms if x)) * self._factor

    def objective(self, value: float) -> float | None:
        """The user's objective for a value, if that is finite."""
        return value / self._factor + self._problem.constant if math.isfinite(value) else None

    def improve(self, value: float) -> None:
        """Take the value of a solution, and lower the cutoff if it is the best so far."""
        if value < self.value:
            self.value, slack = value, self._slack(value)
            if self._within is not None:
                self.cutoff = value + self._within + 2 * slack
            elif self._step > 20 * slack:
                # A better solution is better by a whole step, less a margin for rounding.
                self.cutoff = value - self._step + max(10 * slack, self._step / 1000)
            else:
                self.cutoff = value - slack

    def evaluation(self, bound: float) -> float:
        """The bound, raised so that the procedure closes whatever has reached the cutoff."""
        return max(bound, self.value) if bound >= self.cutoff else bound

    def is_near(self, best: float, value: float) -> bool:
        """Whether a value is within the margin that was asked for."""
        return value <= best + (self._within or 0) + self._slack(best)

    def _slack(self, value: float) -> float:
        """Values that differ by less than this count as equal. It is never over half a step."""
        return min(_ABSOLUTE + _RELATIVE * abs(value), self._step / 2 or math.inf)
