"""What a search keeps under `record=True`: its tree, and the state of each node."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from itertools import starmap
from typing import Any, Generic

from pyharness.model.trace import LARGEST_TRACE, Examined, Fate, Trace, tree_nodes
from pyharness.reference.procedure.goal import OneOptimum
from pyharness.reference.procedure.protocol import N, Solution, V


@dataclass(frozen=True, slots=True)
class VertexState(Generic[N, V]):
    """What is known about a node that has been examined (Hervé 1968, 2.2)."""

    node: N
    evaluation: V | None
    """Its bound, raised to the least bound of its children. None if it is infeasible."""
    sufficiently_known: bool
    """Whether nothing below it needs to be searched."""
    closed: bool
    """Whether it has no child left that is worth generating."""


@dataclass(slots=True)
class _Entry(Generic[N, V]):
    node: N
    parent: int | None
    evaluation: V | None
    remaining_bound: V | None
    """The bound on the children that have not been examined, or None if there are none."""
    solution: Solution[V] | None = None
    children: list[int] = field(default_factory=list)
    closed_at: int | None = None
    """The number of the latest node to have been examined when this one was closed."""


class Recorder(Generic[N, V]):
    """The search calls one of these methods at each event."""

    def __init__(self, goal: OneOptimum[V], describe: Callable[[N], str]) -> None:
        self._goal, self._describe = goal, describe
        self._entries: list[_Entry[N, V]] = []
        self._improvements: list[tuple[V, int]] = []
        self._nodes = self._epsilon_changed_at = 0

    def examined(self, node: N, parent: int | None, evaluation: V | None) -> None:
        """The next node has been examined."""
        if self._nodes < LARGEST_TRACE:
            closed_at = self._nodes if evaluation is None else None
            self._entries.append(_Entry(node, parent, evaluation, evaluation, closed_at=closed_at))
            if parent is not None:
                self._entries[parent].children.append(self._nodes)
        self._nodes += 1

    def reached_again(self, parent: int, number: int) -> None:
        """A second path has led to a node that was examined before."""
        if max(parent, number) < len(self._entries):
            self._entries[parent].children.append(number)

    def found_solution(self, number: int, solution: Solution[V]) -> None:
        """The node just examined has given a solution."""
        if self._nodes <= LARGEST_TRACE:
            self._entries[number].solution = solution
            if not self._improvements or solution.value < self._improvements[-1][0]:
                self._improvements.append((solution.value, number))

    def raised(self, number: int, evaluation: V) -> None:
        """An `AtLeast` has raised the bound on the remaining children of a vertex."""
        if self._nodes <= LARGEST_TRACE:
            self._entries[number].remaining_bound = evaluation

    def closed(self, number: int, exhausted: bool) -> None:
        """A vertex is no longer open. It is `exhausted` if all its children were examined."""
        if self._nodes <= LARGEST_TRACE:
            entry = self._entries[number]
            entry.closed_at = self._nodes - 1
            entry.remaining_bound = None if exhausted else entry.remaining_bound

    def epsilon_changed(self) -> None:
        """Epsilon has changed, so no node may be shown as pruned by it before this moment."""
        self._epsilon_changed_at = self._nodes - 1

    def trace(self, proven: bool) -> Trace:
        """The tree so far."""
        optimum = self._goal.best.value if proven and self._goal.best else None
        nodes = tree_nodes(starmap(self._trace_row, enumerate(self._entries)), optimum)
        return Trace(nodes, cut=self._nodes > len(self._entries))

    def states(self) -> tuple[VertexState[N, V], ...]:
        """The vertices by number, with evaluations passed up from the children (Hervé 1968, 4)."""
        graph = {number: entry.children for number, entry in enumerate(self._entries)}
        passed_up: dict[int, Any] = {}
        for number in TopologicalSorter(graph).static_order():
            entry = self._entries[number]
            parts = [entry.remaining_bound, *(passed_up[child] for child in entry.children)]
            parts.append(entry.solution.value if entry.solution else None)
            least = min((part for part in parts if part is not None), default=None)
            own = entry.evaluation
            passed_up[number] = None if least is None or own is None else max(least, own)
        return tuple(
            VertexState(
                entry.node,
                passed_up[k],
                self._can_prune(passed_up[k]),
                self._can_prune(entry.remaining_bound),
            )
            for k, entry in enumerate(self._entries)
        )

    def _can_prune(self, evaluation: V | None) -> bool:
        best = self._goal.best
        return evaluation is None or (
            best is not None and self._goal.prunes(evaluation, best.value)
        )

    def _trace_row(self, number: int, entry: _Entry[N, V]) -> Examined:
        closed_at = self._closed_at(number, entry)
        decision = "" if entry.parent is None else self._describe(entry.node)
        value = entry.solution.value if entry.solution else None
        if entry.children:  # With `identity`, these may all have been reached from other parents.
            fate = Fate.SEPARATED
        elif closed_at is None:
            fate = Fate.OPEN
        else:
            fate = Fate.EMPTY if entry.remaining_bound is None else Fate.PRUNED
        return (number, entry.parent, decision, entry.evaluation, fate, value, closed_at)

    def _closed_at(self, number: int, entry: _Entry[N, V]) -> int | None:
        """When a vertex could first be pruned, though the search notices only on selecting it."""
        evaluation, last_child = entry.remaining_bound, max([number, *entry.children])
        if evaluation is None:
            return last_child
        found = self._improvements
        place = bisect_left(found, True, key=lambda one: self._goal.prunes(evaluation, one[0]))
        if place == len(found) or self._epsilon_changed_at >= len(self._entries):
            return entry.closed_at
        prunable_at = max(found[place][1], last_child, self._epsilon_changed_at)
        return prunable_at if entry.closed_at is None else min(prunable_at, entry.closed_at)
