"""The `lagrangian` method: runs the Fortran search in short calls, between which it can stop.

Blocks that share no constraint have a tree each. They take turns, so that a limit finds each of
them with a solution and a bound.
"""

import math
from fractions import Fraction

from pyharness.model.numbers import Number
from pyharness.model.problem import Problem
from pyharness.model.request import Outcome, Progress, Request, Stop
from pyharness.model.trace import LARGEST_TRACE
from pyharness.model.watch import Watch
from pyharness.native.lagrangian.blocks import Block, blocks_of, combined
from pyharness.native.lagrangian.packing import PackedProblem
from pyharness.native.lagrangian.trace import trace_of
from pyharness.native.lagrangian.tree import COUNTERS, NONE, State, Tree

_WORK = 10_000_000
"""Matrix entries that one call may visit: a few hundredths of a second."""
_SHORTEST_TURN = 500_000
"""Blocks share that work, but each gets at least this much, which is enough for an easy one."""
_PAUSED = (State.FINISHED, State.OUT_OF_NODES, State.OUT_OF_MEMORY)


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
    """One request: its limits, its blocks and their trees."""

    whole: PackedProblem

    def __init__(self, request: Request) -> None:
        self.request = request
        self.blocks: list[Block] = []
        self.trees: list[Tree] = []
        self.watch = Watch(request)

    def solve(self, problem: Problem) -> Stop | None:
        """Search, and return the limit that ended the search, if one did."""
        self.whole = PackedProblem(problem, self.watch)
        self.blocks = blocks_of(self.whole, self.request, self.watch)
        self.watch.state = self._state
        stopped_by = self._take_turns(collecting=False)
        if stopped_by or self.request.within is None or self._objective() is None:
            return stopped_by
        return self._take_turns(collecting=True)

    def cut_short(self, stop: Stop) -> Outcome:
        """The outcome after an exception, with whatever the Fortran has not yet reported."""
        if not self.trees:
            return Outcome((), 0, stop, counters=dict.fromkeys(COUNTERS, 0))
        for tree in self.trees:
            tree.resume(0)
        return self.outcome(stop)

    def outcome(self, stopped_by: Stop | None) -> Outcome:
        within, most = self.request.within, self.request.solution_limit
        found = combined(self.blocks, within // self.whole.step if within else 0, most + 1)
        if len(found) > most:
            stopped_by = stopped_by or Stop.SOLUTIONS
        counters = self.trees[0].counters()
        for tree in self.trees[1:]:
            counters = {name: count + counters[name] for name, count in tree.counters().items()}
        return Outcome(
            tuple(map(self.whole.point, found[:most])),
            self._nodes(),
            stopped_by,
            self._bound() if stopped_by else None,
            trace=trace_of(self.trees, self.whole) if self.request.record else None,
            counters=counters,
        )

    def _take_turns(self, collecting: bool) -> Stop | None:
        """Give each block a turn with its share of the limits, until all have been searched."""
        waiting = self.blocks
        while waiting:
            left, memory = self.watch.nodes_left(self._nodes()), self.request.memory_limit
            for k, block in enumerate(waiting):
                tree = self._tree(block, collecting)
                nodes = None if left is None else (left + k) // len(waiting)
                tree.allow(nodes, memory // len(waiting))
                if stopped_by := self._turn(block, max(_WORK // len(waiting), _SHORTEST_TURN)):
                    return stopped_by
                if tree.state == State.FINISHED and block.best == NONE:
                    return None
            waiting = [block for block in waiting if block.trees[-1].state != State.FINISHED]
            if not collecting and self._gap_is_reached(waiting):
                return Stop.GAP
            is_stuck = all(block.trees[-1].state == State.OUT_OF_NODES for block in waiting)
            if waiting and is_stuck and self.watch.nodes_left(self._nodes()) == 0:
                return Stop.NODES
        return None

    def _tree(self, block: Block, collecting: bool) -> Tree:
        """The block's tree for this stage, which is made when it is first wanted."""
        if len(block.trees) == collecting:
            recorded = max(LARGEST_TRACE - self._nodes(), 0) if self.request.record else 0
            self.trees.append(tree := Tree(block.packed, self.watch, collecting, recorded))
            block.trees.append(tree)
            if collecting:
                block.collected = block.trees[0].solutions
                tree.give_up_above(block.best + (self.request.within or 0) // block.packed.step)
        return block.trees[-1]

    def _turn(self, block: Block, work: int) -> Stop | None:
        """One call or, among several blocks, as many calls as it takes to do this much work."""
        tree = block.trees[-1]
        end = tree.clock + work * (len(self.blocks) > 1)
        while not self.watch.is_up():
            tree.answer()
            tree.resume(work)
            if block.collected:
                block.collected.update(tree.solutions)
                if len(block.collected) > self.request.solution_limit:
                    return Stop.SOLUTIONS
            if tree.state == State.FINISHED and len(self.blocks) > 1:
                tree.retire()
            if tree.state in _PAUSED or tree.clock >= end:
                return Stop.MEMORY if tree.state == State.OUT_OF_MEMORY else None
        return Stop.TIME

    def _gap_is_reached(self, waiting: list[Block]) -> bool:
        """If it is not, give up the solutions that would gain too little."""
        if not self.request.gap or (objective := self._objective()) is None:
            return False
        if (bound := self._bound()) == objective:
            return False
        if not waiting or self.request.gap_reached(objective, bound):
            return True
        size = abs(Fraction(objective))
        if len(self.blocks) > 1:  # What one block gives up must still be within the gap at the end.
            size = min(size, abs(Fraction(bound))) * (objective * bound > 0)
        ended = (block for block in self.blocks if block.trees[0].state == State.FINISHED)
        spent = sum((block.best - block.bound) * block.packed.step for block in ended)
        share = (Fraction(self.request.gap) * size - spent) / len(waiting)
        for block in waiting:
            block.trees[0].give_up_above(block.best - 1 - math.floor(share / block.packed.step))
        return False

    def _state(self) -> Progress:
        return Progress(self._nodes(), self._objective(), self._bound())

    def _nodes(self) -> int:
        return sum(tree.nodes for tree in self.trees)

    def _objective(self) -> Number | None:
        if any(block.best == NONE for block in self.blocks):
            return None
        return self.whole.objective(sum(block.best * block.weight for block in self.blocks))

    def _bound(self) -> Number:
        return self.whole.objective(sum(block.bound * block.weight for block in self.blocks))
