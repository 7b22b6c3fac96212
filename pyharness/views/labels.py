"""Values and names as short text."""

import re
import unicodedata
from decimal import Context, Decimal
from fractions import Fraction

from pyharness.model.numbers import decimal_text

PROGRAM_NAMES = {"sep": "SEP", "balas": "Balas"}

_DIGITS, _LONGEST_WHOLE = 6, 12
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text with a replacement for each character that XML or UTF-8 cannot hold."""
    return _UNPRINTABLE.sub("\ufffd", text)


def value_text(value: object) -> str:
    """A bound or a value, which in a user's own search may be of any ordered type."""
    if value is None:
        return "\N{EN DASH}"
    if isinstance(value, int | Fraction | float):
        return decimal_text(value)
    if isinstance(value, tuple):
        return f"({', '.join(map(value_text, value))})"
    return str(value)


def short_value(value: object) -> str:
    """The same for a node's label: a long number is rounded, and other text is clipped."""
    text = value_text(value)
    if not isinstance(value, int | Fraction | float) or len(text) <= _DIGITS + 2:
        return clipped(text)
    number = Decimal(text)
    whole = number.adjusted() + 1
    digits = whole if _DIGITS < whole <= _LONGEST_WHOLE else _DIGITS
    return f"{Context(prec=digits).plus(number):g}"


def clipped(text: str, length: int = 24) -> str:
    """One line that loses its middle if it is too long, since a decision ends in its value."""
    text = " ".join(text.split())
    half = length // 2
    return text if len(text) <= length else f"{text[: half - 1]}…{text[-half:]}"


def columns(text: str) -> int:
    """The width of the text in a fixed-pitch font."""
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def counted(number: int, noun: str) -> str:
    """Such as `1 node` and `1,200 nodes`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
