"""The linear relaxation of a 0-1 problem, solved again at each node from its parent's basis."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pyharness.model.request import Stop
from pyharness.model.watch import Watch
from pyharness.native.lagrangian.sifting import (
    NOTHING,
    Account,
    Relaxed,
    SiftedProgram,
    Truth,
    used_columns,
)
from pyharness.relaxation.mip import highs_mip
from pyharness.relaxation.program import Floats, Indices, LinearProgram
from pyharness.relaxation.simplex import Basis, Places

_MIP_NODES = 200
"""The MIP solver is wanted for its heuristics, which run at and near its root."""
_BASIS_ENTRIES = 8_000_000
"""Bounds the memory of the bases that are kept, to some tens of MB. The oldest go first."""
_BASIS_OVERHEAD = 100
"""What the objects of one basis take, in entries."""
_LOADING_WORK = 20
"""The work of `load` for each entry: about one for each pass that NumPy makes."""
_CUTOFF_MARGIN, _RELATIVE_CUTOFF_MARGIN = 0.01, 1e-7
"""The simplex goes this far past the cutoff, since the Fortran lowers each bound for rounding."""


class LiteralRows(NamedTuple):
    """Rows of positive weights on literals, each at most its capacity. Row 0 is the objective."""

    start: Indices
    literal: Indices
    """j stands for x[j - 1], and -j for 1 - x[j - 1]."""
    weight: Floats
    capacity: Floats
    label: Indices
    """Rising numbers that outlast a rewriting of the rows; 0 for the second side of an equation."""
    multiplier: Floats
    point: Floats
    """With the multipliers, the ascent's guess at the optimum."""


class Node(NamedTuple):
    """The node whose relaxation the Fortran wants solved."""

    truth: Truth
    number: int
    parent: int
    room: int
    """The capacity of the objective."""


