"""`sep1975 chain`: the shortest Hamiltonian chain or tour."""

import argparse

from pyharness.cli.drawing import add_tree_argument, check_tree, write_tree
from pyharness.cli.output import Exit, print_json
from pyharness.cli.searching import (
    add_search_arguments,
    exit_code,
    print_summary,
    progress_line,
    search_options,
)
from pyharness.model.numbers import decimal_text
from pyharness.solver.chains import EVALUATIONS, PROCEDURES, chain


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="the graph: a list of edges, a table of points, a distance matrix or a TSPLIB file",
    )
    parser.add_argument(
        "--tour", action="store_true", help="find a closed tour, which returns to its first vertex"
    )
    parser.add_argument(
        "--evaluation",
        choices=EVALUATIONS,
        default="tree",
        help="the lower bound: tree is Held and Karp's spanning tree, for up to about 50 vertices "
        "(default); roy is the sum of the shortest edges that remain, for about 12",
    )
    parser.add_argument(
        "--procedure",
        choices=PROCEDURES,
        default="psep",
        help="the order of the search: psep is best first (default), pses is depth first",
    )
    add_search_arguments(parser)
    add_tree_argument(parser)
    parser.epilog = (
        "examples:\n"
        "  sep1975 chain golden/decks/roy-6b.csv\n"
        "  sep1975 chain golden/decks/roy-6b.csv --tour --all-optimal\n"
        "  sep1975 chain golden/decks/roy-6b.csv --evaluation roy --tree tree.svg"
    )


def execute(arguments: argparse.Namespace) -> Exit:
    check_tree(arguments)
    with progress_line() as progress:
        result = chain(
            arguments.file,
            tour=arguments.tour,
            evaluation=arguments.evaluation,
            procedure=arguments.procedure,
            record=arguments.tree is not None,
            progress=progress,
            **search_options(arguments),
        )
    method = f"Shortest {'tour' if arguments.tour else 'chain'} by {arguments.procedure.upper()}"
    drawn = write_tree(arguments, result, arguments.file, method)
    document = {
        "status": result.status,
        "stopped_by": result.stopped_by,
        "objective": result.objective,
        "bound": result.bound,
        "nodes": result.nodes,
        "solutions": [{"objective": s.value, "vertices": s.point} for s in result.solutions],
    }
    if arguments.json:
        print_json(document)
    else:
        print_summary(document)
        for length, vertices in result.solutions:
            way = (*vertices, vertices[0]) if arguments.tour else vertices
            print(f"{decimal_text(length):>9}  {' - '.join(way)}")
    return exit_code(result.stopped_by) if drawn else Exit.BAD_INPUT
