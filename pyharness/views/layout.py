"""Pack a tree so that no two subtrees meet, in the manner of Reingold and Tilford."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TypeAlias

_Contour: TypeAlias = list[tuple[float, float]]
"""The first and the last row that a subtree takes at each of its levels."""

_BETWEEN_COUSINS = 1.25


def pack(parents: Sequence[int | None]) -> list[tuple[int, float]]:
    """The level and the row of each vertex. A parent comes before its children in the list."""
    children: defaultdict[int | None, list[int]] = defaultdict(list)
    for vertex, parent in enumerate(parents):
        children[parent].append(vertex)
    contours: dict[int | None, _Contour] = {}
    offsets: dict[int, float] = {}
    for head in (*reversed(range(len(parents))), None):
        rows, contour = _stack([contours.pop(child) for child in children[head]])
        offsets.update(zip(children[head], rows, strict=True))
        contours[head] = [(0, 0), *contour]
    top = min(first for first, _ in contours[None])
    places: dict[int | None, tuple[int, float]] = {None: (-1, -top)}
    for vertex, parent in enumerate(parents):
        level, row = places[parent]
        places[vertex] = level + 1, row + offsets[vertex]
    return [places[vertex] for vertex in range(len(parents))]


def _stack(subtrees: Sequence[_Contour]) -> tuple[list[float], _Contour]:
    """The row of each sibling, counted from their middle, and their joint contour."""
    rows: list[float] = []
    joint: _Contour = []
    for subtree in subtrees:
        shared = list(zip(joint, subtree, strict=False))
        needs = (
            above[1] - below[0] + (_BETWEEN_COUSINS if level else 1)
            for level, (above, below) in enumerate(shared)
        )
        row = max(needs, default=0)
        rows.append(row)
        joint[: len(shared)] = [(above[0], below[1] + row) for above, below in shared]
        joint += [(first + row, last + row) for first, last in subtree[len(joint) :]]
    middle = rows[-1] / 2 if rows else 0
    return [row - middle for row in rows], [(a - middle, b - middle) for a, b in joint]
