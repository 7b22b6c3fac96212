import json
import shutil
from dataclasses import replace
from itertools import combinations, permutations
from pathlib import Path

import pytest
from strategies import feasible_points

from pyharness import Deck, InputError, reproduce, run
from pyharness.formats.problems import read_model
from pyharness.formats.saving import packaged_golden
from pyharness.formats.text import Text, read_text
from pyharness.model.run_record import RunSettings
from pyharness.testing import assert_listing_matches
from pyharness.verify.golden.catalogue import program_run
from pyharness.verify.golden.evidence import judge, parse_evidence

GOLDEN = packaged_golden()
THESIS = GOLDEN / "decks" / "thesis.deck"


@pytest.fixture
def golden(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return shutil.copytree(GOLDEN, tmp_path / "golden")


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new, 1))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_every_printed_cell_is_accounted_for_and_the_listings_are_the_golden_ones(tmp_path):
    reproduction = reproduce(tmp_path)
    assert (reproduction.mismatches, reproduction.unused) == ([], ())
    assert contents(tmp_path) == contents(GOLDEN / "listings")
    sep, balas = reproduction.runs[:2]
    assert (sep.rows_without_evidence, balas.rows_without_evidence) == (240, 51 - 34)
    assert balas.counts == {"agree": 181, "misread": 3, "partial": 34, "unexplained": 0}


def test_the_reasons_that_rest_on_enumeration_hold():
    deck = read_model(THESIS)
    assert [x for x, z in feasible_points(deck).items() if z <= 6] == [
        (0, 1, 0, 1, 1, 1, 1, 1, 1, 1, 0)
    ]
    dearer = Deck([*deck.costs[:9], 6, deck.costs[10]], deck.rows, deck.rhs)
    tighter = Deck(deck.costs, deck.rows, [27, 18, 9])
    assert all(min(feasible_points(misread).values()) > 6 for misread in (dearer, tighter))


def test_the_mended_tie_rule_fails_the_evidence_of_balas():
    values = program_run(RunSettings("balas", corrected=True), THESIS).values()
    cells = judge(parse_evidence(read_text(GOLDEN / "printed" / "balas.txt")), values)
    assert next(cell.row for cell in cells if cell.verdict == "unexplained") == "5"


def test_the_cells_that_test_nothing_are_counted_apart(cli, golden):
    document = json.loads(cli("reproduce", "--json").out)
    kinds = document["cells_by_kind"]
    sizes = {kind: sum(counts.values()) for kind, counts in kinds.items()}
    apart = {"echo": 47, "numbering": 52, "deck": 8, "implied": 11, "restated": 15}
    assert sizes == {"computed": 373, **apart}
    assert document["cells"] == {v: sum(c[v] for c in kinds.values()) for v in document["cells"]}
    balas = document["runs"][1]
    assert balas["cells_by_kind"]["computed"]["agree"] == 101
    assert [(c["column"], c["ocr"], c["reading"]) for c in balas["misread"]] == [
        ("c10", ".60+01", ".40+01"),
        ("d", ".90+01", ".80+01"),
        ("VALZ", "-.60+01", ".60+01"),
    ]
    reasons = [cell["reason"] for one in document["runs"] for cell in one["misread"]]
    assert len(list(filter(None, reasons))) == document["cells"]["misread"]


def test_the_cells_of_the_machine_and_those_worked_by_hand_are_never_added_up(cli, golden):
    document = json.loads(cli("reproduce", "--json").out)
    sizes = {source: sum(cells.values()) for source, cells in document["cells_by_source"].items()}
    assert sizes == {"univac": 14 + 135, "hand": 224}
    assert [one["source"] for one in document["runs"]] == ["univac"] * 2 + [None] + ["hand"] * 4
    out = cli("reproduce").out
    assert "149 printed by the UNIVAC" in out
    assert "224 worked by hand" in out
    assert "373" not in out


def test_a_cell_that_is_counted_apart_or_is_not_on_the_listing_still_fails(cli, golden):
    edit(golden / "printed" / "sep.txt", "after row | 242", "after row | 244")
    edit(golden / "printed" / "roy-6b.txt", "(5,6)(1,4)\n", "(5,6)\n")
    code, out, _ = cli("reproduce", "--golden", golden)
    assert (code, out.count("MISMATCH"), "Reproduced" in out) == (1, 2, False)


def test_the_partial_check_is_as_weak_as_the_manual_says():
    cells = [cell for cell in reproduce().runs[1].cells if cell.verdict == "partial"]
    wrong = [replace(a, regenerated=b.regenerated) for a, b in permutations(cells, 2)]
    fits = (
        sum(c.ocr.split() == [c.regenerated.split()[j] for j in columns] for c in cells)
        for columns in combinations(range(11), 8)
    )
    page = " ".join((Path(__file__).parents[2] / "docs" / "fidelity.md").read_text("utf-8").split())
    assert f"{sum(cell.verdict == 'partial' for cell in wrong)} of the {len(wrong):,} pair" in page
    assert f"more than {max(fits)} of the {len(cells)} rows" in page


@pytest.mark.parametrize(
    "name", ["decks/my.deck", "listings/my.lst", "printed/balas-corrected.txt", "a/b/c.deck"]
)
def test_a_file_that_was_not_used_is_named(cli, golden, name):
    (golden / name).parent.mkdir(parents=True, exist_ok=True)
    (golden / name).write_text("anything")
    (golden / "decks" / ".DS_Store").touch()
    arguments = ("reproduce", "--golden", golden, "--out", golden / "out")
    out = cli(*arguments).out
    assert f"NOT USED {name}\n" in out
    assert "Reproduced" not in out
    assert json.loads(cli(*arguments, "--json").out)["unused"] == [name]


