"""The shortest Hamiltonian chain or tour of a user's graph."""

from collections.abc import Callable
from typing import Any

from pyharness.formats.graphs.reading import read_graph
from pyharness.formats.text import FilePath
from pyharness.model.graph import Graph
from pyharness.model.numbers import Number
from pyharness.model.request import Progress, Request, Stop
from pyharness.model.result import Status
from pyharness.model.watch import Watch
from pyharness.reference.chain.roy import RoyChain
from pyharness.reference.chain.spanning import SpanningChain
from pyharness.reference.driver import drive
from pyharness.reference.procedure.engine import Search
from pyharness.reference.procedure.result import SearchResult
from pyharness.reference.procedure.rules import LEAST_EVALUATION, LIFO, TERMINAL_FIRST
from pyharness.solver.callbacks import callback_errors_passed_on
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
    """Find a shortest Hamiltonian chain: a path that visits every vertex of a graph once.

    A chain and its reverse count as one solution, and so do the rotations of a tour.

    Args:
        path: A list of edges, a table of points, a distance matrix or a TSPLIB file. See
            docs/files.md.
        tour: Find a closed tour, which returns to its first vertex.
        evaluation: The lower bound. `"tree"` is Held and Karp's spanning tree, which suits up to
            about 50 vertices. `"roy"` is the sum of the shortest edges that remain (Roy 1969, 5),
            which suits about 12.
        procedure: `"psep"` searches best first, and `"pses"` depth first.
        all_optimal: Find every shortest chain.
        within: Find every chain that is at most this much longer than the shortest.
        time_limit: Stop after this many seconds, including the time to read the file.
        node_limit: Stop after this many nodes.
        record: Keep the search tree in the `trace` of the result, for `save_tree`.
        progress: A function to call several times a second. Its argument has the `nodes`, the
            best `objective` and the `bound` so far.

    Returns:
        A `pyharness.search.SearchResult`. Each of its `solutions` has the exact length as its
        `value`, and the names of the vertices in order as its `point`. The `status` is
        `infeasible` if the graph has no chain. After a limit or Ctrl-C, the result holds the best
        chain so far and a lower bound.

    Raises:
        InputError: If the file cannot be read as a graph, or an argument is invalid.

    Example:
        >>> import pyharness
        >>> result = pyharness.chain("golden/decks/roy-6b.csv", tour=True)
        >>> length, vertices = result.solutions[0]
        >>> print(result.status, length, *vertices)
        optimal 67 4 5 6 2 3 1
    """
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
    with callback_errors_passed_on():
        try:
            graph = read_graph(path, watch)
            return shortest(graph, tour, evaluation, procedure, watch.remaining(0))
        except TimeoutError:
            return SearchResult(Status.UNKNOWN, Stop.TIME, (), None, None, 0, None)


def shortest(
    graph: Graph, tour: bool, evaluation: str, procedure: str, request: Request
) -> SearchResult[Number]:
    """Search a graph that has been read, with arguments that have been checked."""
    watch = Watch(request)
    # Held and Karp's bound is for cycles, which need three vertices.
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
    bytes_per_open_node = 500 + len(graph.vertices) * (150 if spanning else 16)
    return drive(search, request, watch, bytes_per_open_node)
