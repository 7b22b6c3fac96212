"""The sums and comparisons of an LP file, in any form, token by token."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from pyharness.formats.linear.draft import Draft
from pyharness.formats.linear.lp_tokens import Token, Tokens
from pyharness.formats.linear.totals import negated, plus
from pyharness.formats.literals import check_attainable, literal
from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, Value

_REVERSED = {"<=": ">=", ">=": "<=", "=": "="}


@dataclass(slots=True)
class Sum:
    """Like terms collected, by column. Only an infinite constant is a float."""

    terms: dict[int, Number] = field(default_factory=dict)
    constant: Value = 0


class Comparison(NamedTuple):
    """Terms, and the one or two limits on their sum, under the signs <= and >=."""

    terms: dict[int, Number]
    limits: dict[str, Value]
    from_the_right: frozenset[int] = frozenset()


class Sums:
    """Takes sums and comparisons from the tokens of a file."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self.places = draft.places
        self.lines: list[int] = []
        """The line on which each variable first appears."""
        self.strict_sign: Token | None = None
        self._with_exponent: dict[str, int] = {}

    def column(self, name: str, line: int) -> int:
        """The column of a variable, new or known."""
        if name in self.places:
            return self.places[name]
        self.lines.append(line)
        return self._draft.add_variable(name)

    def note_constant(self, word: str, line: int) -> None:
        """Keep a number that stands alone for `check_exponents`."""
        if "e" in word or "E" in word:
            self._with_exponent.setdefault(word.lstrip("+-"), line)

    def take_sum(self, tokens: Tokens, *, one_line: bool = False) -> Sum:
        """A sum of terms, which may be empty. With `one_line` it ends with its line."""
        total = Sum()
        if tokens.next.kind in {"sign", "number", "name"}:
            self._add_term(tokens, total, one_line)
        while tokens.next.kind == "sign" and not (one_line and tokens.on_new_line()):
            self._add_term(tokens, total, one_line)
        return total

    def take_comparison(self, tokens: Tokens, left: Sum) -> Comparison:
        """The rest of `left <= right` or of `left <= middle <= right`."""
        sign, right = self._take_side(tokens)
        if tokens.next.kind == "comparison" and not (left.terms and tokens.on_new_line()):
            return self._take_second_limit(tokens, left, sign, right)
        if not left.terms and right.terms:
            left, sign, right = right, _REVERSED[sign], left
        moved = frozenset(right.terms.keys() - left.terms.keys())
        for column, coefficient in right.terms.items():
            left.terms[column] = plus(left.terms.get(column, 0), negated(coefficient))
        limits = limits_of(sign, _limit(sign, right.constant, left.constant))
        return Comparison(left.terms, limits, moved)

    def check_exponents(self) -> None:
        """Refuse `3e1` in a file with a variable e1, where it may mean 30 or 3 times e1."""
        for word, line in self._with_exponent.items():
            name = word.lstrip("0123456789.")
            if name in self.places:
                cause = f"{word} is a number, but {name} is a variable: put a blank before it"
                raise InputError(cause, line=line)

    def _take_side(self, tokens: Tokens) -> tuple[str, Sum]:
        """A comparison sign and the sum after it, which ends with its line."""
        if tokens.next.kind != "comparison":
            raise tokens.unexpected("+, -, <=, >= or =")
        written = tokens.take().text
        if "=" not in written:
            self.strict_sign = self.strict_sign or tokens.last
        if tokens.next.kind not in {"sign", "number", "name"}:
            raise tokens.unexpected(f"a number after {written}")
        side = self.take_sum(tokens, one_line=True)
        if not tokens.on_new_line() and tokens.next.kind not in {"comparison", "label", "end"}:
            raise tokens.unexpected("the end of the line")
        return ("<=" if "<" in written else ">=" if ">" in written else "="), side

    def _take_second_limit(self, tokens: Tokens, left: Sum, sign: str, middle: Sum) -> Comparison:
        second_sign, right = self._take_side(tokens)
        if left.terms or right.terms or sign != second_sign or sign == "=":
            cause = "a double inequality needs a number at each end, and <= twice or >= twice"
            raise InputError(cause, line=tokens.last.line)
        ends = {_REVERSED[sign]: left.constant, sign: right.constant}
        limits = {sign: _limit(sign, end, middle.constant) for sign, end in ends.items()}
        return Comparison(middle.terms, limits)

    def _add_term(self, tokens: Tokens, total: Sum, one_line: bool) -> None:
        factor: Number = 1
        while tokens.next.kind == "sign":
            factor *= -1 if tokens.take().text == "-" else 1
        if tokens.next.text.lower() in {"inf", "infinity"}:
            tokens.take()
            total.constant += factor * math.inf
            return
        if tokens.next.kind == "number":
            value = _value(tokens.take())
            factor = value if factor > 0 else -value
            if tokens.next.text == "*":
                tokens.take()
            elif tokens.next.kind != "name" or (one_line and tokens.on_new_line()):
                total.constant = plus(total.constant, factor)
                self.note_constant(tokens.last.text, tokens.last.line)
                return
        column = self._take_variable(tokens)
        total.terms[column] = plus(total.terms.get(column, 0), factor)

    def _take_variable(self, tokens: Tokens) -> int:
        token = tokens.take()
        if token.kind != "name":
            raise tokens.unexpected("a variable", token)
        if tokens.next.text == "*":
            cause = "quadratic terms are not supported, and a coefficient goes before its variable"
            raise InputError(cause, line=token.line)
        if token.text not in self.places:
            tokens.check_name(token)
        return self.column(token.text, token.line)


def limits_of(sign: str, value: Value) -> dict[str, Value]:
    """The limits that a comparison sets, by their signs. An equation sets both."""
    return {">=": value, "<=": value} if sign == "=" else {sign: value}


def _value(token: Token) -> Number:
    try:
        return literal(token.text)
    except InputError as error:
        raise InputError(error.cause, line=token.line) from None


def _limit(sign: str, limit: Value, constant: Value) -> Value:
    """The limit that is left for the terms once their constant has moved across the sign."""
    if isinstance(constant, float) or (isinstance(limit, float) and math.isnan(limit)):
        raise InputError("infinity can only stand alone on one side of a comparison")
    check_attainable(sign, limit)
    difference: Value = plus(limit, negated(constant))
    return difference
