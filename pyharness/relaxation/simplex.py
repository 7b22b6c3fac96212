"""One linear program, solved again and again by the dual simplex as its bounds change."""

import math
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from time import perf_counter
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pyharness.children.waiting import run_in_thread
from pyharness.model.watch import Watch
from pyharness.relaxation.highs import LARGEST_COUNT, load, new_highs
from pyharness.relaxation.program import Floats, Indices, LinearProgram, least_terms

Places: TypeAlias = NDArray[np.signedinteger[Any]]

_MOST_PIVOTS, _ENTRIES_PER_RUN = 1000, 5_000_000
"""A first run ends after this many pivots, or pivots times entries, since it is deaf to Ctrl-C."""
_MANY_ENTRIES = 2_000
"""With more entries those pivots may be slow, so HiGHS is told the time limit too."""

SIMPLEX_TOLERANCE = 1e-9

_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4
_OPTIONS = {
    "presolve": "off",  # It would discard the warm basis.
    "solver": "simplex",
    "simplex_strategy": _DUAL_SIMPLEX,
    "small_matrix_value": 1e-12,
    "primal_feasibility_tolerance": SIMPLEX_TOLERANCE,
    "dual_feasibility_tolerance": SIMPLEX_TOLERANCE,
    **dict.fromkeys(("large_matrix_value", "infinite_bound", "infinite_cost"), np.inf),
}


class LpStatus(Enum):
    """How a solve ended. Infeasibility without a ray that proves it counts as a failure."""

    OPTIMAL = auto()
    CUT_OFF = auto()
    INFEASIBLE = auto()
    UNBOUNDED = auto()
    FAILED = auto()


@dataclass(slots=True)
class Effort:
    """What HiGHS has been asked, and how long all calls to it took."""

    solves: int = 0
    iterations: int = 0
    seconds: float = 0.0


class Basis(NamedTuple):
    """A basis as indices of columns and rows, so that it can be carried to a changed program."""

    columns: Places
    """The basic columns."""
    at_upper: Places
    """The columns at their upper bound. Any other non-basic one is at its lower bound."""
    rows: Places
    """The rows whose slacks are not basic."""


