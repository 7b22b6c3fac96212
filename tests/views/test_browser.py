import csv
import shutil

import pytest

import pyharness
from pyharness.views.report import report as report_page

sync_api = pytest.importorskip("playwright.sync_api")
pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")

STATE = """root => {
  const nodes = (s) => [...root.querySelectorAll(s)].map((e) => Number(e.dataset.node));
  const text = (name) => root.querySelector(`[data-show=${name}]`).textContent;
  const seen = (pane, s) => {
    const a = root.querySelector(pane).getBoundingClientRect();
    return [...root.querySelectorAll(s)].map((e) => e.getBoundingClientRect()).some(
      (b) => a.top <= b.top && b.bottom <= a.bottom && b.left < a.right && a.left < b.right);
  };
  return {
    rows: nodes(".rows .current"), node: nodes(".mark.current")[0], best: text("best"),
    star: nodes(".mark.best"), count: text("count"), said: text("node"),
    candidates: nodes(".mark.candidate").sort((a, b) => a - b),
    listed: [...root.querySelectorAll("[data-show=candidates] button")].map((b) => +b.dataset.goto),
    in_sight: seen(".rows", ".rows .current") && seen(".canvas", ".mark.current .node"),
  };
}"""

COLLISIONS = """root => {
  const boxes = [...root.querySelectorAll(".mark > text, .mark .shape")]
    .map((e) => e.getBoundingClientRect());
  const meet = (a, b) =>
    a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const spills = [...root.querySelectorAll(".node")].filter((node) => {
    const [shape, label] = [".shape", ".label"].map((s) => node.querySelector(s).getBBox());
    return label.x < shape.x || label.x + label.width > shape.x + shape.width;
  });
  const crowded = boxes.filter((a, k) => boxes.slice(k + 1).some((b) => meet(a, b)));
  return [boxes.length, spills.length + crowded.length];
}"""


@pytest.fixture(scope="module")
def browser():
    with sync_api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture(scope="module")
def report(reproduction, tmp_path_factory):
    path = tmp_path_factory.mktemp("views") / "report.html"
    path.write_text(report_page(reproduction), encoding="utf-8")
    return path


