"""The `highs` method: the MIP solver of HiGHS, believed only as far as its answer bears a check."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from pyharness.model.feasibility import violation
from pyharness.model.numbers import Value
from pyharness.model.problem import Problem
from pyharness.model.request import Outcome, Progress, Request, Stop
from pyharness.model.watch import Watch
from pyharness.reference.mixed.incumbent import objective_step
from pyharness.reference.mixed.rounding import RoundingError, rounded_solution
from pyharness.relaxation.mip import MipState, highs_mip
from pyharness.relaxation.program import Floats, relax
from pyharness.relaxation.scaling import cost_gain
from pyharness.relaxation.simplex import Effort
from pyharness.relaxation.trust import (
    LARGEST_TRUSTED,
    has_large_knapsack,
    is_well_scaled,
    with_small_rows_raised,
    without_far_bounds,
)

_ABSOLUTE, _RELATIVE = 1e-5, 1e-7
"""How far the checked solution may fall short of the optimum that HiGHS proved."""


class HighsMethod:
    """A problem in the form that HiGHS is given."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._integer = np.array([variable.integer for variable in problem.variables], dtype=bool)
        whole = with_small_rows_raised(relax(problem))
        program, self._gain = without_far_bounds(whole), cost_gain(whole.cost)
        self._has_every_bound = program is whole
        self._program = replace(program, cost=program.cost * self._gain, offset=0.0)
        self.can_be_trusted = is_well_scaled(program, self._integer)
        self.needs_second_opinion = has_large_knapsack(program, self._integer)

    def search(self, request: Request, earlier: Outcome) -> Outcome:
        """Go on from an earlier search.

        Unless HiGHS is trusted and passes the check, only a checked solution is kept from it.
        """
        problem, watch = self._problem, Watch(request)
        start = np.array(earlier.points[0], float) if earlier.points else None
        known = problem.objective(earlier.points[0]) if earlier.points else None

        def look(state: MipState) -> Stop | None:
            best = self._objective(state.value) if state.x is not None else known
            now = Progress(earlier.nodes + state.nodes, best, self._bound(state, earlier))
            watch.report(lambda: now)
            return Stop.GAP if request.gap_reached(now.objective, now.bound) else None

        options = {"small_matrix_value": 1e-12}
        nodes = request.node_limit
        state = highs_mip(self._program, self._integer, watch, start, nodes, look, options)
        outcome = replace(earlier, nodes=earlier.nodes + state.nodes, stopped_by=state.stopped_by)
        if state.unbounded:
            return self._unbounded(watch, outcome)
        point = None if state.x is None else self._checked(state.x, watch, state.stopped_by)
        outcome = with_better_point(problem, outcome, () if point is None else (point,))
        if self.can_be_trusted and self._bears_out(state, outcome, request):
            return replace(outcome, bound=self._bound(state, earlier))
        must_stop = state.stopped_by in (Stop.TIME, Stop.INTERRUPT)
        return outcome if must_stop else replace(outcome, stopped_by=Stop.NUMERICAL)

    def _checked(self, x: Floats, watch: Watch, stop: Stop | None) -> tuple[Value, ...] | None:
        """The integers rounded, and the rest solved for again if there is time for that."""
        if not abs(x[self._integer]).max(initial=0) <= LARGEST_TRUSTED:
            return None
        integers = list(map(round, x[self._integer].tolist()))
        if stop not in (Stop.TIME, Stop.INTERRUPT):
            with suppress(RoundingError, TimeoutError):
                return rounded_solution(self._problem, integers, None, watch, Effort())
        values = zip(x.tolist(), self._integer.tolist(), strict=True)
        point = tuple(round(value) if whole else value + 0.0 for value, whole in values)
        return point if violation(self._problem, point) is None else None

    def _bears_out(self, state: MipState, outcome: Outcome, request: Request) -> bool:
        """Whether the checked solution is as HiGHS says: not beyond its bound, nor short of it."""
        if not outcome.points:
            return state.stopped_by not in (None, Stop.GAP) or state.x is None
        if state.stopped_by is None and state.x is None:
            return False
        objective = self._problem.objective(outcome.points[0])
        if (bound := self._objective(state.bound)) is None:
            return True
        shortfall = float(bound - objective if self._problem.maximise else objective - bound)
        unit = min(1.0, abs(self._program.cost).max() / self._gain)
        slack = _ABSOLUTE * unit + _RELATIVE * abs(state.bound) / self._gain
        if state.stopped_by is None and shortfall > 0:
            slack = min(slack, float(objective_step(self._problem)) / 2 or slack)
        if state.stopped_by is Stop.GAP:
            return -slack <= shortfall <= request.gap * abs(float(objective)) + slack
        return -slack <= shortfall and (state.stopped_by is not None or shortfall <= slack)

    def _unbounded(self, watch: Watch, outcome: Outcome) -> Outcome:
        """With an unbounded relaxation, one solution shows that the problem is unbounded."""
        if not (self.can_be_trusted and self._has_every_bound and self._program.cost.any()):
            return replace(outcome, stopped_by=Stop.NUMERICAL)
        one = replace(watch.remaining(0), gap=0.0, progress=None)
        found = HighsMethod(self._problem.without_costs()).search(one, outcome)
        return replace(found, points=(), bound=None, unbounded=bool(found.points))

    def _bound(self, state: MipState, earlier: Outcome) -> Value | None:
        bounds = (self._objective(state.bound) if self.can_be_trusted else None, earlier.bound)
        tightest = min if self._problem.maximise else max
        return tightest((bound for bound in bounds if bound is not None), default=None)

    def _objective(self, value: float) -> float | None:
        signed = -value if self._problem.maximise else value
        finite = math.isfinite(value)
        return signed / self._gain + self._problem.constant if finite else None


def with_better_point(
    problem: Problem, outcome: Outcome, others: tuple[tuple[Value, ...], ...]
) -> Outcome:
    """The outcome with the best of its own solution and some others."""
    points = [*outcome.points, *others]
    if len(points) > 1:
        points = [(max if problem.maximise else min)(points, key=problem.objective)]
    return replace(outcome, points=tuple(points))
