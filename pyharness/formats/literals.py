"""A number in a file, exactly as it is written."""

import math
import re
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from pyharness.formats.text import plain_typography, quoted
from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, Value, exact

_NUMBER = re.compile(r"([+-]?(?=\.?[0-9])[0-9]*+)\.?([0-9]*+)(?:[edED]([+-]?[0-9]++))?")
_INFINITY = re.compile(r"[+-]?(?:inf|infinity|∞)")
_DECIMAL_COMMA = re.compile(r"[+-]?[0-9.]*+,[0-9]")
_LONGEST = 400
_SAFE_POWER = 300
_DIGITS_OF_A_DOUBLE = 17
_DIGITS_THAT_SURVIVE = 15


@lru_cache(maxsize=4096)
def literal(word: str) -> Number:
    """A decimal, with an exponent in E or in Fortran's D."""
    if len(word) > _LONGEST:
        raise InputError(f"{quoted(word)} is longer than the {_LONGEST} characters of a number")
    parts = _NUMBER.fullmatch(word) or _NUMBER.fullmatch(plain_typography(word))
    if not parts:
        hint = " (write a decimal point, and no comma)"
        hint *= bool(_DECIMAL_COMMA.match(plain_typography(word)))
        raise InputError(f"{quoted(word)} is not a number{hint}")
    whole, decimals, exponent = parts.groups("")
    digits, power = int(whole + decimals), int(exponent or 0) - len(decimals)
    if (exponent or len(word) > _SAFE_POWER) and abs(power) + len(word) > _SAFE_POWER:
        return exact(f"{whole}.{decimals}e{exponent or 0}")  # which checks the range
    if power >= 0:
        return digits * int(10**power)
    scale: int = 10**-power
    if digits % scale == 0:
        return digits // scale
    if abs(digits) >= 10**_DIGITS_THAT_SURVIVE and _is_printed_double(digits, power):
        return exact(digits / scale)
    return Fraction(digits, scale)


@lru_cache(maxsize=4096)
def limit(word: str) -> Value:
    """A bound or a right-hand side, which may be infinite."""
    text = plain_typography(word).lower()
    if _INFINITY.fullmatch(text):
        return -math.inf if text.startswith("-") else math.inf
    return literal(word)


def check_attainable(sign: str, value: Value) -> None:
    """Refuse `>= inf` and its like, where a sign has surely been lost."""
    if isinstance(value, float) and sign != ("<=" if value > 0 else ">="):
        raise InputError(f"nothing is {sign} {'minus ' if value < 0 else ''}infinity")


def is_number(word: str) -> bool:
    """Whether a word is spelt as a number, finite or not."""
    return bool(_NUMBER.fullmatch(word) or _INFINITY.fullmatch(word.lower()))


def _is_printed_double(digits: int, power: int) -> bool:
    """Whether this is a short decimal as `%.17g` prints it: 0.10000000000000001 for 0.1."""
    last_two = abs(digits) * (10 if abs(digits) < 10**16 else 1) % 100
    if 12 < last_two < 88:  # A double is nearer than this to its decimal.
        return False
    double = digits / 10**-power
    if float(f"{double:.{_DIGITS_THAT_SURVIVE}g}") != double:
        return False
    return Decimal(f"{digits}e{power}") == Decimal(f"{double:.{_DIGITS_OF_A_DOUBLE}g}")
