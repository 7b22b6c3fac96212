"""The stepping view: the rows of a run, its tree, and its state after each node."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from pyharness.model.listing import Listing
from pyharness.model.run_record import RunRecord
from pyharness.model.trace import Fate, Trace, TraceNode
from pyharness.reference.bezaut.steps import steps_of
from pyharness.thesis.reasons import reasons_by_row
from pyharness.verify.golden.combinations import UnprintedCell
from pyharness.verify.golden.evidence import PrintedCell
from pyharness.views.drawing import Drawing, draw
from pyharness.views.folding import Outline, improvements, outline
from pyharness.views.labels import short_value, value_text
from pyharness.views.looks import legend
from pyharness.views.paper import Paper, set_paper

LONGEST_WALK = 5_000
"""Each of the first so many nodes is a step. After them, only the drawn ones and the last."""
MOST_EXPLAINED = 1_000
"""More rows than the 1975 FORMAT could number. Beyond that, reasons would slow a large page."""


@dataclass(frozen=True, slots=True)
class Stepper:
    drawing: Drawing
    legend: list[str]
    rules: list[str]
    notices: list[str]
    nodes: list[TraceNode]
    """Those that are steps."""
    steps: list[dict[str, Any]]
    """What `stepper.js` needs to know of each."""
    paper: Paper | None
    """None where a table of the nodes takes the place of a listing."""
    reasons: dict[int, str]


def stepper(
    trace: Trace,
    listing: Listing | None = None,
    evidence: Iterable[PrintedCell] | None = None,
    unprinted: Iterable[UnprintedCell] = (),
    record: RunRecord | None = None,
) -> Stepper:
    """Lay out a search for stepping. The `record` of a 1975 run gives the reasons for its rows."""
    tree = outline(trace)
    shown = {node.number for node in (*trace.nodes[:LONGEST_WALK], *trace.nodes[-1:])}
    shown |= {mark.node.number for mark in tree.marks if not mark.folded}
    nodes = [node for node in trace.nodes if node.number in shown]
    notices = list(tree.notices)
    if len(nodes) < len(trace.nodes):
        notices.append(f"After the first {LONGEST_WALK:,} nodes, the steps skip the folded ones.")
    kinds = legend({Fate.OPEN, *(mark.kind for mark in tree.marks)})
    paper = None if listing is None else set_paper(listing.lines, evidence, shown, unprinted)
    steps, reasons = list(_steps(tree, nodes)), {} if record is None else _reasons(record)
    return Stepper(draw(tree), kinds, tree.rules, notices, nodes, steps, paper, reasons)


def _reasons(record: RunRecord) -> dict[int, str]:
    """The start goes with the root, and the end with the last row."""
    last = None if len(record.rows) <= MOST_EXPLAINED else MOST_EXPLAINED
    lines = reasons_by_row(record.settings, steps_of(record, last))
    if record.settings.program == "balas":
        lines[1][:0] = lines.pop(0)
    if last is None:
        lines[len(record.rows)] += lines.pop(None)
    return {row or 0: "\n".join(reasons) for row, reasons in lines.items()}


def _steps(tree: Outline, nodes: Sequence[TraceNode]) -> Iterator[dict[str, Any]]:
    """The counts and the best solution come from the whole trace, steps or not."""
    numbers = [node.number for node in tree.trace.nodes]
    closings = sorted(node.closed_at for node in tree.trace.nodes if node.closed_at is not None)
    found = improvements(tree.trace)
    ranks = _ranks(nodes, tree.trace.maximise)
    for node in nodes:
        known = bisect_right(found, node.number, key=lambda one: one.number)
        best = found[known - 1] if known else None
        yield {
            "node": node.number,
            "parent": node.parent,
            "decision": node.decision,
            "bound": "" if node.bound is None else short_value(node.bound),
            "fate": node.fate,
            "rule": node.rule and str(node.rule),
            "closed": node.closed_at,
            "mark": tree.places[node.number],
            "rank": ranks.get(node.number, len(nodes)),
            "candidates": bisect_right(numbers, node.number) - bisect_right(closings, node.number),
            "best": best and [best.number, value_text(best.value), tree.places[best.number]],
        }


def _ranks(nodes: Sequence[TraceNode], maximise: bool) -> dict[int, int]:
    """Best bound first. The browser cannot compare a user's own values."""
    bounded = (node for node in nodes if node.bound is not None)
    ordered = sorted(bounded, key=lambda node: node.bound, reverse=maximise)
    return {node.number: rank for rank, node in enumerate(ordered)}
