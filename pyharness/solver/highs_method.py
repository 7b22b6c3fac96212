"""The `highs` method: the MIP solver of HiGHS, believed only as far as it can be checked."""

import math
from dataclasses import replace
from time import monotonic
from typing import NamedTuple

import numpy as np

from pyharness.model.feasibility import violation
from pyharness.model.numbers import Value
from pyharness.model.problem import Problem
from pyharness.model.request import Outcome, Progress, Request, Stop
from pyharness.model.watch import Watch
from pyharness.reference.mixed.completion import CompletionError, completed_solution
from pyharness.reference.mixed.incumbent import objective_step
from pyharness.relaxation.mip import MipState, highs_mip
from pyharness.relaxation.program import Floats, relax
from pyharness.relaxation.scaling import cost_gain
from pyharness.relaxation.simplex import Effort
from pyharness.relaxation.trust import (
    LARGEST_TRUSTED,
    has_large_knapsack,
    is_well_scaled,
    leans_on_tolerance,
    with_small_rows_raised,
    without_far_bounds,
)

_OPTIONS = {"small_matrix_value": 1e-12}

_ABSOLUTE_SHORTFALL, _RELATIVE_SHORTFALL = 1e-5, 1e-7
"""How far the checked solution may fall short of the optimum that HiGHS proved."""
_NOISE = 1e-11
"""A continuous value this close to a whole number, relatively, is taken for that number."""

_POLISH_SECONDS, _POLISH_SHARE = 0.1, 0.25
"""To solve again for a point that passes the check: these seconds, and this of HiGHS's time."""
_REPAIR_SECONDS, _REPAIR_SHARE = 5.0, 2.0
"""For a point that fails it. More is worth while, since the alternative is a search of our own."""

_PATIENCE = 1 / 3
"""If HiGHS has no bound after this share of the time limit, the relaxation is solved beside it."""


FAILED_CHECK = "HiGHS gave no answer that passed the check"
_BADLY_SCALED = "the model is too badly scaled to trust HiGHS with it"


