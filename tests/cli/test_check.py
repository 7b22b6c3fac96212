"""`sep1975 check`: a user's own golden suite."""

import json
import shlex
import shutil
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
        (RECORD, '  "rows"', '<<<<<<< HEAD\n  "rows"', "conflict markers"),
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
    Path("d/a.deck.x.lst").write_text(f"{LISTING.read_text()}SUBSCRIPT OUT OF RANGE\n")
    code, out, _ = check("--against", against("lst") + " x")
    assert (code, "| SUBSCRIPT OUT OF RANGE" in out) == (0, True)


def forget_the_runs():
    for path in Path("d").glob("a.deck.*"):
        path.unlink()


@pytest.mark.parametrize("recorded", [False, True])
def test_a_typed_listing_is_compared_and_left(check, recorded):
    typed = LISTING.read_text().replace("Z = .20+04", "Z = .21+04")
    if not recorded:
        forget_the_runs()
    LISTING.write_text(typed)
    for options in ([], ["--update"], ["--update"]):
        code, out, _ = check(*options)
        assert (code, "row optimum, column Z" in out, "it is yours" in out) == (1, True, True)
        assert (LISTING.read_text(), RECORD.exists()) == (typed, recorded)


def test_a_typed_listing_that_matches_stays_the_users_once_it_has_a_record(check):
    typed = LISTING.read_text().replace("  ", " ")
    forget_the_runs()
    LISTING.write_text(typed)
    assert check("--update").code == check().code == 0
    edit("d/a.deck", "1010", "10")
    assert (check("--update").code, LISTING.read_text()) == (1, typed)
    Path("d/a.deck").rename("d/b.deck")
    assert (f"{LISTING} is yours" in check("--update").out, LISTING.read_text()) == (True, typed)


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("b.lp", BAG, []),
        ("b.lp", BAG.replace("2 hat", "0.333333333333 hat"), []),
        ("b.deck", "2\n-1.5 2\n1\n1 1 3\n", []),
        ("b.deck", "2\n-1.5 2\n0\n", ["--corrected"]),
        ("b.deck", DECK, ["--table-size", 2]),
        ("b.deck", DECK, ["--table-size", 5]),
        ("b.deck", DECK, ["--row-limit", 3]),
    ],
)
def test_our_own_listing_is_known_whatever_the_run(check, name, text, options):
    Path("d", name).write_text(text)
    assert check("--update", *options).code == 0
    Path("d", name).unlink()
    assert (check("--update").code, list(Path("d").glob("b.*"))) == (0, [])


def test_a_listing_is_ours_if_its_record_prints_it_though_the_program_no_longer_does(check):
    before = files()
    edit(RECORD, '"objective": 2030', '"objective": 2130')
    edit(LISTING, "Z = .20+04", "Z = .21+04")
    assert (check("--update").code, files()) == (0, before)


def test_an_interrupted_update_can_be_finished(check, monkeypatch):
    def fail_on_a_record(path, text):
        if path.suffix == ".json":
            raise KeyboardInterrupt
        path.write_text(text)

    edit("d/a.deck", "1010", "10")
    with monkeypatch.context() as patch:
        patch.setattr("pyharness.verify.suite.updating.save_text", fail_on_a_record)
        assert check("--update").code == 130
    assert (check().code, check("--update").code, check().code) == (1, 0, 0)


@pytest.mark.parametrize("order", [("sep", "balas"), ("balas", "sep")])
@pytest.mark.parametrize("lost", ["sep", "balas"])
def test_programs_recorded_one_by_one_are_both_missed(check, order, lost):
    at_once = files()
    forget_the_runs()
    assert [check("--update", "--program", program).code for program in order] == [0, 0]
    assert files() == at_once
    for path in Path("d").glob(f"*.{lost}.*"):
        path.unlink()
    assert check().code == 1
    (kept,) = set(order) - {lost}
    assert f"{lost} have gone, so it is dropped" in check("--update", "--program", kept).out
    assert check().code == 0


def test_a_second_program_is_named_before_it_is_recorded(check, monkeypatch):
    forget_the_runs()
    check("--update", "--program", "sep")
    written = []
    monkeypatch.setattr("pyharness.verify.suite.updating.save_text", lambda p, _: written.append(p))
    check("--update", "--program", "balas")
    assert written == [RECORD, Path("d/a.deck.balas.lst"), Path("d/a.deck.balas.json")]


def test_a_folder_of_an_earlier_release_passes_unchanged_and_can_be_updated(check):
    shutil.copytree(Path(__file__).parents[1] / "released/a209efb/one-program-at-a-time", "d/old")
    before = files()
    code, out, _ = check()
    assert (code, "5 passed." in out, out.count("does not name balas")) == (0, True, 1)
    assert (check("--update").code, files()) == (0, before)
    Path("d/old/in_two_steps.deck.sep.lst").unlink()
    edit("d/old/sep_only/bag.lp", "3 map", "4 map")
    assert (check("--update").code, files().keys()) == (0, before.keys())
    assert "does not name" not in check().out


def test_the_saved_json_of_run_serves_as_a_record_and_is_never_lost(check, cli):
    RECORD.write_text(saved := cli("run", "sep", "d/a.deck", "--json").out)
    assert (check().code, check("--update").code, RECORD.read_text()) == (0, 0, saved)
    LISTING.unlink()
    assert (check("--update").code, check().code) == (0, 0)
    assert json.loads(RECORD.read_text()) == json.loads(saved) | {"programs": ["sep", "balas"]}
    edit("d/a.deck", "1010", "10")
    assert f"kept as {RECORD}.bak" in check("--update").out


