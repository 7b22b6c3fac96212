"""The four promises of the rule for rounded numbers, on seeded models, against enumeration.

The generator knows how it spelt each number, and so its rounding, without asking the rule.
"""

import math
import random
import re
from decimal import Decimal
from fractions import Fraction
from itertools import product
from typing import NamedTuple

import numpy as np
import pytest

from pyharness import Problem, milp, read, run, solve
from pyharness.formats.linear.arrays import problem_from_arrays
from pyharness.model.as_written import with_rows_halved
from pyharness.model.feasibility import violation

pytestmark = pytest.mark.filterwarnings("ignore::pyharness.InputWarning")

BINARY, INTEGER = [(0, 1)], [(0, 1), (0, 4), (-4, -1), (-2, 2), (2, 2), (10**12, 10**12 + 2)]


class Spelt(NamedTuple):
    word: str
    rounding: Fraction

    @property
    def value(self):
        return Fraction(self.word)


def printed(value, digits):
    word = f"{float(value):.{digits}g}" if digits < 17 else repr(float(value))
    if not value:
        return Spelt("0", 0)
    half_unit = Fraction(10) ** (Decimal(word).adjusted() + 1 - 12) / 2
    return Spelt(word, half_unit + abs(Fraction(word)) / 2**50)


def in_full(value):
    return Spelt(f"{Decimal(value.numerator) / value.denominator:f}", 0)


def noisy(value):
    word = repr(float(1000 + value) - 1000)
    return Spelt(word, abs(Fraction(word) - value))


def single(value):
    word = repr(float(np.float32(value)))
    return Spelt(word, abs(Fraction(word)) / 2**23)


def ratio(most, *denominators):
    return lambda r: Fraction(r.randint(1, most), r.choice(denominators))


def real(r):
    return Fraction(r.uniform(1, 10) * 10 ** r.randint(-4, 3))


KINDS = {
    "fractions, 12 digits": (ratio(40, 3, 7, 21, 60), lambda v: printed(v, 12)),
    "fractions, 17 digits": (ratio(40, 3, 7, 21, 60), lambda v: printed(v, 17)),
    "reals, 12 digits": (real, lambda v: printed(v, 12)),
    "reals, 17 digits": (real, lambda v: printed(v, 17)),
    "eight decimals": (ratio(10**12, 10**8), lambda v: printed(v, 12)),
    "noise": (ratio(99, 10, 100), noisy),
    "single precision": (ratio(999, 10, 100), single),
    "binary fractions": (ratio(10**6, 1024), in_full),
    "short decimals": (ratio(10**9, 10**6), in_full),
}


class Row(NamedTuple):
    coefficients: list
    sign: str
    side: Spelt

    def excess(self, x):
        over = sum(a.value * v for a, v in zip(self.coefficients, x, strict=True)) - self.side.value
        return max(0, over * (self.sign != ">="), -over * (self.sign != "<="))

    def allowance(self, x):
        terms = zip(self.coefficients, x, strict=True)
        return self.side.rounding + sum(a.rounding * abs(v) for a, v in terms)


class Model(NamedTuple):
    """Minimise over four integers. `free` declares the domains by rows instead of bounds."""

    domains: list
    costs: list
    rows: list
    free: bool

    def points(self):
        return product(*(range(low, high + 1) for low, high in self.domains))

    def solutions(self):
        return {x for x in self.points() if not any(row.excess(x) for row in self.rows)}

    def file(self, path):
        def left(words):
            return " + ".join(f"{word} x{j}" for j, word in enumerate(words))

        lines = ["Minimize", left(self.costs), "Subject To"]
        for i, row in enumerate(self.rows):
            lines += [f"r{i}: {left(a.word for a in row.coefficients)} {row.sign} {row.side.word}"]
        ranges = [f"{low} <= x{j} <= {high}" for j, (low, high) in enumerate(self.domains)]
        free = [f"x{j} free" for j in range(4)]
        lines += [*ranges, "Bounds", *free] if self.free else ["Bounds", *ranges]
        path.write_text("\n".join([*lines, "General", "x0 x1 x2 x3", "End"]))
        return path

    def arrays(self):
        rows = [
            (
                [float(a.word) for a in row.coefficients],
                -math.inf if row.sign == "<=" else float(row.side.word),
                math.inf if row.sign == ">=" else float(row.side.word),
            )
            for row in self.rows
        ]
        bounds = tuple(zip(*self.domains, strict=True))
        if self.free:
            rows, bounds = [*rows, (np.eye(4), *bounds)], (-math.inf, math.inf)
        return {"c": self.costs, "integrality": 1, "bounds": bounds, "constraints": rows}


