"""A user's own implementation of SEP or Balas, put under the same test."""

import json
import shlex
import subprocess
import sys
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias

from pyharness.formats.deck import deck_text
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.model.reduction import reduce_to_deck
from pyharness.model.run import Program, RunSettings, RunStatus
from pyharness.thesis.run import Run, run_with
from pyharness.verify.crosscheck.cases import Case
from pyharness.verify.crosscheck.rows import Difference, first_row_difference, mode_name

Implementation: TypeAlias = Callable[[Deck], Mapping[str, Any] | Run]

_SECONDS = 30
_PATH = "{}"
_ANSWERED = (0, 3)
_SHOWS_THE_DEFECT = {
    "sep": Deck([1, 1, 2], [[1, 1, 1]], [2]),
    "balas": Deck([-1, -2], [[-1, -1]], [-1]),
}


@dataclass(frozen=True, slots=True)
class Command:
    """A program that prints the JSON of `run`. It gets the deck on standard input, and as `{}`."""

    words: tuple[str, ...]

    def __call__(self, deck: Deck) -> Any:
        with TemporaryDirectory() as folder:
            path, text = Path(folder, "problem.deck"), deck_text(deck)
            path.write_text(text, encoding="ascii")
            words = [str(path) if word == _PATH else word for word in self.words]
            done = subprocess.run(
                words, input=text.encode(), capture_output=True, timeout=_SECONDS, check=False
            )
        try:
            document = json.loads(done.stdout)
        except ValueError:
            document = None
        if (
            done.returncode not in _ANSWERED
            or not isinstance(document, dict)
            or "rows" not in document
        ):
            complaint = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise ValueError(f"it failed or gave no run (exit code {done.returncode}). {complaint}")
        return document


@dataclass(frozen=True, slots=True)
class ExternalCheck:
    """An implementation, and the program and mode that it is held against."""

    implementation: Implementation
    settings: RunSettings

    def __call__(self, case: Case, tally: Counter[str]) -> Difference | None:
        deck = reduce_to_deck(case.problem).deck
        if not deck.costs:
            return None
        check = f"{mode_name(self.settings)}: yours against ours"
        try:
            found = _document(self.implementation(deck))
        except Exception as error:  # Whatever a user's code raises is a finding, not our failure.
            return Difference(check, None, "the run", "an answer", _told(error))
        # Their table and their row limit are their own affair; an overflow is that of 1975.
        settings = self.settings
        if found["status"] != RunStatus.OVERFLOW:
            limit = len(found["rows"]) + (found["status"] != RunStatus.ROW_LIMIT)
            settings = replace(settings, table_size=sys.maxsize, row_limit=max(1, limit))
        expected = _document(run_with(deck, settings))
        tally["rows_compared"] += len(expected["rows"])
        return first_row_difference(check, expected, found)


def external_check(
    against: Implementation | str, program: Program | None, corrected: bool | None
) -> ExternalCheck:
    """What is not said is told from the answers to two decks on which the 1975 defects show."""
    try:
        implementation = _working_command(against) if isinstance(against, str) else against
        if program is None:
            rows = _document(implementation(_SHOWS_THE_DEFECT["sep"]))["rows"]
            program = "sep" if sum(row.get("parent") == 0 for row in rows) == 2 else "balas"
        if corrected is None:
            deck = _SHOWS_THE_DEFECT[program]
            corrected = not all(_document(implementation(deck)).get("x") or [0])
    except Exception as error:
        raise InputError(
            f"your implementation fails on a first small deck: {_told(error)}"
        ) from error
    return ExternalCheck(implementation, RunSettings(program, corrected))


def _working_command(line: str) -> Command:
    """A command without `{}` that does not read standard input gets the file as its last word."""
    command = Command(tuple(shlex.split(line)))
    if not command.words:
        raise ValueError("the command is empty")
    try:
        command(_SHOWS_THE_DEFECT["sep"])
    except ValueError as first_failure:
        command = Command((*command.words, _PATH))
        try:
            command(_SHOWS_THE_DEFECT["sep"])
        except ValueError:
            raise first_failure from None
    return command


def _document(run: Mapping[str, Any] | Run) -> dict[str, Any]:
    if isinstance(run, Run):
        run = {"status": run.status, "objective": run.objective, "x": run.x, "rows": run.rows}
    rows = [row._asdict() if hasattr(row, "_asdict") else dict(row) for row in run["rows"]]
    return {name: run.get(name) for name in ("status", "objective", "x")} | {"rows": rows}


def _told(error: Exception) -> str:
    return f"{type(error).__name__}: {error}".strip()
