"""The multipliers of a 0-1 problem's linear relaxation, solved again as variables are fixed."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pyharness.relaxation.highs import dual_simplex

Reals: TypeAlias = NDArray[np.float64]

_NOTHING: Reals = np.empty(0)
_ENTRIES_PER_RUN = 5_000_000
"""Iterations times the size of the matrix: a fraction of a second, so that Ctrl-C is heard."""
_ITERATIONS_PER_ROW = 50
"""A simplex that takes more than this is given up."""
_FAR = 1e9
"""How far to go along a ray that claims infeasibility, in multiples of the whole objective."""


class LiteralRows(NamedTuple):
    """Rows of positive weights on literals, each at most its capacity. Row 0 is the objective."""

    start: NDArray[np.int32]
    literal: NDArray[np.int32]
    """j stands for x[j - 1], and -j for 1 - x[j - 1]."""
    weight: Reals
    capacity: Reals


class Advice(NamedTuple):
    """What the simplex suggests. None of it needs to be right, and either array may be empty."""

    multipliers: Reals
    point: Reals
    iterations: int


class Relaxation:
    """One HiGHS model, which keeps its basis from a node to the next."""

    def __init__(self, variables: int, rows: LiteralRows) -> None:
        row_of = np.repeat(np.arange(len(rows.capacity)), np.diff(rows.start))
        # HiGHS refuses very large coefficients, so each row is divided by its first and largest.
        scale = np.append(rows.weight, 1.0)[rows.start[:-1]]
        value = np.sign(rows.literal) * rows.weight / scale[row_of]
        limit = rows.capacity / scale + np.bincount(row_of, np.minimum(value, 0), len(scale))
        column = np.abs(rows.literal) - 1
        first = rows.start[1]
        self._unscale = scale[0] / scale[1:]
        self._columns = np.arange(variables, dtype=np.int32)
        self._iterations = 0
        self._most_iterations = _ITERATIONS_PER_ROW * (len(scale) + variables)
        self._highs = highs = dual_simplex()
        highs.setOptionValue("simplex_iteration_limit", 20 + _ENTRIES_PER_RUN // (len(value) + 1))
        highs.addVars(variables, np.zeros(variables), np.ones(variables))
        highs.changeColsCost(first, column[:first], value[:first])
        highs.addRows(
            len(limit) - 1,
            np.full(len(limit) - 1, -np.inf),
            limit[1:],
            len(value) - first,
            rows.start[1:-1] - first,
            column[first:],
            value[first:],
        )

    def solve(self, truth: NDArray[np.int8]) -> Advice | None:
        """Relax the variables whose truth is 0. None means unfinished: call again to go on."""
        from highspy import HighsModelStatus

        highs = self._highs
        if not self._iterations:
            lower, upper = (truth > 0).astype(float), (truth >= 0).astype(float)
            highs.changeColsBounds(len(truth), self._columns, lower, upper)
        highs.run()
        status = highs.getModelStatus()
        self._iterations += max(int(highs.getInfoValue("simplex_iteration_count")[1]), 1)
        if status == HighsModelStatus.kIterationLimit and self._iterations < self._most_iterations:
            return None
        iterations, self._iterations = self._iterations, 0
        if status == HighsModelStatus.kOptimal:
            solution = highs.getSolution()
            multipliers = -np.array(solution.row_dual) * self._unscale
            return Advice(multipliers, np.array(solution.col_value), iterations)
        if status == HighsModelStatus.kInfeasible:
            return Advice(self._along_ray(), _NOTHING, iterations)
        return Advice(_NOTHING, _NOTHING, iterations)

    def _along_ray(self) -> Reals:
        """Multipliers that lift the bound past any cost, if the relaxation is truly infeasible."""
        _, exists, ray = self._highs.getDualRay()  # type: ignore[attr-defined]
        if not exists or not ray.any():
            return _NOTHING
        multipliers: Reals = -ray / np.abs(ray).max() * self._unscale * _FAR * len(self._columns)
        return multipliers
