"""Dakin's dichotomy (Hervé 1968, 3.1), with the work on a node that all four methods share."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, Value
from pyharness.model.problem import Problem
from pyharness.model.watch import Watch
from pyharness.reference.mixed.branching import (
    LARGEST_INTEGER,
    PseudoCosts,
    split_near_integral,
    split_without_relaxation,
)
from pyharness.reference.mixed.completion import CompletionError, completed_solution
from pyharness.reference.mixed.incumbent import Incumbent
from pyharness.reference.mixed.subprogram import Arbitration, Subprogram
from pyharness.reference.procedure.protocol import AtLeast, Solution
from pyharness.relaxation.program import Floats, relax
from pyharness.relaxation.scaling import scale, widened
from pyharness.relaxation.simplex import LpStatus, Simplex

_MOST_FAILURES = 1000
"""Branching without relaxations is enumeration, so it ends after this many have failed."""

_NEARBY_STEPS = 16
"""A node waits for others once an unbounded integer is this far from its value at the root."""


class UnboundedRelaxationError(ArithmeticError):
    """The first relaxation has no finite optimum."""


class Dakin:
    """Evaluate by the linear relaxation, and separate into x <= k and x >= k + 1.

    The procedure knows a solution by the values of its integers, and `points` maps those to the
    values of all the variables. The `found_` methods are hooks for the methods of Tergny.
    """

    def __init__(self, problem: Problem, within: Number | None, watch: Watch) -> None:
        self.problem, self._watch = problem, watch
        integer = np.array([variable.integer for variable in problem.variables], dtype=bool)
        program = relax(problem)
        roomy = widened(program, ~integer)
        self._is_widened, scaled = roomy is not program, scale(roomy, ~integer)
        self.program, self._columns = scaled.program, scaled.columns
        self.simplex = Simplex(self.program, watch)
        if not self.simplex.faithful:
            cause = "a row has coefficients more than 1e18 apart, which no relaxation can hold"
            raise InputError(cause, problem.name or None)
        self.integers = np.flatnonzero(integer).astype(np.int32)
        self.incumbent = Incumbent(problem, within, scaled.objective)
        self.points: dict[tuple[int, ...], tuple[Value, ...]] = {}
        self.counters: dict[str, float] = {"lp_failures": 0}
        self._pseudo_costs = PseudoCosts(len(self.integers))
        self.unbounded = np.isinf(self.program.upper - self.program.lower)[self.integers].tolist()
        self._first_values: list[float] = [0.0] * len(self.integers)
        self._last_basis: Any = None
        self._start: Solution[float] | None = None

    def start_from(self, point: tuple[Value, ...]) -> None:
        """Take a checked solution as the incumbent. The procedure learns of it at the root."""
        key = tuple(int(point[j]) for j in self.integers.tolist())
        self.points[key], self._start = point, Solution(self.incumbent.value_of(point), key)
        self.incumbent.improve(self._start.value)

    def root(self) -> Subprogram:
        return Subprogram(self.program.lower[self.integers], self.program.upper[self.integers])

    def separate(self, node: Subprogram) -> Iterator[Subprogram | AtLeast[float]]:
        """The child that the variable is nearer to comes first."""
        if node.split is not None:
            up = node.split.distance(up=True) <= 0.5
            yield self.half(node, up)
            yield self.half(node, not up)

    def evaluate(self, node: Subprogram) -> float | None:
        status = self._solve(node)
        if status is LpStatus.INFEASIBLE:
            node.value = math.inf
            self.found_empty(node)
            return None
        if status is LpStatus.UNBOUNDED and node.origin is None:
            raise UnboundedRelaxationError
        if status not in (LpStatus.OPTIMAL, LpStatus.CUT_OFF):
            return self._examine_without_relaxation(node)
        node.value, relaxed, node.basis = self.simplex.read()
        self._last_basis = node.basis
        if node.origin is not None:
            self._pseudo_costs.observe(node.origin, node.value)
        if status is LpStatus.CUT_OFF or node.value >= self.incumbent.cutoff:
            self.found_too_costly(node, relaxed)
            return self.incumbent.evaluation(max(node.value, self.incumbent.cutoff))
        return self._examine(node, relaxed)

    def solution(self, node: Subprogram) -> Solution[float] | None:
        start, self._start = self._start, None
        return min(filter(None, (node.solution, start)), default=None)

    def describe(self, node: Subprogram) -> str:
        """The branching decision that made the node, such as `x <= 3`."""
        assert node.origin is not None
        split, up, lower, upper = node.origin[:4]
        relation = "=" if lower == upper else ">=" if up else "<="
        name = self.problem.variables[self.integers[split.variable]].name
        return f"{name} {relation} {int(lower if up else upper)}"

    def half(self, node: Subprogram, up: bool) -> Subprogram:
        """The child with x >= k + 1 if `up`, and else the one with x <= k."""
        assert node.split is not None
        j, _, floor = node.split
        if up:
            return self.child(node, up, floor + 1, node.upper[j])
        return self.child(node, up, node.lower[j], floor)

    def child(self, node: Subprogram, up: bool, lower: float, upper: float) -> Subprogram:
        """The subprogram with new bounds on the branching variable."""
        assert node.split is not None
        j = node.split.variable
        origin = Arbitration(node.split, up, lower, upper, node.value, node.basis)
        child = Subprogram(
            node.lower.copy(), node.upper.copy(), origin, node.remoteness, node.value
        )
        child.lower[j], child.upper[j] = lower, upper
        if self.unbounded[j]:
            steps = int(abs((lower if up else upper) - self._first_values[j]))
            child.remoteness = max(node.remoteness, (steps // _NEARBY_STEPS).bit_length())
        return child

    def found_solution(self, node: Subprogram, relaxed: Any) -> None:
        """The relaxation has an integer solution: terminal of type 1 in Tergny 1971, II."""

    def found_empty(self, node: Subprogram) -> None:
        """The relaxation is infeasible: terminal of type 2."""

    def found_too_costly(self, node: Subprogram, relaxed: Any) -> None:
        """The relaxation cannot beat the incumbent: terminal of type 3."""

    def found_fractional(self, node: Subprogram, relaxed: Any, x: Floats) -> float:
        """The node must be branched on. The result is its bound."""
        return node.value

    def _solve(self, node: Subprogram) -> LpStatus:
        basis = None if node.origin is None else node.origin.basis
        warm, self._last_basis = basis is self._last_basis, None
        bounds = (self.integers, node.lower, node.upper)
        return self.simplex.solve(*bounds, None if warm else basis, self.incumbent.cutoff)

    def _examine(self, node: Subprogram, relaxed: Any) -> float | None:
        x = np.fromiter(relaxed.col_value, float, len(self.program.cost))
        integers = np.minimum(np.maximum(x.take(self.integers), node.lower), node.upper)
        if node.origin is None:
            self._first_values = integers.tolist()
        node.split = self._pseudo_costs.choose(integers)
        if node.split is not None:
            return self.incumbent.evaluation(self.found_fractional(node, relaxed, x))
        if abs(integers).max(initial=0) >= LARGEST_INTEGER:
            node.abandoned = True
            return node.value
        node.split = split_near_integral(integers, node)
        evaluation = self._round(node, None if self._is_widened else x * self._columns, integers)
        if node.solution is not None:
            self.found_solution(node, relaxed)
        return evaluation

    def _examine_without_relaxation(self, node: Subprogram) -> float | None:
        """A failure says nothing of the node, so it keeps its parent's bound and is split."""
        node.relaxation_failed = True
        self.counters["lp_failures"] += 1
        if self.counters["lp_failures"] <= _MOST_FAILURES:
            if (node.lower == node.upper).all():
                return self._round(node, None, node.lower)
            node.split = split_without_relaxation(node)
        node.abandoned = node.split is None
        return self.incumbent.evaluation(node.value)

    def _round(self, node: Subprogram, x: Floats | None, integers: Floats) -> float | None:
        """Give the node the solution with these integers, if there is one, and evaluate it."""
        key = tuple(map(round, integers.tolist()))
        try:
            point = self.points.get(key) or completed_solution(
                self.problem, key, x, self._watch, self.simplex.effort
            )
        except CompletionError:
            node.abandoned = node.split is None
            return node.value
        if point is None:
            return None if node.split is None else node.value
        self.points[key], value = point, self.incumbent.value_of(point)
        node.solution = Solution(value, key)
        self.incumbent.improve(value)
        # If rounding made the objective worse, the relaxation relied on a tiny fraction. Its value
        # is then still below the cutoff, and the node is branched on.
        return value if node.split is None else min(value, self.incumbent.evaluation(node.value))
