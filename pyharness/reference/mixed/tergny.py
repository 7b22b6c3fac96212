"""OPHÉLIE MIXTE with validity conditions: the parts of Tergny 1971, III that are in italics."""

from typing import Any

import numpy as np

from pyharness.model.numbers import Number
from pyharness.model.problem import Problem
from pyharness.model.watch import Watch
from pyharness.reference.mixed.conditions import Condition, Deriver
from pyharness.reference.mixed.ophelie import Ophelie
from pyharness.reference.mixed.pivot import PivotRow
from pyharness.reference.mixed.subprogram import Subprogram
from pyharness.reference.mixed.table import Conditions, ConditionTable
from pyharness.relaxation.program import Floats


class Tergny(Ophelie):
    """Each terminal subprogram leaves a condition, which may spare a later one its relaxation."""

    def __init__(
        self,
        problem: Problem,
        within: Number | None,
        watch: Watch,
        conditions: Conditions | None = None,
    ) -> None:
        super().__init__(problem, within, watch)
        self._conditions = Conditions() if conditions is None else conditions
        self._deriver = Deriver(self.program, self.integers)
        self._table = ConditionTable(len(self.integers))
        for condition in self._conditions._recall(problem):
            self._table.add(condition)
        names = [f"{what}_type_{k}" for what in ("conditions", "saved_by") for k in (1, 2, 3)]
        self.counters |= dict.fromkeys([*names, "fixed_by_reduced_cost"], 0)

    def found_solution(self, node: Subprogram, relaxed: Any) -> None:
        self._table.tighten(self.incumbent.cutoff)
        self._derive(1, np.array(relaxed.row_dual), node)

    def found_empty(self, node: Subprogram) -> None:
        if self.simplex.ray is not None:
            self._derive(2, self.simplex.ray, node)

    def found_too_costly(self, node: Subprogram, relaxed: Any) -> None:
        self._derive(3, np.array(relaxed.row_dual), node)

    def found_pivot_row(self, node: Subprogram, row: PivotRow, x: Floats) -> None:
        room = self.incumbent.cutoff - node.value
        for up in (False, True):
            # A penalty that closes a child is the test of type 3, made at its first pivot.
            if node.penalties[up] >= room:
                multipliers = row.multipliers_after(up, len(self.program.row_lower))
                self._derive(3, multipliers, self.half(node, up))
        if room < np.inf:
            self._fix_by_reduced_cost(node, row.reduced_costs.take(self.integers), room)

    def sides_to_generate(self, node: Subprogram, sides: tuple[bool, bool]) -> list[bool]:
        assert node.split is not None
        types = self._table.excluding_sides(node.lower, node.upper, node.split)
        room = self.incumbent.cutoff - node.value
        for up in sides:
            if types[up] is not None and node.penalties[up] < room:
                self.counters[f"saved_by_type_{types[up]}"] += 1
        return [up for up in sides if types[up] is None]

    def worth_solving(self, node: Subprogram) -> bool:
        if (type_ := self._table.excluding(node.lower, node.upper)) is not None:
            self.counters[f"saved_by_type_{type_}"] += 1
        return type_ is None

    def register(self, condition: Condition) -> None:
        """Enter a condition in the table."""
        self.counters[f"conditions_type_{condition.type}"] += 1
        self._table.add(condition)
        if condition.type == 2:
            self._conditions._keep(condition)

    def _derive(self, type_: int, multipliers: Floats, node: Subprogram) -> None:
        condition = self._deriver.finer(type_, multipliers)
        if condition is not None and self._conditions.plain:
            cutoff = self.incumbent.cutoff
            condition = self._deriver.plain(condition, node.lower, node.upper, cutoff)
        if condition is not None:
            self.register(condition)

    def _fix_by_reduced_cost(self, node: Subprogram, reduced_costs: Floats, room: float) -> None:
        """The "arbitrages supplémentaires": a step that costs more than the room is barred."""
        dear = (abs(reduced_costs) > max(room, 1e-6)) & (node.lower < node.upper)
        for j in dear.nonzero()[0].tolist():
            if reduced_costs[j] > 0:
                node.upper[j] = node.lower[j]
            else:
                node.lower[j] = node.upper[j]
            self.counters["fixed_by_reduced_cost"] += 1
