import gzip
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pyharness
from pyharness.formats.decks.deck import deck_text, parse_deck
from pyharness.formats.text import decode
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError, InputWarning

CLEAN = "3\n2 -4 0.5\n2\n1 0 -3 1\n10 20 30 25\n"
DECK = Deck([2, -4, "0.5"], [[1, 0, -3], [10, 20, 30]], [1, 25])


def read(content):
    return parse_deck(
        decode(content if isinstance(content, bytes) else content.encode(), "my.deck")
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace(" ", "\t"),
        CLEAN.replace(" ", ";"),
        CLEAN.replace(" ", " ; "),
        CLEAN.replace(" ", ","),
        CLEAN.replace(" ", ", "),
        CLEAN.replace(" ", "\u00a0"),
        CLEAN.replace(" ", ";").replace(".", ",").replace("\n", ";;\n"),
        CLEAN.replace(".", ","),
        CLEAN.replace("-", "\u2212"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\n\n  \n"),
        CLEAN.replace("\n", "  # remark\n"),
        CLEAN.replace("\n", "\nC a comment card\n"),
        CLEAN.replace("0.5", "5D-1"),
        CLEAN.replace("0.5", ".50+00"),
        CLEAN.replace("0.5", "0.5000+000"),
        " 3\n    2   -4  5-1\n 2\n    1        -3    1\n  1+1  2+1   30   25\n",
        " 3\n    2   -4  5-1\n 2\n    1    0   -3    1\n  1+1  2+1   30   25\n",
        CLEAN.replace("\n", "\n*****\n***** 1975 *****\n"),
        CLEAN.rstrip(),
        "5/12/1975\n" + CLEAN.replace("\n", "\n  C-----\n"),
        " 3\n   2.  -4. 5.-1\n 2\n    1        -3    1\n 1.+1  20.  30.  25.\n",
        "Problème du 5 décembre 1975\n----\n" + CLEAN,
        ("Problème\n" + CLEAN).encode("cp1252"),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        gzip.compress(CLEAN.encode(), mtime=0),
        '"3"\n"2","-4","0,5"\n"2"\n"1","0","-3","1"\n"10","20","30","25"\n',
        " 3\n   2.  -4.  0.5\n 2\n    1        -3    1\n10.0020.0030.0025.00\n",
        " 3\n2.   -4.  .5\n 2\n1.        -3.  1.\n10.  20.  30.  25.\n",
    ],
)
def test_a_deck_as_people_save_it_reads_as_the_clean_one(content):
    assert read(content) == DECK


def test_decimals_are_exact():
    deck = read("2\n1 1\n1\n0.1 0.7 0.8")
    assert deck.rows == ((Fraction(1, 10), Fraction(7, 10)),)
    assert deck.admits((1, 1))


def test_an_exponent_of_three_digits_has_no_room_for_its_letter():
    assert read("2\n0.1000-100 -.10+101\n0").costs == (Fraction(1, 10**101), -(10**100))


def test_a_typed_number_that_looks_like_a_sum_is_pointed_out():
    with pytest.warns(InputWarning, match=r"line 2: 1\+2 is read as in FORTRAN"):
        assert read("2\n1+2 3\n0").costs == (100, 3)


def test_more_than_25_fields_continue_on_the_next_card():
    deck = read("26\n" + "    1" * 25 + "\n    2\n 0\n")
    assert deck.costs == (1,) * 25 + (2,)


@pytest.mark.parametrize(
    ("content", "deck"),
    [
        (" 2\n    1    2\n 1\n    1   -1\n", Deck([1, 2], [[1, -1]], [0])),
        (" 2\n\n 1\n    1    1    1\n", Deck([0, 0], [[1, 1]], [1])),
    ],
)
def test_a_card_that_ends_early_reads_as_zeros_and_says_so(content, deck):
    with pytest.warns(InputWarning, match="last field is blank"):
        assert read(content) == deck


