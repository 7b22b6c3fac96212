"""The bookkeeping of the two programs around their rows: tables, solution vector and defects."""

from collections.abc import Iterator
from itertools import islice

from pyharness.model.deck import Deck
from pyharness.model.numbers import Number
from pyharness.model.run_record import Row, RunRecord, RunSettings, RunStatus
from pyharness.reference.bezaut.complement import original
from pyharness.reference.bezaut.listing_rows import balas_rows, sep_rows


def run(deck: Deck, settings: RunSettings) -> RunRecord:
    """What the Fortran should give for the same deck and settings."""
    if settings.program == "sep":
        return SepTable(deck, settings).run(sep_rows(deck, settings.conjectured))
    return balas_record(deck, settings, balas_rows(deck, settings.corrected))


def balas_record(deck: Deck, settings: RunSettings, stream: Iterator[Row]) -> RunRecord:
    """The one table of Balas, and its ending."""
    rows = tuple(islice(stream, min(settings.row_limit, 2**62)))
    best = min((row for row in rows if row.solution), key=lambda row: row.value, default=None)
    status = RunStatus.INFEASIBLE if best is None else RunStatus.OPTIMAL
    if next(stream, None) is not None:
        status = RunStatus.ROW_LIMIT
    table = tuple(row.iteration for row in rows)
    if best is None:
        return RunRecord(settings, deck, status, None, None, rows, (table,))
    x = original(deck, best.x)
    if not settings.corrected:
        x = tuple(1 if flip else value for value, flip in zip(x, deck.complemented, strict=True))
    return RunRecord(settings, deck, status, best.value, x, rows, (table,))


class SepTable:
    """The table of Bezaut 1975, II.D.c."""

    def __init__(self, deck: Deck, settings: RunSettings) -> None:
        self.deck, self.settings = deck, settings
        self.rows: list[Row] = []
        self.table: list[int] = []
        self.pendant: dict[int, Number] = {}
        self.printed: list[tuple[int, ...]] = []
        self.best: Number | None = None
        self.x = [0] * len(deck.costs)

    def run(self, stream: Iterator[Row]) -> RunRecord:
        status = self._fill_table(stream)
        if status in (RunStatus.OPTIMAL, RunStatus.ROW_LIMIT):
            self.printed.append(tuple(self.table))
        x = None if self.best is None else tuple(self.x)
        rows, tables = tuple(self.rows), tuple(self.printed)
        return RunRecord(self.settings, self.deck, status, self.best, x, rows, tables)

    def _fill_table(self, stream: Iterator[Row]) -> RunStatus:
        room = self.settings.row_limit
        for row in stream:
            if len(self.table) >= room:
                return RunStatus.ROW_LIMIT
            if row.iteration % 2:
                self.seek_parent(row.parent)
            self._enter(row)
            if row.iteration % 2 == 0 and len(self.table) + 1 >= self.settings.table_size:
                room -= len(self.table)
                if not self._compact():
                    return RunStatus.OVERFLOW
        if self.best is None:
            return RunStatus.INFEASIBLE
        return RunStatus.OPTIMAL

    def seek_parent(self, parent: int | None) -> None:
        """Phase 2, which also gives up the pendant rows that cannot beat the best solution."""
        self.pendant.pop(parent or 0, None)
        if (best := self.best) is not None:
            bounds = self.pendant.items()
            self.pendant = {row: z for row, z in bounds if self._is_worth_separating(z, best)}

    def _is_worth_separating(self, bound: Number, best: Number) -> bool:
        return bound < best

    def _enter(self, row: Row) -> None:
        self.rows.append(row)
        self.table.append(row.iteration)
        if row.viable and not row.solution:
            self.pendant[row.iteration] = row.value
        if row.solution and (self.best is None or row.value < self.best):
            self.best = row.value
            self._keep_solution(row)

    def _keep_solution(self, row: Row) -> None:
        for j, flip in enumerate(self.deck.complemented):
            if j < (row.fixed or 0):
                self.x[j] = row.x[j]
            elif flip or self.settings.corrected:
                self.x[j] = int(flip)

    def _compact(self) -> bool:
        """Phase 3. False unless it makes room for two rows."""
        self.printed.append(tuple(self.table))
        freed = len(self.table) - len(self.pendant)
        self.table = list(self.pendant)
        return freed >= 2
