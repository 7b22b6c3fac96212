"""`solve`: any problem, any method, one kind of result."""

from collections.abc import Callable
from dataclasses import replace
from time import perf_counter

from pyharness.formats.problems import as_problem
from pyharness.formats.text import FilePath
from pyharness.model.as_written import check_as_written, with_rows_as_written
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.model.numbers import Number
from pyharness.model.problem import Problem
from pyharness.model.request import Progress
from pyharness.model.result import Result
from pyharness.model.watch import Watch
from pyharness.reference.mixed.table import Conditions
from pyharness.reference.procedure.rules import Rule
from pyharness.relaxation.highs import scheduler_left_as_found
from pyharness.solver.answer import bound_of, checked_solutions, status_of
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

    The limits are in seconds, nodes and MiB; `gap` is relative to the objective. `all_optimal`
    and `within` ask for several solutions, and `record` for the trace. `select` and `conditions`
    belong to the mixed methods, and `as_written` to `read`.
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
    watch = Watch(request)
    try:
        with scheduler_left_as_found():
            outcome = carry_out(problem, request, method, engine, select, conditions)
            if outcome.unbounded and (written := with_rows_as_written(problem)) != problem:
                # Terms that cancel as written no longer do once each has its allowance.
                rest = watch.remaining(outcome.nodes)
                second = carry_out(written, rest, method, engine, select, conditions)
                if second.points and not second.unbounded:
                    outcome = replace(second, notes=(_ROWS_AS_WRITTEN, *second.notes))
        verdict = check_as_written(problem, outcome.points)
    except OverflowError:
        raise InputError("a number is beyond 1e300", problem.name or None) from None
    solutions = checked_solutions(problem, outcome)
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
        notes=(*verdict.notes, *outcome.notes),
        trace=outcome.trace,
        exact=outcome.method in BINARY_METHODS and verdict.holds,
    )
