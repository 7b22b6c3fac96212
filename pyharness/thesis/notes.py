"""What a listing does not say, or says wrongly."""

from collections.abc import Iterator
from itertools import zip_longest

from pyharness.model.numbers import decimal_text
from pyharness.model.reduction import Reduction
from pyharness.model.run_record import RunRecord, RunStatus
from pyharness.thesis.printer import program_listing
from pyharness.thesis.univac import arithmetic_notes

_VARIABLES_1975, _CONSTRAINTS_1975 = 20, 5
_DEFECTS = {
    "sep": "unfixed variables keep the 1 of an earlier solution",
    "balas": "every complemented variable prints as 1",
}


def run_notes(record: RunRecord, twin: RunRecord | None) -> tuple[str, ...]:
    """`twin` is the same run of SEP with `conjectured` switched, where that may differ."""
    lost_page = () if twin is None else _lost_page_notes(record, twin)
    return (*_size_notes(record), *lost_page, *_answer_notes(record), *arithmetic_notes(record))


def standard_form_note(reduction: Reduction) -> str:
    """For a problem that was not given as a deck."""
    names = ", ".join(reduction.names)
    note = f"the listing shows the standard form (minimise, >= rows) in {names}"
    if reduction.problem.maximise or reduction.offset:
        sign = "-" if reduction.problem.maximise else "+"
        note += f"; your objective is {decimal_text(reduction.offset)} {sign} Z"
    return note


def _size_notes(record: RunRecord) -> Iterator[str]:
    variables, constraints = len(record.deck.costs), len(record.deck.rows)
    if variables > _VARIABLES_1975 or constraints > _CONSTRAINTS_1975:
        yield (
            f"with {variables} variable(s) and {constraints} constraint(s) the deck exceeds the "
            f"1975 arrays, which had room for {_VARIABLES_1975} and {_CONSTRAINTS_1975}"
        )
    if record.status is RunStatus.OVERFLOW:
        size = record.settings.table_size
        yield f"the table of {size:,} rows overflowed; try a larger --table-size"
    if record.status is RunStatus.ROW_LIMIT:
        yield (
            f"stopped at the row limit of {record.settings.row_limit:,}; "
            "raise --row-limit, or use `sep1975 solve` for the answer alone"
        )


def _lost_page_notes(record: RunRecord, twin: RunRecord) -> Iterator[str]:
    if record.settings.conjectured:
        yield from _wrong_answer_notes(record, twin)
        return
    pairs = zip_longest(program_listing(record).lines, program_listing(twin).lines)
    if differing := next((ours or its for ours, its in pairs if ours != its), None):
        place = f"from row {differing.node}" if differing.node else "at its end"
        yield (
            f"the 1975 program probably printed something else, {place}: the compiler's storage "
            "map suggests two more defects on its lost page, which --conjectured adds"
        )


def _wrong_answer_notes(record: RunRecord, default: RunRecord) -> Iterator[str]:
    """The conjectured search takes no bound too high, so a feasible best point is optimal."""
    if (x := record.true_x) is None or (value := record.objective) is None:
        return
    if record.x and record.deck.admits(record.x) and record.deck.value(record.x) == value:
        return  # A stale tail may happen to mend an infeasible point.
    if not record.deck.admits(x):
        optimum = default.objective if default.status is RunStatus.OPTIMAL else None
        yield (
            f"the answer is wrong: Z = {decimal_text(value)} is taken from x = {_commas(x)}, which "
            "is infeasible, since the conjectured SOL counts an unfixed complemented variable as 0"
            + ("" if optimum is None else f"; the optimum is {decimal_text(optimum)}")
        )
    elif (worth := record.deck.value(x)) != value:
        yield (
            f"Z = {decimal_text(value)} is wrong, since the conjectured CONST drops the fraction "
            f"of each negative cost: the best solution is worth {decimal_text(worth)}"
        )


def _answer_notes(record: RunRecord) -> Iterator[str]:
    program, value = record.settings.program, record.objective
    right = record.true_x
    if right and record.x and right != record.x and record.deck.admits(right):
        yield (
            f"a 1975 defect changed the printed answer ({_DEFECTS[program]}): it gives "
            f"x = {_commas(record.x)}, but the right one is x = {_commas(right)} "
            f"with Z = {decimal_text(record.deck.value(right))}; --corrected mends it"
        )
    if value is not None and len(decimal_text(value).replace(".", "").strip("-0")) > 2:
        yield f"the listing rounds to two digits; the exact Z is {decimal_text(value)}"
    as_in_1975 = program == "balas" and not record.settings.corrected
    if as_in_1975 and record.status is RunStatus.INFEASIBLE:
        yield (
            "the 1975 Balas program had no message for an infeasible problem, and would have "
            "printed its starting value, about .21+10, as the optimum; this message is SEP's"
        )


def _commas(x: tuple[int, ...]) -> str:
    return ",".join(map(str, x))
