"""`sep1975 run`: the 1975 listing for a user's problem."""

import argparse
import sys
from dataclasses import asdict

from pyharness.cli.arguments import whole_number
from pyharness.cli.drawing import add_tree_argument, check_tree, write_tree
from pyharness.cli.output import Exit, print_json, tell
from pyharness.formats.text import read_text
from pyharness.model.run import DEFAULT_ROW_LIMIT, PROGRAMS, TABLE_SIZE_1975, RunStatus
from pyharness.thesis.comparison import first_difference
from pyharness.thesis.run import Run, paper, run


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("program", choices=PROGRAMS)
    parser.add_argument("deck", metavar="DECK", help="a deck, MPS or LP file; - is standard input")
    parser.add_argument(
        "--corrected",
        action="store_true",
        help="the algorithm as the thesis describes it, without the 1975 defects",
    )
    parser.add_argument(
        "--table-size",
        type=whole_number(2),
        default=TABLE_SIZE_1975,
        metavar="N",
        help="rows in SEP's table (default: %(default)s)",
    )
    parser.add_argument(
        "--row-limit",
        type=whole_number(1),
        default=DEFAULT_ROW_LIMIT,
        metavar="N",
        help="stop once the listing holds this many rows (default: %(default)s)",
    )
    parser.add_argument(
        "--check", metavar="LISTING", help="compare with a saved listing instead of printing"
    )
    add_tree_argument(parser)


def execute(arguments: argparse.Namespace) -> Exit:
    check_tree(arguments)
    saved = None if arguments.check is None else read_text(arguments.check)
    result = run(
        arguments.program,
        arguments.deck,
        corrected=arguments.corrected,
        table_size=arguments.table_size,
        row_limit=arguments.row_limit,
    )
    drawn = write_tree(arguments, result, arguments.deck)
    difference = None if saved is None else first_difference(paper(result), saved)
    if arguments.json:
        check = {"difference": difference and asdict(difference)} if saved else {}
        print_json(run_json(result) | check)
    elif saved is None:
        sys.stdout.write(result.listing)
        sys.stdout.flush()
    else:
        print(difference or f"The listing matches {saved.source}.")
    for note in result.notes:
        tell(note)
    if not drawn:
        return Exit.BAD_INPUT
    if difference is not None:
        return Exit.MISMATCH
    cut_short = result.status in (RunStatus.OVERFLOW, RunStatus.ROW_LIMIT)
    return Exit.OVERFLOW if cut_short else Exit.DONE


def run_json(result: Run) -> dict[str, object]:
    rows = [
        {name: cell for name, cell in row._asdict().items() if cell is not None}
        for row in result.rows
    ]
    return {
        "status": result.status,
        "objective": result.objective,
        "x": result.x,
        "variables": result.variables,
        "notes": result.notes,
        "rows": rows,
    }
