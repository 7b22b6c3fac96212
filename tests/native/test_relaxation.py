import numpy as np
import pytest

from pyharness.model.request import Request
from pyharness.model.watch import Watch
from pyharness.native.lagrangian.relaxation import LiteralRows, Relaxation
from pyharness.relaxation import simplex


def relaxation(variables, *rows, time_limit=None):
    """Each row is a capacity and a weight for each literal, heaviest first."""
    start = np.cumsum([0] + [len(weights) for _, weights in rows], dtype=np.int32)
    literal = np.array([each for _, weights in rows for each in weights], np.int32)
    weight = np.array([each for _, weights in rows for each in weights.values()], float)
    capacity = np.array([capacity for capacity, _ in rows], float)
    return Relaxation(
        variables, LiteralRows(start, literal, weight, capacity), Watch(Request(time_limit))
    )


def truth(*values):
    return np.array(values, np.int8)


@pytest.mark.parametrize("unit", [1, 1e16])
def test_a_knapsack_is_priced_by_its_split_item(unit):
    lp = relaxation(2, (0, {-1: 10, -2: 3}), (5 * unit, {1: 4 * unit, 2: 2 * unit}))
    multipliers, point, _ = lp.solve(truth(0, 0))
    assert [*multipliers * unit, *point] == pytest.approx([3 / 2, 1, 1 / 2])
    multipliers, point, _ = lp.solve(truth(0, 1))
    assert [*multipliers * unit, *point] == pytest.approx([10 / 4, 3 / 4, 1])


def test_an_empty_relaxation_gives_multipliers_that_prove_it():
    lp = relaxation(3, (0, {1: 5}), (1, {1: 1, 2: 1, 3: 1}), (2, {-1: 2, -2: 2, -3: 2}))
    at_most_one, at_least_two = lp.solve(truth(0, 0, 0))[0]
    assert 3 * min(at_most_one, 2 * at_least_two) - at_most_one - 2 * at_least_two > 5


def test_a_long_simplex_returns_in_between(monkeypatch):
    rng = np.random.default_rng(0)
    literals = [-1 - rng.choice(200, 6, replace=False) for _ in range(150)]
    rows = [(0, dict.fromkeys(range(1, 201), 1)), *((5, dict.fromkeys(r, 1)) for r in literals)]
    free = np.zeros(200, np.int8)
    at_once = relaxation(200, *rows).solve(free)
    monkeypatch.setattr(simplex, "_ENTRIES_PER_RUN", 0)
    assert relaxation(200, *rows).solve(free)[1].sum() == pytest.approx(at_once[1].sum())
    with pytest.raises(TimeoutError):
        relaxation(200, *rows, time_limit=0).solve(free)
