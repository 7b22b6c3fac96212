"""The detailed example of SEP (Bezaut 1975, II.B)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from pyharness.formats.problems import read_deck
from pyharness.model.deck import Deck
from pyharness.model.listing import Cell, Line, Listing
from pyharness.model.numbers import Number, decimal_text
from pyharness.model.trace import Fate, Trace, TraceNode
from pyharness.reference.bezaut.sep import Sep, Subproblem
from pyharness.reference.procedure.engine import Search
from pyharness.thesis.closing import with_sep_rules
from pyharness.verify.golden.regenerated import Regenerated
from pyharness.verify.golden.worked.notation import heading, statement, vector


def regenerate(path: Path) -> Regenerated:
    """The hand example tries x = 0 first. Its costs are positive, so nothing is complemented."""
    deck = read_deck(path)
    nodes: list[Subproblem] = []
    search = Search(
        Sep(deck, first=0, examined=nodes.append),
        record=True,
        describe=lambda node: f"x{len(node.fixed)} = {node.fixed[-1]}",
    )
    result = search.run()
    assert result.trace is not None
    lines = [Line(("METHODE S.E.P.: ETUDE DETAILLEE D'UN EXEMPLE",)), Line()]
    lines += _subproblem("P", deck, nodes[0], 0)
    for number, node in enumerate(nodes[1:], start=1):
        parent = result.trace.nodes[number].parent or 0
        if number % 2:
            lines += _step((number + 1) // 2, parent, nodes[parent])
        lines += _child(number, parent, deck, node)
    optima = [(k, n) for k, n in enumerate(nodes) if n.satisfied and n.bound == result.objective]
    lines += heading("CONCLUSION")
    lines.append(statement("conclusion", "", {"optima": ",".join(f"A{k}" for k, _ in optima)}))
    for k, node in optima:
        values = {"z": decimal_text(node.bound), "x": _point(deck, node)}
        lines.append(statement(f"optimum A{k}", f"A{k}:", values))
    summary = f"{len(nodes) - 1} subproblems, z = {result.objective}"
    tree = (_as_worked(n, nodes[n.number], result.objective) for n in result.trace.nodes)
    numbers = {(f"A{k}", "ITER"): str(k) for k in range(1, len(nodes))}
    return Regenerated(summary, Listing(tuple(lines)), with_sep_rules(Trace(tuple(tree))), numbers)


def _as_worked(traced: TraceNode, node: Subproblem, optimum: Number | None) -> TraceNode:
    """Bezaut bounds an empty node too, and names a solution even if it is no better."""
    if not node.satisfied:
        return replace(traced, bound=node.bound)
    fate = Fate.OPTIMUM if node.bound == optimum else Fate.SOLUTION
    return replace(traced, fate=fate, value=node.bound)


def _step(step: int, parent: int, node: Subproblem) -> Iterator[Line]:
    yield from heading(f"ETAPE {step}")
    values = {"separe": f"A{parent}" if parent else "P"}
    if parent:
        values |= {"x": vector(node.fixed), "b": decimal_text(node.bound)}
    yield statement(f"etape {step}", "", values)


def _child(number: int, parent: int, deck: Deck, node: Subproblem) -> Iterator[Line]:
    name, decision = f"A{number}", f"x{len(node.fixed)} = {node.fixed[-1]}"
    pieces = (f"{name + ':':<7}soit ", Cell("soit", decision), "   PREDES = ")
    yield Line((*pieces, Cell("PREDES", str(parent))), name, number)
    yield from _subproblem(name, deck, node, number)
    values = {"b": decimal_text(node.bound)}
    if not node.viable:
        values |= {"maximum": _maxima(deck, node), "bout pendant": "terminal vide"}
    elif node.satisfied:
        values |= {"x": _point(deck, node), "bout pendant": "terminal solution"}
    else:
        values["bout pendant"] = "non terminal"
    yield statement(name, "", values, number)


def _subproblem(name: str, deck: Deck, node: Subproblem, number: int) -> Iterator[Line]:
    yield statement(name, "" if number else "P:", {"Min z": _sum(deck.costs, node)}, number)
    for i, (row, d) in enumerate(zip(deck.rows, deck.rhs, strict=True), start=1):
        text = f"{_sum(row, node)} >= {decimal_text(d)}"
        yield Line((" " * 7, Cell(f"contrainte {i}", text)), name, number)


def _sum(coefficients: Sequence[Number], node: Subproblem) -> str:
    """The fixed variables as numbers and the others by name: `1 + 3 - x3 + 2x4`."""
    terms = []
    for j, a in enumerate(coefficients):
        size = decimal_text(a).lstrip("-")
        if j >= len(node.fixed):
            terms.append((a, f"{'' if size == '1' else size}x{j + 1}"))
        elif node.fixed[j]:
            terms.append((a, size))
    text = "".join(f" {'-' if a < 0 else '+'} {term}" for a, term in terms)
    return text[3:] if text.startswith(" +") else f"-{text[3:]}" if text else "0"


def _maxima(deck: Deck, node: Subproblem) -> str:
    sums = Sep(deck).sums(node.fixed)
    return ",".join(decimal_text(Sep.reach(total, unfixed)) for total, unfixed, _ in sums)


def _point(deck: Deck, node: Subproblem) -> str:
    return vector(node.fixed + (0,) * (len(deck.costs) - len(node.fixed)))
