from collections import Counter
from dataclasses import replace
from itertools import product
from random import Random

import numpy as np
import pytest
from soundness import audit_problem

from pyharness import Conditions, Constraint, InputError, Problem, Variable, solve
from pyharness.model.request import Request
from pyharness.model.watch import Watch
from pyharness.reference.mixed.conditions import Condition, with_rows
from pyharness.reference.mixed.table import ConditionTable
from pyharness.reference.mixed.tergny import Tergny
from pyharness.verify.claims.families import projects
from pyharness.verify.crosscheck.tergny_forms import tergny_forms


def condition(coefficients, rhs, type_=2):
    return Condition(type_, np.array(coefficients, dtype=float), rhs, follows_cutoff=type_ != 2)


def table_of(*conditions, keep=None):
    table = ConditionTable(len(conditions[0].coefficients), keep)
    for one in conditions:
        table.add(one)
    return table


def client(problem, **options):
    return Tergny(problem, None, Watch(Request()), Conditions(**options))


def knapsack():
    """Its relaxation is 1, 1, 0.5, 0."""
    variables = [Variable(f"x{j}", cost) for j, cost in enumerate([9, 8, 7, 6], start=1)]
    return Problem(variables, [Constraint("", range(4), [2] * 4, upper=5)], maximise=True)


def children(search):
    root = search.root()
    search.evaluate(root)
    nodes = (node for node in search.separate(root) if hasattr(node, "lower"))
    return [(node.lower.tolist(), node.upper.tolist()) for node in nodes]


def test_step_2_leaves_each_variable_the_levels_that_every_condition_allows():
    random, outcomes = np.random.default_rng(0), Counter()
    for _ in range(200):
        rows, rhs = random.integers(-4, 5, (3, 3)), random.integers(-6, 4, 3) - 0.5
        lower = random.integers(-2, 2, 3).astype(float)
        upper = lower + random.integers(0, 4, 3)
        points = np.array(list(product(*map(np.arange, lower, upper + 1))))
        meeting = [points[points @ p >= q] for p, q in zip(rows, rhs, strict=True)]
        allowed = table_of(*map(condition, rows, rhs)).allowed(lower, upper)
        outcomes[allowed is None] += 1
        if all(map(len, meeting)):
            least = np.max([some.min(axis=0) for some in meeting], axis=0)
            greatest = np.min([some.max(axis=0) for some in meeting], axis=0)
            assert np.array_equal(allowed or (lower, upper), (least, greatest))
        else:
            assert (allowed[0] > allowed[1]).any()
    assert min(outcomes[True], outcomes[False]) > 10


@pytest.mark.parametrize(
    ("conditions", "expected"),
    [
        ([], [([0, 0, 0, 0], [1, 1, 0, 1]), ([0, 0, 1, 0], [1, 1, 1, 1])]),
        ([([0, 0, 0, -1], -0.5)], [([0, 0, 0, 0], [1, 1, 0, 0]), ([0, 0, 1, 0], [1, 1, 1, 0])]),
        ([([-1, 0, 0, 0], -0.5)], [([0, 0, 0, 0], [0, 1, 1, 1])]),
        ([([0, 2, 0, 1], 1.5), ([0, -2, 0, 1], -0.5)], []),
    ],
    ids=["no condition", "an unused level", "the relaxed level", "both levels"],
)
def test_step_2_tests_the_variables_that_were_not_chosen(conditions, expected):
    search = client(knapsack())
    for coefficients, rhs in conditions:
        search._table.add(condition(coefficients, rhs))
    assert sorted(children(search)) == expected
    assert search.counters["eliminated_at_step_2"] == (not expected)


def test_a_definitive_arbitration_outlasts_its_row_of_the_table():
    search = client(knapsack(), keep=1)
    search.register(condition([0, 0, -1, 0], -0.5))
    search.register(condition([1, 1, 1, 1], 0.5))
    assert children(search) == [([0, 0, 0, 0], [1, 1, 0, 1])]
    assert (search.counters["fixed_definitively"], search.counters["saved_by_definitive"]) == (1, 1)


