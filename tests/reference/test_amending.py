"""Changing the instructions of a search, and saving it."""

import pickle
from dataclasses import dataclass

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pyharness import InputError
from pyharness.search import (
    LEAST_EVALUATION,
    LIFO,
    NEWEST,
    OLDEST,
    TERMINAL_FIRST,
    Search,
    Solution,
)


@dataclass
class Halves:
    """A node is a range of places in a list, and its evaluation is weaker the longer it is."""

    values: list

    def root(self):
        return range(len(self.values))

    def separate(self, node):
        return [node[: len(node) // 2], node[len(node) // 2 :]] if len(node) > 1 else []

    def evaluate(self, node):
        return min(self.values[k] for k in node) - (len(node) - 1) // 2

    def solution(self, node):
        return Solution(self.values[node[0]], node[0])


class LazyHalves(Halves):
    def separate(self, node):
        yield from super().separate(node)


def nearly(least, child):
    return child - least <= 2


BUILT_IN = [LEAST_EVALUATION, LIFO, NEWEST, OLDEST, TERMINAL_FIRST]
EVERY_RULE = [
    form
    for rule in BUILT_IN
    for cascade in (rule, rule.then(NEWEST), TERMINAL_FIRST.then(rule).then(LIFO))
    for form in (cascade, cascade.staying_on_branch(nearly))
]
VALUES = st.lists(st.integers(0, 20), min_size=24, max_size=24)
RULES = st.sampled_from(EVERY_RULE)
MOVES = st.fixed_dictionaries({"select": RULES, "one_at_a_time": st.booleans()})
AMENDMENTS = st.fixed_dictionaries(
    {},
    optional={
        "select": RULES,
        "epsilon": st.sampled_from([None, 0, 2, 9, nearly]),
        "max_candidates": st.sampled_from([None, 1, 2, 5]),
    },
)
STAGES = st.lists(st.tuples(AMENDMENTS, st.integers(0, 7)), min_size=1, max_size=6)
WITHIN = st.sampled_from([None, None, 0, 3])
DESCENDING = list(range(32, 0, -1))


def assert_true(result, values, within):
    assert result.nodes == 0 or result.bound <= min(values)
    assert result.status != "infeasible"
    if result.status == "optimal":
        wanted = sorted(v for v in values if v <= min(values) + (within or 0))
        assert [s.value for s in result.solutions] == (wanted[:1] if within is None else wanted)
        assert result.bound == min(values)


@given(VALUES, MOVES, STAGES, WITHIN)
def test_bound_and_status_are_true_after_any_amendments(values, moves, stages, within):
    search = Search(Halves(values), within=within, record=True, **moves)
    cap = None
    for amendment, nodes in stages:
        search.amend(**amendment | ({} if within is None else {"epsilon": None}))
        cap = amendment.get("max_candidates", cap)
        assert_true(search.result(), values, within)
        assert cap is None or search.sizes[0] <= cap
        assert_true(search.run(node_limit=search.nodes + nodes), values, within)
        assert cap is None or search.sizes[0] <= cap
    result = search.run()
    assert_true(result, values, within)
    assert search.states()[0].evaluation <= min(values)
    assert all(node.fate != "open" for node in result.trace.nodes)


@given(VALUES, MOVES, st.lists(RULES, max_size=8), WITHIN)
def test_new_rules_lose_nothing(values, moves, rules, within):
    search = Search(Halves(values), within=within, **moves)
    for rule in rules:
        search.run(node_limit=search.nodes + 3)
        search.amend(select=rule)
    result = search.run()
    assert result.status == "optimal"
    assert_true(result, values, within)


@given(VALUES, MOVES)
def test_what_is_left_out_is_unchanged(values, moves):
    options = {"epsilon": 2, "max_candidates": 4, **moves}
    whole, amended = (Search(Halves(values), record=True, **options) for _ in range(2))
    for _ in range(12):
        amended.run(node_limit=amended.nodes + 1)
        amended.amend()
        amended.amend(max_candidates=4)
        amended.amend(select=moves["select"])
    assert amended.run() == whole.run()


def test_a_new_rule_makes_the_next_choice():
    search = Search(Halves(DESCENDING), select=OLDEST, within=99)
    for _ in range(4):
        search.step()
    assert search.candidates()[0].node == range(8)
    search.amend(select=LEAST_EVALUATION)
    search.step()
    assert search.candidates()[0].node == range(28, 32)


def test_a_lower_cap_drops_the_worst_at_once():
    search = Search(Halves(DESCENDING), select=OLDEST, within=99)
    for _ in range(4):
        search.step()
    evaluations = sorted(vertex.evaluation for vertex in search.candidates())
    search.amend(max_candidates=2)
    assert sorted(vertex.evaluation for vertex in search.candidates()) == evaluations[:2]
    search.amend(max_candidates=None)
    result = search.run()
    assert (result.status, result.least_dropped) == ("feasible", evaluations[2])


def test_a_cap_and_an_epsilon_can_be_removed():
    search = Search(Halves(DESCENDING), select=LIFO, epsilon=30, max_candidates=1)
    search.step()
    search.amend(epsilon=None, max_candidates=None)
    assert search.run() == Search(Halves(DESCENDING), select=LIFO).run()


def test_a_looser_epsilon_hastens_the_end_and_a_tighter_one_proves_nothing_by_itself():
    search = Search(Halves(DESCENDING), select=OLDEST, record=True)
    search.run(node_limit=7)
    search.amend(epsilon=30)
    assert search.run().nodes == 7
    search.amend(epsilon=0)
    result = search.run()
    assert (result.status, result.objective, result.bound) == ("feasible", 8, -2)


def test_the_trace_closes_a_vertex_no_earlier_than_the_epsilon_that_settles_it():
    search = Search(Halves([5, 9, 9, 9] * 8), select=OLDEST, record=True)
    search.run(node_limit=7)
    waiting = [vertex.number for vertex in search.candidates()]
    search.amend(epsilon=30)
    nodes = search.result().trace.nodes
    assert {nodes[number].closed_at for number in waiting} == {6}


@pytest.mark.parametrize(
    ("options", "amendment"),
    [
        ({}, {"epsilon": -1, "max_candidates": 1}),
        ({}, {"epsilon": 30, "max_candidates": 0}),
        ({}, {"max_candidates": "2"}),
        ({}, {"epsilon": 30, "select": None}),
        ({"all_optimal": True}, {"epsilon": 1, "max_candidates": 1}),
    ],
)
def test_a_refused_amendment_changes_nothing(options, amendment):
    whole, search = (Search(Halves(DESCENDING), select=OLDEST, **options) for _ in range(2))
    search.run(node_limit=7)
    with pytest.raises(InputError):
        search.amend(**amendment)
    assert search.run() == whole.run()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("one_at_a_time", [False, True])
@pytest.mark.parametrize("options", [{}, {"epsilon": 2}, {"within": 3}, {"max_candidates": 2}])
def test_a_pickled_search_goes_on_as_if_unbroken(options, one_at_a_time):
    problem = Halves([(7 * k + 11) % 23 for k in range(20)])
    for rule in EVERY_RULE:
        moves = {"select": rule, "one_at_a_time": one_at_a_time, "record": True}
        search = Search(problem, **moves, **options)
        for limit in (0, 1, 2, 5, 8):
            search.run(node_limit=limit)
            search = pickle.loads(pickle.dumps(search))
        assert search.run() == Search(problem, **moves, **options).run()


def test_a_generator_can_be_saved_only_between_separations():
    search = Search(LazyHalves(DESCENDING))
    search.run(node_limit=4)
    with pytest.raises(TypeError, match="generator"):
        pickle.dumps(search)
    search.step()
    assert pickle.loads(pickle.dumps(search)).run() == Search(Halves(DESCENDING)).run()
