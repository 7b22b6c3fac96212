"""The blocks of a 0-1 problem: its parts that share no constraint.

One tree over all of them would need the product of the nodes that each needs alone.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, takewhile
from operator import itemgetter

import numpy as np

from pyharness.model.problem import Constraint
from pyharness.model.watch import Watch
from pyharness.native._lagrangian import lagrangian_binding as fortran
from pyharness.native.lagrangian.packing import PackedProblem
from pyharness.native.lagrangian.tree import NONE, State, Tree

FEWEST_VARIABLES = 16
"""Smaller blocks are searched together, since that takes less time than setting each one up."""


@dataclass(slots=True)
class Block:
    """A part of a problem, or all of it, and what the search has found of it."""

    packed: PackedProblem
    places: Sequence[int]
    """Where its variables stand among the free variables of the whole."""
    tree: Tree
    """The search for the optimum."""
    weight: int = 1
    """What one unit of its cost is worth in the whole."""
    collector: Tree | None = None
    """The search for the other solutions, which follows if they are wanted."""
    collected: dict[bytes, int] = field(default_factory=dict)
    """The cost of each solution. An abandoned dive finds some twice, so they are the keys."""

    @property
    def current(self) -> Tree:
        """The tree that is being searched."""
        return self.collector or self.tree

    @property
    def is_infeasible(self) -> bool:
        """Whether it is proved to have no solution."""
        return self.tree.state == State.FINISHED and self.tree.best == NONE

    def ranked(self) -> list[tuple[bytes, int]]:
        """Its solutions, best first, each with how much more than the best it costs the whole."""
        found, best = self.collected if self.collector else self.tree.solutions, self.tree.best
        return sorted(((x, (z - best) * self.weight) for x, z in found.items()), key=itemgetter(1))


def parts_of(
    whole: PackedProblem, groups: list[list[int]], watch: Watch
) -> Iterator[PackedProblem]:
    """The problem of each group of variables."""
    rows: list[list[Constraint]] = [[] for _ in groups]
    group_of = {whole.free[k]: g for g, places in enumerate(groups) for k in places}
    for row in whole.problem.constraints:
        rows[next((group_of[j] for j in row.columns if j in group_of), 0)].append(row)
    for places, own_rows in zip(groups, rows, strict=True):
        watch.check()
        yield PackedProblem(whole.part(places, own_rows), watch)


def groups_of(whole: PackedProblem) -> list[list[int]]:
    """The variables of each block, smallest first. Those in no row go to the first."""
    block_of, count = fortran.find_blocks(whole.array, len(whole.free))
    if count < 2:
        return []
    unconstrained: list[int] = []
    members = [unconstrained, *([] for _ in range(count))]
    for place, block in enumerate(block_of.tolist()):
        members[block].append(place)
    groups: list[list[int]] = [[]]
    for places in sorted(members[1:], key=len):
        if len(groups[-1]) >= FEWEST_VARIABLES:
            groups.append([])
        groups[-1] += places
    groups[0] += unconstrained
    return groups


def combined(blocks: Sequence[Block], within: int, most: int) -> list[bytes]:
    """At most so many solutions of the whole that cost at most `within` more than the best one."""
    if len(blocks) == 1:
        return [x for x, _ in blocks[0].ranked()[:most]]
    partial = [(b"", 0)]
    for block in blocks:
        ranked = block.ranked()
        longer = (
            (start + x, excess + more)
            for start, excess in partial
            for x, more in _cheapest(ranked, within - excess)
        )
        partial = sorted(islice(longer, most), key=itemgetter(1))
    order = np.argsort(np.concatenate([block.places for block in blocks]))
    return [np.frombuffer(x, np.int8)[order].tobytes() for x, _ in partial]


def _cheapest(ranked: list[tuple[bytes, int]], most: int) -> Iterator[tuple[bytes, int]]:
    return takewhile(lambda solution: solution[1] <= most, ranked)
