"""Sums that a reader forms, such as like terms or a side plus its range.

It is their terms that a program rounded, so a sum keeps them for the rule for rounded numbers.
"""

from fractions import Fraction
from typing import Any

from pyharness.formats.linear.long_numbers import AMOUNT_SCALE
from pyharness.model.numbers import Number, Value


class Total(Fraction):
    """A sum that remembers its terms."""

    __slots__ = ("terms",)
    terms: list[Number]


def plus(total: Any, term: Any) -> Any:
    """The sum of two numbers of a file. It takes over the terms of the first."""
    if not (total and term):
        return total or term
    if isinstance(total, float) or isinstance(term, float) or all(map(is_amount, (total, term))):
        return total + term
    result = Total(total + term)
    result.terms = _terms(total)
    result.terms += _terms(term)
    return result


def negated(number: Any) -> Any:
    """Minus a number of a file."""
    if type(number) is not Total:
        return -number
    result = Total(-number)
    result.terms = [-term for term in number.terms]
    return result


def is_amount(number: Value) -> bool:
    """Whether a number is infinite, or was written with at most four decimals."""
    if isinstance(number, int | float):
        return True
    return type(number) is not Total and AMOUNT_SCALE % number.denominator == 0


def _terms(number: Number) -> list[Number]:
    return number.terms if isinstance(number, Total) else [number]
