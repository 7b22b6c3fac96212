"""The types by which a user's problem and the search talk to each other."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, Protocol, TypeVar


class Ordered(Protocol):
    """Values need only a total order, `<` and `==` (Roy 1969, 4, remark 1). Less is better."""

    def __lt__(self, other: Any, /) -> bool: ...


N = TypeVar("N")
V = TypeVar("V", bound=Ordered)


class Solution(NamedTuple, Generic[V]):
    """A feasible solution and its objective value.

    Args:
        value: The objective value. Less is better.
        point: The solution itself, in any form. It must be hashable under `all_optimal` or
            `within`.

    Example:
        >>> from pyharness.search import Solution
        >>> value, point = Solution(13, (1, 0, 2))
        >>> value
        13
    """

    value: V
    point: Any


@dataclass(frozen=True)
class AtLeast(Generic[V]):
    """A lower bound on all the children still to come, which `separate` may yield among them.

    If the incumbent is at least as good, those children are never generated (Hervé 1968, 4). A node
    can thus have endlessly many.

    Args:
        evaluation: A value that no solution in any later child is below.

    Example:
        Minimise (n - 5)² + 2n over all the integers n >= 0. No n from k on costs less than 2k.

        >>> from itertools import count
        >>> from pyharness.search import AtLeast, Search, Solution
        >>> class Integers:
        ...     def root(self):
        ...         return "any"
        ...     def separate(self, node):
        ...         for n in count() if node == "any" else ():
        ...             yield AtLeast(2 * n)
        ...             yield n
        ...     def evaluate(self, n):
        ...         return 0 if n == "any" else (n - 5) ** 2 + 2 * n
        ...     def solution(self, n):
        ...         return None if n == "any" else Solution(self.evaluate(n), n)
        >>> Search(Integers()).run().solutions
        (Solution(value=9, point=4),)
    """

    evaluation: V


class SearchProblem(Protocol[N, V]):
    """The four methods that describe a minimisation problem to `Search`.

    A node is any object that stands for a subset of the solutions. Values need only `<` and `==`.
    Your class need not inherit from this one; a type checker matches it by its methods.

    Example:
        Choose one price from each shop. A node is the prices chosen so far.

        >>> from pyharness.search import Search, SearchProblem, Solution
        >>> SHOPS = [(4, 2), (7, 9), (3, 1)]
        >>> class Shopping(SearchProblem):
        ...     def root(self):
        ...         return ()
        ...     def separate(self, paid):
        ...         return [(*paid, price) for price in SHOPS[len(paid)]] if len(paid) < 3 else []
        ...     def evaluate(self, paid):
        ...         return sum(paid)
        ...     def solution(self, paid):
        ...         return Solution(sum(paid), paid) if len(paid) == 3 else None
        >>> Search(Shopping()).run().objective
        10
    """

    def root(self) -> N:
        """Return the node that stands for all the solutions."""

    def separate(self, node: N, /) -> Iterable[N | AtLeast[V]]:
        """Branch: return or yield children that together hold all the solutions of the node.

        They are examined in the order given. A leaf has none.
        """

    def evaluate(self, node: N, /) -> V | None:
        """Return a lower bound on the solutions of the node, or None if it is infeasible."""

    def solution(self, node: N, /) -> Solution[V] | None:
        """Return the best solution of a leaf. For any other node, any of its solutions or None."""


@dataclass(frozen=True)
class Criterion(Generic[N]):
    """A side constraint: a second measure of a solution, with an upper limit (Roy 1969, 4 and 6a).

    Args:
        evaluate: A function that gives a lower bound on the measure over the solutions of a node.
            A node whose bound exceeds the level is infeasible.
        value: A function that gives the measure of the `point` of a solution.
        level: The greatest measure that is allowed.

    Example:
        Find the cheapest journey that takes at most 6 hours.

        >>> from pyharness.search import Criterion, Search, Solution
        >>> FARE, HOURS = {"bus": 20, "train": 45, "plane": 90}, {"bus": 9, "train": 5, "plane": 2}
        >>> class Journey:
        ...     def root(self):
        ...         return "any"
        ...     def separate(self, way):
        ...         return [] if way in FARE else list(FARE)
        ...     def evaluate(self, way):
        ...         return FARE.get(way, 0)
        ...     def solution(self, way):
        ...         return Solution(FARE[way], way) if way in FARE else None
        >>> in_time = Criterion(lambda way: HOURS.get(way, 0), HOURS.get, level=6)
        >>> Search(Journey(), secondary=[in_time]).run().solutions
        (Solution(value=45, point='train'),)
    """

    evaluate: Callable[[N], Any]
    value: Callable[[Any], Any]
    level: Any


class Vertex(Generic[N, V]):
    """One of your nodes, with what the search knows about it (Hervé 1968, 2.2.3).

    The search makes these. You meet them in the key of a `Rule`, in `eliminate` and in
    `Search.candidates`. Each argument is also an attribute, and the attribute `solved` is True if
    the node has given a solution that is as good as its bound.

    Args:
        node: Your own object.
        evaluation: Its lower bound. An `AtLeast` raises it to the bound of the children to come.
        number: Its place in the order of examination. The root is 0.
        step: The step that generated it. Children that are generated together have the same.
        depth: Its distance from the root.

    Example:
        >>> from pyharness.search import LEAST_EVALUATION, Vertex
        >>> vertex = Vertex("a node", evaluation=12, number=5, step=2, depth=2)
        >>> LEAST_EVALUATION.key(vertex)
        12
    """

    __slots__ = (
        "_children",
        "_postponed",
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
        self.number = number
        self.step = step
        self.depth = depth
        self.solved = False
        self._children: Iterator[N | AtLeast[V]] | None = None
        self._postponed: tuple[N, ...] = ()
        """A child that had been generated, but not examined, when a limit stopped the search."""
