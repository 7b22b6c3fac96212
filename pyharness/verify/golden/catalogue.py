"""The published runs, and how each is regenerated from its input in `golden/decks/`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from pyharness.formats.problems import read_model
from pyharness.model.numbers import decimal_text
from pyharness.model.run import RunSettings
from pyharness.thesis.closing import explained_trace
from pyharness.thesis.run import paper, run_with
from pyharness.verify.golden.regenerated import Regenerated, last_row
from pyharness.verify.golden.worked import balas_example, chain_example, sep_example

THESIS_DECK = "thesis.deck"


@dataclass(frozen=True, slots=True)
class GoldenRun:
    """One run, and where its files are."""

    name: str
    title: str
    deck: str
    regenerate: Callable[[Path], Regenerated]
    printed: bool = True
    """False for a run that no publication shows."""

    def files(self, golden: Path) -> tuple[Path, Path | None, Path]:
        """Its input, its evidence if it has any, and its golden listing."""
        evidence = golden / "printed" / f"{self.name}.txt" if self.printed else None
        return golden / "decks" / self.deck, evidence, golden / "listings" / f"{self.name}.lst"


def program_run(settings: RunSettings, deck: Path) -> Regenerated:
    """One of the two Fortran programs."""
    run = run_with(read_model(deck), settings)
    answer = run.status if run.objective is None else f"z = {decimal_text(run.objective)}"
    summary = f"{len(run.rows)} iterations, {answer}"
    return Regenerated(summary, paper(run), explained_trace(run), last_row(run.rows))


GOLDEN_RUNS = (
    GoldenRun(
        "sep",
        "SEP, run on 14 October 1975 (Bezaut 1975, II.D.e)",
        THESIS_DECK,
        partial(program_run, RunSettings("sep")),
    ),
    GoldenRun(
        "balas",
        "Balas, run on 27 October 1975 (Bezaut 1975, III.E)",
        THESIS_DECK,
        partial(program_run, RunSettings("balas")),
    ),
    GoldenRun(
        "balas-corrected",
        "Balas with its defects mended (--corrected)",
        THESIS_DECK,
        partial(program_run, RunSettings("balas", corrected=True)),
        printed=False,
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
