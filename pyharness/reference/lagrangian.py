"""The `lagrangian` method in exact Python, for numbers of any length.

The multipliers of the linear relaxation give the evaluation (Hervé 1968, 3.2) and fix variables by
reduced cost (Tergny 1971, II). Any multipliers give a valid bound, and the bound is worked out in
whole numbers, so the rounding of the relaxation can cost time but never the answer.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

import numpy as np

from pyharness.model.numbers import Number, scaled_to_whole, simplest
from pyharness.model.problem import Constraint
from pyharness.model.reduction import Reduction
from pyharness.model.watch import Watch
from pyharness.reference.procedure.protocol import Solution
from pyharness.relaxation.program import LinearProgram
from pyharness.relaxation.simplex import LpStatus, Simplex

_MULTIPLIER_BITS = 60
"""Multipliers are rounded to whole numbers this fine, which keeps more bits than a float has."""
_Row = TypeVar("_Row")


@dataclass(slots=True)
class Subcube:
    """Bounds on each variable, which the evaluation tightens."""

    lower: list[int]
    upper: list[int]
    decision: tuple[int, int]
    relaxed: Sequence[float] = ()


@dataclass(frozen=True, slots=True)
class _WholeConstraint:
    """The sum of coefficient * x[column] over the terms is at least `rhs`."""

    terms: list[tuple[int, int]]
    rhs: int
    size: int
    """The largest magnitude of a coefficient."""


class Lagrangian:
    """The method as a client of the general procedure, to be run depth first, one child at a time.

    The constraints are passed separately, since the reduction's deck would hold them as a dense
    matrix. Long steps, the set-up too, raise `TimeoutError` when the time of the watch runs out.
    """

    def __init__(
        self,
        reduction: Reduction,
        constraints: Sequence[Constraint],
        within: Number | None,
        watch: Watch,
    ) -> None:
        deck, self._watch = reduction.deck, watch
        self._costs, self._scale = scaled_to_whole(deck.costs)
        self._margin = -1 if within is None else within * self._scale // 1
        self._best: int | None = None
        self._rows = [_whole_row([], [], rhs) for rhs in deck.rhs]
        self._rows += self._whole_rows(reduction, constraints)
        self._cost_size = max([1, *map(abs, self._costs)])
        self._unit: int = max([1, *(row.size for row in self._rows)]) << _MULTIPLIER_BITS
        self._columns = np.arange(len(deck.costs), dtype=np.int32)
        self.simplex = Simplex(self._normalised(), watch)

    def root(self) -> Subcube:
        return Subcube([0] * len(self._costs), [1] * len(self._costs), (0, 0))

    def separate(self, node: Subcube) -> list[Subcube]:
        """Branch on the most fractional variable, with its nearer value first."""
        free = [j for j, upper in enumerate(node.upper) if node.lower[j] < upper]
        if not free:
            return []
        j = min(free, key=lambda j: abs(node.relaxed[j] - 0.5))
        first = int(node.relaxed[j] >= 0.5)
        children = [Subcube(list(node.lower), list(node.upper), (j, x)) for x in (first, 1 - first)]
        for child in children:
            child.lower[j] = child.upper[j] = child.decision[1]
        return children

    def evaluate(self, node: Subcube) -> Number | None:
        """The node's bound, or None if it is infeasible. Also fixes what variables it can."""
        if not self._propagate(node):
            return None
        node.relaxed, multipliers = node.lower, [0.0] * len(self._rows)
        if node.lower != node.upper:
            bounds = np.array([node.lower, node.upper], dtype=float)
            status = self.simplex.solve(self._columns, bounds[0], bounds[1])
            if status is LpStatus.OPTIMAL:
                solution = self.simplex.read()[1]
                node.relaxed, multipliers = solution.col_value, solution.row_dual
            elif self._proves_empty(node):
                return None
        bound, reduced = self._bound(node, multipliers, self._costs)
        self._fix_by_reduced_cost(node, bound, reduced)
        return self._value(-(-bound // self._unit))

    def solution(self, node: Subcube) -> Solution[Number] | None:
        """The relaxation rounded, if that satisfies the constraints."""
        boxed = zip(node.relaxed, node.lower, node.upper, strict=True)
        x = tuple(min(max(int(value >= 0.5), low), high) for value, low, high in boxed)
        if any(sum(a for j, a in row.terms if x[j]) < row.rhs for row in self._rows):
            return None
        cost = sum(c for c, one in zip(self._costs, x, strict=True) if one)
        self._best = cost if self._best is None else min(self._best, cost)
        return Solution(self._value(cost), x)

    def last_decision(self, node: Subcube) -> tuple[int, int]:
        """The variable fixed last, and its value."""
        return node.decision

    def _until_time_is_up(self, rows: Sequence[_Row]) -> Iterator[_Row]:
        for row in rows:
            if self._watch.seconds_left() == 0:
                raise TimeoutError
            yield row

    def _whole_rows(
        self, reduction: Reduction, constraints: Sequence[Constraint]
    ) -> Iterator[_WholeConstraint]:
        """Each side as a >= row over the free variables."""
        place, base = {column: k for k, column in enumerate(reduction.free)}, reduction.base
        for row in self._until_time_is_up(constraints):
            terms = list(zip(row.columns, row.coefficients, strict=True))
            held = sum(a * base[j] for j, a in terms if base[j])
            columns = [place[j] for j, _ in terms if j in place]
            whole, scale = scaled_to_whole([a for j, a in terms if j in place])
            if row.lower is not None:
                yield _whole_row(columns, whole, (row.lower - held) * scale)
            if row.upper is not None:
                yield _whole_row(columns, [-a for a in whole], (held - row.upper) * scale)

    def _propagate(self, node: Subcube) -> bool:
        """Fix what each row cannot do without. False if a row cannot be met."""
        lower, upper, changed = node.lower, node.upper, True
        while changed:
            changed = False
            for row in self._until_time_is_up(self._rows):
                spare = sum(a for j, a in row.terms if (upper[j] if a > 0 else lower[j])) - row.rhs
                if spare < 0:
                    return False
                for j, a in row.terms if spare < row.size else ():
                    if abs(a) > spare and lower[j] < upper[j]:
                        lower[j] = upper[j] = int(a > 0)
                        changed = True
        return True

    def _bound(
        self, node: Subcube, multipliers: Sequence[float], costs: Sequence[int]
    ) -> tuple[int, list[int]]:
        """The Lagrangian bound and the reduced costs, both times the unit."""
        bound, reduced = 0, [cost * self._unit for cost in costs]
        for row, multiplier in zip(self._until_time_is_up(self._rows), multipliers, strict=True):
            if 0 < multiplier < np.inf:
                weight = Fraction(multiplier) * self._cost_size * self._unit // row.size
                bound += weight * row.rhs
                for j, a in row.terms:
                    reduced[j] -= weight * a
        boxed = zip(reduced, node.lower, node.upper, strict=True)
        return bound + sum(r for r, low, high in boxed if (low if r > 0 else high)), reduced

    def _proves_empty(self, node: Subcube) -> bool:
        ray = self.simplex.ray
        return ray is not None and self._bound(node, ray.tolist(), [0] * len(self._costs))[0] > 0

    def _fix_by_reduced_cost(self, node: Subcube, bound: int, reduced: list[int]) -> None:
        if self._best is not None:
            room = (self._best + self._margin) * self._unit - bound
            for j, cost in enumerate(reduced):
                if abs(cost) > room and node.lower[j] < node.upper[j]:
                    node.lower[j] = node.upper[j] = int(cost < 0)

    def _value(self, whole: int) -> Number:
        return simplest(Fraction(whole, self._scale))

    def _normalised(self) -> LinearProgram:
        """The relaxation, scaled so that no coefficient is above 1 and all fit in a float."""
        rows, size = self._rows, len(self._costs)
        return LinearProgram(
            cost=np.array([cost / self._cost_size for cost in self._costs], dtype=float),
            offset=0.0,
            lower=np.zeros(size),
            upper=np.ones(size),
            row_lower=np.array([row.rhs / row.size for row in rows], dtype=float),
            row_upper=np.full(len(rows), np.inf),
            rows=np.array([i for i, row in enumerate(rows) for _ in row.terms], dtype=np.int32),
            columns=np.array([j for row in rows for j, _ in row.terms], dtype=np.int32),
            values=np.array(
                [a / row.size for row in self._until_time_is_up(self._rows) for _, a in row.terms],
                dtype=float,
            ),
        )


def _whole_row(columns: Sequence[int], whole: Sequence[int], rhs: Number) -> _WholeConstraint:
    bound, span = math.ceil(rhs), 1 + sum(map(abs, whole))
    terms = [(j, a) for j, a in zip(columns, whole, strict=True) if a]
    return _WholeConstraint(terms, max(-span, min(bound, span)), max([1, *map(abs, whole)]))
