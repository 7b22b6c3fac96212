"""Bring a badly scaled program within reach of the absolute tolerances of HiGHS."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from pyharness.relaxation.program import Floats, Indices, LinearProgram

_PASSES = 3
_TOLERATED_BITS = 7
"""No factor up to 2 to this power is applied: HiGHS scales an ordinary program well itself."""

_WIDEST_SPREAD = 2.0**40
"""An entry this much smaller than the largest of its row or column has no say in their factor."""
_LARGEST_COST = 2.0**30
"""Small costs are raised only while the large ones stay below this."""

_ROUNDING = 2.0**-50
"""The relative error of a term of a row in floating point, with a margin."""
_NEGLIGIBLE = 1e-8
"""A row is not widened if its rounding can move the objective by less than this."""


@dataclass(frozen=True, slots=True)
class Scaled:
    """A scaled program and its factors. Each is a power of two, so nothing is rounded."""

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
    objective = cost_gain(p.cost * columns)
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


def cost_gain(cost: Floats) -> float:
    """The power of two that raises small costs, as far as the large ones allow."""
    costs = abs(cost[cost != 0])
    gain = min(1 / costs.min(), _LARGEST_COST / costs.max()) if len(costs) else 1
    return float(_power_of_two(np.array(max(gain, 1.0))))


def widened(p: LinearProgram, continuous: NDArray[np.bool_]) -> LinearProgram:
    """Widen each row in which large terms cancel, so that rounding cuts off no solution.

    In u + M y <= M + 0.1 with M = 1e12, a float keeps only four digits of the 0.1. A program with
    no such row is returned itself.
    """
    reach = np.nan_to_num(np.maximum(abs(p.lower), abs(p.upper)), posinf=0)
    terms = abs(p.values) * np.where(continuous, 0, reach)[p.columns]
    sides = np.nan_to_num(abs(np.array([p.row_lower, p.row_upper])), posinf=0).max(axis=0)
    largest = np.maximum(sides, extremes(terms, p.rows, len(sides))[1])
    room = _ROUNDING * (sides + np.bincount(p.rows, terms, len(sides)) - largest)
    least, _ = extremes(p.values * continuous[p.columns], p.rows, len(sides))
    room[room * abs(p.cost[continuous]).max(initial=1) <= _NEGLIGIBLE * least] = 0
    return (
        replace(p, row_lower=p.row_lower - room, row_upper=p.row_upper + room) if room.any() else p
    )


def extremes(entries: Floats, groups: Indices, count: int) -> tuple[Floats, Floats]:
    """The least and the largest size among the non-zero entries of each group."""
    sizes, groups = abs(entries[entries != 0]), groups[entries != 0]
    least, largest = np.full(count, np.inf), np.zeros(count)
    np.minimum.at(least, groups, sizes)
    np.maximum.at(largest, groups, sizes)
    return least, largest


def _centring(entries: Floats, groups: Indices, count: int) -> Floats:
    """For each group, the factor that puts its least and largest entries equally far from 1."""
    least, largest = extremes(entries, groups, count)
    empty = largest == 0
    largest[empty] = least[empty] = 1
    least = np.maximum(least, largest / _WIDEST_SPREAD)
    return _power_of_two(1 / (np.sqrt(largest) * np.sqrt(least)))


def _power_of_two(factors: Floats) -> Floats:
    bits = nearest_exponent(factors)
    return np.ldexp(1.0, np.where(abs(bits) > _TOLERATED_BITS, bits, 0))


def nearest_exponent(sizes: Floats) -> NDArray[np.intc]:
    """Of the nearest power of two. `np.log2` is avoided: its last bit depends on the processor."""
    exponents: NDArray[np.intc] = np.frexp(sizes * np.sqrt(0.5))[1]
    return exponents
