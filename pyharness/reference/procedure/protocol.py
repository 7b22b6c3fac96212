"""How a problem describes itself to the procedure."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, Protocol, TypeVar


class Ordered(Protocol):
    """Values need only a total order, `<` and `==` (Roy 1969, 4, remark 1). Less is better."""

    def __lt__(self, other: Any, /) -> bool: ...


N = TypeVar("N")
V = TypeVar("V", bound=Ordered)


class Solution(NamedTuple, Generic[V]):
    """A decision and its value. The point must be hashable when several solutions are wanted."""

    value: V
    point: Any


@dataclass(frozen=True)
class AtLeast(Generic[V]):
    """Yielded by `separate` between children: an evaluation of all those still to come.

    It lets a child be put off, or left out, without being examined (Hervé 1968, 4).
    """

    evaluation: V


class SearchProblem(Protocol[N, V]):
    """A set of decisions to minimise over. A node, of any type, stands for a subset."""

    def root(self) -> N:
        """The whole set."""

    def separate(self, node: N, /) -> Iterable[N | AtLeast[V]]:
        """Subsets that together make up the node, in transverse order; none if it is terminal."""

    def evaluate(self, node: N, /) -> V | None:
        """A value that no decision of the node beats, or None if it is known to be empty."""

    def solution(self, node: N, /) -> Solution[V] | None:
        """The best decision of a terminal node. Any other node may offer a good one, or None."""


@dataclass(frozen=True)
class Criterion(Generic[N]):
    """A secondary criterion, which must not exceed a level (Roy 1969, 4 and 6a)."""

    evaluate: Callable[[N], Any]
    """For a node: a value of the criterion that none of its decisions is below."""
    value: Callable[[Any], Any]
    """For the point of a solution: the value of the criterion."""
    level: Any


class Vertex(Generic[N, V]):
    """A marked node (Hervé 1968, 2.2.3), as a selection rule sees it."""

    __slots__ = (
        "_children",
        "_put_back",
        "depth",
        "evaluation",
        "node",
        "number",
        "solved",
        "step",
    )

    def __init__(self, node: N, evaluation: V, number: int, step: int, depth: int) -> None:
        self.node = node
        self.evaluation = evaluation
        """Of the part of the node that is still unmarked."""
        self.number = number
        """Its place in the order of marking; the root is 0."""
        self.step = step
        """The step that marked it. Children marked all at once share one."""
        self.depth = depth
        self.solved = False
        """Whether it has shown a solution that is as good as its evaluation."""
        self._children: Iterator[N | AtLeast[V]] | None = None
        self._put_back: tuple[N, ...] = ()
