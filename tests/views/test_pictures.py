import html
import re
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pyharness
from pyharness.model.trace import Fate, Trace, TraceNode
from pyharness.views.folding import LARGEST_PICTURE, improvements, outline
from pyharness.views.labels import short_value
from pyharness.views.layout import pack
from pyharness.views.looks import LOOKS
from pyharness.views.pictures import dot, svg

DOT_STRING = r'"((?:[^"\\\n]|\\.)*)"'


def texts(element):
    return ["".join(text.itertext()) for text in element.iterfind(".//{*}text")]


def marks(picture):
    groups = ElementTree.fromstring(picture.encode()).iterfind(".//{*}g[@data-mark]")
    return {int(group.get("data-node")): group for group in groups}


def binary(size):
    return [None, *((k - 1) // 2 for k in range(1, size))]


def test_the_thesis_tree_has_every_node_with_its_decision_number_bound_and_fate(decks):
    run = pyharness.run("sep", decks / "thesis.deck")
    picture = run._repr_svg_()
    drawn = marks(picture)
    assert sorted(drawn) == list(range(243))
    assert texts(drawn[241]) == ["x10 = 1", "241", "9 R3"]
    assert all(drawn[node.number].get("class") == f"mark {node.fate}" for node in run.trace.nodes)
    legend = ElementTree.fromstring(picture).find("{*}g[@class='legend']")
    assert texts(legend)[:5] == ["separated", "empty", "pruned", "solution", "optimum"]
    assert "R3: its bound cannot beat the best solution" in texts(legend)
    assert "folded" not in picture


def test_shape_alone_tells_the_kinds_apart():
    assert set(LOOKS) > set(Fate)
    assert len({look.path for look in LOOKS.values()}) == len(LOOKS)
    assert len({look.dot_shape for look in LOOKS.values()}) == len(LOOKS)


@given(st.lists(st.integers(0, 5), max_size=80))
def test_vertices_of_a_level_keep_apart_and_edges_never_cross(steps_back):
    parents = [None, *(max(k - back, 0) for k, back in enumerate(steps_back))]
    places = pack(parents)
    assert min(row for _, row in places) == 0
    order = sorted(range(len(parents)), key=places.__getitem__)
    for above, below in pairwise(order):
        if places[above][0] == places[below][0]:
            assert places[below][1] - places[above][1] >= 1
            assert places[parents[above]][1] <= places[parents[below]][1]


@pytest.mark.parametrize("draw", [svg, dot])
def test_folding_starts_past_the_stated_size_and_says_so(grow, draw):
    assert "folded" not in draw(grow(binary(LARGEST_PICTURE)))
    assert "folded past 500 nodes: 7 of the 507" in draw(grow(binary(LARGEST_PICTURE + 7)))


def test_folding_keeps_the_way_to_the_optimum_and_accounts_for_every_node(grow):
    tree = outline(grow(binary(20_000), optimum=19_999))
    way = [mark.node.number for mark in tree.marks if mark.leads_to_best and not mark.folded]
    assert way == [(20_000 >> shift) - 1 for shift in range(14, -1, -1)]
    assert sum(mark.folded or 1 for mark in tree.marks) == 20_000


def test_a_way_too_long_to_draw_keeps_both_ends_joined_by_a_fold(grow):
    trace = grow([None, *range(9_999)], optimum=9_999)
    tree = outline(trace)
    assert [mark.parent for mark in tree.marks] == [None, *range(LARGEST_PICTURE)]
    assert [mark.folded for mark in tree.marks if mark.folded] == [10_000 - LARGEST_PICTURE]
    assert marks(svg(trace))[9_999].get("class") == "mark optimum"


def test_an_empty_or_cut_record_says_so(grow):
    assert "No node was examined." in texts(ElementTree.fromstring(svg(Trace(()))))
    assert "went on past the 3 nodes" in svg(grow(binary(3), cut=True))


@pytest.mark.parametrize(("maximise", "found"), [(False, [0, 2]), (True, [0, 1])])
def test_the_best_solution_follows_the_sense(maximise, found):
    nodes = (TraceNode(k, None, "", v, Fate.SOLUTION, v) for k, v in enumerate([5, 7, 2, 7]))
    assert [node.number for node in improvements(Trace(tuple(nodes), maximise))] == found


@pytest.mark.parametrize(
    ("bound", "label"),
    [
        (Fraction(5, 4), "1.25"),
        (Fraction(1, 3), "0.333333"),
        (1205998.33333, "1205998"),
        (-(10**400), "-1.00000e+400"),
        (float("-inf"), "-inf"),
        (None, "\N{EN DASH}"),
        ((1, Fraction(1, 2)), "(1, 0.5)"),
        ("a" * 30 + "z", "a" * 11 + "…" + "a" * 11 + "z"),
    ],
    ids=range(8),
)
def test_any_bound_has_a_short_label(bound, label):
    assert short_value(bound) == label


def test_a_solution_worth_less_than_its_bound_shows_both():
    trace = Trace((TraceNode(0, None, "", 41, Fate.OPTIMUM, 51),))
    assert texts(marks(svg(trace))[0]) == ["0", "41 (51)"]


def test_names_stay_text(grow, awkward_names):
    trace = grow([None] + [0] * len(awkward_names), decisions=["", *awkward_names])
    assert [texts(mark)[0] for mark in marks(svg(trace)).values()][1:] == awkward_names
    labels = re.findall(rf"^  n0 -> n\d \[label={DOT_STRING}\]$", dot(trace), re.MULTILINE)
    assert [html.unescape(re.sub(r"\\(.)", r"\1", label)) for label in labels] == awkward_names


@given(st.text(st.characters(exclude_categories=()) | st.sampled_from('\0\x1b\r\n\ud800\uffff"\\')))
def test_any_characters_give_well_formed_files(grow, name):
    trace = grow([None, 0], decisions=["", name])
    assert sorted(marks(svg(trace))) == [0, 1]
    assert re.search(rf"n0 -> n1 \[label={DOT_STRING}\]\n".encode(), dot(trace).encode())


def test_the_picture_in_the_readme_is_what_the_code_draws(decks):
    """Redraw it with `sep1975 chain golden/decks/roy-6b.csv --evaluation roy --tree FILE`."""
    result = pyharness.chain(decks / "roy-6b.csv", evaluation="roy", record=True)
    kept = Path(__file__).parents[2] / "docs" / "tree.svg"
    assert kept.read_text(encoding="utf-8") == svg(result.trace)
