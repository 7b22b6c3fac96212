"""Read what a publication prints, and judge a regenerated listing by it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from functools import lru_cache

from pyharness.formats.text import Text, plain_typography
from pyharness.model.errors import InputError
from pyharness.verify.golden.regenerated import Values

_PARTIAL = "partial"
_NUMBER = re.compile(r"([+-]?[0-9]*\.?[0-9]+)\.?(?:[Ee]?([+-][0-9]{2}))?")
_POINT = re.compile(r"[01]([ ,][01]){2,},?")
"""The values of the variables, as a row or the optimum line has them."""
_FOOTNOTE = re.compile(r"(\[\w+\])\s+(.+)")
_COLUMNS_BY_HEADING = {
    "ITERATION": "ITER",
    "SUCCESSEUR DE": "PREDES",
    "VALEUR DES VARIABLES": "IND",
    "SOLUTION": "SOL",
}


class Verdict(StrEnum):
    """How a printed cell stands to the regenerated one."""

    AGREES = "agree"
    MISREAD = "misread"
    PARTIAL = "partial"
    UNEXPLAINED = "unexplained"


@dataclass(frozen=True, slots=True)
class PrintedCell:
    """One line of an evidence file, and the regenerated value once it has been looked up."""

    row: str
    column: str
    ocr: str
    reading: str = ""
    """Empty if the OCR stands; otherwise the corrected value, or the word `partial`."""
    reason: str = ""
    regenerated: str | None = None

    @property
    def expected(self) -> str:
        """The value that the evidence asks for."""
        return self.ocr if self.reading in ("", _PARTIAL) else self.reading

    @property
    def verdict(self) -> Verdict:
        """A correction explains a cell only if the regenerated value is the corrected one."""
        if self.regenerated is None or not self._asks_for(self.regenerated):
            return Verdict.UNEXPLAINED
        if self.reading == _PARTIAL:
            return Verdict.PARTIAL
        return Verdict.MISREAD if self.reading else Verdict.AGREES

    def contradicts(self, value: str | None) -> bool:
        """Whether a rival's value is neither our correction nor what the OCR has."""
        if value is None:
            return True
        if self._asks_for(value):
            return False
        # A corrected cell may have * for the + of its exponent: .40*01 is still 4.
        return not (self.reading and _is_same(self.ocr.replace("*", "+"), value))

    def _asks_for(self, value: str) -> bool:
        if self.reading != _PARTIAL:
            return _is_same(self.expected, value)
        split = _digits if _POINT.fullmatch(value) else str.split
        remaining, words = iter(split(value)), split(self.ocr)
        return bool(words) and all(word in remaining for word in words)


def judge(cells: Iterable[PrintedCell], values: Values) -> tuple[PrintedCell, ...]:
    """Each printed cell, beside its regenerated value."""
    return tuple(replace(cell, regenerated=values.get((cell.row, cell.column))) for cell in cells)


def contradicted(cells: Iterable[PrintedCell], values: Values) -> tuple[PrintedCell, ...]:
    """The cells for which another run gives neither our correction nor what the OCR has."""
    return judge((c for c in cells if c.contradicts(values.get((c.row, c.column)))), values)


def parse_evidence(text: Text) -> list[PrintedCell]:
    """Read lines of `row | column | OCR | reading | reason`, where a reason may be a footnote."""
    lines = [plain_typography(line).strip() for line in text.lines]
    footnotes = {match[1]: match[2] for line in lines if (match := _FOOTNOTE.fullmatch(line))}
    cells: dict[tuple[str, str], PrintedCell] = {}
    for number, line in enumerate(lines, start=1):
        if not line or line.startswith("#") or _FOOTNOTE.fullmatch(line):
            continue
        try:
            cell = _cell(line, footnotes)
            if cells.setdefault((cell.row, cell.column), cell) is not cell:
                raise InputError(f"row {cell.row}, column {cell.column} is given twice")
        except InputError as error:
            raise InputError(error.cause, text.source, number) from None
    if not cells:
        raise InputError("it holds no cell", text.source)
    return list(cells.values())


@lru_cache(maxsize=4096)
def _is_same(typed: str, regenerated: str) -> bool:
    if _POINT.fullmatch(regenerated):
        return _digits(typed) == _digits(regenerated)
    return _meaning(typed) == _meaning(regenerated)


def _digits(point: str) -> list[str]:
    """People type a point with blanks, with commas or with neither."""
    return [character for character in point if character not in " ,"]


def _meaning(text: str) -> str | Decimal:
    """A table that was typed has 8 where the line printer has .80+01."""
    number = _NUMBER.fullmatch(text)
    return Decimal(f"{number[1]}E{number[2] or 0}") if number else text


def _place(row: str, column: str) -> tuple[str, str]:
    """A numbered row is in a program's table, whose columns may go by their printed headings."""
    if not row.isdecimal():
        return row, column
    return row.lstrip("0") or "0", _COLUMNS_BY_HEADING.get(column.upper(), column.upper())


def _cell(line: str, footnotes: dict[str, str]) -> PrintedCell:
    fields = [" ".join(field.split()) for field in line.rstrip("| \t").split("|", maxsplit=4)]
    if len(fields) not in (3, 5) or not all(fields):
        raise InputError("expected `row | column | OCR`, or that and `| reading | reason`")
    cell = PrintedCell(*_place(fields[0], fields[1]), fields[2])
    if len(fields) == 3:
        return cell
    reading, reason = fields[3:]
    if reading == cell.ocr:
        raise InputError("the correction is the same as the OCR")
    if re.fullmatch(r"\[\w+\]", reason) and reason not in footnotes:
        raise InputError(f"there is no footnote {reason}")
    return replace(cell, reading=reading, reason=footnotes.get(reason, reason))
