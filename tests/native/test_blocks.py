"""Parts of a problem that share no constraint are searched separately, within the same limits."""

import random
from dataclasses import replace

import pytest
from binary_problems import (
    assert_cut_short,
    check_against_enumeration,
    fractional_problem,
    knapsacks,
    optimum,
    random_problem,
)

from pyharness import Constraint, Problem, Variable, solve
from pyharness.model.request import Request, Stop
from pyharness.model.watch import Watch
from pyharness.native.lagrangian import blocks, method
from pyharness.native.lagrangian.method import search
from pyharness.native.lagrangian.packing import PackedProblem


def side_by_side(parts, constant=0):
    """One maximisation, in which the variables of the parts are shuffled."""
    count = sum(len(part.variables) for part in parts)
    free_places = iter(random.Random(count).sample(range(count), count))
    variables, rows = {}, []
    for part in parts:
        places = [next(free_places) for _ in part.variables]
        variables |= {
            j: replace(v, name=f"x{j}") for j, v in zip(places, part.variables, strict=True)
        }
        rows += [replace(r, columns=[places[j] for j in r.columns]) for r in part.constraints]
    return Problem([variables[j] for j in range(count)], rows, True, constant)


def sizes(problem):
    return list(map(len, blocks.groups_of(PackedProblem(problem, Watch(Request())))))


@pytest.mark.parametrize("seed", range(150))
def test_optima_and_near_optima_are_those_of_enumeration(seed, monkeypatch):
    monkeypatch.setattr(blocks, "FEWEST_VARIABLES", 1)
    parts = [random_problem(3 * seed + k, 4) for k in range(2)] + [fractional_problem(seed, 8)]
    problem = replace(side_by_side(parts[seed % 2 :], 7), maximise=seed % 3 > 0)
    check_against_enumeration(problem, within=seed % 5)


def test_a_shared_row_joins_blocks_unless_its_variables_are_fixed():
    problem = side_by_side([knapsacks(n, 2) for n in (30, 20, 3, 3)])
    assert sizes(problem) == [26, 30]
    ends = [problem.constraints[k].columns[0] for k in (0, 2)]
    linked = replace(problem, constraints=[*problem.constraints, Constraint("", ends, [1, 1], 1)])
    assert sizes(linked) == [56]
    variables = [replace(v, lower=1) if j == ends[0] else v for j, v in enumerate(linked.variables)]
    assert sizes(replace(linked, variables=variables)) == [26, 29]


def test_forty_blocks_take_the_sum_of_their_nodes():
    parts = [knapsacks(20, 1, seed) for seed in range(40)]
    singly = [solve(part) for part in parts]
    nodes = sum(result.nodes for result in singly)
    result = solve(side_by_side(parts), node_limit=2 * nodes)
    assert (result.status, result.exact) == ("optimal", True)
    assert result.objective == sum(result.objective for result in singly)


@pytest.mark.parametrize("limit", [300, 1001, 5000])
def test_a_node_limit_is_shared_so_that_each_block_has_a_solution(limit):
    problem = side_by_side([knapsacks(60, 10, seed) for seed in range(3)] + [knapsacks(16, 1)])
    outcome = search(problem, Request(node_limit=limit))
    assert_cut_short(problem, outcome, Stop.NODES)
    assert outcome.nodes == limit


def test_ctrl_c_keeps_the_solutions_of_all_blocks(monkeypatch):
    def interrupt(progress):
        if progress.objective is not None:
            raise KeyboardInterrupt

    monkeypatch.setattr("pyharness.model.watch._REPORT_SECONDS", 0)
    problem = side_by_side([knapsacks(100, 30, seed) for seed in range(3)])
    assert_cut_short(problem, search(problem, Request(progress=interrupt)), Stop.INTERRUPT)


def test_an_infeasible_block_ends_the_search_of_a_hard_one():
    odd = Problem(
        [Variable(f"y{j}") for j in range(200)], [Constraint("", range(200), [2] * 200, 7, 7)]
    )
    assert solve(side_by_side([knapsacks(100, 30), odd]), node_limit=10**6).status == "infeasible"


