"""Check a problem against the five axioms of Roy (1969, 5)."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, Generic

from pyharness.model.errors import InputError
from pyharness.reference.procedure.protocol import AtLeast, N, SearchProblem, Solution, V


class AxiomError(ValueError):
    """A node breaks an axiom: finitude, conservation, stopping, minoration or coincidence."""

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
    """Walk the whole tree of a small problem, and return its size or raise `AxiomError`.

    Nothing is pruned, since a wrong evaluation would hide the very solutions that expose it.
    `members` lists the decisions of a node; without it, a separation is seen to lose a decision
    only if `solution` has shown that one.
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
    """A node on the current path, and the best that its subtree has shown."""

    problem: SearchProblem[N, V]
    node: N
    promised: V | None = None
    """What an `AtLeast` has said of the children still to come."""
    children: list[N] = field(default_factory=list)
    best_below: Solution[V] | None = None
    evaluation: V | None = field(init=False)
    own: Solution[V] | None = field(init=False)
    remaining: Iterator[N | AtLeast[V]] = field(init=False)

    def __post_init__(self) -> None:
        self.evaluation = self.problem.evaluate(self.node)
        if self.evaluation != self.evaluation:
            raise AxiomError("minoration", self.node, f"its evaluation is {self.evaluation!r}")
        empty = self.evaluation is None
        # The search asks nothing more of an empty node, so a problem need not have an answer.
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
