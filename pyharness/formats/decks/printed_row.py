"""One row of a listing's table, as a FORMAT or a free-form print statement lays it out."""

import re
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any

from pyharness.model.numbers import Number, exact

_MANTISSA = r"[+-]?(?:\d{1,400}+\.?\d{0,400}+|\.\d{1,400}+)"
REAL = rf"{_MANTISSA}(?:[ED][+ -]?\d{{1,3}}|[+-]\d{{2,3}})?"
TOUCHING_REAL = r"[+-]?(?:\d{1,40}\.\d{0,40}|\.\d{1,40})(?:[ED][+ -]\d\d|[+-]\d\d)?"
"""A real that other digits may follow at once, so its exponent has exactly two."""
ASTERISKS = r"\*{2,}+"
"""What FORTRAN prints for a number that is too wide for its field."""

_EXPONENT = re.compile(r"[ED] ?|(?<=[\d.])(?=[+-])")
_THREE_INTEGERS = re.compile(r"\s*+[\d*]++\s++[\d*]++\s++[\d*]")
_ROW_CHARACTERS = re.compile(r"[\d\s*.,+\-EDTF]++")
_FEWEST_DIGITS, _DIGITS_OF_A_REAL = 2, 6
_DIGITS_OF_I3 = 3
_NARROWEST_PAGE = 72
_FIRST_FIELD, _ITERATION = re.compile(r"\s*+\S++"), re.compile(r"\s*+\d{1,9}")
_REPEATED = re.compile(rf"(?<![^\s,])([1-9]\d?)\*({REAL}|[TF])(?![^\s,])")


@dataclass(frozen=True, slots=True)
class PrintedReal:
    """A real that a FORMAT has rounded, or has replaced by asterisks."""

    text: str

    def __post_init__(self) -> None:
        if not self.is_too_wide:
            exact(self._spelling)  # Refuse a number out of range while its line is known.

    def __str__(self) -> str:
        return self.text

    @property
    def is_too_wide(self) -> bool:
        """Whether it was printed as asterisks."""
        return "*" in self.text

    def shows(self, number: Number) -> bool:
        """Whether the number rounds to these digits. Compilers round a half either way."""
        if self.is_too_wide:
            return False
        spelling = self._spelling
        printed = exact(spelling)
        if not (printed and number) or not ("." in spelling or "E" in spelling):
            return printed == number
        digits = len(Decimal(spelling).as_tuple().digits)
        if "E" in spelling or spelling.endswith(".") or not -1 < number < 1:
            digits = max(digits, _FEWEST_DIGITS)
        else:  # F8.1 prints 0.0625 as 0.1: count its decimal places, not its digits.
            digits = _first_place(number) + 1 + len(spelling.partition(".")[2])
        if number.denominator > 1:  # A binary real holds no more of a decimal fraction.
            digits = min(digits, _DIGITS_OF_A_REAL)
        last_place = Fraction(10) ** (_first_place(number) + 1 - digits)
        return 2 * abs(Fraction(printed - number)) <= last_place

    @property
    def _spelling(self) -> str:
        return _EXPONENT.sub("E", self.text, count=1)


