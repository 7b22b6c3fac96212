"""Run a 1975 program on a user's problem."""

from dataclasses import dataclass, replace
from functools import cached_property
from textwrap import shorten

from pyharness.formats.problems import read_model
from pyharness.formats.text import FilePath
from pyharness.model.as_written import check_as_written
from pyharness.model.deck import Deck
from pyharness.model.drawable import Drawable
from pyharness.model.errors import TOO_LARGE_NOTE, InputError, NumbersTooLargeError
from pyharness.model.listing import Listing
from pyharness.model.numbers import Number
from pyharness.model.problem import Problem
from pyharness.model.reduction import Reduction, reduce_to_deck
from pyharness.model.run_record import (
    DEFAULT_ROW_LIMIT,
    PROGRAMS,
    TABLE_SIZE_1975,
    Program,
    Row,
    RunRecord,
    RunSettings,
    RunStatus,
)
from pyharness.model.run_trace import rows_trace
from pyharness.model.trace import Trace
from pyharness.native.thesis import runs as fortran_runs
from pyharness.reference.bezaut import runs as python_runs
from pyharness.thesis.notes import run_notes, standard_form_note
from pyharness.thesis.printer import program_listing
from pyharness.thesis.reasons import explanation

ENGINES = {"fortran": fortran_runs.run, "python": python_runs.run}


