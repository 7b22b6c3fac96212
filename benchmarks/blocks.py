"""Time a problem of independent blocks against the sum of the times that they take one by one."""

import argparse
from functools import partial
from random import Random

from families import departments
from peers import timed

import pyharness


def seconds(problem: pyharness.Problem) -> float:
    """The best of five solves."""
    return min(timed(partial(pyharness.solve, problem))[0] for _ in range(5))


def main() -> None:
    """Print a line for each number of blocks."""
    argparse.ArgumentParser(description=__doc__).parse_args()
    print("| Blocks | Together, ms | One by one, ms | Ratio |\n|--:|--:|--:|--:|")
    for number in (15, 40, 400):
        together, rng = seconds(departments(number, Random(0))), Random(0)
        singly = sum(seconds(departments(1, rng)) for _ in range(number))
        print(
            f"| {number} | {1000 * together:.1f} | {1000 * singly:.1f} | {together / singly:.2f} |"
        )


if __name__ == "__main__":
    main()
