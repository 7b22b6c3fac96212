import runpy
from itertools import compress, product
from pathlib import Path

import pytest

from pyharness.search import check_axioms

EXAMPLES = Path(__file__).parents[1] / "examples"


def load(name):
    return runpy.run_path(str(EXAMPLES / f"{name}.py"))


def test_dynamic_programming(capsys):
    example = load("dynamic_programming")
    check_axioms(example["Lorry"]([4, 6, 10, 14], 21))
    example["main"]()
    first, second = capsys.readouterr().out.splitlines()
    assert first.endswith("leaving 1 unused")
    shared, plain = (int(word) for word in second.split() if word.isdigit())
    assert 10 * shared < plain


def test_covering(capsys):
    example = load("covering")
    check_axioms(example["Covering"]())
    subsets = [tuple(compress(example["STATIONS"], bits)) for bits in product((0, 1), repeat=6)]
    covers = [s for s in subsets if example["served"](s) == example["DISTRICTS"]]
    tidy = [s for s in covers if example["overlap"](s) <= 1]
    example["main"]()
    for line, allowed in zip(capsys.readouterr().out.splitlines(), (covers, tidy), strict=True):
        assert f"cost {min(map(example['cost'], allowed))}," in line


def test_method_of_centres(capsys):
    example = load("method_of_centres")
    example["main"]()
    least = min(map(example["height"], example["Centres"]().root()))
    assert float(capsys.readouterr().out.split()[1]) == pytest.approx(least, abs=1e-4)
