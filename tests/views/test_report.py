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
    agree, misread, partial, _ = reproduction.counts_by_kind["computed"].values()
    assert f"unexplained. {agree + misread + partial} cells test a computation" in header
    assert "Reproduced." in header
    assert f"{sum(check.rows_without_evidence for check in reproduction.runs)} rows are" in header
    for tally in (f"{agree} ✓ agree", f"{misread} † misread", f"{partial} ≈", " 0 ✗ unexplained"):
        assert tally in header


def test_each_listing_is_whole_and_each_printed_cell_has_its_mark_and_reason(page, runs):
    for name, check in runs.items():
        exhibit = section(page, name)
        lines = re.findall(r'<div class="line[^>]*>(.*)</div>', exhibit)
        assert list(map(words, lines)) == [
            " ".join(line.text.split()) for line in check.regenerated.listing.lines
        ]
        unlisted = [c for c in check.cells if (c.row, c.column) in check.regenerated.unlisted]
        for verdict, count in check.counts.items():
            marked = count - sum(cell.verdict == verdict for cell in unlisted)
            assert exhibit.count(f'<span class="cell {verdict}"') == marked
        text = words(exhibit)
        assert all(f"{c.row}, {c.column}: OCR {c.ocr}" in text for c in unlisted)
        assert all(f"OCR {c.ocr}" in text and c.reason in text for c in check.cells if c.reading)
    assert "\ufffd" not in page


def test_the_balas_runs_split_at_row_5_and_the_print_takes_a_side(page, runs):
    split = find_divergence(runs["balas"], runs["balas-corrected"])
    assert (split.ran.node.decision, split.described.node.decision) == ("x9 = 1", "x8 = 0")
    assert split.ran.contradicted == 0 < split.described.contradicted
    assert "The two runs split at row 5." in page
    assert page.count('class="line iteration split" data-node="5"') == 2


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
        assert entry["kind"] in ("defect", "erratum")
        assert all(escape(part) in page for part in entry.values())


def test_the_report_has_the_table_of_readings(page, reproduction):
    table = page.split('<section id="readings">')[1].split("</table>")[0]
    rows = re.findall(r"<tr([^>]*)>(<td.*)</tr>", table)
    assert [
        (list(map(words, re.findall(r"<td.*?</td>", row))), bool(mark)) for mark, row in rows
    ] == [
        (
            [r.description, r.program, str(r.rows), str(len(r.contradicted)), r.first, r.verdict],
            bool(r.contradicted),
        )
        for r in reproduction.readings
    ]


def test_the_key_and_the_glossary_have_every_heading_of_the_tables(page, runs):
    key = page.split('<dl class="key">')[1].split("</dl>")[0]
    glossary = (Path(__file__).parents[2] / "docs" / "glossary.md").read_text("utf-8")
    lines = [line for name in ("sep", "balas") for line in runs[name].regenerated.listing.lines]
    names = {cell.column for line in lines if line.node for cell in line.cells}
    names |= {n for x in lines if x.row == "heading" for n in re.split(r"  +", x.text.strip())}
    assert len(names) == 11
    assert all(re.search(rf"\b{name}\b", text) for name in names for text in (key, glossary))


def test_an_unused_file_qualifies_the_verdict(reproduction):
    page = report(replace(reproduction, unused=("decks/<my>.deck",)))
    assert "Reproduced" not in page
    assert "Not used: decks/<my>.deck" in words(page)
