"""Tergny's conditions: which forms are sound, what the options cost, and rows against the table.

python benchmarks/conditions.py
python benchmarks/conditions.py --table options [FILE or FOLDER ...]
python benchmarks/conditions.py --table reuse

Every table generates its own problems. The table of options also has a column for the files that
are named or, if none is, for the public mixed problems where they lie beside the checkout.
"""

import argparse
import sys
from collections import Counter
from functools import partial
from itertools import product
from pathlib import Path
from random import Random
from time import process_time
from typing import Any

from inputs import PUBLIC, files_at
from soundness import seeded_audit

from pyharness import Conditions, Constraint, InputError, Problem, Variable, read, solve
from pyharness.cli.arguments import whole_number
from pyharness.search import LIFO
from pyharness.verify.claims.families import depots, projects

OPTIONS = [(16, None), (256, None), (None, None), (256, 50), (256, 10), (256, 1)]
"""The values of `keep` and `fix_every` to compare."""
MIXED = PUBLIC / "mixed"
LEFT_OUT = "egout.mps"
"""It takes far longer than the others, and would swamp their totals."""


def soundness(count: int) -> None:
    made: Counter[str] = Counter()
    unsound: Counter[str] = Counter()
    for seed in range(count):
        for finding in seeded_audit(seed):
            made[finding.form] += 1
            unsound[finding.form] += finding.excluded is not None
    print("| Form | Made | Unsound |\n|---|--:|--:|")
    for form in sorted(made):
        print(f"| {form} | {made[form]:,} | {unsound[form]:,} |")


def options(given: list[Problem], count: int, nodes: int) -> None:
    """Slow relaxations and a search that does not finish are where the options matter most."""
    slow = [depots(Random(seed), sites=12, customers=100) for seed in range(count)]
    groups = {"Files": given, "Depots": slow} if given else {"Depots": slow}
    endless = projects(Random(0), rows=30, binaries=120)
    print("| `keep` | `fix_every` |", " | ".join(groups), "| A long search |")
    print("|--:" * (len(groups) + 3) + "|")
    for keep, pivots in OPTIONS:
        chosen = partial(Conditions, keep=keep, fix_every=pivots)
        cells = [work([(problem, chosen()) for problem in group]) for group in groups.values()]
        cells.append(work([(endless, chosen())], select=LIFO, node_limit=nodes))
        print(f"| {keep} | {pivots} |", " | ".join(cells), "|", flush=True)


def read_problems(paths: list[Path]) -> list[Problem]:
    """Those of the named files and folders, or else the public ones if they are there."""
    if paths:
        return [read(file) for path in paths for file in files_at(path)]
    if not MIXED.is_dir():
        print(f"{MIXED} is not there, so only generated problems are used.", file=sys.stderr)
        return []
    return [read(file) for file in files_at(MIXED) if file.name != LEFT_OUT]


def reuse(count: int) -> None:
    print("| Form | Afresh | In the table | As rows |\n|---|--:|--:|--:|")
    for plain in (False, True):
        runs: list[list[tuple[Problem, Conditions]]] = [[], [], []]
        for seed, way in product(range(count), range(3)):
            first, second = two_objectives(Random(seed))
            conditions = Conditions(plain, keep=None, as_rows=way == 2)
            if way:
                solve(first, conditions=conditions)
            runs[way].append((second, conditions))
        print(f"| {'plain' if plain else 'finer'} |", " | ".join(map(work, runs)), "|", flush=True)


def two_objectives(random: Random) -> list[Problem]:
    """Two equations in 16 binaries, so that most terminal subprograms are empty."""
    columns = tuple(range(16))
    weights = [tuple(random.randint(1, 30) for _ in columns) for _ in range(2)]
    rows = tuple(Constraint("", columns, w, sum(w[::2]), sum(w[::2])) for w in weights)
    return [
        Problem(tuple(Variable(f"x{j}", random.randint(1, 30)) for j in columns), rows)
        for _ in range(2)
    ]


def work(runs: list[tuple[Problem, Conditions]], **search: Any) -> str:
    """Relaxations, simplex iterations and seconds of the processor, in all."""
    total: Counter[str] = Counter()
    start = process_time()
    for problem, conditions in runs:
        total.update(solve(problem, conditions=conditions, **search).counters)
    return f"{total['lp_solves']:,} / {total['lp_iterations']:,} / {process_time() - start:.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("paths", nargs="*", type=Path, help="problems for the table of options")
    parser.add_argument(
        "--table",
        choices=["soundness", "options", "reuse"],
        default="soundness",
        help="what to measure (default: %(default)s)",
    )
    parser.add_argument(
        "--count",
        type=whole_number(1),
        help="how many problems to generate (default: 2,000; 3 for options; 30 for reuse)",
    )
    parser.add_argument(
        "--nodes",
        type=whole_number(1),
        default=12_000,
        help="the length of the long search in the table of options (default: %(default)s)",
    )
    arguments = parser.parse_args()
    if arguments.paths and arguments.table != "options":
        parser.error("only --table options reads files")
    if arguments.table == "soundness":
        soundness(arguments.count or 2000)
    elif arguments.table == "reuse":
        reuse(arguments.count or 30)
    else:
        try:
            given = read_problems(arguments.paths)
        except InputError as error:
            parser.error(str(error))
        options(given, arguments.count or 3, arguments.nodes)


if __name__ == "__main__":
    main()
