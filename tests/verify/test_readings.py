import json
import re
import shutil
from dataclasses import replace
from itertools import combinations, product
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from strategies import decks, feasible_points

from pyharness import Deck, reproduce, run
from pyharness.formats.problems import read_model
from pyharness.formats.saving import packaged_golden
from pyharness.model.run_record import PROGRAMS, RunSettings
from pyharness.reference.bezaut import runs
from pyharness.reference.bezaut.rivals import BalasRules, SepRules, run_balas, run_sep
from pyharness.thesis.printer import program_listing
from pyharness.verify.golden.choices import CHOICES
from pyharness.verify.golden.combinations import changes, combine, fewest_rows
from pyharness.verify.golden.evidence import PrintedCell
from pyharness.verify.golden.rerun import reruns_of

DOCS = Path(__file__).parents[2] / "docs"
THESIS = packaged_golden() / "decks" / "thesis.deck"
LIMIT = 2_000
SEP, BALAS = RunSettings("sep", row_limit=LIMIT), RunSettings("balas", row_limit=LIMIT)


@pytest.fixture(scope="module")
def published():
    return reproduce()


@pytest.fixture
def golden(tmp_path):
    return shutil.copytree(packaged_golden(), tmp_path / "golden")


def by_name(reproduction):
    return {(one.program, one.name): one for one in reproduction.readings}


def add_evidence(golden, program, *lines):
    with (golden / "printed" / f"{program}.txt").open("a") as evidence:
        evidence.writelines(f"{line}\n" for line in lines)


def names(reading):
    return {one.name for one in changes(reading)}


def test_the_fidelity_page_has_every_rival_that_is_not_refuted(cli, tmp_path):
    page = (DOCS / "fidelity.md").read_text("utf-8")
    blocks = cli("reproduce", "--readings", "--out", tmp_path).out.split("\n\n")
    rivals = [
        line for block in blocks if block.startswith("program ") for line in block.split("\n")
    ]
    assert len(rivals) == 22 + 12 + 2
    assert all(f"\n{line}\n" in page for line in rivals if " refuted" not in line)
    tables = [block for block in blocks if block.startswith(("run ", "reading "))]
    assert [f"\n{table}\n" in page for table in tables] == [True, True]


@pytest.mark.parametrize(("program", "title"), [("sep", "SEP"), ("balas", "Balas")])
def test_the_card_map_bears_out_which_rules_are_in_doubt(program, title):
    page = (DOCS / "cards.md").read_text("utf-8").split(f"\n## {title}\n")[1].split("\n## ")[0]
    unreadable = set()
    for first, last, state in re.findall(r"^\| (\d+)-?(\d*) \|.*?\| (.*?) \|", page, re.M):
        lost = range(int(first), int(last or first) + 1) if state == "lost" else ()
        unreadable |= {*lost, *map(int, re.findall(r"\d+", state))}
    assert len(unreadable) > 80
    for choice in CHOICES[program]:
        is_data = choice.rule in ("c10", "d3")
        assert bool(choice.doubt) == (choice.legible_card is None and not is_data)
        # The damage to these two cards of Balas is in a name that has no bearing on the rule.
        assert choice.legible_card not in unreadable - ({68, 69} if program == "balas" else set())
        assert set(map(int, re.findall(r"\d+", choice.doubt))) <= unreadable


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
    assert (tie["excluded_by_card"], readings["sep", "table-20"]["excluded_by_card"]) == (None, 8)


def test_a_rival_may_give_the_ocrs_number_whatever_sign_its_exponent_was_read_with():
    cell = PrintedCell("241", "VALZ", ".40*01", ".90+01", "a reason")
    values = (".40+01", ".90+01", ".40-01", ".50+01", None)
    assert [cell.contradicts(value) for value in values] == [False, False, True, True, True]


def test_the_rivals_for_the_lost_tests(published):
    readings = by_name(published)
    assert (readings["sep", "ver-strict"].rows, readings["sep", "card-95"].rows) == (184, 10)
    assert {cell.row for cell in readings["sep", "sol-strict"].contradicted} == {"optimum"}
    rivals = ("dearest-tie", "stop-at-equal", "no-set-e")
    assert [readings["balas", name].contradicted[0].row for name in rivals] == ["3", "24", "9"]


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
    assert run_sep(deck, SepRules(), LIMIT) == runs.run(deck, SEP)
    assert run_balas(deck, BalasRules(), LIMIT) == runs.run(deck, BALAS)
    of_sep = product(["backwards", "forwards"], ["x = 0", "x' = 1"], [False, True])
    records = [run_sep(deck, SepRules(s, f, prunes_ties=p), LIMIT) for s, f, p in of_sep]
    of_balas = (
        BalasRules("first", set_d_bars_ties=False),
        BalasRules("dearest", has_set_e=False),
        BalasRules("cheapest", "examined points", avoids_indices=True),
    )
    records += [run_balas(deck, rules, LIMIT) for rules in of_balas]
    optimum = min(feasible_points(deck).values(), default=None)
    assert {record.objective for record in records} == {optimum}


def test_the_readings_that_change_nothing_on_the_thesis_deck_do_on_another():
    dear, small = Deck([9, 1, 1, 1], [[1] * 4], [2]), SepRules(table_size=7)
    assert run_sep(dear, small, LIMIT).status == "optimal"
    assert run_sep(dear, replace(small, overflows_early=True), LIMIT).status == "overflow"
    stale = Deck([1, 1, 2], [[1, 1, 1]], [2])
    assert [run_sep(stale, SepRules(stale_tail=s), LIMIT).x[2] for s in (True, False)] == [1, 0]


