import sys
import tracemalloc
from dataclasses import dataclass
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pyharness import InputError
from pyharness.search import (
    LEAST_EVALUATION,
    LIFO,
    NEWEST,
    AtLeast,
    AxiomError,
    Criterion,
    Rule,
    Search,
    Solution,
    check_axioms,
)


@dataclass
class Leaves:
    """A full binary tree with a value at each leaf, and evaluations that improve with depth."""

    values: list

    def __post_init__(self):
        self.depth = len(self.values).bit_length() - 1
        self.examined = []

    def members(self, node):
        return [node + rest for rest in map("".join, product("01", repeat=self.depth - len(node)))]

    def root(self):
        return ""

    def separate(self, node):
        return [node + "0", node + "1"] if len(node) < self.depth else []

    def evaluate(self, node):
        self.examined.append(node)
        return min(self.values[int(leaf, 2)] for leaf in self.members(node)) - self.slack(node)

    def slack(self, node):
        return 2 * (self.depth - len(node))

    def solution(self, node):
        return Solution(self.values[int(node, 2)], node) if len(node) == self.depth else None


VALUES = st.lists(st.integers(0, 12), min_size=16, max_size=16)
RULES = st.sampled_from(
    [
        LEAST_EVALUATION,
        LIFO,
        LEAST_EVALUATION.then(LIFO),
        LEAST_EVALUATION.staying_on_branch(lambda least, child: child - least <= 2),
        Rule(lambda vertex: vertex.depth).then(NEWEST),
    ]
)
MOVES = st.fixed_dictionaries({"select": RULES, "one_at_a_time": st.booleans()})


@given(VALUES, MOVES, st.sampled_from([None, 0, 3]))
def test_every_way_of_moving_finds_what_is_wanted(values, moves, within):
    result = Search(Leaves(values), within=within, record=True, **moves).run()
    wanted = sorted(v for v in values if v <= min(values) + (within or 0))
    assert [value for value, _ in result.solutions] == (wanted[:1] if within is None else wanted)
    assert (result.status, result.bound) == ("optimal", min(values))
    fates = [node.fate for node in result.trace.nodes]
    assert len(fates) == result.nodes
    assert "optimum" in fates
    assert "open" not in fates


@given(VALUES, MOVES, st.integers(0, 20))
def test_a_stopped_search_has_a_valid_bound_and_goes_on_as_if_unbroken(values, moves, limit):
    whole, broken = Leaves(values), Leaves(values)
    nodes = Search(whole, **moves).run().nodes
    search = Search(broken, **moves)
    part = search.run(node_limit=limit)
    assert part.nodes == min(limit, nodes)
    assert (part.stopped_by, part.status == "optimal") in (("node_limit", False), (None, True))
    assert limit == 0 or part.bound <= min(values)
    assert search.run().objective == min(values)
    assert broken.examined == whole.examined


@given(VALUES, MOVES, st.integers(1, 20))
def test_ctrl_c_leaves_a_valid_bound_and_no_false_proof(values, moves, when):
    class Interrupted(Leaves):
        def evaluate(self, node):
            if len(self.examined) == when:
                self.examined.append(None)
                raise KeyboardInterrupt
            return super().evaluate(node)

    search = Search(Interrupted(values), **moves)
    for result in (search.run(), search.run()):
        assert result.bound <= min(values)
        assert result.status != "optimal" or result.objective == min(values)
        assert result.status != "infeasible"


def test_time_runs_out():
    result = Search(Leaves(list(range(16)))).run(time_limit=0)
    assert (result.status, result.stopped_by, result.bound) == ("unknown", "time_limit", -8)


@given(VALUES, MOVES)
def test_epsilon_minimal_solutions(values, moves):
    result = Search(Leaves(values), epsilon=3, **moves).run()
    assert result.bound <= min(values) <= result.objective <= result.bound + 3
    assert (result.status == "optimal") == (result.bound == result.objective)


@given(VALUES, MOVES, st.integers(1, 3))
def test_a_cap_tells_whether_the_answer_is_still_proven(values, moves, cap):
    search = Search(Leaves(values), max_candidates=cap, **moves)
    while search.step():
        assert search.sizes[0] <= cap
    result = search.result()
    lost = result.least_dropped is not None and (
        result.objective is None or result.least_dropped < result.objective
    )
    assert (result.status == "optimal") != lost
    assert result.bound <= min(values)


def test_a_heuristic_elimination_can_lose_the_optimum_and_says_so():
    result = Search(Leaves([5, 6, 1, 7]), eliminate=lambda vertex: vertex.node == "1").run()
    assert (result.status, result.objective, result.least_dropped) == ("feasible", 5, -1)


@pytest.mark.parametrize(
    ("options", "order"),
    [
        ({"select": LIFO, "one_at_a_time": True}, ["0", "00", "01", "1", "10", "11"]),
        ({"select": LIFO}, ["0", "1", "00", "01", "10", "11"]),
        ({}, ["0", "1", "10", "11"]),
    ],
    ids=["PSES", "LIFO all at once", "PSEP"],
)
def test_the_order_of_examination(options, order):
    problem = Leaves([5, 6, 1, 7])
    Search(problem, **options).run()
    assert problem.examined[1:] == order


def test_delta_star_stays_on_a_branch_that_is_nearly_as_good():
    def third_separation(rule):
        problem = Leaves([4, 9, 9, 9, 5, 9, 9, 9])
        Search(problem, select=rule).run()
        return problem.examined[5][:-1]

    assert third_separation(LEAST_EVALUATION) == "1"
    assert third_separation(LEAST_EVALUATION.staying_on_branch(lambda a, b: b - a <= 1)) == "00"


