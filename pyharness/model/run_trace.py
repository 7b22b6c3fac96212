"""The common trace, read off the rows of a 1975 program."""

from bisect import bisect_left
from collections.abc import Sequence

from pyharness.model.deck import Deck
from pyharness.model.numbers import Number, simplest
from pyharness.model.run_record import Program, Row
from pyharness.model.trace import Examined, Fate, Trace, tree_nodes


def rows_trace(
    program: Program, deck: Deck, rows: Sequence[Row], names: Sequence[str], finished: bool
) -> Trace:
    """The tree of a run, whose rows are all there if it has finished."""
    tree = _RowFates(deck, rows, names, finished)
    examined = [tree.examined(row) for row in rows]
    if program == "sep":
        constant = simplest(sum(cost for cost in deck.costs if cost < 0))
        examined.insert(0, (0, None, "", constant, Fate.SEPARATED, None, 0 if rows else None))
    optimum = tree.improvements[-1].value if finished and tree.improvements else None
    return Trace(tree_nodes(examined, optimum))


class _RowFates:
    """What it takes to tell the fate of a row."""

    def __init__(
        self, deck: Deck, rows: Sequence[Row], names: Sequence[str], finished: bool
    ) -> None:
        self.deck, self.rows, self.finished = deck, rows, finished
        self.decisions = [(f"{name} = 0", f"{name} = 1") for name in names]
        self.parents = {row.parent for row in rows}
        self.improvements: list[Row] = []
        for row in rows:
            if row.solution and (not self.improvements or row.value < self.improvements[-1].value):
                self.improvements.append(row)
        self.negated_values = [-row.value for row in self.improvements]
        self.costs = [max(cost, -cost) for cost in deck.costs]

    def examined(self, row: Row) -> Examined:
        fate, closed_at = self._as_a_leaf(row)
        parent = row.parent if row.parent or row.fixed else None
        value = row.value if row.solution else None
        return (row.iteration, parent, self._decision(row), row.value, fate, value, closed_at)

    def _decision(self, row: Row) -> str:
        if row.fixed is not None:
            return self.decisions[row.fixed - 1][row.x[row.fixed - 1]]
        if not row.parent:
            return ""
        before = self.rows[row.parent - 1].x
        j = next(j for j, x in enumerate(row.x) if x != before[j])
        return self.decisions[j][self.deck.costs[j] >= 0]

    def _as_a_leaf(self, row: Row) -> tuple[Fate, int | None]:
        if row.solution:
            return Fate.SOLUTION, row.iteration
        if row.iteration in self.parents or row.viable is False:
            return Fate.EMPTY, row.iteration
        if row.viable is None:
            return self._balas_leaf(row)
        if (pruner := self._first_to_reach(row.value)) is None:
            return Fate.OPEN, None
        return Fate.PRUNED, max(pruner, row.iteration)

    def _balas_leaf(self, row: Row) -> tuple[Fate, int | None]:
        """A leaf is known to be empty only if the set D played no part in closing it."""
        if not self.finished and row.iteration == len(self.rows):
            return Fate.OPEN, None
        free_costs = (cost for cost, x in zip(self.costs, row.x, strict=True) if not x)
        pruner = self._first_to_reach(row.value + max(free_costs, default=0))
        pruned = pruner is not None and pruner < row.iteration
        return Fate.PRUNED if pruned else Fate.EMPTY, row.iteration

    def _first_to_reach(self, value: Number) -> int | None:
        """The first iteration that found a solution no worse than this value."""
        place = bisect_left(self.negated_values, -value)
        return self.improvements[place].iteration if place < len(self.improvements) else None
