"""`sep1975 crosscheck`: the same problems through every implementation."""

import argparse
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager, redirect_stdout
from dataclasses import asdict

from tqdm import tqdm

from pyharness.cli.arguments import add_against_arguments, add_as_written, whole_number
from pyharness.cli.output import Exit, print_json, tell
from pyharness.model.run_record import PROGRAMS
from pyharness.verify.crosscheck.campaign import DEFAULT_COUNT, crosscheck
from pyharness.verify.crosscheck.cases import FAMILIES
from pyharness.verify.crosscheck.report import Crosscheck, report_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "examples:\n"
        "  sep1975 crosscheck --count 20\n"
        "  sep1975 crosscheck golden/decks/thesis.deck my-decks\n"
        "  sep1975 crosscheck --against mine:balas\n"
        "  sep1975 crosscheck --against ./my_sep --punched"
    )
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="decks, MPS, LP or OPB files, or folders of them"
    )
    parser.add_argument(
        "--count",
        type=whole_number(0),
        metavar="N",
        help=f"how many random problems (default: {DEFAULT_COUNT}, or none if files are given)",
    )
    add_as_written(parser)
    parser.add_argument(
        "--seed", type=int, default=0, metavar="S", help="chooses the random problems (default: 0)"
    )
    parser.add_argument(
        "--family",
        choices=FAMILIES,
        default="all",
        help="the kind of random problem (default: all, in which every tenth is mixed-integer)",
    )
    parser.add_argument(
        "--jobs",
        type=whole_number(1),
        default=1,
        metavar="J",
        help="how many processes share the work (default: 1)",
    )
    parser.add_argument(
        "--out",
        default="out",
        metavar="DIR",
        help="where the problem of a disagreement is saved (default: out)",
    )
    parser.add_argument(
        "--verbose", action="store_true", help="also count how often each rule came into play"
    )
    yours = parser.add_argument_group(
        "your own implementation",
        "Its program, mode and table size are detected from its answers, unless you state them.",
    )
    add_against_arguments(yours)
    yours.add_argument("--program", choices=PROGRAMS, help="which program it implements")
    yours.add_argument(
        "--corrected",
        action=argparse.BooleanOptionalAction,
        help="whether it has the 1975 defects mended",
    )
    yours.add_argument(
        "--conjectured",
        action=argparse.BooleanOptionalAction,
        help="whether its SEP follows our restoration of the lost page",
    )
    yours.add_argument(
        "--table-size", type=whole_number(2), metavar="N", help="the rows in its SEP table"
    )
    yours.add_argument(
        "--row-limit",
        type=whole_number(1),
        metavar="N",
        help="it may stop after this many rows; such a run is compared that far",
    )
    yours.add_argument(
        "--optimum-only",
        action="store_true",
        help="compare only the status and the optimum, for a solver with another search",
    )


def execute(arguments: argparse.Namespace) -> Exit:
    count = arguments.count
    has_folders = any(map(os.path.isdir, arguments.files))
    total = None if has_folders else len(arguments.files) + (count or 0) or DEFAULT_COUNT
    with (
        redirect_stdout(sys.stderr),  # In case a function has to run in this process, and prints.
        _workers(arguments.jobs) as executor,
        tqdm(total=total, unit=" problems", leave=False, disable=None) as bar,
    ):
        report = crosscheck(
            arguments.files,
            count=count,
            seed=arguments.seed,
            family=arguments.family,
            against=arguments.against,
            program=arguments.program,
            corrected=arguments.corrected,
            conjectured=arguments.conjectured,
            table_size=arguments.table_size,
            row_limit=arguments.row_limit,
            punched=arguments.punched,
            optimum_only=arguments.optimum_only,
            executor=executor,
            out=arguments.out,
            as_written=arguments.as_written,
            progress=bar.update,
        )
    for option, reason in _options_without_effect(arguments, report):
        tell(f"{option} has no effect: {reason}")
    if arguments.json:
        print_json(_json(report))
    else:
        print(report_text(report, with_counts=arguments.verbose))
    return Exit.DONE if report.ok else Exit.MISMATCH


def _options_without_effect(
    arguments: argparse.Namespace, report: Crosscheck
) -> Iterator[tuple[str, str]]:
    is_seeded = bool(arguments.count or not arguments.files)
    if arguments.seed and not is_seeded:
        yield "--seed", "there are no random problems without --count"
    if arguments.family != "all" and not is_seeded:
        yield "--family", "there are no random problems without --count"
    elif arguments.family != "all" and arguments.against is not None:
        yield "--family", "--against always gets 0-1 problems"
    if arguments.as_written and not arguments.files:
        yield "--as-written", "no file is given"
    elif arguments.as_written and arguments.against is not None:
        yield "--as-written", "--against always takes files as written"
    if arguments.conjectured and "balas" in report.compared:
        yield "--conjectured", "Balas's lost page shows no further defect"
    if arguments.table_size is not None and "balas" in report.compared:
        yield "--table-size", "only SEP has a table of limited size"


@contextmanager
def _workers(jobs: int) -> Iterator[Executor | None]:
    if jobs == 1:
        yield None
        return
    pool = ProcessPoolExecutor(min(jobs, 256), multiprocessing.get_context("spawn"), _start_worker)
    try:
        yield pool
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for worker in multiprocessing.active_children():
            worker.terminate()


def _start_worker() -> None:
    # Ctrl-C reaches the whole process group; only the parent should answer it, or print the report.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr
    threading.Thread(target=_end_with_the_parent, daemon=True).start()


def _end_with_the_parent() -> None:
    """A worker would otherwise wait for its next task for ever, if the command is killed."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


def _json(report: Crosscheck) -> dict[str, object]:
    found = [] if report.disagreement is None else [report.disagreement]
    return {
        "status": "agree" if report.ok else "mismatch",
        "compared": report.compared,
        "problems": report.problems,
        "counts": report.counts,
        "not_exercised": report.not_exercised,
        "notes": report.notes,
        "covered": report.covered,
        "not_compared": report.not_compared,
        "disagreements": [
            {"name": one.name, "file": one.saved_as, "text": one.text, **asdict(one.difference)}
            for one in found
        ],
    }
