"""A 0-1 problem as the arrays of whole numbers that the Lagrangian search reads.

Most small problems take less time to solve than to convert, so whole numbers take a short cut.
"""

import math
import struct
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import cast

import numpy as np

from pyharness.model.numbers import Number, scaled_to_whole, simplest
from pyharness.model.problem import Constraint, Problem
from pyharness.model.reduction import domain, require_binary
from pyharness.model.watch import Watch
from pyharness.native.lagrangian.long_rows import LARGEST_SUM, LiteralRow, pack, sides_of

_NO_LIMIT = 2**62
_IMPOSSIBLE = Constraint("", (), (), lower=1)


class PackedProblem:
    """The free variables of a problem, with its rows scaled to whole numbers.

    The search minimises a *cost*: the objective counted from its best conceivable value, in steps
    of the common divisor of its coefficients. A row that is too long for 64 bits is rounded down
    in `array`, and given in full in `long_array`.
    """

    def __init__(self, problem: Problem, watch: Watch) -> None:
        self.problem = problem
        self.free: Sequence[int] = range(len(problem.variables))
        self._base: Sequence[Number] = ()
        constraints: Iterable[Constraint] = problem.constraints
        if not all(v.lower == 0 and v.upper == 1 and v.integer for v in problem.variables):
            constraints = self._substitute_fixed()
        self._whole, self._scale = scaled_to_whole([problem.variables[j].cost for j in self.free])
        self._divisor = math.gcd(*self._whole) or 1
        divisor = -self._divisor if problem.maximise else self._divisor
        costs = [cost // divisor for cost in self._whole]
        self.costs = LiteralRow(range(len(costs)), costs, sum(map(abs, costs)))
        """Its capacity is the most that a point can cost."""
        self._long = [self.costs.in_digits()]
        rows: list[bytes] = []
        for constraint in constraints:
            if watch.seconds_left() == 0:
                raise TimeoutError
            rows += self._packed(constraint)
        rounded = self.costs.rounded_coefficients() if self.costs.shift else costs
        self.array = np.frombuffer(b"".join([pack(len(costs), len(rows), *rounded), *rows]), "q")
        self.long_array = np.frombuffer(b"".join([pack(len(self._long) - 1), *self._long]), "q")
        self.rounded_rows = len(self._long) - (not self.costs.shift)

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
        return simplest(Fraction(self._divisor, self._scale))

    @cached_property
    def _ideal(self) -> Number:
        best = max if self.problem.maximise else min
        held = zip(self.problem.variables, self._base, strict=False)
        fixed_part = self.problem.constant + sum(variable.cost * x for variable, x in held if x)
        return fixed_part + simplest(Fraction(sum(best(c, 0) for c in self._whole), self._scale))

    def _substitute_fixed(self) -> Iterable[Constraint]:
        require_binary(self.problem)
        domains = [domain(variable) for variable in self.problem.variables]
        self.free = [j for j, bounds in enumerate(domains) if bounds == (0, 1)]
        self._base = [lower or 0 for lower, _ in domains]
        if any((lower or 0) > (upper or 0) for lower, upper in domains):
            return [_IMPOSSIBLE]
        place = {column: k for k, column in enumerate(self.free)}
        return (_over_free(row, place, self._base) for row in self.problem.constraints)

    def _packed(self, row: Constraint) -> list[bytes]:
        """One row of the array, or one for each side if the numbers are long."""
        lower = -_NO_LIMIT if row.lower is None else row.lower
        upper = _NO_LIMIT if row.upper is None else row.upper
        try:
            packed = pack(len(row.columns), lower, upper, *row.columns, *row.coefficients)
            if sum(map(abs, cast("Sequence[int]", row.coefficients))) <= LARGEST_SUM:
                return [packed]
        except struct.error:
            pass
        whole, scale = scaled_to_whole(row.coefficients)
        if sum(map(abs, whole)) <= LARGEST_SUM:
            sides = _clipped(math.ceil(lower * scale)), _clipped(math.floor(upper * scale))
            return [pack(len(whole), *sides, *row.columns, *whole)]
        return [self._packed_side(side) for side in sides_of(row, whole, scale)]

    def _packed_side(self, side: LiteralRow) -> bytes:
        if side.shift:
            self._long.append(side.in_digits())
        coefficients = side.rounded_coefficients()
        upper = (side.capacity >> side.shift) + sum(a for a in coefficients if a < 0)
        return pack(len(coefficients), -_NO_LIMIT, upper, *side.columns, *coefficients)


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


def _clipped(side: int) -> int:
    return max(-_NO_LIMIT, min(side, _NO_LIMIT))
