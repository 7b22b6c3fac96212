"""The run that a listing shows, whether the UNIVAC's FORMATs printed it or today's."""

import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from pyharness.formats.text import Text, plain_typography, quoted
from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, exact
from pyharness.model.run import RunStatus

_REAL = r"[+-]?(?:\d{1,400}+\.?\d{0,400}+|\.\d{1,400}+)(?:[ED][+ -]?\d{1,3}|[+-]\d{2,3})?"
_EXPONENT = re.compile(r"[ED] ?|(?<=[\d.])(?=[+-])")
_HEADING = re.compile(r"[01]?\W*+ITER\D*+")
_LIKE_A_ROW = re.compile(r"\s*+[\d*]++\s++[\d*]++\s++[\d*]")
_CARRIAGE_CONTROL = re.compile(r"^[0+](?=\s)")
_COLUMNS = {3: ("fixed", "viable", "solution"), 1: ("solution",)}
_ENDINGS = {
    RunStatus.OPTIMAL: re.compile(rf"\bOPTIM(?:UM|AL)\b[^\d\n]*?({_REAL})[^\d]*+([\d\s,]*+)"),
    RunStatus.INFEASIBLE: re.compile(r"PAS\s+DE\s+SOLUTION|\bNO\s+SOLUTION|INFEASIBLE"),
    RunStatus.OVERFLOW: re.compile(r"TROP\s+PETITE|TOO\s+SMALL|OVERFLOW"),
}
_INITIAL_SOLL = 2**31 - 1
_FEWEST_DIGITS, _DIGITS_OF_A_REAL = 2, 6


@dataclass(frozen=True, slots=True)
class PrintedReal:
    """A real that a FORMAT has rounded."""

    text: str

    def __str__(self) -> str:
        return self.text

    def shows(self, number: Number) -> bool:
        """Whether the number rounds to these digits. Compilers round a half either way."""
        spelling = _EXPONENT.sub("E", self.text, count=1)
        printed = exact(spelling)
        if not (printed and number) or "." not in spelling:
            return printed == number
        digits = max(len(Decimal(spelling).as_tuple().digits), _FEWEST_DIGITS)
        if number.denominator > 1:  # a binary real holds no more of a decimal fraction
            digits = min(digits, _DIGITS_OF_A_REAL)
        first_place = (Decimal(number.numerator) / number.denominator).adjusted()
        return 2 * abs(Fraction(printed - number)) <= Fraction(10) ** (first_place + 1 - digits)


def parse_listing(text: Text, variables: int) -> dict[str, Any]:
    """The fields of the JSON of `run` that are printed. With no ending, it stopped at a limit."""
    lines = [_CARRIAGE_CONTROL.sub("", plain_typography(line).upper()) for line in text.lines]
    heading = next((k for k, line in enumerate(lines, 1) if _HEADING.fullmatch(line)), 0)
    rows: dict[int, dict[str, Any]] = {}
    tables: list[list[int]] = []
    end = heading
    for number, line in enumerate(lines[heading:], start=heading + 1):
        with text.at(number):
            if (row := _row(line, variables, in_a_table=bool(heading or rows))) is None:
                continue
            iteration, end = row["iteration"], number
            if rows.setdefault(iteration, row) != row:
                raise InputError(f"row {iteration} is printed again, but not the same")
        # Headings may repeat on each page, but only a new table goes back to an earlier row.
        if not tables or iteration <= tables[-1][-1]:
            tables.append([])
        tables[-1].append(iteration)
    with text.at(None):
        ending = _ending("\n".join(lines[end:]), list(rows.values()))
    return ending | {"rows": list(rows.values()), "tables": tables}


def _row(line: str, variables: int, in_a_table: bool) -> dict[str, Any] | None:
    if not _LIKE_A_ROW.match(line):
        return None
    pattern = rf"\s*+(\d{{1,9}})\s++(\d{{1,9}})\s++((?:[01][\s,]*+){{{variables}}})(?!(?<=\d)\d)"
    match = re.fullmatch(rf"{pattern}({_REAL})((?:\s++(?:\d{{1,9}}|T|F))++)\s*+", line)
    flags = match[5].replace("T", "1").replace("F", "0").split() if match else []
    if match and len(flags) in _COLUMNS:
        row = {"iteration": int(match[1]), "parent": int(match[2]), "x": _digits(match[3])}
        last = dict(zip(_COLUMNS[len(flags)], map(int, flags), strict=True))
        return row | {"value": _real(match[4])} | last
    if not in_a_table and not match:
        return None
    cause = f"expected ITER, PREDES, {variables} variable(s), VALZ, SEP's NBIND and VER, and SOL"
    hint = "; asterisks stand for a number too wide for its FORMAT" if "*" in line else ""
    raise InputError(f"{cause}, but found {quoted(' '.join(line.split()))}{hint}")


def _ending(text: str, rows: list[dict[str, Any]]) -> dict[str, Any]:
    found = {status: match for status, form in _ENDINGS.items() if (match := form.search(text))}
    if len(found) > 1:
        raise InputError(f"it has two endings: {' and '.join(found)}")
    if not (found or rows):
        raise InputError("neither JSON nor a listing, which would have a row or an ending")
    if (optimum := found.get(RunStatus.OPTIMAL)) is None:
        return {"status": next(iter(found), RunStatus.ROW_LIMIT)}
    value, x = _real(optimum[1]), _digits(optimum[2])
    if value.shows(_INITIAL_SOLL) and rows and not any(row["solution"] for row in rows):
        return {"status": RunStatus.INFEASIBLE}  # as the 1975 Balas, which had no message
    return {"status": RunStatus.OPTIMAL, "objective": value} | ({"x": x} if x else {})


def _real(text: str) -> PrintedReal:
    exact(_EXPONENT.sub("E", text, count=1))  # refuse it here, where its line is known
    return PrintedReal(text)


def _digits(text: str) -> list[int]:
    return [int(digit) for digit in re.findall(r"\d", text)]
