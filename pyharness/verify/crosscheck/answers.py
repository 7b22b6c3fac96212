"""Ask a user's implementation about a deck, and read what it gives: JSON, a listing or fields."""

import os
import re
import traceback
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields, is_dataclass, replace
from enum import StrEnum
from io import BytesIO
from typing import Any, BinaryIO, TypeAlias

from pyharness.formats.decks.deck import deck_text
from pyharness.formats.decks.printed_run import ENDINGS_UNDERSTOOD, PrintedRun, parse_listing
from pyharness.formats.json_text import is_json, parse_json
from pyharness.formats.text import decode
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.model.result import Result
from pyharness.thesis.running import Run, record_of

Implementation: TypeAlias = Callable[[Deck], Mapping[str, Any] | Run | Result | str]

FRAMES_SHOWN = 20
_SECONDS = 30
_LINES_SHOWN, _COLUMNS_SHOWN, _BYTES_AT_EACH_END = 6, 200, 2**15
_OUR_MODULES = ("pyharness.", "importlib")
_JSON_STATUS = re.compile(r"""["']status["']\s*:""")
_WANTED = (
    "A run has status, objective, x and rows. A row has iteration, parent, x, value and solution,\n"
    "and in SEP also fixed and viable. Each may be a dict, a named tuple or a dataclass."
)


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
        return f"{self.kind.replace('_', ' ')}: {self.cause}{what_it_printed(self.printed)}"


class MissingModuleError(InputError):
    """A function's module itself is not found, as opposed to one that it imports."""


@dataclass(frozen=True, slots=True)
class Answer:
    """The fields of the JSON of `run`, as far as they were given."""

    fields: Mapping[str, Any]
    printed: str | None = None
    """The start and the end of the output."""
    listing: PrintedRun | None = None
    """Where the fields came from, if from a listing."""
    stderr: str = ""
    """The start and the end of standard error."""
    has_printed: bool = False
    """Whether a function has printed something besides returning this."""

    def undamaged(self) -> "Answer":
        """The answer itself, unless it is a listing that could be read only in part."""
        if self.listing is not None and self.listing.damage is not None:
            raise NoAnswerError(DifferenceKind.UNREADABLE, self.listing.damage, self.printed)
        return self


class InAnotherProcess(ABC):
    """An implementation that we can stop, and whose crash we survive."""

    @abstractmethod
    def answer(self, deck: Deck, with_rows: bool, seconds: float) -> Answer:
        """What it gives within so many seconds. Raises `NoAnswerError` if that is nothing."""


Tested: TypeAlias = Implementation | InAnotherProcess


def ask(implementation: Tested, deck: Deck, with_rows: bool = True) -> Answer:
    """Its answer, which has a status and, if wanted, rows. Raises `NoAnswerError` otherwise."""
    try:
        if isinstance(implementation, InAnotherProcess):
            answer = implementation.answer(deck, with_rows, _SECONDS)
        else:
            answer = _function_answer(implementation, deck)
    except KeyboardInterrupt as interrupt:
        interrupt.add_note(f"Your implementation had this deck:\n{deck_text(deck).rstrip()}")
        raise
    if not isinstance(answer.fields, Mapping):
        cause = f"it gave {type(answer.fields).__name__}, and not a listing or a run\n{_WANTED}"
        raise NoAnswerError(DifferenceKind.UNREADABLE, cause, answer.printed)
    for name in ("rows", "status") if with_rows else ("status",):
        if name not in answer.fields:
            hint = "; --optimum-only needs none" if name == "rows" else ""
            raise NoAnswerError(
                DifferenceKind.MISSING_FIELD, f"it gave no {name}{hint}", answer.printed
            )
    return _with_plain_rows(answer) if with_rows else answer


def crash_text(error: BaseException) -> str:
    """The exception on one line, then its traceback from where the user's code begins."""
    theirs = error.__traceback__
    while theirs and theirs.tb_frame.f_globals.get("__name__", "").startswith(_OUR_MODULES):
        theirs = theirs.tb_next
    lines = traceback.format_exception(type(error), error, theirs, limit=-FRAMES_SHOWN)
    summary = f"{type(error).__name__}: {error}".partition("\n")[0].strip()
    return f"{summary}\n{''.join(lines).rstrip()}"


