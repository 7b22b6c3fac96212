"""Name the rule that closed each node of a 1975 run. The rows do not show it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pyharness.model.deck import Deck
from pyharness.model.numbers import Number
from pyharness.model.run_record import Row, RunStatus
from pyharness.model.trace import ClosingRule, Fate, Trace, TraceNode
from pyharness.reference.bezaut.complement import complement
from pyharness.thesis.running import Run, record_of

_SOLVED = "it is a solution"
_SEP_RULES = {
    Fate.EMPTY: ClosingRule("R1", "a constraint can no longer be met"),
    Fate.SOLUTION: ClosingRule("R2", _SOLVED),
    Fate.OPTIMUM: ClosingRule("R2", _SOLVED),
    Fate.PRUNED: ClosingRule("R3", "its bound cannot beat the best solution"),
}
"""Numbered as in Bezaut 1975, II.C. His fourth, that all is fixed, never holds alone."""

# Numbered as in III.C.b. A D says that the search would have gone on without that set.
_SOLUTION = ClosingRule("R1", _SOLVED)
_NONE_LEFT = ClosingRule("R2", "no variable is left to raise")
_ALL_TOO_DEAR = ClosingRule("R2D", "no variable left is cheap enough to beat the best solution")
_OUT_OF_REACH = ClosingRule("R3", "the variables left cannot meet a constraint")
_CHEAP_FALL_SHORT = ClosingRule(
    "R3D", "the variables cheap enough to beat the best solution cannot meet a constraint"
)
_LAST_TRIED = ClosingRule("N1", "its last variable has been tried")


def explained_trace(run: Run) -> Trace:
    """The tree of a run with its rules, which takes longer to make than the bare one."""
    record = record_of(run)
    if record.settings.program == "sep":
        return with_sep_rules(run.trace)
    finished = record.status is not RunStatus.ROW_LIMIT
    return with_balas_rules(run.trace, record.deck, record.rows, finished)


def with_sep_rules(trace: Trace) -> Trace:
    """Each fate of a leaf has its one rule."""
    return replace(trace, nodes=tuple(replace(n, rule=_SEP_RULES.get(n.fate)) for n in trace.nodes))


def with_balas_rules(trace: Trace, deck: Deck, rows: Sequence[Row], finished: bool) -> Trace:
    """For a search for one optimum, whose trace has a node for each row."""
    rules = dict(_Replay(deck).closings(rows, finished))
    pairs = zip(trace.nodes, rows, strict=True)
    return replace(trace, nodes=tuple(_closed(n, rules.get(row.iteration)) for n, row in pairs))


def _closed(node: TraceNode, rule: ClosingRule | None) -> TraceNode:
    """A leaf is pruned only if it took the set D to close it."""
    fate = node.fate
    if fate in (Fate.EMPTY, Fate.PRUNED):
        fate = Fate.PRUNED if rule in (_ALL_TOO_DEAR, _CHEAP_FALL_SHORT) else Fate.EMPTY
    return replace(node, fate=fate, rule=rule)


@dataclass(slots=True)
class _Step:
    """A row on the path from the first."""

    row: Row
    differences: list[Number]
    untried: list[int]
    """The variables outside J and K."""
    last_tried: bool = False


class _Replay:
    """Follows the rows, and builds N again wherever the search left one for good."""

    def __init__(self, deck: Deck) -> None:
        self.deck, _ = complement(deck)
        self.best: Number | None = None

    def closings(self, rows: Sequence[Row], finished: bool) -> Iterator[tuple[int, ClosingRule]]:
        path: list[_Step] = []
        for row in rows:
            while path and path[-1].row.iteration != row.parent:
                yield path[-1].row.iteration, self._rule(path.pop())
            path.append(self._descend(path[-1], row) if path else self._root(row))
            self.best = row.value if row.solution else self.best
        yield from ((s.row.iteration, self._rule(s)) for s in path if finished or s.row.solution)

    def _root(self, row: Row) -> _Step:
        return _Step(row, list(self.deck.rhs), list(range(len(row.x))))

    def _descend(self, parent: _Step, row: Row) -> _Step:
        parent.last_tried = len(self._cheap(parent, self._useful(parent))) == 1
        j = next(j for j in parent.untried if row.x[j])
        parent.untried.remove(j)
        pairs = zip(parent.differences, self.deck.rows, strict=True)
        return _Step(row, [difference - a[j] for difference, a in pairs], parent.untried.copy())

    def _rule(self, step: _Step) -> ClosingRule:
        if step.row.solution:
            return _SOLUTION
        if step.last_tried:
            return _LAST_TRIED
        useful = self._useful(step)
        only_by_d = all(
            sum(max(0, a[j]) for j in useful) >= difference
            for difference, a in zip(step.differences, self.deck.rows, strict=True)
        )
        if self._cheap(step, useful):
            return _CHEAP_FALL_SHORT if only_by_d else _OUT_OF_REACH
        return _ALL_TOO_DEAR if only_by_d else _NONE_LEFT

    def _useful(self, step: _Step) -> list[int]:
        """Outside J, K and E."""
        violated = [a for d, a in zip(step.differences, self.deck.rows, strict=True) if d > 0]
        return [j for j in step.untried if any(a[j] > 0 for a in violated)]

    def _cheap(self, step: _Step, variables: list[int]) -> list[int]:
        """Those outside D."""
        best, costs = self.best, self.deck.costs
        return [j for j in variables if best is None or step.row.value + costs[j] < best]
