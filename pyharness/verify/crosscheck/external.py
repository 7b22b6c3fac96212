"""A user's own implementation, put under the same test: row by row, or for its optimum alone."""

import math
import sys
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from pyharness.model.deck import Deck
from pyharness.model.errors import NumbersTooLargeError
from pyharness.model.numbers import Number, exact, scaled_to_whole
from pyharness.model.problem import Problem
from pyharness.model.reduction import reduce_to_deck
from pyharness.model.result import Status
from pyharness.model.run_record import PROGRAMS, TABLE_SIZE_1975, RunRecord, RunSettings, RunStatus
from pyharness.solver.solving import solve
from pyharness.thesis.running import record_of, run_with
from pyharness.verify.crosscheck.answers import Answer, NoAnswerError, Tested, ask
from pyharness.verify.crosscheck.cases import Case
from pyharness.verify.crosscheck.coverage import exercised
from pyharness.verify.crosscheck.decks import fits_i3
from pyharness.verify.crosscheck.run_differences import (
    SEP_COLUMNS,
    Difference,
    answer_difference,
    field_difference,
    is_too_wide,
    mode_name,
    no_answer,
    same,
    with_hint,
)
from pyharness.verify.crosscheck.scales import is_exact_in_a_real
from pyharness.verify.crosscheck.tally import Tally
from pyharness.verify.interrupts import uninterrupted

ENDLESS = sys.maxsize
"""The size of a table that never fills."""

_OPTIMUM_CHECK = "your optimum against ours"
_SOLVER_TOLERANCE = 1e-6
_TABLE_BEYOND_I3 = 2_000
_ALWAYS_PRINTABLE = 1_000
"""Asterisks are never excused for a value of less than this size."""


@dataclass(frozen=True, slots=True)
class RowCheck:
    """An implementation, and the program and mode that it is compared with."""

    implementation: Tested
    settings: RunSettings
    table_sizes: tuple[int, ...]
    """The sizes that its table may have; none if it has not been seen to fill."""
    row_limit: int | None

    def __call__(self, case: Case, tally: Tally) -> Difference | None:
        if (deck := _measured_deck(case, tally)) is None:
            return None
        try:
            answer = ask(self.implementation, deck)
        except NoAnswerError as error:
            return no_answer(self._title, error)
        tally.keep_unread(answer)
        return self.compare(deck, answer, tally, case.has_large_costs)

    def compare(
        self, deck: Deck, answer: Answer, tally: Tally, excuse_asterisks: bool = False
    ) -> Difference | None:
        """None if the answer is right for one of the table sizes."""
        rows, overflowed = answer.fields["rows"], same(RunStatus.OVERFLOW, answer.fields["status"])
        absent = [name for name in SEP_COLUMNS if not any(name in row for row in rows)]
        skipped = absent if answer.listing is None else []
        likely_sizes = (TABLE_SIZE_1975,) if overflowed else (ENDLESS, TABLE_SIZE_1975)
        failures = []
        for size in self.table_sizes or likely_sizes:
            counts: Counter[str] = Counter()
            record, theirs = self._expected(deck, answer, size)
            if excuse_asterisks:
                values = [row.value for row in record.rows]
                theirs = _without_asterisks(theirs, values, record.objective, counts)
            difference = answer_difference(self._title, record, theirs, counts, skipped)
            if difference is None:
                stopped = record.status is RunStatus.ROW_LIMIT
                counts["runs_stopped_at_your_row_limit" if stopped else "runs_agreed"] += 1
                tally.counts.update(counts + exercised(record))
                tally.measure_run(record, len(rows))
                return None
            failures.append((difference, counts))
        difference, counts = failures[0]
        tally.counts.update(counts)
        return difference

    def limits_kept(self, problem: Problem) -> set[str]:
        """Which limits of the 1975 machine and FORMATs the problem stays within."""
        size = min(max(self.table_sizes, default=ENDLESS), _TABLE_BEYOND_I3)
        return _limits_kept(problem, [replace(self.settings, table_size=size)])

    @property
    def _title(self) -> str:
        return f"{mode_name(self.settings)}: ours (expected) against yours (found)"

    def _expected(self, deck: Deck, answer: Answer, size: int) -> tuple[RunRecord, Answer]:
        """Our run, and the part of the answer that can be compared with it."""
        rows, tables = len(answer.fields["rows"]), answer.fields.get("tables")
        without_tables = replace(answer, fields={**answer.fields, "tables": None})
        if same(RunStatus.ROW_LIMIT, answer.fields["status"]) and self._may_stop(deck, rows, size):
            record = self._run(deck, ENDLESS, rows)
            return replace(record, status=RunStatus.ROW_LIMIT), without_tables
        # Ours must go further than theirs, though its limit counts reprinted rows too.
        limit = 8 * (rows + TABLE_SIZE_1975)
        while (record := self._run(deck, size, limit)).status is RunStatus.ROW_LIMIT:
            if len(record.rows) > rows:
                break
            limit *= 4
        filled = size == ENDLESS and isinstance(tables, list | tuple) and len(tables) > 1
        return record, without_tables if filled and self.settings.program == "sep" else answer

    def _may_stop(self, deck: Deck, rows: int, size: int) -> bool:
        """Their limit may count iterations or, as ours does, the rows of the listing."""
        if self.row_limit is None:
            return False
        ours = self._run(deck, size, self.row_limit)
        if ours.status is RunStatus.ROW_LIMIT:
            return rows >= len(ours.rows)
        return rows >= self.row_limit and ours.status is not RunStatus.OVERFLOW

    def _run(self, deck: Deck, table_size: int, row_limit: int) -> RunRecord:
        settings = replace(self.settings, table_size=table_size, row_limit=row_limit)
        return record_of(run_with(deck, settings))


