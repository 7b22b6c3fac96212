"""The change of variable that makes every cost non-negative (Bezaut 1975, II.C)."""

from pyharness.model.deck import Deck
from pyharness.model.numbers import Number, simplest


def complement(deck: Deck) -> tuple[Deck, Number]:
    """The deck in x' = 1 - x wherever the cost is negative, and the constant that this leaves."""
    changed = deck.complemented

    def flipped(values: tuple[Number, ...]) -> list[Number]:
        return [-a if flip else a for a, flip in zip(values, changed, strict=True)]

    def moved(values: tuple[Number, ...]) -> Number:
        return simplest(sum(a for a, flip in zip(values, changed, strict=True) if flip))

    rhs = [d - moved(row) for row, d in zip(deck.rows, deck.rhs, strict=True)]
    return Deck(flipped(deck.costs), map(flipped, deck.rows), rhs), moved(deck.costs)


def original(deck: Deck, x: tuple[int, ...]) -> tuple[int, ...]:
    """Undo the change for the first variables, or for all."""
    return tuple(value ^ flip for value, flip in zip(x, deck.complemented, strict=False))
