"""Reading another program's listing, and punching its deck."""

from fractions import Fraction

import pytest

from pyharness import Deck, InputError
from pyharness.formats.decks.deck import parse_deck
from pyharness.formats.decks.printed_run import PrintedReal, parse_listing
from pyharness.formats.decks.punching import punched_text
from pyharness.formats.text import Text


@pytest.mark.parametrize(
    ("text", "shown", "others"),
    [
        (".60+01", [6, Fraction(604, 100)], [Fraction(61, 10), 60, -6]),
        ("0.60E+01", [6], [7]),
        ("0.60E 01", [6], [60]),
        ("-0.14D+02", [-14], [14]),
        ("0.12E+03", [115, 125], [114, 126]),
        ("0.13E+03", [125], [124]),
        (".10+03", [100, 104], [96, 99]),
        ("0.6E+01", [6], [Fraction(62, 10)]),
        (".00", [0], [Fraction(1, 1000)]),
        ("1234567.0", [1234567], [1234568]),
        ("0.300000012", [Fraction(3, 10)], [Fraction(3001, 10000)]),
        ("120", [120], [121]),
    ],
)
def test_a_real_stands_for_the_numbers_that_round_to_it(text, shown, others):
    assert all(map(PrintedReal(text).shows, shown))
    assert not any(map(PrintedReal(text).shows, others))


def parse(text):
    return parse_listing(Text("paper", text), 2)


@pytest.mark.parametrize(
    "text",
    [
        "1\n 2 1 1 0 1\n0 ITER PREDES\n0 1 0 0 0 0.00E+00 0\n\f ITER\n 2 1 1 0-0.10E+01 1\n"
        "0 L'OPTIMUM DE LA FONCTION EST Z =-0.10E+01 OBTENU POUR LES VALEURS 1,\n0,\n",
        "1 0 00 0.00E+00 F\n2 1 10 -0.10E+01 T\nOptimal value: -0.10E+01 at 1 0\nIterations: 2\n",
    ],
)
def test_carriage_control_page_headings_and_other_formats_do_not_count(text):
    value = PrintedReal("-0.10E+01")
    found = parse(text)
    assert found["rows"][1] == {
        "iteration": 2,
        "parent": 1,
        "x": [1, 0],
        "value": value,
        "solution": 1,
    }
    assert (found["tables"], found["objective"], found["x"]) == ([[1, 2]], value, [1, 0])


def test_the_1975_balas_says_infeasible_by_its_initial_best_value():
    assert parse("1 0 0 0 .00 0\nL'OPTIMUM EST Z = .21+10 POUR 0,0,")["status"] == "infeasible"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ITER\n1 0 0 0 ******* 0", "line 2: expected ITER.*too wide"),
        ("1 0 0 0 .00 0\n2 1 0 1 1 .10+01 0", "line 2: expected ITER"),
        ("1 0 0 0 .00 0\n1 0 0 0 .00 1", "line 2: row 1 is printed again"),
        ("1 0 0 0 .1E999 0", "line 1: .* is outside"),
        ("NO SOLUTION\nOPTIMUM 3", "two endings"),
    ],
)
def test_a_listing_that_cannot_be_read_names_the_line(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text)


def test_a_punched_deck_fills_its_columns_and_reads_back():
    deck = Deck([2, -1234, 99999, "-0.125", 10**12], [[0] * 5], ["2.5"])
    assert punched_text(deck).split("\n")[:3] == [" 5", "   2.-123499999-.125 1E12", " 1"]
    wide = Deck(range(30), [range(30)], [1])
    assert [len(card) for card in punched_text(wide).splitlines()] == [2, 125, 25, 2, 125, 30]
    for one in (deck, wide):
        assert parse_deck(Text("cards", punched_text(one))) == one


@pytest.mark.parametrize("costs", [[123456], [Fraction(1, 3)], ["-1.125"], [1] * 100])
def test_what_does_not_fit_is_refused_not_rounded(costs):
    with pytest.raises(InputError, match=r"E5\.0|I2"):
        punched_text(Deck(costs, [], []))