class Simplex:
    """A HiGHS instance that keeps its basis from one solve to the next."""

    def __init__(
        self,
        program: LinearProgram,
        watch: Watch,
        effort: Effort | None = None,
        options: Mapping[str, object] | None = None,
    ) -> None:
        from highspy import HighsModelStatus

        start = perf_counter()
        self.effort = effort or Effort()
        self.ray: Floats | None = None
        """After a solve that HiGHS called infeasible: the multipliers of the row that shows it."""
        self.most_iterations = math.inf
        """A solve fails soon after `effort` has this many, and the next one goes on from there."""
        self._program, self._watch, self._cutoff = program, watch, np.inf
        self._lower = np.concatenate([program.lower, program.row_lower])
        self._upper = np.concatenate([program.upper, program.row_upper])
        self._unfinished = (HighsModelStatus.kIterationLimit, HighsModelStatus.kTimeLimit)
        self._statuses = {
            HighsModelStatus.kOptimal: LpStatus.OPTIMAL,
            HighsModelStatus.kObjectiveBound: LpStatus.CUT_OFF,
            HighsModelStatus.kInfeasible: LpStatus.INFEASIBLE,
            HighsModelStatus.kUnbounded: LpStatus.UNBOUNDED,
        }
        self._highs = new_highs({**_OPTIONS, **(options or {})})
        self.pause_every(min(_MOST_PIVOTS, 20 + _ENTRIES_PER_RUN // (1 + len(program.values))))
        self.faithful = load(self._highs, program)
        """False if HiGHS dropped or refused a number."""
        self.effort.seconds += perf_counter() - start

    def pause_every(self, pivots: int, look: Callable[[], None] | None = None) -> None:
        """In each pause, `look` may `read` the basis. Without it, a solve pauses only once."""
        self._highs.setOptionValue("simplex_iteration_limit", pivots)
        self._pivots, self._look = pivots, look

    def solve(
        self,
        columns: Indices,
        lower: Floats,
        upper: Floats,
        basis: Any = None,
        cutoff: float = np.inf,
    ) -> LpStatus:
        """Give some columns new bounds, and solve. It may give up at the cutoff.

        Raises `TimeoutError` when the time of the watch runs out.
        """
        start, highs = perf_counter(), self._highs
        self.effort.solves += 1
        self._set_cutoff(cutoff)
        self.bound(columns, lower, upper)
        if basis is not None:
            highs.setBasis(basis)
        status = self._run()
        if status is LpStatus.FAILED and self.effort.iterations < self.most_iterations:
            status = self._run_afresh()
        infeasible = status is LpStatus.INFEASIBLE
        _, has_ray, ray = highs.getDualRay() if infeasible else (None, False, None)
        self.effort.seconds += perf_counter() - start
        self.ray = ray if has_ray else None
        if infeasible and not self._ray_proves_infeasibility():
            return LpStatus.FAILED
        return status

    def bound(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        """Give some columns new bounds. In a pause, the solve goes on under them."""
        self._lower[columns], self._upper[columns] = lower, upper
        self._highs.changeColsBounds(len(columns), columns, lower, upper)

    def read(self) -> tuple[float, Any, Any]:
        """The objective, the solution and the basis of the last solve, as HiGHS holds them."""
        start, highs = perf_counter(), self._highs
        answer = highs.getObjectiveValue(), highs.getSolution(), highs.getBasis()
        self.effort.seconds += perf_counter() - start
        return answer

    def basis(self, point: Floats) -> Basis | None:
        """The basis of the last solve, if any. The point tells which bound a column is at."""
        from highspy import HighsStatus

        status, basic = self._highs.getBasicVariables()
        if status != HighsStatus.kOk:
            return None
        tight = np.ones(len(basic), bool)
        tight[-1 - basic[basic < 0]] = False
        at_upper = (point >= self._program.upper).nonzero()[0]
        return Basis(basic[basic >= 0], at_upper, tight.nonzero()[0])

    def start_from(self, basis: Basis) -> None:
        """Set the basis, which HiGHS mends if its size is wrong. Each row needs an upper bound."""
        from highspy import HighsBasis
        from highspy import HighsBasisStatus as Status

        columns = np.full(len(self._program.cost), Status.kLower, object)
        rows = np.full(len(self._program.row_upper), Status.kBasic, object)
        columns[basis.at_upper] = rows[basis.rows] = Status.kUpper
        columns[basis.columns] = Status.kBasic
        start = HighsBasis()
        start.col_status, start.row_status = columns.tolist(), rows.tolist()
        start.valid, start.alien = True, len(basis.columns) != len(basis.rows)
        self._highs.setBasis(start)

    def rises(self, columns: Places, pivots: int, cutoff: float) -> Floats:
        """Strong branching: how far the optimum rises with each 0-1 column at 0 and at 1.

        Each rise is an estimate, after at most `pivots` pivots. It is infinite if the child seems
        infeasible or beyond the cutoff, and the list ends at the first such column. The bounds and
        the basis are put back.
        """
        highs, (value, _, basis), rises = self._highs, self.read(), []
        self._set_cutoff(cutoff)
        highs.setOptionValue("simplex_iteration_limit", min(pivots, self._pivots))
        for column in columns.tolist():
            for level in (0.0, 1.0):
                highs.changeColBounds(column, level, level)
                closed = self._run_once() in (LpStatus.INFEASIBLE, LpStatus.CUT_OFF)
                rises.append(np.inf if closed else highs.getObjectiveValue() - value)
                highs.setBasis(basis)
                self._watch.check()
            highs.changeColBounds(column, 0.0, 1.0)
            if np.inf in rises[-2:]:
                break
        highs.setOptionValue("simplex_iteration_limit", self._pivots)
        return np.array(rises).reshape(-1, 2)

    def inverse_row(self, column: int) -> Floats | None:
        """The multipliers that give the tableau row of a column; None unless it is basic."""
        start = perf_counter()
        _, basic = self._highs.getBasicVariables()
        places = (basic == column).nonzero()[0]
        row: Floats | None = None
        if len(places):
            _, row = self._highs.getBasisInverseRow(int(places[0]))
        self.effort.seconds += perf_counter() - start
        return row

    def _ray_proves_infeasibility(self) -> bool:
        """Whether the ray proves the program infeasible, beyond any doubt of rounding."""
        if self.ray is None or not self.ray.any():
            return False
        ray = self.ray / abs(self.ray).max()
        # A tiny multiplier on a row without a bound spoils the proof. Any multipliers make a valid
        # test, so the tiny ones may be dropped.
        for tiny in (1e-11, 1e-7, 0):
            cleaned = np.where(abs(ray) > tiny, ray, 0)
            weights = self._program.weights(cleaned, priced=False)
            terms = least_terms(weights, self._lower, self._upper)
            if terms.sum() > 1e-13 * abs(terms).sum():
                self.ray = cleaned
                return True
        return False

    def _run(self) -> LpStatus:
        allowed = 10_000 + 100 * len(self._lower)  # A solve that needs more pivots is cycling.
        last_iteration = min(self.most_iterations, self.effort.iterations + allowed)
        status = self._run_once()
        while status is None:
            self._watch.check()
            if (pivots := last_iteration - self.effort.iterations) <= 0:
                return LpStatus.FAILED
            if self._look is None:
                status = self._run_without_pause(math.ceil(pivots))
            else:
                self._look()
                status = self._run_once()
        return status

    def _run_once(self) -> LpStatus | None:
        """None at a pause. Only the end of the time pauses by the clock, so runs are repeatable."""
        highs, left = self._highs, self._watch.seconds_left()
        if len(self._program.values) > _MANY_ENTRIES and left is not None:
            highs.setOptionValue("time_limit", highs.getRunTime() + left)
        highs.run()
        self.effort.iterations += highs.getInfoValue("simplex_iteration_count")[1]
        status = highs.getModelStatus()
        return None if status in self._unfinished else self._statuses.get(status, LpStatus.FAILED)

    def _run_without_pause(self, pivots: int) -> LpStatus | None:
        """Finish a long solve in one run, while this thread watches the clock and Ctrl-C.

        At a pause HiGHS keeps the basis but drops its shifted and perturbed costs, so a degenerate
        program that is paused again and again may never be solved. The run needs its own thread,
        because HiGHS swallows a `KeyboardInterrupt` that is raised in a callback.
        """
        highs, cancelled = self._highs, threading.Event()
        highs.setOptionValue("simplex_iteration_limit", min(pivots, LARGEST_COUNT))
        highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(cancelled.is_set()))
        try:
            return run_in_thread(self._run_once, self._watch.check, cancelled.set)
        finally:
            highs.cbSimplexInterrupt.clear()
            highs.setOptionValue("simplex_iteration_limit", self._pivots)

    def _set_cutoff(self, cutoff: float) -> None:
        if cutoff != self._cutoff:
            self._highs.setOptionValue("objective_bound", cutoff)
            self._cutoff = cutoff

    def _run_afresh(self) -> LpStatus:
        """Try a failed solve again from no basis, and then by the primal simplex."""
        self._highs.clearSolver()
        if (status := self._run()) is not LpStatus.FAILED:
            return status
        self._highs.clearSolver()
        self._highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        status = self._run()
        self._highs.setOptionValue("simplex_strategy", _DUAL_SIMPLEX)
        return status
