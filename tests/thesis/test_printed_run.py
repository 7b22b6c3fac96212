"""Reading another program's listing, and punching its deck."""

import re
from fractions import Fraction
from itertools import product

import pytest

from pyharness import Deck, InputError, run
from pyharness.formats.decks.deck import parse_deck
from pyharness.formats.decks.printed_row import PrintedReal
from pyharness.formats.decks.printed_run import parse_listing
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
        ("1E+06", [1_000_001], [1_100_000]),
        ("0.1", [Fraction(1, 16), Fraction(1, 8)], [Fraction(3, 16), 0]),
        ("-.06", [Fraction(-1, 16)], [Fraction(-1, 8), Fraction(1, 16)]),
        ("*******", [], [0, 10**9]),
    ],
)
def test_a_real_stands_for_the_numbers_that_round_to_it(text, shown, others):
    assert all(map(PrintedReal(text).shows, shown))
    assert not any(map(PrintedReal(text).shows, others))


def listing(text, variables=2):
    return parse_listing(Text("paper", text), variables)


def parse(text):
    return listing(text).fields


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


@pytest.mark.parametrize("control", ["", " ", "0", "1", "+", "\f", "0 ", "1 "])
@pytest.mark.parametrize(
    ("ending", "status"),
    [
        ("NO SOLUTION", "infeasible"),
        ("LE PROBLEME N'ADMET PAS DE SOLUTION", "infeasible"),
        ("OVERFLOW", "overflow"),
        ("OPTIMUM Z =0.60E+01 AT 0,1,", "optimal"),
        ("OPTIMUM Z =0.60E+0101", "optimal"),
        ("OPTIMUM Z = 6.0\n{}AT 0 1", "optimal"),
        ("OPTIMUM Z = 6.0\n{}0 1\n{}7 8 9", "optimal"),
        ("***** OPTIMUM ***** Z = 6.0 AT 0 1", "optimal"),
    ],
)
def test_carriage_control_may_stand_before_an_ending(control, ending, status):
    read = listing(f" 1 0 0 1 6.0 1\n{control}{ending.replace('{}', control)}\n1END OF JOB")
    assert (read.fields["status"], read.damage) == (status, None)
    assert read.after_the_ending[-1] == "1END OF JOB"
    if status == "optimal":
        assert (read.fields["objective"].shows(6), read.fields["x"]) == (True, [0, 1])


def e_format(value, width):
    mantissa, exponent = f"{abs(value):.1E}".replace(".", "").split("E")
    text = f"{'-' * (value < 0)}0.{mantissa}E{int(exponent) + bool(value):+03}"
    return (text if len(text) <= width else text.replace("0.", ".", 1)).rjust(width)


LONG = Deck([13, -7, 9, 11, -12, 8, 7, 15, 6, 14, 9], [[2] * 11, [-2] * 11], [11, -11])
REALS = [lambda v: e_format(v, 8), lambda v: e_format(v, 10), "{:6.2f}".format, "{:g}".format]


@pytest.mark.parametrize("program", ["sep", "balas"])
@pytest.mark.parametrize("controls", [[""], [" "], ["1"], ["1", " ", "0", "+", " "]])
def test_rows_read_back_in_any_format_though_their_fields_touch(program, controls):
    """A wrong guess of where a field ends would give another row than the one printed."""
    rows = run(program, LONG, table_size=999, row_limit=130).rows
    assert len(rows) == 130
    for counts, digits, real in product([3, 5], [1, 2], REALS):
        is_free_form = real is REALS[-1]
        gap = " " * is_free_form
        lines = []
        for k, row in enumerate(rows):
            flags = [row.solution] if row.fixed is None else [row.viable, row.solution]
            cells = [f"{row.iteration:{counts}}", f"{row.parent:{counts}}"]
            cells += [*(f"{x:{digits}}" for x in row.x), real(row.value)]
            cells += [f"{row.fixed:2}"] if row.fixed else []
            cells += [f"{flag:{digits}}" for flag in flags]
            lines.append(controls[k % len(controls)] + gap + gap.join(cells))
        read = listing("\n".join(lines), 11)
        assert (read.damage, read.not_understood, len(read.fields["rows"])) == (None, [], 130)
        for row, found in zip(rows, read.fields["rows"], strict=True):
            assert found.pop("value").shows(row.value)
            printed = row._replace(x=list(row.x), value=None)._asdict()
            assert found == {name: cell for name, cell in printed.items() if cell is not None}


def test_text_that_is_not_the_run_is_kept_by_its_place():
    read = listing(
        "1MIN 2 3\n0ITER PREDES\n ------\n 1 0 0 0 .00 0\n Warning: K is full\n1\n"
        " 2 1 1 0 2.0 1\n PAGE 2\n0OPTIMUM 2.0 AT 1,0\n Dump\n 17 4 99 3"
    )
    assert (read.has_echo, read.fields["x"], read.damage) == (True, [1, 0], None)
    assert read.not_understood == [" Warning: K is full", " PAGE 2"]
    assert read.after_the_ending == [" Dump", " 17 4 99 3"]
    assert not listing("1 0 0 0 .00 0").has_echo


def test_a_dump_after_the_ending_is_no_row_but_a_search_that_goes_on_is():
    ended = " 1 0 0 0 .00 0\n NO SOLUTION\n"
    dump = [" ITERATIONS EXHAUSTED", " 0 0 0 0 0 0", " 1 0 1 1 0 0"]
    read = listing(ended + "\n".join(dump))
    assert (read.fields["status"], read.damage, read.after_the_ending) == ("infeasible", None, dump)
    read = listing(ended + " 2 1 1 0 2.0 1")
    assert (read.fields["status"], len(read.fields["rows"])) == ("row_limit", 2)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("***  1 0 1 .10+01 0", "line 2: a row cannot be read.*too wide"),
        ("  2  1 0 1 1 .10+01 0", "line 2: expected ITER"),
        ("****** 0 1 .10+01 0", "line 2: a row cannot be read.*too wide"),
        ("  1  0 0 0 .00    1", "line 2: row 1 is printed again"),
        ("  2  1 0 0 .1E999 0", "line 2: .* is outside"),
        ("NO SOLUTION\nOPTIMUM 3", "two endings"),
    ],
)
def test_damage_names_its_line_and_keeps_the_rows_before_it(line, cause):
    read = listing(f"  1  0 0 0 .00    0\n{line}")
    assert re.search(cause, read.damage)
    assert len(read.fields["rows"]) == 1


def test_text_with_neither_a_row_nor_an_ending_is_refused_with_the_endings_understood():
    with pytest.raises(InputError, match=r"(?s)no ending was recognised.*NO SOLUTION"):
        listing("0NO FEASIBLE SOLUTION")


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
