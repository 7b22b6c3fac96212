"""Does a point satisfy a problem? Exactly, unless a relaxation gave it floating-point values."""

from collections.abc import Sequence

from pyharness.model.numbers import Number, Value, decimal_text
from pyharness.model.problem import Constraint, Problem

ABSOLUTE_TOLERANCE = 1e-6
RELATIVE_TOLERANCE = 1e-9
"""Times the largest term of a continuous variable in the constraint."""


def violation(problem: Problem, point: Sequence[Value]) -> str | None:
    """The first thing wrong with a point, in words, or None."""
    for variable, x in zip(problem.variables, point, strict=True):
        if variable.integer and not isinstance(x, int):
            return f"{variable.name} = {x!r} is not an integer"
        if excess := _excess(x, variable.lower, variable.upper):
            slack = ABSOLUTE_TOLERANCE + RELATIVE_TOLERANCE * abs(float(x))
            if not (isinstance(x, float) and excess <= slack):
                return f"{variable.name} = {decimal_text(x)} is outside its bounds"
    for constraint in problem.constraints:
        excess = _excess(constraint.activity(point), constraint.lower, constraint.upper)
        if excess and not excess <= _tolerance(constraint, point):
            return f"constraint {constraint.name} is missed by {decimal_text(excess)}"
    return None


def _excess(value: Value, lower: Number | None, upper: Number | None) -> Value:
    if lower is not None and not value >= lower:
        return lower - value
    return value - upper if upper is not None and value > upper else 0


def _tolerance(constraint: Constraint, point: Sequence[Value]) -> float:
    terms = zip(constraint.columns, constraint.coefficients, strict=True)
    inexact = [abs(float(a * point[j])) for j, a in terms if isinstance(point[j], float)]
    return ABSOLUTE_TOLERANCE + RELATIVE_TOLERANCE * max(inexact) if inexact else 0
