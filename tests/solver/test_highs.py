import json
import math
import signal
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from random import Random

import numpy as np
import pytest

from pyharness import Constraint, Deck, InputError, Problem, Variable, solve
from pyharness.model import watch
from pyharness.model.request import Stop
from pyharness.relaxation.mip import MipState
from pyharness.solver import highs_method, methods
from pyharness.verify.crosscheck.cases import loading_problem, mixed_problem, with_big_m


def loading(items=22, rows=4):
    return loading_problem(Random(0), items, rows)


@pytest.fixture(scope="module")
def optimum():
    return pytest.approx(solve(loading(), "dakin").objective)


def change_answers(monkeypatch, change):
    sound = highs_method.highs_mip
    monkeypatch.setattr(highs_method, "highs_mip", lambda *given: change(sound(*given)))


def test_auto_hands_over_and_takes_an_accurate_point_as_it_stands(monkeypatch, optimum):
    expected = np.array(list(solve(loading(), "dakin").x.values()))
    change_answers(monkeypatch, lambda state: replace(state, x=expected + 1e-13))
    monkeypatch.delattr(highs_method, "completed_solution")
    result = solve(loading())
    assert (result.objective, result.proved_by, result.exact) == (optimum, "highs", False)
    assert all(type(x) is int for name, x in result.x.items() if name != "hire")


LEANING = Problem(
    [Variable("n", 2, 0, 3), Variable("u", 1, 0, None, integer=False)],
    [Constraint("", [0, 1], [1, 1], upper=3.5)],
    maximise=True,
)


@pytest.mark.parametrize("excess", [5e-7, 0.25])
def test_an_inaccurate_point_is_solved_for_again(monkeypatch, excess):
    change_answers(monkeypatch, lambda state: replace(state, x=np.array([3, 0.5 + excess])))
    result = solve(LEANING, "highs")
    assert (result.x, result.proved_by) == ({"n": 3, "u": 0.5}, "highs")


@pytest.mark.parametrize(
    ("ending", "stop"), [(TimeoutError, None), (KeyboardInterrupt, "interrupt")]
)
def test_solving_again_is_bounded_and_loses_no_solution(monkeypatch, ending, stop):
    def endless(problem, integers, x, watch, effort):
        assert watch.seconds_left() is not None
        raise ending

    change_answers(monkeypatch, lambda state: replace(state, x=np.array([3, 0.5000005])))
    monkeypatch.setattr(highs_method, "completed_solution", endless)
    result = solve(LEANING, "highs")
    assert (result.objective, result.stopped_by) == (pytest.approx(6.5), stop)


def test_the_relaxation_is_solved_while_highs_has_no_bound(monkeypatch):
    def silent(program, integer, watch, nodes, look, options):
        if not integer.any():
            return sound(program, integer, watch, nodes, look, options)
        look(state := MipState(stopped_by=Stop.TIME))
        return state

    sound = highs_method.highs_mip
    monkeypatch.setattr(highs_method, "highs_mip", silent)
    monkeypatch.setattr(highs_method, "_PATIENCE", -1)
    variables = [Variable("a", 9), Variable("b", 5), Variable("u", 1, integer=False)]
    problem = Problem(variables, [Constraint("", [0, 1, 2], [4, 3, 1], upper=5.5)], maximise=True)
    result = solve(problem, "highs", time_limit=600)
    assert (result.status, result.objective, result.bound) == ("feasible", 9, pytest.approx(11.5))


@pytest.mark.parametrize(
    "option", [{"record": True}, {"all_optimal": True}, {"within": 1}, {"engine": "python"}]
)
def test_a_trace_or_several_solutions_stay_with_our_search(option, optimum):
    result = solve(loading(), **option)
    assert (result.objective, result.proved_by) == (optimum, "dakin")
    with pytest.raises(InputError, match="the method highs"):
        solve(loading(), "highs", **option)


def test_the_result_says_who_proved_it_and_how(cli, tmp_path):
    path = tmp_path / "bag.lp"
    path.write_text("max\n 2 x + 3 y\nst\n x + y <= 1\nbinary\n x y\nend\n")
    assert "proved     by lagrangian, exactly" in cli("solve", path).out
    assert "proved     by highs, within tol" in cli("solve", path, "--method", "highs").out
    assert "proved" not in cli("solve", path, "--node-limit", 0).out
    document = json.loads(cli("solve", path, "--method", "highs", "--json").out)
    assert [document[k] for k in ("objective", "proved_by", "exact")] == [3, "highs", False]


