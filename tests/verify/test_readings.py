import json
import shutil
from pathlib import Path

import pytest
from hypothesis import given, settings
from strategies import decks, feasible_points

from pyharness import Deck, reproduce, run
from pyharness.formats.saving import packaged_golden
from pyharness.model.run import RunSettings
from pyharness.reference.bezaut import rivals, runs
from pyharness.reference.bezaut.balas import Balas

SEP, BALAS = RunSettings("sep"), RunSettings("balas")


@pytest.fixture
def golden(tmp_path):
    return shutil.copytree(packaged_golden(), tmp_path / "golden")


def by_name(reproduction):
    return {(one.program, one.name): one for one in reproduction.readings}


def test_the_fidelity_page_has_all_that_the_command_prints(cli, tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "fidelity.md").read_text("utf-8")
    *tables, _ = cli("reproduce", "--readings", "--out", tmp_path).out.split("\n\n")
    assert len(tables) == 5
    assert all(f"\n{table}\n" in page for table in tables)


def test_json_has_the_cells_that_each_reading_contradicts(cli, tmp_path):
    document = json.loads(cli("reproduce", "--readings", "--json", "--out", tmp_path).out)
    readings = {(one["program"], one["name"]): one for one in document["readings"]}
    assert len(readings) == len(document["readings"])
    tie = readings["sep", "first-tie"]
    assert tie["first"] == tie["contradicted"][0]
    assert tie["first"] == {"row": "241", "column": "PREDES", "printed": "97", "regenerated": "239"}
    assert (readings["balas", "label-16"]["rows"], readings["sep", "table-300"]["first"]) == (
        1,
        None,
    )
    # The OCR's own 6 is no argument against it.
    assert "c10" not in {cell["column"] for cell in readings["balas", "c10"]["contradicted"]}


def test_new_evidence_decides_between_readings(golden):
    path = golden / "printed" / "sep.txt"
    evidence = path.read_text()
    for shown, verdict in (
        ("1 0 0 0 0 0 0 0 0 0 0", "refuted"),
        ("1 1 0 0 1 0 1 1 0 0 0", "fits better"),
    ):
        path.write_text(f"{evidence}1 | IND | {shown}\n")
        assert by_name(reproduce(golden=golden))["sep", "implied"].verdict == verdict


def test_the_readings_run_on_a_deck_that_has_no_c10(golden):
    (golden / "decks" / "thesis.deck").write_text("2\n1 -1\n1\n1 1 1\n")
    assert by_name(reproduce(golden=golden))["balas", "c10"].verdict == "same listing"


@settings(max_examples=40)
@given(decks())
def test_a_rival_search_is_still_a_sound_one(deck):
    """So it is refuted for what it changes, and not for a slip of ours."""
    assert rivals.run_sep(deck, SEP) == runs.run(deck, SEP)
    assert rivals.run_balas(deck, BALAS, Balas) == runs.run(deck, BALAS)
    of_sep = (rivals.ZeroFirst, rivals.RaisedFirst, rivals.SepKeepingTies)
    of_balas = (rivals.FirstOfEquals, rivals.BalasKeepingTies, rivals.AvoidingIndices)
    records = [rivals.run_sep(deck, SEP, kind) for kind in of_sep]
    records += [rivals.run_balas(deck, BALAS, k) for k in (*of_balas, rivals.BarredIfExamined)]
    optimum = min(feasible_points(deck).values(), default=None)
    assert {record.objective for record in records} == {optimum}


def test_the_readings_that_change_nothing_on_the_thesis_deck_do_on_another():
    deck, small = Deck([1] * 4, [[1] * 4], [3]), RunSettings("sep", table_size=7)
    dear = Deck([9, 1, 1, 1], [[1] * 4], [2])
    assert runs.run(dear, small).status == "optimal"
    assert rivals.run_sep(dear, small, table=rivals.EarlyOverflow).status == "overflow"
    assert len(rivals.run_balas(deck, BALAS, rivals.BarredAtItsNode).rows) > len(
        runs.run(deck, BALAS).rows
    )


def test_the_least_table_for_the_thesis_deck():
    deck = packaged_golden() / "decks" / "thesis.deck"
    assert [run("sep", deck, table_size=size).status for size in (29, 30)] == [
        "overflow",
        "optimal",
    ]
