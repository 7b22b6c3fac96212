"""`sep1975 reproduce`: regenerate the published runs and check them."""

import argparse
from collections import Counter
from textwrap import fill

from pyharness.cli.drawing import attempt
from pyharness.cli.output import Exit, print_json, print_table, tell
from pyharness.formats.saving import check_destination, save_text
from pyharness.verify.golden.as_json import reproduction_json
from pyharness.verify.golden.combinations import Combinations
from pyharness.verify.golden.evidence import Verdict
from pyharness.verify.golden.kinds import SOURCE_WORDS, CellKind, Source, counted_apart
from pyharness.verify.golden.readings import VERDICTS, ReadingCheck
from pyharness.verify.golden.reproduction import Reproduction, reproduce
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
        _print_counts(reproduction)
        if arguments.readings:
            _print_readings(reproduction.readings)
            _print_combinations(reproduction.combinations)
        _print_verdict(reproduction, arguments.readings)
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
    print("Published cells that test a computation:")
    for source, counts in reproduction.counts_by_source.items():
        verdicts = ", ".join(f"{count} {verdict}" for verdict, count in counts.items())
        print(f"  {sum(counts.values())} {SOURCE_WORDS[source]}: {verdicts}.")
    rows = [
        [
            check.name,
            check.source or "-",
            check.summary,
            *check.counts_by_kind[CellKind.COMPUTED].values(),
            check.rows_without_evidence,
            "same" if check.difference is None else "DIFFERS",
        ]
        for check in reproduction.runs
    ]
    print()
    print_table(["run", "source", "result", *Verdict, "rows without evidence", "listing"], rows)
    print()
    _print_paragraph(
        "A misread cell is wrong in the OCR or the print, for a stated reason. A partial cell is "
        "so damaged that it allows only a weak check. Other cells are checked too but counted "
        f"apart, because they {counted_apart(reproduction.counts_by_kind)}."
    )


def _print_readings(readings: tuple[ReadingCheck, ...]) -> None:
    def row(one: ReadingCheck) -> list[object]:
        against = len(one.contradicted)
        return [one.program, one.description, one.rows, against, one.first, one.verdict]

    header = ["program", "rival reading", "rows", "contradicts", "first", "verdict"]
    doubtful = [one for one in readings if one.excluded_by_card is None]
    _print_paragraph("Rival readings of lost or damaged cards and data, one change at a time:")
    print_table(header, [row(one) for one in doubtful])
    print()
    counts = Counter(one.verdict for one in doubtful)
    _print_paragraph(f"In all: {', '.join(f'{n} {verdict}' for verdict, n in counts.items())}.")
    _print_paragraph("A legible card excludes these, so they are neither counted nor combined:")
    excluded = [[*row(one), one.excluded_by_card] for one in readings if one.excluded_by_card]
    print_table([*header, "card"], excluded)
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
                print_table(passage.header, passage.rows)
                print()
    _print_paragraph(CAVEAT)


def _print_paragraph(text: str) -> None:
    print(fill(text, _LINE_WIDTH, break_on_hyphens=False), end="\n\n")


def _print_verdict(reproduction: Reproduction, readings_shown: bool) -> None:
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
    elif not readings_shown and reproduction.counts_by_source[Source.UNIVAC][Verdict.UNEXPLAINED]:
        print("Add --readings to see whether another reading of the programs gives these cells.")
