"""Where the arithmetic of 1975 may have left our exact one (Bezaut 1975, II.D.e and III.E)."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from pyharness.model.deck import Deck
from pyharness.model.numbers import Number, decimal_text, scaled_to_whole
from pyharness.model.run_record import RunRecord, RunSettings
from pyharness.reference.bezaut.complement import complement

_FRACTION = 2**27
_INFINITY = 2**31 - 1
"""The starting value of SOLL."""
_DOUBT = "so 1975 may have printed otherwise"


def arithmetic_notes(record: RunRecord) -> Iterator[str]:
    """A corrected run does not claim to be that of 1975, so it has none."""
    if record.settings.corrected:
        return
    deck = record.deck
    if inexact := next(_inexact(record.settings, deck), None):
        yield f"the UNIVAC's 27-bit fraction could not hold {inexact}, {_DOUBT}; this run is exact"
    least = sum(min(cost, 0) for cost in deck.costs)
    if any(row.value - least >= _INFINITY for row in record.rows):
        yield f"the costs add up to {_INFINITY:,} or more, which stood for infinity, {_DOUBT}"


def _inexact(settings: RunSettings, deck: Deck) -> Iterator[str]:
    """The numbers of the deck, then the sums that the program could form of them."""
    numbers = (*deck.costs, *(a for row in deck.rows for a in row), *deck.rhs)
    yield from (decimal_text(a) for a in numbers if not _holds([a], max(a, -a)))
    program, (standard, _) = settings.program, complement(deck)
    if not _holds(standard.costs, sum(standard.costs)):
        yield "every sum of the costs"
    shortfalls: list[Number] = []
    terms: list[Number] = []
    summed = deck if settings.conjectured else standard
    for i, (row, d) in enumerate(zip(summed.rows, summed.rhs, strict=True), start=1):
        gain, loss = sum(a for a in row if a > 0), -sum(a for a in row if a < 0)
        # SEP compares a sum with d, where Balas takes it from d.
        sums = (gain, loss, d, -d, *((gain - d, d + loss) if program == "balas" else ()))
        if not _holds([*row, d], max(sums)):
            yield f"every sum in constraint {i}"
        if d + loss > 0:
            shortfalls.append(d + loss)
            terms += [*row, d]
    if program == "balas" and not _holds(terms, sum(shortfalls)):
        yield "every score"


def _holds(terms: Sequence[Number], largest: Number) -> bool:
    """Whether sums of these terms are exact up to that size: it is counted in their lowest bit."""
    whole, scale = scaled_to_whole(terms)
    common = math.gcd(*whole)
    return scale.bit_count() == 1 and largest <= Fraction(common & -common, scale) * _FRACTION
