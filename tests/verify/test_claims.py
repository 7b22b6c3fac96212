import json
from random import Random

import pytest

from pyharness import run
from pyharness.formats.problems import read_model
from pyharness.formats.saving import packaged_golden
from pyharness.verify.claims import papers
from pyharness.verify.claims.bezaut import least_table
from pyharness.verify.claims.families import depots
from pyharness.verify.claims.statistics import Support, median, share, together


@pytest.mark.parametrize(
    ("sample", "verdict"),
    [
        ([0.5, 0.6] * 10, "supported"),
        ([1.5, 1.6] * 10, "not supported"),
        ([0.5, 1.6] * 10, "inconclusive"),
    ],
)
def test_a_verdict_follows_the_interval(sample, verdict):
    assert median("ratio", sample).below(1) == verdict


def test_a_small_sample_decides_nothing():
    assert share("hits", [True] * 2).above(0.5) is Support.INCONCLUSIVE
    assert share("hits", [True] * 20).above(0.5) is Support.SUPPORTED
    assert median("ratio", [0.5]).below(1) is Support.INCONCLUSIVE
    assert share("hits", []).interval == (0, 1)
    assert together(Support.SUPPORTED, Support.REFUTED) is Support.PARTLY


def test_the_least_table_is_where_the_program_stops_overflowing():
    deck = read_model(packaged_golden() / "decks" / "thesis.deck")
    least = least_table(deck)
    statuses = [run("sep", deck, table_size=size).status for size in (least - 1, least)]
    assert statuses == ["overflow", "optimal"]


def test_the_slow_family_has_the_shape_that_its_name_gives():
    problem = depots(Random(0), sites=12, customers=200)
    assert (len(problem.constraints), sum(v.integer for v in problem.variables)) == (2612, 12)


@pytest.mark.parametrize(
    ("ratios", "verdicts"),
    [
        ({"slow": 0.5, "quick": 0.9}, ("not supported", "supported")),
        ({"slow": 0.9, "quick": 0.5}, ("not supported", "partly supported")),
        ({"slow": 1.5, "quick": 0.9}, ("partly supported", "not supported")),
        ({"slow": 1.5, "quick": 1.1}, ("supported", "not supported")),
    ],
)
def test_the_verdicts_on_herve_and_tergny_follow_iterations_alone(ratios, verdicts, monkeypatch):
    def work(family, method, select=None, conditions=None):
        if method == "ophelie" or select is papers.LIFO:
            return papers._Work(1, 1, 1)
        return papers._Work(ratios[family], 1 / ratios[family], 1 / ratios[family])

    monkeypatch.setattr(papers, "_work", work)
    monkeypatch.setattr(papers, "depots", lambda *_, **__: "slow")
    monkeypatch.setattr(papers, "projects", lambda *_, **__: "quick")
    claims = (papers.least_evaluation_is_often_slower, papers.conditions_pay_with_many_rows)
    assert tuple(claim(map(Random, range(100))).verdict for claim in claims) == verdicts


def test_each_claim_has_measurements_and_a_verdict(cli):
    claims = json.loads(cli("claims", "--count", 5, "--seed", 3, "--json").out)["claims"]
    assert [c["source"].split()[0] for c in claims] == [
        "Bezaut",
        "Bezaut",
        "Hervé",
        "Roy",
        "Tergny",
    ]
    for claim in claims:
        assert claim["verdict"] in list(Support)
        assert all(
            m["interval"][0] <= m["value"] <= m["interval"][1] for m in claim["measurements"]
        )