def test_highs_agrees_with_dakin_on_awkward_problems():
    statuses = set()
    for seed in range(120):
        problem = mixed_problem(Random(seed))
        ours, theirs = (solve(problem, method, node_limit=2000) for method in ("dakin", "highs"))
        if ours.stopped_by is None:
            assert (theirs.status, theirs.objective) == (ours.status, pytest.approx(ours.objective))
            statuses.add((theirs.status, theirs.proved_by))
    assert statuses >= {(status, "highs") for status in ("optimal", "infeasible", "unbounded")}
    assert solve(Problem([], constant=2), "highs").objective == 2


LIES = {
    "an infeasible point": lambda s: replace(s, x=np.append(np.ones(len(s.x) - 2), [2, 0])),
    "a poor point under a good value": lambda s: replace(s, x=0 * s.x),
    "a poor point called optimal": lambda s: replace(s, x=0 * s.x, value=0.0, bound=0.0),
    "infeasible": lambda s: MipState(stopped_by=None),
    "a failure": lambda s: MipState(),
}


@pytest.mark.parametrize("lie", LIES)
def test_our_search_goes_on_if_the_check_fails(monkeypatch, lie, optimum):
    change_answers(monkeypatch, LIES[lie])
    result = solve(loading())
    assert (result.objective, result.proved_by) == (optimum, "dakin")
    assert "passed the check" in result.notes[0]


def test_a_big_m_is_not_left_to_highs(monkeypatch, optimum):
    change_answers(monkeypatch, LIES["a poor point called optimal"])
    result = solve(with_big_m(loading()))
    assert (result.objective, result.proved_by) == (optimum, "dakin")
    assert "badly scaled" in result.notes[0]
    near = Deck([2, 1], [[10**12 + 1, 10**12]], [10**12 + 1])
    assert (solve(near, "highs").objective, solve(near, "highs").exact) == (2, True)


@pytest.mark.parametrize("method", ["auto", "highs", *methods.MIXED_METHODS])
@pytest.mark.parametrize("limit", ["13.4999", "13.49998", "13.5", "13.6"])
@pytest.mark.parametrize("big_m", [10**9, 10**12])
def test_a_big_m_costs_the_objective_no_digit(method, limit, big_m):
    variables = [Variable("u", 10, 0, None, integer=False), Variable("p"), Variable("q")]
    rows = [
        Constraint("if p", [0, 1], [1, big_m], upper=big_m + Fraction(limit)),
        Constraint("if q", [0, 2], [1, big_m], upper=big_m + Fraction("13.49999")),
        Constraint("one", [1, 2], [1, 1], 1, 1),
    ]
    result = solve(Problem(variables, rows, maximise=True), method)
    right = 10 * max(float(limit), 13.49999)
    assert (result.status, result.objective) == ("optimal", pytest.approx(right, abs=1e-7))


@pytest.mark.parametrize("method", ["auto", "highs"])
@pytest.mark.parametrize(
    ("limit", "stop"),
    [
        ({"node_limit": 130}, "node_limit"),
        ({"time_limit": 0.4}, "time_limit"),
        ({"gap": 0.03}, "gap"),
    ],
)
def test_the_limits_go_with_the_model(method, limit, stop):
    result = solve(loading(60, 12), method, **limit)
    assert (result.stopped_by, result.proved_by) == (stop, None)
    assert result.nodes <= limit.get("node_limit", math.inf)
    if stop != "time_limit":
        assert result.objective < result.bound <= (1 + limit.get("gap", 1)) * result.objective


def test_progress_and_ctrl_c_reach_highs(monkeypatch):
    def press_ctrl_c(state):
        if state.nodes > 110 and state.objective:
            signal.default_int_handler(signal.SIGINT, None)

    monkeypatch.setattr(watch, "_REPORT_SECONDS", 0)
    result = solve(loading(100, 20), progress=press_ctrl_c)
    assert (result.method, result.stopped_by) == ("highs", Stop.INTERRUPT)
    assert result.objective < result.bound


