"""Compare two runs row by row."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import zip_longest
from typing import Any

from pyharness.formats.decks.printed_row import PrintedReal
from pyharness.formats.decks.printed_run import ENDINGS_UNDERSTOOD, TOO_WIDE
from pyharness.model.deck import Deck
from pyharness.model.numbers import decimal_text
from pyharness.model.run_record import Row, RunRecord, RunSettings, RunStatus
from pyharness.thesis.reasons import reasons_for_row
from pyharness.verify.crosscheck.answers import (
    Answer,
    DifferenceKind,
    NoAnswerError,
    what_it_printed,
)
from pyharness.verify.crosscheck.scales import is_exact_in_a_real

SEP_COLUMNS = {"fixed": "nbind", "viable": "ver"}
"""The fields that only SEP has, with their 1975 names. JSON may leave them out."""

POSSIBLE_ROUNDING = (
    "We compute exactly, and single precision cannot hold this deck's numbers or all their sums.\n"
    "So rounding is a possibility. To rule it out, use small whole numbers, or exact arithmetic."
)

_EARLY_STOPS = {
    RunStatus.ROW_LIMIT: "no such row: it stopped early. If it has a row limit, state it",
    RunStatus.OVERFLOW: "no such row: its table overflowed early. If that is small, state its size",
}
_NO_ENDING, _NO_ROW = "no ending was recognised", "no such row"
_REPRINTED = "The row is printed twice: first as expected, and in a later table as found."
_TEXT_FOR_A_NUMBER = "A value in quotes is text. Give it as a number, or as true or false."


@dataclass(frozen=True, slots=True)
class Difference:
    """The first place where an implementation differs from the one that it is compared with."""

    check: str
    """Who is compared with whom, in which mode."""
    row: int | None
    field: str
    expected: str
    found: str
    kind: DifferenceKind = DifferenceKind.DIFFERENCE
    printed: str | None = None
    """An excerpt of the output, where that could not be compared."""
    hint: str | None = None
    """A traceback, a possible cause, or what to do about it."""
    reasons: str | None = None
    """Why our program makes the row that it does."""

    def __str__(self) -> str:
        place = self.field if self.row is None else f"row {self.row}, {self.field}"
        kind = "" if self.kind is DifferenceKind.DIFFERENCE else f" ({self.kind.replace('_', ' ')})"
        both = f"\n  expected: {self.expected}\n  found:    {self.found}"
        first = f"{self.check}: {place}{kind}{both}{what_it_printed(self.printed)}"
        return "\n".join(filter(None, [first, self.reasons, self.hint]))


def symptom(difference: Difference) -> tuple[str, ...]:
    """What stays the same when a fault shows on another problem."""
    cause = difference.found if difference.field == "the run" else ""
    if difference.kind is DifferenceKind.CRASH:
        return difference.kind, cause.partition(":")[0]  # The exception, exit code or signal.
    words = re.findall(r"[a-z_]+|\*", f"{difference.field} {cause}")
    return difference.kind, *dict.fromkeys(words), str(difference.hint == _REPRINTED)


def mode_name(settings: RunSettings) -> str:
    """Such as `balas, corrected`."""
    return f"{settings.program}, {settings.mode}"


def as_document(record: RunRecord) -> dict[str, Any]:
    """A run with the fields of the JSON of `run`."""
    rows = [row._asdict() for row in record.rows]
    ending = {"status": record.status, "objective": record.objective, "x": record.x}
    return ending | {"rows": rows, "tables": record.tables}


def no_answer(check: str, error: NoAnswerError) -> Difference:
    """A crash, a timeout or unusable output, as a finding. Advice follows its first line."""
    cause, _, advice = error.cause.partition("\n")
    hint = advice or None
    return Difference(check, None, "the run", "an answer", cause, error.kind, error.printed, hint)


def answer_difference(
    check: str, record: RunRecord, answer: Answer, counts: Counter[str], skipped: Sequence[str] = ()
) -> Difference | None:
    """Compare an answer with a run, except in the `skipped` fields. Count what was left out."""
    expected, found = as_document(record), dict(answer.fields)
    if answer.listing is not None and answer.listing.damage is not None:
        # A wrong row before the damage comes first, and may well have caused it.
        readable = expected["rows"][: len(found["rows"])]
        if (difference := _row_difference(check, readable, found, skipped)) is not None:
            return with_hint(with_reasons(difference, record), record.deck, answer)
        if (again := answer.listing.reprinted) is not None:
            first = next(row for row in found["rows"] if row["iteration"] == again["iteration"])
            field = next(name for name in {**first, **again} if first.get(name) != again.get(name))
            texts = _row_text(first), _row_text(again)
            return Difference(check, again["iteration"], field, *texts, hint=_REPRINTED)
        error = NoAnswerError(DifferenceKind.UNREADABLE, answer.listing.damage, answer.printed)
        agreed = f"The {len(readable):,} row(s) before that line agree."
        return replace(no_answer(check, error), hint=agreed)
    if answer.listing is not None:
        _keep_what_is_printed(expected, found)
        counts["runs_to_the_digits_printed"] += 1
    if record.settings.program == "sep":
        counts["runs_without_tables"] += found.get("tables") is None
        counts.update(f"runs_without_{SEP_COLUMNS[column]}" for column in skipped)
    counts["rows_compared"] += len(expected["rows"])
    difference = run_difference(check, expected, found, skipped)
    return difference and with_hint(with_reasons(difference, record), record.deck, answer)


def with_reasons(difference: Difference, record: RunRecord) -> Difference:
    """If a row differs, add why ours is what it is."""
    if difference.row is None or difference.kind is not DifferenceKind.DIFFERENCE:
        return difference
    return replace(difference, reasons=reasons_for_row(record, difference.row))


def with_hint(difference: Difference, deck: Deck, answer: Answer) -> Difference:
    """A difference in a user's answer, with what helps to find its cause."""
    lacks_a_row = difference.found == _NO_ROW and answer.listing is not None
    if answer.has_printed or lacks_a_row or difference.kind is DifferenceKind.MISSING_FIELD:
        difference = replace(difference, printed=answer.printed)
    if difference.kind is DifferenceKind.MISSING_FIELD:
        return difference
    if difference.kind is DifferenceKind.UNREADABLE:
        return replace(difference, printed=answer.printed, hint=f"In FORTRAN, {TOO_WIDE}.")
    if answer.listing is not None and answer.fields["status"] is RunStatus.ROW_LIMIT:
        # The listing did not print `row_limit`: that is only what is assumed without an ending.
        unended = replace(difference, printed=answer.printed, hint=ENDINGS_UNDERSTOOD)
        if difference.kind is DifferenceKind.STOPPED_EARLY:
            found = f"no such row, and {_NO_ENDING}. If it has a row limit, state it"
            return replace(unended, found=found)
        if difference.field == "status":
            return replace(unended, found=_NO_ENDING)
    if '"' in difference.found:
        return replace(difference, hint=_TEXT_FOR_A_NUMBER)
    return difference if is_exact_in_a_real(deck) else replace(difference, hint=POSSIBLE_ROUNDING)


