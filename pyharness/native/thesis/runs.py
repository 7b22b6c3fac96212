"""Run a 1975 program in Fortran as the thesis did: a fixed table, and every row recorded."""

import sys
from dataclasses import replace

from pyharness.model.deck import Deck
from pyharness.model.run_record import RunRecord, RunSettings, RunStatus
from pyharness.native.thesis.searches import (
    LARGEST_TABLE,
    BalasSearch,
    Event,
    SepSearch,
    ThesisSearch,
)


def run(deck: Deck, settings: RunSettings) -> RunRecord:
    """Run the program that the settings name."""
    return (_run_sep if settings.program == "sep" else _run_balas)(deck, settings)


def _run_sep(deck: Deck, settings: RunSettings) -> RunRecord:
    # A table that can never fill behaves alike at any size, so it takes no more memory than that.
    size = min(settings.table_size, settings.row_limit + 2, LARGEST_TABLE)
    search = SepSearch(deck, replace(settings, table_size=size), recorded=sys.maxsize)
    tables: list[tuple[int, ...]] = []
    printed = 0
    while True:
        room = max(0, settings.row_limit - printed - search.length)
        event = search.advance(room)
        if event is Event.TABLE_FULL:
            tables.append(search.table())
            printed += search.length
            if not search.compact():
                return _record(deck, settings, search, RunStatus.OVERFLOW, tables)
        elif (status := _ending(search, event, room)) is not None:
            if status is not RunStatus.INFEASIBLE:
                tables.append(search.table())
            return _record(deck, settings, search, status, tables)


def _run_balas(deck: Deck, settings: RunSettings) -> RunRecord:
    search = BalasSearch(deck, settings, recorded=sys.maxsize)
    while True:
        room = settings.row_limit - search.iterations
        if (status := _ending(search, search.advance(room), room)) is not None:
            return _record(deck, settings, search, status, [tuple(range(1, search.iterations + 1))])


def _ending(search: ThesisSearch, event: Event, room: int) -> RunStatus | None:
    if event is Event.FINISHED:
        return RunStatus.INFEASIBLE if search.solution() is None else RunStatus.OPTIMAL
    return RunStatus.ROW_LIMIT if room == 0 else None


def _record(
    deck: Deck,
    settings: RunSettings,
    search: ThesisSearch,
    status: RunStatus,
    tables: list[tuple[int, ...]],
) -> RunRecord:
    objective, x = search.solution() or (None, None)
    return RunRecord(settings, deck, status, objective, x, search.rows(), tuple(tables))
