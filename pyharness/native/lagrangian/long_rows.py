"""Rows whose whole numbers may be too long for the 64 bits of the Fortran."""

import math
import struct
from collections.abc import Iterator, Sequence

import numpy as np

from pyharness.model.numbers import Number
from pyharness.model.problem import Constraint

LARGEST_SUM = 2**60
"""The most that the magnitudes of a row may add up to, as in rows.f90."""
_KEPT_BITS = 58
"""A longer row is rounded to a sum of this many bits, which leaves room to strengthen it."""
_DIGIT_BITS = 32
"""The digits of a row can then be added up in 64 bits, with the carries left for later."""


class LiteralRow:
    """A row as the Fortran sees it: positive weights whose sum must stay within a capacity.

    A positive coefficient is a weight on x, and a negative one a weight on 1 - x. The capacity is
    the sum of the weights less `excess`. If that sum is too large, the weights and the capacity are
    rounded down by `shift` bits, which loses no solution.
    """

    def __init__(
        self, columns: Sequence[int], coefficients: Sequence[int], excess: int = 0
    ) -> None:
        total = sum(map(abs, coefficients))
        self.columns, self.coefficients, self.capacity = columns, coefficients, total - excess
        self.shift = total.bit_length() - _KEPT_BITS if total > LARGEST_SUM else 0
        self.digits = total.bit_length() // _DIGIT_BITS + 1 if self.shift else 0

    def rounded_coefficients(self) -> Sequence[int]:
        """The coefficients without their last `shift` bits, so rounded towards zero."""
        if not (shift := self.shift):
            return self.coefficients
        return [a >> shift if a > 0 else -(-a >> shift) for a in self.coefficients]

    def in_digits(self) -> bytes:
        """The full row, as `unpack_long_rows` reads it. A row that is not long is left empty."""
        if not self.shift:
            return pack(0, 0)
        terms = zip(self.columns, self.coefficients, strict=True)
        literals = [j + 1 if a > 0 else -j - 1 for j, a in terms if a]
        digits = self._split([self.capacity, *map(abs, filter(None, self.coefficients))])
        return pack(len(literals), self.digits, *literals) + digits.tobytes()

    def encode(self, load: int) -> list[int]:
        """A sum of weights, or -1, as the Fortran holds it: rounded, and then in digits if long."""
        if not self.shift:
            return [load]
        least, *others = self._split([load + 1]).tolist()
        return [load >> self.shift, least - 1, *others]

    def decode(self, load: Sequence[int]) -> int:
        """The reverse of `encode`."""
        rounded, *digits = load
        return sum(d << _DIGIT_BITS * k for k, d in enumerate(digits)) if digits else rounded

    def _split(self, numbers: Sequence[int]) -> np.ndarray:
        size = self.digits * _DIGIT_BITS // 8
        text = b"".join([number.to_bytes(size, "little") for number in numbers])
        return np.frombuffer(text, "<u4").astype(np.int64)


def sides_of(row: Constraint, whole: Sequence[int], scale: int) -> Iterator[LiteralRow]:
    """The sides that can be violated, given the row's coefficients times a scale.

    A common divisor is first taken out, so that equal coefficients become 1 and need no rounding.
    A big M is lowered to what it needs to be, or rounding would lose the other terms.
    """
    divisor = math.gcd(*whole)
    for sign, limit in ((1, row.upper), (-1, row.lower)):
        if limit is None:
            continue
        signed: Sequence[int] = [sign * a // divisor for a in whole]
        capacity = sign * limit * scale // divisor - sum(a for a in signed if a < 0)
        if capacity < 0:
            yield LiteralRow((), (), excess=1)
            continue
        signed = _at_most(signed, capacity + 1)
        if (excess := sum(map(abs, signed)) - capacity) > 0:
            yield LiteralRow(row.columns, _at_most(signed, excess), excess)


def pack(*numbers: Number) -> bytes:
    """As 64-bit integers. Anything else raises `struct.error`, where NumPy would truncate it."""
    return struct.pack(f"{len(numbers)}q", *numbers)


def _at_most(numbers: Sequence[int], magnitude: int) -> Sequence[int]:
    if max(map(abs, numbers)) <= magnitude:
        return numbers
    return [max(-magnitude, min(number, magnitude)) for number in numbers]
