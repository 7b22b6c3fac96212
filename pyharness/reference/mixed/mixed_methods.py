"""The four mixed methods as solvers."""

import math
from dataclasses import replace
from fractions import Fraction

from pyharness.model.feasibility import violation
from pyharness.model.numbers import Value, scaled_to_whole
from pyharness.model.problem import Constraint, Problem
from pyharness.model.reduction import domain
from pyharness.model.request import Outcome, Request, Stop
from pyharness.model.result import Status
from pyharness.model.trace import Fate, Trace, TraceNode
from pyharness.model.watch import Watch
from pyharness.reference.driver import drive
from pyharness.reference.mixed.dakin import Dakin, UnboundedRelaxationError
from pyharness.reference.mixed.land_doig import LandDoig
from pyharness.reference.mixed.ophelie import Ophelie
from pyharness.reference.mixed.subprogram import Subprogram
from pyharness.reference.mixed.table import Conditions
from pyharness.reference.mixed.tergny import Tergny
from pyharness.reference.procedure.engine import Search
from pyharness.reference.procedure.rules import LEAST_EVALUATION, NEWEST, Rule

METHODS = {"land-doig": LandDoig, "dakin": Dakin, "ophelie": Ophelie, "tergny": Tergny}

_SHARE_OF_GAP = 0.25
"""The search dives while a child's bound is within this share of the gap from the best bound."""


def search(
    method: str,
    problem: Problem,
    request: Request,
    watch: Watch,
    select: Rule | None = None,
    conditions: Conditions | None = None,
    start: tuple[Value, ...] | None = None,
) -> Outcome:
    """Solve any problem with at least one variable, perhaps from a known solution."""
    if _plainly_infeasible(problem):
        root = TraceNode(0, None, "", None, Fate.EMPTY, closed_at=0)
        return Outcome((), 0, trace=Trace((root,), problem.maximise) if request.record else None)

    def client(goal: Problem, wanted: Request) -> Dakin:
        if method == "tergny":
            return Tergny(goal, wanted.within, watch, conditions)
        return METHODS[method](goal, wanted.within, watch)

    try:
        first = client(problem, request)
        if start is not None:
            first.start_from(start)
        return run_client(first, request, watch, select)
    except UnboundedRelaxationError:
        # With rational data the problem is then unbounded as soon as it has one solution.
        one = replace(request, within=None, gap=0.0, progress=None)
        found = run_client(client(problem.without_costs(), one), one, watch, select)
        trace = found.trace and _without_values(found.trace)
        return replace(found, points=(), bound=None, unbounded=bool(found.points), trace=trace)


def run_client(
    client: Dakin, request: Request, watch: Watch, select: Rule | None = None
) -> Outcome:
    """Run a method in the general procedure."""
    problem = client.problem
    tree: Search[Subprogram, float] = Search(
        client,
        select=_nearest_first(select or _usual_rule(client), client),
        one_at_a_time=True,
        within=None if request.within is None else client.incumbent.is_near,
        eliminate=lambda vertex: vertex.node.abandoned,
        record=request.record,
        describe=client.describe,
    )

    objective = client.incumbent.objective
    node_bytes = (
        1500 + 2 * (len(problem.variables) + len(problem.constraints)) + 16 * len(client.integers)
    )
    result = drive(tree, request, watch, node_bytes, objective)
    lost = result.least_dropped is not None and result.status is not Status.OPTIMAL
    effort = client.simplex.effort
    return Outcome(
        points=tuple(client.points[solution.point] for solution in result.solutions),
        nodes=result.nodes,
        stopped_by=result.stopped_by or (Stop.NUMERICAL if lost else None),
        bound=None if result.bound is None else objective(result.bound),
        trace=result.trace and result.trace.mapped(objective, problem.maximise),
        counters={
            "lp_solves": effort.solves,
            "lp_iterations": effort.iterations,
            "lp_seconds": effort.seconds,
            **client.counters,
        },
        notes=_failure_notes(client.counters["lp_failures"], lost),
    )


def _failure_notes(failures: float, lost: bool) -> tuple[str, ...]:
    if lost:
        return ("a subprogram failed numerically, and is unexplored",)
    note = f"{failures:,} relaxation(s) failed numerically; the search went on without them"
    return (note,) if failures else ()


def _without_values(trace: Trace) -> Trace:
    """The tree of a search for any solution, without the zeros that stood for its objective."""
    nodes = (
        replace(node, fate=Fate.SOLUTION) if node.fate is Fate.OPTIMUM else node
        for node in trace.mapped(lambda _: None, trace.maximise).nodes
    )
    return replace(trace, nodes=tuple(nodes))


def _usual_rule(client: Dakin) -> Rule:
    """Hervé prescribes the rule of Land and Doig; the others stay on a branch (Roy 1969, 7b)."""
    rule = LEAST_EVALUATION.then(NEWEST)
    if isinstance(client, LandDoig):
        return rule
    incumbent = client.incumbent
    return rule.staying_on_branch(
        lambda least, child: child - least <= _SHARE_OF_GAP * (incumbent.value - least)
    )


def _nearest_first(rule: Rule, client: Dakin) -> Rule:
    """An integer without bounds allows an endless branch, which must not starve the others."""
    if not any(client.unbounded):
        return rule
    return Rule(lambda vertex: vertex.node.remoteness).then(rule)


def _plainly_infeasible(problem: Problem) -> bool:
    for variable in problem.variables:
        lower, upper = domain(variable)
        if lower is not None and upper is not None and lower > upper:
            return True
    return any(_has_no_value(constraint, problem) for constraint in problem.constraints)


def _has_no_value(constraint: Constraint, problem: Problem) -> bool:
    """Whether a row alone is infeasible, like 2x - 2y = 1, which no branching would refute."""
    lower, upper = constraint.lower, constraint.upper
    if not any(constraint.coefficients):
        return violation(Problem((), (Constraint("", (), (), lower, upper),)), ()) is not None
    if lower is None or upper is None:
        return False
    if not all(problem.variables[j].integer for j in constraint.columns):
        return lower > upper
    whole, scale = scaled_to_whole(constraint.coefficients)
    divisor = Fraction(math.gcd(*whole), scale)
    return math.ceil(lower / divisor) > math.floor(upper / divisor)
