"""The rule for rounded numbers, applied to a file, and the warning that says so."""

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from operator import truediv
from typing import Any

import numpy as np

from pyharness.formats.linear.draft import Draft
from pyharness.formats.linear.long_numbers import Array, Findings, examine
from pyharness.formats.linear.rounding import problem_with_allowance
from pyharness.formats.linear.totals import Total, is_amount
from pyharness.formats.linear.writers import number_habit
from pyharness.formats.literals import literal
from pyharness.formats.text import Text, plain_typography
from pyharness.model.as_written import changed_parts, how_it_is_read
from pyharness.model.numbers import Number, Value, decimal_text, exact
from pyharness.model.problem import Problem

_COMMENT_OR_LONG_NUMBER = re.compile(
    r"^\*.*|\\.*|(?<![\w.])(?P<number>(?=[0-9.]{6}|[0-9.]++[ed]-)[0-9]*+\.?[0-9]++(?:[ed][-+]?[0-9]++)?)",
    re.IGNORECASE | re.MULTILINE,
)
_SIXTEEN_DIGITS = re.compile(r"[^0-9.][0.]*+(?:[0-9]{16}|[0-9.]{17})")


def problem_as_meant(draft: Draft, text: Text) -> Problem:
    """Apply the rule, and add a warning to the draft for the first number that it changes."""
    problem = _with_rule_applied(draft, text)
    # One example of a number that is read as another is enough.
    needs_note = _SIXTEEN_DIGITS.search(text.content) and not any(changed_parts(problem))
    notes = _note_of_printed_double(text) if needs_note else ()
    in_12_columns = number_habit(text) == "12 columns"
    if notes or in_12_columns:
        return replace(problem, _notes=notes, _in_12_columns=in_12_columns)
    return problem


def _with_rule_applied(draft: Draft, text: Text) -> Problem:
    numbers = draft.numbers
    if all(map(is_amount, numbers)):
        return draft.problem(text.source)
    # The terms of each sum are examined in its stead, after the other numbers.
    totals = {k: number.terms for k, number in enumerate(numbers) if type(number) is Total}
    count, term_owners = len(numbers), [k for k, terms in totals.items() for _ in terms]
    owners = np.append(np.arange(count), np.array(term_owners, int))
    numbers += [term for terms in totals.values() for term in terms]
    doubles = np.fromiter(map(_double, numbers), float)
    is_total = np.isin(np.arange(len(numbers)), list(totals))
    is_binary = [type(n) is Fraction and n.denominator.bit_count() == 1 for n in numbers]
    rows, sizes = draft.rows()[owners], draft.row_sizes(doubles[:count])[owners]
    found = examine(
        np.where(is_total, 0, doubles), rows, sizes, is_binary=is_binary, habit=number_habit(text)
    )
    if _SIXTEEN_DIGITS.search(text.content):
        _find_printed_doubles(numbers, doubles, found)
    _add_up(totals, count, found)

    own = Findings(found.rounding[:count], found.meant)
    problem = problem_with_allowance(draft, doubles[:count], own, text.source)
    doubted = {id(n) for _, written in changed_parts(problem) for n in written.long_numbers()}
    is_doubted = np.fromiter((id(number) in doubted for number in draft.numbers), bool)
    causes = np.flatnonzero(is_doubted[owners] & (found.rounding > 0) & ~is_total)
    draft.warnings += _first_warning(causes, abs(doubles), found, text)
    return problem


def _double(number: Value) -> float:
    return number if isinstance(number, float) else truediv(*number.as_integer_ratio())


def _find_printed_doubles(numbers: list[Any], doubles: Array, found: Findings) -> None:
    """A short number may be printed with more digits than a double has: 0.1000000000000000056."""
    for k in np.flatnonzero(found.rounding == 0).tolist():
        number, double = numbers[k], float(doubles[k])
        if type(number) is not Fraction or is_amount(number) or number in (exact(double), double):
            continue
        last_digit = Fraction(1, 10 ** len(decimal_text(number).partition(".")[2]))
        if 2 * abs(Fraction(double) - number) <= last_digit:
            found.meant[k], found.rounding[k] = exact(double), np.spacing(abs(double))


def _add_up(totals: dict[int, list[Number]], start: int, found: Findings) -> None:
    """Give each sum the findings about its terms, which are in order from `start` on."""
    for k, terms in totals.items():
        places = range(start, start := start + len(terms))
        found.rounding[k] = found.rounding[places].sum()
        if found.rounding[k] and all(t in found.meant for t in places if found.rounding[t]):
            found.meant[k] = sum(map(found.meant.get, places, terms))


def _first_warning(
    causes: Array, sizes: Array, found: Findings, text: Text
) -> list[tuple[str, int]]:
    """The warning for the first word of the file that spells one of the numbers at `causes`."""
    causes = causes[np.argsort(sizes[causes], kind="stable")]
    ordered = sizes[causes]
    for word, size in _long_words(text) if causes.size else ():
        place = int(causes.take(ordered.searchsorted(size), mode="clip"))
        if sizes[place] == size:
            meant = found.meant.get(place)
            reading = how_it_is_read(meant and max(meant, -meant))
            warning = f"{word[0]} looks rounded by a program, and {reading}"
            cure = "--as-written or as_written=True keeps every digit"
            return [(f"{warning}; {cure}", text.line_at(word.start()))]
    return []


def _note_of_printed_double(text: Text) -> tuple[str, ...]:
    """A note for the first word that `literal` shortened, as it does 0.10000000000000001."""
    for word, size in _long_words(text):
        digits = word[0].lower().replace("d", "e")
        if digits == repr(size) or len(digits) > 30 or not 1e-300 < size < 1e300:
            continue
        if (number := literal(digits)) != exact(digits):
            return (f"{word[0]} {how_it_is_read(number)}",)
    return ()


def _long_words(text: Text) -> Iterator[tuple[re.Match[str], float]]:
    """The words outside comments that may spell a long number, each with its size."""
    for word in _COMMENT_OR_LONG_NUMBER.finditer(plain_typography(text.content)):
        if word["number"]:
            yield word, float(word[0].lower().replace("d", "e"))
