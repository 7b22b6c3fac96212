"""The record of a tree search. Every method yields the same kind."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, NamedTuple, TypeAlias

from pyharness.model.drawable import Drawable

LARGEST_TRACE = 200_000
"""Nodes that a solver records. The search goes on past it, and the trace says that it is cut."""


class Fate(StrEnum):
    """What became of a node."""

    SEPARATED = "separated"
    EMPTY = "empty"
    PRUNED = "pruned"
    SOLUTION = "solution"
    OPTIMUM = "optimum"
    OPEN = "open"
    """Still a candidate when the search, or the record, stopped."""


class ClosingRule(NamedTuple):
    """Why a search made no child, or no further child, of a node."""

    tag: str
    """Short enough for the node's label."""
    meaning: str

    def __str__(self) -> str:
        return f"{self.tag}: {self.meaning}"


@dataclass(frozen=True, slots=True)
class TraceNode:
    """One examined node."""

    number: int
    parent: int | None
    """The number of its parent; None at the root."""
    decision: str
    """What leads here from the parent, such as `x3 = 1`. It may hold the user's names."""
    bound: Any
    """Its evaluation when examined, in the user's sense; None if it has none."""
    fate: Fate
    value: Any = None
    """The value of the solution that it exhibited, if it did."""
    closed_at: int | None = None
    """The node is a candidate from its own examination until that of the node with this number.

    It equals `number` for a node that was never a candidate, and is None for one that still is.
    """
    rule: ClosingRule | None = None
    """The rule that closed it, where that has been worked out."""


@dataclass(frozen=True, slots=True, repr=False)
class Trace(Drawable):
    """The nodes in the order of their examination, which is that of their numbers."""

    nodes: tuple[TraceNode, ...]
    maximise: bool = False
    cut: bool = False
    """Whether the search examined more nodes than are recorded here."""

    def __repr__(self) -> str:
        return f"Trace({len(self.nodes)} nodes, maximise={self.maximise}, cut={self.cut})"

    def mapped(self, objective: Callable[[Any], Any], maximise: bool) -> "Trace":
        """The same tree with its bounds and values in another scale or sense."""
        nodes = (
            replace(
                node,
                bound=None if node.bound is None else objective(node.bound),
                value=None if node.value is None else objective(node.value),
            )
            for node in self.nodes
        )
        return Trace(tuple(nodes), maximise, self.cut)


Examined: TypeAlias = tuple[int, int | None, str, Any, Fate, Any, int | None]
"""The fields of a `TraceNode`, with its fate as a leaf. One that is itself a solution stays so."""


def tree_nodes(examined: Iterable[Examined], optimum: Any) -> tuple[TraceNode, ...]:
    """The nodes of any search, given its optimum if that is proven."""
    examined = list(examined)
    last_child = {node[1]: node[0] for node in examined}
    nodes = []
    for number, parent, decision, bound, fate, value, closed_at in examined:
        if value is not None and value == optimum:
            fate = Fate.OPTIMUM
        elif number in last_child and fate is not Fate.SOLUTION:
            fate = Fate.SEPARATED
        elif value is not None:
            fate = Fate.SOLUTION
        if closed_at is not None and closed_at < (last := last_child.get(number, number)):
            closed_at = last
        nodes.append(TraceNode(number, parent, decision, bound, fate, value, closed_at))
    return tuple(nodes)


def trace_of(drawable: Drawable) -> Trace | None:
    """None if the search was not recorded."""
    return drawable if isinstance(drawable, Trace) else getattr(drawable, "trace", None)
