from fractions import Fraction

import pytest
from hypothesis import example, given
from strategies import decks, feasible_points

from pyharness import Deck, InputError, run
from pyharness.formats.saving import packaged_golden
from pyharness.native.thesis import searches as thesis

THESIS = packaged_golden() / "decks" / "thesis.deck"
BOTH = pytest.mark.parametrize("program", ["sep", "balas"])


def test_sep_ends_under_parent_97_after_one_compaction():
    result = run("sep", THESIS)
    assert (len(result.rows), result.objective) == (242, 6)
    assert [row.parent for row in result.rows[-2:]] == [97, 97]
    tables = result.listing.split("ITERATION")[1:]
    assert [sum("+0" in line or ".00 " in line for line in t.split("\n")) for t in tables] == [
        150,
        113 + 1,  # and the optimum line
    ]


def test_balas_with_its_defects_mended_leaves_the_printed_run_at_row_5():
    as_run, mended = run("balas", THESIS), run("balas", THESIS, corrected=True)
    assert (len(as_run.rows), len(mended.rows)) == (51, 56)
    assert as_run.rows[:4] == mended.rows[:4]
    assert as_run.rows[4] != mended.rows[4]


@pytest.mark.parametrize(
    ("program", "deck", "printed", "right"),
    [
        ("sep", Deck([1, 1, 2], [[1, 1, 1]], [2]), (1, 1, 1), (1, 1, 0)),
        ("balas", Deck([-1, -2], [[-1, -1]], [-1]), (1, 1), (0, 1)),
    ],
    ids=["stale solution tail", "complement undone twice"],
)
def test_a_defect_spoils_the_printed_solution(program, deck, printed, right):
    as_run, corrected = run(program, deck), run(program, deck, corrected=True)
    assert (as_run.x, corrected.x) == (printed, right)
    assert as_run.objective == corrected.objective == deck.value(right)
    assert tuple(as_run.variables.values()) == right
    assert f"the right one is x = {','.join(map(str, right))}" in as_run.notes[0]
    assert corrected.notes == ()


def test_balas_ties_go_to_the_last_in_1975_and_to_the_cheapest_then_first_when_corrected():
    deck = Deck([2, 1, 1, 3], [[1, 1, 1, 1]], [1])
    assert run("balas", deck).rows[1].x == (0, 0, 0, 1)
    assert run("balas", deck, corrected=True).rows[1].x == (0, 1, 0, 0)


@pytest.mark.parametrize(("rhs", "status"), [(3, "infeasible"), (0, "optimal")])
def test_balas_says_that_its_message_for_an_infeasible_problem_is_ours(rhs, status):
    result = run("balas", Deck([1, 1], [[1, 1]], [rhs]))
    assert (result.status, len(result.rows)) == (status, 1)
    assert ["no message" in note for note in result.notes] == [True] * (status == "infeasible")


@BOTH
@given(deck=decks())
@example(deck=Deck([0], [[1]], [1]))
@example(deck=Deck([3], [[1]], [2]))
@example(deck=Deck([0, 0, 0], [[1, -1, 1]], [1]))
@example(deck=Deck([1, 2], [[1, 1]], [0]))
def test_corrected_programs_agree_with_enumeration(program, deck):
    points = feasible_points(deck)
    result = run(program, deck, corrected=True)
    assert result.status == ("optimal" if points else "infeasible")
    assert result.objective == min(points.values(), default=None)
    assert points.get(result.x) == result.objective
    assert [row.iteration for row in result.rows] == list(range(1, len(result.rows) + 1))


@BOTH
def test_decimals_are_not_rounded(program):
    result = run(program, Deck([0.1, -0.25], [[0.1, 0.7]], [0.8]))
    assert result.objective == Fraction(-3, 20)


@BOTH
@pytest.mark.parametrize(("big", "falls_back"), [(10**17, False), (10**30, True)])
def test_long_numbers_stay_exact(program, big, falls_back):
    result = run(program, Deck([big + 1, big, 1], [[big, big, big - 1]], [big]), corrected=True)
    assert (result.objective, result.x) == (big, (0, 1, 0))
    assert any("Python engine" in note for note in result.notes) == falls_back


def test_more_variables_than_a_word_has_bits():
    wanted = [j % 3 == 0 for j in range(70)]
    deck = Deck([1] * 70, [[1 if one else -1 for one in wanted]], [sum(wanted)])
    result = run("sep", deck, corrected=True)
    assert result.x == tuple(map(int, wanted))
    assert "exceeds the 1975 arrays" in result.notes[0]


def test_the_size_of_the_table_changes_the_paper_but_not_the_rows():
    small, huge = run("sep", THESIS, table_size=40), run("sep", THESIS, table_size=10**12)
    assert small.rows == huge.rows
    assert small.listing.count("ITERATION") > huge.listing.count("ITERATION") == 1


def test_a_table_that_compaction_cannot_free_overflows():
    result = run("sep", THESIS, table_size=10)
    assert result.status == "overflow"
    assert result.listing.endswith("DIMENSION DES TABLEAUX TROP PETITES\n")


def test_the_row_limit_stops_only_a_run_that_needs_more():
    assert run("balas", THESIS, row_limit=51).status == "optimal"
    stopped = run("balas", THESIS, row_limit=50)
    assert (stopped.status, len(stopped.rows)) == ("row_limit", 50)
    assert "OPTIMUM" not in stopped.listing


@pytest.mark.parametrize("options", [{"table_size": 1}, {"row_limit": 0}, {"table_size": 2.5}])
def test_bad_sizes_are_refused(options):
    with pytest.raises(InputError, match=next(iter(options))):
        run("sep", THESIS, **options)


def test_a_table_read_in_pieces_is_the_same_table(monkeypatch):
    whole = run("sep", THESIS).listing
    monkeypatch.setattr(thesis, "_CELLS_PER_CALL", 100)
    assert run("sep", THESIS).listing == whole
