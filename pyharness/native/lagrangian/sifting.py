"""A linear program over the unit cube, of which HiGHS holds only the columns that matter.

An iteration of the simplex costs as much as the program is wide. So the other columns rest at 0 or
1, and are brought in when their reduced costs call for it (sifting).
"""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pyharness.model.watch import Watch
from pyharness.relaxation.program import Floats, LinearProgram
from pyharness.relaxation.simplex import Basis, LpStatus, Places, Simplex

Truth: TypeAlias = NDArray[np.int8]
"""1 for a variable fixed at 1, -1 at 0, and 0 if it is free."""

NOTHING: Floats = np.empty(0)
_WIDEST = 20_000
"""With many more columns one iteration can take seconds, in which Ctrl-C is not heard."""
_LEAST_WIDTH, _COLUMNS_PER_ROW = 200, 3
"""The first columns: enough for a basis, which has one for each row, and for some choice."""
_WORTH_SIFTING = 1.5
"""A program with less than this multiple of those columns is held whole: sifting would not pay."""
_LEAST_EXTRA, _EXTRA_PARTS, _MOST_EXTRAS = 10, 25, 10
"""Columns that nearly gain come in with those that do, since they are likely to be next: so many,
plus one part in so many of those held. One pricing brings in at most so many times that number.
"""
_TOLERANCE = 1e-8
"""A smaller gain may be the simplex's own error."""
_CALL_WORK, _CALL_PASSES, _ITERATION_WORK, _WORK_PER_LINE = 100_000, 20, 3_000, 6
"""The work of HiGHS, as timed against the Fortran: of a call, of its passes over the program, of an
iteration besides its passes, and of a row or column in a pass.
"""
_DENSE_ROW, _ITERATION_PASSES = 10, 2
"""An iteration makes one pass if rows are this long, less if they are shorter, and at most two."""
_PRICING_PASSES = 3
"""The passes over the entries that NumPy makes for the reduced costs."""
_PIVOT_MEMORY, _LARGEST_SURPRISE = 8, 4
"""The usual pivots are an average over about so many solves, each counted as at most this multiple
of it, so that one cold start does not distort it.
"""
_LEAST_TRIAL_PIVOTS, _MOST_TRIAL_PIVOTS = 10, 500
"""A trial of strong branching needs a few pivots to show anything, and is only an estimate."""
_FAR = 1e9
"""How far to go along a ray that claims infeasibility, in multiples of the whole objective."""
_OPTIONS = {"simplex_scale_strategy": 0, "simplex_dual_edge_weight_strategy": 1}
"""Devex pricing, since steepest edge would work its weights out anew at each change of basis."""


class Relaxed(NamedTuple):
    """An answer to a relaxation. It need not be right, and either array may be empty."""

    duals: Floats
    point: Floats


@dataclass(slots=True)
class Account:
    """What the simplex has done."""

    work: int = 0
    """The work of the present request, in matrix entries, as the Fortran counts it."""
    budget: float = np.inf
    """The work at which a request is given up."""
    priced_columns: int = 0
    usual_pivots: float = 20
    """The pivots of an average solve; a guess until there have been some."""


class SiftedProgram:
    """The whole program. A guess at its optimum chooses the first columns and places the rest."""

    def __init__(
        self, program: LinearProgram, guess: Relaxed, watch: Watch, account: Account
    ) -> None:
        self._program, self._watch, self._account = program, watch, account
        self._rest = (guess.point > 0.5).astype(float)
        used = used_columns(program)
        self._outside = np.where(used, 2 * self._rest - 1, 0)
        """1 for a column that rests at 1, -1 at 0, and 0 if it is held or plays no part."""
        width = min(_LEAST_WIDTH + _COLUMNS_PER_ROW * len(program.row_lower), _WIDEST)
        first = np.flatnonzero(used)
        if len(first) > min(_WORTH_SIFTING * width, _WIDEST):
            first = _largest(first, self._gains(guess.duals), width)
        self.held = self._hold(first)

    def solve(self, truth: Truth, cutoff: float, basis: Basis | None) -> Relaxed:
        """Solve at a node, bringing in columns as needed. With no basis, go on from the last."""
        entering = np.flatnonzero(self._outside * truth < 0)
        if basis is not None and (missing := self._outside[basis.columns] != 0).any():
            entering = np.union1d(entering, basis.columns[missing])
        status, duals = LpStatus.FAILED, NOTHING
        while len(self.held.columns) + len(entering) <= 2 * _WIDEST:
            if len(entering):
                basis = basis or self.held.basis()
                self.held = self._hold(np.concatenate([self.held.columns, entering]))
            status, duals = self.held.solve(truth, cutoff, basis)
            if len(self.held.columns) >= _WIDEST or self._account.work > self._account.budget:
                break
            entering, basis = self._priced(status, duals, truth, cutoff), None
            if not len(entering):
                break
            self._account.priced_columns += len(entering)
            self._watch.check()
        if status is not LpStatus.OPTIMAL:
            return Relaxed(duals, NOTHING)
        point = np.where(truth, truth > 0, self._rest)
        point[self.held.columns] = self.held.point
        return Relaxed(duals, point)

    def _priced(self, status: LpStatus, duals: Floats, truth: Truth, cutoff: float) -> Places:
        """The columns to bring in: none if the answer holds with all of them."""
        free = np.flatnonzero((self._outside != 0) & (truth == 0))
        if status is LpStatus.FAILED or not len(free):
            return free[:0]
        gains = self._gains(duals)
        wanted = gains[free]
        wanted = wanted[wanted > (_FAR if status is LpStatus.INFEASIBLE else 1) * _TOLERANCE]
        cut_off = status is LpStatus.CUT_OFF and self.held.value - wanted.sum() > cutoff
        if cut_off or not len(wanted):
            return free[:0]
        extra = _LEAST_EXTRA + len(self.held.columns) // _EXTRA_PARTS
        return _largest(free, gains, min(len(wanted) + extra, _MOST_EXTRAS * extra))

    def _gains(self, duals: Floats) -> Floats:
        """How fast the objective falls as each column outside leaves its rest."""
        self._account.work += _PRICING_PASSES * len(self._program.values)
        return (self._program.cost - self._program.combine_rows(duals)) * self._outside

    def _hold(self, columns: Places) -> "_HeldProgram":
        """Give HiGHS a new program of these columns. Adding columns would cost nearly as much."""
        self._outside[columns] = 0
        return _HeldProgram(self._program, columns, self._outside > 0, self._watch, self._account)


