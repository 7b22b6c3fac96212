"""The shortest Hamiltonian chain or tour of a user's graph."""

from collections.abc import Callable
from typing import Any

from pyharness.formats.graphs.reading import read_graph
from pyharness.formats.text import FilePath
from pyharness.model.graph import Graph
from pyharness.model.numbers import Number
from pyharness.model.request import Progress, Request
from pyharness.model.watch import Watch
from pyharness.reference.chain.roy import RoyChain
from pyharness.reference.chain.spanning import SpanningChain
from pyharness.reference.driver import drive
from pyharness.reference.procedure.engine import Search
from pyharness.reference.procedure.result import SearchResult
from pyharness.reference.procedure.rules import LEAST_EVALUATION, LIFO, TERMINAL_FIRST
from pyharness.solver.options import make_request, require_choice

EVALUATIONS = ("tree", "roy")
PROCEDURES = ("psep", "pses")


def chain(
    path: FilePath,
    *,
    tour: bool = False,
    evaluation: str = "tree",
    procedure: str = "psep",
    all_optimal: bool = False,
    within: float | Number | None = None,
    time_limit: float | None = None,
    node_limit: int | None = None,
    record: bool = False,
    progress: Callable[[Progress], None] | None = None,
) -> SearchResult[Number]:
    """Solve a file of edges, points or distances. A solution is the vertices in order, by name."""
    require_choice("evaluation", evaluation, EVALUATIONS)
    require_choice("procedure", procedure, PROCEDURES)
    request = make_request(
        time_limit=time_limit,
        node_limit=node_limit,
        all_optimal=all_optimal,
        within=within,
        record=record,
        progress=progress,
    )
    # Reading counts against the limit, since most of it is working out the distances.
    watch = Watch(request)
    graph = read_graph(path)
    return shortest(graph, tour, evaluation, procedure, watch.remaining(0))


def shortest(
    graph: Graph, tour: bool, evaluation: str, procedure: str, request: Request
) -> SearchResult[Number]:
    """A chain and its reverse count as one, and so do the rotations of a tour."""
    watch = Watch(request)
    # A spanning tree bounds a cycle, and that takes three vertices.
    spanning = evaluation == "tree" and len(graph.vertices) >= 3
    problem: Any = SpanningChain(graph, tour, watch) if spanning else RoyChain(graph, tour)
    search: Search[Any, Number] = Search(
        problem,
        select=LIFO if procedure == "pses" else LEAST_EVALUATION.then(TERMINAL_FIRST),
        one_at_a_time=procedure == "pses",
        within=request.within,
        record=request.record,
        describe=problem.describe,
    )
    return drive(search, request, watch, 500 + len(graph.vertices) * (150 if spanning else 16))
