"""OPHÉLIE MIXTE with validity conditions: the parts of Tergny 1971, III that are in italics."""

from collections.abc import Iterator
from functools import partial
from itertools import count
from typing import Any

import numpy as np

from pyharness.model.numbers import Number
from pyharness.model.problem import Problem
from pyharness.model.watch import Watch
from pyharness.reference.mixed.branching import INTEGRALITY_TOLERANCE
from pyharness.reference.mixed.conditions import Condition, Deriver, with_rows
from pyharness.reference.mixed.ophelie import Ophelie
from pyharness.reference.mixed.pivot import PivotRow
from pyharness.reference.mixed.subprogram import Split, Subprogram
from pyharness.reference.mixed.table import MOST_PIVOTS, Bounds, Conditions, ConditionTable
from pyharness.relaxation.program import Floats

_COUNTERS = (
    *(f"{what}_type_{k}" for what in ("conditions", "saved_by") for k in (1, 2, 3)),
    *("fixed_at_step_2", "eliminated_at_step_2", "fixed_definitively", "saved_by_definitive"),
    *("fixed_by_reduced_cost", "fixed_during_simplex", "conditions_as_rows"),
)


class Tergny(Ophelie):
    """Each terminal subprogram leaves a condition, which may spare a later one its relaxation."""

    def __init__(
        self,
        problem: Problem,
        within: Number | None,
        watch: Watch,
        conditions: Conditions | None = None,
    ) -> None:
        self._conditions = conditions = Conditions() if conditions is None else conditions
        carried = conditions._recall(problem)
        searched = with_rows(problem, carried) if conditions._as_rows else problem
        super().__init__(searched, within, watch)
        self.counters |= dict.fromkeys(_COUNTERS, 0)
        self.counters["conditions_as_rows"] = len(searched.constraints) - len(problem.constraints)
        self._deriver = Deriver(self.program, self.integers)
        self._table = ConditionTable(len(self.integers), conditions._keep)
        # These bounds may rest on the best solution, so they end with the search.
        self._definitive = self.root()
        for condition in () if conditions._as_rows else carried:
            self._enter(condition)

    def evaluate(self, node: Subprogram) -> float | None:
        if (pivots := self._conditions._fix_every) and self.incumbent.cutoff < np.inf:
            self.simplex.pause_every(pivots, partial(self._fix_during_simplex, node, count()))
        return super().evaluate(node)

    def found_solution(self, node: Subprogram, relaxed: Any) -> None:
        self._table.tighten(self.incumbent.cutoff)
        self._arbitrate_definitively(latest_only=False)
        self._derive(1, np.array(relaxed.row_dual), node)

    def found_empty(self, node: Subprogram) -> None:
        if self.simplex.ray is not None:
            self._derive(2, self.simplex.ray, node)

    def found_too_costly(self, node: Subprogram, relaxed: Any) -> None:
        self._derive(3, np.array(relaxed.row_dual), node)

    def found_fractional(self, node: Subprogram, relaxed: Any, x: Floats) -> float:
        levels = x.take(self.integers).clip(node.lower, node.upper)
        if (room := self.incumbent.cutoff - node.value) < np.inf:
            reduced_costs = np.fromiter(relaxed.col_dual, float, len(x)).take(self.integers)
            self.restrict("fixed_by_reduced_cost", node, _affordable(node, reduced_costs, room))
        if self.restrict("fixed_at_step_2", node, self._table.allowed(node.lower, node.upper)):
            if _is_crossed(node):
                self.counters["eliminated_at_step_2"] += 1
                node.split = None
                return node.value
            node.split = _forced_split(node, levels) or node.split
        return super().found_fractional(node, relaxed, x)

    def found_pivot_row(self, node: Subprogram, row: PivotRow, x: Floats) -> None:
        for up in self.sides(node):
            # A penalty that closes a child is the test of type 3, made at its first pivot.
            if node.penalties[up] >= self.incumbent.cutoff - node.value:
                multipliers = row.multipliers_after(up, len(self.program.row_lower))
                self._derive(3, multipliers, self.half(node, up))

    def worth_solving(self, node: Subprogram) -> bool:
        np.maximum(node.lower, self._definitive.lower, out=node.lower)
        np.minimum(node.upper, self._definitive.upper, out=node.upper)
        if _is_crossed(node):
            self.counters["saved_by_definitive"] += 1
            return False
        if (type_ := self._table.excluding(node.lower, node.upper)) is not None:
            self.counters[f"saved_by_type_{type_}"] += 1
        return type_ is None

    def register(self, condition: Condition) -> None:
        """Take a new condition."""
        self.counters[f"conditions_type_{condition.type}"] += 1
        self._enter(condition)
        if condition.type == 2:
            self._conditions._carried.append(condition)

    def restrict(self, counter: str, node: Subprogram, bounds: Bounds | None) -> bool:
        """Give a subprogram narrower bounds, if there are any, and count the variables changed."""
        if bounds is None:
            return False
        changed = int(np.count_nonzero((bounds[0] != node.lower) | (bounds[1] != node.upper)))
        node.lower[:], node.upper[:] = bounds
        self.counters[counter] += 0 if _is_crossed(node) else changed
        return True

    def _derive(self, type_: int, multipliers: Floats, node: Subprogram) -> None:
        condition = self._deriver.finer(type_, multipliers)
        if condition is not None and self._conditions.plain:
            cutoff = self.incumbent.cutoff
            condition = self._deriver.plain(condition, node.lower, node.upper, cutoff)
        if condition is not None:
            self.register(condition)

    def _enter(self, condition: Condition) -> None:
        self._table.add(condition)
        self._arbitrate_definitively(latest_only=True)

    def _arbitrate_definitively(self, latest_only: bool) -> None:
        """Exclude from the whole search each value that a condition rules out at the root.

        This is the case of an empty J- in section II, types 2 and 3.
        """
        whole = self._definitive
        allowed = self._table.allowed(whole.lower, whole.upper, latest_only)
        self.restrict("fixed_definitively", whole, allowed)

    def _fix_during_simplex(self, node: Subprogram, pauses: Iterator[int]) -> None:
        """The basis of a pause need not be dual feasible, so its bound is worked out afresh."""
        if next(pauses) > len(self.program.cost) + len(self.program.row_lower):
            # Restarts can make HiGHS go round in circles.
            self.simplex.pause_every(MOST_PIVOTS)
        cutoff, multipliers = self.incumbent.cutoff, np.array(self.simplex.read()[1].row_dual)
        bound, reduced_costs = self._deriver.bound(multipliers, node.lower, node.upper)
        bounds = _affordable(node, reduced_costs, cutoff - bound) if bound < cutoff else None
        if self.restrict("fixed_during_simplex", node, bounds):
            self.simplex.bound(self.integers, node.lower, node.upper)


def _is_crossed(node: Subprogram) -> bool:
    return bool((node.lower > node.upper).any())


def _affordable(node: Subprogram, reduced_costs: Floats, room: float) -> Bounds | None:
    """The "arbitrages supplémentaires": a step that costs more than the room is barred."""
    too_costly = (abs(reduced_costs) > max(room, 1e-6)) & (node.lower < node.upper)
    if not too_costly.any():
        return None
    levels = np.where(reduced_costs > 0, node.lower, node.upper)
    return np.where(too_costly, levels, node.lower), np.where(too_costly, levels, node.upper)


def _forced_split(node: Subprogram, levels: Floats) -> Split | None:
    """Step 2: a variable whose relaxed level is excluded has only one subprogram to generate."""
    outside = np.maximum(node.lower - levels, levels - node.upper)
    if outside[j := int(outside.argmax())] <= INTEGRALITY_TOLERANCE:
        return None
    level = levels.item(j)
    return Split(j, level, node.lower.item(j) - 1 if level < node.lower[j] else node.upper.item(j))
