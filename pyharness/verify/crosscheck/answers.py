"""Ask a user's implementation about a deck, and read what it gives: JSON, a listing or fields."""

import os
import signal
import subprocess
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias

from pyharness.formats.decks.deck import deck_text
from pyharness.formats.decks.printed_run import parse_listing
from pyharness.formats.decks.punching import punched_text
from pyharness.formats.json_text import is_json, parse_json
from pyharness.formats.text import LARGEST_INPUT, decode
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.model.result import Result
from pyharness.thesis.run import Run, record_of

Implementation: TypeAlias = Callable[[Deck], Mapping[str, Any] | Run | Result | str]

PATH = "{}"
_SECONDS = 30
_ANSWERED = (0, 3)
_LINES_SHOWN, _COLUMNS_SHOWN = 6, 200


class DifferenceKind(StrEnum):
    """What went wrong."""

    DIFFERENCE = "difference"
    STOPPED_EARLY = "stopped_early"
    CRASH = "crash"
    TIMEOUT = "timeout"
    UNREADABLE = "unreadable_output"
    MISSING_FIELD = "missing_field"


class NoAnswerError(Exception):
    """An implementation gave nothing that can be compared."""

    def __init__(self, kind: DifferenceKind, cause: str, printed: str | None = None) -> None:
        super().__init__(kind, cause, printed)
        self.kind, self.cause, self.printed = kind, cause, printed

    def __str__(self) -> str:
        return f"{self.kind.replace('_', ' ')}: {self.cause}{printed_lines(self.printed)}"


@dataclass(frozen=True, slots=True)
class Answer:
    """The fields of the JSON of `run`, as far as they were given."""

    fields: Mapping[str, Any]
    printed: str | None = None
    """The start and the end of the output."""
    is_listing: bool = False


@dataclass(frozen=True, slots=True)
class Command:
    """A program that gets the deck on standard input, and as a file in place of `{}`."""

    words: tuple[str, ...]
    punched: bool = False

    def output(self, deck: Deck) -> tuple[bytes, str]:
        """Its standard output, and an excerpt of both its streams."""
        cards = punched_text(deck) if self.punched else deck_text(deck)
        with TemporaryDirectory() as folder:
            path, complaints = Path(folder, "problem.deck"), Path(folder, "stderr")
            path.write_text(cards, encoding="ascii")
            words = [str(path) if word == PATH else word for word in self.words]
            output, code = _execute(words, path, complaints)
            with complaints.open("rb") as file:
                printed = "\n".join(filter(None, map(_excerpt, (output, file.read(2**20)))))
        if code is None:
            raise NoAnswerError(
                DifferenceKind.TIMEOUT, f"it had not ended after {_SECONDS} s", printed
            )
        if len(output) <= LARGEST_INPUT and code not in _ANSWERED:
            cause = f"exit code {code}" if code > 0 else f"killed by signal {-code}"
            raise NoAnswerError(DifferenceKind.CRASH, cause, printed)
        return output, printed


def ask(implementation: Implementation | Command, deck: Deck, with_rows: bool = True) -> Answer:
    """Its answer, which has a status and, if wanted, rows that are mappings."""
    if isinstance(implementation, Command):
        answer = _read(*implementation.output(deck), deck)
    else:
        try:
            given = implementation(deck)
        except (Exception, SystemExit) as error:  # A finding about their code, not our failure.
            raise NoAnswerError(
                DifferenceKind.CRASH, f"{type(error).__name__}: {error}".strip()
            ) from None
        answer = _returned(given, deck)
    if not isinstance(answer.fields, Mapping):
        cause = f"expected the fields of a run, not {type(answer.fields).__name__}"
        raise NoAnswerError(DifferenceKind.UNREADABLE, cause, answer.printed)
    for name in ("rows", "status") if with_rows else ("status",):
        if name not in answer.fields:
            hint = "; --optimum-only needs none" if name == "rows" else ""
            raise NoAnswerError(
                DifferenceKind.MISSING_FIELD, f"it gave no {name}{hint}", answer.printed
            )
    return _with_plain_rows(answer) if with_rows else answer


def printed_lines(printed: str | None) -> str:
    """What an implementation printed, to go under a message."""
    if printed is None:
        return ""
    lines = "".join(f"\n    | {line}" for line in printed.splitlines())
    return f"\n  it printed:{lines or ' nothing'}"


def _execute(words: list[str], deck: Path, complaints: Path) -> tuple[bytes, int | None]:
    """The output, up to a limit, and the exit code: None if time ran out."""
    with deck.open("rb") as stdin, complaints.open("wb") as stderr:
        try:
            process = subprocess.Popen(
                words, stdin=stdin, stdout=subprocess.PIPE, stderr=stderr, start_new_session=True
            )
        except OSError as error:
            raise NoAnswerError(
                DifferenceKind.CRASH, f"cannot start {words[0]}: {error.strerror}"
            ) from None
    late = threading.Event()

    def give_up() -> None:
        late.set()
        _kill(process)

    timer = threading.Timer(_SECONDS, give_up)
    with process:
        try:
            timer.start()
            assert process.stdout is not None
            output = process.stdout.read(LARGEST_INPUT + 1)
            if len(output) <= LARGEST_INPUT:
                process.wait()
        finally:
            timer.cancel()
            _kill(process)
    return output, None if late.is_set() else process.returncode


def _kill(process: "subprocess.Popen[bytes]") -> None:
    """With its children, or the program behind a shell script would run on."""
    if process.returncode is None:
        with suppress(OSError):
            if os.name == "posix":
                os.killpg(process.pid, signal.SIGKILL)
            process.kill()


def _returned(given: Any, deck: Deck) -> Answer:
    if isinstance(given, str):
        output = given.encode(errors="replace")
        return _read(output, _excerpt(output), deck)
    if isinstance(given, Run | Result):
        fields = {name: getattr(given, name) for name in ("status", "objective", "x")}
        if isinstance(given, Run):
            tables = record_of(given).tables
            fields |= {"rows": given.rows, "tables": tables, "variables": given.variables}
        return Answer(fields)
    return Answer(given)


def _read(output: bytes, printed: str, deck: Deck) -> Answer:
    try:
        text = decode(output, "its output")
        if is_json(text):
            return Answer(parse_json(text, float), printed)
        return Answer(parse_listing(text, len(deck.costs)), printed, is_listing=True)
    except InputError as error:
        cause = str(error) if output.strip() else "it gave no output"
        raise NoAnswerError(DifferenceKind.UNREADABLE, cause, printed) from None


def _with_plain_rows(answer: Answer) -> Answer:
    try:
        rows = [r._asdict() if hasattr(r, "_asdict") else dict(r) for r in answer.fields["rows"]]
    except (TypeError, ValueError):
        cause = "rows is not a list of rows with named fields"
        raise NoAnswerError(DifferenceKind.UNREADABLE, cause, answer.printed) from None
    return Answer({**answer.fields, "rows": rows}, answer.printed, answer.is_listing)


def _excerpt(output: bytes) -> str:
    if len(output) > 2**16:
        output = output[: 2**15] + b"..." + output[-(2**15) :]
    lines = [line.rstrip() for line in output.decode(errors="replace").splitlines() if line.strip()]
    if len(lines) > 2 * _LINES_SHOWN:
        lines[_LINES_SHOWN:-_LINES_SHOWN] = ["..."]
    cut = (s if len(s) <= _COLUMNS_SHOWN else f"{s[:_COLUMNS_SHOWN]}..." for s in lines)
    return "\n".join("".join(c if c.isprintable() else " " for c in line) for line in cut)
