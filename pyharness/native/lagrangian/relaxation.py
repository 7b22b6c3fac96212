"""The multipliers of a 0-1 problem's linear relaxation, solved again as variables are fixed."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyharness.model.watch import Watch
from pyharness.relaxation.program import Floats, LinearProgram
from pyharness.relaxation.simplex import LpStatus, Simplex

_NOTHING: Floats = np.empty(0)
_FAR = 1e9
"""How far to go along a ray that claims infeasibility, in multiples of the whole objective."""


class LiteralRows(NamedTuple):
    """Rows of positive weights on literals, each at most its capacity. Row 0 is the objective."""

    start: NDArray[np.int32]
    literal: NDArray[np.int32]
    """j stands for x[j - 1], and -j for 1 - x[j - 1]."""
    weight: Floats
    capacity: Floats


class Relaxation:
    """The Fortran's rows as a linear program."""

    def __init__(self, variables: int, rows: LiteralRows, watch: Watch) -> None:
        row_of = np.repeat(np.arange(len(rows.capacity), dtype=np.int32), np.diff(rows.start))
        # HiGHS's tolerances are absolute, so each row is divided by its first and largest weight.
        scale = np.append(rows.weight, 1.0)[rows.start[:-1]]
        value = np.sign(rows.literal) * rows.weight / scale[row_of]
        limit = rows.capacity / scale + np.bincount(row_of, np.minimum(value, 0), len(scale))
        column, first = np.abs(rows.literal) - 1, rows.start[1]
        cost = np.bincount(column[:first], value[:first], variables).astype(float)
        bounds = (np.zeros(variables), np.ones(variables), np.full(len(limit) - 1, -np.inf))
        entries = (row_of[first:] - 1, column[first:], value[first:])
        self._simplex = Simplex(LinearProgram(cost, 0.0, *bounds, limit[1:], *entries), watch)
        self._unscale = scale[0] / scale[1:]
        self._columns = np.arange(variables, dtype=np.int32)

    def solve(self, truth: NDArray[np.int8]) -> tuple[Floats, Floats, int]:
        """The multipliers, the point and the iterations, with the variables of truth 0 relaxed.

        None of it needs to be right, and either array may be empty.
        """
        simplex, before = self._simplex, self._simplex.effort.iterations
        status = simplex.solve(self._columns, (truth > 0).astype(float), (truth >= 0).astype(float))
        duals, point = _NOTHING, _NOTHING
        if status is LpStatus.OPTIMAL:
            solution = simplex.read()[1]
            duals, point = np.array(solution.row_dual), np.array(solution.col_value)
        elif simplex.ray is not None and simplex.ray.any():
            duals = simplex.ray / np.abs(simplex.ray).max() * _FAR * len(truth)
        multipliers = -duals * self._unscale if len(duals) else duals
        return multipliers, point, max(simplex.effort.iterations - before, 1)
