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
        fill="#e3edf9",
        stroke="#3d6ca8",
        ink="#16304f",
        dot_shape="ellipse",
        path="M10-10h{0}a10 10 0 0 1 0 20h-{0}a10 10 0 0 1 0-20z",
    ),
    Fate.EMPTY: Look(
        "holds no solution",
        fill="#efeeea",
        stroke="#85827a",
        ink="#4a4842",
        dot_shape="box",
        path="M0-10h{0}h20v20h-20H0z",
    ),
    Fate.PRUNED: Look(
        "not worth separating",
        fill="#fdebc8",
        stroke="#b3700a",
        ink="#573503",
        dot_shape="parallelogram",
        path="M4-10h{0}h18l-6 20H-2z",
    ),
    Fate.SOLUTION: Look(
        "gave a solution",
        fill="#d5f0dc",
        stroke="#237a45",
        ink="#0f4023",
        dot_shape="hexagon",
        path="M-1 0l8-10h{0}h6l8 10l-8 10H7z",
    ),
    Fate.OPTIMUM: Look(
        "gave a proven optimum",
        fill="#14603a",
        stroke="#14603a",
        ink="#ffffff",
        dot_shape="doubleoctagon",
        path="M0-5l5-5h{0}h10l5 5v10l-5 5H5l-5-5z",
    ),
    Fate.OPEN: Look(
        "a candidate for separation",
        fill="#f3e8fb",
        stroke="#7b3fa8",
        ink="#3f1a5c",
        dot_shape="cds",
        path="M-2-10h{0}h16l8 10l-8 10H-2l4-10z",
    ),
    "folded": Look(
        "this many nodes, not drawn",
        fill="#ffffff",
        stroke="#5d5a53",
        ink="#33312c",
        dot_shape="box3d",
        path="M0-7l3-3h{0}h17v17l-3 3H0zM0-7h{0}h17v17m0-17l3-3",
    ),
}

EDGE, BEST_EDGE = "#9b978c", "#14603a"

_RARE = (Fate.OPEN, "folded")


def legend(present: set[str]) -> list[str]:
    """The five fates of a finished search, and the other kinds if they occur."""
    return [kind for kind in LOOKS if kind in present or kind not in _RARE]
