"""The common trace, read off the rows of a 1975 program."""

from bisect import bisect_left
from collections.abc import Sequence

from pyharness.model.deck import Deck
from pyharness.model.numbers import Number, simplest
from pyharness.model.run import Program, Row
from pyharness.model.trace import Fate, Trace, TraceNode


def row_point(deck: Deck, row: Row) -> tuple[int, ...]:
    """The point that a row stands for, in the original variables."""
    if row.fixed is None:
        return tuple(x ^ changed for x, changed in zip(row.x, deck.complemented, strict=True))
    return row.x[: row.fixed] + tuple(map(int, deck.complemented[row.fixed :]))


def rows_trace(
    program: Program, deck: Deck, rows: Sequence[Row], names: Sequence[str], finished: bool
) -> Trace:
    """The tree of a run, whose rows are all there if it has finished."""
    tree = _Tree(deck, rows, names, finished)
    nodes = [tree.node(row) for row in rows]
    if program == "sep":
        constant = simplest(sum(cost for cost in deck.costs if cost < 0))
        root = TraceNode(0, None, "", constant, Fate.SEPARATED, closed_at=tree.last_child.get(0))
        nodes.insert(0, root)
    return Trace(tuple(nodes))


class _Tree:
    """What it takes to tell the fate of a row."""

    def __init__(
        self, deck: Deck, rows: Sequence[Row], names: Sequence[str], finished: bool
    ) -> None:
        self.deck, self.rows, self.names, self.finished = deck, rows, names, finished
        self.last_child = {row.parent: row.iteration for row in rows}
        self.improvements: list[Row] = []
        for row in rows:
            if row.solution and (not self.improvements or row.value < self.improvements[-1].value):
                self.improvements.append(row)

    def node(self, row: Row) -> TraceNode:
        fate, closed_at = self._fate(row)
        parent = row.parent if row.parent or row.fixed else None
        value = row.value if row.solution else None
        decision = self._decision(row)
        return TraceNode(row.iteration, parent, decision, row.value, fate, value, closed_at)

    def _decision(self, row: Row) -> str:
        if row.fixed is not None:
            return f"{self.names[row.fixed - 1]} = {row.x[row.fixed - 1]}"
        if not row.parent:
            return ""
        before = self.rows[row.parent - 1].x
        j = next(j for j, x in enumerate(row.x) if x != before[j])
        return f"{self.names[j]} = {int(self.deck.costs[j] >= 0)}"

    def _fate(self, row: Row) -> tuple[Fate, int | None]:
        closed_at = self.last_child.get(row.iteration, row.iteration)
        if row.solution:
            optimal = self.finished and row.value == self.improvements[-1].value
            return Fate.OPTIMUM if optimal else Fate.SOLUTION, closed_at
        if row.iteration in self.last_child:
            return Fate.SEPARATED, closed_at
        if row.viable is None:
            return self._balas_leaf(row)
        if not row.viable:
            return Fate.EMPTY, closed_at
        if (pruner := self._first_to_reach(row.value)) is None:
            return Fate.OPEN, None
        return Fate.PRUNED, max(pruner, row.iteration)

    def _balas_leaf(self, row: Row) -> tuple[Fate, int | None]:
        """A leaf is known to be empty only if the set D played no part in closing it."""
        if not self.finished and row.iteration == len(self.rows):
            return Fate.OPEN, None
        free_costs = (max(c, -c) for c, x in zip(self.deck.costs, row.x, strict=True) if not x)
        pruner = self._first_to_reach(row.value + max(free_costs, default=0))
        pruned = pruner is not None and pruner < row.iteration
        return Fate.PRUNED if pruned else Fate.EMPTY, row.iteration

    def _first_to_reach(self, value: Number) -> int | None:
        """The first iteration that found a solution no worse than this value."""
        place = bisect_left(self.improvements, -value, key=lambda row: -row.value)
        return self.improvements[place].iteration if place < len(self.improvements) else None