def test_a_changed_coefficient_fails(cli, golden):
    edit(golden / "decks" / "thesis.deck", "27.", "26.")
    code, out, _ = cli("reproduce", "--golden", golden)
    assert code == 1
    assert "balas, row constraint 1, column d: printed .27+02, regenerated .26+02" in out


@pytest.mark.parametrize(
    ("old", "new", "row", "column"),
    [
        ("| 97", "| 98", "241", "PREDES"),
        (".90+01", ".80+01", "241", "VALZ"),
        ("242     | VER", "243 | VER", "243", "VER"),
    ],
)
def test_an_edited_cell_fails(cli, golden, old, new, row, column):
    edit(golden / "printed" / "sep.txt", old, new)
    code, out, _ = cli("reproduce", "--golden", golden, "--json")
    (cell,) = json.loads(out)["runs"][0]["unexplained"]
    assert (code, cell["row"], cell["column"]) == (1, row, column)


@pytest.mark.parametrize(
    ("line", "verdict"),
    [
        ("03 | valz | -14.", "agree"),
        ("3 | VALZ | -.14E+02", "agree"),
        ("3 | VALZ | -1.4e+01", "agree"),
        ("3 | Successeur de | 2", "agree"),
        ("3 | VALEUR DES VARIABLES | 01000000000", "agree"),
        ("3 | IND | 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0", "agree"),
        ("optimum | x | 0 1 0 1 1 1 1 1 1 1 0", "agree"),
        ("3 | IND | 0100 | partial | Torn.", "partial"),
        ("3 | VALZ | +.14E+02", "unexplained"),
        ("3 | VALZ | -.14E-02", "unexplained"),
        ("3 | IND | 1000000000", "unexplained"),
        ("3 | IND | 0 1 0 0 0 0 0 0 0 0", "unexplained"),
        ("3 | IND | 0 1 0 0 0 0 0 0 0 0 O", "unexplained"),
        ("3 | IND | 0110 | partial | Torn.", "unexplained"),
        ("3 | IND | , | partial | Torn.", "unexplained"),
    ],
)
def test_a_cell_may_be_typed_in_other_ways_but_not_with_another_value(line, verdict):
    values = program_run(RunSettings("sep"), THESIS).values()
    (cell,) = judge(parse_evidence(Text("sep.txt", line)), values)
    assert cell.verdict == verdict


def test_a_cell_in_no_row_or_column_of_ours_is_told_what_there_is(golden):
    edit(golden / "printed" / "sep.txt", "[a] The", "3 | VLAZ | 1\n300 | SOL | 0\n[a] The")
    column, row = reproduce(golden=golden).mismatches
    assert column.endswith("that row are ITER, PREDES, IND, VALZ, NBIND, VER, SOL)")
    assert row.endswith("regenerated nothing (our listing has no such row)")


def test_a_partial_cell_can_fail(golden):
    edit(golden / "printed" / "balas.txt", "0 0 0 0 0 0 1 0", "0 0 0 0 0 1 1 0")
    assert "row 2, column IND" in reproduce(golden=golden).mismatches[0]


def test_only_the_flag_refreshes_a_listing_and_nothing_touches_the_evidence(cli, golden):
    edit(golden / "listings" / "balas.lst", "51            50", "51            49")
    code, out, _ = cli("reproduce", "--golden", golden)
    assert code == 1
    assert "row 51, column PREDES" in out
    assert cli("reproduce", "--golden", golden, "--out", golden / "listings").code == 2
    assert cli("reproduce", "--golden", golden, "--out", golden / "printed").code == 2
    assert cli("reproduce", "--golden", golden, "--refresh-listings").code == 0
    for folder in ("listings", "printed"):
        assert contents(golden / folder) == contents(GOLDEN / folder)


def test_a_run_that_contradicts_the_evidence_is_not_made_golden(cli, golden):
    edit(golden / "decks" / "thesis.deck", "9.   4.", "9.   6.")
    code, _, err = cli("reproduce", "--golden", golden, "--refresh-listings")
    assert code == 1
    assert "--refresh-listings changed nothing" in err
    assert contents(golden / "listings") == contents(GOLDEN / "listings")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1 | VALZ", "expected"),
        ("1 | VALZ | 4 | 9", "expected"),
        ("1 | VALZ | 4 | 4 | why", "same as the OCR"),
        ("1 | VALZ | 4 | 9 | [z]", "no footnote"),
        ("1 | SOL | 0", "twice"),
    ],
)
def test_bad_evidence_is_refused(line, cause):
    with pytest.raises(InputError, match=f"cells, line 2: .*{cause}"):
        parse_evidence(Text("cells", f"1 | SOL | 1\n{line}"))


def test_the_help_does_not_call_the_mended_program_the_algorithm_of_the_text(cli):
    """That algorithm has another set K, and takes 63 rows where `--corrected` takes 56."""
    text = " ".join(cli("run", "--help").out.split())
    assert "mended" in text
    assert "thesis describes" not in text


def test_the_assertion_for_pytest():
    saved = GOLDEN / "listings" / "balas.lst"
    assert_listing_matches(run("balas", THESIS), saved)
    assert_listing_matches(run("balas", THESIS).listing, saved)
    with pytest.raises(AssertionError, match="row 5, column IND"):
        assert_listing_matches(run("balas", THESIS, corrected=True), saved)
