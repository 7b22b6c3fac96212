"""Time and peak memory of reading MPS and LP files as they grow, and of setting up arrays.

python benchmarks/reading.py
"""

import argparse
import subprocess
import sys
from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

_TERMS = 8
# Each measurement has a process of its own, which prints its seconds and its growth in MiB.
_MEASURE = """
import sys, time, warnings
import highspy, numpy
from pyharness import read
from pyharness.formats.linear.arrays import problem_from_arrays
warnings.simplefilter("ignore")
def peak():
    return next(int(line.split()[1]) for line in open("/proc/self/status") if "VmHWM" in line)
{}
before, start = peak(), time.process_time()
{}
print(time.process_time() - start, (peak() - before) / 1024)
"""
_READ = _MEASURE.format("", "read(sys.argv[1])")
_HIGHS = _MEASURE.format("highs = highspy.Highs(); highs.silent()", "highs.readModel(sys.argv[1])")
_ARRAYS = _MEASURE.format(
    "c, a = numpy.random.default_rng(0).random((2, int(sys.argv[1])))",
    "problem_from_arrays(-c, 1, (0, 1), (a, -numpy.inf, a.sum() / 2))",
)
_NUMBERS: dict[str, Callable[[Random], str]] = {
    "short": lambda random: str(random.randrange(1, 1000) / 10),
    "12-digit": lambda random: f"{random.random() * 100:.12g}",
    "17-digit": lambda random: str(random.random() * 100),
}


def mps_lines(size: int, number: Callable[[], str], random: Random) -> Iterator[str]:
    """As many rows as integer columns, with eight entries in each column."""
    yield from ("NAME", "ROWS", " N  cost", *(f" L  row{i}" for i in range(size)), "COLUMNS")
    for j in range(size):
        for row in ("cost", *(f"row{i}" for i in random.sample(range(size), _TERMS))):
            yield f"    x{j:<8} {row:<10} {number()}"
    yield from ("RHS", *(f"    rhs  row{i}  {number()}" for i in range(size)), "BOUNDS")
    yield from (*(f" UI bound  x{j}  9" for j in range(size)), "ENDATA")


def lp_lines(size: int, number: Callable[[], str], random: Random) -> Iterator[str]:
    """The same shape, with eight entries in each row."""
    yield from ("Minimize", " cost:", *(f" + {number()} x{j}" for j in range(size)), "Subject To")
    for i in range(size):
        terms = " + ".join(f"{number()} x{j}" for j in random.sample(range(size), _TERMS))
        yield f" row{i}: {terms} <= {number()}"
    yield from ("Bounds", *(f" 0 <= x{j} <= 9" for j in range(size)), "Generals")
    yield from (*(f" x{j}" for j in range(size)), "End")


def measure(script: str, argument: object) -> str:
    """One cell of the table: the faster of two runs."""
    command = [sys.executable, "-P", "-c", script, str(argument)]
    runs = ([*map(float, subprocess.check_output(command).split())] for _ in range(2))
    return "{:.2f} s, {:.0f} MiB".format(*min(runs))


def write(path: Path, rows: int, numbers: str) -> None:
    """A seeded file in the format of its extension."""
    random, lines = Random(rows), mps_lines if path.suffix == ".mps" else lp_lines
    content = "\n".join(lines(rows, lambda: _NUMBERS[numbers](random), random))
    path.write_text(content + "\n", encoding="ascii")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[8_000, 32_000])
    parser.add_argument("--floats", type=int, default=100_000, help="columns of the arrays")
    arguments = parser.parse_args()
    print("| Input | MB | sep1975 | HiGHS |\n|---|--:|--:|--:|")
    with TemporaryDirectory() as folder:
        for kind, numbers, rows in product(("mps", "lp"), _NUMBERS, arguments.rows):
            write(path := Path(folder, f"problem.{kind}"), rows, numbers)
            cells = [f"{kind.upper()}, {numbers} numbers", f"{path.stat().st_size / 1e6:.1f}"]
            cells += [measure(_READ, path), measure(_HIGHS, path)]
            print(f"| {' | '.join(cells)} |", flush=True)
    arrays = measure(_ARRAYS, arguments.floats)
    print(f"| Arrays, {arguments.floats:,} columns of floats | | {arrays} | |")


if __name__ == "__main__":
    main()
