import html
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from markupsafe import escape

from pyharness.model.listing import Listing
from pyharness.views.divergence import find_divergence
from pyharness.views.errata import read_errata
from pyharness.views.report import report


@pytest.fixture(scope="module")
def page(reproduction):
    return report(reproduction)


@pytest.fixture(scope="module")
def runs(reproduction):
    return {check.name: check for check in reproduction.runs}


def words(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup)).split())


def section(page, name):
    return page.split(f'<section class="exhibit" id="{name}">')[1].split("</section>")[0]


def test_the_verdict_comes_first_with_the_counts_of_the_check(page, reproduction):
    header = words(page.split("<body>")[1].split("</header>")[0])
    agree, misread, partial, _ = reproduction.counts.values()
    assert f"Reproduced. None of the {agree + misread + partial} printed cells" in header
    for tally in (f"{agree} ✓ agree", f"{misread} † misread", f"{partial} ≈", " 0 ✗ unexplained"):
        assert tally in header


def test_each_listing_is_whole_and_each_printed_cell_has_its_mark_and_reason(page, runs):
    for name, check in runs.items():
        exhibit = section(page, name)
        lines = re.findall(r'<div class="line[^>]*>(.*)</div>', exhibit)
        assert list(map(words, lines)) == [
            " ".join(line.text.split()) for line in check.regenerated.listing.lines
        ]
        for verdict, count in check.counts.items():
            assert exhibit.count(f'<span class="cell {verdict}"') == count
        text = words(exhibit)
        assert all(f"OCR {c.ocr}" in text and c.reason in text for c in check.cells if c.reading)
    assert "\ufffd" not in page


def test_the_balas_runs_split_at_row_5_and_the_print_takes_a_side(page, runs):
    split = find_divergence(runs["balas"], runs["balas-corrected"])
    assert (split.ran.node.decision, split.described.node.decision) == ("x9 = 1", "x8 = 0")
    assert split.ran.contradicted == 0 < split.described.contradicted
    assert "The two runs split at row 5." in page
    assert page.count('class="line split" data-node="5"') == 2


def test_the_split_is_found_by_comparing(runs, reproduction):
    ran = runs["balas"]
    lines = tuple(line for line in ran.regenerated.listing.lines if line.node != 20)
    other = replace(ran, regenerated=replace(ran.regenerated, listing=Listing(lines)))
    assert find_divergence(ran, other).row == 20
    twins = runs | {"balas-corrected": replace(ran, name="balas-corrected")}
    assert "do not split" in report(replace(reproduction, runs=tuple(twins.values())))


def test_a_failing_reproduction_is_shown_as_one(cli, decks, tmp_path):
    golden = shutil.copytree(decks.parent, tmp_path / "golden")
    with (golden / "printed" / "sep.txt").open("a") as evidence:
        evidence.write("240 | PREDES | <i>98\n999 | SOL | 1\n")
    (golden / "listings" / "roy-6b.lst").write_text("something else\n")
    target = tmp_path / "report.html"
    assert cli("reproduce", "--out", tmp_path, "--golden", golden, "--html", target).code == 1
    page = target.read_text(encoding="utf-8")
    assert "Not reproduced. 2 printed cells unexplained, and 1 listing changed." in words(page)
    assert "Reproduced" not in page
    assert section(page, "sep").count('<span class="cell unexplained"') == 1
    assert "Row 240, PREDES: OCR <i>98, regenerated 99" in words(page)
    assert "Row 999, SOL: OCR 1, regenerated nothing" in words(page)
    assert "something else" in section(page, "roy-6b")


def test_every_entry_of_the_errata_page_is_in_the_report(page):
    entries = [entry for section in read_errata().values() for entry in section]
    manual = (Path(__file__).parents[2] / "docs" / "errata.md").read_text("utf-8")
    assert len(entries) == manual.count("\n### ") > 10
    for entry in entries:
        assert entry["kind"] in ("defect", "erratum", "conjecture", "unknown")
        assert all(escape(part) in page for part in entry.values())
