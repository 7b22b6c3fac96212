"""The published runs, and how each is regenerated from its input in `golden/decks/`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from pyharness.formats.problems import read_model
from pyharness.model.deck import Deck
from pyharness.model.numbers import decimal_text
from pyharness.model.run_record import RunRecord, RunSettings, RunStatus
from pyharness.model.run_trace import rows_trace
from pyharness.model.trace import Trace
from pyharness.thesis.closing import explained_trace
from pyharness.thesis.printer import program_listing
from pyharness.thesis.running import record_of, run_with
from pyharness.verify.golden.choices import BALAS_OF_THE_TEXT
from pyharness.verify.golden.kinds import Source
from pyharness.verify.golden.regenerated import Regenerated, last_row
from pyharness.verify.golden.rerun import Reruns
from pyharness.verify.golden.worked import balas_example, chain_example, sep_example

THESIS_DECK = "thesis.deck"


@dataclass(frozen=True, slots=True)
class GoldenRun:
    """One run, and where its files are."""

    name: str
    title: str
    deck: str
    regenerate: Callable[[Path], Regenerated]
    source: Source | None = Source.HAND
    """None for a run that no publication shows."""

    def files(self, golden: Path) -> tuple[Path, Path | None, Path]:
        """Its input, its evidence if it has any, and its golden listing."""
        evidence = golden / "printed" / f"{self.name}.txt" if self.source else None
        return golden / "decks" / self.deck, evidence, golden / "listings" / f"{self.name}.lst"


def program_run(settings: RunSettings, deck: Path) -> Regenerated:
    """One of the two Fortran programs."""
    run = run_with(read_model(deck), settings)
    return replace(_regenerated(record_of(run), explained_trace(run)), record=record_of(run))


def text_run(deck: Deck) -> Regenerated:
    """Balas's algorithm to the letter of the thesis, which neither mode of the program follows."""
    record = Reruns("balas", deck).record(BALAS_OF_THE_TEXT)
    names = [f"x{j}" for j in range(1, len(deck.costs) + 1)]
    finished = record.status is not RunStatus.ROW_LIMIT
    return _regenerated(record, rows_trace("balas", deck, record.rows, names, finished))


def _regenerated(record: RunRecord, trace: Trace) -> Regenerated:
    answer = record.status if record.objective is None else f"z = {decimal_text(record.objective)}"
    summary = f"{len(record.rows)} iterations, {answer}"
    return Regenerated(summary, program_listing(record), trace, last_row(record.rows))


GOLDEN_RUNS = (
    GoldenRun(
        "sep",
        "SEP, run on 14 October 1975 (Bezaut 1975, II.D.e)",
        THESIS_DECK,
        partial(program_run, RunSettings("sep")),
        source=Source.UNIVAC,
    ),
    GoldenRun(
        "balas",
        "Balas, run on 27 October 1975 (Bezaut 1975, III.E)",
        THESIS_DECK,
        partial(program_run, RunSettings("balas")),
        source=Source.UNIVAC,
    ),
    GoldenRun(
        "balas-corrected",
        "Balas with its defects mended (--corrected)",
        THESIS_DECK,
        partial(program_run, RunSettings("balas", corrected=True)),
        source=None,
    ),
    GoldenRun(
        "bezaut-2d",
        "The four-row table (Bezaut 1975, II.D.c)",
        "bezaut-2d.deck",
        partial(program_run, RunSettings("sep")),
    ),
    GoldenRun(
        "bezaut-2b", "SEP by hand (Bezaut 1975, II.B)", "bezaut-2b.deck", sep_example.regenerate
    ),
    GoldenRun(
        "bezaut-3d",
        "Balas by hand (Bezaut 1975, III.D)",
        "bezaut-3d.deck",
        balas_example.regenerate,
    ),
    GoldenRun(
        "roy-6b",
        "The shortest Hamiltonian chain (Roy 1969, 6b)",
        "roy-6b.csv",
        chain_example.regenerate,
    ),
)