@pytest.fixture
def visit(browser):
    """Open a file offline. The test fails if the page complains or asks for another file."""
    context, trouble = browser.new_context(offline=True), []

    def open_page(path, width=1400):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 850})
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("console", lambda message: trouble.append(message.text))
        page.on("request", lambda asked: asked.url == path.as_uri() or trouble.append(asked.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()
    assert trouble == []


def shows(run, **expected):
    state = run.evaluate(STATE)
    assert {name: state[name] for name in expected} == expected


def test_keys_slider_and_clicks_move_everything_together(visit, report):
    page = visit(report)
    sep, roy = page.locator("#sep"), page.locator("#roy-6b")
    shows(sep, rows=[242], node=242, best="6 at node 201", star=[201], count="0", in_sight=True)
    sep.get_by_role("slider").focus()
    page.keyboard.press("Home")
    shows(sep, rows=[], node=0, best="none yet", star=[], candidates=[0])
    for _ in range(4):
        page.keyboard.press("ArrowRight")
    shows(sep, rows=[4], node=4, candidates=[1, 3, 4], listed=[3, 1, 4], in_sight=True)
    sep.get_by_role("slider").fill("150")
    shows(sep, node=150, count="21", in_sight=True)
    sep.locator('.line[data-node="97"]').last.click()
    shows(sep, rows=[97, 97], node=97, in_sight=True)
    page.keyboard.press("ArrowDown")
    shows(sep, node=98)

    roy.locator('.mark[data-node="8"] .node').first.click()
    shows(roy, rows=[8, 8], listed=[2, 7, 3, 8, 6], in_sight=True)  # Roy's list Z4
    roy.get_by_role("button", name="Go to node 7").press("Enter")
    page.keyboard.press("ArrowLeft")
    shows(roy, node=6)
    shows(sep, node=98)


def test_on_a_phone_nothing_spills_and_a_footnote_finds_its_row(visit, report):
    page = visit(report, width=360)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    balas = page.locator("#balas")
    balas.get_by_role("button", name="Row 33, VALZ").click()
    shows(balas, rows=[33], node=33, best="6 at node 33", in_sight=True)
    balas.locator(".correction summary").last.press("Enter")
    assert "row 32 reads -3" in balas.locator(".correction").last.inner_text()
    without_colour = """cells => new Set(cells.map(getComputedStyle).map(
        (s) => [s.textDecorationLine, s.textDecorationStyle, s.outlineStyle, s.outlineWidth].join()
    )).size"""
    assert page.locator("#sep .legend .cell").evaluate_all(without_colour) == 6


HIDDEN = """() => {
  const box = (e) => e.getBoundingClientRect();
  const out = (selector, pane) => [...document.querySelectorAll(selector)].filter(
    (e) => box(e).right > box(e.closest(pane)).right || box(e).left < box(e.closest(pane)).left);
  const over = [...document.querySelectorAll(".map.needed")].filter(
    (map) => box(map).left < box(map.previousElementSibling).right);
  return [...out(".rows .cell", ".rows"), ...out(".facts td, nav a", "body"), ...over]
    .map((e) => e.textContent);
}"""
ON_TOP = """button => {
  button.scrollIntoView();
  scrollBy(0, button.getBoundingClientRect().top);
  const { x, y } = button.getBoundingClientRect();
  return document.elementFromPoint(x + 8, y + 8) === button;
}"""


@pytest.mark.parametrize("width", [390, 1024, 1400])
def test_no_cell_is_out_of_view_and_nothing_covers_the_tree_or_the_buttons(visit, report, width):
    page = visit(report, width)
    assert page.locator(".map.needed").count()
    assert page.evaluate(HIDDEN) == []
    assert page.locator("#balas [data-action=back]").evaluate(ON_TOP)
    page.locator("#balas").get_by_role("slider").fill("34")
    assert page.locator("#balas [data-show=rule]").inner_text().startswith("closed by R3D: the")


WHOLLY_IN_VIEW = """(root, [pane, selector]) => {
  const [a, b] = [pane, selector].map((s) => root.querySelector(s).getBoundingClientRect());
  return a.top <= b.top && b.bottom <= a.bottom && a.left <= b.left && b.right <= a.right;
}"""


@pytest.mark.parametrize("width", [390, 1024, 1400])
def test_balas_opens_where_its_evidence_ends_with_the_optimum_in_view(visit, report, width):
    balas = visit(report, width).locator("#balas")
    shows(balas, rows=[34], node=34, star=[33], in_sight=True)
    assert balas.evaluate(WHOLLY_IN_VIEW, [".canvas", ".mark.best .node"])
    balas.locator("[data-action=last]").click()
    assert balas.evaluate(WHOLLY_IN_VIEW, [".rows", ".sheet > .line:last-child"])


def test_the_state_names_the_outcome_of_a_node_and_the_choices_that_its_row_rests_on(visit, report):
    sep = visit(report).locator("#sep")
    sep.get_by_role("slider").fill("3")
    assert sep.locator("[data-show=rule]").inner_text() == "separated into its children"
    assert sep.locator("[data-show=evidence]").inner_text() == (
        "none; “first child” and “variables shown” decide IND; “first child” decides VALZ"
    )


def test_no_label_of_the_thesis_tree_meets_another_or_leaves_its_node(visit, decks, tmp_path):
    pyharness.save_tree(pyharness.run("sep", decks / "thesis.deck"), tmp_path / "tree.svg")
    assert visit(tmp_path / "tree.svg").locator(":root").evaluate(COLLISIONS) == [243 + 242, 0]


def test_a_users_names_stay_text_in_the_table_and_the_state(visit, cli, awkward_names, tmp_path):
    with (tmp_path / "<b>.csv").open("w", encoding="utf-8", newline="") as file:
        pairs = [(i, j) for j in range(len(awkward_names)) for i in range(j)]
        edges = [(awkward_names[i], awkward_names[j], 1 + 9 * i + j) for i, j in pairs]
        csv.writer(file).writerows([("from", "to", "length"), *edges])
    cli("chain", file.name, "--evaluation", "roy", "--tree", tmp_path / "tree.html")
    nodes = pyharness.chain(file.name, evaluation="roy", record=True).trace.nodes
    page = visit(tmp_path / "tree.html")
    assert page.locator("h1").inner_text() == "Shortest chain by PSEP: search tree of <b>.csv"
    assert page.locator("td:nth-child(3)").all_text_contents() == [n.decision for n in nodes]
    scripted = next(node for node in nodes if "</script>" in node.decision)
    page.locator(f'tr[data-node="{scripted.number}"]').click()
    assert scripted.decision in page.locator("main").evaluate(STATE)["said"]
    assert page.locator("#x").count() == 0


def test_a_folded_tree_still_steps_with_true_counts_and_zooms(visit, grow, tmp_path, monkeypatch):
    monkeypatch.setattr("pyharness.views.stepping.LONGEST_WALK", 100)
    parents = [None, *((k - 1) // 2 for k in range(1, 6_001))]
    pyharness.save_tree(grow(parents, optimum=5_500), tmp_path / "tree.html")
    page = visit(tmp_path / "tree.html")
    run = page.locator("main")
    assert "5,501 of the 6,001" in page.locator(".notice").inner_text()
    page.keyboard.press("End")
    shows(run, rows=[6_000], count="0", best="5500 at node 5500", in_sight=True)
    page.keyboard.press("ArrowLeft")
    shows(run, rows=[5_500], node=5_500, count="250", in_sight=True)
    overflow = "pane => pane.scrollHeight > pane.clientHeight"
    assert page.locator(".canvas").evaluate(overflow)
    page.locator("[data-action=fit]").click()
    assert not page.locator(".canvas").evaluate(overflow)


def test_play_runs_to_the_end_and_stops(visit, grow, tmp_path):
    pyharness.save_tree(grow([None, 0, 0]), tmp_path / "tree.html")
    page = visit(tmp_path / "tree.html")
    play = page.locator("[data-action=play]")
    assert play.evaluate("button => (button.click(), button.textContent)") == "Pause"
    sync_api.expect(play).to_have_text("Play")
    shows(page.locator("main"), node=2)


@pytest.mark.parametrize("program", ["sep", "balas"])
def test_a_page_opens_at_the_root_and_gives_the_reasons_for_each_row(
    visit, decks, tmp_path, program, monkeypatch
):
    monkeypatch.setattr("pyharness.views.stepping.MOST_EXPLAINED", 20)
    run = pyharness.run(program, decks / "thesis.deck")
    pyharness.save_tree(run, tmp_path / "run.html")
    page = visit(tmp_path / "run.html")
    reasons = page.locator("[data-show=reasons]")
    shows(page.locator(".stepper"), node=int(program == "balas"))
    for first in ('.rows [data-node="1"]', ".mark.current .node"):
        sync_api.expect(page.locator(first).first).to_be_in_viewport()
    assert ("The listing shows x" in page.inner_text("main")) == (program == "balas")
    page.locator('.rows [data-node="5"]').first.click()
    assert reasons.inner_text().split() == run.explain(5).partition("Row 5")[2].split()
    page.keyboard.press("End")
    assert f"--explain {len(run.rows)}" in reasons.inner_text()


def test_the_report_gives_the_reasons_too(visit, report):
    assert "Back at row 31" in visit(report).locator("#balas [data-show=reasons]").inner_text()