def run_difference(
    check: str, expected: Mapping[str, Any], found: Mapping[str, Any], skipped: Sequence[str] = ()
) -> Difference | None:
    """Compare the rows, then the ending, then the tables if they are given."""
    if (difference := _row_difference(check, expected["rows"], found, skipped)) is not None:
        return difference
    for field in ("status", "objective", "x"):
        if not same(expected[field], found.get(field)):
            return field_difference(check, field, expected[field], found)
    return _table_difference(check, expected["tables"], found.get("tables"))


def field_difference(check: str, field: str, ours: object, found: Mapping[str, Any]) -> Difference:
    """A field of the ending that is wrong or missing."""
    shown = str if field == "status" else _text
    theirs = shown(found[field]) if field in found else "no such field"
    expected = str(ours) if isinstance(ours, str) else _text(ours)
    return Difference(check, None, field, expected, theirs, _kind_of_fault(found, field))


def same(ours: Any, theirs: Any, tolerance: float = 1e-9) -> bool:
    """Whether they are equal, except that a float or a printed real may have been rounded."""
    if type(theirs) is int or type(theirs) is bool:
        return bool(ours == theirs)
    theirs = theirs.tolist() if hasattr(theirs, "tolist") else theirs
    if isinstance(ours, tuple):
        if not isinstance(theirs, Sequence) or len(ours) != len(theirs):
            return False
        return ours == tuple(theirs) or all(map(same, ours, theirs))
    if isinstance(ours, int | Fraction):
        if isinstance(theirs, PrintedReal):
            return theirs.shows(ours)
        if isinstance(theirs, float) and math.isfinite(theirs):
            return abs(ours - Fraction(theirs)) <= tolerance + 1e-14 * abs(theirs)
    return bool(ours == theirs)


