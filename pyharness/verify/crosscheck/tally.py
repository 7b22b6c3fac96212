"""What a campaign has run so far, and what it has left uncompared."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import accumulate

from pyharness.model.deck import Deck
from pyharness.model.numbers import Number, decimal_text
from pyharness.model.run_record import RunRecord
from pyharness.verify.crosscheck.answers import Answer

_LINES_KEPT = 10


@dataclass(slots=True)
class Tally:
    """Each batch of problems has its own, and they are added up in order."""

    counts: Counter[str] = field(default_factory=Counter)
    ranges: dict[str, tuple[Number, Number]] = field(default_factory=dict)
    """The least and the greatest of each quantity that was measured."""
    unread: dict[str, dict[str, str]] = field(default_factory=dict)
    """For each kind of output that was not compared, examples of its lines, by their wording."""

    def measure(self, name: str, numbers: Iterable[Number]) -> None:
        """Widen a range to hold these numbers."""
        if every := [*numbers, *self.ranges.get(name, ())]:
            self.ranges[name] = (min(every), max(every))

    def measure_deck(self, deck: Deck) -> None:
        """Its sizes and its numbers."""
        coefficients = [a for row in deck.rows for a in row]
        self.measure("variables", [len(deck.costs)])
        self.measure("constraints", [len(deck.rows)])
        self.measure("costs", deck.costs)
        self.measure("coefficients", coefficients)
        self.measure("right_hand_sides", deck.rhs)
        numbers = {*deck.costs, *coefficients, *deck.rhs}
        self.measure("digits", (_significant_digits(number) for number in numbers if number))
        self.measure("denominators", (number.denominator for number in numbers))

    def measure_run(self, record: RunRecord, rows: int) -> None:
        """The length and the values of a run, of which the first `rows` were compared."""
        self.measure(f"{record.settings.program}_rows", [rows])
        self.measure("values", {row.value for row in record.rows[:rows]})
        solutions = [row.value for row in record.rows[:rows] if row.solution]
        self.measure("incumbents", [len(set(accumulate(solutions, min)))])

    def keep_unread(self, answer: Answer) -> None:
        """Count the output that is not compared, and keep examples for the report to show."""
        self.counts["calls_that_printed"] += answer.has_printed
        unread = {"runs_with_standard_error": answer.stderr.splitlines()}
        if (listing := answer.listing) is not None:
            self.counts["listings_with_an_echo"] += listing.has_echo
            unread["listings_with_lines_not_understood"] = listing.not_understood
            unread["listings_with_text_after_the_ending"] = listing.after_the_ending
        for kind, lines in unread.items():
            self.counts[kind] += bool(lines)
            self._keep_examples(kind, lines)

    def add(self, other: "Tally") -> None:
        """Take in the tally of later problems."""
        self.counts += other.counts
        for name, ends in other.ranges.items():
            self.measure(name, ends)
        for kind, examples in other.unread.items():
            self._keep_examples(kind, examples.values())

    def _keep_examples(self, kind: str, lines: Iterable[str]) -> None:
        """Lines that differ only in their numbers count as one, so that a rare one finds room."""
        for line in lines:
            examples = self.unread.setdefault(kind, {})
            if len(examples) < _LINES_KEPT:
                examples.setdefault(re.sub(r"[\d\W]+", "", line), line)


def _significant_digits(number: Number) -> int:
    return len(decimal_text(number).replace(".", "").strip("-0"))
