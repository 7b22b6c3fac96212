"""Assertions for a user's own regression tests."""

from pyharness.formats.text import FilePath, read_text
from pyharness.model.listing import Line, Listing
from pyharness.thesis.comparison import first_difference
from pyharness.thesis.run import Run, paper

__all__ = ["assert_listing_matches"]


def assert_listing_matches(listing: Run | str, golden: FilePath) -> None:
    """Fail, showing the first row that differs, unless a run or a text matches a saved listing."""
    __tracebackhide__ = True
    if isinstance(listing, str):
        lines = Listing(tuple(Line((text,)) for text in listing.split("\n")))
    else:
        lines = paper(listing)
    if difference := first_difference(lines, read_text(golden)):
        raise AssertionError(str(difference))
