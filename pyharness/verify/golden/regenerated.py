"""What a published run gives today."""

from dataclasses import dataclass

from pyharness.model.listing import Listing
from pyharness.model.trace import Trace


@dataclass(frozen=True, slots=True)
class Regenerated:
    """Its result in a few words, its listing and its tree."""

    summary: str
    listing: Listing
    trace: Trace