def test_a_comma_before_three_digits_is_decimal_when_the_deck_shows_it():
    assert read("2\n1,250 0,5\n0").costs == (Fraction(5, 4), Fraction(1, 2))


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("", 1, "empty"),
        ("only a title\n", 1, "ends before the number of variables"),
        ("0\n\n0\n", 1, "from 1 up"),
        ("2.5\n1 1\n0\n", 1, "whole number"),
        ("3\n1 2\n0\n", 2, "expected 3 number"),
        ("2\n1.5\n0\n", 2, "expected 2 number"),
        ("2\n1 2 3\n0\n", 2, "found 3"),
        ("2\n1 two\n0\n", 2, "'two' is not a number"),
        ("2\n1 2\n1\n1 NaN 1\n", 4, "'NaN' is not a number"),
        ("2\n1 2\n1\n1 inf 1\n", 4, "'inf' is not a number"),
        ("2\n1 2\n1\n1 1 >= 1\n", 4, "'>=' is not a number"),
        ("2\n1 2\n1\n0,5 1\n", 4, "found 2"),
        ("2\n0,5\n1\n0,1 0,7 0,8\n", 2, "found 1"),
        ("3\n1\u00a0000;2\n0\n", 2, "found 2"),
        ("3\n1;;2\n0\n", 2, "write 0 in an empty cell"),
        ("3\n1,2\n0\n", 2, "found 2"),
        ("2\n1 2\n2\n1 1 1\n", 4, "ends before constraint 2"),
        ("2\n1 2\n1\n1 1 1\n2 2 2\n", 5, "goes on"),
        ("2\n1,234 2\n0\n", 2, "ambiguous"),
        ("2\n1.234 2,5\n0\n", 2, "ambiguous"),
        ("1\n1e999999999\n0\n", 2, "outside"),
        (" 2\n         2\n 1\n    1    x    1\n", 4, "columns 6-10"),
        (" 2\n    1    2\n 1\n1.E1         1\n", 4, "'1.E1' does not reach the right"),
        (" 2\n    1    2\n 1\n1.+1          1\n", 4, "'1.\\+1' does not reach the right"),
        (" 2\n    1    2\n 2\n*****    1    1\n    1    1    1\n", 4, "too wide for its field"),
        (" 2\n**********\n 1\n    1    1    1\n", 2, "too wide for its field"),
        ("2\n*******\n1 2\n1\n***** 1 1\n", 5, "too wide for its field"),
        ("2\n1 2\n1\n1 ***** 1\n", 4, "too wide for its field"),
        ("2\n1 2\n*******\n2\n1 1 1\n", 5, "ends before constraint 2"),
        (b"\x89PNG\x00\x01", 1, "not a text file"),
    ],
)
def test_a_bad_deck_names_the_file_the_line_and_the_cause(content, line, cause):
    with pytest.raises(InputError, match=f"^my.deck, line {line}: .*{cause}"):
        read(content)


@given(st.data())
def test_a_written_deck_reads_back(data):
    size = data.draw(st.integers(1, 30))
    line = st.lists(st.decimals(-(10**6), 10**6, places=3), min_size=size, max_size=size)
    rows = data.draw(st.lists(line, max_size=2))
    deck = Deck(data.draw(line), rows, [row[0] for row in rows])
    assert read(deck_text(deck)) == deck


@pytest.mark.parametrize("width", range(6, 21))
@pytest.mark.parametrize("number", ["1.000000", "12", "-0.25E+01", "2.5"])
def test_a_row_with_too_few_numbers_is_not_said_to_have_too_many(number, width, tmp_path):
    word = " " + number.rjust(width)
    (tmp_path / "a.deck").write_text(f"3\n{word * 3}\n1\n{word * 3}\n")
    with pytest.raises(InputError, match=r"line 4: expected 4 number\(s\) .* but found 3"):
        pyharness.read_deck(tmp_path / "a.deck")


@pytest.mark.parametrize(
    "row", ["1 2 <= 3", "1,2,<=,3", "1      2 <=3", "1 2 \u2264 3", "1 2 >= 3"]
)
def test_a_sign_in_a_row_is_explained(row, tmp_path):
    (tmp_path / "a.deck").write_text(f"2\n1{row[1]}1\n1\n{row}\n", "utf-8")
    with pytest.raises(InputError, match=r"line 4: .* every row of a deck is >="):
        pyharness.read_deck(tmp_path / "a.deck")
