"""What checking or recording a folder came to."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from textwrap import indent

from pyharness.model.numbers import decimal_text
from pyharness.model.run_record import Program, RunSettings
from pyharness.thesis.comparison import ListingDifference
from pyharness.thesis.running import Run, record_of
from pyharness.verify.crosscheck.run_differences import Difference

_IGNORED_SHOWN = 10


class CheckStatus(StrEnum):
    """What became of a run."""

    PASSED = "passed"
    FAILED = "failed"
    RECORDED = "recorded"
    UPDATED = "updated"
    UNCHANGED = "unchanged"
    REMOVED = "removed"


@dataclass(frozen=True, slots=True)
class CheckedRun:
    """One line of the report."""

    deck: str
    program: Program | None
    """None if the deck could not be run at all."""
    result: CheckStatus
    summary: str
    difference: ListingDifference | Difference | None = None
    files: tuple[str, ...] = ()
    """Those written or removed."""

    def __str__(self) -> str:
        mark = self.result.upper() if self.result is CheckStatus.FAILED else self.result
        name = f"{self.deck} {self.program}" if self.program else self.deck
        verb = "deleted" if self.result is CheckStatus.REMOVED else "wrote"
        details = [str(self.difference)] if self.difference else []
        details += [f"{verb} {' and '.join(self.files)}"] if self.files else []
        return "\n".join(
            [f"{mark:9} {name}: {self.summary}", *(indent(d, "    ") for d in details)]
        )


@dataclass(frozen=True, slots=True)
class SuiteReport:
    """Every run of a folder."""

    runs: tuple[CheckedRun, ...]
    ignored: tuple[str, ...]
    """Files that are neither decks nor their records."""
    notes: tuple[str, ...]

    @property
    def ok(self) -> bool:
        """Whether no run failed. A folder without a deck is a failed run."""
        return all(run.result is not CheckStatus.FAILED for run in self.runs)

    @property
    def counts(self) -> dict[CheckStatus, int]:
        """How many runs have each result."""
        return dict(Counter(run.result for run in self.runs))

    def ending(self) -> Iterator[str]:
        """The lines that follow those of the runs."""
        if self.ignored:
            more = len(self.ignored) - _IGNORED_SHOWN
            names = ", ".join(self.ignored[:_IGNORED_SHOWN]) + f" and {more} more" * (more > 0)
            yield f"Not decks, so ignored: {names}"
        yield from self.notes
        yield ", ".join(f"{count} {mark}" for mark, count in self.counts.items()) + "."


def run_summary(run: Run) -> str:
    """How a run ended, and its settings where they are not the defaults."""
    value = [] if run.objective is None else [f"z = {decimal_text(run.objective)}"]
    settings = unusual_settings(record_of(run).settings)
    return ", ".join([run.status, *value, f"{len(run.rows):,} row(s)", *settings])


def unusual_settings(settings: RunSettings) -> list[str]:
    """Each setting that is not the default, in words."""
    default = RunSettings(settings.program)
    unusual = {
        "corrected": settings.corrected,
        "conjectured": settings.conjectured,
        "as written": settings.as_written,
        f"table of {settings.table_size:,}": settings.table_size != default.table_size,
        f"row limit {settings.row_limit:,}": settings.row_limit != default.row_limit,
    }
    return [words for words, applies in unusual.items() if applies]
