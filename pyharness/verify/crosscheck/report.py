"""What a campaign came to, and the text in which the command and `print` show it."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from textwrap import fill

from pyharness.model.numbers import Number, decimal_text
from pyharness.model.problem import Problem
from pyharness.verify.crosscheck.run_differences import Difference

_LINE_WIDTH = 100
_COVERED = {
    "Decks": {"variables": "variables", "constraints": "constraints"},
    "Numbers": {
        "costs": "costs",
        "coefficients": "coefficients",
        "right_hand_sides": "right-hand sides",
    },
    "Precision": {"digits": "significant digits", "denominators": "denominators"},
    "Runs": {
        "sep_rows": "rows of SEP",
        "balas_rows": "rows of Balas",
        "incumbents": "successive incumbents",
        "values": "values",
    },
    "Other problems": {"other_variables": "variables", "other_constraints": "constraints"},
}
"""The lines that say what was covered, with the label of each range in them."""


@dataclass(frozen=True, slots=True)
class Disagreement:
    """A problem on which two implementations differ, after shrinking."""

    name: str
    problem: Problem = field(repr=False)
    text: str = field(repr=False)
    """As a deck, or as an LP file if it is not in the standard form."""
    difference: Difference
    saved_as: str | None


@dataclass(frozen=True, slots=True, repr=False)
class Crosscheck:
    """A campaign, which ends at its first disagreement. It is true only if it is `ok`."""

    compared: str
    problems: int
    counts: Mapping[str, int]
    disagreement: Disagreement | None
    not_exercised: tuple[str, ...] = ()
    """The counts that a campaign should reach, and this one did not."""
    notes: tuple[str, ...] = ()
    """What was assumed, or compared only in part."""
    covered: Mapping[str, tuple[Number, Number]] = field(default_factory=dict)
    """The least and the greatest of each size, number and run length that was tried."""
    not_compared: tuple[str, ...] = ()
    """The output and the files that were passed over, with examples."""

    @property
    def ok(self) -> bool:
        """Whether everything agreed."""
        return self.disagreement is None

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        return report_text(self)

    def __repr__(self) -> str:
        return f"Crosscheck(ok={self.ok}, problems={self.problems}; print it for the report)"


def report_text(report: Crosscheck, with_counts: bool = False) -> str:
    """Its last line is the verdict."""
    return "\n".join(_lines(report, with_counts))


def _lines(report: Crosscheck, with_counts: bool) -> Iterator[str]:
    yield f"Compared {report.compared} on {report.problems:,} problem(s)."
    if with_counts:
        yield from (f"{number:12,}  {_in_words(name)}" for name, number in report.counts.items())
    if (found := report.disagreement) is None:
        yield from _coverage(report)
    yield from (fill(note, _LINE_WIDTH, break_on_hyphens=False) for note in report.notes)
    if found is None:
        yield "No disagreement."
    else:
        saved = f", saved as {found.saved_as}" if found.saved_as else ""
        yield f"\nDISAGREEMENT on {found.name}{saved}:\n\n{found.text}\n{found.difference}"
        yield f"\nFailed: there is a disagreement on {found.name}."


def _coverage(report: Crosscheck) -> Iterator[str]:
    """What the verdict rests on, and what it does not."""
    yield "Covered:"
    for title, labels in _COVERED.items():
        measured = (name for name in labels if name in report.covered)
        if ranges := [f"{labels[name]} {_range_text(report.covered[name])}" for name in measured]:
            yield _item(f"{title}: {', '.join(ranges)}.")
    if report.not_compared:
        yield "Not compared:"
        yield from (f"  {text}" for text in report.not_compared)
    if report.not_exercised:
        events = ", ".join(map(_in_words, report.not_exercised))
        yield fill(f"Not exercised: {events}.", _LINE_WIDTH)


def _item(text: str) -> str:
    return fill(
        text, _LINE_WIDTH, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False
    )


def _range_text(ends: tuple[Number, Number]) -> str:
    least, greatest = map(decimal_text, ends)
    return least if least == greatest else f"{least} to {greatest}"


def _in_words(count: str) -> str:
    words = re.sub(r"\b[edk]$", lambda name: f"the set {name[0].upper()}", count.replace("_", " "))
    return words.replace("defects", "cases (a 1975 defect)")
