"""Run a 1975 program on a user's problem, and say where its printed answer needs care."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from pyharness.formats.problems import read_model
from pyharness.formats.text import FilePath
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError, NumbersTooLargeError
from pyharness.model.listing import Listing
from pyharness.model.numbers import Number, decimal_text
from pyharness.model.problem import Problem
from pyharness.model.reduction import Reduction, reduce_to_deck
from pyharness.model.run import (
    DEFAULT_ROW_LIMIT,
    PROGRAMS,
    TABLE_SIZE_1975,
    Program,
    Row,
    RunRecord,
    RunSettings,
    RunStatus,
)
from pyharness.model.run_trace import row_point, rows_trace
from pyharness.model.trace import Drawable, Trace
from pyharness.native.thesis import runs as fortran_runs
from pyharness.reference.bezaut import runs as python_runs
from pyharness.solver.methods import TOO_LARGE_NOTE
from pyharness.thesis.printer import program_listing

_VARIABLES_1975, _CONSTRAINTS_1975 = 20, 5
_DEFECTS = {
    "sep": "unfixed variables keep the 1 of an earlier solution",
    "balas": "every complemented variable prints as 1",
}


@dataclass(frozen=True, repr=False)
class Run(Drawable):
    """A finished run of SEP or Balas."""

    _record: RunRecord
    _reduction: Reduction
    _earlier_notes: tuple[str, ...]

    @property
    def status(self) -> RunStatus:
        """`optimal`, `infeasible`, `overflow` or `row_limit`."""
        return self._record.status

    @property
    def objective(self) -> Number | None:
        """The best value found, exact and in the problem's own sense."""
        value = self._record.objective
        return None if value is None else self._reduction.objective(value)

    @property
    def x(self) -> tuple[int, ...] | None:
        """The best solution as the program prints it, 1975 defects included."""
        return self._record.x

    @property
    def variables(self) -> dict[str, Number] | None:
        """The best solution as it really is, by name."""
        if (x := _true_solution(self._record)) is None:
            return None
        names = (variable.name for variable in self._reduction.problem.variables)
        return dict(zip(names, self._reduction.point(x), strict=True))

    @property
    def rows(self) -> tuple[Row, ...]:
        """Each iteration once and in order."""
        return self._record.rows

    @property
    def listing(self) -> str:
        """What the line printer printed."""
        return paper(self).text

    @property
    def notes(self) -> tuple[str, ...]:
        """What the listing does not say, or says wrongly."""
        return (*self._earlier_notes, *_size_notes(self._record), *_answer_notes(self._record))

    @cached_property
    def trace(self) -> Trace:
        """The search tree."""
        record, names = self._record, self._reduction.names
        finished = record.status in (RunStatus.OPTIMAL, RunStatus.INFEASIBLE)
        trace = rows_trace(record.settings.program, record.deck, record.rows, names, finished)
        return self._reduction.trace(trace)

    def __repr__(self) -> str:
        return f"Run({self.status}, objective={self.objective}, x={self.x}, {len(self.rows)} rows)"


def run(
    program: Program,
    problem: Deck | Problem | FilePath,
    *,
    corrected: bool = False,
    table_size: int = TABLE_SIZE_1975,
    row_limit: int = DEFAULT_ROW_LIMIT,
) -> Run:
    """Run `sep` or `balas` as it ran in 1975 or, if corrected, as the thesis describes it."""
    if program not in PROGRAMS:
        raise InputError(f"the program is 'sep' or 'balas', not {program!r}")
    for name, size, least in (("table_size", table_size, 2), ("row_limit", row_limit, 1)):
        if not isinstance(size, int) or size < least:
            raise InputError(f"{name} must be a whole number of at least {least}, not {size!r}")
    model = problem if isinstance(problem, Deck | Problem) else read_model(problem)
    return run_with(model, RunSettings(program, corrected, table_size, row_limit))


def run_with(model: Deck | Problem, settings: RunSettings) -> Run:
    """Run the Fortran, or the Python reference where the numbers are too long for it."""
    reduction = reduce_to_deck(model.to_problem() if isinstance(model, Deck) else model)
    if not reduction.deck.costs:
        raise InputError("there is no free variable to search on", reduction.problem.name or None)
    notes = [] if isinstance(model, Deck) else [_standard_form_note(reduction)]
    try:
        record = fortran_runs.run(reduction.deck, settings)
    except NumbersTooLargeError:
        record = python_runs.run(reduction.deck, settings)
        notes.append(TOO_LARGE_NOTE)
    return Run(record, reduction, tuple(notes))


def paper(finished: Run) -> Listing:
    """The listing of a run, cell by cell."""
    return program_listing(finished._record)


def _true_solution(record: RunRecord) -> tuple[int, ...] | None:
    best = (row for row in record.rows if row.solution and row.value == record.objective)
    return next((row_point(record.deck, row) for row in best), None)


def _standard_form_note(reduction: Reduction) -> str:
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


def _answer_notes(record: RunRecord) -> Iterator[str]:
    program, value = record.settings.program, record.objective
    right = _true_solution(record)
    if value is not None and right is not None and record.x is not None and right != record.x:
        yield (
            f"a 1975 defect changed the printed answer ({_DEFECTS[program]}): it gives "
            f"x = {_commas(record.x)}, but the right one is x = {_commas(right)} "
            f"with Z = {decimal_text(value)}; --corrected mends it"
        )
    if value is not None and len(decimal_text(value).replace(".", "").strip("-0")) > 2:
        yield f"the listing rounds to two digits; the exact Z is {decimal_text(value)}"
    if program == "balas" and not record.settings.corrected:
        if record.status is RunStatus.INFEASIBLE:
            yield "the 1975 Balas program had no message for an infeasible problem; this is SEP's"
        elif record.rows[0].solution:
            yield "the 1975 Balas program had no exit for a feasible first row; ours stops there"


def _commas(x: tuple[int, ...]) -> str:
    return ",".join(map(str, x))
