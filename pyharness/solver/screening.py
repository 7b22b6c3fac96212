"""The exact check of many integer points at once, which one by one would take minutes."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from pyharness.model.numbers import Number, Value, scaled_to_whole, simplest
from pyharness.model.problem import Problem


def objectives_if_feasible(
    problem: Problem, points: Sequence[Sequence[Value]]
) -> list[Number] | None:
    """The objective of each point; None unless all are feasible and hold only integers."""
    table = np.array(points)
    if table.dtype.kind != "i" or not table.size:
        return None
    ranges = zip(table.min(0).tolist(), table.max(0).tolist(), strict=True)
    for variable, (least, most) in zip(problem.variables, ranges, strict=True):
        if not _between(least, most, variable.lower, variable.upper):
            return None
    largest_value = max(1, -int(table.min()), int(table.max()))
    for row in problem.constraints:
        sums, scale = _sums(table[:, list(row.columns)], row.coefficients, largest_value)
        least, most = (Fraction(int(total), scale) for total in (sums.min(), sums.max()))
        if not _between(least, most, row.lower, row.upper):
            return None
    sums, scale = _sums(table, [variable.cost for variable in problem.variables], largest_value)
    values = {z: simplest(problem.constant + Fraction(z, scale)) for z in set(sums.tolist())}
    return [values[total] for total in sums.tolist()]


def _sums(table: Any, coefficients: Sequence[Number], largest_value: int) -> tuple[Any, int]:
    whole, scale = scaled_to_whole(coefficients)
    kind = np.int64 if largest_value * sum(map(abs, whole)) < 2**62 else object
    return table.astype(kind, copy=False) @ np.array(whole, dtype=kind), scale


def _between(least: Number, most: Number, lower: Number | None, upper: Number | None) -> bool:
    return (lower is None or lower <= least) and (upper is None or most <= upper)
