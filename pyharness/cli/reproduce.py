"""`sep1975 reproduce`: regenerate the published runs and check them."""

import argparse
from dataclasses import asdict

from pyharness.cli.drawing import attempt
from pyharness.cli.output import Exit, print_json, print_table
from pyharness.formats.saving import check_destination, save_text
from pyharness.verify.golden.evidence import PrintedCell, Verdict
from pyharness.verify.golden.kinds import CellKind, counted_apart
from pyharness.verify.golden.readings import VERDICTS, ReadingCheck
from pyharness.verify.golden.reproduction import Reproduction, RunCheck, reproduce
from pyharness.views.files import PAGE_ENDINGS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out", default="out", metavar="DIR", help="where the listings go (default: %(default)s)"
    )
    parser.add_argument("--html", metavar="FILE", help="write the report, one self-contained page")
    parser.add_argument(
        "--readings",
        action="store_true",
        help="also run the thesis deck under each rival reading of the programs",
    )
    parser.add_argument(
        "--golden", metavar="DIR", help="a copy of golden/ to use instead of the package's own"
    )
    parser.add_argument(
        "--refresh-listings",
        action="store_true",
        help="rewrite golden/listings/ if the evidence agrees; nothing rewrites the evidence",
    )


def execute(arguments: argparse.Namespace) -> Exit:
    if arguments.html is not None:
        check_destination(arguments.html, PAGE_ENDINGS, arguments.golden)
    reproduction = reproduce(
        arguments.out, golden=arguments.golden, refresh_listings=arguments.refresh_listings
    )
    written = arguments.html is None or attempt(lambda: _save_report(reproduction, arguments.html))
    if arguments.json:
        print_json(_json(reproduction, arguments.readings))
    else:
        _print_counts(reproduction)
        if arguments.readings:
            _print_readings(reproduction.readings)
        _print_verdict(reproduction)
        print(f"The listings are in {arguments.out}.")
        if arguments.html and written:
            print(f"The report is {arguments.html}.")
    if not reproduction.ok:
        return Exit.MISMATCH
    return Exit.DONE if written else Exit.BAD_INPUT


def _save_report(reproduction: Reproduction, path: str) -> None:
    from pyharness.views.report import report

    save_text(path, report(reproduction))


def _print_counts(reproduction: Reproduction) -> None:
    computed = reproduction.counts_by_kind[CellKind.COMPUTED]
    verdicts = ", ".join(f"{count} {verdict}" for verdict, count in computed.items())
    print(f"{sum(computed.values())} printed cells test a computation: {verdicts}.\n")
    rows = [
        [
            check.name,
            check.summary,
            *check.counts_by_kind[CellKind.COMPUTED].values(),
            check.rows_without_evidence,
            "same" if check.difference is None else "DIFFERS",
        ]
        for check in reproduction.runs
    ]
    print_table(["run", "result", *Verdict, "rows without evidence", "listing"], rows)
    print(
        "\nMisread: wrong in the OCR or the print, for a stated reason. Partial: a weak check of\n"
        "what is left. Checked too, but counted apart, are the cells that\n"
        f"{counted_apart(reproduction.counts_by_kind)}.\n"
    )


def _print_readings(readings: tuple[ReadingCheck, ...]) -> None:
    rows = [
        [one.program, one.description, one.rows, len(one.contradicted), one.first, one.verdict]
        for one in readings
    ]
    print_table(["program", "rival reading", "rows", "contradicts", "first", "verdict"], rows)
    print()
    for verdict, meaning in VERDICTS.items():
        if count := sum(one.verdict == verdict for one in readings):
            print(f"{verdict.capitalize()} ({count}): {meaning}.")
    print()


def _print_verdict(reproduction: Reproduction) -> None:
    for name in reproduction.unused:
        print(f"NOT USED {name}")
    for mismatch in reproduction.mismatches:
        print(f"MISMATCH {mismatch}")
    if reproduction.ok and reproduction.unused:
        print(
            f"The published runs match, but {len(reproduction.unused)} other file(s) were NOT "
            "checked.\n`sep1975 check` holds decks of your own to their listings."
        )
    elif reproduction.ok:
        print("Reproduced: no printed cell is unexplained, and every listing is unchanged.")


def _json(reproduction: Reproduction, readings: bool) -> dict[str, object]:
    document: dict[str, object] = {
        "status": "reproduced" if reproduction.ok else "mismatch",
        "unused": reproduction.unused,
        "cells_by_kind": reproduction.counts_by_kind,
        "cells": reproduction.counts,
        "runs": [_run_json(check) for check in reproduction.runs],
    }
    if readings:
        document["readings"] = [_reading_json(one) for one in reproduction.readings]
    return document


def _run_json(check: RunCheck) -> dict[str, object]:
    return {
        "name": check.name,
        "summary": check.summary,
        "cells_by_kind": check.counts_by_kind,
        "cells": check.counts,
        "rows_without_evidence": check.rows_without_evidence,
        "misread": [asdict(c) for c in check.cells if c.verdict is Verdict.MISREAD],
        "unexplained": [_failed(c) for c in check.cells if c.verdict is Verdict.UNEXPLAINED],
        "difference": check.difference and asdict(check.difference),
    }


def _reading_json(reading: ReadingCheck) -> dict[str, object]:
    cells = [_failed(cell) for cell in reading.contradicted]
    return asdict(reading) | {"contradicted": cells, "first": cells[0] if cells else None}


def _failed(cell: PrintedCell) -> dict[str, object]:
    place = {"row": cell.row, "column": cell.column}
    return {**place, "printed": cell.expected, "regenerated": cell.regenerated}
