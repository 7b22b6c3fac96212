"""`sep1975 reproduce`: regenerate the published runs and check them."""

import argparse
from dataclasses import asdict

from pyharness.cli.output import Exit, print_json, print_table
from pyharness.verify.golden.evidence import Verdict
from pyharness.verify.golden.reproduction import Reproduction, RunCheck, reproduce


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out", default="out", metavar="DIR", help="where the listings go (default: %(default)s)"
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
    reproduction = reproduce(
        arguments.out, golden=arguments.golden, refresh_listings=arguments.refresh_listings
    )
    if arguments.json:
        print_json(_json(reproduction))
    else:
        _print_summary(reproduction)
        print(f"The listings are in {arguments.out}.")
    return Exit.DONE if reproduction.ok else Exit.MISMATCH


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
