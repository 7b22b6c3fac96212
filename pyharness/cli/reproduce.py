"""`sep1975 reproduce`: regenerate the published runs and check them."""

import argparse
from dataclasses import asdict

from pyharness.cli.drawing import attempt
from pyharness.cli.output import Exit, print_json, print_table
from pyharness.formats.saving import check_destination, save_text
from pyharness.verify.golden.evidence import Verdict
from pyharness.verify.golden.reproduction import Reproduction, RunCheck, reproduce
from pyharness.views.files import PAGE_ENDINGS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out", default="out", metavar="DIR", help="where the listings go (default: %(default)s)"
    )
    parser.add_argument("--html", metavar="FILE", help="write the report, one self-contained page")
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
        print_json(_json(reproduction))
    else:
        _print_summary(reproduction)
        print(f"The listings are in {arguments.out}.")
        if arguments.html and written:
            print(f"The report is {arguments.html}.")
    if not reproduction.ok:
        return Exit.MISMATCH
    return Exit.DONE if written else Exit.BAD_INPUT


def _save_report(reproduction: Reproduction, path: str) -> None:
    from pyharness.views.report import report

    save_text(path, report(reproduction))


def _print_summary(reproduction: Reproduction) -> None:
    header = [
        "run",
        "result",
        "agree",
        "misread",
        "partial",
        "unexplained",
        "no evidence",
        "listing",
    ]
    rows = [
        [
            check.name,
            check.summary,
            *check.counts.values(),
            check.rows_without_evidence,
            "same" if check.difference is None else "DIFFERS",
        ]
        for check in reproduction.runs
    ]
    print_table(header, rows)
    print(
        "\nCells: agree with the print; misread (OCR or misprint, with a reason); partial (too\n"
        "damaged to compare in full); unexplained. No evidence: rows of which nothing survives.\n"
    )
    for mismatch in reproduction.mismatches:
        print(f"MISMATCH {mismatch}")
    if reproduction.ok:
        print("Reproduced: no printed cell is unexplained, and every listing is unchanged.")


def _json(reproduction: Reproduction) -> dict[str, object]:
    return {
        "status": "reproduced" if reproduction.ok else "mismatch",
        "cells": reproduction.counts,
        "runs": [_run_json(check) for check in reproduction.runs],
    }


def _run_json(check: RunCheck) -> dict[str, object]:
    return {
        "name": check.name,
        "summary": check.summary,
        "cells": check.counts,
        "rows_without_evidence": check.rows_without_evidence,
        "unexplained": [
            {"row": c.row, "column": c.column, "printed": c.expected, "regenerated": c.regenerated}
            for c in check.cells
            if c.verdict is Verdict.UNEXPLAINED
        ],
        "difference": check.difference and asdict(check.difference),
    }
