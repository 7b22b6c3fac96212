"""Run the thesis deck under any reading of a program, and print it as that reading would."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

from pyharness.model.deck import Deck
from pyharness.model.numbers import Number
from pyharness.model.run_record import PROGRAMS, Program, Row, RunRecord
from pyharness.reference.bezaut.complement import original
from pyharness.reference.bezaut.rivals import BalasRules, SepRules, run_balas, run_sep
from pyharness.thesis.printer import program_listing
from pyharness.verify.golden.choices import Reading
from pyharness.verify.golden.regenerated import Values, last_row

_ROW_LIMIT = 2_000
"""More than any reading makes of the thesis deck. It bounds the work on an edited deck."""

_PRINTING = ("shown", "constant")


class Reruns:
    """The runs of one program on one deck. Readings that differ only in print share a search."""

    def __init__(self, program: Program, deck: Deck) -> None:
        self.program, self._deck = program, deck
        self._search = cache(self._run)

    def record(self, reading: Reading) -> RunRecord:
        """The whole run."""
        record, printing = self._searched(reading, _ROW_LIMIT)
        rows = (_as_printed(record.deck, row, **printing) for row in record.rows)
        return replace(record, rows=tuple(rows))

    def values(self, reading: Reading, rows: Collection[str] | None = None) -> Values:
        """The cells of its listing. If `rows` are named, only their cells can be relied on."""
        record, printing = self._searched(reading, self._rows_to_make(rows))
        numbers = sorted({number for table in record.tables for number in table})
        wanted = [
            _as_printed(record.deck, record.rows[number - 1], **printing)
            for number in numbers
            if rows is None or str(number) in rows
        ]
        one_table = tuple(range(1, len(wanted) + 1))
        excerpt = replace(record, rows=tuple(wanted), tables=(one_table,))
        return program_listing(excerpt).values() | last_row(record.rows)

    def _rows_to_make(self, rows: Collection[str] | None) -> int:
        """Balas prints each row as it makes it. What SEP prints depends on how its run ends."""
        if rows is None or "optimum" in rows or self.program == "sep":
            return _ROW_LIMIT
        return min(_ROW_LIMIT, max((int(row) for row in rows if row.isdecimal()), default=1))

    def _searched(self, reading: Reading, limit: int) -> tuple[RunRecord, dict[str, Any]]:
        """The search, and the rules that only change how its rows are printed."""
        rules = {c.rule: one.value for c, one in reading.items() if one.value is not None}
        printing = {name: rules.pop(name) for name in _PRINTING if name in rules}
        return self._search(limit, **rules), printing

    def _run(
        self, limit: int, c10: int | None = None, d3: int | None = None, **rules: Any
    ) -> RunRecord:
        costs, rhs = _changed(self._deck.costs, 10, c10), _changed(self._deck.rhs, 3, d3)
        deck = Deck(costs, self._deck.rows, rhs)
        if self.program == "sep":
            return run_sep(deck, SepRules(**rules), limit)
        return run_balas(deck, BalasRules(**rules), limit)


@lru_cache(maxsize=len(PROGRAMS))
def reruns_of(program: Program, deck: Deck) -> Reruns:
    """The searches do not depend on the evidence, so a second look at it can use them again."""
    return Reruns(program, deck)


def _changed(values: Sequence[Number], place: int, value: int | None) -> list[Number]:
    return [old if k != place or value is None else value for k, old in enumerate(values, start=1)]


def _as_printed(deck: Deck, row: Row, shown: str | None = None, constant: bool = True) -> Row:
    x, value = row.x, row.value
    if shown == "other":
        # x for x', or x' for x. SEP's unfixed variables stay 0.
        changed = original(deck, x[: row.fixed])
        x = changed + x[len(changed) :]
    elif shown == "implied":
        x = x[: row.fixed] + tuple(map(int, deck.complemented[row.fixed :]))
    if not constant:
        value -= sum(min(cost, 0) for cost in deck.costs)
    return row._replace(x=x, value=value)
