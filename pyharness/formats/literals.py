"""A number in a file, as the exact value that its author meant."""

import math
import re
from decimal import Decimal
from functools import lru_cache

from pyharness.formats.text import plain_typography, quoted
from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, Value, exact

_NUMBER = re.compile(r"[+-]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[ed][+-]?[0-9]++)?")
_INFINITY = re.compile(r"[+-]?(?:inf|infinity|∞)")
_DECIMAL_COMMA = re.compile(r"[+-]?[0-9.]*+,[0-9]")
_LONGEST = 400
_DIGITS_OF_A_DOUBLE = 17
_DIGITS_THAT_SURVIVE = 15


@lru_cache(maxsize=4096)
def literal(word: str) -> Number:
    """A decimal, with an exponent in E or in Fortran's D."""
    if len(word) > _LONGEST:
        raise InputError(f"{quoted(word)} is longer than the {_LONGEST} characters of a number")
    text = plain_typography(word).lower()
    if not _NUMBER.fullmatch(text):
        hint = " (write a decimal point, and no comma)" if _DECIMAL_COMMA.match(text) else ""
        raise InputError(f"{quoted(word)} is not a number{hint}")
    text = text.replace("d", "e")
    value = exact(text)
    if len(text) > _DIGITS_OF_A_DOUBLE and value.denominator > 1 and _is_printed_double(text):
        return exact(float(text))
    return value


def limit(word: str) -> Value:
    """A bound or a right-hand side, which may be infinite."""
    text = plain_typography(word).lower()
    if _INFINITY.fullmatch(text):
        return -math.inf if text.startswith("-") else math.inf
    return literal(word)


def check_attainable(sign: str, value: Value) -> None:
    """Refuse `>= inf` and its like, where a sign has surely been lost."""
    if value in (-math.inf, math.inf) and sign != ("<=" if value > 0 else ">="):
        raise InputError(f"nothing is {sign} {'minus ' if value < 0 else ''}infinity")


def _is_printed_double(text: str) -> bool:
    """Whether this is a short decimal as `%.17g` prints it: 0.10000000000000001 for 0.1."""
    double = float(text)
    is_short = float(f"{double:.{_DIGITS_THAT_SURVIVE}g}") == double
    return is_short and Decimal(text) == Decimal(f"{double:.{_DIGITS_OF_A_DOUBLE}g}")
