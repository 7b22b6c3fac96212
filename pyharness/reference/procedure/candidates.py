"""The candidate list Z: the vertices that are marked and not closed."""

from collections.abc import Callable, Iterator
from heapq import heappop, heappush
from typing import Any, Generic, TypeAlias

from sortedcontainers import SortedList

from pyharness.reference.procedure.protocol import N, V, Vertex
from pyharness.reference.procedure.rules import Rule

_Entry: TypeAlias = tuple[Any, int, Vertex[N, V]]


class Candidates(Generic[N, V]):
    """A heap in the order of a rule."""

    def __init__(self, rule: Rule) -> None:
        self._key = rule.key
        self._heap: list[_Entry[N, V]] = []

    def __len__(self) -> int:
        return len(self._heap)

    def __iter__(self) -> Iterator[Vertex[N, V]]:
        return (vertex for _, _, vertex in self._heap)

    def add(self, vertex: Vertex[N, V]) -> None:
        """Enter a vertex."""
        heappush(self._heap, (self._key(vertex), vertex.number, vertex))

    def choose(self, step: int) -> Vertex[N, V] | None:
        """The vertex to separate after this step, which stays until `take`."""
        return self._heap[0][2] if self._heap else None

    def take(self, chosen: Vertex[N, V]) -> None:
        """Remove the vertex that `choose` has just given."""
        heappop(self._heap)


class SortedCandidates(Candidates[N, V]):
    """A list that any vertex can leave, as a cap (Roy 1969, 7c) and delta-star (6a) require."""

    def __init__(self, rule: Rule, cap: int | None, drop: Callable[[Vertex[N, V]], None]) -> None:
        super().__init__(rule)
        self._negligible, self._cap, self._drop = rule.negligible, cap, drop
        self._entries: dict[int, _Entry[N, V]] = {}
        self._by_rule: SortedList[_Entry[N, V]] = SortedList()
        self._by_evaluation: SortedList[tuple[V, _Entry[N, V]]] = SortedList()
        self._latest: list[_Entry[N, V]] = []

    def __len__(self) -> int:
        return len(self._entries)

    def __iter__(self) -> Iterator[Vertex[N, V]]:
        return (vertex for _, _, vertex in self._entries.values())

    def add(self, vertex: Vertex[N, V]) -> None:
        entry = self._entries[vertex.number] = (self._key(vertex), vertex.number, vertex)
        self._by_rule.add(entry)
        self._by_evaluation.add((vertex.evaluation, entry))
        self._latest.append(entry)
        if self._cap is not None and len(self._entries) > self._cap:
            _, (_, _, last) = self._by_evaluation[-1]
            self._drop(last)
            self.take(last)

    def choose(self, step: int) -> Vertex[N, V] | None:
        latest, self._latest = [e for e in self._latest if e[1] in self._entries], []
        if not self._entries:
            return None
        first = self._by_rule[0][2]
        if self._negligible is not None and latest:
            # With no child left, the branch goes on at their parent if it has more to mark.
            child = min([e for e in latest if e[2].step == step] or latest)[2]
            if self._negligible(first.evaluation, child.evaluation):
                return child
        return first

    def take(self, chosen: Vertex[N, V]) -> None:
        entry = self._entries.pop(chosen.number)
        self._by_rule.remove(entry)
        self._by_evaluation.remove((chosen.evaluation, entry))
