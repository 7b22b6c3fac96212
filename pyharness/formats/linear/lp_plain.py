"""Whole statements of an LP file in the plain form that tools write: the fast way to read them.

Each function moves past a statement and returns it, or returns None and leaves it to the tokens.
Without this module the files of benchmarks/reading.py take about three times as long to read, and
still twice as long if only their sums are matched whole.
"""

import re
from collections.abc import Container

from pyharness.formats.linear.lp_sums import Comparison, Sum, Sums, limits_of
from pyharness.formats.linear.lp_tokens import NUMBER, Tokens, is_plain_name
from pyharness.formats.linear.totals import plus
from pyharness.formats.literals import limit, literal
from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, Value

_NAME = r"[A-Za-z_](?:[\w.,()#'~]++|\[[\w,]*+\])*+"
_TERM = re.compile(rf"([-+]?)\s*+(?:({NUMBER})\s++)?({_NAME})")
_SUM = rf"[-+]?\s*+(?:{NUMBER}\s++)?{_NAME}(?:\s++[-+]\s*+(?:{NUMBER}\s++)?{_NAME})*+"
_END = r" *+(?=\n|\Z)(?!\s*+[<>=])"
_ROW = re.compile(rf"(?:({_NAME}):\s*+)?({_SUM})\s++([<>]?=) *+([-+]?{NUMBER}){_END}")
_OBJECTIVE = re.compile(rf"({_SUM})(?:\s++([-+]) *+([0-9.]++))?\Z")
_BOUND = re.compile(
    rf"(?:([-+]?{NUMBER}|-(?i:inf)) ++<= ++)?({_NAME})(?: ++<= ++([-+]?{NUMBER}|\+?inf))?{_END}"
)
_LINE = re.compile(r".*")


def plain_objective(tokens: Tokens, sums: Sums) -> Sum | None:
    """An objective of the form `2 x - y + 3`, with or without the constant."""
    match = _OBJECTIVE.match(tokens.body, tokens.position)
    if not match or (terms := _terms(tokens, *match.span(1), sums)) is None:
        return None
    constant = literal(match[2] + match[3]) if match[2] else 0
    tokens.skip(match.end())
    return Sum(terms, constant)


def plain_row(tokens: Tokens, sums: Sums) -> tuple[str | None, Comparison] | None:
    """A row of the form `name: 2 x - y <= 3`, with or without the name."""
    match = _ROW.match(tokens.body, tokens.position)
    if not match or (terms := _terms(tokens, *match.span(2), sums)) is None:
        return None
    row = Comparison(terms, limits_of(match[3], literal(match[4])))
    sums.note_constant(match[4], tokens.line)
    tokens.skip(match.end())
    return match[1], row


def plain_bound(tokens: Tokens, sums: Sums) -> tuple[int, dict[str, Value]] | None:
    """A bound of the form `1 <= x <= 2`, `1 <= x` or `x <= 2`."""
    match = _BOUND.match(tokens.body, tokens.position)
    if not match or not (match[1] or match[3]) or not is_plain_name(match[2]):
        return None
    limits = {sign: limit(word) for sign, word in ((">=", match[1]), ("<=", match[3])) if word}
    column = sums.column(match[2], tokens.line)
    tokens.skip(match.end())
    return column, limits


def plain_names(tokens: Tokens, variables: Container[str]) -> list[str] | None:
    """A line that lists known variables."""
    if not tokens.on_new_line():
        return None
    line = _LINE.match(tokens.body, tokens.position)
    if not line or not all(map(variables.__contains__, names := line[0].split())):
        return None
    tokens.skip(line.end())
    return names


def _terms(tokens: Tokens, start: int, end: int, sums: Sums) -> dict[int, Number] | None:
    terms: dict[int, Number] = {}
    body, places, line, counted = tokens.body, sums.places, tokens.line, tokens.position
    for term in _TERM.finditer(body, start, end):
        sign, digits, name = term.groups()
        column = places.get(name)
        if column is None:
            if not is_plain_name(name):
                return None
            line += body.count("\n", counted, counted := term.start(3))
            column = sums.column(name, line)
        try:
            value = literal(sign + (digits or "1"))
        except InputError:
            return None
        terms[column] = plus(terms[column], value) if column in terms else value
    return terms