@pytest.mark.parametrize("share", [0, -0.9, -1.02])
@pytest.mark.parametrize("gap", [0.002, 0.05, 0.5])
def test_the_gap_is_that_of_the_whole(gap, share, monkeypatch):
    monkeypatch.setattr(method, "_WORK", 1000)
    monkeypatch.setattr(method, "_SHORTEST_TURN", 1000)
    parts = [knapsacks(30, 5, seed) for seed in range(4)]
    best = sum(map(optimum, parts))
    constant = int(share * best)
    result = solve(side_by_side(parts, constant), gap=gap)
    assert result.objective <= best + constant <= result.bound
    assert result.bound - result.objective <= gap * abs(result.objective)


def test_the_limit_on_solutions_counts_their_combinations():
    half = Problem(
        [Variable(f"y{j}") for j in range(16)], [Constraint("", range(16), [1] * 16, 1, 1)]
    )
    problem = side_by_side([half] * 2)
    for limit, stop in ((256, None), (255, Stop.SOLUTIONS)):
        outcome = search(problem, Request(within=0, solution_limit=limit))
        assert (len(set(outcome.points)), outcome.stopped_by) == (limit, stop)


@pytest.mark.parametrize(
    ("upper", "status"), [(10**21, "optimal"), (None, "optimal"), (-1, "infeasible")]
)
def test_a_long_row_that_is_always_or_never_met_may_span_blocks(upper, status):
    parts = [knapsacks(20, 1, seed) for seed in range(2)]
    problem = side_by_side(parts)
    ends = [row.columns[0] for row in problem.constraints]
    row = Constraint("", ends, [10**20, 10**20 + 1], upper=upper)
    result = solve(replace(problem, constraints=[*problem.constraints, row]))
    assert result.status == status
    assert result.objective == (sum(map(optimum, parts)) if status == "optimal" else None)


def test_a_node_limit_too_low_to_share_still_solves_the_root():
    problem = side_by_side([knapsacks(16, 1, seed) for seed in range(30)])
    assert solve(problem, node_limit=1).bound <= 1.1 * optimum(problem)


def half_full(seed, variables, rows, exactly):
    """Knapsacks that neither the empty nor the full load suits."""
    problem, point = knapsacks(variables, rows, seed), [j % 2 for j in range(variables)]
    loads = ((row, row.activity(point)) for row in problem.constraints)
    sides = [replace(row, lower=load if exactly else load // 2, upper=load) for row, load in loads]
    return replace(problem, constraints=sides)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("variables", "rows", "exactly"), [(39, 1, False), (24, 2, True)])
def test_a_larger_node_limit_never_loses_the_solution(seed, variables, rows, exactly):
    problem = side_by_side([half_full(3 * seed + k, variables, rows, exactly) for k in range(2)])
    limits = [0, 1, 2, 5, 20, 2 * variables - 1, 2 * variables, 200, 10**6]
    outcomes = [search(problem, Request(node_limit=limit)) for limit in limits]
    solved = [bool(outcome.points) for outcome in outcomes]
    assert solved == sorted(solved)
    assert solved[-1] if exactly else solved[1]
    assert all(outcome.nodes <= limit for outcome, limit in zip(outcomes, limits, strict=True))


@pytest.mark.parametrize("awkward", [[], [half_full(0, 50, 1, exactly=True)]])
def test_every_block_has_a_solution_before_any_branches(awkward, monkeypatch):
    monkeypatch.setattr("pyharness.model.watch._REPORT_SECONDS", 0)
    seen, parts = [], [knapsacks(40, 5, seed) for seed in range(10)]
    search(side_by_side(parts + awkward), Request(progress=seen.append, node_limit=10**5))
    assert next(progress.nodes for progress in seen if progress.objective is not None) == 1


def test_if_the_blocks_run_out_of_nodes_the_whole_is_tried_as_one(monkeypatch):
    problem = side_by_side([half_full(seed, 39, 1, exactly=False) for seed in range(2)])
    as_one = search(problem, Request(node_limit=77, record=True))
    monkeypatch.setattr(method._Solver, "_find_first_solutions", lambda _: Stop.NODES)
    outcome = search(problem, Request(node_limit=77))
    assert as_one.points
    assert (outcome.points, outcome.nodes) == (as_one.points, as_one.nodes)
