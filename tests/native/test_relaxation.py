import math

import numpy as np
import pytest

from pyharness.model.request import Request
from pyharness.model.watch import Watch
from pyharness.native.lagrangian import sifting
from pyharness.native.lagrangian.relaxation import LiteralRows, Node, Relaxation
from pyharness.relaxation import simplex


def relaxation(variables, *rows, time_limit=None, label=None):
    """Each row is a capacity and a weight for each literal, heaviest first."""
    start = np.cumsum([0] + [len(weights) for _, weights in rows], dtype=np.int32)
    literal = np.array([each for _, weights in rows for each in weights], np.int32)
    weight = np.array([each for _, weights in rows for each in weights.values()], float)
    capacity = np.array([capacity for capacity, _ in rows], float)
    label = np.array(label or range(len(rows)), np.int32)
    lp = Relaxation(Watch(Request(time_limit)))
    guess = np.zeros(len(rows)), np.zeros(variables)
    lp.load(LiteralRows(start, literal, weight, capacity, label, *guess))
    return lp


def node(*truth, room=2**60):
    return Node(np.array(truth, np.int8), 0, -1, room)


def covering(variables, **options):
    rng = np.random.default_rng(0)
    literals = [-1 - rng.choice(variables, 6, replace=False) for _ in range(150)]
    rows = [(5, dict.fromkeys(row, 1)) for row in literals]
    return relaxation(variables, (0, dict.fromkeys(range(1, variables + 1), 1)), *rows, **options)


def least_cover(lp, variables, budget=math.inf):
    return lp.solve(node(*[0] * variables), budget)[1].sum()


@pytest.mark.parametrize("unit", [1, 1e16])
def test_a_knapsack_is_priced_by_its_split_item(unit):
    lp = relaxation(2, (0, {-1: 10, -2: 3}), (5 * unit, {1: 4 * unit, 2: 2 * unit}))
    multipliers, point, _ = lp.solve(node(0, 0), math.inf)
    assert [*multipliers * unit, *point] == pytest.approx([3 / 2, 1, 1 / 2])
    multipliers, point, _ = lp.solve(node(0, 1), math.inf)
    assert [*multipliers * unit, *point] == pytest.approx([10 / 4, 3 / 4, 1])


def test_trials_give_the_rise_of_each_child_and_leave_the_program_as_it_was():
    lp = relaxation(2, (0, {-1: 10, -2: 3}), (5, {1: 4, 2: 2}))
    before = lp.solve(node(0, 0), math.inf)[1]
    assert lp.rises(node(0, 0), np.array([1]))[0].ravel() == pytest.approx([1.5, 1])
    assert lp.solve(node(0, 0), math.inf)[1] == pytest.approx(before)


def test_the_two_sides_of_an_equation_are_one_row():
    sides = (3, {1: 2, 2: 2}), (1, {-1: 2, -2: 2})
    lp = relaxation(2, (0, {1: 10, 2: 4}), *sides, label=[0, 1, 0])
    multipliers, point, _ = lp.solve(node(0, 0), math.inf)
    assert [*np.maximum(multipliers, 0), *point] == pytest.approx([0, 5, 1 / 2, 1])


def test_an_empty_relaxation_gives_multipliers_that_prove_it():
    lp = relaxation(3, (0, {1: 5}), (1, {1: 1, 2: 1, 3: 1}), (2, {-1: 2, -2: 2, -3: 2}))
    at_most_one, at_least_two = lp.solve(node(0, 0, 0), math.inf)[0]
    assert 3 * min(at_most_one, 2 * at_least_two) - at_most_one - 2 * at_least_two > 5


@pytest.mark.parametrize(("room", "point"), [(3, [1, 0]), (2, [0, 0])])
def test_the_mip_solver_keeps_within_the_cutoff(room, point):
    """Of the three points that fit, only (1, 0) costs 3 or less. All zeros mean no answer."""
    lp = relaxation(2, (0, {-1: 10, -2: 3}), (5, {1: 4, 2: 2}))
    assert lp.mip_solution(node(0, 0, room=room), True).round().tolist() == point


def test_sifting_reaches_the_optimum_of_all_the_columns(monkeypatch):
    whole = least_cover(covering(600), 600)
    monkeypatch.setattr(sifting, "_LEAST_WIDTH", 5)
    monkeypatch.setattr(sifting, "_COLUMNS_PER_ROW", 0)
    lp = covering(600)
    assert least_cover(lp, 600) == pytest.approx(whole)
    assert lp.account.priced_columns


def test_a_long_simplex_returns_in_between(monkeypatch):
    at_once = least_cover(covering(200), 200)
    monkeypatch.setattr(simplex, "_ENTRIES_PER_RUN", 0)
    lp = covering(200)
    assert least_cover(lp, 200, budget=0) == 0
    assert least_cover(lp, 200) == pytest.approx(at_once)
    with pytest.raises(TimeoutError):
        least_cover(covering(200, time_limit=0), 200)
