"""A search of either 1975 program, held in Fortran and advanced in bounded steps."""

import math
import weakref
from abc import ABC, abstractmethod
from collections.abc import Callable
from enum import IntEnum
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from pyharness.model.deck import Deck
from pyharness.model.errors import NumbersTooLargeError
from pyharness.model.numbers import Number, scaled_to_whole, simplest
from pyharness.model.run_record import Row, RunSettings
from pyharness.native._thesis import thesis_binding as fortran

_OPERATIONS_PER_CALL = 20_000_000
_ROWS_PER_CALL = 50_000
_CELLS_PER_CALL = 200_000
"""All three keep a call to some hundredths of a second: Python sees Ctrl-C only between calls."""

LARGEST_TABLE = 2**31 - 2
"""The Fortran counts its rows in 32 bits."""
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


class Event(IntEnum):
    """Why the Fortran returned; the numbers are those of the module `standard_form`."""

    ROWS_SPENT = 0
    SOLUTION = 1
    TABLE_FULL = 2
    FINISHED = 3


class ThesisSearch(ABC):
    """What the two programs have in common."""

    _best: Callable[[int, int], tuple[int, int, NDArray[np.int8]]]
    _least_open: Callable[[int], int]
    _handle: int

    def __init__(self, deck: Deck, within: Number | None, recorded: int) -> None:
        self._deck = WholeDeck(deck, within)
        self._recorded = recorded
        self._stride = min(_ROWS_PER_CALL, 1 + _OPERATIONS_PER_CALL // self._deck.arrays[1].size)
        self._rows: list[Row] = []
        self.iterations = 0

    @abstractmethod
    def advance(self, most: int | None = None) -> Event:
        """Make some more rows, and at most this many."""

    def rows(self) -> tuple[Row, ...]:
        """The first iterations, as many as were to be recorded."""
        return tuple(self._rows[: self._recorded])

    def solution(self) -> tuple[Number, tuple[int, ...]] | None:
        """The value and the point of the last solution accepted."""
        found, value, x = self._best(self._handle, self._deck.variables)
        return (self._deck.value(value), tuple(x.tolist())) if found else None

    def bound(self) -> Number:
        """No solution still to be found is below this."""
        return self._deck.value(self._least_open(self._handle))

    def _last_iteration(self, most: int | None) -> int:
        return self.iterations + (self._stride if most is None else min(most, self._stride))


class SepSearch(ThesisSearch):
    """The SEP program. After `TABLE_FULL`, compact before advancing."""

    _best = staticmethod(fortran.sep_best)
    _least_open = staticmethod(fortran.sep_least_open)

    def __init__(
        self, deck: Deck, settings: RunSettings, within: Number | None = None, recorded: int = 0
    ) -> None:
        super().__init__(deck, within, recorded)
        self.table_size = settings.table_size
        self._handle, started = fortran.sep_open(
            *self._deck.arrays, self._deck.within, self.table_size, settings.corrected
        )
        weakref.finalize(self, fortran.sep_close, self._handle)
        if not started:
            raise MemoryError(f"no room for a table of {self.table_size:,} rows")
        if settings.conjectured:
            fortran.sep_conjecture(self._handle, self._deck.one)
        self._compacted_away = 0

    @property
    def length(self) -> int:
        """The rows in the table."""
        return self.iterations - self._compacted_away

    def advance(self, most: int | None = None) -> Event:
        event, self.iterations = fortran.sep_advance(self._handle, self._last_iteration(most))
        return Event(event)

    def table(self) -> tuple[int, ...]:
        """The iterations in the table. Those not seen before join the record."""
        step = 1 + _CELLS_PER_CALL // (self._deck.variables + 6)
        pieces = (self._read(k, min(step, self.length - k)) for k in range(0, self.length, step))
        return tuple(iteration for piece in pieces for iteration in piece)

    def _read(self, skipped: int, length: int) -> list[int]:
        cells, points = fortran.sep_rows(self._handle, self._deck.variables, skipped, length)
        new = cells[:, 0] > len(self._rows)
        for (iteration, parent, value, solution, fixed, viable), x in zip(
            cells[new].tolist(), points[new].tolist(), strict=True
        ):
            value = self._deck.value(value)
            self._rows.append(
                Row(iteration, parent, tuple(x), value, bool(solution), fixed, bool(viable))
            )
        return list(cells[:, 0].tolist())

    def rows(self) -> tuple[Row, ...]:
        self._record()
        return super().rows()

    def compact(self) -> bool:
        """Keep the pendant rows alone. False if the table overflows all the same."""
        self._record()
        kept, overflowed = fortran.sep_compact(self._handle)
        self._compacted_away = self.iterations - kept
        return not overflowed

    def enlarge(self, table_size: int) -> bool:
        """Lengthen the table. False if the memory is not to be had."""
        resized = fortran.sep_resize(self._handle, table_size)
        self.table_size = table_size if resized else self.table_size
        return bool(resized)

    def _record(self) -> None:
        if len(self._rows) < min(self._recorded, self.iterations):
            self.table()


class BalasSearch(ThesisSearch):
    """The Balas program."""

    _best = staticmethod(fortran.balas_best)
    _least_open = staticmethod(fortran.balas_least_open)

    def __init__(
        self, deck: Deck, settings: RunSettings, within: Number | None = None, recorded: int = 0
    ) -> None:
        super().__init__(deck, within, recorded)
        self._handle = fortran.balas_open(*self._deck.arrays, self._deck.within, settings.corrected)
        weakref.finalize(self, fortran.balas_close, self._handle)

    def advance(self, most: int | None = None) -> Event:
        last = self._last_iteration(most)
        # The program keeps no table, so each row that is to be recorded is read as it is made.
        while self.iterations < min(last, self._recorded):
            if fortran.balas_advance(self._handle, self.iterations)[0] == Event.FINISHED:
                return Event.FINISHED
            cells, x, accepted = fortran.balas_row(self._handle, self._deck.variables)
            self.iterations, parent, value, solution = cells.tolist()
            value = self._deck.value(value)
            self._rows.append(Row(self.iterations, parent, tuple(x.tolist()), value, solution == 1))
            if accepted:
                return Event.SOLUTION
        event, self.iterations = fortran.balas_advance(self._handle, last)
        return Event(event)
