import json

import pytest

from pyharness import run
from pyharness.formats.problems import read_model
from pyharness.formats.saving import packaged_golden
from pyharness.verify.claims.bezaut import least_table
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
    assert share("hits", []).interval == (0, 1)
    assert together(Support.SUPPORTED, Support.REFUTED) is Support.PARTLY


def test_the_least_table_is_where_the_program_stops_overflowing():
    deck = read_model(packaged_golden() / "decks" / "thesis.deck")
    least = least_table(deck)
    statuses = [run("sep", deck, table_size=size).status for size in (least - 1, least)]
    assert statuses == ["overflow", "optimal"]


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
