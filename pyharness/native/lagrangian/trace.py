"""The Fortran's record of a Lagrangian search, in the user's names and sense."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from pyharness.model.trace import Fate, Trace, TraceNode
from pyharness.native.lagrangian.packing import PackedProblem
from pyharness.native.lagrangian.tree import NONE, Tree

_FATES = (Fate.SEPARATED, Fate.EMPTY, Fate.PRUNED, Fate.SOLUTION, Fate.OPTIMUM, Fate.OPEN)
"""By code. The Fortran knows the first four."""
_SEPARATED, _EMPTY, _PRUNED, _SOLUTION, _OPTIMUM, _OPEN = range(len(_FATES))
_SECOND_TREE = "again, for every solution wanted"


def trace_of(trees: Sequence[Tree], packed: PackedProblem) -> Trace:
    """One trace for all the trees. The second hangs from the root of the first."""
    nodes: list[TraceNode] = []
    for tree in trees:
        nodes += _nodes(tree.records(), packed, len(nodes), trees[0].bound)
    examined = sum(tree.nodes for tree in trees)
    return Trace(tuple(nodes), packed.problem.maximise, cut=examined > len(nodes))


def _nodes(
    records: NDArray[np.int64], packed: PackedProblem, offset: int, least: int
) -> Iterator[TraceNode]:
    """The nodes of a tree, numbered from the offset. A solution of the least cost is an optimum."""
    parent, literal, fate, bound, cost = records.T
    number = np.arange(len(records))
    children = np.bincount(parent[1:], minlength=len(records))
    closed_at = number.copy()
    np.maximum.at(closed_at, parent[1:], number[1:])
    unfinished = (fate == _SEPARATED) & (children < 2)
    # A node also exhibits the solution that an abandoned dive found below it.
    exhibits = cost != NONE
    fate = np.select(
        [exhibits & (cost <= least), exhibits & (fate != _SEPARATED), unfinished & (children == 0)],
        [_OPTIMUM, _SOLUTION, _OPEN],
        fate,
    )
    bound = np.where(exhibits, np.minimum(bound, cost), np.where(fate == _EMPTY, NONE, bound))
    value = cache(lambda cost: None if cost == NONE else packed.objective(cost))
    decision = cache(lambda literal: _decision(packed, literal, offset))
    return map(
        TraceNode,
        (number + offset).tolist(),
        [0 if offset else None, *(parent[1:] + offset).tolist()],
        map(decision, literal.tolist()),
        map(value, bound.tolist()),
        map(_FATES.__getitem__, fate.tolist()),
        map(value, cost.tolist()),
        np.where(unfinished, np.array(None), closed_at + offset).tolist(),
    )


def _decision(packed: PackedProblem, literal: int, offset: int) -> str:
    if not literal:
        return _SECOND_TREE if offset else ""
    return f"{packed.problem.variables[packed.free[abs(literal) - 1]].name} = {int(literal > 0)}"
