"""Tergny's conditions: which forms are sound, what the options cost, and rows against the table.

python benchmarks/conditions.py
python benchmarks/conditions.py --table options FILE...
python benchmarks/conditions.py --table reuse
"""

import argparse
from collections import Counter
from functools import partial
from itertools import product
from pathlib import Path
from random import Random
from time import process_time
from typing import Any

from pyharness import Conditions, Constraint, Problem, Variable, read, solve
from pyharness.search import LIFO
from pyharness.verify.claims.families import depots, projects
from pyharness.verify.conditions import seeded_audit

OPTIONS = [(16, None), (256, None), (None, None), (256, 50), (256, 10), (256, 1)]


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


def options(files: list[Path]) -> None:
    given = [read(file) for file in files]
    slow = [depots(Random(seed), sites=12, customers=100) for seed in range(3)]
    endless = projects(Random(0), rows=30, binaries=120)
    print("| `keep` | `fix_every` | Files | Depots | A long search |\n|--:|--:|--:|--:|--:|")
    for keep, pivots in OPTIONS:
        chosen = partial(Conditions, keep=keep, fix_every=pivots)
        cells = [work([(problem, chosen()) for problem in some]) for some in (given, slow)]
        cells.append(work([(endless, chosen())], select=LIFO, node_limit=12_000))
        print(f"| {keep} | {pivots} |", " | ".join(cells), "|", flush=True)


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
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="problems for the table of options")
    parser.add_argument("--table", choices=["soundness", "options", "reuse"], default="soundness")
    parser.add_argument("--count", type=int, help="seeded problems (default: 2,000; 30 for reuse)")
    arguments = parser.parse_args()
    if arguments.table == "soundness":
        soundness(arguments.count or 2000)
    elif arguments.table == "reuse":
        reuse(arguments.count or 30)
    else:
        options(arguments.files)


if __name__ == "__main__":
    main()
