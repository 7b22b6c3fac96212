import json
import shutil

import pytest

import pyharness
from pyharness import InputError


@pytest.fixture(params=["run", "chain", "solve"])
def command(request, decks):
    return {
        "run": ("run", "balas", decks / "thesis.deck"),
        "chain": ("chain", decks / "roy-6b.csv"),
        "solve": ("solve", decks / "thesis.deck"),
    }[request.param]


@pytest.mark.parametrize(
    ("name", "start"), [("t.svg", "<svg"), ("t.DOT", "digraph"), ("new/t.html", "<!doctype")]
)
def test_the_ending_chooses_the_format(cli, command, tmp_path, name, start):
    code, out, _ = cli(*command, "--json", "--tree", tmp_path / name)
    assert (code, json.loads(out)["status"]) == (0, "optimal")
    assert (tmp_path / name).read_text(encoding="utf-8").startswith(start)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("t.png", "must end in .svg"),
        ("folder.svg", "cannot be written"),
        ("file/t.svg", "cannot be written"),
        ("t" * 300 + ".svg", "cannot be written"),
    ],
    ids=["ending", "folder", "under a file", "long"],
)
def test_a_bad_destination_is_refused_before_the_input_is_read(cli, command, tmp_path, name, cause):
    (tmp_path / "folder.svg").mkdir()
    (tmp_path / "file").touch()
    code, out, err = cli(*command[:-1], tmp_path / "missing", "--tree", tmp_path / name)
    assert (code, out) == (2, "")
    assert cause in err


def test_bad_input_leaves_an_earlier_tree_alone_and_makes_nothing(cli, command, tmp_path):
    (tmp_path / "old.svg").write_text("kept")
    for name in ("old.svg", "new/t.svg"):
        assert cli(*command[:-1], tmp_path / "missing", "--tree", tmp_path / name).code == 2
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("old.svg", "kept")]


def test_a_late_failure_to_write_does_not_cost_the_answer(cli, command, tmp_path, monkeypatch):
    def full_disk(*_, **__):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("pathlib.Path.replace", full_disk)
    code, out, err = cli(*command, "--json", "--tree", tmp_path / "t.svg")
    assert (code, json.loads(out)["status"]) == (2, "optimal")
    assert "t.svg: cannot be written: No space left" in err


def test_a_search_interrupted_as_it_sets_up_draws_an_empty_tree(cli, decks, tmp_path, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("pyharness.solver.methods._search", interrupt)
    assert cli("solve", decks / "thesis.deck", "--tree", tmp_path / "t.html").code == 130
    assert "No node was examined." in (tmp_path / "t.html").read_text(encoding="utf-8")


def test_no_picture_or_report_goes_among_the_evidence(cli, decks, tmp_path, monkeypatch):
    golden = shutil.copytree(decks.parent, tmp_path / "golden")
    target = golden / "printed" / "sep.html"
    refused = cli("reproduce", "--out", tmp_path, "--golden", golden, "--html", target)
    assert "may not go into golden/printed/" in refused.err
    monkeypatch.setattr("pyharness.formats.saving.packaged_golden", lambda: golden)
    link = tmp_path / "link.svg"
    link.symlink_to(golden / "printed" / "sep.txt")
    assert "may not go into" in cli("run", "sep", decks / "thesis.deck", "--tree", link).err


def test_a_result_and_its_trace_draw_alike(decks, tmp_path):
    result = pyharness.chain(decks / "roy-6b.csv", record=True)
    pyharness.save_tree(result.trace, tmp_path / "t.svg")
    picture = (tmp_path / "t.svg").read_text(encoding="utf-8")
    assert result._repr_svg_() == result.trace._repr_svg_() == picture
    assert picture in result.trace._repr_html_()
    assert picture in result._repr_html_()


def test_a_result_without_a_trace_shows_its_answer_and_how_to_get_one(decks, tmp_path):
    result = pyharness.chain(decks / "roy-6b.csv")
    assert result._repr_svg_() is None
    assert "optimal, objective 51" in result._repr_html_()
    assert "record=True" in result._repr_html_()
    with pytest.raises(InputError, match="record=True"):
        pyharness.save_tree(result, tmp_path / "t.svg")
    with pytest.raises(InputError, match="not NoneType"):
        pyharness.save_tree(result.trace, tmp_path / "t.svg")


def test_every_result_has_a_short_text_form(decks):
    wide = pyharness.Deck([0] * 3000, [[1] * 3000], [1])
    results = {
        "242 rows": pyharness.run("sep", decks / "thesis.deck"),
        "row_limit": pyharness.run(
            "balas", pyharness.Deck([1] * 3000, [[1] * 3000], [9]), row_limit=2
        ),
        "x=(0, 0": pyharness.run("balas", pyharness.Deck([1] * 3000, [[1] * 3000], [0])),
        "objective=0": pyharness.solve(wide, record=True),
        "objective=51": pyharness.chain(decks / "roy-6b.csv", within=99),
        "ok=True": pyharness.reproduce(),
        "242 iterations": pyharness.reproduce().runs[0],
        "problems=2": pyharness.crosscheck(count=2),
    }
    for expected, result in results.items():
        assert expected in repr(result)
        assert len(repr(result)) < 300


@pytest.mark.parametrize(
    ("command", "program"),
    [
        ("run sep", "SEP"),
        ("run balas --corrected", "Balas with its defects mended"),
        ("solve --method dakin", "Method dakin"),
    ],
)
def test_a_page_names_its_program(cli, decks, tmp_path, command, program):
    cli(*command.split(), decks / "bezaut-3d.deck", "--tree", tmp_path / "tree.html")
    page = (tmp_path / "tree.html").read_text("utf-8")
    assert f"<title>{program}: search tree of bezaut-3d.deck</title>" in page


def test_the_page_of_a_chain_names_its_procedure(cli, decks, tmp_path):
    page = tmp_path / "tree.html"
    cli("chain", decks / "roy-6b.csv", "--tour", "--procedure", "pses", "--tree", page)
    assert "<title>Shortest tour by PSES: search tree of roy-6b.csv" in page.read_text("utf-8")
