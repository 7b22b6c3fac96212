"""Float models as people compute them, on which `milp` must do as well as SciPy."""

import numpy as np
import pytest
from scipy import optimize

import pyharness

SIZE = 6


def prices(random):
    return np.round(random.uniform(1, 100, SIZE), 2)


def some(random):
    return (random.random(SIZE) < 0.6) | (np.arange(SIZE) == 0)


def binary(row, lower, upper, costs=-1):
    constraints = [(np.atleast_2d(row), lower, upper)]
    return {
        "c": costs * np.ones(SIZE),
        "integrality": 1,
        "bounds": (0, 1),
        "constraints": constraints,
    }


def average(random):
    q = prices(random)
    return binary(q - q.mean(), 0, np.inf)


def remainder(random):
    w = prices(random)
    w /= w.sum()
    w[0] = 1 - w[1:].sum()
    return binary(w, 1, 1)


def shares(random):
    w, chosen = prices(random), some(random)
    left = 1 - w[~chosen].sum() / w.sum()
    return binary(w / w.sum(), -np.inf, left, -w)


def discounting(random):
    flows, chosen = prices(random), some(random)
    rate = 1 + random.integers(1, 12) / 100
    factors = np.cumprod(np.full(SIZE, 1 / rate))
    total = sum(flows[t] / rate ** (t + 1) for t in np.flatnonzero(chosen))
    return binary(flows * factors, total, total)


def whole_units(random):
    sizes, counts = prices(random) / random.integers(3, 98), random.integers(0, 5, SIZE)
    return binary(sizes, sizes @ counts, sizes @ counts, sizes) | {"bounds": (0, 4)}


def fixed_at_an_earlier_answer(random):
    """Half are continuous. Solve, fix those, and solve for the others again."""
    rows = random.integers(1, 20, (2, SIZE)) / random.choice([1, 10, 7])
    is_integer = np.arange(SIZE) % 2
    model = binary(rows, -np.inf, np.round(rows.sum(1) / 2), -prices(random))
    x = optimize.milp(**(model := model | {"integrality": is_integer})).x
    return model | {"bounds": (np.where(is_integer, 0, x), np.where(is_integer, 1, x))}


def all_fixed(random):
    model = fixed_at_an_earlier_answer(random)
    x = optimize.milp(**model).x
    return model | {"bounds": (x, x)}


def large_average(random):
    q = prices(random) + 1e9
    return binary(q, SIZE * q.mean(), np.inf, 1)


def strictly_below(random):
    amounts = random.integers(1, 60, SIZE) * 1e5
    return binary(amounts, -np.inf, amounts.sum() - 1e-6)


def overspent(random):
    amounts = random.integers(10, 30, SIZE) * 1e9 / 1.07
    return binary(amounts, -np.inf, amounts.sum() - random.choice([0.01, 0.5]))


FAMILIES = [average, remainder, shares, discounting, whole_units]
FAMILIES += [fixed_at_an_earlier_answer, all_fixed, large_average, overspent]


def half_units(numbers, row_size=0):
    """Of the 12th digit, for numbers that are not short, and no more than the cap."""
    numbers = np.asarray(numbers, float)
    is_long = np.vectorize(lambda number: float(f"{number:.11g}") != number)(numbers)
    with np.errstate(divide="ignore"):
        units = np.where(is_long, 10.0 ** (np.floor(np.log10(abs(numbers))) - 11) / 2, 0)
    return np.minimum(units, np.maximum(1e-7, 2.0**-50 * np.maximum(row_size, abs(numbers))))


def is_within_the_rule(model, x):
    """SciPy's own tolerance is far wider, so its point may break a row by too much."""
    ((rows, lower, upper),) = model["constraints"]
    x = np.where(model["integrality"], np.rint(x), x)
    excess = np.maximum(lower - rows @ x, rows @ x - upper)
    sizes = abs(rows).sum(1) + np.where(np.isfinite(upper), abs(upper), abs(lower))
    side = np.maximum(half_units(lower, sizes), half_units(upper, sizes))
    allowance = side + half_units(rows, sizes[:, None]) @ abs(x) + abs(rows) @ half_units(x)
    return (excess <= allowance).all()


