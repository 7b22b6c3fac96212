"""What is cheap to add to the outcome of a search that a limit or Ctrl-C has stopped."""

from dataclasses import replace

from pyharness.model.feasibility import violation
from pyharness.model.numbers import Number
from pyharness.model.problem import Problem
from pyharness.model.reduction import domain
from pyharness.model.request import Outcome

_CORNER_NOTE = "the search stopped before it found a solution; this one has every variable {}"


def with_simple_solution(problem: Problem, outcome: Outcome) -> Outcome:
    """If the search found no solution, try the three points that suit most packings and covers."""
    if outcome.points:
        return outcome
    domains = [domain(variable) for variable in problem.variables]
    for where, value in (
        ("as near to 0 as its bounds allow", _nearest_to_zero),
        ("at its upper bound, if it has one", _highest),
        ("at its lower bound, if it has one", _lowest),
    ):
        point = tuple(value(lower, upper) for lower, upper in domains)
        if violation(problem, point) is None:
            notes = (*outcome.notes, _CORNER_NOTE.format(where))
            return replace(outcome, points=(point,), notes=notes)
    return outcome


def with_simple_bound(problem: Problem, outcome: Outcome) -> Outcome:
    """If the search gave no bound, take the optimum over the bounds of the variables alone."""
    if outcome.bound is not None:
        return outcome
    best: list[Number] = []
    for variable in problem.variables:
        lower, upper = domain(variable)
        value = (
            0 if variable.cost == 0 else upper if (variable.cost > 0) == problem.maximise else lower
        )
        if value is None:
            return outcome
        best.append(value)
    return replace(outcome, bound=problem.objective(best))


def _nearest_to_zero(lower: Number | None, upper: Number | None) -> Number:
    if lower is not None and lower > 0:
        return lower
    return upper if upper is not None and upper < 0 else 0


def _highest(lower: Number | None, upper: Number | None) -> Number:
    return _nearest_to_zero(lower, upper) if upper is None else upper


def _lowest(lower: Number | None, upper: Number | None) -> Number:
    return _nearest_to_zero(lower, upper) if lower is None else lower
