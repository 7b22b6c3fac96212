"""One tree of the Lagrangian search: the only place that holds a handle to the Fortran."""

from enum import IntEnum
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from pyharness.model.watch import Watch
from pyharness.native._lagrangian import lagrangian_binding as fortran
from pyharness.native.lagrangian.packing import PackedProblem
from pyharness.native.lagrangian.relaxation import LiteralRows, Node, Relaxation
from pyharness.native.lagrangian.sifting import NOTHING
from pyharness.relaxation.program import Floats

NONE = -1
"""Stands for a missing cost, node number or solution number."""
BUDGET_SCALE = 1.0
"""Scales the budgets. Tests set it near 0 to take a tiny problem through every step."""
_LARGEST = 2**62
"""Stands for no limit, and leaves room for sums within 64 bits."""
_MOST_TRIALS = 8
"""Variables for strong branching at one node. Each costs two short solves."""
_RELAXATION_WORK = 4e9
"""One relaxation may take this much work, a few seconds, or as much as the search has done so far.

Then it is given up, so that the dives and heuristics get their turn.
"""
_MIP_WAIT, _MIP_WAIT_PER_NUMBER = 2e8, 3e4
"""HiGHS's MIP solver is asked for a solution if there is none after this much work, plus so much
for each number in the problem. That is roughly what the request will cost.
"""
_STALL_WAIT = 1e9
"""HiGHS is asked for a better solution only after this much work too, as it may take seconds."""
_GOOD_BOUND = Fraction(1, 50)
"""With a wider gap, as a share of the cost, the bound is more likely what holds the search up."""
_BOUND_STALL, _SOLUTION_STALL = 0.5, 0.1
"""The shares of all the work for which the bound and the best solution must have stood still. A
bound that branching cannot raise may well be the optimum, so that only a solution is missing.
"""
COUNTERS = (
    *("abandoned_nodes", "cuts", "cover_cuts", "clique_cuts", "parity_cuts"),
    *("steered_nodes", "strong_branchings", "plunges", "jumps", "restarts"),
    *("dominated_columns", "neighbourhoods", "suggested_solutions", "fixed_by_probing"),
    *("lp_solves", "priced_columns", "mip_calls", "rounded_rows"),
)
"""Those of the Fortran's `fetch_tally`, in its order, and then four that are kept here.

`tree.f90` says what its own mean. `priced_columns` were added to the simplex after its start, and
`rounded_rows` are too long for 64 bits.
"""


class State(IntEnum):
    """Why the Fortran returned."""

    RUNNING = 0
    FINISHED = 1
    OUT_OF_NODES = 2
    WANTS_RELAXATION = 3
    WANTS_TRIALS = 4
    OUT_OF_MEMORY = 5