class Relaxation:
    """The Fortran's rows as a linear program. None of its answers needs to be right."""

    def __init__(self, watch: Watch) -> None:
        self.account = Account()
        self._watch = watch
        self._bases: dict[int, Basis] = {}
        """The basis of each node. Rows are named by their labels, which outlast a rewriting."""
        self._last: Basis | None = None
        self._basis_node: int | None = None
        """The node whose basis HiGHS holds."""

    def load(self, rows: LiteralRows) -> None:
        """Take new rows. The two sides of an equation or a range become one row again."""
        lengths, size = np.diff(rows.start), len(rows.point)
        # HiGHS's tolerances are absolute, so each row is divided by its first and largest weight.
        scale = np.where(lengths, np.append(rows.weight, 1.0)[rows.start[:-1]], 1.0)
        row_of = np.repeat(np.arange(len(scale), dtype=np.int32), lengths)
        value = np.copysign(rows.weight, rows.literal) / np.repeat(scale, lengths)
        reversed_weight = np.bincount(row_of, np.minimum(value, 0), len(scale))
        limit = rows.capacity / scale + reversed_weight
        column, costed = np.abs(rows.literal) - 1, rows.start[1]
        cost = np.bincount(column[:costed], value[:costed], size).astype(float)
        self._upper = np.flatnonzero(rows.label)
        self._paired = np.append(rows.label, 1)[self._upper + 1] == 0
        self._lower = self._upper[self._paired] + 1
        least, most = np.full(len(self._upper), -np.inf), limit[self._upper]
        least[self._paired] = np.minimum(-limit[self._lower], most[self._paired])
        kept = np.repeat(rows.label != 0, lengths)
        places = np.repeat(np.arange(len(most), dtype=np.int32), lengths[self._upper])
        bounds = (np.zeros(size), np.ones(size), least, most)
        self._program = LinearProgram(cost, 0.0, *bounds, places, column[kept], value[kept])
        self._row_factor, self._unit, self._constant = (
            scale[0] / scale,
            scale[0],
            reversed_weight[0],
        )
        self._label, self._basis_node = rows.label[self._upper], None
        scaled = rows.multiplier / self._row_factor
        duals = -scaled[self._upper]
        duals[self._paired] += scaled[self._lower]
        guess = Relaxed(duals, rows.point)
        self._sifted = SiftedProgram(self._program, guess, self._watch, self.account)
        self.account.work += _LOADING_WORK * len(value)

    def is_mostly_ties(self) -> bool:
        """Whether most of the columns in use have no cost."""
        costed = np.count_nonzero(self._program.cost)
        return bool(2 * costed < np.count_nonzero(used_columns(self._program)))

    def solve(self, node: Node, budget: float) -> tuple[Floats, Floats, int]:
        """Return the multipliers, the point and the work done. Either array may be empty."""
        self.account.budget, start = budget, None
        if self._basis_node not in (node.number, node.parent):
            start = self._bases.get(node.parent, self._last if self._basis_node is None else None)
        if start is not None:
            start = start._replace(rows=_places(start.rows, self._label))
        duals, point = self._sifted.solve(node.truth, self._cutoff(node), start)
        self._basis_node = node.number
        if len(point) and (basis := self._sifted.held.basis()) is not None:
            self._keep(node.number, basis._replace(rows=self._label[basis.rows]))
        return self._multipliers(duals) if len(duals) else NOTHING, point, self._take_work()

    def rises(self, node: Node, variables: Indices) -> tuple[Floats, int]:
        """Strong branching: the bound's rise with each variable at 0 and at 1, and the work."""
        rises = self._sifted.held.rises(variables, self._cutoff(node))
        return self._unit * rises.T, self._take_work()

    def mip_solution(self, node: Node, first_only: bool) -> Floats:
        """The first or the best point that HiGHS's MIP solver finds, not just at this node."""
        p, watch = _with_cutoff(self._program, self._cutoff(node)), self._watch
        integer = np.ones(len(p.cost), bool)
        options = {"mip_max_improving_sols": 1} if first_only else None
        found = highs_mip(
            p, integer, watch, _MIP_NODES, lambda _: watch.report(watch.state), options
        )
        if found.stopped_by is Stop.INTERRUPT:
            raise KeyboardInterrupt
        # The rows no longer have the variables that were fixed at the root.
        known = (node.truth > 0).astype(float)
        return known if found.x is None else np.where(used_columns(p), found.x, known)

    def _cutoff(self, node: Node) -> float:
        """The cutoff in the units of the linear program, with its margin."""
        cutoff = node.room / self._unit + self._constant
        return float(
            cutoff + _CUTOFF_MARGIN / self._unit + _RELATIVE_CUTOFF_MARGIN * (1 + abs(cutoff))
        )

    def _multipliers(self, duals: Floats) -> Floats:
        """A multiplier for each of the Fortran's rows. It takes a negative one for 0."""
        multipliers = np.zeros(len(self._row_factor))
        multipliers[self._upper], multipliers[self._lower] = -duals, duals[self._paired]
        multipliers *= self._row_factor
        return multipliers[1:]

    def _keep(self, number: int, basis: Basis) -> None:
        self._last = self._bases[number] = basis
        if len(self._bases) * (_BASIS_OVERHEAD + sum(map(len, basis))) > _BASIS_ENTRIES:
            self._bases = dict(list(self._bases.items())[len(self._bases) // 2 :])

    def _take_work(self) -> int:
        work, self.account.work = self.account.work, 0
        return work


def _with_cutoff(program: LinearProgram, cutoff: float) -> LinearProgram:
    """Add the row `objective <= cutoff`, if some point of the unit cube violates it."""
    if np.maximum(program.cost, 0).sum() <= cutoff:
        return program
    columns = np.flatnonzero(program.cost).astype(np.int32)
    return replace(
        program,
        row_lower=np.append(program.row_lower, -np.inf),
        row_upper=np.append(program.row_upper, cutoff),
        rows=np.append(program.rows, np.full_like(columns, len(program.row_upper))),
        columns=np.append(program.columns, columns),
        values=np.append(program.values, program.cost[columns]),
    )


def _places(wanted: Places, labels: Indices) -> Places:
    """The places of the wanted labels, leaving out those whose rows have been dropped."""
    places = np.searchsorted(labels, wanted)
    found: Places = places[np.append(labels, 0)[places] == wanted]
    return found
