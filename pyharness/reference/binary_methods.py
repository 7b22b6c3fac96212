"""The three 0-1 methods as solvers, in exact Python."""

from dataclasses import replace
from typing import Any

from pyharness.model.problem import Problem
from pyharness.model.reduction import reduce_to_deck
from pyharness.model.request import Outcome, Request, Stop
from pyharness.model.watch import Watch
from pyharness.reference.bezaut.balas import Balas
from pyharness.reference.bezaut.sep import LAST_OF_LEAST, Sep
from pyharness.reference.driver import drive
from pyharness.reference.lagrangian import Lagrangian
from pyharness.reference.procedure.engine import Search
from pyharness.reference.procedure.rules import LIFO


def search(method: str, problem: Problem, request: Request) -> Outcome:
    """Solve a 0-1 problem by `sep`, `balas` or `lagrangian`."""
    watch = Watch(request)
    reduction = reduce_to_deck(
        replace(problem, constraints=()) if method == "lagrangian" else problem
    )
    deck, names = reduction.deck, reduction.names
    client: Any
    if method == "sep":
        client = Sep(deck)
    elif method == "balas":
        client = Balas(deck, within=request.within)
    else:
        try:
            client = Lagrangian(reduction, problem.constraints, request.within, watch)
        except TimeoutError:
            return Outcome((), 0, Stop.TIME)

    def describe(node: Any) -> str:
        j, value = client.last_decision(node)
        return f"{names[j]} = {value}"

    tree: Search[Any, Any] = Search(
        client,
        select=LAST_OF_LEAST if method == "sep" else LIFO,
        one_at_a_time=method != "sep",
        within=request.within,
        record=request.record,
        describe=describe,
    )
    # SEP's iterations leave out the root.
    uncounted = int(method == "sep")
    result = drive(tree, request, watch, 600 + 8 * len(names), reduction.objective, uncounted)
    return Outcome(
        points=tuple(reduction.point(solution.point) for solution in result.solutions),
        nodes=max(0, result.nodes - uncounted),
        stopped_by=result.stopped_by,
        bound=None if result.bound is None else reduction.objective(result.bound),
        trace=result.trace and reduction.trace(result.trace),
    )
