"""Does a point satisfy a problem? Exactly, unless a relaxation gave it floating-point values."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import compress

from pyharness.model.numbers import Number, Value, decimal_text, scaled_to_whole
from pyharness.model.problem import Constraint, Problem

ABSOLUTE_TOLERANCE = 1e-6
RELATIVE_TOLERANCE = 1e-9
"""Times the largest term of a continuous variable in the constraint."""


def violation(problem: Problem, point: Sequence[Value]) -> str | None:
    """The first thing wrong with a point, in words, or None."""
    binary = True
    for variable, x in zip(problem.variables, point, strict=True):
        # This check can take longer than a small search, so the usual case goes first.
        if type(x) is int and variable.lower == 0 <= x <= 1 == variable.upper:
            continue
        binary = False
        if variable.integer and not isinstance(x, int):
            return f"{variable.name} = {x!r} is not an integer"
        if excess := _excess(x, variable.lower, variable.upper):
            slack = ABSOLUTE_TOLERANCE + RELATIVE_TOLERANCE * abs(float(x))
            if not (isinstance(x, float) and excess <= slack):
                return f"{variable.name} = {decimal_text(x)} is outside its bounds"
    for row in problem.constraints:
        if binary:
            terms = [*compress(row.coefficients, map(point.__getitem__, row.columns))]
            excess = _excess(_exact_sum(terms), row.lower, row.upper)
        else:
            excess = missed_by(row, point)
        if excess:
            return f"constraint {row.name} is missed by {decimal_text(excess)}"
    return None


def _exact_sum(terms: Sequence[Number]) -> Number:
    """Fractions add up far faster over one denominator. The first term tells what to expect."""
    if not terms or type(terms[0]) is int:
        return sum(terms)
    whole, scale = scaled_to_whole(terms)
    return Fraction(sum(whole), scale)


def _excess(value: Value, lower: Number | None, upper: Number | None) -> Value:
    if lower is not None and not value >= lower:
        return lower - value
    return value - upper if upper is not None and value > upper else 0


def missed_by(constraint: Constraint, point: Sequence[Value]) -> Value:
    """By how much a point breaks a row, or 0 if it is within the tolerance of its floats.

    The exact terms are moved to the sides first, or a big M would swamp the digits of the floats.
    """
    exact, inexact = [], []
    for a, x in zip(
        constraint.coefficients, map(point.__getitem__, constraint.columns), strict=True
    ):
        if isinstance(x, float):
            inexact.append(float(a) * x)
        elif x:
            exact.append(a if x == 1 else a * x)
    held = _exact_sum(exact)
    lower, upper = (None if s is None else s - held for s in (constraint.lower, constraint.upper))
    excess = _excess(sum(inexact), lower, upper)
    tolerance = ABSOLUTE_TOLERANCE + RELATIVE_TOLERANCE * max(map(abs, inexact)) if inexact else 0
    return 0 if excess <= tolerance else excess
