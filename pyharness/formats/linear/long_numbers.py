"""Which numbers a program may have rounded, by how much, and what they plainly stand for.

Only the first 12 significant digits of a long number are trusted, or fewer if its source is known
to have less. A large number that shows more digits is trusted further, to the noise of its row.
Numbers are judged as doubles, many at a time, so files and arrays follow one rule.

This rule is final. Records depend on it, and the cases that it gets wrong cannot be told by digits.
"""

from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pyharness.model.numbers import Number

Array: TypeAlias = NDArray[Any]

AMOUNT_SCALE = 10_000
"""A number with at most four decimals is an amount, and is always exact."""
TRUSTED_DIGITS = 12
DOUBLE_NOISE, SINGLE_NOISE = 2.0**-50, 2.0**-23
"""The relative error that a few operations leave."""
LEAST_CAP = 1e-7
"""No rounding is capped below this, which leaves room for what a subtraction has left."""

_SMALLEST_LONG, _LARGEST_LONG = 1e-280, 2**51 / AMOUNT_SCALE
"""Below the one a double cannot be scaled, and above the other it cannot show five decimals."""
_DROPPED_ZEROS, _COMPUTED_DIGITS, _MOST_DIGITS = 3, 14, 17
_SMALL_DENOMINATOR, _SMALL_CHANCE, _CHANCE = 60, 1e-3, 1e-5
"""How often random digits may lie as near to a fraction, with a small denominator or with any."""


class Findings(NamedTuple):
    """What is known of each of some numbers."""

    rounding: Array
    """How far each may be from the number that was rounded; 0 for an exact one."""
    meant: dict[int, Number]
    """By position, the fraction or short decimal that a long number stands for."""


def examine(
    doubles: Array,
    rows: Array,
    row_sizes: Array,
    is_float32: Any = False,
    is_binary: Any = False,
    habit: str = "",
) -> Findings:
    """Find the long numbers. `rows` gives the row of each number, with 0 for the objective.

    `row_sizes` are those of `Draft.row_sizes`. `is_float32` marks the numbers that come from an
    array of that type, and `is_binary` those that are known to be exact binary fractions. `habit`
    is that of `number_habit`.
    """
    found, sizes = Findings(np.zeros(len(doubles)), {}), abs(doubles)
    with np.errstate(all="ignore"):
        is_amount = np.rint(sizes * AMOUNT_SCALE) / AMOUNT_SCALE == sizes
        has_decimals = ~is_amount & (sizes > _SMALLEST_LONG) & (sizes < _LARGEST_LONG)
        places = np.flatnonzero(has_decimals | is_float32)
        if not places.size:
            return found
        marks = (np.broadcast_to(mark, sizes.shape)[places] for mark in (is_float32, is_binary))
        numbers = _Suspects(sizes[places], rows[places], habit, *marks)
        found.rounding[places] = numbers.rounding(row_sizes[places])
        simple = numbers.cents() | numbers.short_decimals() | numbers.simple_fractions()
    for k, size in simple.items():
        place = int(places[k])
        found.meant[place] = size if doubles[place] > 0 else -size
        found.rounding[place] = abs(float(size) - sizes[place]) + np.spacing(sizes[place])
    return found


def trusted_digits(exponents: Any, in_12_columns: bool) -> Any:
    """For numbers whose first digits stand at these powers of ten."""
    return np.clip(exponents + 10, 6, 8) if in_12_columns else TRUSTED_DIGITS


