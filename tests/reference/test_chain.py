import json
from fractions import Fraction
from itertools import combinations, count, pairwise, permutations
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pyharness import chain
from pyharness.formats.saving import packaged_golden
from pyharness.model.graph import Edge, Graph
from pyharness.model.request import Request
from pyharness.reference.chain.roy import RoyChain
from pyharness.search import check_axioms
from pyharness.solver.chains import shortest

ROY = packaged_golden() / "decks" / "roy-6b.csv"


@st.composite
def graphs(draw):
    size = draw(st.integers(2, 7))
    unit = draw(st.sampled_from([1, Fraction(1, 4)]))
    edges = [
        Edge(ends, (length - 2) * unit)
        for ends in combinations(range(size), 2)
        if (length := draw(st.integers(-2, 9))) < 8
    ]
    return Graph(tuple("abcdefg"[:size]), tuple(edges))


def steps(order, tour):
    return frozenset(map(frozenset, pairwise((*order, order[0]) if tour else order)))


def by_enumeration(graph, tour):
    length = {frozenset(graph.vertices[v] for v in e.ends): e.length for e in graph.edges}
    walks = {steps(order, tour) for order in permutations(graph.vertices)}
    walks = {w for w in walks if w <= length.keys() and len(w) == len(graph.vertices) - 1 + tour}
    return {walk: sum(length[step] for step in walk) for walk in walks}


@pytest.mark.parametrize("evaluation", ["roy", "tree"])
@given(graphs(), st.booleans(), st.sampled_from(["psep", "pses"]), st.sampled_from([None, 0, 2]))
def test_chains_and_tours_agree_with_enumeration(evaluation, graph, tour, procedure, within):
    lengths = by_enumeration(graph, tour)
    result = shortest(graph, tour, evaluation, procedure, Request(within=within))
    assert result.status == ("optimal" if lengths else "infeasible")
    assert result.objective == min(lengths.values(), default=None)
    found = {steps(point, tour): value for value, point in result.solutions}
    assert len(found) == len(result.solutions)
    assert found.items() <= lengths.items()
    if within is not None:
        assert len(found) == sum(z <= result.objective + within for z in lengths.values())


def test_roys_problem_obeys_his_axioms():
    edges = [Edge(ends, sum(ends)) for ends in combinations(range(5), 2)]
    assert check_axioms(RoyChain(Graph(tuple("abcde"), tuple(edges)))) > 60


@pytest.mark.parametrize("evaluation", ["roy", "tree"])
def test_one_more_chain_lies_within_2_of_roys_optimum(cli, evaluation):
    out = cli("chain", ROY, "--within", 2, "--evaluation", evaluation, "--json").out
    solutions = json.loads(out)["solutions"]
    assert [s["objective"] for s in solutions] == [51, 52]
    assert "".join(solutions[0]["vertices"]) in ("314562", "265413")


def test_a_star_has_no_chain(cli, tmp_path):
    path = tmp_path / "star.csv"
    path.write_text("hub,a,1\nhub,b,1\nhub,c,1\n")
    code, out, _ = cli("chain", path)
    assert (code, out.split("\n")[0]) == (0, "status     infeasible")


def test_a_search_cut_short_keeps_a_valid_bound():
    result = chain(ROY, evaluation="roy", node_limit=14)
    assert (result.status, result.stopped_by, result.nodes) == ("feasible", "node_limit", 14)
    assert result.bound <= 51 <= result.objective


@pytest.mark.parametrize(
    ("name", "length"), [("burma14", 3323), ("ulysses16", 6859), ("gr17", 2085)]
)
def test_published_tours(public_data, name, length):
    result = chain(public_data / "graphs" / f"{name}.tsp", tour=True)
    assert (result.status, result.objective) == ("optimal", length)


def test_the_first_evaluation_heeds_the_time_limit_and_shows_progress(tmp_path, monkeypatch):
    random, heard = Random(0), []
    edges = (f"v{u},v{v},{random.randint(1, 999)}" for u, v in combinations(range(60), 2))
    (tmp_path / "g.csv").write_text("\n".join(edges))
    # Each look at the clock takes a second.
    monkeypatch.setattr("pyharness.model.watch.monotonic", count().__next__)
    result = chain(tmp_path / "g.csv", tour=True, time_limit=60, progress=heard.append)
    assert (result.stopped_by, result.nodes, len(result.solutions)) == ("time_limit", 1, 1)
    assert sum(state.nodes == 0 for state in heard) > 5
