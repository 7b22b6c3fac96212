"""Dakin's dichotomy (Hervé 1968, 3.1), with the examination that all four methods share."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, Value
from pyharness.model.problem import Problem
from pyharness.model.watch import Watch
from pyharness.reference.mixed.branching import LARGEST_INTEGER, PseudoCosts, any_split, blind_split
from pyharness.reference.mixed.incumbent import Incumbent
from pyharness.reference.mixed.rounding import RoundingError, rounded_solution
from pyharness.reference.mixed.subprogram import Arbitration, Subprogram
from pyharness.reference.procedure.protocol import AtLeast, Solution
from pyharness.relaxation.program import Floats, relax
from pyharness.relaxation.scaling import scale, widened
from pyharness.relaxation.simplex import LpStatus, Simplex

_MOST_FAILURES = 1000
"""Separating without relaxations is enumeration, so it cannot go on for long."""

_NEARBY = 16
"""Steps that an unbounded integer may take before its subprograms wait for nearer ones."""


class UnboundedRelaxationError(ArithmeticError):
    """The first relaxation has no finite optimum."""


class Dakin:
    """Evaluate by the linear relaxation, and separate into x <= k and x >= k + 1.

    A solution's point is the values of the integers; `points` holds all the variables.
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
        """A checked solution, which the root will offer."""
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
            return self._examine_blind(node)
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
        """The last arbitration."""
        assert node.origin is not None
        split, up, lower, upper = node.origin[:4]
        relation = "=" if lower == upper else ">=" if up else "<="
        name = self.problem.variables[self.integers[split.variable]].name
        return f"{name} {relation} {int(lower if up else upper)}"

    def half(self, node: Subprogram, up: bool) -> Subprogram:
        """One side of the dichotomy."""
        assert node.split is not None
        j, _, floor = node.split
        if up:
            return self.child(node, up, floor + 1, node.upper[j])
        return self.child(node, up, node.lower[j], floor)

    def child(self, node: Subprogram, up: bool, lower: float, upper: float) -> Subprogram:
        """The subprogram with new bounds on the variable of separation."""
        assert node.split is not None
        j = node.split.variable
        origin = Arbitration(node.split, up, lower, upper, node.value, node.basis)
        child = Subprogram(
            node.lower.copy(), node.upper.copy(), origin, node.remoteness, node.value
        )
        child.lower[j], child.upper[j] = lower, upper
        if self.unbounded[j]:
            steps = int(abs((lower if up else upper) - self._first_values[j]))
            child.remoteness = max(node.remoteness, (steps // _NEARBY).bit_length())
        return child

    def found_solution(self, node: Subprogram, relaxed: Any) -> None:
        """The subprogram is terminal of type 1 (Tergny 1971, II)."""

    def found_empty(self, node: Subprogram) -> None:
        """Of type 2."""

    def found_too_costly(self, node: Subprogram, relaxed: Any) -> None:
        """Of type 3."""

    def found_fractional(self, node: Subprogram, relaxed: Any, x: Floats) -> float:
        """It is not terminal. The result is its evaluation."""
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
        node.split = any_split(integers, node)
        evaluation = self._round(node, None if self._is_widened else x * self._columns, integers)
        if node.solution is not None:
            self.found_solution(node, relaxed)
        return evaluation

    def _examine_blind(self, node: Subprogram) -> float | None:
        """A failure says nothing of the node, so it keeps its parent's value and is separated."""
        node.blind = True
        self.counters["lp_failures"] += 1
        if self.counters["lp_failures"] <= _MOST_FAILURES:
            if (node.lower == node.upper).all():
                return self._round(node, None, node.lower)
            node.split = blind_split(node)
        node.abandoned = node.split is None
        return self.incumbent.evaluation(node.value)

    def _round(self, node: Subprogram, x: Floats | None, integers: Floats) -> float | None:
        """Give the node the solution with these integers, if there is one, and evaluate it."""
        key = tuple(map(round, integers.tolist()))
        try:
            point = self.points.get(key) or rounded_solution(
                self.problem, key, x, self._watch, self.simplex.effort
            )
        except RoundingError:
            node.abandoned = node.split is None
            return node.value
        if point is None:
            return None if node.split is None else node.value
        self.points[key], value = point, self.incumbent.value_of(point)
        node.solution = Solution(value, key)
        self.incumbent.improve(value)
        # If rounding has cost something, a fraction was carrying the relaxation, whose value then
        # stays below the cutoff: the search goes on.
        return value if node.split is None else min(value, self.incumbent.evaluation(node.value))
