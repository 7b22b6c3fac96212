"""One linear program, solved again and again by the dual simplex as its bounds change."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from time import perf_counter
from typing import Any

import numpy as np

from pyharness.model.watch import Watch
from pyharness.relaxation.highs import load, new_highs
from pyharness.relaxation.program import Floats, Indices, LinearProgram, least_terms

_MOST_PIVOTS, _ENTRIES_PER_RUN = 1000, 5_000_000
"""HiGHS returns after so much, so that a long solve heeds the time limit and Ctrl-C."""

_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4
_OPTIONS = {
    "presolve": "off",  # It would discard the warm basis.
    "solver": "simplex",
    "simplex_strategy": _DUAL_SIMPLEX,
    "small_matrix_value": 1e-12,
    **dict.fromkeys(("primal_feasibility_tolerance", "dual_feasibility_tolerance"), 1e-9),
    **dict.fromkeys(("large_matrix_value", "infinite_bound", "infinite_cost"), np.inf),
}


class LpStatus(Enum):
    """How a solve ended. Whatever is not proven is a failure, an unproven emptiness too."""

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


class Simplex:
    """A warm HiGHS instance."""

    def __init__(self, program: LinearProgram, watch: Watch, effort: Effort | None = None) -> None:
        from highspy import HighsModelStatus

        start = perf_counter()
        self.effort = effort or Effort()
        self.ray: Floats | None = None
        """After a solve that HiGHS called infeasible: the multipliers of the row that shows it."""
        self._program, self._watch, self._cutoff = program, watch, np.inf
        self._lower = np.concatenate([program.lower, program.row_lower])
        self._upper = np.concatenate([program.upper, program.row_upper])
        self._unfinished = HighsModelStatus.kIterationLimit
        self._statuses = {
            HighsModelStatus.kOptimal: LpStatus.OPTIMAL,
            HighsModelStatus.kObjectiveBound: LpStatus.CUT_OFF,
            HighsModelStatus.kInfeasible: LpStatus.INFEASIBLE,
            HighsModelStatus.kUnbounded: LpStatus.UNBOUNDED,
        }
        self._highs = new_highs(_OPTIONS)
        self.pause_every(min(_MOST_PIVOTS, 20 + _ENTRIES_PER_RUN // (1 + len(program.values))))
        self.faithful = load(self._highs, program)
        """False if HiGHS dropped or refused a number."""
        self.effort.seconds += perf_counter() - start

    def pause_every(self, pivots: int, look: Callable[[], None] | None = None) -> None:
        """In a pause, `look` may `read` the basis that the simplex has reached."""
        self._highs.setOptionValue("simplex_iteration_limit", pivots)
        self._most_looks, self._look = (10_000 + 100 * len(self._lower)) // pivots, look

    def solve(
        self,
        columns: Indices,
        lower: Floats,
        upper: Floats,
        basis: Any = None,
        cutoff: float = np.inf,
    ) -> LpStatus:
        """Bound some columns, the same each time, and solve. It may give up at the cutoff.

        Raises `TimeoutError` when the time of the watch runs out.
        """
        start, highs = perf_counter(), self._highs
        self.effort.solves += 1
        if cutoff != self._cutoff:
            highs.setOptionValue("objective_bound", cutoff)
            self._cutoff = cutoff
        highs.changeColsBounds(len(columns), columns, lower, upper)
        if basis is not None:
            highs.setBasis(basis)
        status = self._run()
        if status is LpStatus.FAILED:
            status = self._run_afresh()
        infeasible = status is LpStatus.INFEASIBLE
        _, has_ray, ray = highs.getDualRay() if infeasible else (None, False, None)
        self.effort.seconds += perf_counter() - start
        self.ray = ray if has_ray else None
        if infeasible and not self._is_refuted(columns, lower, upper):
            return LpStatus.FAILED
        return status

    def read(self) -> tuple[float, Any, Any]:
        """The objective, the solution and the basis of the last solve, as HiGHS holds them."""
        start, highs = perf_counter(), self._highs
        answer = highs.getObjectiveValue(), highs.getSolution(), highs.getBasis()
        self.effort.seconds += perf_counter() - start
        return answer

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

    def _is_refuted(self, columns: Indices, lower: Floats, upper: Floats) -> bool:
        """Whether the ray proves the program empty, beyond any doubt of rounding."""
        if self.ray is None or not self.ray.any():
            return False
        self._lower[columns], self._upper[columns] = lower, upper
        ray = self.ray / abs(self.ray).max()
        # A speck of rounding on a row without a bound spoils the proof, and any ray may be tried.
        for speck in (1e-11, 1e-7, 0):
            cleaned = np.where(abs(ray) > speck, ray, 0)
            weights = self._program.weights(cleaned, priced=False)
            terms = least_terms(weights, self._lower, self._upper)
            if terms.sum() > 1e-13 * abs(terms).sum():
                self.ray = cleaned
                return True
        return False

    def _run(self) -> LpStatus:
        for _ in range(self._most_looks):
            self._highs.run()
            self.effort.iterations += self._highs.getInfoValue("simplex_iteration_count")[1]
            if (status := self._highs.getModelStatus()) != self._unfinished:
                return self._statuses.get(status, LpStatus.FAILED)
            if self._watch.seconds_left() == 0:
                raise TimeoutError
            if self._look is not None:
                self._look()
        return LpStatus.FAILED

    def _run_afresh(self) -> LpStatus:
        """A second opinion: from no basis, and then by the primal simplex."""
        self._highs.clearSolver()
        if (status := self._run()) is not LpStatus.FAILED:
            return status
        self._highs.clearSolver()
        self._highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        status = self._run()
        self._highs.setOptionValue("simplex_strategy", _DUAL_SIMPLEX)
        return status
