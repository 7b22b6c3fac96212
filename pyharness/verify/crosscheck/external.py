"""A user's own implementation, put under the same test: row by row, or for its optimum alone."""

import sys
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from pyharness.model.deck import Deck
from pyharness.model.numbers import Value
from pyharness.model.reduction import reduce_to_deck
from pyharness.model.run import TABLE_SIZE_1975, RunRecord, RunSettings, RunStatus
from pyharness.solver.solving import solve
from pyharness.thesis.run import record_of, run_with
from pyharness.verify.crosscheck.answers import Answer, Command, Implementation, NoAnswerError, ask
from pyharness.verify.crosscheck.cases import Case
from pyharness.verify.crosscheck.coverage import exercised
from pyharness.verify.crosscheck.rows import (
    SEP_COLUMNS,
    Difference,
    answer_difference,
    field_difference,
    mode_name,
    no_answer,
    same,
)
from pyharness.verify.interrupts import uninterrupted

ENDLESS = sys.maxsize
"""The size of a table that never fills."""

_SOLVER_TOLERANCE = 1e-6


@dataclass(frozen=True, slots=True)
class RowCheck:
    """An implementation, and the program and mode that it is held against."""

    implementation: Implementation | Command
    settings: RunSettings
    table_sizes: tuple[int, ...]
    """Those that its table may have; none if it has not been seen to fill."""
    row_limit: int | None

    def __call__(self, case: Case, tally: Counter[str]) -> Difference | None:
        if (deck := _deck(case, tally)) is None:
            return None
        try:
            return self.compare(deck, ask(self.implementation, deck), tally)
        except NoAnswerError as error:
            return no_answer(self._title, error)

    def compare(self, deck: Deck, answer: Answer, tally: Counter[str]) -> Difference | None:
        """None if the answer is right for one of the sizes."""
        rows, overflowed = answer.fields["rows"], same(RunStatus.OVERFLOW, answer.fields["status"])
        absent = [name for name in SEP_COLUMNS if not any(name in row for row in rows)]
        spared = [] if answer.is_listing else absent
        unknown = (TABLE_SIZE_1975,) if overflowed else (ENDLESS, TABLE_SIZE_1975)
        failures = []
        for size in self.table_sizes or unknown:
            counts: Counter[str] = Counter()
            record, held = self._expected(deck, answer, size)
            if (difference := answer_difference(self._title, record, held, counts, spared)) is None:
                stopped = record.status is RunStatus.ROW_LIMIT
                counts["runs_stopped_at_your_row_limit" if stopped else "runs_agreed"] += 1
                tally.update(counts + exercised(record))
                return None
            failures.append((difference, counts))
        tally.update(failures[0][1])
        return failures[0][0]

    @property
    def _title(self) -> str:
        return f"{mode_name(self.settings)}: ours (expected) against yours (found)"

    def _expected(self, deck: Deck, answer: Answer, size: int) -> tuple[RunRecord, Answer]:
        """Our run, and what of the answer is held to it."""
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

    implementation: Implementation | Command

    def __call__(self, case: Case, tally: Counter[str]) -> Difference | None:
        if (deck := _deck(case, tally)) is None:
            return None
        check = "your optimum against ours"
        try:
            answer = ask(self.implementation, deck, with_rows=False)
        except NoAnswerError as error:
            return no_answer(check, error)
        ours, found = uninterrupted(solve(deck.to_problem())), answer.fields
        tally[f"{ours.status}_problems"] += 1
        if not same(ours.status, found["status"]):
            return field_difference(check, "status", ours.status, found)
        if ours.objective is None:
            return None
        if not same(ours.objective, found.get("objective"), _SOLVER_TOLERANCE):
            return field_difference(check, "objective", ours.objective, found)
        # In the JSON of `run`, x has the 1975 defects and `variables` is the real solution.
        field = "variables" if isinstance(found.get("variables"), Mapping) else "x"
        tally["runs_to_the_digits_printed"] += answer.is_listing
        tally["runs_without_x"] += found.get(field) is None
        if found.get(field) is None or _is_optimal(deck, found[field], ours.objective):
            return None
        return field_difference(check, field, "a feasible 0-1 point worth the optimum", found)


def _deck(case: Case, tally: Counter[str]) -> Deck | None:
    deck = reduce_to_deck(case.problem).deck
    tally["problems_without_a_free_variable"] += not deck.costs
    return deck if deck.costs else None


def _is_optimal(deck: Deck, given: Any, optimum: Value) -> bool:
    """A point by name may leave out its zeros."""
    if isinstance(given, Mapping) and given.keys() <= set(deck.names):
        given = [given.get(name, 0) for name in deck.names]
    values = given.tolist() if hasattr(given, "tolist") else given
    if not isinstance(values, list | tuple) or len(values) != len(deck.costs):
        return False
    point = [int(same(1, value, _SOLVER_TOLERANCE)) for value in values]
    whole = all(same(x, value, _SOLVER_TOLERANCE) for x, value in zip(point, values, strict=True))
    return whole and deck.admits(point) and deck.value(point) == optimum