def verdict(model):
    theirs = optimize.milp(**model, options={"mip_rel_gap": 0})
    if not theirs.success:
        return "not compared"
    ours = pyharness.milp(**model)
    if ours.success and ours.fun < theirs.fun - 1e-6 and not is_within_the_rule(model, ours.x):
        return "breach"
    if ours.success and ours.fun <= theirs.fun + 1e-6:
        return "as good"
    return "lost" if is_within_the_rule(model, theirs.x) else "beyond the rule"


@pytest.mark.parametrize("family", FAMILIES)
def test_milp_is_never_worse_than_scipy_within_the_rule(family):
    verdicts = [verdict(family(np.random.default_rng(seed))) for seed in range(50)]
    assert not {"lost", "breach"} & set(verdicts)
    assert verdicts.count("as good") >= 40


@pytest.mark.parametrize(
    ("row", "side"),
    [([1500000, 1000000], 2.5e6 - 1e-6), ([80e9 / 1.07, 70e9 / 1.07], 150e9 / 1.07 - 0.5)],
)
def test_twelve_digits_of_a_large_number_do_not_excuse_a_deliberate_miss(row, side, tmp_path):
    found = pyharness.milp(
        [-1, -1], integrality=1, bounds=(0, 1), constraints=([row], -np.inf, side)
    )
    (model := tmp_path / "a.lp").write_text(
        f"max x + y\nst\n {row[0]} x + {row[1]} y <= {side}\nbinary\n x y\nend"
    )
    with pytest.warns(pyharness.InputWarning):
        assert (found.fun, pyharness.solve(model).objective) == (-1, 1)


@pytest.mark.parametrize(("bound", "most"), [(5e6 - 1e-6, 4999999), (5e6 - 1e-9, 5000000)])
def test_a_bound_counts_alone(bound, most):
    assert pyharness.milp([-1, 0], integrality=1, bounds=(0, [bound, 1e15])).x[0] == most


def test_a_strict_inequality_is_kept_where_scipy_accepts_a_breach_or_gives_up():
    models = [strictly_below(np.random.default_rng(seed)) for seed in range(50)]
    assert {pyharness.milp(**model).fun for model in models} == {1 - SIZE}


def test_an_average_and_a_fixed_value_count_to_twelve_digits_and_say_so():
    q, y = np.array([39.92, 92.46, 68.36]), 5 / 7
    mean = pyharness.milp(
        [-1] * 3, integrality=1, bounds=(0, 1), constraints=([q - q.mean()], 0, np.inf)
    )
    row = ([[7, 1]], -np.inf, 6)
    fixed = pyharness.milp([-1, -5], integrality=[0, 1], bounds=([y, 0], [y, 1]), constraints=row)
    assert (mean.fun, fixed.x.tolist()) == (-3, [y, 1])
    for result in (mean, fixed):
        assert (result.exact, "breaks row 'r0' as written" in result.message) == (False, True)


@pytest.mark.parametrize(("y", "miss"), [(5 / 7, 1e-11), (np.pi / 4, 1e-11), (3e-16 / 7, 1e-13)])
def test_a_fixed_value_excuses_no_more_than_its_rounding(y, miss):
    row = ([[7, 1, 1]], -np.inf, 7 * y + 1 if y > 1e-9 else 1)
    arguments = {"integrality": [0, 1, 0], "constraints": row}
    for extra, raised in ((0, 1), (miss * 2, 0)):
        result = pyharness.milp([0, -1, 0], bounds=([y, 0, extra], [y, 1, extra]), **arguments)
        assert result.x[1] == raised


@pytest.mark.parametrize("amount", [5e8, 5e9, 5e10])
def test_a_large_computed_amount_keeps_its_cents(amount):
    prices = [amount + 0.1 + 0.2 + cents / 100 for cents in range(20)]
    total = round(20 * amount + 7.9, 2)
    for budget, taken in ((total, 20), (round(total - 0.01, 2), 19)):
        row = ([prices], -np.inf, budget)
        assert (
            pyharness.milp([-1] * 20, integrality=1, bounds=(0, 1), constraints=row).fun == -taken
        )
