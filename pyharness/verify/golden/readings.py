"""Run the thesis deck under each rival reading, and see what the print says of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from pyharness.model.deck import Deck
from pyharness.model.numbers import Number
from pyharness.model.run import PROGRAMS, Program, Row, RunRecord, RunSettings
from pyharness.reference.bezaut import rivals
from pyharness.reference.bezaut.balas import Balas
from pyharness.reference.bezaut.complement import original
from pyharness.reference.bezaut.runs import run
from pyharness.thesis.printer import program_listing
from pyharness.verify.golden.evidence import PrintedCell, contradicted
from pyharness.verify.golden.regenerated import last_row

_Rerun: TypeAlias = Callable[[Deck, RunSettings], RunRecord]
_ROW_LIMIT = 2_000

VERDICTS = {
    "refuted": "it contradicts a printed cell that our reading gives",
    "undecided": "the evidence cannot tell it from ours, though its listing differs",
    "same listing": "the evidence cannot tell it from ours, nor could the whole of this listing",
    "fits better": "it gives a printed cell that our reading does not",
}


@dataclass(frozen=True, slots=True)
class ReadingCheck:
    """One rival reading, run and held against the evidence of its program."""

    program: Program
    name: str
    description: str
    rows: int
    status: str
    contradicted: tuple[PrintedCell, ...]
    verdict: str
    """One of `VERDICTS`."""

    @property
    def first(self) -> str:
        """The place of the first cell that it contradicts."""
        return next((f"{cell.row}, {cell.column}" for cell in self.contradicted), "-")


class _Reading(NamedTuple):
    name: str
    description: str
    rerun: _Rerun


def check_readings(
    deck: Deck, evidence: Mapping[str, Sequence[PrintedCell]]
) -> tuple[ReadingCheck, ...]:
    """Ours goes through the same Python, so that a rival differs from it by its one change."""
    checks = []
    for program in PROGRAMS:
        settings, cells = RunSettings(program, row_limit=_ROW_LIMIT), evidence[program]
        our_text, ours = _judged(run(deck, settings), cells)
        excused = {(cell.row, cell.column) for cell in ours}
        for name, description, rerun in _READINGS[program]:
            record = rerun(deck, settings)
            text, against = _judged(record, cells)
            if any((cell.row, cell.column) not in excused for cell in against):
                verdict = "refuted"
            elif len(against) < len(ours):
                verdict = "fits better"
            else:
                verdict = "same listing" if text == our_text else "undecided"
            ending = (len(record.rows), record.status)
            checks.append(ReadingCheck(program, name, description, *ending, against, verdict))
    return tuple(checks)


def _judged(record: RunRecord, cells: Sequence[PrintedCell]) -> tuple[str, tuple[PrintedCell, ...]]:
    listing = program_listing(record)
    return listing.text, contradicted(cells, listing.values() | last_row(record.rows))


def _with(**changes: Any) -> _Rerun:
    return lambda deck, settings: run(deck, replace(settings, **changes))


def _showing(shown: Callable[[Deck, Row], Row]) -> _Rerun:
    """The same search, with its rows printed in another way."""

    def rerun(deck: Deck, settings: RunSettings) -> RunRecord:
        record = run(deck, settings)
        return replace(record, rows=tuple(shown(deck, row) for row in record.rows))

    return rerun


def _other_variables(deck: Deck, row: Row) -> Row:
    """x for x', or x' for x. SEP's unfixed variables stay 0."""
    changed = original(deck, row.x[: row.fixed])
    return row._replace(x=changed + row.x[len(changed) :])


def _implied_values(deck: Deck, row: Row) -> Row:
    return row._replace(x=row.x[: row.fixed] + tuple(map(int, deck.complemented[row.fixed :])))


def _less_the_constant(deck: Deck, row: Row) -> Row:
    return row._replace(value=row.value - sum(min(cost, 0) for cost in deck.costs))


def _changed(values: Sequence[Number], place: int, value: Number) -> list[Number]:
    return [value if k == place else old for k, old in enumerate(values, start=1)]


def _c10_is_6(deck: Deck, settings: RunSettings) -> RunRecord:
    return run(Deck(_changed(deck.costs, 10, 6), deck.rows, deck.rhs), settings)


def _d3_is_9(deck: Deck, settings: RunSettings) -> RunRecord:
    return run(Deck(deck.costs, deck.rows, _changed(deck.rhs, 3, 9)), settings)


def _sep(**changes: Any) -> _Rerun:
    return partial(rivals.run_sep, **changes)


def _balas(kind: type[Balas]) -> _Rerun:
    return partial(rivals.run_balas, kind=kind)


_OF_BOTH = (
    _Reading("no-constant", "VALZ leaves out the constant", _showing(_less_the_constant)),
    _Reading("c10", "c10 = 6, as in the OCR", _c10_is_6),
    _Reading("d3", "d3 = 9, as in the OCR", _d3_is_9),
)
_READINGS = {
    "sep": (
        _Reading("first-tie", "The first of equal bounds", _with(other_tie_rule=True)),
        _Reading("zero-first", "The child x = 0 first", _sep(kind=rivals.ZeroFirst)),
        _Reading("raised-first", "The child x' = 1 first", _sep(kind=rivals.RaisedFirst)),
        _Reading("complemented", "Rows show x', not x", _showing(_other_variables)),
        _Reading("implied", "An unfixed x shows 1 if complemented", _showing(_implied_values)),
        _Reading(
            "strict",
            "Prune on >, not >=",
            _sep(kind=rivals.SepKeepingTies, table=rivals.TableKeepingTies),
        ),
        _Reading("table-20", "A table of 20 rows", _with(table_size=20)),
        _Reading("table-100", "A table of 100 rows", _with(table_size=100)),
        _Reading("table-300", "A table of 300 rows", _with(table_size=300)),
        _Reading("card-136", "Overflow as the OCR has card 136", _sep(table=rivals.EarlyOverflow)),
        _Reading("no-stale-tail", "No stale tail in the solution", _with(corrected=True)),
        *_OF_BOTH,
    ),
    "balas": (
        _Reading("cheapest-tie", "The cheapest of equal scores", _with(other_tie_rule=True)),
        _Reading("first-tie", "The first of equal scores", _balas(rivals.FirstOfEquals)),
        _Reading("original", "Rows show x, not x'", _showing(_other_variables)),
        _Reading("strict", "D bars on >, not >=", _balas(rivals.BalasKeepingTies)),
        _Reading("unbarred", "K bars only at its own node", _balas(rivals.BarredAtItsNode)),
        _Reading("examined", "K bars only points already seen", _balas(rivals.BarredIfExamined)),
        _Reading("label-16", "Label 16 on card 144", _balas(rivals.Label16OnCard144)),
        _Reading("avoiding", "Indices avoided as in III.C.c", _balas(rivals.AvoidingIndices)),
        _Reading(
            "undone", "The complement undone once", _with(corrected=True, other_tie_rule=True)
        ),
        *_OF_BOTH,
    ),
}
