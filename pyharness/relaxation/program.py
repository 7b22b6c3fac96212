"""A linear program in floating point, to be minimised."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from pyharness.model.numbers import Number
from pyharness.model.problem import Problem
from pyharness.model.reduction import domain

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int32]

_CANCELLATION = 1e-12
"""A sum this small beside its terms is rounding, and is taken for 0."""


@dataclass(frozen=True, slots=True)
class LinearProgram:
    """Minimise offset + cost . x with row_lower <= A x <= row_upper and lower <= x <= upper."""

    cost: Floats
    offset: float
    lower: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats
    rows: Indices
    columns: Indices
    values: Floats
    """The entries of A, row by row."""

    def combine_rows(self, multipliers: Floats) -> Floats:
        """The rows of A, times their multipliers, added up."""
        terms = self.values * multipliers.take(self.rows)
        return np.bincount(self.columns, terms, len(self.cost)).astype(np.float64, copy=False)

    def weights(self, multipliers: Floats, priced: bool) -> Floats:
        """The reduced costs of the columns, followed by the multipliers of the rows.

        Over the columns and the row activities they add up to the objective. If not `priced`, the
        costs are taken as 0, which suits a ray that proves infeasibility.
        """
        terms = self.values * multipliers.take(self.rows)
        reduced = (self.cost if priced else 0.0) - np.bincount(self.columns, terms, len(self.cost))
        # A basic variable has a reduced cost of zero, but for the rounding of these terms.
        noise = _CANCELLATION * np.bincount(self.columns, abs(terms), len(self.cost))
        reduced[abs(reduced) <= noise] = 0
        return np.concatenate([reduced, multipliers])


def least_terms(weights: Floats, lower: Floats, upper: Floats) -> Floats:
    """The least that each non-zero weight can contribute within its bounds."""
    used = weights.nonzero()[0]
    weights = weights.take(used)
    terms: Floats = weights * np.where(weights > 0, lower.take(used), upper.take(used))
    return terms


def relax(problem: Problem) -> LinearProgram:
    """The linear relaxation, as a minimisation, with the integers' bounds rounded inwards."""
    sign = -1 if problem.maximise else 1
    domains, constraints = [domain(v) for v in problem.variables], problem.constraints
    lengths = [len(constraint.columns) for constraint in constraints]
    return LinearProgram(
        cost=_floats((sign * variable.cost for variable in problem.variables), 0),
        offset=float(sign * problem.constant),
        lower=_floats((lower for lower, _ in domains), -np.inf),
        upper=_floats((upper for _, upper in domains), np.inf),
        row_lower=_floats((constraint.lower for constraint in constraints), -np.inf),
        row_upper=_floats((constraint.upper for constraint in constraints), np.inf),
        rows=np.repeat(np.arange(len(constraints), dtype=np.int32), lengths),
        columns=np.array([j for c in constraints for j in c.columns], dtype=np.int32),
        values=_floats((a for c in constraints for a in c.coefficients), 0),
    )


def _floats(numbers: Iterable[Number | None], missing: float) -> Floats:
    return np.array([missing if number is None else float(number) for number in numbers], float)
