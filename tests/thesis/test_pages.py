"""The card map and the worked rows of the manual, held to the code."""

import re
from pathlib import Path

import pytest

from pyharness import run
from pyharness.formats.problems import read_model

ROOT = Path(__file__).parents[2]


def section(page, title):
    return (ROOT / "docs" / page).read_text("utf-8").split(f"\n## {title}\n")[1].split("\n## ")[0]


def numbered_rows(text):
    lines = re.findall(r"^\| (\d.*)\|$", text, re.M)
    return [[cell.strip() for cell in line.split("|")] for line in lines]


@pytest.mark.parametrize(("program", "count"), [("SEP", 167), ("Balas", 215)])
def test_the_map_has_every_card_once_and_names_only_what_exists(program, count):
    fortran = "".join(path.read_text("utf-8") for path in (ROOT / "fortran/thesis").glob("*.f90"))
    defined = set(re.findall(r"end (?:subroutine|function|type) (\w+)", fortran))
    covered = []
    for span, _, state, _, today in numbered_rows(section("cards.md", program)):
        ends = list(map(int, span.split("-")))
        cards = range(ends[0], ends[-1] + 1)
        covered += cards
        assert re.fullmatch(r"legible|lost|damaged: [\d, ]+", state)
        assert all(int(card) in cards for card in re.findall(r"\d+", state))
        for name in re.findall(r"`(.*?)`", today):
            assert name in defined or (ROOT / "pyharness" / name).is_file()
    assert covered == list(range(1, count + 1))


@pytest.fixture
def small(tmp_path):
    page = (ROOT / "docs" / "programs.md").read_text("utf-8")
    (tmp_path / "small.deck").write_text(page.split("<<'END'\n")[1].split("END")[0])
    return read_model(tmp_path / "small.deck")


@pytest.mark.parametrize("program", ["SEP", "Balas"])
def test_the_worked_rows_are_the_whole_run_in_order(program, small):
    shown = section("programs.md", program).split("```text\n")[1].split("```")[0]
    listing = run(program.lower(), small, table_size=7).listing
    assert shown.split() == listing[listing.index("ITERATION") :].split()


def test_the_worked_reasons_are_the_whole_explanation(small):
    shown = section("programs.md", "Balas").split("```text\n")[2].split("```")[0]
    assert shown == run("balas", small).explain()
