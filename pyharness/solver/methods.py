"""Which method and which engine take a problem."""

from dataclasses import replace
from typing import Any

from pyharness.model.errors import TOO_LARGE_NOTE, InputError, NumbersTooLargeError
from pyharness.model.problem import Problem
from pyharness.model.reduction import domain, first_non_binary
from pyharness.model.request import Outcome, Request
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


def choose_method(
    problem: Problem,
    method: str,
    engine: str | None,
    select: Rule | None,
    conditions: Conditions | None,
) -> tuple[str, str]:
    """Settle `auto` and the engine, and refuse options that the method would ignore."""
    require_choice("method", method, METHODS)
    require_choice("engine", engine or "fortran", ENGINES)
    if not isinstance(select, Rule | None) or not isinstance(conditions, Conditions | None):
        raise InputError("select takes a pyharness.search.Rule, and conditions a Conditions")
    if method == "auto":
        binary = select is None and first_non_binary(problem) is None
        method = "tergny" if conditions is not None else "lagrangian" if binary else "dakin"
    if method in MIXED_METHODS and engine == "fortran":
        raise InputError(f"this takes the method {method}, which has only the Python engine")
    if select is not None and method not in ("dakin", "ophelie", "tergny"):
        raise InputError(f"the method {method} has its own selection rule")
    if conditions is not None and method != "tergny":
        raise InputError("only the method tergny uses conditions")
    return method, engine or ("python" if method in MIXED_METHODS else "fortran")


def carry_out(
    method: str, engine: str, problem: Problem, request: Request, tighten: bool, **options: Any
) -> tuple[str, Outcome]:
    """The engine that did the work in the end, and what it gave."""
    if method in MIXED_METHODS and problem.variables:
        watch, searched = Watch(request), tightened(problem) if tighten else problem
        return engine, mixed_methods.search(method, searched, request, watch, **options)
    if not any(domain(variable) == (0, 1) for variable in problem.variables):
        # There is nothing to separate, which only the Python SEP takes in its stride.
        return "python", binary_methods.search("sep", problem, request)
    if engine == "python":
        return engine, binary_methods.search(method, problem, request)
    try:
        if method == "lagrangian":
            return engine, lagrangian.search(problem, request)
        return engine, thesis_methods.search(
            "sep" if method == "sep" else "balas", problem, request
        )
    except NumbersTooLargeError:
        outcome = binary_methods.search(method, problem, request)
        return "python", replace(outcome, notes=(TOO_LARGE_NOTE, *outcome.notes))
