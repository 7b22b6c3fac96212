"""`sep1975 reproduce`: regenerate the published runs and check them."""

import argparse
from collections import Counter
from textwrap import fill

from pyharness.cli.drawing import attempt
from pyharness.cli.output import Exit, print_json, tell
from pyharness.formats.columns import table_text
from pyharness.formats.saving import check_destination, save_text
from pyharness.verify.golden.as_json import reproduction_json
from pyharness.verify.golden.combinations import Combinations
from pyharness.verify.golden.evidence import Verdict
from pyharness.verify.golden.kinds import Source
from pyharness.verify.golden.readings import VERDICTS, ReadingCheck
from pyharness.verify.golden.reproduction import Reproduction, counts_text, reproduce, verdict_text
from pyharness.views.files import PAGE_ENDINGS
from pyharness.views.labels import PROGRAM_NAMES
from pyharness.views.survivors import CAVEAT, passages

_LINE_WIDTH = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        default="out",
        metavar="DIR",
        help="the folder to write the regenerated listings to (default: %(default)s)",
    )
    parser.add_argument(
        "--html",
        metavar="FILE",
        help="also write the report: one page that shows each listing beside its search tree, "
        "with the printed cells marked",
    )
    parser.add_argument(
        "--readings",
        action="store_true",
        help="also try other readings of the lost and damaged cards, singly and in every "
        "combination, and show which of them the printed cells allow",
    )
    parser.add_argument(
        "--golden",
        metavar="DIR",
        help="check against your own copy of the golden files, for instance one with more printed "
        "cells; `sep1975 copy-golden DIR` makes a copy",
    )
    parser.add_argument(
        "--refresh-listings",
        action="store_true",
        help="replace the golden listings with the regenerated ones, unless a printed cell is "
        "unexplained; the evidence is never changed",
    )
    parser.epilog = (
        "examples:\n"
        "  sep1975 reproduce\n"
        "  sep1975 reproduce --html report.html\n"
        "  sep1975 reproduce --golden golden --readings"
    )


def execute(arguments: argparse.Namespace) -> Exit:
    if arguments.html is not None:
        check_destination(arguments.html, PAGE_ENDINGS, arguments.golden)
    reproduction = reproduce(
        arguments.out, golden=arguments.golden, refresh_listings=arguments.refresh_listings
    )
    if arguments.refresh_listings and reproduction.counts[Verdict.UNEXPLAINED]:
        tell("note: --refresh-listings changed nothing, because a printed cell is unexplained")
    written = arguments.html is None or attempt(lambda: _save_report(reproduction, arguments.html))
    if arguments.json:
        print_json(reproduction_json(reproduction, arguments.readings))
    else:
        print(counts_text(reproduction), end="\n\n")
        if arguments.readings:
            _print_readings(reproduction.readings)
            _print_combinations(reproduction.combinations)
        print(verdict_text(reproduction))
        doubted = reproduction.counts_by_source[Source.UNIVAC][Verdict.UNEXPLAINED]
        if doubted and not arguments.readings:
            print(
                "Add --readings to see whether another reading of the programs gives these cells."
            )
        print(f"The listings are in {arguments.out}.")
        if arguments.html and written:
            print(f"The report is {arguments.html}.")
    if not reproduction.ok:
        return Exit.MISMATCH
    return Exit.DONE if written else Exit.BAD_INPUT


def _save_report(reproduction: Reproduction, path: str) -> None:
    from pyharness.views.report import report

    save_text(path, report(reproduction))


def _print_readings(readings: tuple[ReadingCheck, ...]) -> None:
    def row(one: ReadingCheck) -> list[object]:
        against = len(one.contradicted)
        return [one.program, one.description, one.rows, against, one.first, one.verdict]

    header = ["program", "rival reading", "rows", "contradicts", "first", "verdict"]
    doubtful = [one for one in readings if one.excluded_by_card is None]
    _print_paragraph("Rival readings of lost or damaged cards and data, one change at a time:")
    print(table_text(header, [row(one) for one in doubtful]))
    print()
    counts = Counter(one.verdict for one in doubtful)
    _print_paragraph(f"In all: {', '.join(f'{n} {verdict}' for verdict, n in counts.items())}.")
    _print_paragraph("A legible card excludes these, so they are neither counted nor combined:")
    excluded = [[*row(one), one.excluded_by_card] for one in readings if one.excluded_by_card]
    print(table_text([*header, "card"], excluded))
    print()
    for verdict in dict.fromkeys(one.verdict for one in readings):
        print(f"{verdict.capitalize()}: {VERDICTS[verdict]}.")
    print()


def _print_combinations(combinations: tuple[Combinations, ...]) -> None:
    for result in combinations:
        _print_paragraph(f"{PROGRAM_NAMES[result.program]}, with the readings combined:")
        for passage in passages(result):
            _print_paragraph(passage.text)
            if passage.rows:
                print(table_text(passage.header, passage.rows))
                print()
    _print_paragraph(CAVEAT)


def _print_paragraph(text: str) -> None:
    print(fill(text, _LINE_WIDTH, break_on_hyphens=False), end="\n\n")
