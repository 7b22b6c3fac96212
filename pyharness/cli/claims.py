"""`sep1975 claims`: what the authors asserted, put to the test."""

import argparse
from dataclasses import asdict
from textwrap import fill

from tqdm import tqdm

from pyharness.cli.arguments import whole_number
from pyharness.cli.output import Exit, print_json
from pyharness.verify.claims.statistics import FEWEST_PROBLEMS, Claim, Measurement
from pyharness.verify.claims.trial import sample_sizes, try_claims


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seed",
        type=int,
        default=0,
        metavar="S",
        help="draw the random problems from this seed (default: %(default)s)",
    )
    parser.add_argument(
        "--count",
        type=whole_number(FEWEST_PROBLEMS),
        metavar="N",
        help="test each claim on N problems of each family, or N/5 of the family with slow "
        "relaxations (default: 100 to 500, depending on the claim)",
    )
    parser.epilog = "examples:\n  sep1975 claims\n  sep1975 claims --count 25 --seed 1"


def execute(arguments: argparse.Namespace) -> Exit:
    claims = []
    total = sum(sample_sizes(arguments.count))
    with tqdm(total=total, unit=" problems", leave=False, disable=None) as bar:
        for claim in try_claims(arguments.seed, arguments.count, bar.update):
            claims.append(asdict(claim))
            if not arguments.json:
                bar.write(_text(claim))
    if arguments.json:
        print_json({"seed": arguments.seed, "claims": claims})
    return Exit.DONE


def _text(claim: Claim) -> str:
    def paragraph(text: str) -> str:
        return fill(text, 98, initial_indent="  ", subsequent_indent="  ")

    verdict = f"Verdict: {claim.verdict.upper()}. The test: {claim.criterion}."
    lines = [claim.source, paragraph(claim.claim), paragraph(claim.method)]
    return "\n".join([*lines, *map(_measurement, claim.measurements), paragraph(verdict), ""])


def _measurement(m: Measurement) -> str:
    spread = f"95%: {_number(m.interval[0])} to {_number(m.interval[1])}"
    if m.quartiles is not None:
        spread += f"; quartiles {_number(m.quartiles[0])} and {_number(m.quartiles[1])}"
    if m.problems < FEWEST_PROBLEMS:
        spread = "too few for an interval"
    value = f"{'median ' if m.quartiles else ''}{_number(m.value)}"
    return f"    {m.name}: {value} ({spread}; n = {m.problems})"


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 or value == int(value) else f"{value:.2f}"