class _HeldProgram:
    """Some columns, with the others at 0 or 1. Its callers number the columns as in the whole."""

    def __init__(
        self,
        whole: LinearProgram,
        columns: Places,
        at_one: NDArray[np.bool_],
        watch: Watch,
        account: Account,
    ) -> None:
        size, rows = len(columns), len(whole.row_lower)
        self.columns, self.point, self.value = columns, np.zeros(size), 0.0
        self._truth, self._account = np.zeros(size, np.int8), account
        self._place = np.full(len(whole.cost), -1, np.int32)
        self._place[columns] = np.arange(size)
        self._offset, load = float(whole.cost[at_one].sum()), np.zeros(rows)
        if at_one.any():
            load += np.bincount(whole.rows, whole.values * at_one[whole.columns], rows)
        places = self._place.take(whole.columns)
        kept = np.flatnonzero(places >= 0)
        sides = np.zeros(size), np.ones(size), whole.row_lower - load, whole.row_upper - load
        entries = whole.rows.take(kept), places.take(kept), whole.values.take(kept)
        program = LinearProgram(whole.cost[columns], 0.0, *sides, *entries)
        self._simplex = Simplex(program, watch, options=_OPTIONS)
        pass_work = len(kept) + _WORK_PER_LINE * (size + rows)
        passes = min(_ITERATION_PASSES, len(kept) / (_DENSE_ROW * rows + 1))
        self._call_work = _CALL_WORK + _CALL_PASSES * pass_work
        self._iteration_work = _ITERATION_WORK + int(passes * pass_work)
        account.work += 2 * len(whole.values) + 2 * self._call_work

    def solve(self, truth: Truth, cutoff: float, basis: Basis | None) -> tuple[LpStatus, Floats]:
        """Return the status and the duals. If infeasible, the duals lie far along the dual ray."""
        simplex, account, held = self._simplex, self._account, truth[self.columns]
        if basis is not None:
            simplex.start_from(
                Basis(self._own(basis.columns), self._own(basis.at_upper), basis.rows)
            )
        changed = (held != self._truth).nonzero()[0].astype(np.int32)
        self._truth, new = held, held[changed]
        bounds = (new > 0).astype(float), (new >= 0).astype(float)
        simplex.most_iterations = (account.budget - account.work) / self._iteration_work
        status = simplex.solve(changed, *bounds, cutoff=cutoff - self._offset)
        pivots = min(self._charge(1), _LARGEST_SURPRISE * (account.usual_pivots + 1))
        account.usual_pivots += (pivots - account.usual_pivots) / _PIVOT_MEMORY
        if simplex.ray is not None and simplex.ray.any():
            return LpStatus.INFEASIBLE, simplex.ray * (_FAR * len(truth) / abs(simplex.ray).max())
        if status not in (LpStatus.OPTIMAL, LpStatus.CUT_OFF):
            return LpStatus.FAILED, NOTHING
        value, solution, _ = simplex.read()
        self.value = value + self._offset
        if status is LpStatus.OPTIMAL:
            self.point = np.array(solution.col_value)
        return status, np.array(solution.row_dual)

    def basis(self) -> Basis | None:
        """The basis of the last solve, if there was one."""
        own = self._simplex.basis(self.point) if self._simplex.effort.solves else None
        return own and Basis(self.columns[own.columns], self.columns[own.at_upper], own.rows)

    def rises(self, variables: Places, cutoff: float) -> Floats:
        """Strong branching, as in `Simplex.rises`. Each trial gets the pivots of a usual solve."""
        pivots = int(min(max(self._account.usual_pivots, _LEAST_TRIAL_PIVOTS), _MOST_TRIAL_PIVOTS))
        rises = self._simplex.rises(self._own(variables), pivots, cutoff - self._offset)
        self._charge(rises.size)
        return rises

    def _own(self, columns: Places) -> Places:
        places: Places = self._place[columns]
        return places[places >= 0]

    def _charge(self, calls: int) -> int:
        """Count the work of these calls, and return the iterations since the last charge."""
        effort = self._simplex.effort
        iterations, effort.iterations = effort.iterations, 0
        self._account.work += calls * self._call_work + iterations * self._iteration_work
        return iterations


def used_columns(program: LinearProgram) -> NDArray[np.bool_]:
    """Whether each column has a cost or an entry."""
    used: NDArray[np.bool_] = program.cost != 0
    used[program.columns] = True
    return used


def _largest(columns: Places, score: Floats, count: int) -> Places:
    if count >= len(columns):
        return columns
    # Only a stable sort breaks ties in the same way with every processor's vector instructions.
    return np.sort(columns[np.argsort(-score[columns], kind="stable")[:count]])
