"""How each kind of mark looks. Shape alone tells them apart, and so does colour."""

from typing import NamedTuple

from pyharness.model.trace import Fate


class Look(NamedTuple):
    meaning: str
    fill: str
    stroke: str
    ink: str
    dot_shape: str
    path: str
    """An SVG path 20 high from (0, 0) rightwards, whose straight middle is `{0}` long."""


LOOKS: dict[str, Look] = {
    Fate.SEPARATED: Look(
        "split into its children",
        *("#e3edf9", "#3d6ca8", "#16304f"),
        "ellipse",
        "M10-10h{0}a10 10 0 0 1 0 20h-{0}a10 10 0 0 1 0-20z",
    ),
    Fate.EMPTY: Look(
        "holds no solution",
        *("#efeeea", "#85827a", "#4a4842"),
        "box",
        "M0-10h{0}h20v20h-20H0z",
    ),
    Fate.PRUNED: Look(
        "not worth separating",
        *("#fdebc8", "#b3700a", "#573503"),
        "parallelogram",
        "M4-10h{0}h18l-6 20H-2z",
    ),
    Fate.SOLUTION: Look(
        "gave a solution",
        *("#d5f0dc", "#237a45", "#0f4023"),
        "hexagon",
        "M-1 0l8-10h{0}h6l8 10l-8 10H7z",
    ),
    Fate.OPTIMUM: Look(
        "gave a proven optimum",
        *("#14603a", "#14603a", "#ffffff"),
        "doubleoctagon",
        "M0-5l5-5h{0}h10l5 5v10l-5 5H5l-5-5z",
    ),
    Fate.OPEN: Look(
        "a candidate for separation",
        *("#f3e8fb", "#7b3fa8", "#3f1a5c"),
        "cds",
        "M-2-10h{0}h16l8 10l-8 10H-2l4-10z",
    ),
    "folded": Look(
        "this many nodes, not drawn",
        *("#ffffff", "#5d5a53", "#33312c"),
        "box3d",
        "M0-7l3-3h{0}h17v17l-3 3H0zM0-7h{0}h17v17m0-17l3-3",
    ),
}

EDGE, BEST_EDGE = "#9b978c", "#14603a"

_RARE = (Fate.OPEN, "folded")


def legend(present: set[str]) -> list[str]:
    """The five fates of a finished search, and the other kinds if they occur."""
    return [kind for kind in LOOKS if kind in present or kind not in _RARE]