class Attempt(NamedTuple):
    """What is known after a run of HiGHS."""

    outcome: Outcome
    failure: str = ""
    """Why that is not the answer, so that another search must go on from it."""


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

    def search(self, request: Request, earlier: Outcome) -> Attempt:
        """Solve, and merge the result with that of an earlier search.

        Unless HiGHS is trusted and passes the check, only a checked solution is kept from it.
        """
        watch, started = Watch(request), monotonic()
        state, earlier = self._run(request, watch, earlier)
        # A stop at the node limit counts as that many nodes, whatever HiGHS reports.
        nodes = request.node_limit if state.stopped_by is Stop.NODES else None
        outcome = replace(earlier, nodes=earlier.nodes + (nodes or state.nodes))
        if state.unbounded:
            return self._unbounded_or_infeasible(watch, outcome)
        point = self._checked_point(state, watch, monotonic() - started)
        outcome = with_better_point(self._problem, outcome, () if point is None else (point,))
        outcome = replace(outcome, stopped_by=state.stopped_by)
        is_believed = self.can_be_trusted and self._agrees_with(state, outcome, request)
        if is_believed:
            outcome = replace(outcome, bound=self._bound(state, earlier))
        if state.fault:
            return Attempt(outcome, f"the process for HiGHS {state.fault}")
        must_stop = state.stopped_by in (Stop.TIME, Stop.INTERRUPT)
        is_answer = is_believed and state.stopped_by is not Stop.NUMERICAL
        return Attempt(outcome) if must_stop or is_answer else self._not_believed(outcome)

    def _not_believed(self, outcome: Outcome) -> Attempt:
        return Attempt(outcome, FAILED_CHECK if self.can_be_trusted else _BADLY_SCALED)

    def _run(self, request: Request, watch: Watch, known: Outcome) -> tuple[MipState, Outcome]:
        """What HiGHS says, and what is known without it.

        HiGHS is not given our best solution: over eight of its seeds, that saved no time.
        """
        problem, limit = self._problem, request.time_limit
        may_relax = known.bound is None and self.can_be_trusted and self._integer.any()
        relax_at = monotonic() + _PATIENCE * limit if limit and may_relax else math.inf
        objectives = list(map(problem.objective, known.points))

        def look(state: MipState) -> Stop | None:
            nonlocal known, relax_at
            if monotonic() > relax_at and state.bound == -math.inf:
                known, relax_at = self._with_relaxation(known, watch, state), math.inf
                objectives.extend(map(problem.objective, known.points))
            found = (x for x in (*objectives, self._objective(state.value)) if x is not None)
            best = (max if problem.maximise else min)(found, default=None)
            now = Progress(known.nodes + state.nodes, best, self._bound(state, known))
            watch.report(lambda: now)
            return Stop.GAP if request.gap_reached(now.objective, now.bound) else None

        state = highs_mip(self._program, self._integer, watch, request.node_limit, look, _OPTIONS)
        return state, known

    def _with_relaxation(self, known: Outcome, watch: Watch, search: MipState) -> Outcome:
        """Add the bound of the relaxation, and its solution if that can be rounded down or up."""

        def look(_: MipState) -> Stop | None:
            overtaken = search.ended or search.bound > -math.inf
            return Stop.GAP if overtaken else None

        # One pivot of the dual simplex can take seconds on a very long row.
        options = {**_OPTIONS, "solver": "ipm", "presolve": "off"}
        no_integers = np.zeros_like(self._integer)
        relaxed = highs_mip(self._program, no_integers, watch, None, look, options)
        if relaxed.stopped_by is Stop.INTERRUPT:
            raise KeyboardInterrupt
        if relaxed.stopped_by is not None or relaxed.x is None:
            return known
        x = _without_noise(relaxed.x)
        rounded = (self._point(np.where(self._integer, f(x), x)) for f in (np.floor, np.ceil))
        points = tuple(point for point in rounded if point is not None)
        known = with_better_point(self._problem, known, points)
        return replace(known, bound=self._objective(relaxed.bound))

    def _checked_point(
        self, state: MipState, watch: Watch, highs_seconds: float
    ) -> tuple[Value, ...] | None:
        """HiGHS's point with its integers rounded, and if need be the rest solved for again."""
        if state.x is None or not abs(state.x[self._integer]).max(initial=0) <= LARGEST_TRUSTED:
            return None
        x = np.where(self._integer, state.x.round(), _without_noise(state.x))
        x = x.clip(self._program.lower, self._program.upper)
        point = self._point(x)
        accurate = self.can_be_trusted and not leans_on_tolerance(self._program, self._integer, x)
        if (point and accurate) or state.stopped_by in (Stop.TIME, Stop.INTERRUPT):
            return point
        if point and self.can_be_trusted:
            seconds = _POLISH_SECONDS + _POLISH_SHARE * highs_seconds
        else:
            seconds = _REPAIR_SECONDS + _REPAIR_SHARE * highs_seconds
        integers = list(map(round, x[self._integer].tolist()))
        brief = Watch(replace(watch.remaining(0, most_seconds=seconds), progress=None))
        try:
            return completed_solution(self._problem, integers, None, brief, Effort())
        except (CompletionError, TimeoutError):
            return point
        except KeyboardInterrupt:
            state.stopped_by = Stop.INTERRUPT
            return point

    def _point(self, x: Floats) -> tuple[Value, ...] | None:
        """The values, whose integers are whole, as a solution; None if they fail the check."""
        values = zip(x.tolist(), self._integer.tolist(), strict=True)
        point = tuple(round(value) if whole else value + 0.0 for value, whole in values)
        return point if violation(self._problem, point) is None else None

    def _agrees_with(self, state: MipState, outcome: Outcome, request: Request) -> bool:
        """Whether the checked solution is as HiGHS says: not beyond its bound, nor short of it."""
        if not outcome.points:
            return state.stopped_by not in (None, Stop.GAP) or state.x is None
        if state.stopped_by is None and state.x is None:
            return False
        objective = self._problem.objective(outcome.points[0])
        bound = self._bound(state, outcome) if state.stopped_by else self._objective(state.bound)
        if bound is None:
            return True
        shortfall = float(bound - objective if self._problem.maximise else objective - bound)
        unit = min(1.0, abs(self._program.cost).max() / self._gain)
        size = abs(float(bound - self._problem.constant))
        slack = _ABSOLUTE_SHORTFALL * unit + _RELATIVE_SHORTFALL * size
        if state.stopped_by is None and shortfall > 0:
            slack = min(slack, float(objective_step(self._problem)) / 2 or slack)
        if state.stopped_by is Stop.GAP:
            return -slack <= shortfall <= request.gap * abs(float(objective)) + slack
        return -slack <= shortfall and (state.stopped_by is not None or shortfall <= slack)

    def _unbounded_or_infeasible(self, watch: Watch, outcome: Outcome) -> Attempt:
        """With an unbounded relaxation, one solution shows that the problem is unbounded."""
        if not (self.can_be_trusted and self._has_every_bound and self._program.cost.any()):
            return self._not_believed(outcome)
        any_solution = replace(watch.remaining(0), gap=0.0, progress=None)
        found, failure = HighsMethod(self._problem.without_costs()).search(any_solution, outcome)
        return Attempt(replace(found, points=(), bound=None, unbounded=bool(found.points)), failure)

    def _bound(self, state: MipState, earlier: Outcome) -> Value | None:
        bounds = (self._objective(state.bound) if self.can_be_trusted else None, earlier.bound)
        tightest = min if self._problem.maximise else max
        return tightest((bound for bound in bounds if bound is not None), default=None)

    def _objective(self, value: float) -> float | None:
        """The user's objective for a value of HiGHS, if that is finite."""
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


def _without_noise(x: Floats) -> Floats:
    whole = x.round()
    return np.where(abs(x - whole) <= _NOISE * np.maximum(1, abs(x)), whole, x)
