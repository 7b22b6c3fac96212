"""`sep1975 check`: a user's own golden suite."""

import argparse
import shlex
import sys
from contextlib import ExitStack, redirect_stdout
from dataclasses import asdict
from functools import partial

from pyharness.cli.arguments import AS_WRITTEN, CONJECTURED, add_against_arguments, whole_number
from pyharness.cli.output import Exit, print_json, tell
from pyharness.model.errors import InputError
from pyharness.model.run_record import PROGRAMS
from pyharness.verify.suite.against import Against
from pyharness.verify.suite.checking import Suite
from pyharness.verify.suite.report import SuiteReport

_SETTINGS = ("corrected", "conjectured", "table_size", "row_limit", "as_written")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        metavar="PATH",
        help="a deck, MPS, LP or OPB file, or a folder of them with its subfolders",
    )
    parser.add_argument(
        "--update",
        action="store_true",
        help="record each run beside its deck, and delete the records of decks that have gone",
    )
    runs = parser.add_argument_group(
        "which runs",
        "Each run has the settings in its record; a new deck gets both programs with their\n"
        "defaults. With --update these options change the settings. Without it, they must\n"
        "equal them.",
    )
    runs.add_argument("--program", choices=PROGRAMS, help="make only this program's runs")
    runs.add_argument(
        "--corrected",
        action=argparse.BooleanOptionalAction,
        help="run the programs without their 1975 defects",
    )
    runs.add_argument("--conjectured", action=argparse.BooleanOptionalAction, help=CONJECTURED)
    runs.add_argument(
        "--table-size", type=whole_number(2), metavar="N", help="give SEP a table of N rows"
    )
    runs.add_argument(
        "--row-limit",
        type=whole_number(1),
        metavar="N",
        help="stop a run once its listing holds N rows",
    )
    runs.add_argument("--as-written", action=argparse.BooleanOptionalAction, help=AS_WRITTEN)
    add_against_arguments(
        parser.add_argument_group(
            "your own implementation", "In COMMAND, {program} becomes sep or balas."
        )
    )
    parser.epilog = (
        "examples:\n"
        "  sep1975 check decks --update\n"
        "  sep1975 check decks\n"
        "  sep1975 check decks/two.deck --program sep --against ./my_sep"
    )


def execute(arguments: argparse.Namespace) -> Exit:
    if arguments.program == "balas" and arguments.table_size is not None:
        tell("--table-size has no effect on the runs of balas: only sep has a table")
    if arguments.program == "balas" and arguments.conjectured:
        tell("--conjectured has no effect on the runs of balas: its lost page shows no defect")
    show = None if arguments.json else partial(print, file=sys.stdout)
    # A function that has to run in this process may print, and the JSON must stay whole.
    with redirect_stdout(sys.stderr), ExitStack() as cleanup:
        report = Suite(
            arguments.folder,
            f"sep1975 check {shlex.quote(arguments.folder)} --update",
            arguments.update,
            arguments.program,
            {name: getattr(arguments, name) for name in _SETTINGS},
            _against(arguments, cleanup),
        ).run(show)
    if arguments.json:
        print_json(_json(report, arguments.update))
    else:
        print(*report.ending(), sep="\n")
    return Exit.DONE if report.ok else Exit.MISMATCH


def _against(arguments: argparse.Namespace, cleanup: ExitStack) -> Against | None:
    if arguments.against is None:
        if arguments.punched:
            raise InputError("--punched goes with --against")
        return None
    if arguments.update:
        raise InputError("--update records the runs of sep1975, so it does not go with --against")
    return Against(arguments.against, arguments.program, arguments.punched, cleanup)


def _json(report: SuiteReport, update: bool) -> dict[str, object]:
    done = "recorded" if update else "match"
    return {"status": done if report.ok else "mismatch", "counts": report.counts} | asdict(report)