def seeded_model(kind, seed, choices):
    """Each row is tight at one point: as meant, as written, or but for a last digit or a cent."""
    r, (draw, spell) = random.Random(f"{kind} {seed}"), KINDS[kind]
    domains = [r.choice(choices) for _ in range(4)]
    point, rows = [r.randint(*domain) for domain in domains], []
    for _ in range(r.randint(1, 2)):
        values = [draw(r) * r.choice([1, 1, -1]) for _ in domains]
        coefficients = [spell(value) for value in values]
        if r.random() < 0.3:
            values[0] = Fraction(r.randint(1, 10**9), 100)
            coefficients[0] = in_full(values[0])
        if r.random() < 0.3:
            values = [a.value for a in coefficients]
        total = sum(a * v for a, v in zip(values, point, strict=True))
        side = spell(total) if abs(total) < 10**4 else Spelt(f"{float(total):.0f}", 0)
        step = r.choice([0, 0, 1, -1, 3, -3]) * max(side.rounding * 2, Fraction(1, 10**12))
        if step and kind.endswith(("12 digits", "eight decimals")) and abs(total) < 10**4:
            side = spell(total + step)
        rows.append(Row(coefficients, r.choice(["<=", ">=", "="]), side))
    costs = [r.randint(-9, 9) for _ in domains]
    return Model(domains, costs, rows, choices is not BINARY and r.random() < 0.3)


def admitted(problem, model):
    def within(value, part):
        return (part.lower is None or part.lower <= value) and (
            part.upper is None or value <= part.upper
        )

    rows = with_rows_halved(problem).constraints
    return {x for x in model.points() if all(within(row.activity(x), row) for row in rows)}


@pytest.mark.parametrize("kind", KINDS)
def test_no_solution_is_lost_and_none_gains_more_than_the_rounding(kind, tmp_path):
    gained = 0
    for seed in range(40):
        model = seeded_model(kind, seed, INTEGER if seed % 2 else BINARY)
        written = model.solutions()
        for problem in (read(model.file(tmp_path / "m.lp")), problem_from_arrays(**model.arrays())):
            points = admitted(problem, model)
            assert written <= points, seed
            for x, row in product(points - written, model.rows):
                assert row.excess(x) <= row.allowance(x), seed
            gained += len(points - written)
    assert bool(gained) == (KINDS[kind][1] is not in_full)


def check_verdict(model, points, notes, exact=None):
    """The notes name exactly the rows that are broken, each with its excess at some point."""
    named = dict(re.findall(r"breaks row 'r(\d)' as written, by (\S+)", "\n".join(notes)))
    excesses = [[float(e) for x in points if (e := row.excess(x))] for row in model.rows]
    assert set(named) == {str(i) for i, excess in enumerate(excesses) if excess}
    for i, excess in named.items():
        assert any(float(excess) == pytest.approx(e, 1e-5, 0) for e in excesses[int(i)])
    assert exact in (None, not named)
    return bool(named)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if KINDS[kind][1] is not in_full])
