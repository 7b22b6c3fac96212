"""`sep1975 check`: a user's own golden suite."""

import json
import shlex
import sys
from pathlib import Path

import pytest

DECK = "3\n1010 1020 2040\n1\n1 1 1 2\n"
BAG = "max\n 2 hat + 3 map + 1\nst\n hat + map <= 1\nbinary\n hat map\nend\n"
RECORD, LISTING = Path("d/a.deck.sep.json"), Path("d/a.deck.sep.lst")


@pytest.fixture
def check(cli, tmp_path, monkeypatch):
    """Run the command on the folder `d`, which holds one recorded deck."""
    monkeypatch.chdir(tmp_path)
    Path("d").mkdir()
    Path("d/a.deck").write_text(DECK)
    assert cli("check", "d", "--update").code == 0
    return lambda *options: cli("check", "d", *options)


def results(finished):
    return [run["result"] for run in json.loads(finished.out)["runs"]]


def files():
    return {str(path): path.read_bytes() for path in Path("d").rglob("*") if path.is_file()}


def edit(path, old, new):
    assert old in Path(path).read_text()
    Path(path).write_text(Path(path).read_text().replace(old, new, 1))


def test_a_recorded_folder_passes_with_a_line_for_each_run(check, cli):
    code, out, _ = check()
    assert (code, out.splitlines()[2]) == (0, "2 passed.")
    assert out.startswith("passed    d/a.deck sep: optimal, z = 2030, 10 row(s)\n")
    assert LISTING.read_text() == cli("run", "sep", "d/a.deck").out
    assert cli("run", "sep", "d/a.deck", "--check", RECORD).code == 0


@pytest.mark.parametrize(
    ("path", "old", "new", "told"),
    [
        ("d/a.deck", "1010 1020", "1019 1030", "row costs, column c1"),
        ("d/a.deck", "1 1 1 2", "1 1 1.001 2", "row constraint 1, column a3"),
        ("d/a.deck", "1\n1 1 1 2", "2\n1 1 1 2\n0 0 0 0", "row constraint 2"),
        (RECORD, '"value": 2030', '"value": 2030.000000000000000000001', "column value"),
        (RECORD, ', "viable": true', "", "row 1, column viable"),
        (RECORD, "[1, 2, 3,", "[1, 3,", "row table 1, column line 2"),
        (RECORD, '"optimal"', '"overflow"', "row ending, column status"),
        (RECORD, '"tables"', '"tabels"', "tables is missing"),
        (RECORD, '"table_size": 150', '"table_size": 0', "table_size has an impossible value"),
        (RECORD, '"version": 1', '"version": 2', "version 2"),
        (RECORD, '  "rows"', '<<<<<<< HEAD\n  "rows"', "damaged JSON"),
        (LISTING, "Z = .20+04", "Z = .21+04", "the listing differs"),
        ("d/a.deck", "1010", "ten", "line"),
    ],
)
def test_any_change_fails_and_is_named(check, path, old, new, told):
    edit(path, old, new)
    before = files()
    code, out, _ = check()
    assert (code, told in out, files()) == (1, True, before)


@pytest.mark.parametrize("lost", [[RECORD], [LISTING], [RECORD, LISTING]])
def test_a_lost_file_fails_and_update_writes_only_that(check, lost):
    before = files()
    for path in lost:
        path.unlink()
    code, out, _ = check()
    assert (code, "run `sep1975 check d --update`" in out) == (1, True)
    written = [run["files"] for run in json.loads(check("--update", "--json").out)["runs"]]
    assert (written, files()) == ([list(map(str, lost)), []], before)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_as_windows_saves_them_match_and_are_left_alone(check, encoding):
    for path in (RECORD, LISTING):
        path.write_bytes(path.read_text().replace("\n", "\r\n").encode(encoding))
    before = files()
    assert check().code == 0
    assert (results(check("--update", "--json")), files()) == (["unchanged"] * 2, before)


def test_update_says_what_changed(check):
    edit("d/a.deck", "1010", "1011")
    code, out, _ = check("--update")
    assert (code, "regenerated: 1011" in out, f"wrote {RECORD}\n" in out) == (0, True, True)
    assert check().code == 0


def test_each_record_keeps_its_settings_until_an_option_changes_them(check):
    assert check("--update", "--program", "sep", "--corrected", "--table-size", 2).code == 0
    assert "sep: overflow, 2 row(s), corrected, table of 2" in check().out
    assert results(check("--update", "--json")) == ["unchanged"] * 2
    assert results(check("--corrected", "--json")) == ["passed", "failed"]


