"""Bring a badly scaled program within reach of the absolute tolerances of HiGHS."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pyharness.relaxation.program import Floats, Indices, LinearProgram

_PASSES = 3
_TOLERATED_BITS = 7
"""HiGHS sees to lesser factors itself, so an ordinary program is left as it is."""

_WIDEST_SPREAD, _LARGEST_COST = 2.0**40, 2.0**30


@dataclass(frozen=True, slots=True)
class Scaled:
    """Every factor is a power of two, so nothing is rounded."""

    program: LinearProgram
    columns: Floats
    """x is this times the scaled x; 1 for an integer."""
    objective: float
    """The scaled objective is this times the original one, without its constant."""


def scale(p: LinearProgram, continuous: NDArray[np.bool_]) -> Scaled:
    """Centre the entries of each row and continuous column on 1, and raise small costs."""
    rows, columns = np.ones(len(p.row_lower)), np.ones(len(p.cost))
    for _ in range(_PASSES):
        rows *= _centring(p.values * rows[p.rows] * columns[p.columns], p.rows, len(rows))
        entries = p.values * rows[p.rows] * columns[p.columns]
        columns *= np.where(continuous, _centring(entries, p.columns, len(columns)), 1)
    costs = abs(p.cost * columns)[p.cost != 0]
    gain = min(1 / costs.min(), _LARGEST_COST / costs.max()) if len(costs) else 1
    objective = float(_power_of_two(np.array(max(gain, 1.0))))
    program = LinearProgram(
        p.cost * columns * objective,
        0.0,
        p.lower / columns,
        p.upper / columns,
        p.row_lower * rows,
        p.row_upper * rows,
        p.rows,
        p.columns,
        p.values * rows[p.rows] * columns[p.columns],
    )
    return Scaled(program, columns, objective)


def _centring(entries: Floats, groups: Indices, count: int) -> Floats:
    sizes, groups = abs(entries[entries != 0]), groups[entries != 0]
    largest, least = np.zeros(count), np.full(count, np.inf)
    np.maximum.at(largest, groups, sizes)
    np.minimum.at(least, groups, sizes)
    empty = largest == 0
    largest[empty] = least[empty] = 1
    least = np.maximum(least, largest / _WIDEST_SPREAD)
    return _power_of_two(1 / (np.sqrt(largest) * np.sqrt(least)))


def _power_of_two(factors: Floats) -> Floats:
    bits = np.round(np.log2(factors))
    return np.exp2(np.where(abs(bits) > _TOLERATED_BITS, bits, 0))
