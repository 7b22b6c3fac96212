"""The geometry of a picture. A tree grows to the right, so that its labels run along its edges."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from pyharness.views.folding import Mark, Outline
from pyharness.views.labels import columns
from pyharness.views.layout import pack

_ROW, _MARGIN, _STUB, _BEND = 28, 18, 9, 5
_SMALL_PITCH, _PITCH = 6.4, 7.3
"""The widths of a character at the two sizes that `tree.svg.jinja` sets."""


class Box(NamedTuple):
    """Where the marks of one level are."""

    x: int
    width: int
    divider: int
    """From the left side to the line between the number and the bound."""


class Placed(NamedTuple):
    """A mark on the page."""

    place: int
    mark: Mark
    box: Box
    y: int
    edge: str
    """An SVG path from its parent."""


@dataclass(frozen=True, slots=True)
class Drawing:
    marks: list[Placed]
    """In the order of painting."""
    width: int
    height: int


def draw(tree: Outline) -> Drawing:
    """Give each mark its place."""
    grid = pack([mark.parent for mark in tree.marks])
    levels: defaultdict[int, list[Mark]] = defaultdict(list)
    for mark, (level, _) in zip(tree.marks, grid, strict=True):
        levels[level].append(mark)
    boxes: list[Box] = []
    for marks in levels.values():
        boxes.append(_box(marks, boxes[-1] if boxes else None))
    placed: list[Placed] = []
    for place, (mark, (level, row)) in enumerate(zip(tree.marks, grid, strict=True)):
        y = round(_MARGIN + _ROW * (row + 0.5))
        edge = "" if mark.parent is None else _edge(placed[mark.parent], boxes[level].x, y)
        placed.append(Placed(place, mark, boxes[level], y, edge))
    width = max((box.x + box.width for box in boxes), default=0) + _MARGIN
    height = max((one.y for one in placed), default=0) + _ROW // 2 + _MARGIN
    return Drawing(sorted(placed, key=lambda one: one.mark.leads_to_best), width, height)


def text_width(text: str, pitch: float = _PITCH) -> int:
    """In pixels."""
    return math.ceil(columns(text) * pitch)


def _box(marks: list[Mark], before: Box | None) -> Box:
    decision = max(text_width(mark.decision, _SMALL_PITCH) for mark in marks)
    divider = max(text_width(mark.number, _SMALL_PITCH) for mark in marks) + 11
    width = max((0 if mark.folded else divider) + _figure_width(mark) + 13 for mark in marks)
    x = _MARGIN if before is None else before.x + before.width + _STUB + decision + 14
    return Box(x, max(width, 36), divider)


def _figure_width(mark: Mark) -> int:
    return text_width(mark.figure) + (text_width(f" {mark.tag}", _SMALL_PITCH) if mark.tag else 0)


def _edge(parent: Placed, x: int, y: int) -> str:
    """Out of the parent, along the line that siblings share, and round a bend to the child."""
    start = f"M{parent.box.x + parent.box.width} {parent.y}"
    if y == parent.y:
        return f"{start}H{x}"
    bend = max(-_BEND, min(_BEND, y - parent.y))
    return f"{start}h{_STUB}V{y - bend}q0 {bend} {_BEND} {bend}H{x}"
