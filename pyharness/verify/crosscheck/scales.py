"""Give a deck of small whole numbers the large numbers or the fractions that a card can hold."""

import math
from collections.abc import Sequence
from enum import Enum, auto
from fractions import Fraction
from random import Random
from typing import NamedTuple

from pyharness.formats.decks.punching import can_be_punched
from pyharness.model.deck import Deck
from pyharness.model.numbers import Number, scaled_to_whole, simplest

_LARGEST_FIELD, _LARGEST_NEGATIVE_FIELD = 99_999, 9_999
_FINEST_DENOMINATOR = 16
"""`.0625` fills the five columns, and no finer fraction that fits them is exact in binary."""
_SINGLE_PRECISION = 2**24
_SAFE_INFINITY = 10**9
"""No sum of a seeded deck reaches it, so any infinity from here up is as good as that of 1975."""


class Scale(Enum):
    """The numbers of the costs, or of the constraints."""

    SMALL = auto()
    """Whole numbers of up to three digits."""
    FRACTIONS = auto()
    """Multiples of 1/4, 1/8 or 1/16."""
    FIVE_DIGITS = auto()
    """Whole numbers up to 99999, which differ in their last digit where they were equal."""
    ROUND = auto()
    """Multiples of a power of ten, which a card holds with an exponent, as in `25E6`."""


class Scales(NamedTuple):
    """The costs and the constraints vary apart, so that a fault in one is seen on its own."""

    costs: Scale = Scale.SMALL
    constraints: Scale = Scale.SMALL


def random_scales(random: Random, near_ties: bool = True) -> Scales:
    """Without `near_ties`, no two large sums are within the usual gap of a solver such as HiGHS."""
    five_digits = Scale.FIVE_DIGITS if near_ties else Scale.ROUND
    scale = random.choice([Scale.SMALL, Scale.ROUND, *[Scale.FRACTIONS, five_digits] * 2])
    return random.choice([Scales(costs=scale), Scales(constraints=scale), Scales(scale, scale)])


def rescaled(random: Random, deck: Deck, scales: Scales) -> Deck:
    """Much the same search, in numbers that can be punched and that a REAL adds exactly."""
    new_costs = _rescaled(random, deck.costs, scales.costs)
    entries = _rescaled(random, _constraint_numbers(deck), scales.constraints)
    return _deck_of(new_costs, entries, len(deck.rhs))


def in_whole_numbers(deck: Deck) -> Deck:
    """The same search, with the costs and the constraints each multiplied up."""
    (costs, _), (entries, _) = map(scaled_to_whole, (deck.costs, _constraint_numbers(deck)))
    return _deck_of(costs, entries, len(deck.rhs))


def in_binary_fractions(deck: Deck) -> Deck:
    """Nearly the same numbers: each is the nearest multiple of 1/1024."""
    costs, entries = (
        [Fraction(round(1024 * number), 1024) for number in numbers]
        for numbers in (deck.costs, _constraint_numbers(deck))
    )
    return _deck_of(costs, entries, len(deck.rhs))


def is_exact_in_a_real(deck: Deck) -> bool:
    """Whether single precision holds every sum of the costs, and every sum in the constraints."""
    return _adds_exactly(deck.costs) and _adds_exactly(_constraint_numbers(deck))


def _constraint_numbers(deck: Deck) -> list[Number]:
    """They share one scale, because a score of Balas adds up over all the constraints."""
    return [*deck.rhs, *(a for row in deck.rows for a in row)]


def _deck_of(costs: Sequence[Number], entries: Sequence[Number], constraints: int) -> Deck:
    starts = range(constraints, len(entries), len(costs))
    return Deck(costs, [entries[k : k + len(costs)] for k in starts], entries[:constraints])


def _adds_exactly(numbers: Sequence[Number]) -> bool:
    wholes, denominator = scaled_to_whole(numbers)
    common = math.gcd(*wholes)
    lowest_bit = common & -common
    return denominator.bit_count() == 1 and sum(map(abs, wholes)) <= lowest_bit * _SINGLE_PRECISION


def _rescaled(random: Random, numbers: Sequence[Number], scale: Scale) -> Sequence[Number]:
    if scale is Scale.SMALL or not any(numbers):
        return numbers
    if scale is Scale.FRACTIONS:
        return _fractions(random, numbers)
    if scale is Scale.FIVE_DIGITS:
        return _five_digits(random, numbers)
    return _round(random, numbers)


def _fractions(random: Random, numbers: Sequence[Number]) -> list[Number]:
    """Sums of a few small multiples often meet a constraint exactly, or miss it by one step."""
    denominator = random.choice([4, 8, *[_FINEST_DENOMINATOR] * 4])
    return [_punchable(Fraction(number, denominator)) for number in numbers]


def _punchable(fraction: Fraction) -> Number:
    """`1.0625` and `-.0625` need six columns, so they are rounded down to a coarser step."""
    while not can_be_punched(fraction):
        fraction -= Fraction(1, fraction.denominator)
    return simplest(fraction)


def _five_digits(random: Random, numbers: Sequence[Number]) -> list[Number]:
    """Each is moved by up to 1, so that sums which were equal miss each other by very little."""
    ceiling = random.choice([_LARGEST_NEGATIVE_FIELD, *[_LARGEST_FIELD] * 4])
    # The sign takes a column. Half of the time the negative numbers are cut short instead.
    floor = random.choice([_LARGEST_NEGATIVE_FIELD, ceiling])
    unit = min((ceiling if number > 0 else -floor) // number for number in numbers if number)
    moved = (number and number * unit + random.randint(-1, 1) for number in numbers)
    return [max(-_LARGEST_NEGATIVE_FIELD, min(number, _LARGEST_FIELD)) for number in moved]


def _round(random: Random, numbers: Sequence[Number]) -> Sequence[Number]:
    """Most often with the largest power of ten that is safe."""
    for power in range(random.choice([4, 6, 8, 8]), 0, -1):
        scaled = [number * 10**power for number in numbers]
        is_safe = sum(map(abs, scaled)) < _SAFE_INFINITY and _adds_exactly(scaled)
        if is_safe and all(map(can_be_punched, set(scaled))):
            return scaled
    return numbers
