"""One line of a deck: its fields, and the numbers that they spell."""

import csv
import re
from typing import NamedTuple

from pyharness.formats.text import quoted
from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, exact

FIELD_WIDTH = 5
FIELDS_PER_CARD = 25
"""The programs read with FORMAT(25E5.0)."""
OVERFLOW = "FORTRAN prints asterisks for a number that is too wide for its field"
SIGN = re.compile("[<=>\u2264\u2265]")

_NO_SIGNS = "every row of a deck is >=, so leave the sign out, and negate a row that is <="
_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([EeDd][+-]?[0-9]+)?")
_BARE_EXPONENT = re.compile(r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))([+-][0-9]+)")
"""FORTRAN lets a signed exponent go without its E: 1+2 is 100."""
_PRINTED_REAL = re.compile(r"[+-]?0?\.[0-9]+[+-][0-9]{2,3}")
_NONZERO_EXPONENT = re.compile(r"[0-9.][EeDd+-].*[1-9]")
_EMPTY_CELL = re.compile(r"^[;,]|;;|,,|\t\t")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


class Card(NamedTuple):
    """A line of the file."""

    line: int
    text: str

    @property
    def excerpt(self) -> str:
        """Enough of it for a message."""
        return quoted(self.text.strip())


class Field(NamedTuple):
    """The text of one number; empty for a blank field."""

    line: int
    text: str


def typed_fields(card: Card, count: int, what: str) -> list[Field]:
    """Split at spaces, tabs and semicolons."""
    words = (word.strip('"').rstrip(",") for word in re.findall(r"[^\s;]+", card.text))
    return _fields(card, [word for word in words if word], count, what)


def listed_fields(card: Card, count: int, what: str) -> list[Field]:
    """Split at commas."""
    return _fields(card, comma_separated(card), count, what)


def comma_separated(card: Card) -> list[str]:
    """The cells between commas; none if anything else separates numbers too."""
    try:
        cells = [cell.strip() for cell in next(csv.reader([card.text], skipinitialspace=True), [])]
    except csv.Error:
        return []
    return [] if re.search(r"[\s;]", "".join(cells)) else [cell for cell in cells if cell]


def _fields(card: Card, words: list[str], count: int, what: str) -> list[Field]:
    for word in words:
        if not _is_number(word):
            raise InputError(_no_number(word, what), line=card.line)
    if len(words) != count:
        cause = f"expected {count} number(s) for {what}, but found {len(words)}"
        hint = "; write 0 in an empty cell" if _EMPTY_CELL.search(card.text) else ""
        raise InputError(cause + hint, line=card.line)
    return [Field(card.line, word) for word in words]


def punched_fields(card: Card, count: int, what: str) -> list[Field]:
    """Cut into fields of five columns, which may touch or be blank."""
    if len(card.text.rstrip()) > count * FIELD_WIDTH:
        cause = f"expected {count} field(s) of {FIELD_WIDTH} columns for {what}, but found more"
        if (found := len(card.text.split())) < count:
            cause = f"expected {count} number(s) for {what}, but found {found}"
            cause += f", on a line too long for {count} field(s) of {FIELD_WIDTH} columns"
        raise InputError(cause, line=card.line)
    fields = []
    for start in range(0, count * FIELD_WIDTH, FIELD_WIDTH):
        columns = card.text[start : start + FIELD_WIDTH].ljust(FIELD_WIDTH)
        word = columns.strip(" ")
        place = f"columns {start + 1}-{start + FIELD_WIDTH} of {what}"
        if word and not _is_number(word):
            raise InputError(_no_number(word, place), line=card.line)
        if word and columns.endswith(" ") and not _ignores_trailing_blanks(word, card):
            raise InputError(f"{word!r} does not reach the right of {place}", line=card.line)
        fields.append(Field(card.line, word))
    return fields


def values_of(lines: list[list[Field]]) -> list[list[Number]]:
    """The numbers of a whole deck, whose other fields say what a mark such as in 1,234 means."""
    clear = [f.text for line in lines for f in line if not _MAYBE_THOUSANDS.fullmatch(f.text)]
    decimal_mark = "," if any("," in text for text in clear) else "."
    return [[_value(field, decimal_mark) for field in line] for line in lines]


def may_be_arithmetic(field: Field, card: Card) -> bool:
    """Whether a number such as 1+2 was typed, rather than printed or punched in its columns."""
    if not _BARE_EXPONENT.fullmatch(field.text) or _PRINTED_REAL.fullmatch(field.text):
        return False
    ends = range(FIELD_WIDTH, len(card.text) + 1, FIELD_WIDTH)
    return all(card.text[end - FIELD_WIDTH : end] != field.text.rjust(FIELD_WIDTH) for end in ends)


def _no_number(word: str, place: str) -> str:
    hint = f": {OVERFLOW}" if "***" in word else f": {_NO_SIGNS}" if SIGN.search(word) else ""
    return f"{quoted(word)} is not a number, in {place}{hint}"


def _value(field: Field, decimal_mark: str) -> Number:
    text = field.text or "0"
    if _MAYBE_THOUSANDS.fullmatch(text) and decimal_mark not in text:
        whole, decimal = re.sub("[.,]", "", text), re.sub("[.,]", ".", text) + "0"
        raise InputError(f"{text!r} is ambiguous: write {whole} or {decimal}", line=field.line)
    if parts := _BARE_EXPONENT.fullmatch(text):
        text = "E".join(parts.groups())
    text = text.replace(",", ".").upper().replace("D", "E")
    try:
        return exact(text)
    except InputError as error:
        raise InputError(error.cause, line=field.line) from None


def _is_number(word: str) -> bool:
    return len(word) < 1000 and bool(_NUMBER.fullmatch(word) or _BARE_EXPONENT.fullmatch(word))


def _ignores_trailing_blanks(word: str, card: Card) -> bool:
    """FORTRAN read trailing blanks as zeros, which is harmless only among the decimals.

    A lone number at the margin is far more likely a typed line that lacks the others.
    """
    return "." in word and not _NONZERO_EXPONENT.search(word) and card.text.rstrip() != word