class RowReader:
    """Reads the rows of one listing, in order.

    Fields may touch, as in `101100` for `2I3`. A FORMAT keeps each field in its columns, so a row
    is first cut where the fields of the previous row ended. Only the listing decides how a line is
    read: the run that it should show is never consulted, or a wrong row could be read as right.
    """

    def __init__(self, variables: int) -> None:
        x = rf"(?:[01][\s,]*+){{{variables - 1}}}[01],?"
        count, flag = r"\d{1,9}", r"[\dTF]"
        self._apart = re.compile(
            rf"\s*+({count})\s++({count})\s++({x})(?!(?<=\d)\d)[\s,]*+(?!0\d)({REAL}|{ASTERISKS})"
            rf"(?:\s++({count})\s++({flag}))?\s++({flag})"
        )
        self._touching = re.compile(
            rf"\s*+({count})\s++(0|[1-9]\d{{0,8}}?)\s*+({x})\s*+({TOUCHING_REAL}|{ASTERISKS})"
            r"(?:\s*+([1-9]\d?)\s*+([01TF]))?\s*+([01TF])"
        )
        fields = (count, count, x, f"{REAL}|{ASTERISKS}", count, flag, flag)
        self._sep_fields = [re.compile(rf"\s*+(?:{field})") for field in fields]
        self._balas_fields = self._sep_fields[:4] + self._sep_fields[-1:]
        self._field_counts = [
            variables - 1 + len(f) for f in (self._sep_fields, self._balas_fields)
        ]
        self._field_ends: list[int] = []
        self._last_iteration = 0

    def read(self, line: str, in_a_table: bool) -> dict[str, Any] | None:
        """The fields of a line in capitals, named as in the JSON of `run`. None if it is no row."""
        versions = self._without_carriage_control(line)
        for version in versions:
            if cells := self._cut(version):
                return self._row(cells)
        for form in (self._apart, self._touching):
            for match in filter(None, map(form.fullmatch, versions)):
                # Touching fields can be cut in many ways, and the echo may look like them.
                iteration, parent = int(match[1]), int(match[2])
                is_plausible = parent < iteration and (in_a_table or iteration == 1)
                if form is self._apart or is_plausible:
                    self._field_ends = [end for _, end in match.regs[1:] if end > 0]
                    return self._row([cell for cell in match.groups() if cell])
        return None

    def resembles_a_row(self, line: str) -> bool:
        """Whether a line that could not be read was meant for a row, and is no remark or rule."""
        has_their_width = [len(line)] == self._field_ends[-1:] and _ROW_CHARACTERS.fullmatch(line)
        return bool((has_their_width or _THREE_INTEGERS.match(line)) and re.search(r"\d", line))

    def is_wrapped(self, lines: Sequence[str], iterations: Container[int]) -> bool:
        """Whether one of these rows begins on the first line, and was too long for that line."""
        start = _ITERATION.match(lines[0])
        if not start or int(start[0]) not in iterations:
            return False
        following = _FIRST_FIELD.match("".join(lines[1:2]))
        if not following or len(lines[0]) + following.end() <= _NARROWEST_PAGE:
            return False
        joined = (glue.join(lines[:k]) for k in range(2, len(lines) + 1) for glue in (" ", ""))
        whole = (row for row in joined if len(row.split()) in self._field_counts)
        match = next(filter(None, map(self._apart.fullmatch, whole)), None)
        return match is not None and int(match[2]) < int(match[1]) == int(start[0])

    def _without_carriage_control(self, line: str) -> list[str]:
        """The ways to read column 1, likeliest first. A 1 there is a new page, or part of ITER."""
        blanked = f" {line[1:]}"
        if not line.startswith("1"):
            return [blanked if line.startswith(("0", "+")) else line]
        iteration = line[: self._field_ends[0]] if self._field_ends else ""
        fills_i3 = iteration.isdecimal() and len(iteration) > _DIGITS_OF_I3
        if fills_i3 and int(iteration) > self._last_iteration + 1:
            return [blanked]  # 1157 after row 156
        return [line, blanked] if line[1:2].isspace() else [line]

    def _cut(self, line: str) -> list[str] | None:
        if [len(line)] != self._field_ends[-1:]:
            return None
        cells = [line[start:end] for start, end in pairwise([0, *self._field_ends])]
        forms = self._sep_fields if len(cells) == len(self._sep_fields) else self._balas_fields
        return cells if all(map(re.Pattern.fullmatch, forms, cells)) else None

    def _row(self, cells: Sequence[str]) -> dict[str, Any]:
        iteration, parent, x, value, *last = (cell.strip() for cell in cells)
        self._last_iteration = max(self._last_iteration, int(iteration))
        row = {"iteration": int(iteration), "parent": int(parent), "x": list(digits_of(x))}
        names = ("fixed", "viable", "solution")[-len(last) :]
        numbers = (int(cell.replace("T", "1").replace("F", "0")) for cell in last)
        return row | {"value": PrintedReal(value)} | dict(zip(names, numbers, strict=True))


def without_repeat_counts(line: str) -> str:
    """Some compilers' `PRINT *` writes `3*0` for `0 0 0`."""
    return _REPEATED.sub(lambda match: " ".join([match[2]] * int(match[1])), line)


def digits_of(text: str) -> Iterator[int]:
    """The values of the variables, which may touch or stand between commas."""
    return map(int, re.findall(r"\d", text))


def _first_place(number: Number) -> int:
    """The power of ten of the first significant digit."""
    return (Decimal(number.numerator) / number.denominator).adjusted()