def is_too_wide(value: object) -> bool:
    """Whether a listing has asterisks in the place of this value."""
    return isinstance(value, PrintedReal) and value.is_too_wide


def _row_difference(
    check: str, rows: Sequence[Mapping[str, Any]], found: Mapping[str, Any], skipped: Sequence[str]
) -> Difference | None:
    for number, (ours, theirs) in enumerate(zip_longest(rows, found["rows"]), start=1):
        if theirs is None and (stop := _early_stop(found["status"])):
            early = DifferenceKind.STOPPED_EARLY
            return Difference(check, number, "its presence", _row_text(ours), stop, early)
        if ours is None or theirs is None:
            return Difference(check, number, "its presence", _row_text(ours), _row_text(theirs))
        for field, cell in ours.items():
            if cell is not None and field not in skipped and not same(cell, theirs.get(field)):
                kind = _kind_of_fault(theirs, field)
                return Difference(check, number, field, _row_text(ours), _row_text(theirs), kind)
    return None


def _kind_of_fault(found: Mapping[str, Any], field: str) -> DifferenceKind:
    if field not in found:
        return DifferenceKind.MISSING_FIELD
    return DifferenceKind.UNREADABLE if is_too_wide(found[field]) else DifferenceKind.DIFFERENCE


def _early_stop(status: object) -> str | None:
    return next((advice for stop, advice in _EARLY_STOPS.items() if same(stop, status)), None)


def _keep_what_is_printed(expected: dict[str, Any], found: dict[str, Any]) -> None:
    """Drop from our run what a listing does not show."""
    tables = expected["tables"] = tuple(filter(None, expected["tables"]))
    if expected["status"] is not RunStatus.OPTIMAL:
        expected |= {"objective": None, "x": None}
    printed = max((table[-1] for table in tables), default=0)
    if expected["status"] is RunStatus.INFEASIBLE and printed < len(expected["rows"]):
        # The 1975 SEP withholds the last table of an infeasible problem; a rebuild may show it.
        if len(found["rows"]) <= printed:
            del expected["rows"][printed:]
        elif found["tables"] is not None:
            found["tables"] = found["tables"][:-1]


def _table_difference(check: str, expected: Sequence[Any], found: Any) -> Difference | None:
    if found is None:
        return None
    tables = found if isinstance(found, list | tuple) else [found]
    for number, (ours, theirs) in enumerate(zip_longest(expected, tables), start=1):
        if not same(ours, theirs):
            field = f"the iterations in table {number}"
            return Difference(check, None, field, _table_text(ours), _table_text(theirs))
    return None


def _table_text(table: Any) -> str:
    """Such as `3 7 10-150`."""
    if not isinstance(table, list | tuple) or not all(isinstance(k, int) for k in table):
        return "no such table" if table is None else _text(table)
    spans: list[list[int]] = []
    for k in table:
        if spans and k == spans[-1][-1] + 1:
            spans[-1][1:] = [k]
        else:
            spans.append([k])
    return " ".join("-".join(map(str, span)) for span in spans) or "none"


def _row_text(row: Mapping[str, Any] | None) -> str:
    """The fields always come in one order, so that two rows can be read one above the other."""
    if row is None:
        return _NO_ROW
    names = dict.fromkeys([*Row._fields, *row])
    return "  ".join(f"{name} {_text(row[name])}" for name in names if row.get(name) is not None)


def _text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"({','.join(map(_text, value))})"
    if isinstance(value, str):
        return f'"{value}"'
    return decimal_text(value) if isinstance(value, int | Fraction) else str(value)
