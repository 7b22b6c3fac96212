"""The `lagrangian` method: runs the Fortran search in short calls, between which it can stop."""

import math
from fractions import Fraction

from pyharness.model.numbers import Number
from pyharness.model.problem import Problem
from pyharness.model.request import Outcome, Progress, Request, Stop
from pyharness.model.trace import LARGEST_TRACE
from pyharness.model.watch import Watch
from pyharness.native.lagrangian.packing import PackedProblem
from pyharness.native.lagrangian.trace import trace_of
from pyharness.native.lagrangian.tree import COUNTERS, NONE, State, Tree

_WORK = 10_000_000
"""Matrix entries that one call may visit: a few hundredths of a second."""
_ENDS: dict[int, Stop | None] = {
    State.FINISHED: None,
    State.OUT_OF_NODES: Stop.NODES,
    State.OUT_OF_MEMORY: Stop.MEMORY,
}


def search(problem: Problem, request: Request) -> Outcome:
    """Solve a 0-1 problem. Several solutions take two trees: one for the optimum, one for them."""
    solver = _Solver(request)
    try:
        return solver.outcome(solver.solve(problem))
    except KeyboardInterrupt:
        return solver.cut_short(Stop.INTERRUPT)
    except TimeoutError:
        return solver.cut_short(Stop.TIME)
    except MemoryError:
        return solver.cut_short(Stop.MEMORY)
    finally:
        for tree in solver.trees:
            tree.close()


class _Solver:
    """One request: its limits, its trees and the solutions that they found."""

    packed: PackedProblem

    def __init__(self, request: Request) -> None:
        self.request = request
        self.trees: list[Tree] = []
        self.collected: dict[bytes, int] = {}
        """The cost of each solution. An abandoned dive finds some twice, so they are the keys."""
        self.watch = Watch(request)

    def solve(self, problem: Problem) -> Stop | None:
        """Search, and return the limit that ended the search, if one did."""
        self.packed = PackedProblem(problem, self.watch)
        first = self._start_tree()
        self.watch.state = self._state
        stopped_by = self._search_tree(first)
        if stopped_by or self.request.within is None or first.best == NONE:
            return stopped_by
        self.collected = first.solutions
        second = self._start_tree()
        second.give_up_above(first.best + self.request.within // self.packed.step)
        return self._search_tree(second)

    def cut_short(self, stop: Stop) -> Outcome:
        """The outcome after an exception, with whatever the Fortran has not yet reported."""
        if not self.trees:
            return Outcome((), 0, stop, counters=dict.fromkeys(COUNTERS, 0))
        self.trees[-1].resume(0)
        return self.outcome(stop)

    def outcome(self, stopped_by: Stop | None) -> Outcome:
        found = self.collected or self.trees[0].solutions
        ranked = sorted(found, key=found.__getitem__)[: self.request.solution_limit]
        counters = self.trees[0].counters()
        for tree in self.trees[1:]:
            counters = {name: count + counters[name] for name, count in tree.counters().items()}
        return Outcome(
            tuple(map(self.packed.point, ranked)),
            self._nodes(),
            stopped_by,
            self._bound() if stopped_by else None,
            trace=trace_of(self.trees, self.packed) if self.request.record else None,
            counters=counters,
        )

    def _start_tree(self) -> Tree:
        spent, collecting = self._nodes(), bool(self.trees)
        recorded = max(LARGEST_TRACE - spent, 0) if self.request.record else 0
        limits = self.watch.nodes_left(spent), recorded, self.request.memory_limit
        self.trees.append(Tree(self.packed, self.watch, collecting, *limits))
        return self.trees[-1]

    def _search_tree(self, tree: Tree) -> Stop | None:
        while not self.watch.is_up():
            tree.answer()
            tree.resume(_WORK)
            if stopped_by := self._collect(tree) if self.collected else self._use_gap(tree):
                return stopped_by
            if tree.state in _ENDS:
                return _ENDS[tree.state]
        return Stop.TIME

    def _collect(self, tree: Tree) -> Stop | None:
        self.collected.update(tree.solutions)
        return Stop.SOLUTIONS if len(self.collected) > self.request.solution_limit else None

    def _use_gap(self, tree: Tree) -> Stop | None:
        """Stop if the gap is reached. If not, give up the solutions that would gain too little."""
        if not self.request.gap or tree.best == NONE or tree.bound >= tree.best:
            return None
        objective = self.packed.objective(tree.best)
        if tree.state == State.FINISHED or self.request.gap_reached(objective, self._bound()):
            return Stop.GAP
        allowed = abs(Fraction(self.request.gap) * objective)
        tree.give_up_above(tree.best - 1 - math.floor(allowed / self.packed.step))
        return None

    def _state(self) -> Progress:
        best = self.trees[0].best
        objective = None if best == NONE else self.packed.objective(best)
        return Progress(self._nodes(), objective, self._bound())

    def _nodes(self) -> int:
        return sum(tree.nodes for tree in self.trees)

    def _bound(self) -> Number:
        return self.packed.objective(self.trees[0].bound)
