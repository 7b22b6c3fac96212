"""Which programs the MIP solver of HiGHS can be trusted with. Its tolerances are absolute, 1e-6."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pyharness.relaxation.program import Floats, LinearProgram
from pyharness.relaxation.scaling import extremes, nearest_exponent
from pyharness.relaxation.simplex import SIMPLEX_TOLERANCE

LARGEST_TRUSTED = 1e9
"""Beyond this size, the rounding of a float comes close to those tolerances."""
_BIG_M = 1e6
"""With a coefficient this many times another, an integer at 1e-6 does the work of a whole unit."""
_LARGEST_COST = 1e12
_LARGE_COEFFICIENT = 1e4
"""HiGHS has been seen to miss solutions of knapsack rows with several coefficients of this size."""
_STRAY_SHARE = 0.05
"""A few tiny entries in a long row are chance, and no sign of a big M."""


def with_small_rows_raised(p: LinearProgram) -> LinearProgram:
    """Scale up each row whose coefficients are all small.

    No row is scaled down, since a unit of an integer could then shrink to the tolerance.
    """
    _, largest = extremes(p.values, p.rows, len(p.row_lower))
    gain = np.ldexp(1.0, np.where(largest < 0.01, -nearest_exponent(largest), 0))
    values, lower, upper = p.values * gain[p.rows], p.row_lower * gain, p.row_upper * gain
    return replace(p, values=values, row_lower=lower, row_upper=upper)


def without_far_bounds(p: LinearProgram) -> LinearProgram:
    """Drop bounds such as 1e10, which people write for no bound. The result is a relaxation.

    A program with no such bound is returned itself.
    """
    far = _farthest_side(p)
    opened = replace(
        p,
        lower=np.where(p.lower < -LARGEST_TRUSTED, -np.inf, p.lower),
        upper=np.where(p.upper > LARGEST_TRUSTED, np.inf, p.upper),
        row_lower=np.where(p.row_lower < -far, -np.inf, p.row_lower),
        row_upper=np.where(p.row_upper > far, np.inf, p.row_upper),
    )
    return p if np.array_equal(_bounds(p), _bounds(opened)) else opened


def is_well_scaled(p: LinearProgram, integer: NDArray[np.bool_]) -> bool:
    """Whether the tolerances are small beside the numbers."""
    rows, of_integer = len(p.row_lower), integer[p.columns]
    sizes = abs(p.values) * (p.lower < p.upper)[p.columns]
    _, largest_integer = extremes(sizes * of_integer, p.rows, rows)
    _, largest_continuous = extremes(sizes * ~of_integer, p.rows, rows)
    # In each row, a coefficient of at most this size is lost in the tolerance of the largest.
    lost = np.maximum(largest_integer / _BIG_M, largest_continuous / LARGEST_TRUSTED)
    lost_entries = np.bincount(p.rows, (sizes > 0) & (sizes <= lost[p.rows]), rows)
    sides = abs(np.array([p.row_lower, p.row_upper]))
    faults = (
        lost_entries > _STRAY_SHARE * np.bincount(p.rows, minlength=rows),
        (largest_continuous > 0) & (largest_continuous <= lost),
        np.isfinite(sides).all(axis=0) & (largest_integer > _BIG_M),  # Equalities and ranges
        abs(p.values) > LARGEST_TRUSTED,
        np.nan_to_num(sides, posinf=0) > _farthest_side(p),
        np.maximum(p.lower, -p.upper) > LARGEST_TRUSTED,
        abs(p.cost) > _LARGEST_COST,
    )
    return not any(fault.any() for fault in faults)


def has_large_knapsack(p: LinearProgram, integer: NDArray[np.bool_]) -> bool:
    """Whether a row of integers alone has several large terms, on which HiGHS now and then errs."""
    large = np.bincount(p.rows, abs(p.values) >= _LARGE_COEFFICIENT, len(p.row_lower))
    continuous = np.bincount(p.rows, ~integer[p.columns], len(p.row_lower))
    return bool(((large > 2) & (continuous == 0)).any())


def leans_on_tolerance(p: LinearProgram, integer: NDArray[np.bool_], x: Floats) -> bool:
    """Whether a point misses a row by more than the solutions of our own simplex may."""
    terms, rows = p.values * x[p.columns], len(p.row_lower)
    activity = np.bincount(p.rows, terms, rows)
    _, largest = extremes(terms * ~integer[p.columns], p.rows, rows)
    excess = np.maximum(p.row_lower - activity, activity - p.row_upper)
    return bool((excess > SIMPLEX_TOLERANCE * (1 + largest)).any())


def _farthest_side(p: LinearProgram) -> Floats:
    """For each row, the largest side that is trusted. It grows with the row's coefficients."""
    _, largest = extremes(p.values, p.rows, len(p.row_lower))
    return LARGEST_TRUSTED * np.maximum(largest / _BIG_M, 1)


def _bounds(p: LinearProgram) -> Floats:
    return np.concatenate([p.lower, p.upper, p.row_lower, p.row_upper])
