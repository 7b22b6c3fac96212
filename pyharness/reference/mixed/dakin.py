"""Dakin's dichotomy (Hervé 1968, 3.1), with the examination that all four methods share."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, Value
from pyharness.model.problem import Problem
from pyharness.model.watch import Watch
from pyharness.reference.mixed.branching import PseudoCosts, any_split
from pyharness.reference.mixed.incumbent import Incumbent
from pyharness.reference.mixed.rounding import RoundingError, rounded_solution
from pyharness.reference.mixed.subprogram import Arbitration, Subprogram
from pyharness.reference.procedure.protocol import AtLeast, Solution
from pyharness.relaxation.program import Floats, relax
from pyharness.relaxation.simplex import LpStatus, Simplex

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
        self.program = relax(problem)
        self.simplex = Simplex(self.program, watch)
        if not self.simplex.faithful:
            cause = "a coefficient is too small (1e-12 or less) or too large for the relaxation"
            raise InputError(cause, problem.name or None)
        self.integers = np.flatnonzero([v.integer for v in problem.variables]).astype(np.int32)
        self.incumbent = Incumbent(problem, within)
        self.points: dict[tuple[Value, ...], tuple[Value, ...]] = {}
        self.counters: dict[str, float] = {}
        self._pseudo_costs = PseudoCosts(len(self.integers))
        self.unbounded = np.isinf(self.program.upper - self.program.lower)[self.integers].tolist()
        self._first_values: list[float] = []
        self._last_basis: Any = None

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
            node.failed = True
            return node.value
        node.value, relaxed, node.basis = self.simplex.read()
        self._last_basis = node.basis
        if node.origin is not None:
            self._pseudo_costs.observe(node.origin, node.value)
        if status is LpStatus.CUT_OFF or node.value >= self.incumbent.cutoff:
            self.found_too_costly(node, relaxed)
            return self.incumbent.evaluation(max(node.value, self.incumbent.cutoff))
        return self._examine(node, relaxed)

    def solution(self, node: Subprogram) -> Solution[float] | None:
        return node.solution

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
        integers = x.take(self.integers)
        if node.origin is None:
            self._first_values = integers.tolist()
        node.split = self._pseudo_costs.choose(integers, node)
        if node.split is not None:
            return self.incumbent.evaluation(self.found_fractional(node, relaxed, x))
        node.split = any_split(integers, node)
        try:
            node.solution = self._rounded(x, integers.clip(node.lower, node.upper))
        except RoundingError:
            node.failed = node.split is None
            return node.value
        if node.solution is None:
            return None if node.split is None else node.value
        self.found_solution(node, relaxed)
        # If rounding has cost something, a fraction was carrying the relaxation, whose value then
        # stays below the cutoff: the search goes on.
        return node.solution.value if node.split is None else self.incumbent.evaluation(node.value)

    def _rounded(self, x: Floats, integers: Floats) -> Solution[float] | None:
        point = rounded_solution(self.problem, x, integers, self._watch, self.simplex.effort)
        if point is None:
            return None
        objective = float(self.problem.objective(point))
        value = -objective if self.problem.maximise else objective
        self.incumbent.improve(value)
        key = tuple(point[j] for j in self.integers)
        self.points.setdefault(key, point)
        return Solution(value, key)