@pytest.mark.parametrize(("keep", "type_"), [(None, 2), (3001, 2), (3000, None), (1, None)])
def test_the_oldest_condition_stays_until_the_cap_is_passed(keep, type_):
    table = table_of(condition([1], 0.5), *[condition([1], -1)] * 3000, keep=keep)
    assert table.excluding(np.zeros(1), np.zeros(1)) == type_


def test_a_better_solution_tightens_only_what_rests_on_the_objective():
    table = table_of(condition([1, 0], 10.5, type_=3), condition([0, 1], -0.5))
    assert table.allowed(np.zeros(2), np.ones(2)) is None
    table.tighten(10)
    assert np.array_equal(table.allowed(np.zeros(2), np.ones(2)), ([1, 0], [1, 1]))


def test_a_variable_fixed_during_the_simplex_stays_out_of_the_same_relaxation(monkeypatch):
    sound, outside = Tergny.found_fractional, []

    def watched(self, node, relaxed, x):
        levels = x[self.integers]
        outside.append(max((node.lower - levels).max(), (levels - node.upper).max()))
        return sound(self, node, relaxed, x)

    monkeypatch.setattr(Tergny, "found_fractional", watched)
    problem = projects(Random(0), 20, 20)
    counts = [
        solve(problem, conditions=Conditions(fix_every=pivots)).counters["fixed_during_simplex"]
        for pivots in (None, 1)
    ]
    assert counts[0] == 0 < counts[1]
    assert max(outside) < 1e-6


def test_pauses_do_not_keep_the_simplex_from_finding_a_relaxation_unbounded():
    variables = [
        Variable("u", -2, 0, None, integer=False),
        Variable("v", 1.75, None, None, integer=False),
        Variable("w", 3, 0, 10, integer=False),
        Variable("x", 1.75, -1, 2),
    ]
    rows = [
        Constraint("", range(4), [-3, 0, -9, 9], upper=-56.5),
        Constraint("", range(4), [-4, 3, -8, 3], lower=-45),
    ]
    result = solve(Problem(variables, rows, maximise=True), conditions=Conditions(fix_every=1))
    assert result.status == "unbounded"
    assert result.counters["lp_iterations"] < 100


def test_a_row_gives_up_a_tiny_term_without_losing_a_point():
    problem = Problem([Variable("u", integer=False), Variable("x"), Variable("y", 0, 0, 10**8)])
    conditions = [condition([4, 4e-8], 3), condition([4, 4e-8], 3), condition([0, 0], -1)]
    assert with_rows(problem, conditions).constraints == (Constraint("", [1], [1], 0),)


def test_every_form_fires_and_finds_what_dakin_finds():
    fired = Counter()
    for seed in range(36):
        problem = audit_problem(Random(seed), continuous=seed % 3, largest=1 + seed % 2)
        within = [None, None, 0, 3][seed // 2 % 4]
        expected = [s.objective for s in solve(problem, "dakin", within=within).solutions]
        for label, options in tergny_forms(problem):
            result = solve(problem, within=within, **options)
            assert [s.objective for s in result.solutions] == pytest.approx(expected), (seed, label)
            fired.update(result.counters)
    assert [name for name, count in fired.items() if not count] == ["lp_failures"]


def test_plain_conditions_as_rows_shorten_the_search_under_a_new_objective():
    random = Random(3)
    weights = [[random.randint(1, 30) for _ in range(12)] for _ in range(2)]
    rows = [Constraint("", range(12), w, sum(w[::2]), sum(w[::2])) for w in weights]
    first = Problem([Variable(f"x{j}", random.randint(1, 9)) for j in range(12)], rows)
    second = replace(first, maximise=True)
    conditions = Conditions(plain=True, as_rows=True)
    assert solve(first, conditions=conditions).counters["conditions_as_rows"] == 0
    carried = len(conditions)
    afresh, helped = (solve(second, conditions=c) for c in (Conditions(plain=True), conditions))
    assert (helped.objective, helped.counters["conditions_as_rows"]) == (afresh.objective, carried)
    assert helped.counters["lp_solves"] < afresh.counters["lp_solves"]


@pytest.mark.parametrize("name", ["keep", "fix_every"])
@pytest.mark.parametrize("value", [0, -1, 2.5, "3", True, 10**10])
def test_a_senseless_count_is_refused(name, value):
    with pytest.raises(InputError, match=name):
        Conditions(**{name: value})
