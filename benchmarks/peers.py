"""HiGHS, SCIP and CP-SAT on a `Problem`: one thread, zero gap, and only the solve on the clock."""

import math
import multiprocessing
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from importlib.util import find_spec
from typing import NamedTuple, TypeAlias, TypeVar

from pyharness.model.numbers import Number, scaled_to_whole
from pyharness.model.problem import Problem
from pyharness.model.reduction import domain

T = TypeVar("T")


class Timing(NamedTuple):
    """One solve."""

    seconds: float
    objective: float | None
    """The proved optimum; None if the solver proved none."""
    infeasible: bool = False
    """Whether it proved that there is no solution."""

    @property
    def proved(self) -> bool:
        """Whether the solver settled the problem, one way or the other."""
        return self.objective is not None or self.infeasible


Solver: TypeAlias = Callable[[Problem, float], Timing]
"""Takes a problem and a time limit in seconds."""


def highs(problem: Problem, time_limit: float) -> Timing:
    """Solve with HiGHS."""
    import highspy

    model = highspy.Highs()  # type: ignore[no-untyped-call]
    model.setOptionValue("output_flag", False)
    model.setOptionValue("threads", 1)
    model.setOptionValue("mip_rel_gap", 0.0)
    model.setOptionValue("mip_abs_gap", 0.0)
    model.setOptionValue("time_limit", float(time_limit))
    for j, variable in enumerate(problem.variables):
        model.addVar(*_floats(variable.lower, variable.upper))
        model.changeColCost(j, float(variable.cost))
        if variable.integer:
            model.changeColIntegrality(j, highspy.HighsVarType.kInteger)
    for row in problem.constraints:
        values = [float(a) for a in row.coefficients]
        model.addRow(*_floats(row.lower, row.upper), len(values), list(row.columns), values)
    if problem.maximise:
        model.changeObjectiveSense(highspy.ObjSense.kMaximize)
    seconds, _ = timed(model.run)
    if model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return Timing(seconds, None, model.getModelStatus() == highspy.HighsModelStatus.kInfeasible)
    return Timing(seconds, model.getObjectiveValue() + float(problem.constant))


def scip(problem: Problem, time_limit: float) -> Timing:
    """Solve with SCIP, whose defaults are one thread and zero gap."""
    from pyscipopt import Model, quicksum
    from pyscipopt.scip import ExprCons

    model = Model()
    model.hideOutput()
    model.setParam("limits/time", time_limit)
    x = []
    for variable in problem.variables:
        lower, upper = _floats(variable.lower, variable.upper)
        kind = "I" if variable.integer else "C"
        x.append(model.addVar(vtype=kind, lb=lower, ub=upper, obj=float(variable.cost)))
    for row in problem.constraints:
        terms = zip(row.columns, row.coefficients, strict=True)
        activity = quicksum(float(a) * x[j] for j, a in terms)
        model.addCons(ExprCons(activity, *_floats(row.lower, row.upper)))
    if problem.maximise:
        model.setMaximize()
    seconds, _ = timed(model.optimize)
    if model.getStatus() != "optimal":
        return Timing(seconds, None, model.getStatus() == "infeasible")
    return Timing(seconds, model.getObjVal() + float(problem.constant))


def cp_sat(problem: Problem, time_limit: float) -> Timing:
    """Solve with CP-SAT, which takes only bounded integer variables and whole coefficients."""
    from ortools.sat.python import cp_model

    if any(not v.integer or None in domain(v) for v in problem.variables):
        return Timing(math.inf, None)
    model = cp_model.CpModel()
    x = [model.new_int_var(*domain(variable), "") for variable in problem.variables]
    for row in problem.constraints:
        whole, scale = scaled_to_whole(row.coefficients)
        model.add_linear_constraint(
            cp_model.LinearExpr.weighted_sum([x[j] for j in row.columns], whole),
            cp_model.INT_MIN if row.lower is None else math.ceil(row.lower * scale),
            cp_model.INT_MAX if row.upper is None else math.floor(row.upper * scale),
        )
    costs, _ = scaled_to_whole([variable.cost for variable in problem.variables])
    optimise = model.maximize if problem.maximise else model.minimize
    optimise(cp_model.LinearExpr.weighted_sum(x, costs))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.absolute_gap_limit = 0
    solver.parameters.max_time_in_seconds = time_limit
    seconds, status = timed(lambda: solver.solve(model))
    if status != cp_model.OPTIMAL:
        return Timing(seconds, None, status == cp_model.INFEASIBLE)
    return Timing(seconds, float(problem.objective([solver.value(each) for each in x])))


PEERS: dict[str, Solver] = {"HiGHS": highs, "SCIP": scip, "CP-SAT": cp_sat}
_PACKAGES = {"HiGHS": "highspy", "SCIP": "pyscipopt", "CP-SAT": "ortools"}


def installed_peers() -> dict[str, Solver]:
    """HiGHS comes with sep1975, and the others with `make benchmark-tools`."""
    return {name: solver for name, solver in PEERS.items() if find_spec(_PACKAGES[name])}


def timed(call: Callable[[], T]) -> tuple[float, T]:
    """The seconds that a call takes, and its result."""
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


@contextmanager
def in_own_process(solver: Solver) -> Iterator[Solver]:
    """The solver in a fresh process: OR-Tools and highspy cannot be loaded into the same one."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        yield lambda problem, time_limit: process.submit(solver, problem, time_limit).result()


def _floats(lower: Number | None, upper: Number | None) -> tuple[float, float]:
    return -math.inf if lower is None else float(lower), math.inf if upper is None else float(upper)