@dataclass(frozen=True, slots=True)
class OptimumCheck:
    """A solver with another search. If it gives a point, that must be an optimal one."""

    implementation: Tested

    def __call__(self, case: Case, tally: Tally) -> Difference | None:
        if (deck := _measured_deck(case, tally)) is None:
            return None
        try:
            answer = ask(self.implementation, deck, with_rows=False).undamaged()
        except NoAnswerError as error:
            return no_answer(_OPTIMUM_CHECK, error)
        tally.keep_unread(answer)
        ours = uninterrupted(solve(deck.to_problem()))
        tally.counts[f"{ours.status}_problems"] += 1
        optimum = None if ours.objective is None else exact(ours.objective)
        tally.measure("values", [] if optimum is None else [optimum])
        if case.has_large_costs:
            answer = _without_asterisks(answer, [], optimum, tally.counts)
        difference = _optimum_difference(deck, ours.status, optimum, answer, tally.counts)
        return difference and with_hint(difference, deck, answer)

    def limits_kept(self, problem: Problem) -> set[str]:
        """As for `RowCheck`. The solver may be either program."""
        return _limits_kept(problem, map(RunSettings, PROGRAMS))


def _limits_kept(problem: Problem, runs: Iterable[RunSettings]) -> set[str]:
    deck = reduce_to_deck(problem).deck
    kept = {"exact in a REAL"} if is_exact_in_a_real(deck) else set()
    with suppress(NumbersTooLargeError):
        kept |= {f"I3 in {run.program}" for run in runs if deck.costs and fits_i3(deck, run)}
    return kept


def _optimum_difference(
    deck: Deck, status: Status, optimum: Number | None, answer: Answer, counts: Counter[str]
) -> Difference | None:
    found = answer.fields
    if not same(status, found["status"]):
        return field_difference(_OPTIMUM_CHECK, "status", status, found)
    if optimum is None:
        return None
    # A solver's error grows with the costs, but two values differ by at least their common factor.
    wholes, denominator = scaled_to_whole(deck.costs)
    tolerance = _SOLVER_TOLERANCE * max(1, math.gcd(*wholes) // denominator)
    if not same(optimum, found.get("objective"), tolerance):
        return field_difference(_OPTIMUM_CHECK, "objective", optimum, found)
    # In the JSON of `run`, x has the 1975 defects and `variables` is the real solution.
    field = "variables" if isinstance(found.get("variables"), Mapping) else "x"
    counts["runs_to_the_digits_printed"] += answer.listing is not None
    counts["runs_without_x"] += found.get(field) is None
    if found.get(field) is None or _is_optimal(deck, found[field], optimum):
        return None
    return field_difference(_OPTIMUM_CHECK, field, "a feasible 0-1 point worth the optimum", found)


def _measured_deck(case: Case, tally: Tally) -> Deck | None:
    deck = reduce_to_deck(case.problem).deck
    if not deck.costs:
        tally.counts["problems_without_a_free_variable"] += 1
        return None
    tally.measure_deck(deck)
    return deck


def _without_asterisks(
    answer: Answer, values: Sequence[Number], objective: Number | None, counts: Counter[str]
) -> Answer:
    """Put our value where theirs was too wide to print, and count the listing as incomplete."""

    def filled_in(fields: Mapping[str, Any], name: str, ours: Number | None) -> Mapping[str, Any]:
        is_large = ours is not None and not -_ALWAYS_PRINTABLE < ours < _ALWAYS_PRINTABLE
        return {**fields, name: ours} if is_large and is_too_wide(fields.get(name)) else fields

    if answer.listing is None:
        return answer
    rows = list(answer.fields["rows"])
    for k, value in enumerate(values[: len(rows)]):
        rows[k] = filled_in(rows[k], "value", value)
    fields = {**filled_in(answer.fields, "objective", objective), "rows": rows}
    counts["listings_with_values_too_wide"] += fields != answer.fields
    return replace(answer, fields=fields)


def _is_optimal(deck: Deck, given: Any, optimum: Number) -> bool:
    """Whether `given` is a feasible 0-1 point worth the optimum. By name, it may omit its zeros."""
    if isinstance(given, Mapping) and given.keys() <= set(deck.names):
        given = [given.get(name, 0) for name in deck.names]
    values = given.tolist() if hasattr(given, "tolist") else given
    if not isinstance(values, list | tuple) or len(values) != len(deck.costs):
        return False
    point = [int(same(1, value, _SOLVER_TOLERANCE)) for value in values]
    whole = all(same(x, value, _SOLVER_TOLERANCE) for x, value in zip(point, values, strict=True))
    return whole and deck.admits(point) and deck.value(point) == optimum
