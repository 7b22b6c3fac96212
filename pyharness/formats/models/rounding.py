"""The rule for numbers that a program rounded, for files and for arrays.

A long number is *explained* if it is plainly the rounding of a short decimal or a simple fraction,
and then stands for it. A row with an unexplained one is widened by what the rounding may have cost.
All is judged on doubles, many at a time, so a number fares the same wherever it comes from.
"""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pyharness.formats.literals import literal
from pyharness.formats.models.draft import Draft
from pyharness.model.numbers import Number

Array: TypeAlias = NDArray[Any]

AMOUNT_SCALE = 10_000
"""A number with at most four decimals is an amount, and is never doubted."""
SURE_DIGITS = 15
"""So many digits survive in a double. From here on, a number also shows the noise of arithmetic."""
_BLOCK = 16_384
"""Numbers examined at a time, which bounds the memory."""
_LARGEST_LONG = 2**51 / AMOUNT_SCALE
"""Beyond this, a double cannot tell four decimals from more."""
_LONG = 12
_LOST_ZEROS = 3
"""A long number looks shorter when it ends in zeros."""
_DOUBLE_NOISE, _SINGLE_NOISE = 2.0**-50, 2.0**-23
"""The relative error that a few operations leave."""
_LARGEST_RESIDUE = 1e-9
"""A subtraction leaves more noise, as in 1000.3 - 1000, but not more than this."""
_AMOUNT_RESIDUE = 2e-11
"""What amounts of up to 100,000 leave in a difference, however small that is."""
_EVERYDAY_DENOMINATOR = 60
_EVERYDAY_CHANCE, _CHANCE = 1e-3, 1e-5
"""How often a number with random digits may lie as near to such a fraction."""
_LARGEST_DENOMINATOR = 1e12
_LARGEST_CANCELLING = 100
"""Terms that cancel each other are allowed for up to this value of their variables."""


@dataclass(frozen=True, slots=True)
class Findings:
    """What the rule makes of each of some doubles."""

    digits: Array
    """Significant digits: 0 for an amount, and 17 for more than 15."""
    errors: Array
    """How far each may be from the number that was rounded; 0 for a short one."""
    unexplained: Array
    meant: dict[int, Number]


def examine(doubles: Array, in_twelve_columns: bool = False) -> Findings:
    """Find the long numbers, and what they stand for. In 12 columns, 6 to 8 digits are long."""
    count = len(doubles)
    found = Findings(np.zeros(count, np.int8), np.zeros(count), np.zeros(count, bool), {})
    with np.errstate(all="ignore"):
        for start in range(0, count, _BLOCK):
            sizes = abs(doubles[start : start + _BLOCK])
            is_amount = np.rint(sizes * AMOUNT_SCALE) / AMOUNT_SCALE == sizes
            (places,) = np.nonzero(~is_amount & (sizes < _LARGEST_LONG))
            if places.size:
                _explain(doubles[start + places], start + places, found, in_twelve_columns)
    return found


def apply_rule(draft: Draft, doubles: Array, found: Findings) -> Array:
    """Change a draft, whose `numbers` these doubles are. Return which of them were the cause."""
    numbers, caused = draft.numbers, np.zeros(len(doubles), bool)
    matrix = _Matrix(draft, doubles)
    for k in matrix.residues(found).tolist():
        found.meant[k], found.unexplained[k], found.errors[k] = 0, False, 0
    for k, number in found.meant.items():
        caused[k], numbers[k] = number != numbers[k], number
    for sign, side in zip((-1, 1), matrix.sides, strict=True):
        slacks = matrix.slacks(side, found)
        for k, slack in enumerate((sign * slacks).tolist(), start=side.start):
            if slack:
                numbers[k] += literal(f"{slack * 1.05:.1e}")  # so as never to round down
        caused[side] |= found.unexplained[side] & (slacks > 0)
        caused[matrix.span] |= found.unexplained[matrix.span] & (slacks > 0)[matrix.rows]
    draft.numbers = numbers
    return caused


def _simple_fractions(sizes: Array, errors: Array, windows: Array) -> dict[int, Fraction]:
    """The fractions that positive numbers are too near to by chance, by continued fractions."""
    fractions: dict[int, Fraction] = {}
    places, p, q = np.arange(len(sizes)), np.rint(sizes), np.ones(len(sizes))
    rest, last_p, last_q = sizes - p, q, 0 * q
    while places.size:
        error, is_everyday = errors[places], abs(q) <= _EVERYDAY_DENOMINATOR
        is_simple = 2 * error * q * q <= np.where(is_everyday, _EVERYDAY_CHANCE, _CHANCE)
        is_simple &= (abs(q) <= _LARGEST_DENOMINATOR) & (error > 0)
        is_near = abs(p / q - sizes[places]) <= np.where(is_everyday, windows[places], error)
        for k in np.flatnonzero(is_simple & is_near).tolist():
            fractions[int(places[k])] = Fraction(int(p[k]), int(q[k]))
        (left,) = np.nonzero(is_simple & ~is_near)
        places, p, q, rest = places[left], p[left], q[left], 1 / rest[left]
        term = np.rint(rest)
        p, q, last_p, last_q = term * p + last_p[left], term * q + last_q[left], p, q
        rest -= term
    return fractions


def _digits(sizes: Array, exponents: Array) -> Array:
    digits = np.full(len(sizes), 17)
    places = np.arange(len(sizes))
    for count in range(SURE_DIGITS, 0, -1):
        scales = 10.0 ** (count - 1 - exponents[places])
        places = places[np.rint(sizes[places] * scales) / scales == sizes[places]]
        digits[places] = count
        if not places.size:
            break
    # The test above needs an exact power of ten, and 1e22 is the last.
    for k in np.flatnonzero(exponents < SURE_DIGITS - 1 - 22).tolist():
        count = len(Decimal(str(sizes[k])).as_tuple().digits)
        digits[k] = 17 if count > SURE_DIGITS else count
    return digits


