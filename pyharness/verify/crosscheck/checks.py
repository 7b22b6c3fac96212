"""What is asked of our own implementations on one problem."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from pyharness.model.errors import NumbersTooLargeError, SolverError
from pyharness.model.numbers import Value, decimal_text
from pyharness.model.problem import Problem
from pyharness.model.reduction import first_non_binary, reduce_to_deck
from pyharness.model.result import Result, Status
from pyharness.model.run import PROGRAMS, RunSettings, RunStatus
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
from pyharness.verify.crosscheck.rows import (
    Difference,
    as_document,
    first_row_difference,
    mode_name,
)
from pyharness.verify.crosscheck.tergny_forms import tergny_forms
from pyharness.verify.interrupts import uninterrupted

ROWS_COMPARED = 5_000
_SECONDS, _MIXED_NODES = 3.0, 5_000
"""A method that a limit cuts short is held to its solution and its bound."""

LAGRANGIAN_PATHS = (
    *("cuts", "dominated_columns", "jumps", "neighbourhoods", "plunges", "priced_columns"),
    *("restarts", "rounded_rows", "steered_nodes", "strong_branchings"),
)
"""Its counters that only a hard problem moves."""

_LARGEST_ENUMERATION, _LARGEST_SMALL_MIXED = 20, 15


def own_difference(case: Case, tally: Counter[str]) -> Difference | None:
    """The first disagreement on a problem. The tally counts what was compared."""
    try:
        if case.hard:
            return next(_hard_differences(case.problem, tally), None)
        if not case.mixed and first_non_binary(case.problem) is None:
            return next(_binary_differences(case, tally), None)
        return next(_mixed_differences(case, tally), None)
    except SolverError as error:
        return Difference("the final check", None, "x", "a feasible point", str(error))


def _binary_differences(case: Case, tally: Counter[str]) -> Iterator[Difference]:
    problem, values = case.problem, None
    if len(problem.variables) <= _LARGEST_ENUMERATION:
        values = binary_values(problem, case.within or 0)
        status = Status.OPTIMAL if values else Status.INFEASIBLE
        answer = oracle_result("enumeration", status, values[0] if values else None)
    else:
        answer = highs_result(problem)
    tally[f"{answer.status}_problems"] += 1
    yield from _run_differences(case, answer, tally)
    for method in BINARY_METHODS:
        # For one optimum, the Python SEP and Balas have just been compared row by row.
        both = method == "lagrangian" or case.within is not None
        for engine in ENGINES if both else ENGINES[:1]:
            result = _solve(problem, method, engine=engine, within=case.within)
            yield from _solve_differences(problem, result, answer, tally)
            if values and case.within is not None and result.stopped_by is None:
                found = [solution.objective for solution in result.solutions]
                distinct = {tuple(solution.x.values()) for solution in result.solutions}
                if found != values or len(distinct) != len(found):
                    field = f"the solutions within {decimal_text(case.within)}"
                    yield Difference(_title(result, answer), None, field, str(values), str(found))


def _hard_differences(problem: Problem, tally: Counter[str]) -> Iterator[Difference]:
    answer, result = highs_result(problem), _solve(problem, "lagrangian")
    tally[f"{answer.status}_problems"] += 1
    tally.update({f"lagrangian_{name}": int(result.counters[name]) for name in LAGRANGIAN_PATHS})
    return _solve_differences(problem, result, answer, tally)


def _run_differences(case: Case, answer: Result, tally: Counter[str]) -> Iterator[Difference]:
    reduction = reduce_to_deck(case.problem)
    for program in PROGRAMS if reduction.free else ():
        for corrected in (False, True):
            settings = RunSettings(program, corrected, case.table_size, ROWS_COMPARED)
            try:
                ours = fortran.run(reduction.deck, settings)
            except NumbersTooLargeError:
                tally["runs_too_large_for_fortran"] += 1
                continue
            twin = python.run(reduction.deck, settings)
            tally["rows_compared"] += len(ours.rows)
            tally["row_limit_runs"] += ours.status is RunStatus.ROW_LIMIT
            check = f"{mode_name(settings)}, table of {case.table_size}: Fortran against Python"
            if ours != twin:
                yield first_row_difference(
                    check, as_document(twin), as_document(ours)
                ) or Difference(check, None, "the run", str(twin), str(ours))
            tally.update(exercised(twin))
            if ours.status in (RunStatus.OPTIMAL, RunStatus.INFEASIBLE):
                value = None if ours.objective is None else reduction.objective(ours.objective)
                if not _agrees(Status(ours.status), value, answer):
                    title = f"{mode_name(settings)} against {answer.method}"
                    yield Difference(title, None, "objective", _told(answer), _told_of(value))


def _mixed_differences(case: Case, tally: Counter[str]) -> Iterator[Difference]:
    answer = highs_result(case.problem)
    for label, options in _mixed_ways(case.problem):
        result = _solve(case.problem, **options)
        handed_over = result.method == "highs"
        tally["solves_handed_to_highs"] += handed_over and label == "auto"
        tally["solves_kept_from_highs"] += not handed_over and label == "highs"
        result = replace(result, method=label)
        if answer.method == "HiGHS" and not _is_consistent(case.problem, result, answer):
            # The peer can be wrong too.
            settled = enumerated_result(case.problem)
            if settled.status is not Status.UNKNOWN:
                tally["highs_overruled"] += _is_consistent(case.problem, result, settled)
                answer = settled
        yield from _solve_differences(case.problem, result, answer, tally)
    tally[f"{answer.status}_problems"] += 1


def _mixed_ways(problem: Problem) -> Iterator[tuple[str, dict[str, Any]]]:
    small = len(problem.variables) <= _LARGEST_SMALL_MIXED
    limit = {"node_limit": _MIXED_NODES if small else None}
    for method in ("auto", "highs", *MIXED_METHODS):
        yield method, {"method": method, **limit}
    for label, options in tergny_forms(problem) if small else ():
        yield label, options | limit


def _solve(problem: Problem, method: str, **options: Any) -> Result:
    return uninterrupted(solve(problem, method, time_limit=_SECONDS, **options))


def _solve_differences(
    problem: Problem, result: Result, answer: Result, tally: Counter[str]
) -> Iterator[Difference]:
    tally["solves_compared"] += 1
    tally["solves_cut_short"] += result.stopped_by is not None
    if not _is_consistent(problem, result, answer):
        found = f"{result.status}, {_told_of(result.objective)}, bound {_told_of(result.bound)}"
        yield Difference(_title(result, answer), None, "objective", _told(answer), found)


def _is_consistent(problem: Problem, result: Result, answer: Result) -> bool:
    """Where either side is unfinished, each solution must respect the other's bound."""
    if answer.status is Status.UNKNOWN:
        return True
    if result.stopped_by is None and answer.status is not Status.FEASIBLE:
        return _agrees(result.status, result.objective, answer)
    if answer.objective is None:
        return result.objective is None or answer.status is Status.UNBOUNDED
    if result.status is Status.INFEASIBLE:
        return False
    pairs: list[tuple[Value | None, Value | None]] = [(result.bound, answer.objective)]
    pairs += [(answer.objective, result.objective)] if answer.status is Status.OPTIMAL else []
    return all(
        _close(better, worse) or (better > worse) == problem.maximise
        for better, worse in pairs
        if better is not None and worse is not None
    )


def _agrees(status: Status, objective: Value | None, answer: Result) -> bool:
    if answer.status is Status.UNKNOWN:
        return True
    if objective is None or answer.objective is None:
        return status is answer.status
    return _close(objective, answer.objective)


def _close(one: Value, other: Value) -> bool:
    if isinstance(one, float) or isinstance(other, float):
        relative = 1e-8 if isinstance(one, float) else 1e-12
        return abs(float(one - other)) <= 1e-5 + relative * abs(float(other))
    return one == other


def _title(result: Result, answer: Result) -> str:
    return f"solve by {result.method} in {result.engine.title()} against {answer.method}"


def _told(answer: Result) -> str:
    return f"{answer.status}, {_told_of(answer.objective)}"


def _told_of(value: Value | None) -> str:
    return "none" if value is None else decimal_text(value)
