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
from pyharness.reference.mixed.rounding import RoundingError, rounded_solution
from pyharness.relaxation.mip import MipState, highs_mip
from pyharness.relaxation.program import Floats, relax
from pyharness.relaxation.scaling import is_well_scaled, scale
from pyharness.relaxation.simplex import Effort

_ABSOLUTE, _RELATIVE = 1e-5, 1e-9
"""How far the checked solution may fall short of the optimum that HiGHS proved."""

_FEASIBILITY_TOLERANCES = (1e-6, 1e-9)
"""HiGHS's own, and its strictest for a second try."""


class HighsMethod:
    """A problem in the form that HiGHS is given."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._integer = np.array([variable.integer for variable in problem.variables], dtype=bool)
        program = relax(problem)
        self._scaled = scale(program, ~self._integer)
        self.can_be_trusted = is_well_scaled(program, self._scaled.program, self._integer)

    def search(self, request: Request, earlier: Outcome) -> Outcome:
        """Go on from an earlier search. It ends in a numerical failure if the check does."""
        watch, found = Watch(request), earlier
        for tolerance in _FEASIBILITY_TOLERANCES:
            found = self._attempt(request, watch, found, earlier.nodes, tolerance)
            if found.stopped_by is not Stop.NUMERICAL:
                break
        return found

    def _attempt(
        self, request: Request, watch: Watch, earlier: Outcome, uncounted: int, tolerance: float
    ) -> Outcome:
        problem = self._problem
        start = (
            np.array(earlier.points[0], float) / self._scaled.columns if earlier.points else None
        )
        known = problem.objective(earlier.points[0]) if earlier.points else None

        def look(state: MipState) -> Stop | None:
            best = self._objective(state.value) if state.x is not None else known
            now = Progress(earlier.nodes + state.nodes, best, self._bound(state, earlier))
            watch.report(lambda: now)
            return Stop.GAP if request.gap_reached(now.objective, now.bound) else None

        nodes = watch.nodes_left(earlier.nodes - uncounted)
        options = {"mip_feasibility_tolerance": tolerance}
        state = highs_mip(self._scaled.program, self._integer, watch, start, nodes, look, options)
        outcome = replace(earlier, nodes=earlier.nodes + state.nodes, stopped_by=state.stopped_by)
        if state.unbounded:
            return self._unbounded(watch, outcome)
        point = None if state.x is None else self._checked(state.x, watch, state.stopped_by)
        outcome = with_better_point(problem, outcome, () if point is None else (point,))
        if not self._bears_out(state, outcome, request):
            return replace(outcome, stopped_by=Stop.NUMERICAL)
        return replace(outcome, bound=self._bound(state, earlier))

    def _checked(self, x: Floats, watch: Watch, stop: Stop | None) -> tuple[Value, ...] | None:
        """The integers rounded, and the rest solved for again if there is time for that."""
        x = x * self._scaled.columns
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
        slack = (_ABSOLUTE + _RELATIVE * abs(state.bound)) / self._scaled.objective
        if state.stopped_by is Stop.GAP:
            return -slack <= shortfall <= request.gap * abs(float(objective)) + slack
        return -slack <= shortfall and (state.stopped_by is not None or shortfall <= slack)

    def _unbounded(self, watch: Watch, outcome: Outcome) -> Outcome:
        """With an unbounded relaxation, one solution shows that the problem is unbounded."""
        if not any(variable.cost for variable in self._problem.variables):
            return replace(outcome, stopped_by=Stop.NUMERICAL)
        one = replace(watch.remaining(0), gap=0.0, progress=None)
        found = HighsMethod(self._problem.without_costs()).search(one, outcome)
        return replace(found, points=(), bound=None, unbounded=bool(found.points))

    def _bound(self, state: MipState, earlier: Outcome) -> Value | None:
        bounds = (self._objective(state.bound), earlier.bound)
        tightest = min if self._problem.maximise else max
        return tightest((bound for bound in bounds if bound is not None), default=None)

    def _objective(self, value: float) -> float | None:
        signed = -value if self._problem.maximise else value
        finite = math.isfinite(value)
        return signed / self._scaled.objective + self._problem.constant if finite else None


def with_better_point(
    problem: Problem, outcome: Outcome, others: tuple[tuple[Value, ...], ...]
) -> Outcome:
    """The outcome with the best of its own solution and some others."""
    points = [*outcome.points, *others]
    if len(points) > 1:
        points = [(max if problem.maximise else min)(points, key=problem.objective)]
    return replace(outcome, points=tuple(points))
