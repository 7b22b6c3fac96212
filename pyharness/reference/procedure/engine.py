"""The procedure itself: select, separate, examine (Hervé 1968, 2.3; Roy 1969, 6a)."""

import math
from collections.abc import Callable, Hashable, Sequence
from itertools import chain
from time import monotonic
from types import EllipsisType
from typing import Any, Generic

from pyharness.model.errors import InputError
from pyharness.model.request import Stop
from pyharness.model.result import Status
from pyharness.reference.procedure.candidates import make_candidates
from pyharness.reference.procedure.goal import OneOptimum, make_goal
from pyharness.reference.procedure.protocol import (
    AtLeast,
    Criterion,
    N,
    SearchProblem,
    Solution,
    V,
    Vertex,
)
from pyharness.reference.procedure.recorder import Recorder, VertexState
from pyharness.reference.procedure.result import SearchResult
from pyharness.reference.procedure.rules import LEAST_EVALUATION, Rule


class Search(Generic[N, V]):
    """A tree search that can be run, stopped, looked at and run further.

    `select` and `one_at_a_time` say how it moves. `epsilon`, `all_optimal`, `within` and
    `secondary` say what it wants; a margin is a number, or a function of the lesser and the
    greater value that tells whether their difference is negligible. Nodes of equal `identity` are
    one vertex. `max_candidates` and `eliminate` make it a heuristic. `record` keeps the trace, in
    which `describe` labels the way to a node.
    """

    def __init__(
        self,
        problem: SearchProblem[N, V],
        *,
        select: Rule = LEAST_EVALUATION,
        one_at_a_time: bool = False,
        epsilon: Any = None,
        all_optimal: bool = False,
        within: Any = None,
        secondary: Sequence[Criterion[N]] = (),
        identity: Callable[[N], Hashable] | None = None,
        max_candidates: int | None = None,
        eliminate: Callable[[Vertex[N, V]], bool] | None = None,
        record: bool = False,
        describe: Callable[[N], str] = str,
    ) -> None:
        self._problem, self._one_at_a_time = problem, one_at_a_time
        self._secondary, self._identity, self._eliminate = tuple(secondary), identity, eliminate
        self._goal: OneOptimum[V] = make_goal(epsilon, all_optimal, within)
        self._candidates = make_candidates(select, max_candidates, self._drop)
        self._recorder = Recorder(self._goal, describe) if record else None
        self._numbers: dict[Hashable, int] = {}
        self._in_hand: Vertex[N, V] | None = None
        self._started = False
        self._steps = 0
        self._nodes = 0
        self._least_dropped: V | None = None
        self._least_unproven: V | None = None
        self._last_node, self._deadline = math.inf, math.inf

    @property
    def nodes(self) -> int:
        """How many nodes have been examined."""
        return self._nodes

    @property
    def sizes(self) -> tuple[int, int]:
        """How many candidates and how many solutions are in memory."""
        return len(self._candidates), len(self._goal)

    @property
    def best(self) -> Solution[V] | None:
        """The best solution so far."""
        return self._goal.best

    @property
    def bound(self) -> V | None:
        """The evaluation passed up to the root: no solution is better."""
        values = [vertex.evaluation for vertex in self._open_vertices()]
        values += [] if self._least_unproven is None else [self._least_unproven]
        values += [] if self.best is None else [self.best.value]
        return min(values) if values and self._started else None

    def candidates(self) -> list[Vertex[N, V]]:
        """Roy's list Z, in the order of the selection rule."""
        wanted = (vertex for vertex in self._open_vertices() if not self._settled(vertex))
        return sorted(wanted, key=lambda vertex: (self._candidates.rule.key(vertex), vertex.number))

    def states(self) -> tuple[VertexState[N, V], ...]:
        """Hervé's information at each marked vertex, by number."""
        if self._recorder is None:
            raise InputError("states() needs record=True")
        return self._recorder.states()

    def amend(
        self,
        *,
        select: Rule | EllipsisType = ...,
        epsilon: Any = ...,
        max_candidates: int | EllipsisType | None = ...,
    ) -> None:
        """Change the instructions between steps (Roy 1969, 6a, 7b and 7c).

        An argument left out is unchanged, and None removes an epsilon or a cap. A vertex that has
        left the list does not come back, but still counts in the bound and the status.
        """
        goal, earlier = self._goal, self._candidates
        negligible = goal.negligible if epsilon is ... else goal.threshold_for(epsilon)
        if select is not ... or max_candidates is not ...:
            rule = earlier.rule if select is ... else select
            cap = earlier.cap if max_candidates is ... else max_candidates
            candidates = make_candidates(rule, cap, self._drop)
            candidates.take_over(earlier)
            self._candidates = candidates
        if negligible is not goal.negligible:
            goal.negligible = negligible
            if self._recorder:
                self._recorder.threshold_changed()
            if self._in_hand is not None and self._settled(self._in_hand):
                self._close(self._in_hand)
                self._in_hand = None

    def step(self) -> bool:
        """Mark the root, or select one candidate and separate it. False when there is none."""
        if not self._started:
            self._mark(self._problem.root(), None)
            self._started = True
            return True
        try:
            vertex = self._in_hand or self._select()
            if vertex is not None:
                self._separate(vertex)
        except BaseException:
            # A separation that was broken off cannot go on, so it only counts towards the bound.
            if self._in_hand is not None:
                self._note_unproven(self._in_hand.evaluation)
                self._in_hand = None
            raise
        return vertex is not None

    def run(
        self, time_limit: float | None = None, node_limit: int | None = None
    ) -> SearchResult[V]:
        """Go on to the end, for some seconds, up to a total of nodes, or until Ctrl-C."""
        return self.result(self.advance(time_limit, node_limit))

    def result(self, stopped_by: Stop | None = None) -> SearchResult[V]:
        """The best solutions so far, and what is proven about them (Roy 1969, 7c)."""
        left = [vertex.evaluation for vertex in self._open_vertices()]
        left += [] if self._least_unproven is None else [self._least_unproven]
        best = self.best
        proven = self._started and stopped_by is None
        if best is None:
            status = Status.INFEASIBLE if proven and not left else Status.UNKNOWN
        else:
            proven = proven and all(self._goal.rules_out(value, best.value) for value in left)
            status = Status.OPTIMAL if proven else Status.FEASIBLE
        trace = self._recorder.trace(status is Status.OPTIMAL) if self._recorder else None
        solutions = self._goal.solutions()
        return SearchResult(
            status, stopped_by, solutions, self.bound, self._least_dropped, self._nodes, trace
        )

    def advance(
        self, time_limit: float | None = None, node_limit: int | None = None
    ) -> Stop | None:
        """As `run`, but tell only what stopped it, which costs nothing on a long list."""
        self._last_node = math.inf if node_limit is None else node_limit
        self._deadline = math.inf if time_limit is None else monotonic() + time_limit
        try:
            while self._started or self._last_node > 0:
                if not self.step():
                    return None
                if self._in_hand is not None:
                    break
            return Stop.NODES if self._nodes >= self._last_node else Stop.TIME
        except KeyboardInterrupt:
            return Stop.INTERRUPT
        finally:
            self._last_node, self._deadline = math.inf, math.inf

    def _select(self) -> Vertex[N, V] | None:
        """The phase of selection. Candidates that a later solution has settled leave here."""
        while (vertex := self._candidates.choose(self._steps)) is not None:
            self._in_hand = vertex
            self._candidates.take(vertex)
            if not self._settled(vertex):
                self._steps += 1
                return vertex
            self._close(vertex)
        self._in_hand = None
        return None

    def _separate(self, vertex: Vertex[N, V]) -> None:
        """The phase of separation. A vertex stays in hand only if a limit breaks it off."""
        if vertex._children is None:
            vertex._children = iter(self._problem.separate(vertex.node))
        put_back, vertex._put_back = vertex._put_back, ()
        for child in chain(put_back, vertex._children) if put_back else vertex._children:
            if isinstance(child, AtLeast):
                self._raise(vertex, child.evaluation)
            elif self._nodes >= self._last_node or monotonic() >= self._deadline:
                vertex._put_back = (child,)
                return
            else:
                self._mark(child, vertex)
            if self._one_at_a_time or (isinstance(child, AtLeast) and self._settled(vertex)):
                self._candidates.add(vertex)
                break
        else:
            if self._recorder:
                self._recorder.closed(vertex.number, exhausted=True)
        self._in_hand = None

    def _mark(self, node: N, parent: Vertex[N, V] | None) -> None:
        """The phase of examination, for one node."""
        if self._identity is not None and self._already_marked(self._identity(node), parent):
            return
        evaluation = self._problem.evaluate(node)
        if evaluation != evaluation:
            raise InputError(f"the evaluation of node {node!r} is {evaluation!r}")
        if self._secondary and any(c.level < c.evaluate(node) for c in self._secondary):
            evaluation = None
        number = self._nodes
        self._nodes += 1
        if self._recorder:
            self._recorder.marked(node, parent.number if parent else None, evaluation)
        if evaluation is None:
            return
        vertex = Vertex(node, evaluation, number, self._steps, parent.depth + 1 if parent else 0)
        if self._settled(vertex) or self._solution_settles(vertex):
            self._close(vertex)
        elif self._eliminate is not None and self._eliminate(vertex):
            self._drop(vertex)
        else:
            self._candidates.add(vertex)

    def _already_marked(self, identity: Hashable, parent: Vertex[N, V] | None) -> bool:
        if parent is None:
            self._numbers.clear()
        number = self._numbers.setdefault(identity, self._nodes)
        if number != self._nodes and self._recorder and parent:
            self._recorder.reached_again(parent.number, number)
        return number != self._nodes

    def _solution_settles(self, vertex: Vertex[N, V]) -> bool:
        """Take the solution that the node offers, and tell whether nothing more is wanted of it."""
        solution = self._problem.solution(vertex.node)
        if solution is None:
            return False
        if not isinstance(solution, Solution):
            raise InputError(f"solution() must give a Solution or None, not {solution!r}")
        if self._secondary and any(c.level < c.value(solution.point) for c in self._secondary):
            return False
        self._goal.offer(solution)
        vertex.solved = not vertex.evaluation < solution.value
        if self._recorder:
            self._recorder.exhibited(vertex.number, solution)
        return self._settled(vertex)

    def _settled(self, vertex: Vertex[N, V]) -> bool:
        best = self._goal.best
        return best is not None and self._goal.settles(vertex.evaluation, best.value)

    def _raise(self, vertex: Vertex[N, V], evaluation: V) -> None:
        vertex.evaluation = max(vertex.evaluation, evaluation)
        if self._recorder:
            self._recorder.raised(vertex.number, vertex.evaluation)

    def _close(self, vertex: Vertex[N, V]) -> None:
        self._note_unproven(vertex.evaluation)
        if self._recorder:
            self._recorder.closed(vertex.number, exhausted=False)

    def _drop(self, vertex: Vertex[N, V]) -> None:
        least = self._least_dropped
        if not self._settled(vertex) and (least is None or vertex.evaluation < least):
            self._least_dropped = vertex.evaluation
        self._close(vertex)

    def _note_unproven(self, evaluation: V) -> None:
        if self._least_unproven is None or evaluation < self._least_unproven:
            self._least_unproven = evaluation

    def _open_vertices(self) -> list[Vertex[N, V]]:
        return [*self._candidates, *([] if self._in_hand is None else [self._in_hand])]