def test_a_good_solution_does_away_with_a_textbook_big_m():
    random, variables, rows = Random(1), [], []
    for t in range(30):
        made, stock = (Variable(f"{name}{t}", name == "s", 0, None, False) for name in "xs")
        variables += [made, stock, Variable(f"y{t}", 300)]
        demand, flow = random.randint(20, 120), [3 * t, 3 * t + 1, 3 * t - 2][: 2 + (t > 0)]
        rows.append(Constraint("", flow, [1, -1, 1][: len(flow)], demand, demand))
        rows.append(Constraint("", [3 * t, 3 * t + 2], [1, -(10**7)], upper=0))
    result = solve(Problem(variables, rows), node_limit=50_000)
    # Wagner and Whitin's recursion on the last period with a set-up
    demands, least = [row.lower for row in rows[::2]], [0]
    for t in range(1, 31):
        held = (sum(k * d for k, d in enumerate(demands[s:t])) for s in range(t))
        least.append(300 + min(map(sum, zip(least, held, strict=True))))
    assert (result.proved_by, result.objective) == ("highs", pytest.approx(least[-1]))


def test_a_bound_that_means_none_keeps_no_model_from_highs(optimum):
    problem = loading()
    variables = [*problem.variables, Variable("idle", -1, 0, 2**31 - 1)]
    budget = Constraint("", [0, 1], [100, 100], upper=2 * 10**9)
    result = solve(
        replace(problem, variables=variables, constraints=[*problem.constraints, budget])
    )
    assert (result.objective, result.proved_by) == (optimum, "highs")
    assert solve(Problem([Variable("x", -1, 0, 10**10)]), "highs").objective == -(10**10)


def test_knapsacks_of_large_and_nearly_equal_weights():
    """HiGHS 1.16 alone calls some of these infeasible, and falls one short on others."""
    for seed in (21, 115, 217, 981, 1260, 1337, 1674, 1949, 2548):
        random = Random(seed)
        size, unit = random.randint(7, 11), 10 ** random.randint(4, 7)
        uppers = [2, *[random.choice([1, 1, 2]) for _ in range(size)][1:]]
        point = [random.randint(0, upper) for upper in uppers]
        rows = [
            [random.randint(1, 9) * unit + random.randint(0, 9) for _ in uppers]
            for _ in range(random.choice([1, 1, 2]))
        ]
        sides, equal = np.array(rows) @ point, random.random() < 0.5
        subset_sum = random.random() < 0.5 and not equal
        costs = rows[0] if subset_sum else [random.randint(1, 50) for _ in uppers]
        grid = np.indices([upper + 1 for upper in uppers]).reshape(size, -1)
        spare = sides[:, None] - np.array(rows) @ grid
        right = (costs @ grid)[(spare == 0 if equal else spare >= 0).all(axis=0)].max()
        variables = [Variable(f"x{j}", costs[j], 0, uppers[j]) for j in range(size)]
        constraints = [
            Constraint("", range(size), row, side if equal else None, side)
            for row, side in zip(rows, sides.tolist(), strict=True)
        ]
        result = solve(Problem(variables, constraints, maximise=True), "highs")
        assert (result.status, result.objective) == ("optimal", right), seed


def test_two_rows_that_disagree_on_parity_are_infeasible():
    variables = [Variable(name, name == "t", 0, None) for name in "tmn"]
    rows = [Constraint("", [0, 1], [1, -2], 0, 0), Constraint("", [0, 2], [1, -2], 1, 1)]
    assert solve(Problem(variables, rows), time_limit=600).status == "infeasible"


@pytest.mark.parametrize("threads", [1, 3])
def test_the_user_can_still_choose_the_threads_of_highs(threads):
    script = f"""
import highspy, pyharness
for _ in range(2):
    assert pyharness.solve(pyharness.Deck([1], [[2]], [1]), "dakin").objective == 1
    own = highspy.Highs()
    own.silent()
    own.setOptionValue("threads", {threads})
    assert own.run() == highspy.HighsStatus.kOk
"""
    assert subprocess.run([sys.executable, "-P", "-c", script], check=False).returncode == 0


def test_the_hard_public_problems(public_data):
    folder = public_data / "hard-mixed"
    for line in (folder / "expected.tsv").read_text().splitlines()[1:]:
        name, published = line.split("\t")
        result = solve(folder / name)
        assert (result.status, result.objective) == ("optimal", pytest.approx(float(published)))


@pytest.mark.parametrize(
    "options",
    [
        ["--memory-limit", 5, "--method", "highs"],
        ["--memory-limit", 5, "--method", "balas"],
        ["--all-optimal", "--within", 1],
        ["--as-written"],
    ],
)
def test_an_option_without_effect_gets_a_note(cli, tmp_path, options):
    path = tmp_path / "one.deck"
    path.write_text("1\n1\n1\n1 2\n")
    assert not cli("solve", path, "--memory-limit", 5).err
    assert f"{options[0]} has no effect" in cli("solve", path, *options).err
