"""A deck punched for the FORMATs of 1975: `I2` for a count and `25E5.0` for the numbers."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import lru_cache

from pyharness.formats.decks.cards import FIELD_WIDTH, FIELDS_PER_CARD
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, decimal_text, exact

_LARGEST_COUNT = 99


def punched_text(deck: Deck) -> str:
    """The cards, one to a line. A number that five columns cannot hold is refused, not rounded."""
    if max(len(deck.costs), len(deck.rows)) > _LARGEST_COUNT:
        raise InputError(f"more than {_LARGEST_COUNT} variables or constraints do not fit I2")
    cards = [f"{len(deck.costs):2}", *_cards(deck.costs), f"{len(deck.rows):2}"]
    for row, d in zip(deck.rows, deck.rhs, strict=True):
        cards += _cards((*row, d))
    return "".join(f"{card}\n" for card in cards)


def can_be_punched(value: Number) -> bool:
    """Whether five columns hold the number exactly."""
    return _spelling(value) is not None


def _cards(values: Sequence[Number]) -> Iterator[str]:
    for start in range(0, len(values), FIELDS_PER_CARD):
        yield "".join(map(_field, values[start : start + FIELDS_PER_CARD]))


def _field(value: Number) -> str:
    if (spelling := _spelling(value)) is None:
        text = decimal_text(value)
        raise InputError(f"{text} cannot be punched in the {FIELD_WIDTH} columns of E5.0")
    return spelling.rjust(FIELD_WIDTH)


@lru_cache(maxsize=4096)
def _spelling(value: Number) -> str | None:
    """The plainest that fits: `12.`, then `12345` or `-.125`, then `12E6`."""
    text = decimal_text(value)
    sign, digits, exponent = Decimal(text).normalize().as_tuple()
    scaled = f"{'-' * sign}{''.join(map(str, digits))}E{exponent}"
    spellings = (text if "." in text else f"{text}.", re.sub(r"\b0\.", ".", text), scaled)
    return next((s for s in spellings if len(s) <= FIELD_WIDTH and exact(s) == value), None)
