import json
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import decks, feasible_points

from pyharness import Constraint, Deck, InputError, Problem, SolverError, Variable, solve
from pyharness.model import watch
from pyharness.model.request import Outcome
from pyharness.solver import methods

EVERY_WAY = pytest.mark.parametrize(
    ("method", "engine"),
    [(method, engine) for method in ("sep", "balas", "lagrangian") for engine in methods.ENGINES],
)


def knapsack(size, rows=3, seed=0):
    random = Random(seed)
    weights = [[random.randint(10, 99) for _ in range(size)] for _ in range(rows)]
    profits = [sum(column) + random.randint(0, 30) for column in zip(*weights, strict=True)]
    return Problem(
        [Variable(f"item{j}", profit) for j, profit in enumerate(profits)],
        [Constraint("", range(size), row, upper=sum(row) // 2) for row in weights],
        maximise=True,
    )


@EVERY_WAY
@settings(max_examples=40)
@given(decks(), st.sampled_from([None, 0, Fraction(5, 2)]))
def test_agrees_with_enumeration(method, engine, deck, within):
    points = feasible_points(deck)
    result = solve(deck, method, engine=engine, within=within, record=True)
    assert result.status == ("optimal" if points else "infeasible")
    assert result.objective == result.bound == min(points.values(), default=None)
    assert any(node.fate == "optimum" for node in result.trace.nodes) == bool(points)
    if within is not None:
        wanted = [x for x, z in points.items() if z <= result.objective + within]
        assert sorted(tuple(s.x.values()) for s in result.solutions) == wanted


@EVERY_WAY
def test_the_answer_has_the_users_names_and_sense(method, engine):
    variables = [Variable("hat", 2.5), Variable("map", 3), Variable("rope", 4)]
    variables.append(Variable("pack", -2, lower=1.5, upper=1.5, integer=False))
    rows = [
        Constraint("two things", (0, 1, 2), (1, 1, 1), lower=2, upper=2),
        Constraint("weight", (0, 1, 2, 3), (0.1, 0.7, 0.8, 1), lower=2, upper=2.4),
    ]
    result = solve(Problem(variables, rows, maximise=True, constant=10), method, engine=engine)
    assert result.objective == Fraction(27, 2)
    assert result.x == {"hat": 1, "map": 0, "rope": 1, "pack": Fraction(3, 2)}


@EVERY_WAY
@pytest.mark.parametrize(
    ("variables", "status"),
    [
        ([], "optimal"),
        ([Variable("a", 1, 1, 1)], "optimal"),
        ([Variable("a", 1, 0.2, 0.8)], "infeasible"),
    ],
)
def test_nothing_to_search(method, engine, variables, status):
    assert solve(Problem(variables), method, engine=engine).status == status


@EVERY_WAY
@pytest.mark.parametrize("big", [10**12, 10**40])
def test_coefficients_that_differ_by_one(method, engine, big):
    deck = Deck([big + 2, big + 1, big, big], [[big + 1, big, big - 1, big - 1]], [2 * big])
    result = solve(deck, method, engine=engine)
    assert result.objective == 2 * big + 2
    fell_back = engine == "fortran" and big > 2**63 and method != "lagrangian"
    assert (result.engine != engine, bool(result.notes)) == (fell_back, fell_back)


@EVERY_WAY
@pytest.mark.parametrize(
    ("limit", "stop"),
    [({"node_limit": 7}, "node_limit"), ({"time_limit": 0}, "time_limit")],
)
def test_a_search_cut_short_is_not_called_optimal(method, engine, limit, stop):
    problem = knapsack(45, rows=10)
    result = solve(problem, method, engine=engine, **limit)
    assert result.stopped_by == stop
    assert result.status == ("unknown" if result.x is None else "feasible")
    assert result.nodes <= limit.get("node_limit", result.nodes)


@EVERY_WAY
def test_every_node_limit_leaves_a_valid_bound(method, engine):
    problem = knapsack(9)
    whole = solve(problem, method, engine=engine)
    for limit in range(1, whole.nodes, 1 + whole.nodes // 15):
        part = solve(problem, method, engine=engine, node_limit=limit)
        assert (part.objective or 0) <= whole.objective <= part.bound


@EVERY_WAY
def test_ctrl_c_keeps_the_best_solution_and_a_bound(method, engine, monkeypatch):
    def press_ctrl_c(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(watch, "_REPORT_SECONDS", 0)
    result = solve(knapsack(120, rows=20), method, engine=engine, progress=press_ctrl_c)
    assert result.stopped_by == "interrupt"
    assert result.bound >= (result.objective or 0)


@pytest.mark.parametrize("engine", methods.ENGINES)
def test_a_gap_ends_the_search_early(engine):
    result = solve(knapsack(120, rows=20), gap=0.05, engine=engine)
    assert (result.status, result.stopped_by) == ("feasible", "gap")
    assert result.objective < result.bound <= 1.05 * result.objective


@pytest.mark.parametrize("engine", methods.ENGINES)
def test_sep_stops_cleanly_at_its_memory_limit(engine):
    result = solve(knapsack(40), "sep", engine=engine, memory_limit=1)
    assert result.stopped_by == "memory_limit"
    assert result.bound >= solve(knapsack(40)).objective


def test_seps_growing_table_changes_no_row():
    fortran, python = (solve(knapsack(16), "sep", engine=e, record=True) for e in methods.ENGINES)
    assert fortran.nodes == python.nodes > 8000
    assert [n.parent for n in fortran.trace.nodes] == [n.parent for n in python.trace.nodes]


def test_threads_do_not_disturb_each_other():
    tasks = [
        (knapsack(16, seed=s), m) for s in range(4) for m in (*methods.BINARY_METHODS, "dakin")
    ]

    def answer(task):
        result = solve(*task)
        return result.x, result.nodes

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(answer, tasks)) == list(map(answer, tasks))


@pytest.mark.parametrize("others", [0, 50])
@pytest.mark.parametrize("wrong", [(1, 1, 1, 1, 1), (-1, 0, 0, 0, 0), (0.5, 0, 0, 0, 0)])
def test_a_wrong_answer_is_withheld(monkeypatch, wrong, others):
    points = (*[(0,) * 5] * others, wrong)
    monkeypatch.setattr(methods.lagrangian, "search", lambda *_: Outcome(points, 1))
    with pytest.raises(SolverError, match="withheld"):
        solve(knapsack(5))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "simplex"}, "must be one of"),
        ({"method": "dakin", "engine": "fortran"}, "only the Python engine"),
        ({"time_limit": -1}, "negative"),
        ({"gap": float("nan")}, "finite"),
        ({"gap": 0.1, "all_optimal": True}, "gap"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        solve(knapsack(5), **options)


@EVERY_WAY
def test_a_binary_method_names_the_variable_that_it_cannot_take(method, engine):
    with pytest.raises(InputError, match="'flow' is continuous"):
        solve(Problem([Variable("a"), Variable("flow", integer=False)]), method, engine=engine)


def test_the_command(cli, tmp_path):
    path = tmp_path / "bag.lp"
    path.write_text("max\n 2 x + 3 y\nst\n x + y + 1 <= 2\nbinary\n x y\nend\n")
    code, out, _ = cli("solve", path)
    assert (code, "objective  3\n" in out, "\ny = 1\n" in out) == (0, True, True)
    document = json.loads(cli("solve", path, "--within", 1, "--json").out)
    assert document["solutions"][1] == {"objective": 2, "x": {"x": 1, "y": 0}}
    assert document.keys() >= {
        "status",
        "stopped_by",
        "objective",
        "bound",
        "x",
        "nodes",
        "seconds",
    }


def test_every_public_problem_reaches_its_published_result(cli, public_data):
    lines = (public_data / "expected.tsv").read_text().splitlines()[1:]
    for name, expected in (line.split("\t") for line in lines if not line.startswith("graphs")):
        document = json.loads(cli("solve", public_data / name, "--json").out)
        if expected.startswith("refusal") or expected == "unbounded":
            assert document["status"] == ("unbounded" if expected == "unbounded" else "error"), name
        else:
            published = pytest.approx(float(expected.split(",")[0]), rel=1e-7, abs=1e-7)
            assert (document["status"], document["objective"]) == ("optimal", published), name
