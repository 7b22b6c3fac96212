"""`solve`: any problem, any method, one kind of result."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from time import perf_counter

from pyharness.formats.problems import as_problem
from pyharness.formats.text import FilePath
from pyharness.model.as_written import (
    check_as_written,
    is_within_rounding,
    with_rows_as_written,
    with_rows_halved,
    with_spare_allowance,
)
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.model.numbers import Number
from pyharness.model.problem import Problem
from pyharness.model.request import Outcome, Progress, Request
from pyharness.model.result import Result
from pyharness.model.watch import Watch
from pyharness.reference.mixed.table import Conditions
from pyharness.reference.procedure.rules import Rule
from pyharness.relaxation.highs import scheduler_left_as_found
from pyharness.solver.answer import bound_of, checked_solutions, status_of
from pyharness.solver.callbacks import callback_errors_passed_on, shielded
from pyharness.solver.methods import BINARY_METHODS, carry_out
from pyharness.solver.options import make_request

_ROWS_AS_WRITTEN = "the rows are taken as written after all: their allowance made it unbounded"


def solve(
    problem: Problem | Deck | FilePath,
    method: str = "auto",
    *,
    engine: str | None = None,
    time_limit: float | None = None,
    node_limit: int | None = None,
    memory_limit: float | None = None,
    gap: float = 0,
    all_optimal: bool = False,
    within: float | Number | None = None,
    record: bool = False,
    progress: Callable[[Progress], None] | None = None,
    select: Rule | None = None,
    conditions: Conditions | None = None,
    as_written: bool = False,
) -> Result:
    """Solve a 0-1 or mixed-integer program. Ctrl-C returns what has been found.

    Args:
        problem: A `Problem`, a `Deck`, or the path of a deck or an MPS, LP or OPB file.
        method: `auto` chooses one. `lagrangian`, `sep` and `balas` take 0-1 problems only;
            `land-doig`, `dakin`, `ophelie`, `tergny` and `highs` take any.
        engine: `fortran` or `python`, for the 0-1 methods. The default is Fortran.
        time_limit: Stop after this many seconds, not counting the reading of a file.
        node_limit: Stop after examining this many nodes.
        memory_limit: The MiB that open nodes may fill; 1024 by default. The 0-1 search then goes on
            depth first, and the other methods stop.
        gap: Stop when the bound is within this fraction of the best objective found.
        all_optimal: List every optimal solution in `solutions`.
        within: List every solution whose objective is within this distance of the optimum.
        record: Keep the search tree in `trace`, for `save_tree`.
        progress: Called several times a second with an object that has `nodes`, `objective` and
            `bound`.
        select: The `pyharness.search.Rule` by which `dakin`, `ophelie` or `tergny` picks a node.
        conditions: How `tergny` makes and keeps its conditions.
        as_written: For a path, take every digit literally, as in `read`.

    Returns:
        A `Result`, whose solutions have been checked against the problem.

    Raises:
        InputError: The file cannot be read, or the method cannot take the problem or an option.
        SolverError: The answer failed its check.

    Example:
        >>> import pyharness
        >>> result = pyharness.solve("examples/workshop.lp", time_limit=10)
        >>> print(result.status, float(result.objective), result.x["lathe"])
        optimal 23.5 1
    """
    problem = as_problem(problem, as_written=as_written)
    start = perf_counter()
    request = make_request(
        variables=len(problem.variables),
        time_limit=time_limit,
        node_limit=node_limit,
        memory_limit=memory_limit,
        gap=gap,
        all_optimal=all_optimal,
        within=within,
        record=record,
        progress=progress,
    )
    if isinstance(select, Rule):
        select = Rule(shielded(select.key), select.negligible and shielded(select.negligible))
    search = partial(carry_out, method=method, engine=engine, select=select, conditions=conditions)
    with callback_errors_passed_on(), scheduler_left_as_found():
        try:
            searched, outcome = _search_within_rounding(problem, request, search)
            written = check_as_written(problem, outcome.points)
        except OverflowError:
            raise InputError("a number is beyond 1e300", problem.name or None) from None
    solutions = checked_solutions(searched, outcome)
    objective = solutions[0].objective if solutions else None
    return Result(
        status=status_of(outcome),
        stopped_by=outcome.stopped_by,
        objective=objective,
        bound=bound_of(problem, outcome, objective),
        x=solutions[0].x if solutions else None,
        nodes=outcome.nodes,
        seconds=perf_counter() - start,
        method=outcome.method,
        engine=outcome.engine,
        solutions=solutions,
        counters=outcome.counters,
        notes=(*written.notes, *outcome.notes),
        trace=outcome.trace,
        exact=outcome.method in BINARY_METHODS and written.holds,
    )


def _search_within_rounding(
    problem: Problem, request: Request, search: Callable[[Problem, Request], Outcome]
) -> tuple[Problem, Outcome]:
    """Search, and search again with stricter rows if rounded numbers were allowed too much."""
    watch, generous = Watch(request), with_spare_allowance(problem)
    first = search(generous, request)
    if first.stopped_by or (not first.unbounded and is_within_rounding(problem, first.points)):
        return generous, first
    # Terms that cancel as written no longer do once each has its allowance.
    strict = with_rows_as_written(problem) if first.unbounded else with_rows_halved(problem)
    if strict == generous:
        return generous, first
    second = search(strict, watch.remaining(first.nodes))
    nodes = first.nodes + second.nodes
    if not first.unbounded and second.stopped_by:
        bound = generous.objective(first.points[0])
        return generous, replace(first, nodes=nodes, stopped_by=second.stopped_by, bound=bound)
    if first.unbounded and (second.unbounded or not (second.points or second.stopped_by)):
        return generous, replace(first, nodes=nodes)
    notes = (_ROWS_AS_WRITTEN,) * first.unbounded + second.notes
    return strict, replace(second, nodes=nodes, notes=notes)
