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
from pyharness.native.lagrangian.tree import NONE, State, Tree

_FIRST_WORK = 100_000
_MOST_WORK = 10_000_000
"""Matrix entries that one call may visit: a few hundredths of a second."""


def search(problem: Problem, request: Request) -> Outcome:
    """Solve a 0-1 problem. Several solutions take two trees: one for the optimum, one for them."""
    run = _Run(request)
    try:
        return run.outcome(run.solve(problem))
    except KeyboardInterrupt:
        return run.interrupted()
    except TimeoutError:
        return run.outcome(Stop.TIME)
    finally:
        for tree in run.trees:
            tree.close()


class _Run:
    """One request: its limits, its trees and the solutions that they found."""

    packed: PackedProblem

    def __init__(self, request: Request) -> None:
        self.request = request
        self.trees: list[Tree] = []
        self.collected: dict[bytes, None] = {}
        """An ordered set, since a dive that is given up finds some solutions twice."""
        self.watch = Watch(request)

    def solve(self, problem: Problem) -> Stop | None:
        self.packed = PackedProblem(problem)
        first = self._start_tree()
        stopped_by = self._grow(first)
        if stopped_by or self.request.within is None or first.best == NONE:
            return stopped_by
        self.collected = dict.fromkeys(first.points())
        return self._grow(self._start_tree(first.best + self.request.within // self.packed.step))

    def interrupted(self) -> Outcome:
        if not self.trees:
            return Outcome((), 0, Stop.INTERRUPT)
        self.trees[-1].resume(0)
        return self.outcome(Stop.INTERRUPT)

    def outcome(self, stopped_by: Stop | None) -> Outcome:
        found = self.collected or self.trees[0].points()
        points = [self.packed.point(x) for x in found]
        if len(points) > 1:
            problem = self.packed.problem
            points.sort(key=problem.objective, reverse=problem.maximise)
            del points[self.request.solution_limit :]
        return Outcome(
            tuple(points),
            self._nodes(),
            stopped_by,
            self._bound() if stopped_by else None,
            trace=trace_of(self.trees, self.packed) if self.request.record else None,
            counters={
                "lp_solves": sum(tree.lp_solves for tree in self.trees),
                "abandoned_nodes": sum(tree.abandoned for tree in self.trees),
            },
        )

    def _start_tree(self, cutoff: int = NONE) -> Tree:
        spent, limit = self._nodes(), self.request.node_limit
        recorded = max(LARGEST_TRACE - spent, 0) if self.request.record else 0
        tree = Tree(self.packed, None if limit is None else limit - spent, recorded, cutoff)
        self.trees.append(tree)
        return tree

    def _grow(self, tree: Tree) -> Stop | None:
        work = _FIRST_WORK
        while self.watch.seconds_left() != 0:
            if tree.state == State.WANTS_RELAXATION:
                tree.relax(self.watch)
            tree.resume(work)
            work = min(2 * work, _MOST_WORK)
            if stopped_by := self._collect(tree) if self.collected else self._use_gap(tree):
                return stopped_by
            if tree.state == State.FINISHED:
                return None
            if tree.state == State.OUT_OF_NODES:
                return Stop.NODES
            self.watch.report(self._state)
        return Stop.TIME

    def _collect(self, tree: Tree) -> Stop | None:
        self.collected.update(dict.fromkeys(tree.points()))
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
