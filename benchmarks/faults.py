"""How many problems the default campaign takes to catch each planted fault.

python benchmarks/faults.py
"""

import argparse
import sys
from functools import cache
from unittest import mock

from planted import FAULTS, Planted

from pyharness import crosscheck
from pyharness.verify.crosscheck import campaign
from pyharness.verify.crosscheck.cases import external_case

_cached_case = cache(external_case)
"""Every fault meets the same decks, which take longer to draw than to run."""


def problems_to_catch(name: str, seed: int = 0) -> int | None:
    """None if the fault goes unseen. Nothing is said of the implementation, as by default."""
    fault = FAULTS[name]
    with mock.patch.multiple(
        campaign, shrink=lambda problem, _: problem, external_case=_cached_case
    ):
        report = crosscheck(against=Planted(fault.program, fault.corrected, name), seed=seed)
    return None if report.ok else report.problems


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("faults", nargs="*", default=FAULTS, help="default: all")
    parser.add_argument("--seeds", type=int, default=5, help="campaigns for each fault")
    parser.add_argument("--control", type=int, help="problems without a fault (default: 500)")
    arguments = parser.parse_args()
    # Unless the same code agrees without its faults, the table would show nothing.
    for mode in sorted({(FAULTS[n].program, FAULTS[n].corrected) for n in arguments.faults}):
        if found := crosscheck(against=Planted(*mode), count=arguments.control).disagreement:
            sys.exit(f"it disagrees without a fault: {found.difference}")
    print(f"| Program | Rule | Fault | Problems | Most in {arguments.seeds} seeds |")
    print("|---|---|---|--:|--:|")
    missed = []
    for name in arguments.faults:
        fault = FAULTS[name]
        taken = [problems_to_catch(name, seed) for seed in range(arguments.seeds)]
        missed += [name] * (taken[0] is None)
        most = f"missed in {taken.count(None)}" if None in taken else max(filter(None, taken))
        program = "SEP" if fault.program == "sep" else "Balas"
        print(f"| {program} | {fault.rule} | {fault.slip} | {taken[0] or 'missed'} | {most} |")
    sys.exit(f"not caught: {', '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    main()
