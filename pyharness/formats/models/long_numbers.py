"""Which numbers a program may have rounded, by how much, and what they plainly stand for.

Numbers are judged as doubles, many at a time, so files and arrays follow the same rule.
docs/files.md states it for users.
"""

from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pyharness.model.numbers import Number

Array: TypeAlias = NDArray[Any]

AMOUNT_SCALE = 10_000
"""A number with at most four decimals is an amount, and is always exact."""
_LARGEST_LONG = 2**51 / AMOUNT_SCALE
"""Beyond this, a double cannot tell four decimals from more."""
_LONG_DIGITS, _DROPPED_ZEROS = 12, 3
_COMPUTED_DIGITS = 14
"""A number with this many digits may also show the noise of the arithmetic that made it."""
DOUBLE_NOISE, _SINGLE_NOISE = 2.0**-50, 2.0**-23
"""The relative error that a few operations leave."""
_SMALL_DENOMINATOR, _SMALL_CHANCE, _CHANCE = 60, 1e-3, 1e-5
"""How often random digits may lie as near to a fraction, with a small denominator or with any."""


class Findings(NamedTuple):
    """What is known of each of some numbers."""

    rounding: Array
    """How far each may be from the number that was rounded; 0 for an exact one."""
    meant: dict[int, Number]
    """By position, the fraction or short decimal that a long number stands for."""


def examine(
    doubles: Array, rows: Array, is_float32: Any = False, is_binary: Any = False, habit: str = ""
) -> Findings:
    """Find the long numbers. `rows` gives the row of each number, with 0 for the objective.

    `is_float32` marks the numbers that come from an array of that type, and `is_binary` those that
    are known to be exact binary fractions. `habit` is that of `number_habit`.
    """
    found = Findings(np.zeros(len(doubles)), {})
    with np.errstate(all="ignore"):
        sizes = abs(doubles)
        is_amount = np.rint(sizes * AMOUNT_SCALE) / AMOUNT_SCALE == sizes
        places = np.flatnonzero((~is_amount & (sizes < _LARGEST_LONG)) | is_float32)
        if not places.size:
            return found
        sizes, rows = sizes[places], rows[places]
        digits = np.fromiter(map(_significant_digits, sizes.tolist()), int, len(sizes))
        exponents = np.floor(np.log10(sizes))
        printed = np.clip(exponents + 10, 6, 8) if habit == "12 columns" else _LONG_DIGITS
        is_binary = np.broadcast_to(is_binary, doubles.shape)[places]
        is_binary |= np.ldexp(sizes, (digits - 1 - exponents).astype(int)) % 1 == 0

        is_single = _are_singles(sizes, rows, digits >= _LONG_DIGITS, is_binary)
        is_single |= np.broadcast_to(is_float32, doubles.shape)[places]
        is_full = ~is_binary & (digits >= printed - (habit == "12 digits"))
        # 0.523809523810 is printed as 0.52380952381, so a long number vouches for its row.
        is_long = np.isin(rows, rows[is_full]) & (digits >= printed - _DROPPED_ZEROS)
        is_long = (is_long & ~is_binary) | is_single

        half_unit = 10.0 ** (exponents + 1 - np.maximum(digits, printed)) / 2 * ~is_single
        noise = sizes * np.where(is_single, _SINGLE_NOISE, DOUBLE_NOISE)
        errors = (half_unit + noise) * is_long
        # A subtraction keeps the noise of its larger operands, as in 1000.3 - 1000.
        cancelled = np.minimum(np.clip(5e-12 * sizes, 2e-11, 1e-9), 1e-8 * sizes)
        windows = np.maximum(errors, cancelled * (is_long & (digits >= _COMPUTED_DIGITS)))
        meant = _short_decimals(sizes, exponents, windows, is_single)
        meant |= _simple_fractions(sizes, errors, windows)
        found.rounding[places] = np.maximum(half_unit, _first_digit(noise)) * is_long
    for k, size in meant.items():
        place = int(places[k])
        found.meant[place] = size if doubles[place] > 0 else -size
        found.rounding[place] = abs(float(size) - sizes[k]) + np.spacing(sizes[k])
    return found


def _significant_digits(size: float) -> int:
    """The length of the shortest decimal that gives a positive double."""
    return len(repr(size).partition("e")[0].replace(".", "").strip("0"))


def _first_digit(sizes: Array) -> Array:
    """Each rounded down to one digit, so that adding it to a decimal leaves a short one."""
    units = 10.0 ** np.floor(np.log10(sizes))
    return np.nan_to_num(np.floor(sizes / units) * units)


def _are_singles(sizes: Array, rows: Array, is_long: Array, is_binary: Array) -> Array:
    """The long numbers of the objective, or of the rest, if they were widened from float32.

    All must be float32 values, and one must be no exact binary fraction as it is written. One with
    few bits, such as 2**-30, proves nothing, and nor does one that 17 digits would spell in full.
    """
    fits = sizes.astype(np.float32) == sizes
    has_many_bits = np.frexp(sizes)[0] * 2**12 % 1 != 0
    has_many_digits = np.ldexp(sizes, (16 - np.log10(sizes) // 1).astype(int)) % 1 != 0
    is_evidence = is_long & ~is_binary & has_many_bits & has_many_digits
    is_single = np.zeros(len(sizes), bool)
    for part in (rows == 0, rows != 0):
        if fits[part & is_long].all() and is_evidence[part].any():
            is_single |= part & is_long
    return is_single


def _short_decimals(
    sizes: Array, exponents: Array, windows: Array, is_single: Array
) -> dict[int, Fraction]:
    """The decimals that go on with six 0s or 9s; for a float32, the short one that gives it."""
    shortest = np.full(len(sizes), np.nan)
    for digits in range(10, 0, -1):
        decimals = digits - 1 - exponents
        scales = 10.0**decimals
        nearest = np.rint(sizes * scales) / scales
        is_noise = (nearest != sizes) & (abs(nearest - sizes) < np.minimum(windows, 1e-6 / scales))
        gives_it = (nearest.astype(np.float32) == sizes) & ((digits <= 6) | (decimals <= 2))
        shortest = np.where(np.where(is_single, gives_it, is_noise), nearest, shortest)
    return {k: Fraction(f"{shortest[k]:.10g}") for k in np.flatnonzero(shortest > 0).tolist()}


def _simple_fractions(sizes: Array, errors: Array, windows: Array) -> dict[int, Fraction]:
    """The fractions p/q that lie too near for chance, found by continued fractions."""
    fractions: dict[int, Fraction] = {}
    places, p, q = np.arange(len(sizes)), np.rint(sizes), np.ones(len(sizes))
    rest, last_p, last_q = sizes - p, q, 0 * q
    while places.size:
        error, is_small = errors[places], abs(q) <= _SMALL_DENOMINATOR
        is_simple = 2 * error * q * q <= np.where(is_small, _SMALL_CHANCE, _CHANCE)
        is_simple &= (abs(q) <= 1e12) & (error > 0)
        is_near = abs(p / q - sizes[places]) <= np.where(is_small, windows[places], error)
        for k in np.flatnonzero(is_simple & is_near).tolist():
            fractions[int(places[k])] = Fraction(int(p[k]), int(q[k]))
        (left,) = np.nonzero(is_simple & ~is_near)
        places, p, q, rest = places[left], p[left], q[left], 1 / rest[left]
        term = np.rint(rest)
        p, q, last_p, last_q = term * p + last_p[left], term * q + last_q[left], p, q
        rest -= term
    return fractions