def test_every_answer_is_checked_against_the_numbers_as_written(kind, tmp_path):
    broken = 0
    for seed in range(25):
        model = seeded_model(kind, seed, BINARY)
        path = model.file(tmp_path / "m.lp")
        problem, best = read(path), min(map(model_cost(model), model.solutions()), default=None)
        rebuilt = Problem(problem.variables, problem.constraints)
        for result in (solve(path), solve(rebuilt, "sep"), solve(problem, within=99)):
            points = [tuple(solution.x.values()) for solution in result.solutions]
            broken += check_verdict(model, points, result.notes, result.exact)
            assert not result.exact or result.objective == best
            assert result.notes or problem == read(path, as_written=True)
        assert set(points) == admitted(problem, model)
        answer = milp(**model.arrays())
        points = [] if answer.x is None else [tuple(map(int, answer.x))]
        check_verdict(model, points, answer.notes, answer.exact)
        check_verdict(model, points, answer.message.split("; "))
        finished = run("balas", path)
        points = [tuple(finished.variables.values())] if finished.variables else []
        check_verdict(model, points, finished.notes)
    assert broken


def model_cost(model):
    return lambda x: sum(c * v for c, v in zip(model.costs, x, strict=True))


@pytest.mark.parametrize("kind", KINDS)
def test_general_integers_of_either_sign_keep_the_promises(kind, tmp_path):
    for seed in range(12):
        model = seeded_model(kind, seed, INTEGER[:-1])
        result, answer = solve(model.file(tmp_path / "m.lp"), within=999), milp(**model.arrays())
        listed = [tuple(solution.x.values()) for solution in result.solutions]
        best = [] if answer.x is None else [tuple(map(int, answer.x))]
        assert model.solutions() <= set(listed), seed
        assert all(answer.fun <= cost for cost in map(model_cost(model), model.solutions())), seed
        for x, row in product(listed + best, model.rows):
            assert row.excess(x) <= row.allowance(x), seed
        check_verdict(model, listed, result.notes)
        check_verdict(model, best, answer.notes)


@pytest.mark.parametrize(("denominator", "least"), [(1024, 10**5), (64, 64 * 10**5), (2**14, 1)])
def test_exact_binary_fractions_are_not_taken_for_single_precision(denominator, least, tmp_path):
    r = random.Random(denominator)
    for _ in range(100):
        size, price = (in_full(Fraction(r.randrange(least, 10**7), denominator)) for _ in "ab")
        room = in_full(16 * size.value)
        path = tmp_path / "m.lp"
        path.write_text(f"max {price.word} n\nst\n {size.word} n <= {room.word}\ngeneral\n n\nend")
        assert read(path) == read(path, as_written=True)
        arrays = ([float(price.word)], 1, None, ([float(size.word)], 0, float(room.word)))
        problem = problem_from_arrays(*arrays)
        assert float(problem.variables[0].cost) == price.value
        assert float(problem.constraints[-1].coefficients[0]) == pytest.approx(size.value, 5e-12, 0)
        assert violation(with_rows_halved(problem), [16]) is None


def test_single_precision_needs_the_type_or_every_long_number():
    r = np.random.default_rng(0)
    for _ in range(50):
        tenths = r.choice([1, 2, 3, 7, 9, 11, 13], 3)
        narrow = np.float32(tenths / 10)
        for row, is_single in (
            (narrow, True),
            (narrow.astype(float), True),
            (np.append(narrow.astype(float), r.random()), False),
        ):
            (read_row,) = problem_from_arrays(0 * row, 1, (0, 1), (row, -np.inf, 1)).constraints
            first = read_row.coefficients[0]
            assert first == pytest.approx(tenths[0] / 10 if is_single else row[0], 5e-12, 0)


def test_a_sum_of_a_large_amount_and_a_long_number_loses_no_solution(tmp_path):
    for r in map(random.Random, range(40)):
        large, long = 10 ** r.randint(4, 9), f"{r.random():.12f}"
        row = f"{large} x + {long} y - {long} = {large}"
        (tmp_path / "m.lp").write_text(f"max x + y\nst\n {row}\nbinary\n x y\nend")
        assert solve(tmp_path / "m.lp").objective == 2
