"""Tergny's validity conditions in their sound forms (1971, II).

Any multipliers of the rows give an inequality that every feasible point satisfies. Those of the
last objective row give types 1 and 3, and those of the row that has no pivot give type 2. As in
the paper, the continuous variables then drop out because they can only make matters worse.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from pyharness.model.numbers import exact
from pyharness.model.problem import Constraint, Problem
from pyharness.relaxation.program import Floats, Indices, LinearProgram, least_terms, relax

_SAFETY = 1e-9
"""Of the sizes of the terms: the slack given to a condition for the rounding in its making."""

_LEAST_ENTRY = 1e-6
"""Of the largest in its row: a lesser coefficient would only trouble the simplex."""


@dataclass(frozen=True, slots=True)
class Condition:
    """coefficients . x >= rhs, over the integer variables."""

    type: int
    coefficients: Floats
    rhs: float
    follows_cutoff: bool = False
    """If so, the right-hand side is rhs less the cutoff: each better solution tightens it."""

    def threshold(self, cutoff: float) -> float:
        """The right-hand side today."""
        return self.rhs - cutoff if self.follows_cutoff else self.rhs


class Deriver:
    """Makes the conditions of one program."""

    def __init__(self, program: LinearProgram, integers: Indices) -> None:
        self._program, self._integers = program, integers
        # An integer with no bound has no greatest contribution, so it drops out as well.
        self._kept = np.isfinite(program.upper - program.lower)[integers].astype(float)
        self._dropped = np.ones(len(program.cost) + len(program.row_lower), dtype=bool)
        self._dropped[integers] = self._kept == 0
        self._lower = np.concatenate([program.lower, program.row_lower])
        self._upper = np.concatenate([program.upper, program.row_upper])
        self._reach = np.nan_to_num(np.maximum(-program.lower, program.upper)[integers], posinf=0)
        self._binary = ((program.lower == 0) & (program.upper == 1))[integers]

    def finer(self, type_: int, multipliers: Floats) -> Condition | None:
        """C1', C2', or for type 3 the objective row after the pivot. None if it says nothing."""
        priced = type_ != 2
        weights = self._program.weights(multipliers, priced)
        terms = least_terms(weights * self._dropped, self._lower, self._upper)
        coefficients = -weights.take(self._integers) * self._kept
        size = float(abs(terms).sum() + (abs(coefficients) * self._reach).sum())
        if not size < math.inf:
            return None
        rhs = float(terms.sum()) - _SAFETY * (1 + size)
        return Condition(type_, coefficients, rhs, follows_cutoff=priced)

    def bound(self, multipliers: Floats, lower: Floats, upper: Floats) -> tuple[float, Floats]:
        """What any multipliers prove of a subprogram, and the reduced costs of its integers.

        The bound is minus infinity if a variable can lower the objective without end.
        """
        weights = self._program.weights(multipliers, priced=True)
        lowest, highest = self._lower.copy(), self._upper.copy()
        lowest[self._integers], highest[self._integers] = lower, upper
        terms = least_terms(weights, lowest, highest)
        return float(terms.sum() - _SAFETY * (1 + abs(terms).sum())), weights.take(self._integers)

    def plain(
        self, finer: Condition, lower: Floats, upper: Floats, cutoff: float
    ) -> Condition | None:
        """C1, C2 with >=, or their like for type 3: some arbitration in J- must be undone.

        None unless the finer condition excludes the subprogram, and all of J- is binary.
        """
        p, integers = finer.coefficients, self._integers
        held_down = (p > 0) & (upper < self._program.upper[integers])
        held_up = (p < 0) & (lower > self._program.lower[integers])
        used = p != 0
        greatest = float((p[used] * np.where(p > 0, upper, lower)[used]).sum())
        if greatest >= finer.threshold(cutoff) or not self._binary[held_down | held_up].all():
            return None
        coefficients = held_down.astype(float) - held_up
        return Condition(finer.type, coefficients, 1.0 - held_up.sum() - _SAFETY)


def with_rows(problem: Problem, conditions: Iterable[Condition]) -> Problem:
    """The problem with conditions of type 2 as further constraints (applications, 2)."""
    program = relax(problem)
    integers = np.flatnonzero([variable.integer for variable in problem.variables])
    lower, upper = program.lower[integers], program.upper[integers]

    def row(condition: Condition) -> Constraint:
        largest = abs(condition.coefficients).max()
        p = condition.coefficients / largest
        kept = abs(p) >= _LEAST_ENTRY
        # A term that is left out is taken at its greatest.
        rhs = float(condition.rhs / largest + least_terms(-p * ~kept, lower, upper).sum())
        side = math.ceil(rhs) if (abs(p[kept]) == 1).all() else exact(rhs)
        return Constraint("", tuple(integers[kept]), tuple(p[kept]), side)

    rows = dict.fromkeys(row(c) for c in conditions if c.coefficients.any())
    return replace(problem, constraints=(*problem.constraints, *rows))
