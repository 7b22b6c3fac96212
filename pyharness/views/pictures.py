"""A tree as an SVG or a DOT file."""

from pyharness.model.trace import Trace
from pyharness.views.drawing import draw, text_width
from pyharness.views.folding import Outline, outline
from pyharness.views.labels import printable
from pyharness.views.looks import BEST_EDGE, EDGE, LOOKS, legend
from pyharness.views.rendering import render

_SWATCH = 40


def svg(trace: Trace) -> str:
    """A picture with its legend and its own background, and no style sheet or script."""
    tree = outline(trace)
    drawing, notices = draw(tree), [*tree.rules, *tree.notices]
    entries, right = [], 0
    for kind in _legend(tree):
        entries.append((kind, right))
        right += _SWATCH + text_width(kind) + 16
    width = max(drawing.width, right + 20, *(text_width(notice) + 36 for notice in notices))
    return render("picture.svg", drawing=drawing, legend=entries, notices=notices, width=width)


def dot(trace: Trace) -> str:
    """The same marks for Graphviz to lay out."""
    tree = outline(trace)
    caption = _quoted("Each node shows its number, then its bound.", *tree.rules, *tree.notices)
    lines = [
        f"graph [rankdir=LR, ordering=out, nodesep=0.12, labelloc=t, label={caption}]",
        'node [style=filled, fontname="monospace", fontsize=11, height=0.3, margin=0.04]',
        f'edge [fontname="monospace", fontsize=10, color="{EDGE}", arrowsize=0.6]',
    ]
    names = [f"{'fold' if mark.folded else 'n'}{mark.node.number}" for mark in tree.marks]
    for name, mark in zip(names, tree.marks, strict=True):
        label = mark.figure if mark.folded else f"{mark.number} | {mark.figure} {mark.tag}".rstrip()
        lines.append(_dot_node(name, label, mark.kind))
        if mark.parent is not None:
            bold = f', color="{BEST_EDGE}", penwidth=2.5' if mark.leads_to_best else ""
            decision = _quoted("" if mark.folded else mark.node.decision)
            lines.append(f"{names[mark.parent]} -> {name} [label={decision}{bold}]")
    keys = (f"  {_dot_node(kind, kind, kind)}" for kind in _legend(tree))
    lines += ["subgraph cluster_legend {", '  label="Legend"', *keys, "}"]
    return "digraph search {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def _legend(tree: Outline) -> list[str]:
    return legend({mark.kind for mark in tree.marks})


def _dot_node(name: str, label: str, kind: str) -> str:
    look = LOOKS[kind]
    colours = f'fillcolor="{look.fill}", color="{look.stroke}", fontcolor="{look.ink}"'
    return f"{name} [label={_quoted(label)}, shape={look.dot_shape}, {colours}]"


def _quoted(*lines: str) -> str:
    """Graphviz reads both backslash escapes and HTML entities in a label."""
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;", "\n": " "})
    return '"' + "\\n".join(printable(line).translate(escapes) for line in lines) + '"'