def test_values_need_only_be_ordered():
    @dataclass(eq=False)
    class Grade:
        letter: str

        def __lt__(self, other):
            return self.letter < other.letter

    class Graded(Leaves):
        def evaluate(self, node):
            return min(self.values[int(leaf, 2)] for leaf in self.members(node))

    problem = Graded([Grade(letter) for letter in "DBCB"])
    assert [s.point for s in Search(problem, all_optimal=True).run().solutions] == ["01", "11"]
    near = Search(problem, within=lambda best, other: other.letter <= "C").run()
    assert [s.value.letter for s in near.solutions] == ["B", "B", "C"]


def test_a_secondary_criterion_eliminates_nodes_and_solutions():
    problem = Leaves([9, 8, 7, 3, 6, 2, 4, 1])
    ones = Criterion(lambda node: node.count("1"), lambda point: point.count("1"), level=1)
    assert Search(problem, secondary=[ones]).run().solutions == (Solution(6, "100"),)
    assert "111" not in problem.examined


def test_a_vertex_that_two_paths_reach_is_examined_once():
    problem = Leaves([bin(leaf).count("1") for leaf in range(16)])
    search = Search(problem, within=9, identity=lambda node: "".join(sorted(node)), record=True)
    assert [value for value, _ in search.run().solutions] == [0, 1, 2, 3, 4]
    assert len(problem.examined) == 1 + 2 + 3 + 4 + 5
    assert search.states()[0].evaluation == 0


def test_herves_states_and_the_evaluation_passed_up():
    search = Search(Leaves([5, 6, 1, 7]), one_at_a_time=True, select=LIFO, record=True)
    search.run(node_limit=4)
    root, left = search.states()[:2]
    assert (left.evaluation, left.sufficiently_known) == (5, True)
    assert left.closed
    assert (root.evaluation, root.closed, root.sufficiently_known) == (-3, False, False)
    search.run()
    assert search.states()[0].evaluation == 1
    assert all(state.closed and state.sufficiently_known for state in search.states())


@pytest.mark.parametrize("one_at_a_time", [False, True])
def test_at_least_spares_endless_children_their_examination(one_at_a_time):
    class Endless:
        def root(self):
            return None

        def separate(self, node):
            for value in range(3, sys.maxsize) if node is None else ():
                yield AtLeast(value)
                yield value

        def evaluate(self, node):
            return node or 0

        def solution(self, node):
            return node and Solution(node, node)

    result = Search(Endless(), one_at_a_time=one_at_a_time, within=1).run()
    assert ([value for value, _ in result.solutions], result.nodes) == ([3, 4], 3)


class Ladder:
    def __init__(self, height):
        self.height = height

    def root(self):
        return 0

    def separate(self, node):
        return [node + 1, -1] if node < self.height else []

    def evaluate(self, node):
        return None if node < 0 else 0

    def solution(self, node):
        return Solution(0, node) if node == self.height else None


def test_no_depth_meets_the_recursion_limit():
    search = Search(Ladder(3 * sys.getrecursionlimit()), select=LIFO, record=True)
    assert search.run().status == "optimal"
    assert search.states()[0].sufficiently_known


def test_without_a_trace_memory_follows_the_candidate_list():
    tracemalloc.start()
    nodes = Search(Ladder(10_000)).run().nodes
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < nodes


@pytest.mark.parametrize(
    "options",
    [
        {"epsilon": 1, "within": 1},
        {"within": -1},
        {"max_candidates": 0},
        {"within": (1, 0)},
        {"select": len},
    ],
)
def test_senseless_options_are_refused(options):
    with pytest.raises(InputError):
        Search(Leaves([1, 2]), **options)


def test_a_sound_problem_passes_the_axioms():
    problem = Leaves([5, 6, 1, 7])
    assert check_axioms(problem, members=problem.members) == 7


@pytest.mark.parametrize(
    ("axiom", "method", "node", "answer"),
    [
        ("minoration", "evaluate", "1", 2),
        ("coincidence", "evaluate", "01", 4),
        ("stopping", "solution", "11", None),
        ("stopping", "evaluate", "0", None),
        ("conservation", "separate", "1", ["11"]),
        ("finitude", "separate", "1", ["1"]),
    ],
)
def test_the_check_names_the_node_that_breaks_an_axiom(axiom, method, node, answer):
    problem = Leaves([5, 6, 1, 7])
    sound = getattr(problem, method)
    setattr(problem, method, lambda asked: answer if asked == node else sound(asked))
    with pytest.raises(AxiomError, match=f"node '{node}' breaks the axiom of {axiom}"):
        check_axioms(problem, members=problem.members)


def test_a_search_that_went_on_after_an_error_proves_nothing_false():
    class Unlucky(Leaves):
        def evaluate(self, node):
            if node == "1" and self.examined.count(None) == 0:
                self.examined.append(None)
                raise TimeoutError
            return super().evaluate(node)

    search = Search(Unlucky([5, 6, 1, 7]))
    with pytest.raises(TimeoutError):
        search.run()
    result = search.run()
    assert (result.status, result.objective, result.bound) == ("feasible", 5, -3)


def test_an_evaluation_that_is_not_a_number_is_refused():
    with pytest.raises(InputError, match="nan"):
        Search(Leaves([float("nan"), 1])).run()
