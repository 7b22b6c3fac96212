import html
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from markupsafe import escape

from pyharness.model.listing import Listing
from pyharness.verify.golden.reproduction import balas_of_the_text
from pyharness.views.divergence import find_divergence
from pyharness.views.report import read_errata, report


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
    assert "Reproduced." in header
    assert "Our two runs have 257 rows that the text lacks" in header
    assert "1,040 computed cells are always the same as ours, and 470 depend" in header
    sources = ("printed by the UNIVAC", "worked by hand")
    tallies = map(words, re.findall(r'<div class="tally">.*?</div>', page, re.S))
    counts = reproduction.counts_by_source.values()
    for tally, source, cells in zip(tallies, sources, counts, strict=True):
        assert tally.startswith(f"{sum(cells.values())} cells {source}")
        assert all(re.search(rf" {count} . {verdict}", tally) for verdict, count in cells.items())


def test_the_first_screen_shows_how_little_survives_and_who_transcribed_it(page):
    first = words(page.split("<body>")[1].split('<div class="tally">')[0])
    assert "257 of the 293 rows that we regenerate have no evidence" in first
    assert all(part in first for part in ("SEP: 2 of 242 rows", "We infer that there were 51"))
    assert first.count("One page of its source is lost") == 2
    assert "No person has checked it against the page" in first
    assert "echo the input" not in words(page.split("</header>")[0])


def test_a_tree_marks_just_the_nodes_that_were_printed(page):
    for name, rows in (("sep", {241, 242}), ("balas", set(range(1, 35))), ("balas-text", set())):
        marks = section(page, name).split('<g class="mark ')[1:]
        drawn = [mark.split("</g></g>\n")[0] for mark in marks]
        printed = [re.search(r'data-node="(\d+)"', m)[1] for m in drawn if '"printed"' in m]
        assert set(map(int, printed)) == rows


def test_each_cell_of_a_machine_run_is_marked_with_what_the_survivors_say(page, reproduction):
    for result in reproduction.combinations:
        exhibit, marks = section(page, result.program), {}
        assert '<span class="cell regenerated"' not in exhibit
        for row, line in re.findall(r'<div class="line[^>]* data-node="(\d+)"(.*)</div>', exhibit):
            for mark, column, title in re.findall(r'"cell (\w+)" title="(\w+): (.*?)"', line):
                marks[row, column] = (mark, tuple(re.findall("“(.*?)”", title)))
        cells = [cell for cell in result.cells if cell.row.isdigit()]
        assert len(cells) > 80
        assert all(marks[c.row, c.column] == (c.standing, c.depends_on) for c in cells)
        assert "only among the readings tried" in words(exhibit)


def test_the_63_row_run_is_the_texts_and_the_56_row_run_is_the_mended_program(page):
    text, mended = (words(section(page, name)) for name in ("balas-text", "balas-corrected"))
    assert text.startswith("Balas as the text describes it (Bezaut 1975, III.C) 63 iterations")
    assert mended.startswith("Balas with its defects mended (--corrected) 56 iterations")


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


def test_the_balas_runs_split_at_row_5_and_the_print_takes_a_side(page, runs, reproduction):
    split = find_divergence(runs["balas"], balas_of_the_text(reproduction))
    assert (split.ran.node.decision, split.described.node.decision) == ("x9 = 1", "x8 = 0")
    assert split.ran.contradicted == 0 < split.described.contradicted
    assert "The two runs split at row 5." in page
    assert page.count('class="line iteration split" data-node="5"') == 2


def test_the_split_is_found_by_comparing(runs, reproduction):
    ran = runs["balas"]
    lines = tuple(line for line in ran.regenerated.listing.lines if line.node != 20)
    other = replace(ran, regenerated=replace(ran.regenerated, listing=Listing(lines)))
    assert find_divergence(ran, other).row == 20
    twins = runs | {"balas": replace(balas_of_the_text(reproduction), name="balas")}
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
    assert "None of the 576 combinations" in words(page)
    assert '<span class="cell same"' not in section(page, "sep")
    assert "something else" in section(page, "roy-6b")


def test_every_entry_of_the_errata_page_is_in_the_report(page):
    entries = [entry for section in read_errata().values() for entry in section]
    manual = (Path(__file__).parents[2] / "docs" / "errata.md").read_text("utf-8")
    assert len(entries) == manual.count("\n### ") > 10
    for entry in entries:
        assert entry["kind"] in ("defect", "conjecture", "erratum")
        assert all(escape(part) in page for part in entry.values())


def test_the_report_has_the_readings_with_those_that_a_card_excludes_apart(page, reproduction):
    tables = page.split('<section id="readings">')[1].split("</table>")[:2]
    for table, excluded in zip(tables, (False, True), strict=True):
        rows = re.findall(r"<tr([^>]*)>(<td.*)</tr>", table)
        shown = [(list(map(words, re.findall(r"<td.*?</td>", row))), mark) for mark, row in rows]
        readings = [r for r in reproduction.readings if bool(r.excluded_by_card) == excluded]
        for (cells, shaded), r in zip(shown, readings, strict=True):
            assert cells[0] == r.description
            assert cells[2:6] == [str(r.rows), str(len(r.contradicted)), r.first, r.verdict]
            assert bool(shaded) == (not r.contradicted)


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
