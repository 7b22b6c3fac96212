"""Where two runs of one problem part, and which of them the print bears out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pyharness.model.listing import Line
from pyharness.model.trace import TraceNode
from pyharness.verify.golden.evidence import PrintedCell, contradicted
from pyharness.verify.golden.reproduction import RunCheck
from pyharness.views.drawing import Drawing, draw
from pyharness.views.folding import outline
from pyharness.views.paper import Paper, set_paper

_ROWS_DRAWN_AFTER = 4


@dataclass(frozen=True, slots=True)
class Side:
    """One of the two runs."""

    summary: str
    paper: Paper
    node: TraceNode | None
    """Its first row that the other run does not have."""
    opening: Drawing
    """Its tree until a little after that."""
    contradicted: int
    """How many printed cells it fails to give."""


@dataclass(frozen=True, slots=True)
class Divergence:
    row: int | None
    """None if no row differs."""
    ran: Side
    described: Side


def find_divergence(ran: RunCheck, described: RunCheck) -> Divergence:
    """Compare the tables row by row, and hold both against the evidence of the first."""
    pairs = zip(_table(ran), _table(described), strict=False)
    row = next((ours.node for ours, theirs in pairs if ours != theirs), None)
    return Divergence(row, _side(ran, row, ran.cells), _side(described, row, ran.cells))


def _table(check: RunCheck) -> list[Line]:
    lines = check.regenerated.listing.lines
    return [line for line in lines if line.node is not None or line.row == "heading"]


def _side(check: RunCheck, row: int | None, evidence: Sequence[PrintedCell]) -> Side:
    trace = check.regenerated.trace
    node = next((node for node in trace.nodes if node.number == row), None)
    first = trace.nodes[: (row or 0) + _ROWS_DRAWN_AFTER]
    # Most of these close after the picture ends.
    opening = replace(trace, nodes=tuple(replace(one, rule=None) for one in first))
    against = len(contradicted(evidence, check.regenerated.values()))
    return Side(check.summary, set_paper(_table(check)), node, draw(outline(opening)), against)