def what_it_printed(printed: str | None) -> str:
    """An excerpt of an implementation's output, to go under a message."""
    if printed is None:
        return ""
    return f"\n  it printed:{quoted_lines(printed.splitlines()) or ' nothing'}"


def quoted_lines(lines: Iterable[str]) -> str:
    """Each on a new line behind a bar, cut short if long, and without control characters."""
    return "".join(f"\n    | {_printable(line)}" for line in lines)


def _function_answer(function: Implementation, deck: Deck) -> Answer:
    try:
        given = function(deck)
    except (Exception, SystemExit) as error:  # A finding about their code, not our failure.
        raise NoAnswerError(DifferenceKind.CRASH, crash_text(error)) from None
    if isinstance(given, str):
        output = given.encode(errors="replace")
        return read_output(output, excerpt(BytesIO(output)), deck)
    if isinstance(given, Run | Result):
        ending = {name: getattr(given, name) for name in ("status", "objective", "x")}
        if isinstance(given, Run):
            tables = record_of(given).tables
            ending |= {"rows": given.rows, "tables": tables, "variables": given.variables}
        return Answer(ending)
    return Answer(_named_fields(given))


def _named_fields(item: Any) -> Any:
    """A dict for a named tuple, a dataclass or a plain object. Anything else stays as it is."""
    if is_dataclass(item):
        return {field.name: getattr(item, field.name) for field in fields(item)}
    if hasattr(item, "_asdict"):
        return item._asdict()
    return item if hasattr(item, "keys") else getattr(item, "__dict__", item)


def read_output(output: bytes, printed: str, deck: Deck) -> Answer:
    """JSON or a listing. `printed` is the excerpt of it to show."""
    if not output.strip():
        cause = f"it gave no output, so no ending was recognised\n{ENDINGS_UNDERSTOOD}"
        raise NoAnswerError(DifferenceKind.UNREADABLE, cause, printed)
    try:
        text = decode(output, "its output")
        if is_json(text):
            return Answer(parse_json(text, float), printed)
        listing = parse_listing(text, len(deck.costs))
        if not listing.fields["rows"] and _JSON_STATUS.search(text.content):
            raise InputError("there is text before its JSON: print that to standard error instead")
    except InputError as error:
        raise NoAnswerError(DifferenceKind.UNREADABLE, str(error), printed) from None
    return Answer(listing.fields, printed, listing)


def _with_plain_rows(answer: Answer) -> Answer:
    if answer.listing is not None and (cause := answer.listing.unread_rows):
        raise NoAnswerError(DifferenceKind.UNREADABLE, cause, answer.printed)
    try:
        rows = [dict(_named_fields(row)) for row in answer.fields["rows"]]
    except (TypeError, ValueError):
        cause = f"rows is not a list of rows with named fields\n{_WANTED}"
        raise NoAnswerError(DifferenceKind.UNREADABLE, cause, answer.printed) from None
    return replace(answer, fields={**answer.fields, "rows": rows})


def excerpt(stream: BinaryIO) -> str:
    """The first and the last lines."""
    size = stream.seek(0, os.SEEK_END)
    stream.seek(0)
    output = stream.read(_BYTES_AT_EACH_END)
    if size > 2 * _BYTES_AT_EACH_END:
        output += b"..."
        stream.seek(size - _BYTES_AT_EACH_END)
    output += stream.read(_BYTES_AT_EACH_END)
    lines = [line for line in output.decode(errors="replace").splitlines() if line.strip()]
    if len(lines) > 2 * _LINES_SHOWN:
        lines[_LINES_SHOWN:-_LINES_SHOWN] = ["..."]
    return "\n".join(map(_printable, lines))


def _printable(line: str) -> str:
    line = line.rstrip()
    cut = line if len(line) <= _COLUMNS_SHOWN else f"{line[:_COLUMNS_SHOWN]}..."
    return "".join(character if character.isprintable() else " " for character in cut)
