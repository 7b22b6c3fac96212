"""`sep1975 run`: the 1975 listing for a user's problem."""

import argparse
import sys
from collections.abc import Iterator
from dataclasses import asdict

from pyharness.cli.arguments import CONJECTURED, add_as_written, whole_number
from pyharness.cli.drawing import add_tree_argument, check_tree, write_tree
from pyharness.cli.output import Exit, print_json, tell
from pyharness.formats.json_text import exact_json, is_json, json_text
from pyharness.formats.text import Text, read_text
from pyharness.model.run_record import DEFAULT_ROW_LIMIT, PROGRAMS, TABLE_SIZE_1975, RunStatus
from pyharness.thesis.comparison import ListingDifference, first_difference
from pyharness.thesis.reasons import steps_for
from pyharness.thesis.replay import REPLAYED, as_recorded
from pyharness.thesis.running import ENGINES, Run, is_of_a_deck, paper, record_of, run
from pyharness.thesis.saved_run import (
    parse_record,
    record_difference,
    run_document,
)

_VERDICTS = {
    "all": "The run matches {} exactly: settings, input, rows, tables and ending.",
    "replayed": "The run matches {} by replay, and has the same answer.",
    "rows_and_ending": "The rows and the ending match {} exactly.\n"
    "It holds no settings, input or tables, so those were not compared: save it again to add them.",
    "two_digits": "The listing matches {}.\n"
    "Values were compared to two digits only: for an exact check, save the output of --json.",
}

_EXAMPLES = """examples:
  sep1975 run sep my.deck
  sep1975 run balas my.deck --explain 5
  sep1975 run balas my.lp --corrected --json > my.json
  sep1975 run balas my.lp --corrected --check my.json"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    parser.add_argument("program", choices=PROGRAMS, help="which of the two 1975 programs to run")
    parser.add_argument(
        "deck",
        metavar="DECK",
        help="a 0-1 problem as a deck or an MPS, LP or OPB file; - is standard input",
    )
    modes = parser.add_mutually_exclusive_group()
    modes.add_argument(
        "--corrected",
        action="store_true",
        help="have its defects mended; by default it has those that its surviving cards show",
    )
    modes.add_argument("--conjectured", action="store_true", help=CONJECTURED)
    parser.add_argument(
        "--engine",
        choices=list(ENGINES),
        default="fortran",
        help="which of our two implementations runs; they print the same (default: %(default)s)",
    )
    parser.add_argument(
        "--table-size",
        type=whole_number(2),
        default=TABLE_SIZE_1975,
        metavar="N",
        help="the number of rows in SEP's table (default: %(default)s)",
    )
    parser.add_argument(
        "--row-limit",
        type=whole_number(1),
        default=DEFAULT_ROW_LIMIT,
        metavar="N",
        help="stop once the listing holds this many rows (default: %(default)s)",
    )
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument(
        "--check",
        metavar="FILE",
        help="instead of printing the run, compare it with a saved listing or saved JSON",
    )
    instead.add_argument(
        "--explain",
        nargs="?",
        type=_row_number,
        default=argparse.SUPPRESS,
        metavar="ROW",
        help="instead of the listing, give the reasons for each row, or for this one alone",
    )
    add_as_written(parser)
    add_tree_argument(parser)


def _row_number(text: str) -> int:
    if not text.lstrip("-").isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is no row number: put --explain after the deck")
    return int(text)


def execute(arguments: argparse.Namespace) -> Exit:
    check_tree(arguments)
    saved = None if arguments.check is None else read_text(arguments.check)
    result = run(
        arguments.program,
        arguments.deck,
        corrected=arguments.corrected,
        table_size=arguments.table_size,
        row_limit=arguments.row_limit,
        as_written=arguments.as_written,
        conjectured=arguments.conjectured,
        engine=arguments.engine,
    )
    drawn = write_tree(arguments, result, arguments.deck)
    difference, compared, is_replayed = _compare(result, saved) if saved else (None, "", False)
    notes = (*result.notes, REPLAYED) if is_replayed and not difference else result.notes
    if "explain" in arguments and arguments.json:
        steps = {"notes": notes, "steps": steps_for(record_of(result), arguments.explain)}
        print(json_text(run_document(result) | steps, exact_json))
    elif arguments.json:
        check = {"difference": difference and asdict(difference), "compared": compared}
        print_json(run_document(result) | {"notes": notes} | (check if saved else {}))
    elif saved is None:
        sys.stdout.write(
            result.explain(arguments.explain) if "explain" in arguments else result.listing
        )
        sys.stdout.flush()
    else:
        print(difference or _VERDICTS["replayed" if is_replayed else compared].format(saved.source))
    for note in (*notes, *_idle_options(arguments, result)):
        tell(note)
    if not drawn:
        return Exit.BAD_INPUT
    if difference is not None:
        return Exit.MISMATCH
    cut_short = result.status in (RunStatus.OVERFLOW, RunStatus.ROW_LIMIT)
    return Exit.OVERFLOW if cut_short else Exit.DONE


def _idle_options(arguments: argparse.Namespace, result: Run) -> Iterator[str]:
    if arguments.program == "balas" and arguments.table_size != TABLE_SIZE_1975:
        yield "--table-size has no effect on balas: only SEP has a table of limited size"
    if arguments.program == "balas" and arguments.conjectured:
        yield "--conjectured has no effect on balas: its lost page shows no further defect"
    if arguments.as_written and is_of_a_deck(result):
        yield "--as-written has no effect on a deck, which is always read as written"


def _compare(result: Run, saved: Text) -> tuple[ListingDifference | None, str, bool]:
    """The first difference, how much was compared, and whether the recorded input was replayed."""
    if not is_json(saved):
        return first_difference(paper(result), saved), "two_digits", False
    document = parse_record(saved)
    compared = as_recorded(result, document)
    extent = "all" if "version" in document else "rows_and_ending"
    return record_difference(compared, document, saved.source), extent, compared is not result
