"""Results that owe nothing to our methods: enumeration, and the MIP solver of HiGHS."""

import math
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from pyharness.model.numbers import Number, Value
from pyharness.model.problem import Problem, Variable
from pyharness.model.reduction import domain
from pyharness.model.result import Result, Status
from pyharness.relaxation.highs import load, new_highs
from pyharness.relaxation.program import relax

_PEER_SECONDS = 30.0
_MOST_ASSIGNMENTS = 200_000


def oracle_result(oracle: str, status: Status, objective: Value | None = None) -> Result:
    """A status and an objective alone. It is `unknown` if the oracle could not tell."""
    return Result(status, None, objective, None, None, 0, 0.0, oracle, "python", (), {}, (), None)


def binary_values(problem: Problem) -> list[Number]:
    """The objective at every feasible point of a 0-1 problem, best first and exact."""
    domains = [_values(variable) for variable in problem.variables]

    def totals(coefficients: dict[int, Number]) -> list[Number]:
        sums: list[Number] = [0]
        for j, values in enumerate(domains):
            steps = [coefficients.get(j, 0) * value for value in values]
            sums = [total + step if step else total for step in steps for total in sums]
        return sums

    values = totals(dict(enumerate(variable.cost for variable in problem.variables)))
    alive = list(range(len(values)))
    for row in problem.constraints:
        sums = totals(dict(zip(row.columns, row.coefficients, strict=True)))
        alive = [k for k in alive if row.lower is None or sums[k] >= row.lower]
        alive = [k for k in alive if row.upper is None or sums[k] <= row.upper]
    return sorted((problem.constant + values[k] for k in alive), reverse=problem.maximise)


def highs_result(problem: Problem) -> Result:
    """At zero gap."""
    highs = _highs(problem, integral=True)
    highs.run()
    name = highs.getModelStatus().name
    if name in ("kUnbounded", "kUnboundedOrInfeasible") and any(v.cost for v in problem.variables):
        feasibility = highs_result(problem.without_costs())
        feasible = feasibility.status is Status.OPTIMAL
        return oracle_result("HiGHS", Status.UNBOUNDED) if feasible else feasibility
    if name == "kOptimal":
        return oracle_result("HiGHS", Status.OPTIMAL, _objective(problem, highs))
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
    """The integers that the relaxation allows, or a window on them, and whether it is all."""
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
    options |= {"time_limit": _PEER_SECONDS, "mip_max_nodes": 200_000}
    # Its feasibility jump costs more than the whole of a small problem.
    highs = new_highs(options | {"mip_heuristic_run_feasibility_jump": False})
    load(highs, relax(problem), [integral and v.integer for v in problem.variables])
    return highs


def _objective(problem: Problem, highs: Any) -> float:
    value: float = highs.getObjectiveValue()
    return -value if problem.maximise else value


def _values(variable: Variable) -> list[Number]:
    lower, upper = (bound or 0 for bound in domain(variable))
    return sorted({lower, upper}) if lower <= upper else []
