"""The Fortran's record of a Lagrangian search, in the user's names and sense."""

from collections.abc import Iterator, Sequence

from pyharness.model.trace import Fate, Trace, TraceNode
from pyharness.native.lagrangian_program import Program
from pyharness.native.lagrangian_tree import NONE, Tree

_FATES = (Fate.SEPARATED, Fate.EMPTY, Fate.PRUNED, Fate.SOLUTION)
"""By the Fortran's code."""
_SECOND_TREE = "again, for every solution wanted"


def trace_of(trees: Sequence[Tree], program: Program) -> Trace:
    """One trace for all the trees. The second hangs from the root of the first."""
    nodes: list[TraceNode] = []
    for tree in trees:
        nodes += _nodes(tree, program, len(nodes), trees[0].bound)
    examined = sum(tree.nodes for tree in trees)
    return Trace(tuple(nodes), program.problem.maximise, cut=examined > len(nodes))


def _nodes(tree: Tree, program: Program, offset: int, least: int) -> Iterator[TraceNode]:
    """The nodes of a tree, numbered from the offset. A solution of the least cost is an optimum."""
    records = tree.records().tolist()
    children: dict[int, list[int]] = {}
    for number, (parent, *_) in enumerate(records):
        children.setdefault(parent, []).append(number)
    for number, (parent, literal, code, bound, cost) in enumerate(records):
        fate = _FATES[code]
        closed_at: int | None = number + offset
        if fate is Fate.SEPARATED and len(children.get(number, ())) == 2:
            closed_at = children[number][1] + offset
        elif fate is Fate.SEPARATED:
            fate, closed_at = Fate.SEPARATED if number in children else Fate.OPEN, None
        if cost != NONE:
            bound = min(bound, cost)
            if cost <= least:
                fate = Fate.OPTIMUM
            elif fate in (Fate.EMPTY, Fate.PRUNED):
                fate = Fate.SOLUTION
        if parent == NONE:
            above, decision = (0, _SECOND_TREE) if offset else (None, "")
        else:
            name = program.problem.variables[program.free[abs(literal) - 1]].name
            above, decision = parent + offset, f"{name} = {int(literal > 0)}"
        yield TraceNode(
            number + offset,
            above,
            decision,
            None if fate is Fate.EMPTY else program.objective(bound),
            fate,
            None if cost == NONE else program.objective(cost),
            closed_at,
        )
