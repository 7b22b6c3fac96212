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

_MIP_NODES, _MIP_OPTIONS = 200, {"mip_max_improving_sols": 1}
_BASIS_ENTRIES = 8_000_000
"""In all the bases that are kept. The oldest go first."""


class LiteralRows(NamedTuple):
    """Rows of positive weights on literals, each at most its capacity. Row 0 is the objective."""

    start: Indices
    literal: Indices
    """j stands for x[j - 1], and -j for 1 - x[j - 1]."""
    weight: Floats
    capacity: Floats
    label: Indices
    """Rising, and kept when rows are rewritten. 0 for the other side of the row before."""
    multiplier: Floats
    point: Floats
    """With the multipliers, a guess at the optimum."""


class Node(NamedTuple):
    """What the Fortran wants relaxed."""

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
        """By node, with labels for rows, so that they outlast a rewriting."""
        self._last: Basis | None = None
        self._warm: int | None = None
        """The node whose basis HiGHS holds."""

    def load(self, rows: LiteralRows) -> None:
        """Take new rows, each pair of sides as one."""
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
        self._unscale, self._unit, self._constant = scale[0] / scale, scale[0], reversed_weight[0]
        self._label, self._warm = rows.label[self._upper], None
        scaled = rows.multiplier / self._unscale
        duals = -scaled[self._upper]
        duals[self._paired] += scaled[self._lower]
        guess = Relaxed(duals, rows.point)
        self._sifted = SiftedProgram(self._program, guess, self._watch, self.account)
        self.account.work += 20 * len(value)

    def is_mostly_ties(self) -> bool:
        """Whether most of the columns in use have no cost."""
        costed = np.count_nonzero(self._program.cost)
        return bool(2 * costed < np.count_nonzero(used_columns(self._program)))

    def solve(self, node: Node, budget: float) -> tuple[Floats, Floats, int]:
        """The multipliers and the point, of which either may be empty, and the work."""
        self.account.budget, start = budget, None
        if self._warm not in (node.number, node.parent):
            start = self._bases.get(node.parent, self._last if self._warm is None else None)
        if start is not None:
            start = start._replace(rows=_places(start.rows, self._label))
        duals, point = self._sifted.solve(node.truth, self._cutoff(node), start)
        self._warm = node.number
        if len(point) and (basis := self._sifted.held.basis()) is not None:
            self._keep(node.number, basis._replace(rows=self._label[basis.rows]))
        return self._multipliers(duals) if len(duals) else NOTHING, point, self._work()

    def rises(self, node: Node, variables: Indices) -> tuple[Floats, int]:
        """What the first variables seem to add to the node's bound at 0 and at 1, and the work."""
        rises = self._sifted.held.rises(variables, self._cutoff(node))
        return self._unit * rises.T, self._work()

    def any_solution(self, node: Node) -> Floats:
        """The first point that HiGHS's MIP solver finds, at the root and not only at this node."""
        p, watch = _with_cutoff(self._program, self._cutoff(node)), self._watch
        integer = np.ones(len(p.cost), bool)
        found = highs_mip(
            p, integer, watch, None, _MIP_NODES, lambda _: watch.report(watch.state), _MIP_OPTIONS
        )
        if found.stopped_by is Stop.INTERRUPT:
            raise KeyboardInterrupt
        # The rows no longer have the variables that were fixed at the root.
        known = (node.truth > 0).astype(float)
        return known if found.x is None else np.where(used_columns(p), found.x, known)

    def _cutoff(self, node: Node) -> float:
        """In the terms of the program, and a little beyond, as the Fortran allows for rounding."""
        cutoff = node.room / self._unit + self._constant
        return float(cutoff + 0.01 / self._unit + 1e-7 * (1 + abs(cutoff)))

    def _multipliers(self, duals: Floats) -> Floats:
        """The Fortran takes one that is negative for 0."""
        multipliers = np.zeros(len(self._unscale))
        multipliers[self._upper], multipliers[self._lower] = -duals, duals[self._paired]
        multipliers *= self._unscale
        return multipliers[1:]

    def _keep(self, number: int, basis: Basis) -> None:
        self._last = self._bases[number] = basis
        if len(self._bases) * (100 + sum(map(len, basis))) > _BASIS_ENTRIES:
            self._bases = dict(list(self._bases.items())[len(self._bases) // 2 :])

    def _work(self) -> int:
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
    """Where those of the wanted labels are that are still there."""
    places = np.searchsorted(labels, wanted)
    found: Places = places[np.append(labels, 0)[places] == wanted]
    return found
