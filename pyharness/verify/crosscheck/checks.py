"""What is asked of our own implementations on one problem."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from pyharness.model.errors import NumbersTooLargeError, SolverError
from pyharness.model.numbers import Value, decimal_text
from pyharness.model.problem import Constraint, Problem
from pyharness.model.reduction import first_non_binary, reduce_to_deck
from pyharness.model.result import Result, Status
from pyharness.model.run_record import PROGRAMS, RunSettings, RunStatus
from pyharness.native.thesis import runs as fortran
from pyharness.reference.bezaut import runs as python
from pyharness.solver.methods import BINARY_METHODS, ENGINES, MIXED_METHODS
from pyharness.solver.solving import solve
from pyharness.verify.crosscheck.cases import Case
from pyharness.verify.crosscheck.coverage import exercised
from pyharness.verify.crosscheck.oracles import (
    binary_values,
    enumerated_result,
    highs_result,
    oracle_result,
)
from pyharness.verify.crosscheck.run_differences import (
    Difference,
    as_document,
    mode_name,
    run_difference,
    with_reasons,
)
from pyharness.verify.crosscheck.tally import Tally
from pyharness.verify.crosscheck.tergny_forms import tergny_forms
from pyharness.verify.interrupts import uninterrupted

ROWS_COMPARED = 5_000
_SECONDS, _MIXED_NODES = 3.0, 5_000
"""If a method hits one of these limits, its solution and its bound are still checked."""

LAGRANGIAN_PATHS = (
    *("cuts", "dominated_columns", "jumps", "neighbourhoods", "plunges", "priced_columns"),
    *("restarts", "rounded_rows", "steered_nodes", "strong_branchings"),
)
"""The counters of the Lagrangian search that stay at 0 on an easy problem."""

_LARGEST_ENUMERATION, _LARGEST_SMALL_MIXED = 20, 15
_MODES = (
    *(RunSettings(program, corrected) for program in PROGRAMS for corrected in (False, True)),
    RunSettings("sep", conjectured=True),
)


def own_difference(case: Case, tally: Tally) -> Difference | None:
    """The first disagreement on a problem. The tally counts what was compared."""
    try:
        if not (case.hard or case.mixed) and first_non_binary(case.problem) is None:
            return next(_binary_differences(case, tally), None)
        tally.measure("other_variables", [len(case.problem.variables)])
        tally.measure("other_constraints", [len(case.problem.constraints)])
        if case.hard:
            return next(_hard_differences(case.problem, tally), None)
        return next(_mixed_differences(case, tally), None)
    except SolverError as error:
        return Difference("the final check", None, "x", "a feasible point", str(error))


def _binary_differences(case: Case, tally: Tally) -> Iterator[Difference]:
    problem, values = case.problem, None
    if len(problem.variables) <= _LARGEST_ENUMERATION:
        values = binary_values(problem, case.within or 0)
        status = Status.OPTIMAL if values else Status.INFEASIBLE
        oracle = oracle_result("enumeration", status, values[0] if values else None)
    else:
        oracle = highs_result(problem)
    tally.counts[f"{oracle.status}_problems"] += 1
    yield from _run_differences(case, oracle, tally)
    for method in BINARY_METHODS:
        # For one optimum, the Python SEP and Balas have just been compared row by row.
        in_both_engines = method == "lagrangian" or case.within is not None
        for engine in ENGINES if in_both_engines else ENGINES[:1]:
            result = _solve(problem, method, engine=engine, within=case.within)
            yield from _solve_differences(problem, result, oracle, tally)
            if values and case.within is not None and result.stopped_by is None:
                found = [solution.objective for solution in result.solutions]
                distinct = {tuple(solution.x.values()) for solution in result.solutions}
                if found != values or len(distinct) != len(found):
                    field = f"the solutions within {decimal_text(case.within)}"
                    yield Difference(_title(result, oracle), None, field, str(values), str(found))


def _hard_differences(problem: Problem, tally: Tally) -> Iterator[Difference]:
    oracle, result = highs_result(problem), _solve(problem, "lagrangian")
    tally.counts[f"{oracle.status}_problems"] += 1
    tally.counts.update(
        {f"lagrangian_{name}": int(result.counters[name]) for name in LAGRANGIAN_PATHS}
    )
    yield from _solve_differences(problem, result, oracle, tally)
    if result.status is Status.OPTIMAL and result.x is not None:
        # With no objective, the search borrows a constraint as one. It must find a solution again.
        decision = _as_decision(problem, list(result.x.values()))
        oracle = oracle_result("its own optimum, with no costs", Status.OPTIMAL, problem.constant)
        yield from _solve_differences(decision, _solve(decision, "lagrangian"), oracle, tally)


def _as_decision(problem: Problem, point: list[Any]) -> Problem:
    """The problem with no objective, whose solutions are those at least as good as the point."""
    costs = tuple(variable.cost for variable in problem.variables)
    limit = sum(cost * x for cost, x in zip(costs, point, strict=True))
    sides = (limit, None) if problem.maximise else (None, limit)
    row = Constraint("objective", tuple(range(len(costs))), costs, *sides)
    return replace(problem.without_costs(), constraints=(*problem.constraints, row))


def _run_differences(case: Case, oracle: Result, tally: Tally) -> Iterator[Difference]:
    reduction = reduce_to_deck(case.problem)
    if not reduction.free:
        return
    tally.measure_deck(reduction.deck)
    for mode in _MODES:
        settings = replace(mode, table_size=case.table_size, row_limit=ROWS_COMPARED)
        try:
            ours = fortran.run(reduction.deck, settings)
        except NumbersTooLargeError:
            tally.counts["runs_too_large_for_fortran"] += 1
            continue
        twin = python.run(reduction.deck, settings)
        tally.measure_run(ours, len(ours.rows))
        tally.counts["rows_compared"] += len(ours.rows)
        tally.counts["row_limit_runs"] += ours.status is RunStatus.ROW_LIMIT
        check = f"{mode_name(settings)}, table of {case.table_size}: Fortran against Python"
        if ours != twin:
            difference = run_difference(check, as_document(twin), as_document(ours))
            difference = difference or Difference(check, None, "the run", str(twin), str(ours))
            yield with_reasons(difference, twin)
        tally.counts.update(exercised(twin))
        # The conjectured SEP is known to give wrong answers, so no oracle can judge it.
        if ours.status in (RunStatus.OPTIMAL, RunStatus.INFEASIBLE) and not mode.conjectured:
            value = None if ours.objective is None else reduction.objective(ours.objective)
            if not _agrees(Status(ours.status), value, oracle):
                title = f"{mode_name(settings)} against {oracle.method}"
                expected = _outcome_text(oracle)
                yield Difference(title, None, "objective", expected, _value_text(value))


def _mixed_differences(case: Case, tally: Tally) -> Iterator[Difference]:
    oracle = highs_result(case.problem)
    for label, options in _mixed_methods(case.problem):
        result = _solve(case.problem, **options)
        handed_over = result.method == "highs"
        tally.counts["solves_handed_to_highs"] += handed_over and label == "auto"
        tally.counts["solves_kept_from_highs"] += not handed_over and label == "highs"
        result = replace(result, method=label)
        if oracle.method == "HiGHS" and not _is_consistent(case.problem, result, oracle):
            # HiGHS can be wrong too, so enumeration decides.
            settled = enumerated_result(case.problem)
            if settled.status is not Status.UNKNOWN:
                tally.counts["highs_overruled"] += _is_consistent(case.problem, result, settled)
                oracle = settled
        yield from _solve_differences(case.problem, result, oracle, tally)
    tally.counts[f"{oracle.status}_problems"] += 1


def _mixed_methods(problem: Problem) -> Iterator[tuple[str, dict[str, Any]]]:
    """A label, and the keyword arguments of `solve`."""
    small = len(problem.variables) <= _LARGEST_SMALL_MIXED
    limit = {"node_limit": _MIXED_NODES if small else None}
    for method in ("auto", "highs", *MIXED_METHODS):
        yield method, {"method": method, **limit}
    for label, options in tergny_forms(problem) if small else ():
        yield label, options | limit


def _solve(problem: Problem, method: str, **options: Any) -> Result:
    return uninterrupted(solve(problem, method, time_limit=_SECONDS, **options))


def _solve_differences(
    problem: Problem, result: Result, oracle: Result, tally: Tally
) -> Iterator[Difference]:
    tally.counts["solves_compared"] += 1
    tally.counts["solves_cut_short"] += result.stopped_by is not None
    if not _is_consistent(problem, result, oracle):
        found = (
            f"{result.status}, {_value_text(result.objective)}, bound {_value_text(result.bound)}"
        )
        yield Difference(_title(result, oracle), None, "objective", _outcome_text(oracle), found)


def _is_consistent(problem: Problem, result: Result, oracle: Result) -> bool:
    """Where either side is unfinished, each solution must respect the other's bound."""
    if oracle.status is Status.UNKNOWN:
        return True
    if result.stopped_by is None and oracle.status is not Status.FEASIBLE:
        return _agrees(result.status, result.objective, oracle)
    if oracle.objective is None:
        return result.objective is None or oracle.status is Status.UNBOUNDED
    if result.status is Status.INFEASIBLE:
        return False
    pairs: list[tuple[Value | None, Value | None]] = [(result.bound, oracle.objective)]
    pairs += [(oracle.objective, result.objective)] if oracle.status is Status.OPTIMAL else []
    return all(
        _close(better, worse) or (better > worse) == problem.maximise
        for better, worse in pairs
        if better is not None and worse is not None
    )


def _agrees(status: Status, objective: Value | None, oracle: Result) -> bool:
    if oracle.status is Status.UNKNOWN:
        return True
    if objective is None or oracle.objective is None:
        return status is oracle.status
    return _close(objective, oracle.objective)


def _close(one: Value, other: Value) -> bool:
    if isinstance(one, float) or isinstance(other, float):
        relative = 1e-8 if isinstance(one, float) else 1e-12
        return abs(float(one - other)) <= 1e-5 + relative * abs(float(other))
    return one == other


def _title(result: Result, oracle: Result) -> str:
    return f"solve by {result.method} in {result.engine.title()} against {oracle.method}"


def _outcome_text(oracle: Result) -> str:
    return f"{oracle.status}, {_value_text(oracle.objective)}"


def _value_text(value: Value | None) -> str:
    return "none" if value is None else decimal_text(value)
