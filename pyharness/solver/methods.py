"""Which method and which engine take a problem."""

from dataclasses import replace

from pyharness.model.errors import TOO_LARGE_NOTE, InputError, NumbersTooLargeError
from pyharness.model.numbers import Value
from pyharness.model.problem import Problem
from pyharness.model.reduction import domain, first_non_binary
from pyharness.model.request import Outcome, Request, Stop
from pyharness.model.run_record import Program
from pyharness.model.watch import Watch
from pyharness.native.lagrangian import method as lagrangian
from pyharness.native.thesis import thesis_methods
from pyharness.reference import binary_methods
from pyharness.reference.mixed import mixed_methods
from pyharness.reference.mixed.table import Conditions
from pyharness.reference.procedure.rules import Rule
from pyharness.solver.cut_short import with_simple_bound, with_simple_solution
from pyharness.solver.hand_over import HandOver
from pyharness.solver.options import require_choice
from pyharness.solver.tightening import tightened

BINARY_METHODS = ("sep", "balas", "lagrangian")
MIXED_METHODS = tuple(mixed_methods.METHODS)
METHODS = ("auto", *BINARY_METHODS, *MIXED_METHODS, "highs")
ENGINES = ("fortran", "python")

_CUT_SHORT = (Stop.TIME, Stop.NODES, Stop.MEMORY, Stop.INTERRUPT)
_TRY_HIGHS = "the exact search stopped unproved; --method highs may settle it within tolerances"


def carry_out(
    problem: Problem,
    request: Request,
    method: str,
    engine: str | None,
    select: Rule | None,
    conditions: Conditions | None,
) -> Outcome:
    """Solve by a method or by `auto`, refusing any option that would be ignored."""
    watch, chosen = Watch(request), _choose(problem, method, engine, select, conditions)
    one_answer = request.within is None and not request.record
    if method == "highs" and not one_answer:
        raise InputError("the method highs gives one solution and no tree; the others give both")
    may_hand_over = one_answer and (engine, select, conditions) == (None, None, None)
    try:
        if not problem.variables:
            outcome = _search("sep" if chosen == "highs" else chosen, engine, problem, request)
        elif method == "highs" or (method == "auto" and chosen == "dakin" and may_hand_over):
            outcome = HandOver(problem, watch, _own_search).solve(short_search=method == "auto")
        elif method == "auto" and chosen == "dakin":
            outcome = _search(chosen, engine, tightened(problem), watch.remaining(0), select)
        else:
            # A method that is asked for by name sees the problem as written.
            outcome = _search(chosen, engine, problem, request, select, conditions)
    except KeyboardInterrupt:
        # It came while the method was still setting up.
        outcome = _labelled(Outcome((), 0, Stop.INTERRUPT), chosen, engine)
    return _with_what_is_cheap(problem, request, method, outcome)


def _with_what_is_cheap(
    problem: Problem, request: Request, method: str, outcome: Outcome
) -> Outcome:
    """Give a search that was cut short a simple solution, a simple bound, and advice."""
    if outcome.stopped_by not in _CUT_SHORT or request.within is not None:
        return outcome
    if not request.record:  # A tree shows only what the search itself found.
        outcome = with_simple_bound(problem, with_simple_solution(problem, outcome))
    if outcome.method in BINARY_METHODS and method != "highs":
        outcome = replace(outcome, notes=(*outcome.notes, _TRY_HIGHS))
    return outcome


def _choose(
    problem: Problem,
    method: str,
    engine: str | None,
    select: Rule | None,
    conditions: Conditions | None,
) -> str:
    require_choice("method", method, METHODS)
    require_choice("engine", engine or "fortran", ENGINES)
    if not isinstance(select, Rule | None) or not isinstance(conditions, Conditions | None):
        raise InputError("select takes a pyharness.search.Rule, and conditions a Conditions")
    if method == "auto":
        method = "tergny" if conditions is not None else "dakin" if select else _own_method(problem)
    if method in MIXED_METHODS and engine == "fortran":
        raise InputError(f"this takes the method {method}, which has only the Python engine")
    if method == "highs" and engine is not None:
        raise InputError("the method highs has no choice of engine")
    if select is not None and method not in ("dakin", "ophelie", "tergny"):
        raise InputError(f"the method {method} has its own selection rule")
    if conditions is not None and method != "tergny":
        raise InputError("only the method tergny uses conditions")
    return method


def _own_method(problem: Problem) -> str:
    return "lagrangian" if first_non_binary(problem) is None else "dakin"


def _own_search(problem: Problem, request: Request, start: tuple[Value, ...] | None) -> Outcome:
    return _search(_own_method(problem), None, problem, request, start=start)


def _search(
    method: str,
    engine: str | None,
    problem: Problem,
    request: Request,
    select: Rule | None = None,
    conditions: Conditions | None = None,
    start: tuple[Value, ...] | None = None,
) -> Outcome:
    """One of our own methods. Only the mixed ones make use of a known solution."""
    watch = Watch(request)
    if method in MIXED_METHODS and problem.variables:
        outcome = mixed_methods.search(method, problem, request, watch, select, conditions, start)
        return _labelled(outcome, method)
    if not any(domain(variable) == (0, 1) for variable in problem.variables):
        # Every variable is fixed. Only the Python SEP accepts a problem with nothing to branch on.
        return _labelled(binary_methods.search("sep", problem, request), method, "python")
    if engine == "python":
        return _labelled(binary_methods.search(method, problem, request), method, engine)
    try:
        if method == "lagrangian":
            return _labelled(lagrangian.search(problem, request), method)
        program: Program = "sep" if method == "sep" else "balas"
        return _labelled(thesis_methods.search(program, problem, request), method)
    except NumbersTooLargeError:
        outcome = _search(method, "python", problem, watch.remaining(0))
        return replace(outcome, notes=(TOO_LARGE_NOTE, *outcome.notes))


def _labelled(outcome: Outcome, method: str, engine: str | None = None) -> Outcome:
    """The outcome with the names of the method and the engine that gave it."""
    usual = "highs" if method == "highs" else "python" if method in MIXED_METHODS else "fortran"
    return replace(outcome, method=method, engine=engine or usual)