def test_a_suite_may_be_of_one_program(check):
    for path in Path("d").glob("*.balas.*"):
        path.unlink()
    assert check("--update", "--program", "sep").code == 0
    assert results(check("--json")) == results(check("--program", "sep", "--json")) == ["passed"]
    assert check("--program", "balas").code == 1


def test_numbers_of_any_length_are_recorded_exactly(check):
    cost = "123456789012345678901234567890.000000000000000000001"
    Path("d/a.deck").write_text(f"1\n{cost}\n1\n1 1\n")
    assert (check("--update").code, check().code) == (0, 0)
    assert f'"objective": {cost},' in RECORD.read_text()
    edit("d/a.deck", "001\n", "002\n")
    assert check().code == 1


def test_which_files_are_decks(check):
    decks = {"a.lp": BAG, "B.DECK": DECK, "sub/a.deck": DECK, "cards.txt": DECK}
    others = {"README.md": "# Mine", "a.deck~": DECK, "my.sep.json": "{}", ".git/a.deck": DECK}
    for name, text in (decks | others).items():
        Path("d", name).parent.mkdir(exist_ok=True)
        Path("d", name).write_text(text)
    assert results(check("--json")).count("failed") == 8
    report = json.loads(check("--update", "--json").out)
    assert report["counts"] == {"recorded": 8, "unchanged": 2}
    assert report["ignored"] == ["d/README.md", "d/a.deck~", "d/my.sep.json"]
    edit("d/a.lp", "+ 1\n", "+ 2\n")
    Path("d/cards.txt").write_text("no longer a deck")
    before = files()
    assert json.loads(check("--json").out)["counts"] == {"passed": 6, "failed": 3}
    assert (check("--update").code, files().keys()) == (1, before.keys())


def test_a_record_without_a_deck_fails_and_update_deletes_only_what_is_ours(check, cli):
    Path("d/mine.sep.json").write_text(cli("run", "sep", "d/a.deck", "--json").out)
    Path("d/a.deck").rename("d/b.deck")
    LISTING.write_text("my notes")
    assert f"{RECORD} has no deck" in check().out
    assert check("--update", "--program", "sep").code == 0
    assert Path("d/a.deck.balas.json").exists()
    assert check("--update").code == check().code == 0
    assert [name for name in sorted(files()) if "b.deck" not in name] == [
        str(LISTING),
        "d/mine.sep.json",
    ]


def test_a_folder_without_a_deck_fails_and_loses_nothing(check, cli):
    Path("d/a.deck").unlink()
    before = files()
    assert (check().code, check("--update").code, files()) == (1, 1, before)
    Path("empty").mkdir()
    assert "the folder has no deck" in cli("check", "empty").out
    assert (cli("check", "absent").code, cli("check", RECORD).code) == (2, 2)


def test_update_mends_a_damaged_record_but_replaces_no_later_one_and_no_users_file(check):
    good = RECORD.read_text()
    RECORD.write_text(good[:200])
    assert ("was damaged" in check("--update").out, RECORD.read_text()) == (True, good)
    for text in (good.replace('"version": 1', '"version": 2'), '{"mine": 1}'):
        RECORD.write_text(text)
        assert (check("--update").code, RECORD.read_text()) == (1, text)
    RECORD.unlink()
    LISTING.write_text("my notes")
    assert (check("--update").code, LISTING.read_text()) == (1, "my notes")


def test_update_does_not_write_through_a_link_to_the_deck(check):
    LISTING.unlink()
    LISTING.symlink_to("a.deck")
    assert (check("--update").code, Path("d/a.deck").read_text()) == (1, DECK)


def test_against_holds_a_command_to_the_records_of_its_program(check):
    def against(ending):
        script = f"import sys; print(open('d/a.deck.' + sys.argv[1] + '.{ending}').read())"
        return f"{shlex.quote(sys.executable)} -S -c {shlex.quote(script)}"

    both = check("--against", against("json") + " {program}", "--json")
    assert results(both) == ["passed"] * 2
    code, out, _ = check("--against", against("lst") + " balas")
    assert (code, "records of balas." in out, "digits printed" in out) == (0, True, True)
    for old, new, told in (("2030", "2000", ", value"), ('"viable"', '"v"', "missing field")):
        Path("d/a.deck.x.json").write_text(RECORD.read_text().replace(old, new))
        code, out, _ = check("--against", against("json") + " x")
        assert (code, told in out) == (1, True)
    assert check("--against", against("json") + " sep", "--update").code == 2
