"""Which method and which engine take a problem."""

from dataclasses import dataclass, replace

from pyharness.model.errors import InputError, NumbersTooLargeError
from pyharness.model.problem import Problem
from pyharness.model.reduction import domain, first_non_binary
from pyharness.model.request import Outcome, Request
from pyharness.model.run import Program
from pyharness.model.watch import Watch
from pyharness.native.lagrangian import method as lagrangian
from pyharness.native.thesis import methods as thesis_methods
from pyharness.reference import binary_methods
from pyharness.reference.mixed import methods as mixed_methods
from pyharness.reference.mixed.table import Conditions
from pyharness.reference.procedure.rules import Rule
from pyharness.solver.options import require_choice
from pyharness.solver.tightening import tightened

BINARY_METHODS = ("sep", "balas", "lagrangian")
MIXED_METHODS = tuple(mixed_methods.METHODS)
METHODS = ("auto", *BINARY_METHODS, *MIXED_METHODS)
ENGINES = ("fortran", "python")

TOO_LARGE_NOTE = "the numbers do not fit 64 bits, so the exact Python engine did the work"


@dataclass(frozen=True, slots=True)
class Plan:
    """A method, and how it is to be run."""

    method: str
    engine: str
    select: Rule | None = None
    conditions: Conditions | None = None
    tighten: bool = False
    """Only `auto` does: a method that is asked for by name sees the problem as written."""


def make_plan(
    problem: Problem,
    method: str,
    engine: str | None,
    select: Rule | None,
    conditions: Conditions | None,
) -> Plan:
    """Settle `auto` and the engine, and refuse options that the method would ignore."""
    require_choice("method", method, METHODS)
    require_choice("engine", engine or "fortran", ENGINES)
    if not isinstance(select, Rule | None) or not isinstance(conditions, Conditions | None):
        raise InputError("select takes a pyharness.search.Rule, and conditions a Conditions")
    tighten = method == "auto" and conditions is None
    if method == "auto":
        binary = select is None and first_non_binary(problem) is None
        method = "tergny" if conditions is not None else "lagrangian" if binary else "dakin"
    if method in MIXED_METHODS and engine == "fortran":
        raise InputError(f"this takes the method {method}, which has only the Python engine")
    if select is not None and method not in ("dakin", "ophelie", "tergny"):
        raise InputError(f"the method {method} has its own selection rule")
    if conditions is not None and method != "tergny":
        raise InputError("only the method tergny uses conditions")
    usual_engine = "python" if method in MIXED_METHODS else "fortran"
    return Plan(method, engine or usual_engine, select, conditions, tighten)


def carry_out(plan: Plan, problem: Problem, request: Request) -> tuple[Plan, Outcome]:
    """The plan as it was in the end, and what it gave."""
    if plan.method in MIXED_METHODS and problem.variables:
        options = (Watch(request), plan.select, plan.conditions)
        searched = tightened(problem) if plan.tighten else problem
        return plan, mixed_methods.search(plan.method, searched, request, *options)
    if not any(domain(variable) == (0, 1) for variable in problem.variables):
        # There is nothing to separate, which only the Python SEP takes in its stride.
        return replace(plan, engine="python"), binary_methods.search("sep", problem, request)
    if plan.engine == "python":
        return plan, binary_methods.search(plan.method, problem, request)
    try:
        if plan.method == "lagrangian":
            return plan, lagrangian.search(problem, request)
        program: Program = "sep" if plan.method == "sep" else "balas"
        return plan, thesis_methods.search(program, problem, request)
    except NumbersTooLargeError:
        plan, outcome = carry_out(replace(plan, engine="python"), problem, request)
        return plan, replace(outcome, notes=(TOO_LARGE_NOTE, *outcome.notes))
