"""How often each form of Tergny's conditions excludes a point that it should keep.

python benchmarks/conditions.py
"""

import argparse
from collections import Counter
from random import Random

from pyharness.verify.conditions import audit, audit_problem


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=4000, help="seeded problems")
    made: Counter[str] = Counter()
    unsound: Counter[str] = Counter()
    for index in range(parser.parse_args().count):
        for finding in audit(audit_problem(Random(index), continuous=index % 3)):
            made[finding.form] += 1
            unsound[finding.form] += finding.excluded is not None
    print("| Form | Made | Unsound |\n|---|--:|--:|")
    for form in sorted(made):
        print(f"| {form} | {made[form]:,} | {unsound[form]:,} |")


if __name__ == "__main__":
    main()
