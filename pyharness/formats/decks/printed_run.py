"""The run that a listing shows, whether the UNIVAC's FORMATs printed it or today's."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pyharness.formats.decks.printed_row import (
    ASTERISKS,
    REAL,
    TOUCHING_REAL,
    PrintedReal,
    RowReader,
    digits_of,
    without_repeat_counts,
)
from pyharness.formats.text import Text, plain_typography, quoted
from pyharness.model.errors import InputError
from pyharness.model.run_record import RunStatus

ENDINGS_UNDERSTOOD = (
    "The endings that are understood, on standard output after the last row, are:\n"
    "  optimal     OPTIMUM or OPTIMAL with the value on its line, then the variables\n"
    "  infeasible  PAS DE SOLUTION, NO SOLUTION or INFEASIBLE\n"
    "  overflow    TROP PETITES, TOO SMALL or OVERFLOW"
)
TOO_WIDE = "asterisks stand for a number too wide for its FORMAT"

_HEADING = re.compile(r"[01]?\W*+ITER\D*+")
_CONTROL_BEFORE_TEXT = re.compile(r"^[01+](?=[^\d\s,.])")
_CONTROLS_BEFORE_DIGITS = (r"\n[0+](?=\s)", r"\n", r"\n[01+]")
"""On a line of variables, a first 0 or 1 may be carriage control or a value. These are tried."""
_WORD_OPTIMUM = r"\bOPTIM(?:UM|AL)\b[^\d\n]*?"
_OPTIMUM = re.compile(rf"{_WORD_OPTIMUM}({REAL}|(?<=[=:]) *+{ASTERISKS})")
_OTHER_OPTIMA = [re.compile(rf"{_WORD_OPTIMUM}({value})") for value in (TOUCHING_REAL, ASTERISKS)]
_MESSAGES = {
    RunStatus.INFEASIBLE: re.compile(r"PAS\s+DE\s+SOLUTION|\bNO\s+SOLUTION|INFEASIBLE"),
    RunStatus.OVERFLOW: re.compile(r"TROP\s+PETITE|TOO\s+SMALL|OVERFLOW"),
}
_INITIAL_SOLL = 2**31 - 1
_MOST_LINES_OF_A_ROW = 6


@dataclass(slots=True)
class PrintedRun:
    """What a listing says, and what else it holds."""

    fields: dict[str, Any] = field(default_factory=dict)
    """Those of the JSON of `run` that are printed. Without an ending the status is `row_limit`."""
    damage: str | None = None
    """Why reading stopped before the end. `fields` then has the rows up to that line."""
    reprinted: dict[str, Any] | None = None
    """The second version of a row, if the damage is that it differs from the first."""
    unread_rows: str | None = None
    """Why `fields` does not have the rows that the text seems to hold."""
    has_echo: bool = False
    """Whether any text precedes the first table."""
    not_understood: list[str] = field(default_factory=list)
    """The lines within or between the tables that are neither rows nor headings."""
    after_the_ending: list[str] = field(default_factory=list)


class _Ending(NamedTuple):
    fields: dict[str, Any]
    start: int
    end: int
    """Its lines are `start` to `end - 1`, counted from the line after the last row."""


def parse_listing(text: Text, variables: int) -> PrintedRun:
    """Read as far as possible. Text with neither a row nor an ending raises `InputError`."""
    listing = _Listing(text, variables)
    run = PrintedRun({"status": RunStatus.ROW_LIMIT})
    try:
        listing.read_tables()
        listing.read_ending(run)
    except InputError as error:
        if not listing.rows:
            raise
        run.damage, run.reprinted = str(error), listing.reprinted
    run.unread_rows = listing.wrapped_row()
    if not listing.rows and run.fields["status"] is RunStatus.OPTIMAL and run.has_echo:
        run.unread_rows = run.unread_rows or f"no row was recognised: {listing.columns()}"
    run.fields |= {"rows": list(listing.rows.values()), "tables": listing.tables}
    return run


class _Listing:
    def __init__(self, text: Text, variables: int) -> None:
        self._text, self._variables = text, variables
        lines = (plain_typography(line).upper().strip("\f").rstrip() for line in text.lines)
        self._lines = list(map(without_repeat_counts, lines))
        self._row_reader = RowReader(variables)
        self._table_lines = _headings(self._lines)
        """The indices of the headings and of the rows read so far."""
        self._after_rows = self._table_lines[0] + 1 if self._table_lines else 0
        self.rows: dict[int, dict[str, Any]] = {}
        self.tables: list[list[int]] = []
        self.reprinted: dict[str, Any] | None = None

    def read_tables(self) -> None:
        ended = False
        for k, line in enumerate(self._lines[self._after_rows :], start=self._after_rows):
            in_a_table = bool(self._table_lines)
            with self._text.at(k + 1):
                row = self._row_reader.read(line, in_a_table)
                if row is not None and (not ended or self._continues_the_run(row)):
                    self._add(row)
                    self._table_lines.append(k)
                    self._after_rows, ended = k + 1, False
                elif in_a_table and not ended and self._row_reader.resembles_a_row(line):
                    raise self._unreadable_row(line)
                else:
                    ended |= is_an_ending(line)

    def read_ending(self, run: PrintedRun) -> None:
        """Add the ending to the run, and the lines that say nothing of it."""
        rest = [_CONTROL_BEFORE_TEXT.sub(" ", line) for line in self._lines[self._after_rows :]]
        with self._text.at(None):
            ending = self._ending("\n".join(rest)) or _Ending({}, len(rest), len(rest))
        start, end = self._after_rows + ending.start, self._after_rows + ending.end
        first, read = min(self._table_lines, default=start), set(self._table_lines)
        printed = self._text.lines
        others = [k for k, line in enumerate(self._lines) if k not in read and _has_text(line)]
        run.fields |= ending.fields
        run.has_echo = any(k < first for k in others)
        run.not_understood = [printed[k] for k in others if first <= k < start]
        run.after_the_ending = [printed[k] for k in others if k >= end]

    def _continues_the_run(self, row: dict[str, Any]) -> bool:
        """Whether a row is the next one or a reprint. After an ending, any other is in a dump."""
        return row["iteration"] == len(self.rows) + 1 or self.rows.get(row["iteration"]) == row

    def _add(self, row: dict[str, Any]) -> None:
        iteration = row["iteration"]
        if self.rows.setdefault(iteration, row) != row:
            self.reprinted = row
            raise InputError(f"row {iteration} is printed again, but not the same")
        # Headings may repeat on each page, but only a new table goes back to an earlier row.
        if not self.tables or iteration <= self.tables[-1][-1]:
            self.tables.append([])
        self.tables[-1].append(iteration)

    def _unreadable_row(self, line: str) -> InputError:
        found = quoted(" ".join(line.split()))
        if "*" in line:
            return InputError(f"a row cannot be read, {found}: {TOO_WIDE}")
        return InputError(self.wrapped_row() or f"{self.columns()}, but found {found}")

    def columns(self) -> str:
        last = "in SEP also NBIND and VER, and SOL"
        if first := next(iter(self.rows.values()), None):
            last = "NBIND, VER and SOL" if "fixed" in first else "and SOL"
        return f"expected ITER, PREDES, {self._variables} variable(s), VALZ, {last}"

    def wrapped_row(self) -> str | None:
        """The cause to give if the first row, or the next one, runs on over several lines."""
        first = min(self._table_lines, default=0)
        for k in range(first, len(self._lines)):
            lines = self._lines[k : k + _MOST_LINES_OF_A_ROW]
            if self._row_reader.is_wrapped(lines, (1, len(self.rows) + 1)):
                return f"the row on line {k + 1} is wrapped: use a FORMAT that keeps it on one line"
        return None

    def _ending(self, text: str) -> _Ending | None:
        endings = [
            _Ending({"status": status}, _line_of(text, m.start()), _line_of(text, m.end()) + 1)
            for status, message in _MESSAGES.items()
            if (m := message.search(text))
        ]
        if (optimum := self._optimum(text)) is not None:
            endings.insert(0, optimum)
        if len(endings) > 1:
            statuses = " and ".join(ending.fields["status"] for ending in endings)
            raise InputError(f"it has two endings: {statuses}")
        if not (endings or self.rows):
            cause = "neither JSON nor a listing: no row and no ending was recognised"
            raise InputError(f"{cause}\n{ENDINGS_UNDERSTOOD}")
        return endings[0] if endings else None

    def _optimum(self, text: str) -> _Ending | None:
        """The first reading that gives each variable a value, or else the plainest."""
        plainest = _OPTIMUM.search(text)
        readings = [
            self._optimum_at(match, control)
            for match in filter(None, [plainest, *(form.search(text) for form in _OTHER_OPTIMA)])
            for control in _CONTROLS_BEFORE_DIGITS
        ]
        complete = (one for one in readings if len(one.fields.get("x", ())) == self._variables)
        if (ending := next(complete, readings[0] if plainest else None)) is None:
            return None
        unsolved = self.rows and not any(row["solution"] for row in self.rows.values())
        if unsolved and ending.fields["objective"].shows(_INITIAL_SOLL):
            # The 1975 Balas had no message for an infeasible problem.
            return ending._replace(fields={"status": RunStatus.INFEASIBLE})
        return ending

    def _optimum_at(self, match: re.Match[str], control: str) -> _Ending:
        """The variables follow the value, and may run on over several lines."""
        start = _line_of(match.string, match.start())
        rest = re.sub(control, "\n", match.string[match.end() :])
        x: list[int] = []
        end = start + 1
        if values := re.search(r"\d[\d\s,]*+", rest):
            first = start + _line_of(rest, values.start())
            for k, line in enumerate(values[0].rstrip().split("\n"), start=first):
                if len(x) < self._variables:
                    x, end = [*x, *digits_of(line)], k + 1
        fields = {"status": RunStatus.OPTIMAL, "objective": PrintedReal(match[1].strip())}
        return _Ending(fields | ({"x": x} if x else {}), start, end)


def _headings(lines: list[str]) -> list[int]:
    """Their indices. After the last ending, a line such as `ITERATIONS EXHAUSTED` is no heading."""
    end = next((k for k in reversed(range(len(lines))) if is_an_ending(lines[k])), len(lines))
    return [k for k, line in enumerate(lines[:end]) if _HEADING.fullmatch(line)]


def is_an_ending(line: str) -> bool:
    """Whether a line in capitals gives the optimum, or says why there is none."""
    words = _CONTROL_BEFORE_TEXT.sub(" ", line)
    return any(form.search(words) for form in (_OPTIMUM, *_MESSAGES.values()))


def _line_of(text: str, position: int) -> int:
    return text.count("\n", 0, position)


def _has_text(line: str) -> bool:
    """More than carriage control, or a rule of dashes."""
    return re.search(r"[^\W_]", re.sub(r"^[01]", "", line)) is not None
