"""The shortest Hamiltonian chain on six vertices, and the remarks on it (Roy 1969, 6b)."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, TypeAlias

from pyharness.formats.graphs.reading import read_graph
from pyharness.model.graph import Edge, Graph
from pyharness.model.listing import Cell, Line, Listing
from pyharness.model.numbers import Number, decimal_text
from pyharness.reference.chain.roy import EdgeChoices, RoyChain
from pyharness.reference.procedure.engine import Search
from pyharness.reference.procedure.protocol import Solution
from pyharness.reference.procedure.rules import LEAST_EVALUATION, LIFO, TERMINAL_FIRST
from pyharness.verify.golden.regenerated import Regenerated, Values
from pyharness.verify.golden.worked.notation import heading, statement, total

_Search: TypeAlias = Search[EdgeChoices, Number]
_MARGIN_OF_REMARK_2 = 2


def regenerate(path: Path) -> Regenerated:
    """Roy eliminates only what is strictly worse, which is the search for all optima."""
    example = _Example(read_graph(path))
    search = example.search(all_optimal=True)
    lines = [Line(("P.S.E.P.: PLUS COURTE CHAINE HAMILTONIENNE",)), *example.iterations(search)]
    result = search.result()
    assert result.trace is not None
    lines += heading("REMARQUE 1: TOUTES LES SOLUTIONS OPTIMALES")
    lines += _solutions("remarque 1", result.solutions)
    lines += example.remark_2()
    lines += example.remark_4()
    summary = f"{result.nodes - 1} subsets, length {result.objective}"
    return Regenerated(summary, Listing(tuple(lines)), result.trace, example.unlisted)


class _Example:
    def __init__(self, graph: Graph) -> None:
        self.names = graph.vertices
        self.problem = RoyChain(graph, as_published=True)
        self.thorough = RoyChain(graph)
        self.unlisted: Values = {}

    def search(self, **options: Any) -> _Search:
        options.setdefault("select", LEAST_EVALUATION.then(TERMINAL_FIRST))
        return Search(self.problem, record=True, describe=self.problem.describe, **options)

    def iterations(self, search: _Search) -> Iterator[Line]:
        search.step()
        iteration = 0
        while candidates := search.candidates():
            yield Line()
            yield _candidate_list(f"Z{iteration}", search)
            yield statement(
                f"Z{iteration}",
                "",
                {"iteration": str(iteration), "selection": f"V{candidates[0].number}"},
            )
            before = search.nodes
            search.step()
            for number, state in enumerate(search.states()[before:], start=before):
                yield from self.subset(number, state.node)
            iteration += 1

    def subset(self, number: int, node: EdgeChoices) -> Iterator[Line]:
        name, edges, place = f"V{number}", self.problem.edges, self.problem.next_edge(node)
        values = {"k": str(node.decided), "a": self.edge_list(node.accepted)}
        values["u(k+e)"] = self.edge_list(edges[place : place + 1])
        room = len(node.accepted) + len(edges) - place
        values["h+m-(k+e-1)"] = str(room)
        self.unlisted |= {
            (name, "h"): str(len(node.accepted)),
            (name, "e"): str(place - node.decided + 1),
            (name, "incompatibles"): self.edge_list(edges[node.decided : place]),
            (name, "eliminable"): "oui" if room < len(self.names) - 1 else "non",
        }
        yield statement(name, f"{name}:", values, number)
        evaluation = self.problem.evaluate(node)
        if evaluation is None:
            yield statement(name, "", {"terminal": "vide"}, number)
            return
        solution = self.problem.solution(node)
        chosen = self.problem.cheapest_completion(node)
        self.unlisted[name, "completees par"] = self.edge_list(chosen[len(node.accepted) :])
        values = {"termes": total(edge.length for edge in chosen)}
        values |= {"v": decimal_text(evaluation), "terminal": "oui" if solution else "non"}
        yield statement(name, "", values | ({"a0": _chain(solution)} if solution else {}), number)

    def remark_2(self) -> Iterator[Line]:
        """Which candidates survive each new best chain only thanks to the margin."""
        yield from heading(f"REMARQUE 2: LES SOLUTIONS A {_MARGIN_OF_REMARK_2} UNITES PRES")
        search, best = self.search(within=_MARGIN_OF_REMARK_2), None
        while search.step():
            if search.best is not None and search.best != best:
                best, candidates = search.best, search.candidates()
                finder = next(v for v in candidates if v.solved and v.evaluation == best.value)
                spared = [f"V{v.number}" for v in candidates if v.evaluation > best.value]
                yield statement("remarque 2", "", {f"epargnes par V{finder.number}": _set(spared)})
        yield Line((" " * 7, "sans separer les sous-ensembles terminaux:"))
        yield from _solutions("remarque 2", search.result().solutions)
        yield Line((" " * 7, "en les separant aussi:"))
        everything = Search(self.thorough, within=_MARGIN_OF_REMARK_2).run()
        yield from _solutions("remarque 2 bis", everything.solutions)

    def remark_4(self) -> Iterator[Line]:
        yield from heading("REMARQUE 4: LA P.S.E.S., ARBITRAGE POSITIF D'ABORD")
        result = self.search(select=LIFO, one_at_a_time=True).run()
        assert result.trace is not None
        for node in result.trace.nodes[1:]:
            values = {"pere": f"V{node.parent}", "arbitrage": node.decision, "v": str(node.bound)}
            yield statement(f"PSES V{node.number}", f"V{node.number}:", values)
        yield from _solutions("remarque 4", result.solutions)

    def edge_list(self, edges: Iterable[Edge]) -> str:
        return "".join(f"({self.names[e.ends[0]]},{self.names[e.ends[1]]})" for e in edges) or "-"


def _candidate_list(name: str, search: _Search) -> Line:
    """Each member is a cell, since the OCR has damaged some and not others."""
    candidates = search.candidates()
    pieces: list[str | Cell] = [f"{name + ':':<7}{{ "]
    for place, vertex in enumerate(candidates, start=1):
        pieces += [Cell(f"place {place}", f"V{vertex.number}"), ", "]
    pieces[-1] = " }   cardinal = "
    return Line((*pieces, Cell("cardinal", str(len(candidates)))), name)


def _solutions(row: str, solutions: tuple[Solution[Number], ...]) -> Iterator[Line]:
    yield statement(row, "", {"nombre": str(len(solutions))})
    for k, solution in enumerate(solutions, start=1):
        values = {f"chaine {k}": _chain(solution), f"longueur {k}": decimal_text(solution.value)}
        yield statement(row, "", values)


def _chain(solution: Solution[Number]) -> str:
    return "-".join(solution.point)


def _set(members: list[str]) -> str:
    return f"{{{','.join(members)}}}"
