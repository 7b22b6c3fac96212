"""From the outcome of a method to the parts of a result, with every solution checked."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import compress
from operator import mul

from pyharness.model.errors import SolverError
from pyharness.model.feasibility import violation
from pyharness.model.numbers import Value, scaled_to_whole, simplest
from pyharness.model.problem import Problem
from pyharness.model.request import Outcome
from pyharness.model.result import Point, Status
from pyharness.solver.screening import objectives_if_feasible

_MOST_CHECKED_SINGLY = 20


def checked_solutions(problem: Problem, outcome: Outcome) -> tuple[Point, ...]:
    """The solutions by name, with their objectives worked out anew."""
    names = [variable.name for variable in problem.variables]
    points = outcome.points
    screened = (
        objectives_if_feasible(problem, points) if len(points) > _MOST_CHECKED_SINGLY else None
    )
    values: Sequence[Value] = screened or [_checked_objective(problem, p) for p in points]
    named = (dict(zip(names, point, strict=True)) for point in points)
    return tuple(map(Point, values, named))


def _checked_objective(problem: Problem, point: Sequence[Value]) -> Value:
    if (fault := violation(problem, point)) is not None:
        raise SolverError(f"the answer failed its check, and is withheld: {fault}")
    if any(isinstance(x, float) for x in point):
        value = problem.objective(point)
        return simplest(value) if isinstance(value, Fraction) else value
    # Fractions add up far faster over one denominator.
    costs, scale = scaled_to_whole([v.cost for v in compress(problem.variables, point)])
    total = sum(map(mul, costs, filter(None, point)))
    return simplest(problem.constant + Fraction(total, scale))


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
