"""Exact numbers: a decimal that the user wrote is never rounded to binary."""

import math
import numbers
from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import TypeAlias

from pyharness.model.errors import InputError

Number: TypeAlias = int | Fraction
"""An exact number. Whole values are kept as `int`, which is many times faster."""

Value: TypeAlias = int | Fraction | float
"""What a search reports: exact, or a float where a linear relaxation gave it."""

_LARGEST_EXPONENT = 300


def exact(value: object) -> Number:
    """Convert a number, or its text. A float stands for its shortest decimal: 0.1 is 1/10."""
    if type(value) is int:
        return value
    if type(value) is Fraction:
        numerator, denominator = value.as_integer_ratio()
        if type(numerator) is type(denominator) is int:  # and not NumPy's, which overflow
            return numerator if denominator == 1 else value
    if type(value) is float and 1e-4 < abs(value) < 1e15:  # which is printed without an exponent
        whole, decimals = repr(value).split(".")
        return simplest(Fraction(int(whole + decimals), 10 ** len(decimals)))
    if not isinstance(value, str | float) and isinstance(value, numbers.Rational):
        return simplest(Fraction(int(value.numerator), int(value.denominator)))
    try:
        decimal = Decimal(str(value))
    except InvalidOperation:
        raise InputError(f"{value!r} is not a number") from None
    if not decimal.is_finite():
        raise InputError(f"{value!r} is not a finite number")
    if not decimal:
        return 0
    if abs(decimal.adjusted()) > _LARGEST_EXPONENT:
        raise InputError(f"{value!r} is outside 1e-{_LARGEST_EXPONENT} to 1e{_LARGEST_EXPONENT}")
    numerator, denominator = decimal.as_integer_ratio()
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def simplest(number: Number) -> Number:
    """The number as an `int` if it is whole."""
    return number.numerator if number.denominator == 1 else number


def scaled_to_whole(values: Sequence[Number]) -> tuple[Sequence[int], int]:
    """The values times their least common denominator, and that denominator."""
    scale = math.lcm(*{value.denominator for value in values})
    return [value.numerator * (scale // value.denominator) for value in values], scale


def decimal_text(value: Value) -> str:
    """The value in full if it is a finite decimal, otherwise to 12 significant digits."""
    if isinstance(value, float):
        return f"{value + 0.0:.12g}"
    if value.denominator == 1:
        return str(value.numerator)
    places = value.denominator.bit_length()
    digits, remainder = divmod(abs(value.numerator) * 10**places, value.denominator)
    if remainder:
        return decimal_text(float(value))
    text = str(digits).rjust(places + 1, "0")
    sign = "-" if value < 0 else ""
    return f"{sign}{text[:-places]}.{text[-places:].rstrip('0')}"


def exact_text(number: Number) -> str:
    """The number as a decimal or, if it has no decimal form, as a fraction such as 1/3."""
    text = decimal_text(number)
    return text if number.denominator == 1 or Fraction(text) == number else str(number)
