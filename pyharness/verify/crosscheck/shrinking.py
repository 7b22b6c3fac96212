"""Make a failing problem as small as it can be while it still fails."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from time import monotonic

from pyharness.model.errors import InputError
from pyharness.model.numbers import Number
from pyharness.model.problem import Constraint, Problem
from pyharness.model.reduction import reduce_to_deck

_SECONDS = 30


def shrink(problem: Problem, fails: Callable[[Problem], bool]) -> Problem:
    """Take each simplification that keeps the failure, until none does or time is up."""
    deadline, tried, position = monotonic() + _SECONDS, {problem}, 0
    while True:
        # Resume at the last step that worked: those before it have only just been tried.
        for place, candidate in enumerate(_simplifications(problem)):
            if monotonic() > deadline:
                return problem
            if place >= position and candidate not in tried:
                tried.add(candidate)
                if fails(candidate):
                    problem, position = candidate, place
                    break
        else:
            if position == 0:
                return problem
            position = 0


def _simplifications(problem: Problem) -> Iterator[Problem]:
    variables, rows = problem.variables, problem.constraints
    with suppress(InputError):
        yield reduce_to_deck(problem).deck.to_problem()
    for i in range(len(rows)):
        yield replace(problem, constraints=rows[:i] + rows[i + 1 :])
    for j in range(len(variables)) if len(variables) > 1 else ():
        for value in (0, 1):
            others = tuple(_without(row, j, value) for row in rows)
            yield replace(problem, variables=variables[:j] + variables[j + 1 :], constraints=others)
    for j, variable in enumerate(variables):
        for cost in _simpler(variable.cost):
            changed = (*variables[:j], replace(variable, cost=cost), *variables[j + 1 :])
            yield replace(problem, variables=changed)
    for i, row in enumerate(rows):
        for simpler in _simpler_rows(row):
            yield replace(problem, constraints=(*rows[:i], simpler, *rows[i + 1 :]))


def _without(row: Constraint, column: int, value: int) -> Constraint:
    """The row with a variable fixed at a value and removed."""
    terms = dict(zip(row.columns, row.coefficients, strict=True))
    moved = terms.pop(column, 0) * value
    lower, upper = (None if side is None else side - moved for side in (row.lower, row.upper))
    columns = tuple(j - (j > column) for j in terms)
    return Constraint(row.name, columns, tuple(terms.values()), lower, upper)


def _simpler_rows(row: Constraint) -> Iterator[Constraint]:
    for lower in _simpler(row.lower):
        yield replace(row, lower=lower)
    for upper in _simpler(row.upper):
        yield replace(row, upper=upper)
    for k, coefficient in enumerate(row.coefficients):
        for a in _simpler(coefficient):
            yield replace(row, coefficients=(*row.coefficients[:k], a, *row.coefficients[k + 1 :]))


def _simpler(number: Number | None) -> list[int]:
    """Whole numbers nearer to 0, or 1 in place of a smaller fraction."""
    if not number:
        return []
    choices = dict.fromkeys([0, 1 if number > 0 else -1, int(number / 2), int(number)])
    return [choice for choice in choices if choice != number]
