"""Results that are independent of our methods: enumeration, and the MIP solver of HiGHS."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

from pyharness.model.numbers import Number, Value, simplest
from pyharness.model.problem import Problem, Variable
from pyharness.model.reduction import domain
from pyharness.model.result import Result, Status
from pyharness.relaxation.highs import load, new_highs
from pyharness.relaxation.program import relax

_HIGHS_SECONDS = 30.0
_MOST_ASSIGNMENTS = 200_000


def oracle_result(oracle: str, status: Status, objective: Value | None = None) -> Result:
    """A status and an objective alone. It is `unknown` if the oracle could not tell."""
    return Result(status, None, objective, None, None, 0, 0.0, oracle, "python", (), {}, (), None)


def binary_values(problem: Problem, within: Number | None = None) -> list[Number]:
    """The exact objective at each feasible point, best first: all, or those `within` the best."""
    domains = [_values(variable) for variable in problem.variables]
    feasible = np.ones(math.prod(map(len, domains)), dtype=bool)
    for row in problem.constraints:
        sums, scale = _sums(domains, dict(zip(row.columns, row.coefficients, strict=True)))
        if row.lower is not None:
            feasible &= sums >= math.ceil(row.lower * scale)
        if row.upper is not None:
            feasible &= sums <= math.floor(row.upper * scale)
    sign = -1 if problem.maximise else 1
    sums, scale = _sums(domains, {j: sign * v.cost for j, v in enumerate(problem.variables)})
    sums = sums[feasible]
    if within is not None and len(sums):
        sums = sums[sums <= int(sums.min()) + math.floor(within * scale)]
    values = np.sort(sums).tolist()
    return [simplest(problem.constant + sign * Fraction(value, scale)) for value in values]


def _sums(domains: list[list[Number]], coefficients: dict[int, Number]) -> tuple[Any, int]:
    """A linear form at every point, times a scale that makes it whole."""
    terms = [[coefficients.get(j, 0) * x for x in values] for j, values in enumerate(domains)]
    scale = math.lcm(*(term.denominator for choices in terms for term in choices))
    span = scale * sum(max(term, -term) for choices in terms for term in choices)
    sums = np.zeros(1, dtype=np.int64 if span < 2**62 else object)
    for choices in terms:
        sums = np.add.outer(np.array([int(t * scale) for t in choices], sums.dtype), sums).ravel()
    return sums, scale


def highs_result(problem: Problem) -> Result:
    """The answer of HiGHS's MIP solver, with no optimality gap allowed."""
    highs = _highs(problem, integral=True)
    highs.run()
    name = highs.getModelStatus().name
    if name in ("kUnbounded", "kUnboundedOrInfeasible") and any(v.cost for v in problem.variables):
        feasibility = highs_result(problem.without_costs())
        feasible = feasibility.status is Status.OPTIMAL
        return oracle_result("HiGHS", Status.UNBOUNDED) if feasible else feasibility
    if name == "kOptimal":
        values = zip(problem.variables, highs.getSolution().col_value, strict=True)
        # Round the integers, so that the integrality tolerance does not reach the objective.
        point = [round(x) if v.integer else x for v, x in values]
        return oracle_result("HiGHS", Status.OPTIMAL, float(problem.objective(point)))
    return oracle_result("HiGHS", Status.INFEASIBLE if name == "kInfeasible" else Status.UNKNOWN)


def enumerated_result(problem: Problem) -> Result:
    """Try each assignment of the integers that the relaxation allows, with an LP for the rest."""
    source, highs = "enumeration", _highs(problem, integral=False)
    integers = np.flatnonzero([v.integer for v in problem.variables]).astype(np.int32)
    ranges = [_relaxed_range(problem, j) for j in integers.tolist()]
    complete = all(whole for _, whole in ranges)
    if math.prod(len(values) for values, _ in ranges) > _MOST_ASSIGNMENTS:
        return oracle_result(source, Status.UNKNOWN)
    highs.run()
    unbounded, values = highs.getModelStatus().name == "kUnbounded", []
    for assignment in product(*(values for values, _ in ranges)):
        levels = np.array(assignment, dtype=float)
        highs.changeColsBounds(len(integers), integers, levels, levels)
        highs.run()
        if highs.getModelStatus().name in ("kOptimal", "kUnbounded"):
            if unbounded:
                return oracle_result(source, Status.UNBOUNDED)
            values.append(_objective(problem, highs))
    if not values:
        return oracle_result(source, Status.INFEASIBLE if complete else Status.UNKNOWN)
    best = max(values) if problem.maximise else min(values)
    return oracle_result(source, Status.OPTIMAL if complete else Status.FEASIBLE, best)


def _relaxed_range(problem: Problem, column: int) -> tuple[range, bool]:
    """The integers that the relaxation allows a variable, and whether they are all there.

    If the variable is unbounded, only a few are returned.
    """
    ends = []
    for maximise in (False, True):
        variables = [replace(v, cost=int(j == column)) for j, v in enumerate(problem.variables)]
        extreme = Problem(tuple(variables), problem.constraints, maximise)
        highs = _highs(extreme, integral=False)
        highs.run()
        if highs.getModelStatus().name == "kInfeasible":
            return range(0), True
        optimal = highs.getModelStatus().name == "kOptimal"
        ends.append(_objective(extreme, highs) if optimal else None)
    lower, upper = ends
    first = math.ceil(min(upper or 0, 0) - 12 if lower is None else lower - 1e-6)
    last = math.floor(max(lower or 0, 0) + 12 if upper is None else upper + 1e-6)
    return range(first, last + 1), None not in ends


def _highs(problem: Problem, integral: bool) -> Any:
    options = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "presolve": "on" if integral else "off"}
    options |= {"time_limit": _HIGHS_SECONDS, "mip_max_nodes": 200_000}
    # On a small problem, the feasibility jump heuristic takes longer than the rest of the solve.
    highs = new_highs(options | {"mip_heuristic_run_feasibility_jump": False})
    load(highs, relax(problem), [integral and v.integer for v in problem.variables])
    return highs


def _objective(problem: Problem, highs: Any) -> float:
    value: float = highs.getObjectiveValue()
    return -value if problem.maximise else value


def _values(variable: Variable) -> list[Number]:
    lower, upper = (bound or 0 for bound in domain(variable))
    return sorted({lower, upper}) if lower <= upper else []
