"""What a published run gives today."""

from dataclasses import dataclass, field
from typing import TypeAlias

from pyharness.model.listing import Listing
from pyharness.model.run_record import Row, RunRecord
from pyharness.model.trace import Trace

Values: TypeAlias = dict[tuple[str, str], str]
"""Cells by their row and their column."""

LAST_ROW = ("optimum", "after row")
"""The place of a fact that is no cell of the listing: the row that the optimum line follows."""


@dataclass(frozen=True, slots=True)
class Regenerated:
    """Its result in a few words, its listing and its tree."""

    summary: str
    listing: Listing
    trace: Trace
    unlisted: Values = field(default_factory=dict)
    """What the publication states and the listing has no cell for."""
    record: RunRecord | None = None
    """If it is a run of one of the two programs."""

    def values(self) -> Values:
        """All that the evidence can be held against."""
        return self.listing.values() | self.unlisted


def last_row(rows: tuple[Row, ...]) -> Values:
    """Without it, a run that went on past the last printed row would pass."""
    return {LAST_ROW: str(len(rows))}
