"""The search loop: select an open node, branch on it, examine its children
(Hervé 1968, 2.3; Roy 1969, 6a).
"""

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
    """A branch-and-bound search for a minimum, which can be stopped, inspected and resumed.

    Args:
        problem: An object with the four methods of `SearchProblem`.
        select: The `Rule` that chooses the next open node. The default is best first.
        one_at_a_time: Generate one child of the chosen node and then choose again, instead of
            generating all its children.
        epsilon: Accept one solution that is within this margin of the optimum. For values that
            cannot be added, give a function `(lesser, greater)` that tells whether the two are
            close enough.
        all_optimal: Find every optimal solution. Points must be hashable; equal ones count once.
        within: Find every solution within this margin of the optimum. It may be a function, as
            for `epsilon`.
        secondary: Side constraints, each a `Criterion`.
        identity: A function that gives each node a hashable key. A node whose key has been seen
            before is skipped.
        max_candidates: Keep at most this many open nodes, and drop those with the worst bounds.
            This may lose the optimum; the status of the result says whether it was proven.
        eliminate: A function of a `Vertex` that returns True to drop it. This too may lose the
            optimum.
        record: Keep the first 200,000 nodes, for the `trace` of the result and for `states`.
        describe: A function that labels the branch leading to a node, for the trace.

    Raises:
        InputError: If `select` is not a `Rule`, a margin is negative, `max_candidates` is below 1,
            or `epsilon` is combined with `all_optimal` or `within`.

    Example:
        Find the fewest coins of 1, 3 and 4 that make 6. A node is the coins taken so far.

        >>> from pyharness.search import Search, Solution
        >>> class Change:
        ...     def root(self):
        ...         return ()
        ...     def separate(self, coins):
        ...         return [(*coins, coin) for coin in (4, 3, 1) if sum(coins) + coin <= 6]
        ...     def evaluate(self, coins):
        ...         return len(coins) + (sum(coins) < 6)
        ...     def solution(self, coins):
        ...         return Solution(len(coins), coins) if sum(coins) == 6 else None
        >>> search = Search(Change())
        >>> print(search.run(node_limit=3).stopped_by)
        node_limit
        >>> search.run().solutions
        (Solution(value=2, point=(3, 3)),)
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
        self._number_by_identity: dict[Hashable, int] = {}
        self._current: Vertex[N, V] | None = None
        """The vertex being branched on. Between steps there is one only if a limit cut in."""
        self._started = False
        self._steps = 0
        self._nodes = 0
        self._least_dropped: V | None = None
        self._least_unexplored: V | None = None
        """The least bound of the vertices that were closed with children still to examine."""
        self._node_limit, self._deadline = math.inf, math.inf

    @property
    def nodes(self) -> int:
        """How many nodes have been examined."""
        return self._nodes

    @property
    def sizes(self) -> tuple[int, int]:
        """The number of open nodes and the number of solutions that are held in memory."""
        return len(self._candidates), len(self._goal)

    @property
    def best(self) -> Solution[V] | None:
        """The incumbent: the best solution so far, or None."""
        return self._goal.best

    @property
    def bound(self) -> V | None:
        """A lower bound on the optimum. None before the first step, or if there is no solution."""
        values = self._unexplored_bounds()
        values += [] if self.best is None else [self.best.value]
        return min(values) if values and self._started else None

    def candidates(self) -> list[Vertex[N, V]]:
        """List the open nodes that may still hold a wanted solution (Roy's list Z).

        Returns:
            Their vertices, in the order of the selection rule.
        """
        wanted = (vertex for vertex in self._open_vertices() if not self._can_prune(vertex))
        return sorted(wanted, key=lambda vertex: (self._candidates.rule.key(vertex), vertex.number))

    def states(self) -> tuple[VertexState[N, V], ...]:
        """Tell what is known about each node that has been examined (Hervé 1968, 2.2).

        Returns:
            For each node, in the order of examination, an object with the `node`; its
            `evaluation`, raised by what its subtree has shown; whether that makes it
            `sufficiently_known`, so that the subtree needs no more search; and whether it is
            `closed`, with no child left that is worth generating.

        Raises:
            InputError: Unless the search was made with `record=True`.
        """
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
        """Change options in the middle of a search (Roy 1969, 6a, 7b and 7c).

        An argument that is left out stays as it was. A node that has been pruned or dropped does
        not come back, but it still counts in the bound and the status.

        Args:
            select: A new selection rule.
            epsilon: A new margin, or None for no margin.
            max_candidates: A new limit on the open nodes, or None for no limit. If there are too
                many, the worst are dropped at once.

        Raises:
            InputError: If `Search` would refuse the value.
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
                self._recorder.epsilon_changed()
            if self._current is not None and self._can_prune(self._current):
                self._close(self._current)
                self._current = None

    def step(self) -> bool:
        """Examine the root, at the first call. After that, select one open node and branch on it.

        Returns:
            False if no open node was left, so that the search has finished.

        Raises:
            InputError: As for `run`.
        """
        if not self._started:
            self._examine(self._problem.root(), None)
            self._started = True
            return True
        try:
            vertex = self._current or self._select()
            if vertex is not None:
                self._separate(vertex)
        except BaseException:
            # A generator that has raised cannot be resumed, so its vertex stays only as a bound.
            if self._current is not None:
                self._note_unexplored(self._current.evaluation)
                self._current = None
            raise
        return vertex is not None

    def run(
        self, time_limit: float | None = None, node_limit: int | None = None
    ) -> SearchResult[V]:
        """Search until the end, a limit or Ctrl-C. Another call resumes the search.

        Args:
            time_limit: The seconds that this call may take.
            node_limit: Stop once this many nodes have been examined, counting earlier calls.

        Returns:
            The best solutions so far, a lower bound, and whether they are proven optimal.

        Raises:
            InputError: If the problem's `evaluate` returns NaN, its `solution` returns anything
                but a `Solution` or None, or several solutions are wanted and a point is not
                hashable.
        """
        return self.result(self.advance(time_limit, node_limit))

    def result(self, stopped_by: Stop | None = None) -> SearchResult[V]:
        """Report on the search as it stands, without searching further (Roy 1969, 7c).

        Args:
            stopped_by: What `advance` returned, to be copied into the result.

        Returns:
            The same kind of result as `run`.
        """
        unexplored = self._unexplored_bounds()
        best = self.best
        proven = self._started and stopped_by is None
        if best is None:
            status = Status.INFEASIBLE if proven and not unexplored else Status.UNKNOWN
        else:
            proven = proven and all(self._goal.rules_out(bound, best.value) for bound in unexplored)
            status = Status.OPTIMAL if proven else Status.FEASIBLE
        trace = self._recorder.trace(status is Status.OPTIMAL) if self._recorder else None
        solutions = self._goal.solutions()
        return SearchResult(
            status, stopped_by, solutions, self.bound, self._least_dropped, self._nodes, trace
        )

    def advance(
        self, time_limit: float | None = None, node_limit: int | None = None
    ) -> Stop | None:
        """Search as `run` does, but build no result, which takes time if many nodes are open.

        Args:
            time_limit: The seconds that this call may take.
            node_limit: Stop once this many nodes have been examined, counting earlier calls.

        Returns:
            `time_limit`, `node_limit` or `interrupt`; or None if the search has finished.

        Raises:
            InputError: As for `run`.
        """
        self._node_limit = math.inf if node_limit is None else node_limit
        self._deadline = math.inf if time_limit is None else monotonic() + time_limit
        try:
            while self._started or self._node_limit > 0:
                if not self.step():
                    return None
                if self._current is not None:
                    break
            return Stop.NODES if self._nodes >= self._node_limit else Stop.TIME
        except KeyboardInterrupt:
            return Stop.INTERRUPT
        finally:
            self._node_limit, self._deadline = math.inf, math.inf

    def _select(self) -> Vertex[N, V] | None:
        """Take the next open vertex. Those that a later incumbent prunes are closed on the way."""
        while (vertex := self._candidates.choose(self._steps)) is not None:
            self._current = vertex
            self._candidates.take(vertex)
            if not self._can_prune(vertex):
                self._steps += 1
                return vertex
            self._close(vertex)
        self._current = None
        return None

    def _separate(self, vertex: Vertex[N, V]) -> None:
        """Examine the children of a vertex. If a limit cuts in, it stays current for next time."""
        if vertex._children is None:
            vertex._children = iter(self._problem.separate(vertex.node))
        postponed, vertex._postponed = vertex._postponed, ()
        for child in chain(postponed, vertex._children) if postponed else vertex._children:
            if isinstance(child, AtLeast):
                self._raise_evaluation(vertex, child.evaluation)
            elif self._nodes >= self._node_limit or monotonic() >= self._deadline:
                vertex._postponed = (child,)
                return
            else:
                self._examine(child, vertex)
            if self._one_at_a_time or (isinstance(child, AtLeast) and self._can_prune(vertex)):
                self._candidates.add(vertex)
                break
        else:
            if self._recorder:
                self._recorder.closed(vertex.number, exhausted=True)
        self._current = None

    def _examine(self, node: N, parent: Vertex[N, V] | None) -> None:
        """Bound a new node, and add it to the open ones unless it is infeasible or pruned."""
        if self._identity is not None and self._already_examined(self._identity(node), parent):
            return
        evaluation = self._problem.evaluate(node)
        if evaluation != evaluation:  # NaN
            raise InputError(f"the evaluation of node {node!r} is {evaluation!r}")
        if self._secondary and any(c.level < c.evaluate(node) for c in self._secondary):
            evaluation = None
        number = self._nodes
        self._nodes += 1
        if self._recorder:
            self._recorder.examined(node, parent.number if parent else None, evaluation)
        if evaluation is None:
            return
        vertex = Vertex(node, evaluation, number, self._steps, parent.depth + 1 if parent else 0)
        if self._can_prune(vertex) or self._solution_prunes(vertex):
            self._close(vertex)
        elif self._eliminate is not None and self._eliminate(vertex):
            self._drop(vertex)
        else:
            self._candidates.add(vertex)

    def _already_examined(self, identity: Hashable, parent: Vertex[N, V] | None) -> bool:
        if parent is None:
            self._number_by_identity.clear()
        number = self._number_by_identity.setdefault(identity, self._nodes)
        if number != self._nodes and self._recorder and parent:
            self._recorder.reached_again(parent.number, number)
        return number != self._nodes

    def _solution_prunes(self, vertex: Vertex[N, V]) -> bool:
        """Collect the solution that a node offers, and tell whether it can then be pruned."""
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
            self._recorder.found_solution(vertex.number, solution)
        return self._can_prune(vertex)

    def _can_prune(self, vertex: Vertex[N, V]) -> bool:
        best = self._goal.best
        return best is not None and self._goal.prunes(vertex.evaluation, best.value)

    def _raise_evaluation(self, vertex: Vertex[N, V], evaluation: V) -> None:
        vertex.evaluation = max(vertex.evaluation, evaluation)
        if self._recorder:
            self._recorder.raised(vertex.number, vertex.evaluation)

    def _close(self, vertex: Vertex[N, V]) -> None:
        self._note_unexplored(vertex.evaluation)
        if self._recorder:
            self._recorder.closed(vertex.number, exhausted=False)

    def _drop(self, vertex: Vertex[N, V]) -> None:
        """Give up a vertex because of `max_candidates` or `eliminate`."""
        least = self._least_dropped
        if not self._can_prune(vertex) and (least is None or vertex.evaluation < least):
            self._least_dropped = vertex.evaluation
        self._close(vertex)

    def _note_unexplored(self, evaluation: V) -> None:
        if self._least_unexplored is None or evaluation < self._least_unexplored:
            self._least_unexplored = evaluation

    def _unexplored_bounds(self) -> list[V]:
        """Bounds that together cover every part of the tree that has not been searched."""
        bounds = [vertex.evaluation for vertex in self._open_vertices()]
        return bounds if self._least_unexplored is None else [*bounds, self._least_unexplored]

    def _open_vertices(self) -> list[Vertex[N, V]]:
        return [*self._candidates, *([] if self._current is None else [self._current])]