def _explain(doubles: Array, places: Array, found: Findings, in_twelve_columns: bool) -> None:
    sizes = abs(doubles)
    exponents = np.floor(np.log10(sizes))
    digits = _digits(sizes, exponents)
    long = np.clip(exponents + 10, 6, 8) if in_twelve_columns else _LONG
    is_single = (digits >= _LONG) & _is_widened_single(sizes)
    last_digit = 10.0 ** (exponents + 1 - np.maximum(digits, long))
    errors = last_digit / 2 + sizes * np.where(is_single, _SINGLE_NOISE, _DOUBLE_NOISE)
    errors[digits < long - _LOST_ZEROS] = 0
    is_computed = digits >= SURE_DIGITS
    residues = np.minimum(10.0 ** (exponents + 1 - _LONG) / 2, _LARGEST_RESIDUE)
    windows = np.maximum(errors, is_computed * residues)
    meant = _simple_fractions(sizes, errors, windows)
    left_over = ((digits >= SURE_DIGITS - 1) & ~is_single) * np.minimum(
        _AMOUNT_RESIDUE, 1e-8 * sizes
    )
    meant = _short_decimals(sizes, np.full(len(sizes), 4), left_over) | meant
    for kept, reach in (
        (8, (is_computed & ~is_single) * windows),
        (_LONG, (digits > SURE_DIGITS) * sizes * _DOUBLE_NOISE),
        (6, is_single * errors),
    ):
        if reach.any():
            meant = _short_decimals(sizes, np.maximum(kept - 1 - exponents, 2), reach) | meant
    found.digits[places], found.errors[places] = digits, errors
    found.unexplained[places] = digits >= long
    for k, size in meant.items():
        place = int(places[k])
        found.meant[place] = size if doubles[k] > 0 else -size
        found.errors[place] += abs(float(size) - sizes[k])
        found.unexplained[place] = False


def _is_widened_single(sizes: Array) -> Array:
    """A float32 in a double. One with few bits, such as 2**-20, is more likely exact."""
    is_single: Array = sizes.astype(np.float32) == sizes
    return is_single & (np.frexp(sizes)[0] * 2**12 % 1 != 0)  # type: ignore[no-any-return]


def _short_decimals(sizes: Array, decimals: Array, reach: Array) -> dict[int, Fraction]:
    scales = 10.0**decimals
    wholes = np.rint(sizes * scales)
    near = np.flatnonzero(abs(wholes / scales - sizes) < reach).tolist()
    return {k: Fraction(int(wholes[k]), 10 ** int(decimals[k])) for k in near}


class _Matrix:
    """The rows of a draft in doubles."""

    def __init__(self, draft: Draft, doubles: Array) -> None:
        _, lower, upper, *self.sides, self.span = draft.spans()
        self._doubles, self._entries = doubles, doubles[self.span]
        self._lengths = np.diff(draft.starts)
        self.rows = np.repeat(np.arange(len(self._lengths)), self._lengths)
        self._columns = np.array(draft.columns, np.int32)
        self._lower, self._upper = doubles[lower], doubles[upper]
        is_rigid = np.array(draft.integer, bool) | (self._lower == self._upper)
        self._is_rigid = self._sums(is_rigid[self._columns]) > 0

    def residues(self, found: Findings) -> Array:
        """The places of long numbers that are noise around 0, such as 0.1 + 0.2 - 0.3."""
        noise = np.minimum(4 * _DOUBLE_NOISE * self._sums(abs(self._entries)), _LARGEST_RESIDUE)
        limits = np.zeros(len(self._doubles))
        limits[self.sides[0]] = limits[self.sides[1]] = noise
        limits[self.span] = noise[self.rows]
        return np.flatnonzero((found.digits >= _LONG) & (abs(self._doubles) < limits))

    def slacks(self, side: slice, found: Findings) -> Array:
        """How far the rounding may have moved one side of each row, at a point that is on it.

        A row of continuous variables needs none, as it is never held to exact arithmetic.
        """
        limits, errors = abs(self._doubles[side]), found.errors[self.span]
        is_doubtful = found.unexplained[side] | (self._sums(found.unexplained[self.span]) > 0)
        is_doubtful &= self._is_rigid & np.isfinite(limits)
        if not is_doubtful.any():
            return np.zeros(len(limits))
        with np.errstate(all="ignore"):
            reach = np.maximum(abs(self._lower), abs(self._upper))[self._columns]
            by_bounds = self._sums(np.where(errors > 0, errors * reach, 0))
            relative = np.zeros(len(limits))
            np.fmax.at(relative, self.rows, np.where(self._entries, errors / abs(self._entries), 0))
            by_side = relative * (limits + 2 * self._cancelling())
            summing = found.unexplained[side] * self._lengths * limits * 2.0**-53
            slacks = found.errors[side] + summing + np.fmin(by_bounds, by_side)
        return np.where(is_doubtful, slacks, 0)

    def _cancelling(self) -> Array:
        """The most that the positive and the negative terms of each row can both come to."""
        up, down = (np.clip(end, 0, _LARGEST_CANCELLING) for end in (self._upper, -self._lower))
        entries, columns = self._entries, self._columns
        gains = self._sums(abs(entries) * np.where(entries > 0, up[columns], down[columns]))
        losses = self._sums(abs(entries) * np.where(entries > 0, down[columns], up[columns]))
        least: Array = np.minimum(gains, losses)
        return least

    def _sums(self, by_entry: Array) -> Array:
        return np.bincount(self.rows, by_entry, len(self._lengths))
