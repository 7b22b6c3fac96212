"""Rows and numbers from a CSV file, however a spreadsheet or a person has written it."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from pyharness.formats.literals import literal
from pyharness.formats.text import Text, plain_typography, quoted
from pyharness.model.errors import InputError
from pyharness.model.numbers import Number

MOST_LINES = 500_000

_SEPARATORS = "\t;|, "
"""In order of preference: a later one is likelier to occur inside a cell."""
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t ]*+', re.IGNORECASE)
_TWO_AXES = re.compile(r'\s*+"?[xy]"? *([\t;|, ]) *+"?[xy]"? *+', re.IGNORECASE)
_UNIT = re.compile(r"[(\[]\D*[)\]]|k?m|")
_SAMPLE_LINES, _FEWEST_SAMPLE_LINES, _SAMPLE_CHARACTERS = 200, 10, 100_000
_RULE = re.compile(r"[-=_:+|\u2500 ]*+")
_NUMERIC = re.compile(r"[+-]?[.,]?[0-9][0-9.,'\u2019 ]*+(?:[eE][+-]?[0-9]++)?")
_WITH_DECIMAL_MARK = {
    mark: re.compile(
        rf"[+-]?(?:[1-9][0-9]{{0,2}}(?:[{group}'\u2019 ][0-9]{{3}})++|[0-9]*+)"
        rf"(?:[{mark}][0-9]*+)?(?:[eE][+-]?[0-9]++)?"
    )
    for mark, group in (".,", ",.")
}


class Record(NamedTuple):
    """The trimmed cells of a row, up to the last that holds something."""

    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        """One cell, which is empty past the end of the row."""
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[int]:
        """The columns that hold something."""
        return [column for column, cell in enumerate(self.cells) if cell]

    @property
    def is_comment(self) -> bool:
        """Whether the row is a comment. `#1` before other cells is the name of a vertex."""
        first = self.cells[0]
        return first.startswith("# ") or (first.startswith("#") and len(self.cells) == 1)

    @property
    def is_units(self) -> bool:
        """Whether it only gives the units of the columns, such as `(km)`."""
        return all(map(_UNIT.fullmatch, self.cells))

    @property
    def is_rule(self) -> bool:
        """Whether it is only dashes or the like, as people draw under a header."""
        return all(_RULE.fullmatch(plain_typography(cell)) for cell in self.cells)

    @property
    def shown(self) -> str:
        """The row as a message gives it."""
        return quoted(" | ".join(self.cells))


def read_rows(text: Text) -> tuple[Iterator[Record], str]:
    """The rows that hold something, and the separator of their cells."""
    if text.content.count("\n") > MOST_LINES:
        raise InputError(f"longer than the limit of {MOST_LINES:,} lines")
    lines = text.lines
    if declaration := _DECLARATION.fullmatch(lines[0]):
        separator, lines[0] = declaration[1], ""
    else:
        sample = list(islice(filter(str.strip, lines), _SAMPLE_LINES))
        while len(sample) > _FEWEST_SAMPLE_LINES and sum(map(len, sample)) > _SAMPLE_CHARACTERS:
            sample.pop()
        separator = _separator(sample)
    return _rows(text.pace(lines), separator), separator


def is_numeric(cell: str) -> bool:
    """Whether a cell looks like a number in some country's spelling."""
    return bool(_NUMERIC.fullmatch(plain_typography(cell)))


def read_numbers(text: Text, cells: Sequence[tuple[int, str]], separator: str) -> Iterator[Number]:
    """The numbers in cells, each with its line. `1,234` is read as the others suggest."""
    readings = {cell: _readings(cell) for cell in text.pace({cell for _, cell in cells})}
    marks = {mark for options in readings.values() if len(options) == 1 for mark in options}
    usual = "," if separator == ";" else "."
    for line, cell in text.pace(cells):
        options = readings[cell]
        with text.at(line):
            if len(set(options.values())) < 2:
                yield literal(next(iter(options.values()), cell))
            elif len(marks) == 1:
                yield literal(options[min(marks)])
            elif not marks and usual in cell:
                yield literal(options[usual])
            else:
                meanings = " or ".join(options.values())
                raise InputError(
                    f"{quoted(cell)} may mean {meanings}: "
                    "write it without a thousands separator, or with a fourth decimal"
                )


def _readings(cell: str) -> dict[str, str]:
    """A cell in plain spelling, for each decimal mark with which it is a number."""
    cell = plain_typography(cell)
    return {
        mark: re.sub(rf"[^-+0-9eE{mark}]", "", cell).replace(",", ".")
        for mark, spelling in _WITH_DECIMAL_MARK.items()
        if is_numeric(cell) and spelling.fullmatch(cell)
    }


def _separator(sample: list[str]) -> str:
    """The most preferred separator that fits at least half as many rows as the best does."""
    if header := next(filter(None, map(_TWO_AXES.fullmatch, sample)), None):
        return header[1]
    fits = {separator: _fit(sample, separator) for separator in _SEPARATORS}
    if not any(fits.values()):
        fits = {separator: "".join(sample).count(separator) for separator in _SEPARATORS[:-1]}
    return next(separator for separator, fit in fits.items() if 2 * fit >= max(fits.values()))


def _fit(sample: list[str], separator: str) -> int:
    """How many rows a separator cuts into three cells or more, one of them a number."""
    try:
        rows = [row.cells for row in _rows(sample, separator, strict=False)]
    except InputError:
        return 0
    return sum(len(cells) > 2 and any(map(is_numeric, cells)) for cells in rows)


def _rows(lines: Iterable[str], separator: str, *, strict: bool = True) -> Iterator[Record]:
    if separator == " ":
        lines = (" ".join(line.split()) if line.split()[:1] != ["#"] else "" for line in lines)
    # Blanks between a closing quote and the separator are the one slip that is safe to pass.
    padding = re.compile(rf'(?<=") ++(?={re.escape(separator)}|$)')
    tidied = (padding.sub("", line) + "\n" for line in lines)
    start = 1
    try:
        reader = csv.reader(tidied, delimiter=separator, skipinitialspace=True, strict=strict)
        for record in reader:
            cells = [" ".join(cell.split()) for cell in record]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Record(start, cells)
            start = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise InputError(f"not valid CSV; check the quotes ({error})", line=start) from None
