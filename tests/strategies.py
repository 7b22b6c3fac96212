"""Small random decks for property tests, and their answers by enumeration."""

from fractions import Fraction
from itertools import product

from hypothesis import strategies as st

from pyharness import Deck


@st.composite
def decks(draw, largest=7):
    size = draw(st.integers(1, largest))
    unit = draw(st.sampled_from([1, 1, Fraction(1, 10)]))
    number = st.integers(-4, 6).map(lambda whole: whole * unit)
    line = st.lists(number, min_size=size, max_size=size)
    rows = draw(st.lists(line, max_size=3))
    return Deck(draw(line), rows, [draw(number) for _ in rows])


def feasible_points(deck):
    points = product((0, 1), repeat=len(deck.costs))
    return {point: deck.value(point) for point in points if deck.admits(point)}
