"""Check a problem against the five axioms of Roy (1969, 5)."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, Generic

from pyharness.model.errors import InputError
from pyharness.reference.procedure.protocol import AtLeast, N, SearchProblem, Solution, V


class AxiomError(ValueError):
    """What `check_axioms` raises when a node breaks one of the five axioms of Roy (1969, 5).

    Args:
        axiom: Its name, which is also an attribute. `finitude`: the tree is finite.
            `conservation`: the children of a node hold exactly its solutions. `stopping`: a leaf
            gives a solution or is declared infeasible, and no feasible node is so declared.
            `minoration`: no solution of a node is below its bound. `coincidence`: the bound of a
            leaf equals the value of its solution.
        node: The node at fault, which is also an attribute.
        cause: What is wrong with it.

    Example:
        >>> from pyharness.search import AxiomError
        >>> print(AxiomError("minoration", (0, 1), "its bound is too high"))
        node (0, 1) breaks the axiom of minoration: its bound is too high
    """

    def __init__(self, axiom: str, node: Any, cause: str) -> None:
        super().__init__(axiom, node, cause)
        self.axiom, self.node, self._cause = axiom, node, cause

    def __str__(self) -> str:
        return f"node {self.node!r} breaks the axiom of {self.axiom}: {self._cause}"


def check_axioms(
    problem: SearchProblem[N, V],
    *,
    members: Callable[[N], Iterable[Hashable]] | None = None,
    node_limit: int = 100_000,
    depth_limit: int = 1_000,
) -> int:
    """Test the branching and the bounds of a problem by walking the whole tree of a small instance.

    Nothing is pruned, since a wrong bound would hide the very solutions that expose it.

    Args:
        problem: An object with the four methods of `SearchProblem`.
        members: A function that lists the solutions in a node. With it, the children of each node
            must hold exactly the solutions of that node. Without it, a loss is noticed only if the
            node offered a better solution than any that is found below it.
        node_limit: The size of the largest tree to walk.
        depth_limit: The depth at which the tree is taken to be infinite.

    Returns:
        The number of nodes in the tree.

    Raises:
        AxiomError: At the first node that breaks an axiom.
        InputError: If the tree has more than `node_limit` nodes.

    Example:
        The root claims that nothing costs less than 5, but one of its children costs 3.

        >>> from pyharness.search import AxiomError, Solution, check_axioms
        >>> class Overrated:
        ...     def root(self):
        ...         return "any"
        ...     def separate(self, cost):
        ...         return [3, 8] if cost == "any" else []
        ...     def evaluate(self, cost):
        ...         return 5 if cost == "any" else cost
        ...     def solution(self, cost):
        ...         return None if cost == "any" else Solution(cost, cost)
        >>> try:
        ...     check_axioms(Overrated())
        ... except AxiomError as error:
        ...     print(error.node, error.axiom)
        any minoration
    """
    path = [_Visit(problem, problem.root())]
    nodes = 1
    while path:
        child = path[-1].next_child()
        if child is None:
            finished = path.pop()
            finished.check(members)
            if path:
                path[-1].absorb(finished)
            continue
        if len(path) > depth_limit:
            cause = f"it is still being separated after {depth_limit:,} levels"
            raise AxiomError("finitude", child.node, cause)
        if (nodes := nodes + 1) > node_limit:
            raise InputError(f"the tree has over {node_limit:,} nodes: check a smaller problem")
        path.append(child)
    return nodes


@dataclass(slots=True)
class _Visit(Generic[N, V]):
    """A node on the current path, and the best solution found in its subtree."""

    problem: SearchProblem[N, V]
    node: N
    promised: V | None = None
    """The bound that an `AtLeast` has given for the children still to come."""
    children: list[N] = field(default_factory=list)
    best_below: Solution[V] | None = None
    evaluation: V | None = field(init=False)
    own: Solution[V] | None = field(init=False)
    remaining: Iterator[N | AtLeast[V]] = field(init=False)

    def __post_init__(self) -> None:
        self.evaluation = self.problem.evaluate(self.node)
        if self.evaluation != self.evaluation:  # NaN
            raise AxiomError("minoration", self.node, f"its evaluation is {self.evaluation!r}")
        empty = self.evaluation is None
        # The search calls no other method on an infeasible node, so neither may this check.
        self.own = None if empty else self.problem.solution(self.node)
        self.remaining = iter(() if empty else self.problem.separate(self.node))

    @property
    def best(self) -> Solution[V] | None:
        return _better(self.own, self.best_below)

    def next_child(self) -> "_Visit[N, V] | None":
        for child in self.remaining:
            if not isinstance(child, AtLeast):
                self.children.append(child)
                return _Visit(self.problem, child)
            self.promised = child.evaluation
        return None

    def absorb(self, child: "_Visit[N, V]") -> None:
        """Take account of a child whose subtree has been walked."""
        best = child.best
        if best is not None and self.promised is not None and best.value < self.promised:
            cause = f"AtLeast({self.promised!r}) comes before a child that holds {best}"
            raise AxiomError("minoration", self.node, cause)
        self.best_below = _better(self.best_below, best)

    def check(self, members: Callable[[N], Iterable[Hashable]] | None) -> None:
        if members is not None:
            self._check_members(members)
        if self.evaluation is None:
            return
        if (best := self.best) is not None and best.value < self.evaluation:
            cause = f"its evaluation is {self.evaluation!r}, but it holds {best}"
            raise AxiomError("minoration", self.node, cause)
        if self.children:
            if _better(self.best_below, self.own) is not self.best_below:
                raise AxiomError("conservation", self.node, f"its children lose {self.own}")
        elif self.own is None:
            cause = "it has no child and no solution, yet `evaluate` does not call it empty"
            raise AxiomError("stopping", self.node, cause)
        elif self.evaluation < self.own.value:
            cause = f"it is terminal with {self.own}, but its evaluation is {self.evaluation!r}"
            raise AxiomError("coincidence", self.node, cause)

    def _check_members(self, members: Callable[[N], Iterable[Hashable]]) -> None:
        own = set(members(self.node))
        if self.evaluation is None and own:
            cause = f"it is called empty, but holds {next(iter(own))!r}"
            raise AxiomError("stopping", self.node, cause)
        below = {member for child in self.children for member in members(child)}
        if self.children and below != own:
            verb, stray = ("lose", own - below) if own - below else ("add", below - own)
            raise AxiomError("conservation", self.node, f"its children {verb} {stray.pop()!r}")


def _better(one: Solution[V] | None, other: Solution[V] | None) -> Solution[V] | None:
    """The first, unless the second is strictly better."""
    if one is None or (other is not None and other.value < one.value):
        return other
    return one
