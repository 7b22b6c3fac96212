"""A 0-1 problem as the arrays of whole numbers that the Lagrangian search reads.

Most small problems take less time to solve than to convert, so rows that already hold whole numbers
are packed as they are.
"""

import math
import struct
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from pyharness.model.numbers import Number, scaled_to_whole, simplest
from pyharness.model.problem import Constraint, Problem
from pyharness.model.reduction import domain, require_binary, without_fixed
from pyharness.model.watch import Watch
from pyharness.native.lagrangian.long_rows import LARGEST_SUM, LiteralRow, pack, sides_of

_NO_LIMIT = 2**62
"""The side of a constraint that has none, as in handle.f90."""
_SURELY_SHORT = LARGEST_SUM / 2**16
"""If a row's Euclidean norm is below this, the magnitudes of up to 2**32 entries add up to less
than `LARGEST_SUM`. The norm is quicker to find than that sum.
"""
_ENTRIES_PER_CHECK = 5_000
"""How often to look at the time limit: every few milliseconds."""
_NO_LONG_ROWS = np.zeros(3, np.int64)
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
        costs = [v.cost for v in problem.variables if v.lower == 0 and v.upper == 1 and v.integer]
        if len(costs) < len(self.free):
            constraints = self._substitute_fixed()
            costs = [problem.variables[j].cost for j in self.free]
        whole = self._whole_costs(costs)
        self.costs = LiteralRow(range(len(whole)), whole)
        """The objective as a row, whose capacity is the most that a point can cost."""
        self._long: list[bytes] = []
        rows = self._packed_rows(constraints, watch)
        head = pack(len(whole), len(rows), *self.costs.rounded_coefficients())
        self.array = np.frombuffer(b"".join([head, *rows]), np.int64)
        self.rounded_rows = len(self._long) + bool(self.costs.shift)
        self.long_array = _NO_LONG_ROWS
        if self.rounded_rows:
            parts = [pack(len(self._long)), self.costs.in_digits(), *self._long]
            self.long_array = np.frombuffer(b"".join(parts), np.int64)

    def part(self, places: Sequence[int], rows: Iterable[Constraint]) -> Problem:
        """The problem over the free variables at these places, given the rows that hold them.

        A long row that is always met, or never, joins no blocks. Its other variables are set to 0.
        """
        place = {self.free[k]: own for own, k in enumerate(places)}
        variables = tuple(self.problem.variables[j] for j in place)
        constraints = tuple(without_fixed(row, place, self._held) for row in rows)
        return Problem(variables, constraints, self.problem.maximise)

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
    def _held(self) -> Sequence[Number]:
        return self._base or [0] * len(self.free)

    @cached_property
    def _ideal(self) -> Number:
        """The objective at cost 0, where each variable has its better value."""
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
        return (without_fixed(row, place, self._base) for row in self.problem.constraints)

    def _whole_costs(self, costs: Sequence[Any]) -> Sequence[int]:
        """The costs as whole numbers with no common divisor, negated for a maximisation."""
        try:
            self._whole, self._scale, divisor = costs, 1, math.gcd(*costs)
        except TypeError:
            self._whole, self._scale = scaled_to_whole(costs)
            divisor = math.gcd(*self._whole)
        self._divisor = divisor or 1
        divisor = -self._divisor if self.problem.maximise else self._divisor
        return [cost // divisor for cost in self._whole]

    def _packed_rows(self, constraints: Iterable[Constraint], watch: Watch) -> list[bytes]:
        """A packed row for each constraint, or for each of its sides if the numbers are long."""
        rows, unchecked = [], 0
        for row in constraints:
            if (unchecked := unchecked + len(row.columns)) > _ENTRIES_PER_CHECK:
                unchecked = 0
                watch.check()
            lower = -_NO_LIMIT if row.lower is None else row.lower
            upper = _NO_LIMIT if row.upper is None else row.upper
            try:
                packed = pack(len(row.columns), lower, upper, *row.columns, *row.coefficients)
                if math.hypot(*row.coefficients) < _SURELY_SHORT:
                    rows.append(packed)
                    continue
            except struct.error:
                pass
            whole, scale = scaled_to_whole(row.coefficients)
            if sum(map(abs, whole)) <= LARGEST_SUM:
                sides = _clipped(math.ceil(lower * scale)), _clipped(math.floor(upper * scale))
                rows.append(pack(len(whole), *sides, *row.columns, *whole))
            else:
                rows += map(self._packed_side, sides_of(row, whole, scale))
        return rows

    def _packed_side(self, side: LiteralRow) -> bytes:
        if side.shift:
            self._long.append(side.in_digits())
        coefficients = side.rounded_coefficients()
        upper = (side.capacity >> side.shift) + sum(a for a in coefficients if a < 0)
        return pack(len(coefficients), -_NO_LIMIT, upper, *side.columns, *coefficients)


def _clipped(side: int) -> int:
    return max(-_NO_LIMIT, min(side, _NO_LIMIT))
