from fractions import Fraction

import numpy as np
import pytest
from scipy import optimize, sparse
from scipy.optimize import Bounds, LinearConstraint

from pyharness import InputError, milp

A = np.array([[-1, 1], [3, 2], [2, 3]])
UPPER = np.array([1, 12, 12])


@pytest.mark.parametrize(
    "arguments",
    [
        {"constraints": LinearConstraint(A, ub=UPPER), "integrality": [1, 1]},
        {"constraints": LinearConstraint(A, ub=UPPER)},
        {"constraints": (A, -np.inf, UPPER), "integrality": 1, "bounds": (0, 1)},
        {"constraints": (A.tolist(), [-9, -9, -9], UPPER.tolist()), "integrality": [True, False]},
        {"constraints": [(A[k], -np.inf, UPPER[k]) for k in range(3)], "integrality": 1},
        {"constraints": [LinearConstraint(A[k], ub=UPPER[k]) for k in range(3)]},
        {"constraints": LinearConstraint(sparse.csr_array(A), ub=UPPER), "integrality": 1},
        {"constraints": [(sparse.csc_matrix(A), -np.inf, UPPER)], "bounds": Bounds(-5, [1, 9])},
        {"constraints": LinearConstraint(A, lb=UPPER, ub=UPPER), "integrality": 1},
        {"bounds": Bounds([0, 0], [1, 2.5]), "integrality": 1, "options": {"presolve": False}},
        {"constraints": []},
    ],
)
def test_gives_what_scipy_gives(arguments):
    ours, theirs = milp([-0.1, -1], **arguments), optimize.milp([-0.1, -1], **arguments)
    assert ours.keys() == theirs.keys()
    assert (ours.status, ours.success) == (theirs.status, theirs.success)
    assert ours.fun == pytest.approx(theirs.fun)
    assert ours.x == pytest.approx(theirs.x)


@pytest.mark.parametrize(
    ("coefficients", "total"),
    [
        ([0.1, 0.2], 0.1 + 0.2),
        ([1 / 3, 2 / 3], 1),
        ([np.pi, np.e], np.pi + np.e),
        (np.float32([0.1, 0.2]), 0.3),
        (np.float32([1234567.9, 0.1]), 1234568),
        (np.float16([0.1, 0.2]), 0.3),
        (np.float32([np.pi, np.e]), np.float32(np.pi) + np.float32(np.e)),
        ([0.1, 0.2], 1000.3 - 1000),
        ([0.1 + 0.2, -0.3], 0.1 + 0.2 - 0.3),
        ([Fraction(1, 3), 2 / 3], 1),
        ([2.0**60, 2.0**61], 3 * 2**60),
    ],
)
def test_a_computed_float_stands_for_what_was_meant(coefficients, total):
    result = milp([-1, -1], integrality=1, bounds=(0, 1), constraints=(coefficients, total, total))
    assert result.x.tolist() == [1, 1]


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
def test_float32_is_known_after_scipy_has_widened_it(form):
    row = LinearConstraint(form(np.float32([[0.1, 0.2, 0.7]])), 1, 1)
    assert milp([1, 1, 1], integrality=1, bounds=(0, 1), constraints=row).x.tolist() == [1, 1, 1]


@pytest.mark.parametrize(
    "weights", [[1234567890.12, 0.01], [2**60, 1], [1.0, 1e-11], [np.pi, 2e-11]]
)
def test_a_row_that_is_missed_by_more_than_rounding_stays_missed(weights):
    rows = ([weights], -np.inf, weights[0])
    assert milp([-1, -1], integrality=1, bounds=(0, 1), constraints=rows).fun == -1


def test_entries_of_a_sparse_matrix_in_one_place_are_added():
    matrix = sparse.coo_array(([0.1, 0.2], ([0, 0], [0, 0])), shape=(1, 1))
    assert milp([-1], integrality=1, constraints=(matrix, 0, 3)).fun == -10


def test_the_rounding_of_a_row_grows_with_its_side():
    rows = ([[np.pi, np.cos(np.pi / 2)]], np.pi * 11, np.pi * 11)
    assert milp([-1, 1], integrality=1, bounds=(0, 1e30), constraints=rows).x.tolist() == [11, 0]


def test_random_floats():
    random = np.random.default_rng(0)
    weights = random.random((3, 15))
    arguments = {"integrality": 1, "bounds": (0, 1), "constraints": (weights, -np.inf, 3.0)}
    costs = -random.random(15)
    theirs = optimize.milp(costs, **arguments, options={"mip_rel_gap": 0})
    assert milp(costs, **arguments).fun == pytest.approx(theirs.fun)


def test_a_limit_is_status_1():
    arguments = {"constraints": (A, -np.inf, UPPER), "integrality": 1, "options": {"node_limit": 1}}
    result = milp([0, -1], method="land-doig", **arguments)
    assert (result.status, result.success, result.mip_dual_bound) == (1, False, pytest.approx(-2.8))


@pytest.mark.parametrize(
    ("c", "arguments", "cause"),
    [
        ([], {}, "at least one"),
        ([1, np.nan], {}, "finite"),
        (["a"], {}, "real numbers"),
        ([1, 2], {"integrality": 2}, "semi-continuous"),
        ([1, 2], {"integrality": [1, 1, 1]}, "2 element"),
        ([1, 2], {"integrality": sparse.csr_array([[1, 1]])}, "dense"),
        ([1, 2], {"bounds": (np.inf, np.inf)}, "finite"),
        ([1, 2], {"bounds": (0, None)}, "not a number"),
        ([1, 2], {"bounds": 3}, "pair"),
        ([1, 2], {"constraints": ([[1, 2, 3]], 0, 1)}, "shape"),
        ([1, 2], {"constraints": 5}, "LinearConstraint"),
    ],
)
def test_bad_arguments_are_value_errors(c, arguments, cause):
    with pytest.raises(InputError, match=cause) as caught:
        milp(c, **arguments)
    assert isinstance(caught.value, ValueError)


@pytest.mark.parametrize("whole", [543, 1000, 10_000, 99_999])
def test_cents_survive_the_subtraction_of_a_large_amount(whole):
    for cents in range(1, 100, 4):
        side = (100 * whole + cents) / 100 - whole
        assert (
            milp([1], integrality=1, bounds=(0, 99), constraints=([[0.01]], side, side)).fun
            == cents
        )
