"""Choose what a picture shows: every node of a small tree, and the outline of a large one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from pyharness.model.trace import Fate, Trace, TraceNode
from pyharness.views.labels import clipped, counted, short_value, value_text

LARGEST_PICTURE = 500
"""Nodes that are drawn. The others are folded."""


@dataclass(slots=True)
class Mark:
    """A node, or a fold: all that is left out below one drawn node."""

    node: TraceNode
    """For a fold, the first of its nodes."""
    parent: int | None
    """The place of the mark that it hangs from."""
    folded: int = 0
    leads_to_best: bool = False

    @property
    def kind(self) -> str:
        """Its fate, or `folded`."""
        return "folded" if self.folded else self.node.fate

    @property
    def number(self) -> str:
        return "" if self.folded else str(self.node.number)

    @property
    def figure(self) -> str:
        """The bound, and the value of the node's solution where that is different."""
        if self.folded:
            return f"+{self.folded:,}"
        bound, value = short_value(self.node.bound), short_value(self.node.value)
        return bound if self.node.value is None or value == bound else f"{bound} ({value})"

    @property
    def tag(self) -> str:
        """The rule that closed it, in short."""
        return self.node.rule.tag if self.node.rule and not self.folded else ""

    @property
    def decision(self) -> str:
        return "" if self.folded else clipped(self.node.decision)

    @property
    def description(self) -> str:
        """All that the labels say, with nothing clipped or rounded."""
        if self.folded:
            return f"{counted(self.folded, 'node')} folded"
        node = self.node
        parts = [node.decision, f"bound {value_text(node.bound)}", node.fate]
        parts += [] if node.value is None else [f"value {value_text(node.value)}"]
        parts += [f"closed by {node.rule}"] if node.rule else []
        return f"Node {node.number}: {', '.join(filter(None, parts))}"


@dataclass(frozen=True, slots=True)
class Outline:
    """The marks of a trace, each after its parent."""

    trace: Trace
    marks: list[Mark]
    places: dict[int, int]
    """For each node's number, the place of its own mark or of the fold that holds it."""

    @property
    def rules(self) -> list[str]:
        """What the tags on the marks stand for."""
        return sorted({str(mark.node.rule) for mark in self.marks if mark.tag})

    @property
    def notices(self) -> Iterator[str]:
        """What the picture leaves out."""
        total = len(self.trace.nodes)
        if not total:
            yield "No node was examined."
        if folded := sum(mark.folded for mark in self.marks):
            yield (
                f"Subtrees are folded past {LARGEST_PICTURE} nodes: "
                f"{folded:,} of the {total:,} are in the boxes marked +."
            )
        if self.trace.cut:
            yield f"The search went on past the {counted(total, 'node')} recorded."


def outline(trace: Trace) -> Outline:
    """Fold all but the ways to the best solutions and the top of the tree."""
    nodes = {node.number: node for node in trace.nodes}
    best = _best(trace)
    way = _way_up(nodes, best[0].number) if best else []
    drawn = _drawn(nodes, way, best[1:])
    marks: list[Mark] = []
    places: dict[int, int] = {}
    folds: dict[int | None, int] = {}
    for node in trace.nodes:
        parent = None if node.parent is None else places[node.parent]
        if node.number in drawn:
            place = len(marks)
        elif parent is not None and marks[parent].folded:
            place = parent
        else:
            place = folds.setdefault(parent, len(marks))
        if place == len(marks):
            marks.append(Mark(node, parent))
        marks[place].folded += node.number not in drawn
        places[node.number] = place
    for number in way:
        marks[places[number]].leads_to_best = True
    return Outline(trace, marks, places)


def improvements(trace: Trace) -> list[TraceNode]:
    """The nodes whose solution was the best so far."""
    found: list[TraceNode] = []
    for node in trace.nodes:
        if node.value is not None and (
            not found
            or (found[-1].value < node.value if trace.maximise else node.value < found[-1].value)
        ):
            found.append(node)
    return found


def _best(trace: Trace) -> list[TraceNode]:
    optima = [node for node in trace.nodes if node.fate is Fate.OPTIMUM]
    return optima or improvements(trace)[-1:]


def _way_up(nodes: dict[int, TraceNode], number: int) -> list[int]:
    way = [number]
    while (parent := nodes[way[-1]].parent) is not None:
        way.append(parent)
    return way


def _drawn(nodes: dict[int, TraceNode], way: list[int], optima: Sequence[TraceNode]) -> set[int]:
    if len(way) > LARGEST_PICTURE:
        # Its two ends, which the fold between them joins.
        return {*way[: LARGEST_PICTURE // 2], *way[-LARGEST_PICTURE // 2 :]}
    depths: dict[int | None, int] = {None: 0}
    for number, node in nodes.items():
        depths[number] = depths[node.parent] + 1
    other_ways = (reversed(_way_up(nodes, optimum.number)) for optimum in optima)
    drawn = set(way)
    for number in chain(chain.from_iterable(other_ways), sorted(nodes, key=depths.__getitem__)):
        if len(drawn) == LARGEST_PICTURE:
            break
        drawn.add(number)
    return drawn
