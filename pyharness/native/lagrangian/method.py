"""The `lagrangian` method: runs the Fortran search in short calls, between which it can stop.

Blocks that share no constraint have a tree each. All of them get a first solution, and then they
take turns at their proofs, so that a limit finds each with a solution and a bound.
"""

import math
from fractions import Fraction

import numpy as np

from pyharness.model.numbers import Number
from pyharness.model.problem import Problem
from pyharness.model.request import Outcome, Progress, Request, Stop
from pyharness.model.trace import LARGEST_TRACE
from pyharness.model.watch import Watch
from pyharness.native.lagrangian.blocks import Block, combined, groups_of, parts_of
from pyharness.native.lagrangian.packing import PackedProblem
from pyharness.native.lagrangian.trace import trace_of
from pyharness.native.lagrangian.tree import COUNTERS, NONE, State, Tree
from pyharness.relaxation.program import Floats

_WORK = 10_000_000
"""Matrix entries that one call may visit: a few hundredths of a second."""
_SHORTEST_TURN = 500_000
"""Blocks share that work, but each gets at least this much, which is enough for an easy one."""
_ONE_ROUND = 1
"""A call does at least one round on a node, however little work it is given."""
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
        self._earlier_bound = 0
        """What was proved by trees that have been given up."""
        self.watch = Watch(request)

    def solve(self, problem: Problem) -> Stop | None:
        """Search, and return the limit that ended the search, if one did."""
        self.whole = PackedProblem(problem, self.watch)
        self._begin_as_one()
        # A picture shows one tree.
        groups = (
            [] if self.request.record or self.request.node_limit == 0 else groups_of(self.whole)
        )
        if len(groups) > 1:
            self._split(groups)
            stopped_by = self._find_first_solutions()
            if stopped_by is Stop.NODES:
                # One tree does more work at each node, so with few nodes it may fare better.
                self._earlier_bound = self._least_cost()
                self.watch = Watch(self.watch.remaining(0, most_nodes=len(self.whole.free)))
                self._begin_as_one()
            elif stopped_by or self._objective() is None:
                return stopped_by
        stopped_by = self._take_turns()
        if stopped_by or self.request.within is None or self._objective() is None:
            return stopped_by
        for block in self.blocks:
            block.collected = block.tree.solutions
            block.collector = self._new_tree(block.packed, collecting=True)
            block.collector.give_up_above(
                block.tree.best + self.request.within // block.packed.step
            )
        return self._take_turns()

    def cut_short(self, stop: Stop) -> Outcome:
        """The outcome after an exception, with whatever the Fortran has not yet reported."""
        if not self.blocks:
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

    def _new_tree(self, packed: PackedProblem, collecting: bool = False) -> Tree:
        recorded = max(LARGEST_TRACE - self._nodes(), 0) if self.request.record else 0
        self.trees.append(Tree(packed, self.watch, collecting, recorded))
        return self.trees[-1]

    def _begin_as_one(self) -> None:
        self.blocks = [Block(self.whole, range(len(self.whole.free)), self._new_tree(self.whole))]
        self.watch.state = self._state

    def _split(self, groups: list[list[int]]) -> None:
        """Give each block a tree, and a first solution if one is quickly found."""
        root, blocks = self.blocks[0].tree, []
        of_whole = self._quick_solution(root)
        for places, packed in zip(groups, parts_of(self.whole, groups, self.watch), strict=True):
            point = None if of_whole is None else of_whole[places]
            tree = self._new_tree(packed)
            if point is None and (point := self._quick_solution(tree)) is not None:
                self.trees.pop().close()  # It has cut short the long first dive that proves most.
                tree = self._new_tree(packed)
            if point is not None:
                tree.suggest(point)
            blocks.append(Block(packed, places, tree, packed.step // self.whole.step))
        self.blocks, self._earlier_bound = blocks, root.bound
        root.retire()

    def _quick_solution(self, tree: Tree) -> Floats | None:
        """The first that the root of a new tree finds without the simplex."""
        tree.allow(1, self.request.memory_limit, seeking=True)
        while tree.state == State.RUNNING and tree.best == NONE:
            self.watch.check()
            tree.resume(_ONE_ROUND)
        return next((np.frombuffer(x, np.int8).astype(float) for x in tree.solutions), None)

    def _find_first_solutions(self) -> Stop | None:
        """Give turns to the blocks that lack one, until none does or one is infeasible.

        Under a node limit they get one node at a time, so that a larger limit only takes the same
        search further.
        """
        lacking = self.blocks
        while lacking := [block for block in lacking if block.tree.best == NONE]:
            left = self.watch.nodes_left(self._nodes())
            needing = sum(block.tree.state == State.OUT_OF_NODES for block in lacking)
            if left is not None and left < needing:
                return Stop.NODES
            for block in lacking:
                nodes = 1 if block.tree.state == State.OUT_OF_NODES else 0
                self._allow(block, None if left is None else nodes, len(lacking))
                if (stopped_by := self._turn(block, _ONE_ROUND)) or block.is_infeasible:
                    return stopped_by
        return None

    def _take_turns(self) -> Stop | None:
        """Give each block a turn with its share of the limits, until all have been searched."""
        waiting = [block for block in self.blocks if block.current.state != State.FINISHED]
        while waiting:
            left = self.watch.nodes_left(self._nodes())
            for k, block in enumerate(waiting):
                self._allow(
                    block, None if left is None else (left + k) // len(waiting), len(waiting)
                )
                if stopped_by := self._turn(block, max(_WORK // len(waiting), _SHORTEST_TURN)):
                    return stopped_by
            waiting = [block for block in waiting if block.current.state != State.FINISHED]
            if self.blocks[0].collector is None and self._gap_is_reached(waiting):
                return Stop.GAP
            is_stuck = all(block.current.state == State.OUT_OF_NODES for block in waiting)
            if waiting and is_stuck and self.watch.nodes_left(self._nodes()) == 0:
                return Stop.NODES
        return None

    def _allow(self, block: Block, nodes: int | None, sharers: int) -> None:
        """So many more nodes, and a share of the memory. The root of a block is not counted."""
        if nodes is not None and self._is_split and block.tree.nodes == 0:
            nodes += 1
        block.current.allow(nodes, self.request.memory_limit // sharers, seeking=self._is_split)

    def _turn(self, block: Block, work: int) -> Stop | None:
        """One call or, among several blocks, as many calls as it takes to do this much work."""
        tree = block.current
        end = tree.clock + (work if self._is_split else 0)
        while not self.watch.is_up():
            tree.answer()
            tree.resume(work)
            if block.collector is not None:
                block.collected.update(tree.solutions)
                if len(block.collected) > self.request.solution_limit:
                    return Stop.SOLUTIONS
            if tree.state == State.FINISHED and self._is_split:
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
        if self._is_split:  # What one block gives up must still be within the gap at the end.
            size = min(size, abs(Fraction(bound))) if objective * bound > 0 else Fraction(0)
        ended = (block for block in self.blocks if block.tree.state == State.FINISHED)
        spent = sum((block.tree.best - block.tree.bound) * block.packed.step for block in ended)
        share = (Fraction(self.request.gap) * size - spent) / len(waiting)
        for block in waiting:
            block.tree.give_up_above(block.tree.best - 1 - math.floor(share / block.packed.step))
        return False

    @property
    def _is_split(self) -> bool:
        return len(self.blocks) > 1

    def _state(self) -> Progress:
        return Progress(self._nodes(), self._objective(), self._bound())

    def _nodes(self) -> int:
        """The roots of the blocks are parts of the root of the whole, and count as that one."""
        collected = sum(block.collector.nodes for block in self.blocks if block.collector)
        if not self._is_split:
            return collected + sum(block.tree.nodes for block in self.blocks)
        return collected + 1 + sum(max(block.tree.nodes - 1, 0) for block in self.blocks)

    def _objective(self) -> Number | None:
        if any(block.tree.best == NONE for block in self.blocks):
            return None
        return self.whole.objective(sum(block.tree.best * block.weight for block in self.blocks))

    def _bound(self) -> Number:
        return self.whole.objective(self._least_cost())

    def _least_cost(self) -> int:
        of_blocks = sum(block.tree.bound * block.weight for block in self.blocks)
        return max(of_blocks, self._earlier_bound)
