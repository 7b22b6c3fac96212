"""`sep1975 crosscheck`: the same problems through every implementation."""

import argparse
import multiprocessing
import re
import signal
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import asdict
from textwrap import fill

from tqdm import tqdm

from pyharness.cli.arguments import add_against_arguments, add_as_written, whole_number
from pyharness.cli.output import Exit, print_json
from pyharness.model.run import PROGRAMS
from pyharness.verify.crosscheck.campaign import DEFAULT_COUNT, Crosscheck, crosscheck
from pyharness.verify.crosscheck.cases import FAMILIES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="decks, MPS, LP or OPB files")
    parser.add_argument(
        "--count",
        type=whole_number(0),
        metavar="N",
        help=f"seeded problems (default: {DEFAULT_COUNT}, or none if files are given)",
    )
    add_as_written(parser)
    parser.add_argument("--seed", type=int, default=0, metavar="S")
    parser.add_argument(
        "--family", choices=FAMILIES, default="all", help="in all, every tenth problem is mixed"
    )
    parser.add_argument("--jobs", type=whole_number(1), default=1, metavar="J", help="processes")
    parser.add_argument(
        "--out", default="out", metavar="DIR", help="where a disagreement goes (default: out)"
    )
    yours = parser.add_argument_group("your own implementation")
    add_against_arguments(yours)
    told = "default: told from its answers"
    yours.add_argument("--program", choices=PROGRAMS, help=told)
    yours.add_argument("--corrected", action=argparse.BooleanOptionalAction, help=told)
    yours.add_argument("--table-size", type=whole_number(2), metavar="N", help=told)
    yours.add_argument(
        "--row-limit",
        type=whole_number(1),
        metavar="N",
        help="it may stop after this many rows; such runs are counted apart",
    )
    yours.add_argument(
        "--optimum-only",
        action="store_true",
        help="compare only the status and the optimum, for a solver with another search",
    )


def execute(arguments: argparse.Namespace) -> Exit:
    count = arguments.count
    total = len(arguments.files) + (count or 0) or DEFAULT_COUNT
    with (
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
            table_size=arguments.table_size,
            row_limit=arguments.row_limit,
            punched=arguments.punched,
            optimum_only=arguments.optimum_only,
            executor=executor,
            out=arguments.out,
            as_written=arguments.as_written,
            progress=bar.update,
        )
    if arguments.json:
        print_json(_json(report))
    else:
        _print_text(report)
    return Exit.DONE if report.ok else Exit.MISMATCH


@contextmanager
def _workers(jobs: int) -> Iterator[Executor | None]:
    if jobs == 1:
        yield None
        return
    # Ctrl-C reaches the whole process group; only the parent should answer it.
    ignore_ctrl_c = (signal.SIGINT, signal.SIG_IGN)
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(min(jobs, 256), context, signal.signal, ignore_ctrl_c)
    try:
        yield pool
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for worker in multiprocessing.active_children():
            worker.terminate()


def _json(report: Crosscheck) -> dict[str, object]:
    found = [] if report.disagreement is None else [report.disagreement]
    return {
        "status": "agree" if report.ok else "mismatch",
        "compared": report.compared,
        "problems": report.problems,
        "counts": report.counts,
        "not_exercised": report.not_exercised,
        "notes": report.notes,
        "disagreements": [
            {"name": one.name, "file": one.saved_as, "text": one.text, **asdict(one.difference)}
            for one in found
        ],
    }


def _print_text(report: Crosscheck) -> None:
    print(f"Compared {report.compared} on {report.problems:,} problem(s).")
    for name, number in report.counts.items():
        print(f"{number:12,}  {_in_words(name)}")
    if report.ok and report.not_exercised:
        print(fill(f"Not exercised: {', '.join(map(_in_words, report.not_exercised))}.", 100))
    for note in report.notes:
        print(note)
    if (found := report.disagreement) is None:
        print("No disagreement.")
    else:
        saved = f", saved as {found.saved_as}" if found.saved_as else ""
        print(f"\nDISAGREEMENT on {found.name}{saved}:\n")
        print(found.text)
        print(found.difference)


def _in_words(count: str) -> str:
    words = re.sub(r"\b[edk]$", lambda name: f"the set {name[0].upper()}", count.replace("_", " "))
    return words.replace("defects", "cases (a 1975 defect)")
