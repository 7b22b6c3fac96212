"""The published runs, and how each is regenerated from its input in `golden/decks/`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from pyharness.formats.problems import read_model
from pyharness.model.listing import Listing
from pyharness.model.numbers import decimal_text
from pyharness.model.run import RunSettings
from pyharness.model.trace import Trace
from pyharness.solver.programs import paper, run_with


@dataclass(frozen=True, slots=True)
class Regenerated:
    """What a run gives today."""

    summary: str
    listing: Listing
    trace: Trace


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
)
