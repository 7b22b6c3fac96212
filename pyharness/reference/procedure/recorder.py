"""The optional memory of a search: its trace, and Hervé's information at each vertex."""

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
    """What is certain about a marked vertex (Hervé 1968, 2.2)."""

    node: N
    evaluation: V | None
    """Its own, raised to the least of its children's; None if it is empty."""
    sufficiently_known: bool
    closed: bool


@dataclass(slots=True)
class _Entry(Generic[N, V]):
    node: N
    parent: int | None
    evaluation: V | None
    unmarked: V | None
    """The evaluation of the children that were never marked; None if there is none."""
    solution: Solution[V] | None = None
    children: list[int] = field(default_factory=list)
    closed_at: int | None = None


class Recorder(Generic[N, V]):
    """Told of each event by the search."""

    def __init__(self, goal: OneOptimum[V], describe: Callable[[N], str]) -> None:
        self._goal, self._describe = goal, describe
        self._entries: list[_Entry[N, V]] = []
        self._improvements: list[tuple[V, int]] = []
        self._marked = self._threshold_since = 0

    def marked(self, node: N, parent: int | None, evaluation: V | None) -> None:
        """The next node has been examined."""
        if self._marked < LARGEST_TRACE:
            closed_at = self._marked if evaluation is None else None
            self._entries.append(_Entry(node, parent, evaluation, evaluation, closed_at=closed_at))
            if parent is not None:
                self._entries[parent].children.append(self._marked)
        self._marked += 1

    def reached_again(self, parent: int, number: int) -> None:
        """A second path leads to a marked vertex."""
        if max(parent, number) < len(self._entries):
            self._entries[parent].children.append(number)

    def exhibited(self, number: int, solution: Solution[V]) -> None:
        """The node just marked has shown a solution."""
        if self._marked <= LARGEST_TRACE:
            self._entries[number].solution = solution
            if not self._improvements or solution.value < self._improvements[-1][0]:
                self._improvements.append((solution.value, number))

    def raised(self, number: int, evaluation: V) -> None:
        """The unmarked children of a vertex have a better evaluation."""
        if self._marked <= LARGEST_TRACE:
            self._entries[number].unmarked = evaluation

    def closed(self, number: int, exhausted: bool) -> None:
        """A vertex has left the list, with all its children marked or not."""
        if self._marked <= LARGEST_TRACE:
            entry = self._entries[number]
            entry.closed_at = self._marked - 1
            entry.unmarked = None if exhausted else entry.unmarked

    def threshold_changed(self) -> None:
        """The goal has a new epsilon, which settles nothing before now."""
        self._threshold_since = self._marked - 1

    def trace(self, proven: bool) -> Trace:
        """The tree so far."""
        optimum = self._goal.best.value if proven and self._goal.best else None
        nodes = tree_nodes(starmap(self._examined, enumerate(self._entries)), optimum)
        return Trace(nodes, cut=self._marked > len(self._entries))

    def states(self) -> tuple[VertexState[N, V], ...]:
        """The vertices by number, with evaluations passed up from the children (Hervé 1968, 4)."""
        graph = {number: entry.children for number, entry in enumerate(self._entries)}
        passed_up: dict[int, Any] = {}
        for number in TopologicalSorter(graph).static_order():
            entry = self._entries[number]
            parts = [entry.unmarked, *(passed_up[child] for child in entry.children)]
            parts.append(entry.solution.value if entry.solution else None)
            least = min((part for part in parts if part is not None), default=None)
            own = entry.evaluation
            passed_up[number] = None if least is None or own is None else max(least, own)
        return tuple(
            VertexState(
                entry.node, passed_up[k], self._settled(passed_up[k]), self._settled(entry.unmarked)
            )
            for k, entry in enumerate(self._entries)
        )

    def _settled(self, evaluation: V | None) -> bool:
        best = self._goal.best
        return evaluation is None or (
            best is not None and self._goal.settles(evaluation, best.value)
        )

    def _examined(self, number: int, entry: _Entry[N, V]) -> Examined:
        closed_at = self._closed_at(number, entry)
        decision = "" if entry.parent is None else self._describe(entry.node)
        value = entry.solution.value if entry.solution else None
        fate = Fate.EMPTY if entry.unmarked is None else Fate.PRUNED
        # Its children may all have been marked from other parents.
        fate = Fate.SEPARATED if entry.children else Fate.OPEN if closed_at is None else fate
        return (number, entry.parent, decision, entry.evaluation, fate, value, closed_at)

    def _closed_at(self, number: int, entry: _Entry[N, V]) -> int | None:
        """The search drops a settled vertex only on coming to it; this tells since when it was."""
        evaluation, last_child = entry.unmarked, max([number, *entry.children])
        if evaluation is None:
            return last_child
        found = self._improvements
        place = bisect_left(found, True, key=lambda one: self._goal.settles(evaluation, one[0]))
        if place == len(found) or self._threshold_since >= len(self._entries):
            return entry.closed_at
        settled_at = max(found[place][1], last_child, self._threshold_since)
        return settled_at if entry.closed_at is None else min(settled_at, entry.closed_at)
