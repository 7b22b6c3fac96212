"""The first dual pivot after a branching, read from the optimal tableau of the parent."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from pyharness.reference.mixed.subprogram import Split
from pyharness.relaxation.program import Floats, LinearProgram

_AT_BOUND = 1e-9


@dataclass(slots=True)
class PivotRow:
    """How the objective and the branching variable depend on the non-basic variables.

    The arrays run over the columns and then over the activities of the rows.
    """

    split: Split
    slopes: Floats
    """The change in the branching variable for a unit rise of each."""
    reduced_costs: Floats
    ratios: tuple[float, float]
    """The least rise of the objective for each unit that it goes down, and up."""

    def penalty(self, up: bool) -> float:
        """The least that this child adds. With no pivot it is 0: the simplex judges that child."""
        ratio = self.ratios[up]
        return 0.0 if ratio == math.inf else ratio * self.split.distance(up)

    def multipliers_after(self, up: bool, rows: int) -> Floats:
        """The multipliers of the rows once the pivot is made."""
        step = -self.ratios[up] if up else self.ratios[up]
        start = len(self.slopes) - rows
        return self.reduced_costs[start:] + step * self.slopes[start:]


class Tableau:
    """Works out pivot rows for one program."""

    def __init__(self, program: LinearProgram, integers: Any) -> None:
        self._program, self._integers = program, integers
        self._lower = np.concatenate([program.lower, program.row_lower]) + _AT_BOUND
        self._upper = np.concatenate([program.upper, program.row_upper]) - _AT_BOUND

    def pivot_row(
        self,
        split: Split,
        inverse_row: Floats,
        relaxed: Any,
        x: Floats,
        bounds: tuple[Floats, Floats],
    ) -> PivotRow:
        """`inverse_row` is the row of the inverse basis that belongs to the variable."""
        self._lower[self._integers] = bounds[0] + _AT_BOUND
        self._upper[self._integers] = bounds[1] - _AT_BOUND
        slopes = np.concatenate([-self._program.combine_rows(inverse_row), inverse_row])
        slopes[self._integers[split.variable]] = 0
        reduced_costs = np.fromiter(relaxed.col_dual + relaxed.row_dual, float, len(slopes))
        # A tableau row is sparse, so the ratio test looks only at its entries. Tiny ones are kept:
        # a false one only lowers a penalty, but dropping a true one would make it too high.
        moving = slopes.nonzero()[0]
        levels = np.concatenate([x, relaxed.row_value])
        can_rise, can_fall = (levels < self._upper)[moving], (levels > self._lower)[moving]
        entries = slopes[moving]
        ratios, along = reduced_costs[moving] / entries, entries > 0
        down = -max(ratios[np.where(along, can_fall, can_rise)].tolist(), default=-math.inf)
        up = min(ratios[np.where(along, can_rise, can_fall)].tolist(), default=math.inf)
        return PivotRow(split, slopes, reduced_costs, (max(0.0, down), max(0.0, up)))