class _Suspects:
    """The sizes of the numbers that are no amounts."""

    def __init__(
        self, sizes: Array, rows: Array, habit: str, is_float32: Array, is_binary: Array
    ) -> None:
        self._sizes, self._exponents = sizes, np.floor(np.log10(sizes))
        self._digits = self._count_digits()
        self._trusted = trusted_digits(self._exponents, habit == "12 columns")
        # A binary fraction that is spelt in full, such as 539.876953125, is exact.
        is_binary = is_binary | self._is_binary_within(15)
        self._is_single = is_float32 | self._widened_from_float32(rows, is_binary)
        is_full = ~is_binary & (self._digits >= self._trusted - (habit == "12 digits"))
        self._is_long = is_full | self._is_single
        # 0.523809523810 is printed as 0.52380952381, so a long number vouches for its row.
        is_nearly_full = ~is_binary & (self._digits >= self._trusted - _DROPPED_ZEROS)
        self._is_long |= is_nearly_full & (np.bincount(rows, is_full) > 0)[rows]

    def rounding(self, row_sizes: Array) -> Array:
        """Half a unit of the last trusted digit, with a cap if more than 12 digits are shown."""
        half_unit = self._unit(self._trusted) / 2
        cap = np.maximum(LEAST_CAP, DOUBLE_NOISE * np.maximum(row_sizes, self._sizes))
        is_capped = (self._digits > TRUSTED_DIGITS) & (self._trusted == TRUSTED_DIGITS)
        half_unit = np.where(is_capped, np.minimum(half_unit, cap), half_unit)
        roundings = np.where(self._is_single, SINGLE_NOISE * self._sizes, half_unit)
        return np.where(self._is_long, roundings, 0)

    def cents(self) -> dict[int, Fraction]:
        """The large sums of money that are off by mere noise. Twelve digits would lose cents."""
        cents = np.rint(100 * self._sizes)
        is_near = abs(cents / 100 - self._sizes) <= DOUBLE_NOISE * self._sizes
        places = np.flatnonzero(is_near & self._is_long & ~self._is_single & (self._exponents > 6))
        return {k: Fraction(int(cents[k]), 100) for k in places.tolist()}

    def short_decimals(self) -> dict[int, Fraction]:
        """The decimals that go on with six 0s or 9s; for a float32, the short one that gives it."""
        meant: dict[int, Fraction] = {}
        places, reach = np.flatnonzero(self._is_long), self._reach()
        for digits in range(10, 0, -1):
            sizes, unit = self._sizes[places], self._unit(digits)[places]
            nearest = self._rounded(places, digits)
            distance = abs(nearest - sizes)
            is_noise = (distance > 0) & (distance < np.minimum(reach[places], 1e-6 * unit))
            gives_it = (nearest.astype(np.float32) == sizes) & ((digits <= 6) | (unit > 0.009))
            for k in np.flatnonzero(np.where(self._is_single[places], gives_it, is_noise)).tolist():
                meant[int(places[k])] = Fraction(f"{nearest[k]:.10g}")
            if not (places := places[distance < reach[places]]).size:
                break
        return meant

    def simple_fractions(self) -> dict[int, Fraction]:
        """The fractions p/q that lie too near for chance, found by continued fractions."""
        meant: dict[int, Fraction] = {}
        places, precision, reach = np.flatnonzero(self._is_long), self._precision(), self._reach()
        p, q = np.rint(self._sizes[places]), np.ones(len(places))
        rest, last_p, last_q = self._sizes[places] - p, q, 0 * q
        while places.size:
            is_small = abs(q) <= _SMALL_DENOMINATOR
            chance = 2 * precision[places] * q * q
            is_simple = (chance <= np.where(is_small, _SMALL_CHANCE, _CHANCE)) & (abs(q) <= 1e12)
            distance = abs(p / q - self._sizes[places])
            is_near = distance <= np.where(is_small, reach[places], precision[places])
            for k in np.flatnonzero(is_simple & is_near).tolist():
                meant[int(places[k])] = Fraction(int(p[k]), int(q[k]))
            (left,) = np.nonzero(is_simple & ~is_near)
            places, p, q, rest = places[left], p[left], q[left], 1 / rest[left]
            term = np.rint(rest)
            p, q, last_p, last_q = term * p + last_p[left], term * q + last_q[left], p, q
            rest -= term
        return meant

    def _precision(self) -> Array:
        """How near a simple number must be to have been printed as this one."""
        last_digit = self._unit(np.maximum(self._digits, self._trusted))
        as_double = last_digit / 2 + DOUBLE_NOISE * self._sizes
        return np.where(self._is_single, SINGLE_NOISE * self._sizes, as_double)

    def _reach(self) -> Array:
        """The same for a very simple number. 1000.3 - 1000 keeps the noise of its operands."""
        left_over = np.minimum(np.clip(5e-12 * self._sizes, 2e-11, 1e-9), 1e-8 * self._sizes)
        reach: Array = np.maximum(self._precision(), left_over * (self._digits >= _COMPUTED_DIGITS))
        return reach

    def _widened_from_float32(self, rows: Array, is_binary: Array) -> Array:
        """The long numbers of the objective, or of the rest, if all of them are float32 values.

        One must prove it. An exact binary fraction does not, nor one with few bits, as 2**-30.
        """
        is_long, fits = (
            self._digits >= TRUSTED_DIGITS,
            self._sizes.astype(np.float32) == self._sizes,
        )
        has_many_bits = np.frexp(self._sizes)[0] * 2**12 % 1 != 0
        proves_it = has_many_bits & ~is_binary & ~self._is_binary_within(_MOST_DIGITS)
        is_single = np.zeros(len(rows), bool)
        for part in (is_long & (rows == 0), is_long & (rows != 0)):
            is_single |= part & fits[part].all() & proves_it[part].any()
        return is_single

    def _is_binary_within(self, digits: int) -> Array:
        """Whether so many significant digits give the whole value of each double."""
        decimals = digits - 1 - self._exponents.astype(int)
        return np.asarray(np.ldexp(self._sizes, decimals) % 1 == 0)

    def _count_digits(self) -> Array:
        """The length of the shortest decimal that gives each double, with 17 for more than 15."""
        digits, places = np.full(len(self._sizes), _MOST_DIGITS), np.arange(len(self._sizes))
        for count in range(15, 0, -1):
            if not (places := places[self._rounded(places, count) == self._sizes[places]]).size:
                break
            digits[places] = count
        return digits

    def _rounded(self, places: Array, digits: int) -> Array:
        sizes, decimals = self._sizes[places], digits - 1 - self._exponents[places]
        rounded: Array = np.rint(sizes * 10.0**decimals) / 10.0**decimals
        # That needs an exact power of ten, and a double holds only those from 1 to 1e22.
        for k in np.flatnonzero((decimals > 22) | (decimals < 0)).tolist():
            rounded[k] = float(f"{sizes[k]:.{digits}g}")
        return rounded

    def _unit(self, digit: Any) -> Array:
        """What a 1 is worth in that significant digit."""
        units: Array = 10.0 ** (self._exponents + 1 - digit)
        return units