@pytest.mark.parametrize("narrowed", [[], ["--program", "sep"], ["--program", "balas"]])
@pytest.mark.parametrize("new", ["d/b.deck", "d/sub/a.deck"])
def test_a_renamed_deck_keeps_its_settings(check, new, narrowed):
    check("--update", "--corrected", "--table-size", 7)
    before = files()
    Path(new).parent.mkdir(exist_ok=True)
    Path("d/a.deck").rename(new)
    assert f"to move it to {new}" in check().out
    assert "the settings are those of d/a.deck." in check("--update", *narrowed).out
    assert check("--update", *narrowed).code == check("--update").code == 0
    assert files() == {name.replace("d/a.deck", new): text for name, text in before.items()}


def test_a_deck_that_is_renamed_and_edited_is_told_what_it_lost(check):
    check("--update", "--corrected", "--table-size", 7)
    Path("d/a.deck").rename("d/b.deck")
    edit("d/b.deck", "1010", "1011")
    assert check("--update").out.count("its settings are dropped (corrected, table of 7)") == 2
    assert "corrected" not in check().out


@pytest.mark.parametrize(
    ("moves", "told"),
    [
        (["a t", "b a", "t b"], "d/b.deck now holds the problem of d/a.deck"),
        (["a c", "b a"], "d/c.deck now holds the problem of d/a.deck"),
        (["b a"], None),
    ],
)
def test_settings_that_stay_behind_with_a_name_are_told(check, moves, told):
    check("--update", "--corrected")
    Path("d/b.deck").write_text("1\n1\n0\n")
    assert json.loads(check("--update", "--json").out)["notes"] == []
    for old, new in map(str.split, moves):
        Path(f"d/{old}.deck").replace(f"d/{new}.deck")
    assert check().code == 1
    notes = json.loads(check("--update", "--json").out)["notes"]
    assert [note.partition(",")[0] for note in notes] == ([told] * 2 if told else [])


@pytest.mark.parametrize("field", ['"program"', '"costs"', '"iteration"'])
def test_a_remark_deep_in_a_record_is_kept(check, field):
    edit(RECORD, field, f'"remark": "see page 40", {field}')
    edit("d/a.deck", "1010", "1011")
    assert check("--update").code == check().code == 0
    assert "see page 40" in Path(f"{RECORD}.bak").read_text()


def test_identical_decks_that_are_renamed_keep_the_settings_of_their_own_folders(check, cli):
    Path("d/mended").mkdir()
    Path("d/mended/a.deck").write_text(DECK)
    cli("check", "d/mended", "--update", "--corrected", "--program", "balas")
    Path("d/a.deck").rename("d/z.deck")
    Path("d/mended/a.deck").rename("d/mended/b.deck")
    assert check("--update").code == 0
    runs = json.loads(check("--json").out)["runs"]
    assert [(run["deck"], "corrected" in run["summary"]) for run in runs] == [
        *[("d/z.deck", False)] * 2,
        ("d/mended/b.deck", True),
    ]


def test_a_deck_with_records_of_its_own_takes_over_no_others(check, cli):
    Path("d/b.deck").write_text(DECK)
    cli("check", "d/b.deck", "--update", "--program", "sep")
    before = {name: text for name, text in files().items() if "b.deck" in name}
    for path in (Path("d/a.deck"), RECORD, LISTING):
        path.unlink()
    assert (check("--update").code, files()) == (0, before)


def test_a_damaged_record_keeps_its_settings_and_what_the_user_wrote_in_it(check):
    check("--update", "--corrected")
    good = RECORD.read_text()
    for remark, backup in (("first", ".bak"), ("second", ".1.bak")):
        RECORD.write_text(good + remark)
        assert (check("--update").code, RECORD.read_text()) == (0, good)
        assert Path(f"{RECORD}{backup}").read_text() == good + remark


def test_a_record_cut_short_still_shows_that_its_deck_has_gone(check):
    Path("d/b.deck").write_text("1\n1\n0\n")
    check("--update")
    for path in Path("d").glob("a.deck.*.json"):
        path.write_text(path.read_text()[:200])
    Path("d/a.deck").unlink()
    assert check().code == 1


def test_a_single_deck_is_checked_without_its_neighbours(check, cli):
    Path("d/gone.deck").write_text("1\n1\n0\n")
    check("--update", "--corrected")
    Path("d/gone.deck").unlink()
    Path("d/bad.deck").write_text("not yet")
    before = files()
    assert results(cli("check", "d/a.deck", "--json")) == ["passed"] * 2
    assert (cli("check", "d/a.deck", "--update").code, files()) == (0, before)
    Path("d/a.deck").rename("d/cards.txt")
    assert "run `sep1975 check d/cards.txt --update`" in cli("check", "d/cards.txt").out
    assert cli("check", "d/cards.txt", "--update").code == 0
    assert cli("check", "d/cards.txt", "--corrected").code == 0
    edit("d/cards.txt", "1010", "1011")
    assert cli("check", "d/cards.txt").code == cli("check", "d/bad.deck").code == 1
    Path("notes.txt").write_text("no deck")
    assert cli("check", "notes.txt").code == 2


def test_a_table_size_for_balas_alone_gets_a_note(check):
    assert "no effect" in check("--program", "balas", "--table-size", 150).err
    assert check("--table-size", 150).err == ""
