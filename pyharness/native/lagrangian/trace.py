"""The Fortran's record of a Lagrangian search, in the user's names and sense."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from pyharness.model.trace import Examined, Fate, Trace, TraceNode, tree_nodes
from pyharness.native.lagrangian.packing import PackedProblem
from pyharness.native.lagrangian.tree import NONE, Tree

_FATES = (Fate.OPEN, Fate.EMPTY, Fate.PRUNED, Fate.SOLUTION)
"""By the Fortran's codes. A node that it calls branched is open until it has a child."""
_BRANCHED, _INFEASIBLE = 0, 1
_SECOND_TREE = "again, for every solution wanted"


def trace_of(trees: Sequence[Tree], packed: PackedProblem) -> Trace:
    """One trace for all the trees. The second hangs from the root of the first."""
    nodes: list[TraceNode] = []
    for tree in trees:
        nodes += tree_nodes(_examined(tree, packed, len(nodes)), packed.objective(trees[0].bound))
    cut = sum(tree.nodes for tree in trees) > len(nodes)
    return Trace(tuple(nodes), packed.problem.maximise, cut)


def _examined(tree: Tree, packed: PackedProblem, offset: int) -> Iterator[Examined]:
    """The nodes of a tree, numbered from the offset."""
    parent, literal, fate, rounded, solution = tree.records().T
    number = np.arange(len(parent)) + offset
    unfinished = (fate == _BRANCHED) & (np.bincount(parent[1:], minlength=len(parent)) < 2)
    cost = np.array([*tree.costs, NONE], dtype=object)[solution]
    bound = rounded.astype(object) << packed.costs.shift
    # A node also shows the solution that an abandoned dive found below it.
    bound = np.where(
        cost != NONE, np.minimum(bound, cost), np.where(fate == _INFEASIBLE, NONE, bound)
    )
    value = cache(lambda cost: None if cost == NONE else packed.objective(cost))
    return zip(
        number.tolist(),
        [0 if offset else None, *(parent[1:] + offset).tolist()],
        map(cache(lambda literal: _decision(packed, literal, offset)), literal.tolist()),
        map(value, bound.tolist()),
        map(_FATES.__getitem__, fate.tolist()),
        map(value, cost.tolist()),
        np.where(unfinished, np.array(None), number).tolist(),
        strict=False,
    )


def _decision(packed: PackedProblem, literal: int, offset: int) -> str:
    if not literal:
        return _SECOND_TREE if offset else ""
    return f"{packed.problem.variables[packed.free[abs(literal) - 1]].name} = {int(literal > 0)}"
