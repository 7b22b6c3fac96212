"""The open nodes of a search, which Roy calls the candidate list Z."""

from collections.abc import Callable, Iterator
from heapq import heappop, heappush
from numbers import Real
from typing import Any, Generic, TypeAlias

from sortedcontainers import SortedList

from pyharness.model.errors import InputError
from pyharness.reference.procedure.protocol import N, V, Vertex
from pyharness.reference.procedure.rules import Rule

_Entry: TypeAlias = tuple[Any, int, Vertex[N, V]]
"""The key under the rule, the number of the vertex to break ties, and the vertex."""


class Candidates(Generic[N, V]):
    """The open vertices in a heap, ordered by a selection rule."""

    def __init__(self, rule: Rule, cap: int | None = None) -> None:
        self.rule, self.cap, self._key = rule, cap, rule.key
        self._heap: list[_Entry[N, V]] = []

    def __len__(self) -> int:
        return len(self._heap)

    def __iter__(self) -> Iterator[Vertex[N, V]]:
        return (vertex for _, _, vertex in self._heap)

    def add(self, vertex: Vertex[N, V]) -> None:
        """Add an open vertex."""
        heappush(self._heap, (self._key(vertex), vertex.number, vertex))

    def take_over(self, earlier: "Candidates[N, V]") -> None:
        """Add the vertices of the list that this one replaces."""
        for vertex in earlier:
            self.add(vertex)

    def choose(self, step: int) -> Vertex[N, V] | None:
        """The vertex to branch on after this step. It stays in the list until `take`."""
        return self._heap[0][2] if self._heap else None

    def take(self, chosen: Vertex[N, V]) -> None:
        """Remove the vertex that `choose` has just given."""
        heappop(self._heap)


class SortedCandidates(Candidates[N, V]):
    """A slower list from which any vertex can be removed, not only the first.

    A cap removes the worst (Roy 1969, 7c), and `staying_on_branch` takes a new child (6a).
    """

    def __init__(self, rule: Rule, cap: int | None, drop: Callable[[Vertex[N, V]], None]) -> None:
        super().__init__(rule, cap)
        self._negligible, self._drop = rule.negligible, drop
        self._entries: dict[int, _Entry[N, V]] = {}
        self._by_rule: SortedList[_Entry[N, V]] = SortedList()
        self._by_evaluation: SortedList[tuple[V, _Entry[N, V]]] = SortedList()
        self._just_added: list[int] = []

    def __len__(self) -> int:
        return len(self._entries)

    def __iter__(self) -> Iterator[Vertex[N, V]]:
        return (vertex for _, _, vertex in self._entries.values())

    def add(self, vertex: Vertex[N, V]) -> None:
        entry = self._entries[vertex.number] = (self._key(vertex), vertex.number, vertex)
        self._by_rule.add(entry)
        self._by_evaluation.add((vertex.evaluation, entry))
        self._just_added.append(vertex.number)
        if self.cap is not None and len(self._entries) > self.cap:
            _, (_, _, worst) = self._by_evaluation[-1]
            self._drop(worst)
            self.take(worst)

    def take_over(self, earlier: Candidates[N, V]) -> None:
        super().take_over(earlier)
        if isinstance(earlier, SortedCandidates):
            self._just_added = earlier._just_added

    def choose(self, step: int) -> Vertex[N, V] | None:
        latest = [self._entries[number] for number in self._just_added if number in self._entries]
        self._just_added = []
        if not self._entries:
            return None
        first = self._by_rule[0][2]
        if self._negligible is not None and latest:
            # If no new child is open, stay with the parent, which `one_at_a_time` has added again.
            children = [entry for entry in latest if entry[2].step == step]
            _, _, child = min(children or latest)
            if self._negligible(first.evaluation, child.evaluation):
                return child
        return first

    def take(self, chosen: Vertex[N, V]) -> None:
        entry = self._entries.pop(chosen.number)
        self._by_rule.remove(entry)
        self._by_evaluation.remove((chosen.evaluation, entry))


def make_candidates(
    select: Rule, cap: int | None, drop: Callable[[Vertex[N, V]], None]
) -> Candidates[N, V]:
    """The empty list that the options of `Search` ask for."""
    if not isinstance(select, Rule):
        raise InputError("select must be a Rule: wrap a key function as Rule(key)")
    if cap is not None and not (isinstance(cap, Real) and cap >= 1):
        raise InputError(f"max_candidates must be at least 1, not {cap!r}")
    if cap is None and select.negligible is None:
        return Candidates(select)
    return SortedCandidates(select, cap, drop)
