"""A 0-1 problem as the one array of whole numbers that the Lagrangian search reads.

Most small problems take less time to solve than to convert, so whole numbers take a short cut.
"""

import math
import struct
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from pyharness.model.errors import NumbersTooLargeError
from pyharness.model.numbers import Number, scaled_to_whole, simplest
from pyharness.model.problem import Constraint, Problem
from pyharness.model.reduction import domain, require_binary

_NO_LIMIT = 2**62
_IMPOSSIBLE = Constraint("", (), (), lower=1)


class PackedProblem:
    """The free variables of a problem, with its rows scaled to whole numbers.

    The search minimises a *cost*: the objective counted from its best conceivable value, in steps
    of the common divisor of its coefficients.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.free: Sequence[int] = range(len(problem.variables))
        self._base: Sequence[Number] = ()
        constraints: Sequence[Constraint] = problem.constraints
        if not all(v.lower == 0 and v.upper == 1 and v.integer for v in problem.variables):
            constraints = self._substitute_fixed()
        self._costs = [problem.variables[j].cost for j in self.free]
        try:
            parts = [_pack(len(self.free), len(constraints)), self._packed_costs()]
            parts += map(_packed_constraint, constraints)
        except struct.error:
            raise too_large() from None
        self.array = np.frombuffer(b"".join(parts), np.int64)

    def point(self, x: bytes) -> tuple[Number, ...]:
        """The point of the problem for these values of the free variables."""
        if not self._base:
            return tuple(x)
        point = list(self._base)
        for column, value in zip(self.free, x, strict=True):
            point[column] = value
        return tuple(point)

    def objective(self, cost: int) -> Number:
        """The user's objective for a cost of the search."""
        return simplest(self._ideal + cost * (-self.step if self.problem.maximise else self.step))

    @cached_property
    def step(self) -> Number:
        """How much of the objective one unit of cost is worth."""
        whole, scale = scaled_to_whole(self._costs)
        return simplest(Fraction(math.gcd(*whole) or 1, scale))

    @cached_property
    def _ideal(self) -> Number:
        best = max if self.problem.maximise else min
        held = zip(self.problem.variables, self._base, strict=False)
        fixed_part = self.problem.constant + sum(variable.cost * x for variable, x in held)
        return fixed_part + sum(best(cost, 0) for cost in self._costs)

    def _packed_costs(self) -> bytes:
        whole, _ = scaled_to_whole(self._costs)
        return _pack(*([-cost for cost in whole] if self.problem.maximise else whole))

    def _substitute_fixed(self) -> list[Constraint]:
        require_binary(self.problem)
        domains = [domain(variable) for variable in self.problem.variables]
        self.free = [j for j, bounds in enumerate(domains) if bounds == (0, 1)]
        self._base = [lower or 0 for lower, _ in domains]
        if any((lower or 0) > (upper or 0) for lower, upper in domains):
            return [_IMPOSSIBLE]
        place = {column: k for k, column in enumerate(self.free)}
        return [_over_free(row, place, self._base) for row in self.problem.constraints]


def too_large() -> NumbersTooLargeError:
    """The refusal of a problem whose sums could overflow."""
    return NumbersTooLargeError("scaled to whole numbers, a row or the objective exceeds 2^60")


def _over_free(row: Constraint, place: dict[int, int], base: Sequence[Number]) -> Constraint:
    terms = list(zip(row.columns, row.coefficients, strict=True))
    held = sum(a * base[j] for j, a in terms if base[j])
    return Constraint(
        row.name,
        tuple(place[j] for j, _ in terms if j in place),
        tuple(a for j, a in terms if j in place),
        None if row.lower is None else row.lower - held,
        None if row.upper is None else row.upper - held,
    )


def _packed_constraint(row: Constraint) -> bytes:
    lower = -_NO_LIMIT if row.lower is None else row.lower
    upper = _NO_LIMIT if row.upper is None else row.upper
    try:
        return _pack(len(row.columns), lower, upper, *row.columns, *row.coefficients)
    except struct.error:
        whole, scale = scaled_to_whole(row.coefficients)
    lower, upper = _clipped(math.ceil(lower * scale)), _clipped(math.floor(upper * scale))
    return _pack(len(row.columns), lower, upper, *row.columns, *whole)


def _clipped(side: int) -> int:
    return max(-_NO_LIMIT, min(side, _NO_LIMIT))


def _pack(*numbers: Number) -> bytes:
    """Raises `struct.error` for a fraction or a number too large, where NumPy would truncate."""
    return struct.pack(f"{len(numbers)}q", *numbers)
