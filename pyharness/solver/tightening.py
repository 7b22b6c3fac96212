"""Tighten bounds and big-M coefficients before a mixed search. No solution is lost or gained."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from pyharness.model.numbers import Number, Value, simplest
from pyharness.model.problem import Constraint, Problem
from pyharness.model.reduction import domain

_MOST_ROUNDS, _MOST_TERMS = 20, 60_000
"""Exact arithmetic is slow, so all the rounds together visit at most this many terms."""
_LARGEST_BOUND = 10**9
"""A bound beyond this would do the relaxation more harm than no bound."""
_LEAST_GAIN = Fraction(1, 1000)
"""A bound that would move by less is left alone, or two rows could nudge each other for ever."""
_GRID = 10**6
"""A continuous bound is rounded outwards to this fineness, or its digits would grow each round."""

_Terms = list[tuple[int, Number]]


def tightened(problem: Problem, known: Sequence[Value] | None = None) -> Problem:
    """The same solutions, with a relaxation that is closer to them. The arithmetic is exact.

    Given a known solution, it keeps only those that are about as good or better.
    """
    size = sum(len(constraint.columns) for constraint in problem.constraints)
    if size > _MOST_TERMS or not any(variable.integer for variable in problem.variables):
        return problem
    bounds = _Bounds(problem)
    sides = [side for constraint in problem.constraints for side in _as_at_most(constraint)]
    sides += [] if known is None else [_as_good_as(problem, known)]
    for _ in range(min(_MOST_ROUNDS, _MOST_TERMS // max(1, size))):
        if not sum(bounds.narrow(terms, limit) for terms, limit in sides):
            break
    variables = (
        replace(variable, lower=lower, upper=upper)
        for variable, lower, upper in zip(
            problem.variables, bounds.lower, bounds.upper, strict=True
        )
    )
    constraints = tuple(map(bounds.with_least_coefficients, problem.constraints))
    return replace(problem, variables=tuple(variables), constraints=constraints)


def _as_good_as(problem: Problem, known: Sequence[Value]) -> tuple[_Terms, Number]:
    """A row that bounds the objective by the known solution's, with room for its tolerances."""
    sign = -1 if problem.maximise else 1
    terms = [(j, sign * v.cost) for j, v in enumerate(problem.variables) if v.cost]
    parts = [a * Fraction(known[j]) for j, a in terms]
    return terms, math.ceil(sum(parts) + Fraction(sum(map(abs, parts)), 1000) + 1)


def _as_at_most(constraint: Constraint) -> list[tuple[_Terms, Number]]:
    """Each side of a constraint, in the form sum of terms <= limit."""
    terms = [(j, a) for j, a in zip(constraint.columns, constraint.coefficients, strict=True) if a]
    sides = [] if constraint.upper is None else [(terms, constraint.upper)]
    if constraint.lower is not None:
        sides.append(([(j, -a) for j, a in terms], -constraint.lower))
    return sides


class _Bounds:
    """The bounds of the variables, as they are narrowed."""

    def __init__(self, problem: Problem) -> None:
        self.integer = [variable.integer for variable in problem.variables]
        self.lower = [domain(variable)[0] for variable in problem.variables]
        self.upper = [domain(variable)[1] for variable in problem.variables]

    def narrow(self, terms: _Terms, limit: Number) -> int:
        """Bound each variable by what the others leave at their least. Count the bounds moved."""
        least = [self._least_term(j, a) for j, a in terms]
        unbounded = least.count(None)
        if unbounded > 1:
            return 0
        spare = limit - sum(value for value in least if value)
        return sum(
            self._impose(j, a, spare + (own or 0))
            for (j, a), own in zip(terms, least, strict=True)
            if own is None or not unbounded
        )

    def with_least_coefficients(self, constraint: Constraint) -> Constraint:
        """Shrink a big M to what switches the row off: u <= 1e9 y becomes u <= 50 y if u <= 50."""
        sides = _as_at_most(constraint)
        if len(sides) != 1:
            return constraint
        ((terms, limit),) = sides
        greatest = [self._least_term(j, -a) for j, a in terms]
        excess = -sum(value for value in greatest if value) - limit
        if None in greatest or excess * _GRID < 1:
            return constraint
        coefficients = []
        for j, a in terms:
            binary = self.integer[j] and (self.lower[j], self.upper[j]) == (0, 1)
            reduced = max(-excess, min(a, excess)) if binary else a
            limit -= max(a - reduced, 0)
            coefficients.append(reduced)
        columns = tuple(j for j, _ in terms)
        return Constraint(constraint.name, columns, tuple(coefficients), upper=limit)

    def _least_term(self, j: int, a: Number) -> Number | None:
        bound = self.lower[j] if a > 0 else self.upper[j]
        return None if bound is None else bound and a * bound

    def _impose(self, j: int, a: Number, limit: Number) -> bool:
        """Impose a * x <= limit on the bounds, if that narrows them enough to be worth while."""
        sign, bounds = (1, self.upper) if a > 0 else (-1, self.lower)
        old = bounds[j]
        if old is not None and a * old <= limit:
            return False
        exactly = Fraction(limit) / (sign * a)
        grid = Fraction(math.ceil(exactly * _GRID), _GRID)
        new = math.floor(exactly) if self.integer[j] else simplest(grid)
        if not -_LARGEST_BOUND < new < _LARGEST_BOUND:
            return False
        if old is not None and sign * old - new < _LEAST_GAIN:
            return False
        bounds[j] = sign * new
        return True