@pytest.mark.parametrize("program", PROGRAMS)
def test_the_short_cuts_of_a_rerun_give_the_cells_of_its_whole_listing(program):
    reruns, random = reruns_of(program, read_model(THESIS)), Random(0)
    for _ in range(15):
        reading = {choice: random.choice(choice.alternatives) for choice in CHOICES[program]}
        whole = program_listing(reruns.record(reading)).values()
        assert {p: v for p, v in reruns.values(reading).items() if p[1] != "after row"} == whole
        for place in (("7", "IND"), ("costs", "c10"), ("optimum", "Z")):
            assert reruns.values(reading, {place[0]}).get(place) == whole.get(place)


def test_what_survives_of_the_combined_readings(published):
    sep, balas = published.combinations
    assert (sep.tried, len(sep.survivors), balas.tried, len(balas.survivors)) == (576, 16, 96, 1)
    assert set().union(*map(names, sep.survivors)) == {
        "raised-first",
        "conjectured",
        "implied",
        "card-136",
    }
    assert [choice.name for choice in sep.invisible_choices] == ["constraints", "overflow test"]
    assert sep.counts_by_column["PREDES"] == {"same": 100, "depends": 140, "overruled": 0}
    assert (sep.rows_to_look_up, sep.rows_that_suffice[:5]) == (("3",), ("3", "4", "5", "6", "9"))
    assert (balas.ours_survives, balas.rows_to_look_up, balas.counts["depends"]) == (True, (), 0)


def test_the_survivors_do_not_rest_on_our_corrections(published):
    """Those were reasoned under our own reading, so they might be unfair to its rivals."""
    for check, result in zip(published.runs, published.combinations, strict=False):
        as_printed = [c for c in check.cells if c.expected == c.ocr.replace("*", "+")]
        without = combine(reruns_of(result.program, read_model(THESIS)), as_printed)
        assert without.survivors == result.survivors


def test_a_cell_depends_on_just_the_choices_that_can_change_it(published):
    sep, reruns = published.combinations[0], reruns_of("sep", read_model(THESIS))
    deciding = {(cell.row, cell.column): set() for cell in sep.cells}
    for (a, of_a), (b, of_b) in combinations([(r, reruns.values(r)) for r in sep.survivors], 2):
        if len(differing := [choice.name for choice in a if a[choice] != b[choice]]) == 1:
            for place, choices in deciding.items():
                choices.update(differing if of_a[place] != of_b[place] else ())
    assert {(cell.row, cell.column): set(cell.depends_on) for cell in sep.cells} == deciding
    assert all((cell.standing == "same") == (not cell.depends_on) for cell in sep.cells)
    listed = published.runs[0].regenerated.listing.values()
    assert set(deciding) == set(listed) - {(c.row, c.column) for c in published.runs[0].cells}


@pytest.mark.parametrize("number", range(4))
def test_adding_the_row_to_look_up_leaves_the_readings_that_predicted_it(published, golden, number):
    prediction = published.combinations[0].predictions[number]
    add_evidence(
        golden, "sep", *(f"3 | {c} | {value}" for c, value in prediction.rows["3"].items())
    )
    narrowed = reproduce(golden=golden)
    sep = narrowed.combinations[0]
    assert (sep.survivors, sep.rows_to_look_up) == (prediction.readings, ())
    assert narrowed.ok == sep.ours_survives == (not sep.counts["overruled"]) == (number == 0)


def test_two_changes_that_are_each_refuted_can_survive_together():
    reruns = reruns_of("sep", read_model(THESIS))
    rivals = {one.name: {choice: one} for choice in CHOICES["sep"] for one in choice.rivals}
    both = rivals["ver-strict"] | rivals["first-tie"]
    evidence = [PrintedCell(*place, value) for place, value in reruns.values(both).items()]
    result = combine(reruns, [cell for cell in evidence if cell.row in ("9", "30", "101", "181")])
    assert result.survivors
    assert all(names(reading) >= {"ver-strict", "first-tie"} for reading in result.survivors)


def test_where_nothing_survives_nothing_is_claimed_and_the_nearest_are_named(cli, golden, tmp_path):
    add_evidence(golden, "balas", "35 | PREDES | 31")
    arguments = ("reproduce", "--golden", golden, "--out", tmp_path)
    assert "Add --readings" in cli(*arguments).out
    code, out, _ = cli(*arguments, "--readings")
    assert (code, "None of the 96 combinations" in out) == (1, True)
    sep, balas = json.loads(cli(*arguments, "--readings", "--json").out)["combinations"]
    assert (len(sep["survivors"]), sep["nearest"]) == (16, [])
    assert (balas["survivors"], balas["cells"], balas["ours_survives"]) == ([], [], False)
    (nearest,) = balas["nearest"]
    assert set(nearest["reading"].values()) == {"ours"}
    assert [cell["row"] for cell in nearest["contradicted"]] == ["35"]


def test_no_fewer_rows_would_tell_the_versions_apart():
    random, rows, sizes = Random(0), list("abcdef"), set()

    def distinct(versions, some):
        return len({tuple(map(version.get, some)) for version in versions}) == len(versions)

    for _ in range(200):
        contents = {tuple(random.choices([0, 1, None], [4, 2, 1], k=6)) for _ in range(7)}
        versions = [
            {row: value for row, value in zip(rows, one, strict=True) if value is not None}
            for one in sorted(contents, key=str)
        ]
        found = fewest_rows(versions, rows)
        assert distinct(versions, found)
        assert not any(distinct(versions, some) for some in combinations(rows, len(found) - 1))
        sizes.add(len(found))
    assert sizes >= {2, 3, 4}


def test_the_least_table_for_the_thesis_deck():
    assert [run("sep", THESIS, table_size=size).status for size in (29, 30)] == [
        "overflow",
        "optimal",
    ]
