"""One tree of the Lagrangian search: the only place that holds a handle to the Fortran."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from pyharness.model.watch import Watch
from pyharness.native._lagrangian import lagrangian_binding as fortran
from pyharness.native.lagrangian.packing import PackedProblem, too_large
from pyharness.native.lagrangian.relaxation import LiteralRows, Relaxation

NONE = -1
"""In place of a cost or of a node's number."""
BUDGET_SCALE = 1.0
"""Scales the budgets. Near 0, even a tiny problem goes through cuts, simplex and separation."""
_LARGEST = 2**62


class State(IntEnum):
    """Why the Fortran returned."""

    RUNNING = 0
    FINISHED = 1
    OUT_OF_NODES = 2
    WANTS_RELAXATION = 3


class Tree:
    """Looks for an optimum or, given a cutoff, for every solution that costs no more than that."""

    def __init__(
        self, packed: PackedProblem, node_limit: int | None, recorded: int, cutoff: int = NONE
    ) -> None:
        self.lp_solves = 0
        self._variables = len(packed.free)
        self._recorded = recorded
        self._relaxation: tuple[int, Relaxation] | None = None
        nodes = _LARGEST if node_limit is None else min(node_limit, _LARGEST)
        self._handle = fortran.create(
            packed.array, min(cutoff, _LARGEST), nodes, recorded, BUDGET_SCALE
        )
        if not self._handle:
            raise too_large()
        self.resume(0)

    def close(self) -> None:
        """Free the Fortran's memory."""
        handle, self._handle = self._handle, 0
        if handle:
            fortran.destroy(handle)

    def resume(self, work: int) -> None:
        """Search on for about this many matrix entries, and bring the attributes up to date."""
        report = fortran.resume(self._handle, work)
        self.state, self.nodes, self.abandoned, self.bound, self.best, self._held = report

    def points(self) -> list[bytes]:
        """The best solution or, given a cutoff, those that the last `resume` found."""
        if not self._held:
            return []
        points = fortran.fetch_points(self._handle, self._variables, self._held)
        return [point.tobytes() for point in points.T]

    def give_up_above(self, cutoff: int) -> None:
        """Look no more for solutions that cost more than this."""
        fortran.set_cutoff(self._handle, max(cutoff, NONE))

    def relax(self, watch: Watch) -> None:
        """Solve the current node's relaxation, and pass it on."""
        edition, rows, entries = fortran.relaxation_size(self._handle)
        if self._relaxation is None or self._relaxation[0] != edition:
            matrix = LiteralRows(*fortran.fetch_rows(self._handle, rows, entries))
            self._relaxation = edition, Relaxation(self._variables, matrix, watch)
        truth = fortran.fetch_truth(self._handle, self._variables)
        fortran.give_relaxation(self._handle, *self._relaxation[1].solve(truth))
        self.lp_solves += 1

    def records(self) -> NDArray[np.int64]:
        """For each recorded node its parent, literal, fate, bound and the cost of its solution."""
        return fortran.fetch_trace(self._handle, min(self.nodes, self._recorded))
