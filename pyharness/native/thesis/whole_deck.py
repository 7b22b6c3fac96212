"""A deck scaled to the 64-bit whole numbers of the Fortran."""

import math
from fractions import Fraction

import numpy as np

from pyharness.model.deck import Deck
from pyharness.model.errors import NumbersTooLargeError
from pyharness.model.numbers import Number, scaled_to_whole, simplest

_LARGEST_SUM = 2**61
"""Every sum that the programs form is at most twice the sum of the absolute values of the data."""


class WholeDeck:
    """The arrays of a deck, and the way back from their values."""

    def __init__(self, deck: Deck, within: Number | None = None) -> None:
        costs, self._scale = scaled_to_whole(deck.costs)
        # One scale for all rows, because Balas adds their shortfalls together.
        entries, _ = scaled_to_whole([*deck.rhs, *(a for row in deck.rows for a in row)])
        span = sum(map(abs, costs))
        if max(span, sum(map(abs, entries))) > _LARGEST_SUM:
            raise NumbersTooLargeError
        self.variables = len(costs)
        self.one = min(self._scale, span + 1)
        """A cost of 1, scaled. If it is above every cost, it matters only that it is."""
        self.within = -1 if within is None else min(math.floor(within * self._scale), span)
        # f2py refuses an empty array, so a deck with no constraint gets 0 >= 0.
        table = np.array(entries or [0] * (self.variables + 1), dtype=np.int64)
        rows = max(len(deck.rhs), 1)
        matrix = table[rows:].reshape(rows, self.variables)
        self.arrays = (np.array(costs, dtype=np.int64), matrix, table[:rows])

    def value(self, whole: int) -> Number:
        """The objective that a value of the Fortran stands for."""
        return whole if self._scale == 1 else simplest(Fraction(whole, self._scale))
