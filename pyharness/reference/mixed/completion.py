"""From a relaxation that looks integral to a checked solution of the original problem."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from pyharness.model.feasibility import violation
from pyharness.model.numbers import Value
from pyharness.model.problem import Problem
from pyharness.model.reduction import without_fixed
from pyharness.model.watch import Watch
from pyharness.relaxation.program import Floats, relax
from pyharness.relaxation.scaling import scale
from pyharness.relaxation.simplex import Effort, LpStatus, Simplex


class CompletionError(ArithmeticError):
    """The continuous variables could be neither solved for nor shown to have no solution."""


def completed_solution(
    problem: Problem, integers: Iterable[int], x: Floats | None, watch: Watch, effort: Effort
) -> tuple[Value, ...] | None:
    """The best point with these integers, or None if there is none.

    The relaxed solution `x` is taken as it is if it has exactly these integers and is feasible.
    Raises `CompletionError` if the simplex fails, and `TimeoutError` if the time runs out.
    """
    variables, nearest = problem.variables, iter(integers)
    values = [0.0] * len(variables) if x is None else x.tolist()
    point: list[Value] = [
        next(nearest) if variable.integer else value + 0.0
        for variable, value in zip(variables, values, strict=True)
    ]
    if x is not None and point == values and violation(problem, point) is None:
        return tuple(point)
    continuous = [j for j, variable in enumerate(variables) if not variable.integer]
    rest = _without_integers(problem, point, continuous)
    if violation(Problem((), tuple(c for c in rest.constraints if not c.columns)), ()):
        return None
    if continuous:
        # With the integers gone from the program, HiGHS cannot move them within a tolerance.
        rest = replace(rest, constraints=tuple(c for c in rest.constraints if c.columns))
        scaled = scale(relax(rest), np.ones(len(continuous), dtype=bool))
        simplex = Simplex(scaled.program, watch, effort)
        status = simplex.solve(np.empty(0, np.int32), np.empty(0), np.empty(0))
        if status is LpStatus.INFEASIBLE:
            return None
        if status is not LpStatus.OPTIMAL:
            raise CompletionError
        for j, value in zip(
            continuous, (scaled.columns * simplex.read()[1].col_value).tolist(), strict=True
        ):
            point[j] = value + 0.0
    if violation(problem, point) is not None:
        raise CompletionError
    return tuple(point)


def _without_integers(problem: Problem, point: list[Value], continuous: list[int]) -> Problem:
    """The problem over the continuous variables, with the integers fixed as in the point."""
    place = {column: k for k, column in enumerate(continuous)}
    base = [0 if j in place else int(value) for j, value in enumerate(point)]
    rows = tuple(without_fixed(row, place, base) for row in problem.constraints)
    variables = tuple(problem.variables[j] for j in continuous)
    return replace(problem, variables=variables, constraints=rows)
