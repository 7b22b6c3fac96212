from fractions import Fraction

import pytest

from pyharness import Deck, run
from pyharness.thesis.printer import e7_2


@pytest.mark.parametrize(
    ("number", "printed"),
    [
        (6, " .60+01"),
        (-14, "-.14+02"),
        (0, " .00   "),
        (Fraction(1, 2), " .50+00"),
        (Fraction(-1, 400), "-.25-02"),
        (125, " .13+03"),
        (996, " .10+04"),
        (10**12, " .10+13"),
    ],
)
def test_univac_reals(number, printed):
    assert e7_2(number) == printed


@pytest.mark.parametrize("program", ["sep", "balas"])
@pytest.mark.parametrize("size", [1, 11, 14])
def test_values_stand_under_their_heading(program, size):
    lines = run(program, Deck([1] * size, [[1] * size], [size])).listing.split("\n")
    at = next(k for k, line in enumerate(lines) if "ITERATION" in line)
    assert lines[at].index("VALZ") == lines[at + 1].index(".") - 1


def test_carriage_control_becomes_paper_movement():
    listing = run("sep", Deck([1], [[1]], [2])).listing
    assert listing.startswith("\f\n\n         FONCTION A MINIMISER MIN Z = .10+01,\n\n\n\n")
    assert listing.endswith("\n\n\n\n         LE PROBLEME N'ADMET PAS DE SOLUTION\n")
    assert "ITERATION" not in listing


def test_only_balas_has_a_card_for_the_complemented_variables():
    deck = Deck([1, -1], [[1, 1]], [2])
    assert "SUR LES VARIABLES   2\n" in run("balas", deck).listing
    assert "CHANGEMENT" not in run("sep", deck).listing
