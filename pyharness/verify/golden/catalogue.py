"""The published runs, and how each is regenerated from its input in `golden/decks/`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from pyharness.formats.problems import read_model
from pyharness.model.numbers import decimal_text
from pyharness.model.run import RunSettings
from pyharness.thesis.run import paper, run_with
from pyharness.verify.golden.regenerated import Regenerated
from pyharness.verify.golden.worked import balas_example, chain_example, sep_example


@dataclass(frozen=True, slots=True)
class GoldenRun:
    """Its evidence is `printed/NAME.txt`, and its golden listing `listings/NAME.lst`."""

    name: str
    title: str
    deck: str
    regenerate: Callable[[Path], Regenerated]
    printed: bool = True
    """False for a run that no publication shows."""


def program_run(settings: RunSettings, deck: Path) -> Regenerated:
    """One of the two Fortran programs."""
    run = run_with(read_model(deck), settings)
    answer = run.status if run.objective is None else f"z = {decimal_text(run.objective)}"
    return Regenerated(f"{len(run.rows)} iterations, {answer}", paper(run), run.trace)


GOLDEN_RUNS = (
    GoldenRun(
        "sep",
        "SEP, run on 14 October 1975 (Bezaut 1975, II.D.e)",
        "thesis.deck",
        partial(program_run, RunSettings("sep")),
    ),
    GoldenRun(
        "balas",
        "Balas, run on 27 October 1975 (Bezaut 1975, III.E)",
        "thesis.deck",
        partial(program_run, RunSettings("balas")),
    ),
    GoldenRun(
        "balas-corrected",
        "Balas as the text describes it (Bezaut 1975, III.C)",
        "thesis.deck",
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
