"""Read what a publication prints, and judge a regenerated listing by it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum

from pyharness.formats.text import Text, plain_typography
from pyharness.model.errors import InputError
from pyharness.verify.golden.regenerated import Values

_PARTIAL = "partial"
_NUMBER = re.compile(r"(-?[0-9]*\.?[0-9]+)([+-][0-9]{2})?")
_FOOTNOTE = re.compile(r"(\[\w+\])\s+(.+)")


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
        if self.regenerated is None:
            return Verdict.UNEXPLAINED
        if self.reading == _PARTIAL:
            remaining = iter(self.regenerated.split())
            survives = all(word in remaining for word in self.ocr.split())
            return Verdict.PARTIAL if survives else Verdict.UNEXPLAINED
        if _meaning(self.regenerated) != _meaning(self.expected):
            return Verdict.UNEXPLAINED
        return Verdict.MISREAD if self.reading else Verdict.AGREES


def judge(cells: Iterable[PrintedCell], values: Values) -> tuple[PrintedCell, ...]:
    """Each printed cell, beside its regenerated value."""
    return tuple(replace(cell, regenerated=values.get((cell.row, cell.column))) for cell in cells)


def contradicted(cells: Iterable[PrintedCell], values: Values) -> tuple[PrintedCell, ...]:
    """The cells for which another run gives neither our correction nor what the OCR has."""
    return tuple(
        cell
        for cell in judge(cells, values)
        if cell.verdict is replace(cell, reading="").verdict is Verdict.UNEXPLAINED
    )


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


def _meaning(text: str) -> str | Decimal:
    """A table that was typed has 8 where the line printer has .80+01."""
    number = _NUMBER.fullmatch(text)
    return Decimal(f"{number[1]}E{number[2] or 0}") if number else text


def _cell(line: str, footnotes: dict[str, str]) -> PrintedCell:
    fields = [" ".join(field.split()) for field in line.rstrip("| \t").split("|", maxsplit=4)]
    if len(fields) not in (3, 5) or not all(fields):
        raise InputError("expected `row | column | OCR`, or that and `| reading | reason`")
    cell = PrintedCell(fields[0], fields[1], fields[2])
    if len(fields) == 3:
        return cell
    reading, reason = fields[3:]
    if reading == cell.ocr:
        raise InputError("the correction is the same as the OCR")
    if re.fullmatch(r"\[\w+\]", reason) and reason not in footnotes:
        raise InputError(f"there is no footnote {reason}")
    return replace(cell, reading=reading, reason=footnotes.get(reason, reason))