class Tree:
    """Looks for an optimum or, if collecting, for every solution within its cutoff.

    The cutoff is the most that a solution may cost and still be wanted.
    """

    def __init__(
        self, packed: PackedProblem, watch: Watch, collecting: bool, recorded: int
    ) -> None:
        self.costs: list[int] = []
        """The cost of each solution, in the order in which they were found."""
        self.solutions: dict[bytes, int] = {}
        """The newest solution with its cost or, if collecting, all that one `resume` found."""
        self._packed, self._collecting, self._recorded = packed, collecting, recorded
        self._variables, self._cutoff = len(packed.free), packed.costs.capacity
        self._relaxation, self._edition = Relaxation(watch), NONE
        self._lp_solves = self._mip_calls = 0
        self._bound_rose_at = self._solution_found_at = 0
        self._asked_to_improve = False
        self._mip_due = BUDGET_SCALE * (_MIP_WAIT + _MIP_WAIT_PER_NUMBER * len(packed.array))
        self._limits = (0, 0, False)
        self._last_counters: dict[str, int] = {}
        arrays = packed.array, packed.long_array
        self._handle = fortran.create(*arrays, collecting, recorded, BUDGET_SCALE)
        if not self._handle:
            raise MemoryError
        self.state, self.nodes, self._open_bound, self.clock = int(State.RUNNING), 0, 0, 0

    @property
    def best(self) -> int:
        """The cost of the newest solution."""
        return self.costs[-1] if self.costs else NONE

    @property
    def bound(self) -> int:
        """No solution that is yet to be found costs less."""
        return min(self._open_bound << self._packed.costs.shift, self._cutoff + 1)

    def close(self) -> None:
        """Free the Fortran's memory."""
        handle, self._handle = self._handle, 0
        if handle:
            fortran.destroy(handle)

    def retire(self) -> None:
        """Free the memory of a finished tree, and that of HiGHS, but keep what it has counted."""
        self._last_counters = self.counters()
        self.close()
        del self._relaxation

    def allow(self, more_nodes: int | None, memory: int, seeking: bool = False) -> None:
        """Set the limits of `resume`. If `seeking`, a dive may pass them for a first solution."""
        nodes = _LARGEST if more_nodes is None else self.nodes + more_nodes
        self._limits = min(nodes, _LARGEST), min(memory, _LARGEST), seeking

    def resume(self, work: int) -> None:
        """Search on for about this many matrix entries, and bring the attributes up to date."""
        if not self._handle:
            return
        report = fortran.resume(self._handle, work, *self._limits, len(self.costs))
        bound_before = self._open_bound
        self.state, self.nodes, self._open_bound, found, self.clock = report
        if self._open_bound > bound_before:
            self._bound_rose_at = self.clock
        new, costs = found - len(self.costs), self._packed.costs
        if new:
            loads = fortran.fetch_costs(self._handle, 1 + costs.digits, new).T.tolist()
            fresh, count = list(map(costs.decode, loads)), new if self._collecting else 1
            points = fortran.fetch_points(self._handle, self._variables, count).T
            self.solutions = {x.tobytes(): z for x, z in zip(points, fresh[-count:], strict=True)}
            self.costs += fresh
            self._solution_found_at = self.clock
        if self.costs and not self._collecting:
            self._cutoff = min(self._cutoff, self.best - 1)

    def give_up_above(self, cutoff: int) -> None:
        """Look no more for solutions that cost more than this."""
        if (cutoff := max(cutoff, NONE)) < self._cutoff:
            self._cutoff = cutoff
            fortran.set_cutoff(self._handle, self._packed.costs.encode(cutoff))

    def suggest(self, point: Floats) -> None:
        """Keep this point if it is a better solution."""
        fortran.give_point(self._handle, point)
        self.resume(0)

    def answer(self) -> None:
        """Do the relaxation or the strong branching that the Fortran has asked for, if any."""
        if self.state == State.WANTS_RELAXATION:
            fortran.give_relaxation(self._handle, *self._relax(self._node()))
        elif self.state == State.WANTS_TRIALS:
            variables = fortran.fetch_candidates(self._handle, _MOST_TRIALS)
            rises = self._relaxation.rises(self._node(), variables[variables > 0] - 1)
            fortran.give_trials(self._handle, *rises)

    def counters(self) -> dict[str, int]:
        """How often each part of the method was used."""
        if not self._handle:
            return self._last_counters
        tally = fortran.fetch_tally(self._handle).tolist()
        rounded = 0 if self._collecting else self._packed.rounded_rows
        tally += [
            self._lp_solves,
            self._relaxation.account.priced_columns,
            self._mip_calls,
            rounded,
        ]
        return dict(zip(COUNTERS, tally, strict=True))

    def records(self) -> NDArray[np.int64]:
        """For each recorded node its parent, literal, fate, rounded bound and solution."""
        return fortran.fetch_trace(self._handle, min(self.nodes, self._recorded))

    def _relax(self, node: Node) -> tuple[Floats, Floats, int]:
        """Solve the relaxation. First ask HiGHS's MIP solver, if a solution is overdue.

        In a problem with no objective any solution ends the search, while the simplex can stall
        for seconds among equally good columns. There a long relaxation makes the request due too.
        """
        if self._has_stalled():
            self._asked_to_improve = True
            if self._mip_finds_optimum(node):
                return NOTHING, NOTHING, 0
        elif not (self.costs or self._collecting or self._mip_calls):
            due = self.clock > self._mip_due
            if not (due or self._packed.costs.capacity) and self._relaxation.is_mostly_ties():
                multipliers, point, work = self._solve(node, _MIP_WAIT)
                if work < _MIP_WAIT:
                    return multipliers, point, work
                due = True
            if due and self._mip_finds_optimum(node):
                return NOTHING, NOTHING, 0
        return self._solve(node, max(_RELAXATION_WORK, self.clock))

    def _has_stalled(self) -> bool:
        """Whether the bound is good but the best solution is stuck, and HiGHS is yet to try."""
        if not self.costs or self._collecting or self._asked_to_improve:
            return False
        now = self.clock
        return (
            now > max(self._mip_due, _STALL_WAIT)
            and now - self._bound_rose_at >= _BOUND_STALL * now
            and now - self._solution_found_at >= _SOLUTION_STALL * now
            and 0 < self.best - self.bound <= _GOOD_BOUND * self.best
        )

    def _solve(self, node: Node, budget: float) -> tuple[Floats, Floats, int]:
        self._lp_solves += 1
        return self._relaxation.solve(node, budget)

    def _mip_finds_optimum(self, node: Node) -> bool:
        self._mip_calls += 1
        self.suggest(self._relaxation.mip_solution(node, first_only=not self.costs))
        return self.best != NONE and self.bound >= self.best

    def _node(self) -> Node:
        """The current node. If the rows have changed, they are loaded into the relaxation first."""
        truth, number, parent, room, edition, rows, entries = fortran.fetch_node(
            self._handle, self._variables
        )
        if edition != self._edition:
            matrix = fortran.fetch_rows(self._handle, self._variables, rows, entries)
            self._relaxation.load(LiteralRows(*matrix))
            self._edition = edition
        return Node(truth, number, parent, room)
