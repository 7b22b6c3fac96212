"""FORTRAN V on the UNIVAC 1110: edit descriptors and carriage control."""

from decimal import ROUND_HALF_UP, Context
from functools import lru_cache

from pyharness.model.listing import Line
from pyharness.model.numbers import Number

_TWO_DIGITS = Context(prec=2, rounding=ROUND_HALF_UP)

NEW_PAGE = (Line(("\f",)), Line())
"""`'1',//`: a page throw and an empty record before the text."""

SPACED = (Line(), Line(), Line())
"""`'0',//`: a double space and an empty record before the text. Both spacings are conjectures."""


def margin(columns: int) -> str:
    """`nX` at the start of a record, whose first column goes to control the carriage."""
    return " " * (columns - 1)


@lru_cache(maxsize=4096)
def e7_2(number: Number) -> str:
    """`E7.2`: two digits, no leading zero, no letter E, and no exponent on zero."""
    if number == 0:
        return " .00   "
    rounded = _TWO_DIGITS.divide(abs(number.numerator), number.denominator)
    exponent = rounded.adjusted() + 1
    digits = int(rounded.scaleb(2 - exponent))
    return f"{'-' if number < 0 else ' '}.{digits}{exponent:+03d}"
