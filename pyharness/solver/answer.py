"""From the outcome of a method to the parts of a result, with every solution checked."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from pyharness.model.errors import SolverError
from pyharness.model.feasibility import violation
from pyharness.model.numbers import Number, Value, scaled_to_whole, simplest
from pyharness.model.problem import Problem
from pyharness.model.request import Outcome
from pyharness.model.result import Point, Status

_MOST_CHECKED_SINGLY = 20


def checked_solutions(problem: Problem, outcome: Outcome) -> tuple[Point, ...]:
    """The solutions by name, with their objectives worked out anew."""
    names = [variable.name for variable in problem.variables]
    points = outcome.points
    screened = (
        _objectives_if_feasible(problem, points) if len(points) > _MOST_CHECKED_SINGLY else None
    )
    values: Sequence[Value] = screened or [_checked_objective(problem, p) for p in points]
    named = (dict(zip(names, point, strict=True)) for point in points)
    return tuple(map(Point, values, named))


def _checked_objective(problem: Problem, point: Sequence[Value]) -> Value:
    if (fault := violation(problem, point)) is not None:
        raise SolverError(f"the answer failed its check, and is withheld: {fault}")
    return problem.objective(point)


def _objectives_if_feasible(
    problem: Problem, points: Sequence[Sequence[Value]]
) -> list[Number] | None:
    """The objective of each point; None unless all are feasible and hold only integers.

    It checks all at once, since one by one a long list of solutions would take minutes.
    """
    table = np.array(points)
    if table.dtype.kind != "i" or not table.size:
        return None
    ranges = zip(table.min(0).tolist(), table.max(0).tolist(), strict=True)
    for variable, (least, most) in zip(problem.variables, ranges, strict=True):
        if not _between(least, most, variable.lower, variable.upper):
            return None
    largest_value = max(1, -int(table.min()), int(table.max()))
    for row in problem.constraints:
        sums, scale = _sums(table[:, list(row.columns)], row.coefficients, largest_value)
        least, most = (Fraction(int(total), scale) for total in (sums.min(), sums.max()))
        if not _between(least, most, row.lower, row.upper):
            return None
    sums, scale = _sums(table, [variable.cost for variable in problem.variables], largest_value)
    values = {z: simplest(problem.constant + Fraction(z, scale)) for z in set(sums.tolist())}
    return [values[total] for total in sums.tolist()]


def _sums(table: Any, coefficients: Sequence[Number], largest_value: int) -> tuple[Any, int]:
    whole, scale = scaled_to_whole(coefficients)
    kind = np.int64 if largest_value * sum(map(abs, whole)) < 2**62 else object
    return table.astype(kind, copy=False) @ np.array(whole, dtype=kind), scale


def _between(least: Number, most: Number, lower: Number | None, upper: Number | None) -> bool:
    return (lower is None or lower <= least) and (upper is None or most <= upper)


def status_of(outcome: Outcome) -> Status:
    """Only a search that ran to its end proves an optimum, or that there is none."""
    if outcome.unbounded:
        return Status.UNBOUNDED
    if outcome.stopped_by is None:
        return Status.OPTIMAL if outcome.points else Status.INFEASIBLE
    return Status.FEASIBLE if outcome.points else Status.UNKNOWN


def bound_of(problem: Problem, outcome: Outcome, objective: Value | None) -> Value | None:
    """The bound to report, which is never worse than the objective of the best solution."""
    if outcome.stopped_by is None:
        return objective
    if outcome.bound is None or objective is None:
        return outcome.bound
    return max(outcome.bound, objective) if problem.maximise else min(outcome.bound, objective)
