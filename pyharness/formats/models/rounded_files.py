"""The rule for rounded numbers, applied to a file, and the warning that says so."""

import re
from decimal import Context, Decimal
from fractions import Fraction
from operator import truediv
from typing import Any

import numpy as np

from pyharness.formats.models.draft import Draft
from pyharness.formats.models.rounding import (
    AMOUNT_SCALE,
    SURE_DIGITS,
    Array,
    Findings,
    apply_rule,
    examine,
)
from pyharness.formats.models.writers import has_twelve_columns
from pyharness.formats.text import Text, plain_typography
from pyharness.model.numbers import Number, Value, decimal_text, exact

_DECIMAL = re.compile(
    r"^\*.*|\\.*|(?<![\w.])(?P<number>(?=[0-9.]{6}|[0-9.]++[ed]-)[0-9]*+\.?[0-9]++(?:[ed][-+]?[0-9]++)?)",
    re.IGNORECASE | re.MULTILINE,
)
_SIXTEEN_DIGITS = re.compile(r"[^0-9.][0.]*+(?:[0-9]{16}|[0-9.]{17})")
_EXACTLY = Context(prec=2000)
_AS_WRITTEN = "--as-written or as_written=True keeps every digit"

_Meanings = dict[float, Number | None]
"""What numbers stand for, by their size; None if they are unexplained."""


class _Total(Fraction):
    """A sum that remembers its terms, as it is they that were rounded."""

    __slots__ = ("terms",)
    terms: list[Number]


def plus(total: Any, term: Any) -> Any:
    """The sum of two numbers of a file. The first is not to be used again."""
    if not (total and term):
        return total or term
    if isinstance(total, float) or isinstance(term, float) or _are_amounts(total, term):
        return total + term
    result = _Total(total + term)
    result.terms = _terms(total)
    result.terms += _terms(term)
    return result


def negated(number: Any) -> Any:
    """Minus a number of a file."""
    if type(number) is not _Total:
        return -number
    result = _Total(-number)
    result.terms = [-term for term in number.terms]
    return result


def read_as_meant(draft: Draft, text: Text) -> None:
    """Apply the rule to a draft, and add one doubt for the first number that it concerns."""
    numbers = draft.numbers
    if all(map(_is_amount, numbers)):
        return
    doubles = _doubles(numbers)
    in_twelve_columns = has_twelve_columns(text)
    found = examine(doubles, in_twelve_columns)
    if _SIXTEEN_DIGITS.search(text.content):
        _heed_further_digits(numbers, doubles, found)
    totals = [k for k, number in enumerate(numbers) if type(number) is _Total]
    terms = _examine_totals(numbers, totals, found, in_twelve_columns)
    caused = apply_rule(draft, doubles, found)
    meanings: _Meanings = {float(abs(doubles[k])): found.meant[k] for k in found.meant if caused[k]}
    for k in totals:
        meanings |= terms[k] if caused[k] else {}
    draft.doubts += _first_doubt(
        np.sort(np.append(abs(doubles[caused]), [*meanings])), meanings, text
    )


def _is_amount(number: Value) -> bool:
    return isinstance(number, int | float) or AMOUNT_SCALE % number.denominator == 0


def _are_amounts(*numbers: Number) -> bool:
    return all(_is_amount(number) and type(number) is not _Total for number in numbers)


def _terms(number: Number) -> list[Number]:
    return number.terms if isinstance(number, _Total) else [number]


def _doubles(numbers: list[Any]) -> Array:
    plain = (truediv(*n.as_integer_ratio()) if type(n) is Fraction else n for n in numbers)
    return np.fromiter(plain, float, len(numbers))


def _heed_further_digits(numbers: list[Any], doubles: Array, found: Findings) -> None:
    """A file may hold more digits than a double. They count, unless they only spell a double."""
    numerators = (abs(n.numerator) if type(n) is Fraction else 0 for n in numbers)
    bits = np.fromiter(map(int.bit_length, numerators), np.int16, len(numbers))
    # In lowest terms, a decimal of more than 15 digits may be left with as few as 11.
    may_differ = (bits > 36) & (found.digits <= SURE_DIGITS)
    suspects = np.flatnonzero(may_differ | (bits > (10**17).bit_length())).tolist()
    for k in {*suspects, *(k for k in found.meant if bits[k] > 36)}:
        number, double = numbers[k], float(doubles[k])
        written = _EXACTLY.divide(number.numerator, number.denominator)
        if Decimal(repr(double)) == written:
            continue
        last_digit = Fraction(10) ** int(written.as_tuple().exponent)
        if _is_amount(number):
            found.meant.pop(k, None)
        elif 2 * abs(Fraction(double) - number) <= last_digit:
            if found.digits[k] <= SURE_DIGITS:
                found.meant.setdefault(k, exact(double))
            continue
        elif k in found.meant and abs(found.meant[k] - number) >= last_digit:
            del found.meant[k]
        found.errors[k], found.unexplained[k], found.digits[k] = 0, False, 0


def _examine_totals(
    numbers: list[Any], totals: list[int], found: Findings, in_twelve_columns: bool
) -> dict[int, _Meanings]:
    """Judge each sum by its terms. Return what the doubtful terms of each stand for."""
    terms = [term for k in totals for term in numbers[k].terms]
    doubles = _doubles(terms)
    of_terms, meanings, start = examine(doubles, in_twelve_columns), {}, 0
    _heed_further_digits(terms, doubles, of_terms)
    for k in totals:
        own = range(start, start := start + len(numbers[k].terms))
        found.meant[k] = sum(of_terms.meant.get(t, terms[t]) for t in own)
        found.errors[k], found.digits[k] = of_terms.errors[own].sum(), 0
        found.unexplained[k] = of_terms.unexplained[own].any()
        doubtful = (t for t in own if t in of_terms.meant or of_terms.unexplained[t])
        meanings[k] = {float(abs(doubles[t])): of_terms.meant.get(t) for t in doubtful}
        if found.meant[k] == numbers[k]:
            del found.meant[k]
    return meanings


def _first_doubt(sizes: Array, meanings: _Meanings, text: Text) -> list[tuple[str, int]]:
    """The warning for the first word of the file whose size is among these sorted ones."""
    for match in _DECIMAL.finditer(plain_typography(text.content)) if sizes.size else ():
        size = float((match["number"] or "nan").lower().replace("d", "e"))
        if size == sizes.take(sizes.searchsorted(size), mode="clip"):
            doubt = f"{match[0]} looks rounded by a program, and {_reading(meanings.get(size))}"
            return [(f"{doubt}; {_AS_WRITTEN}", text.line_at(match.start()))]
    return []


def _reading(meant: Number | None) -> str:
    if meant is None:
        return "its row is met to within the rounding"
    size = max(meant, -meant)
    return f"is read as {decimal_text(size) if exact(decimal_text(size)) == size else size}"