@dataclass(frozen=True, repr=False)
class Run(Drawable):
    """A finished run of SEP or Balas, as `run` returns it.

    `listing` is the paper of 1975, which shows two digits of each value. The other attributes give
    the same run in exact numbers.

    Example:
        >>> import pyharness
        >>> run = pyharness.run("sep", pyharness.Deck([1, 1, 2], [[1, 1, 1]], [2]))
        >>> run.x  # as printed, with a defect of the 1975 program
        (1, 1, 1)
        >>> run.variables
        {'x1': 1, 'x2': 1, 'x3': 0}
    """

    _record: RunRecord
    _reduction: Reduction
    _earlier_notes: tuple[str, ...]
    _is_from_deck: bool = True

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
        """The best solution as it really is, by name. A conjectured run's may be infeasible."""
        if (x := self._record.true_x) is None:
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

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What the listing does not say, or says wrongly."""
        record, settings, twin = self._record, self._record.settings, None
        if settings.program == "sep" and not settings.corrected and any(record.deck.complemented):
            other_page = replace(settings, conjectured=not settings.conjectured)
            twin = run_with(record.deck, other_page)._record
        return (*self._earlier_notes, *run_notes(record, twin))

    @cached_property
    def trace(self) -> Trace:
        """The search tree."""
        record, names = self._record, self._reduction.names
        finished = record.status in (RunStatus.OPTIMAL, RunStatus.INFEASIBLE)
        if (x := record.true_x) and not record.deck.admits(x):
            finished = False  # The tree must not call a conjectured run's wrong answer optimal.
        return self._reduction.trace(
            rows_trace(record.settings.program, record.deck, record.rows, names, finished)
        )

    def explain(self, row: int | None = None) -> str:
        """Give the reasons for each row in English, as `sep1975 run --explain` prints them.

        Args:
            row: The number of the one row to explain. By default, all of them and the ending.

        Returns:
            A few lines for each row. They speak of the standard form, as the listing does.

        Raises:
            InputError: The run has no such row.
        """
        return explanation(self._record, row, () if self._is_from_deck else self._reduction.names)

    def __repr__(self) -> str:
        x = shorten(str(self.x), 70, placeholder=" ...)")
        return f"Run({self.status}, objective={self.objective}, x={x}, {len(self.rows)} rows)"


def run(
    program: Program,
    problem: Deck | Problem | FilePath,
    *,
    corrected: bool = False,
    table_size: int = TABLE_SIZE_1975,
    row_limit: int = DEFAULT_ROW_LIMIT,
    as_written: bool = False,
    conjectured: bool = False,
    engine: str = "fortran",
) -> Run:
    """Run one of the two programs of 1975 on a 0-1 problem.

    By default the program has the defects that its surviving cards show.

    Args:
        program: `sep` or `balas`.
        problem: A `Deck`, a `Problem`, or the path of a deck or an MPS, LP or OPB file.
        corrected: Mend the defects of the 1975 program, which docs/errata.md lists.
        table_size: The number of rows in SEP's table. It has no effect on Balas.
        row_limit: Stop once the listing holds this many rows.
        as_written: For the path of a model, take every digit literally, as in `read`.
        conjectured: Give SEP the further defects that we infer for its lost page. Its answer may
            then be wrong, and a note says so. It has no effect on Balas.
        engine: `fortran`, or `python` for the reference implementation, which prints the same.

    Returns:
        A `Run`. An overflow of the table or the row limit shows in its `status`.

    Raises:
        InputError: The file cannot be read, the problem is not 0-1, or an argument is invalid.

    Example:
        >>> import pyharness
        >>> deck = pyharness.Deck(costs=[1, 1, 2], rows=[[1, 1, 1]], rhs=[2])
        >>> run = pyharness.run("balas", deck, corrected=True)
        >>> print(run.status, run.objective, run.x)
        optimal 2 (1, 1, 0)
    """
    if program not in PROGRAMS:
        raise InputError(f"the program is 'sep' or 'balas', not {program!r}")
    if engine not in ENGINES:
        raise InputError(f"the engine is 'fortran' or 'python', not {engine!r}")
    require_sizes(table_size, row_limit, optional=False)
    settings = RunSettings(program, corrected, table_size, row_limit, as_written, conjectured)
    if not isinstance(problem, Deck | Problem):
        problem = read_model(problem, as_written=as_written)
    return run_with(problem, settings, engine)


def require_sizes(table_size: int | None, row_limit: int | None, optional: bool = True) -> None:
    """Refuse a table or a limit that no run can have."""
    for name, size, least in (("table_size", table_size, 2), ("row_limit", row_limit, 1)):
        if not (optional and size is None) and (not isinstance(size, int) or size < least):
            raise InputError(f"{name} must be a whole number of at least {least}, not {size!r}")


def run_with(model: Deck | Problem, settings: RunSettings, engine: str = "fortran") -> Run:
    """Run the Fortran, or the Python reference where the numbers are too long for it."""
    reduction = reduce_to_deck(model.to_problem() if isinstance(model, Deck) else model)
    if not reduction.deck.costs:
        raise InputError("there is no free variable to search on", reduction.problem.name or None)
    return run_reduced(reduction, settings, isinstance(model, Deck), engine)


def run_reduced(
    reduction: Reduction, settings: RunSettings, is_from_deck: bool, engine: str = "fortran"
) -> Run:
    """The same for a problem that is in the standard form already."""
    notes = [] if is_from_deck else [standard_form_note(reduction)]
    try:
        record = ENGINES[engine](reduction.deck, settings)
    except NumbersTooLargeError:
        record = python_runs.run(reduction.deck, settings)
        notes.append(TOO_LARGE_NOTE)
    points = [reduction.point(x) for x in [record.true_x] if x and reduction.deck.admits(x)]
    notes += check_as_written(reduction.problem, points).notes
    return Run(record, reduction, tuple(notes), is_from_deck)


def is_of_a_deck(finished: Run) -> bool:
    """Whether the problem was given as a deck, rather than as a model."""
    return finished._is_from_deck


def paper(finished: Run) -> Listing:
    """The listing of a run, cell by cell."""
    return program_listing(finished._record)


def record_of(finished: Run) -> RunRecord:
    """The run in the standard form, with its settings and its tables."""
    return finished._record


def reduction_of(finished: Run) -> Reduction:
    """How the user's problem became that form."""
    return finished._reduction
