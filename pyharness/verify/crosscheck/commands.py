"""A user's program, in any language, which is started once for each deck."""

import re
import shlex
import shutil
import subprocess
import threading
from dataclasses import dataclass, replace
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from pyharness.children.group import ProcessGroup
from pyharness.formats.decks.deck import deck_text
from pyharness.formats.decks.punching import punched_text
from pyharness.formats.text import LARGEST_INPUT
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.verify.crosscheck.answers import (
    Answer,
    DifferenceKind,
    InAnotherProcess,
    NoAnswerError,
    excerpt,
    read_output,
)

DECK_PLACEHOLDER = "{}"
_NORMAL_EXIT_CODES = (0, 3)
"""`sep1975 run` exits with 3 when its table overflows."""
_FORMS = (
    "Give a program by its path, as ./PROGRAM, and a script with its interpreter, as\n"
    "`python FILE.py`. Name a Python function as FILE.py:FUNCTION or MODULE:FUNCTION."
)
_WINDOWS_PATH_OR_QUOTING = re.compile(
    r"""
    (?P<path>
        " (?: [A-Za-z]: | \\\\[\w.$-]+ ) \\ (?!\\) [^"]* "     # "C:\a b\c" or "\\host\a b"
      | (?<![^\s=]) (?:
            (?: [A-Za-z]: | \\\\[\w.$-]+ ) \\ (?!\\)          # C:\a or \\host\a
          | [^\s'"\\/]* \\ [\w.]                            # .\a or build\a
        ) [^\s'"]*
    )
    | '[^']*' | "(?: \\. | [^"\\] )*" | \\.                   # POSIX quoting, left as it is
    """,
    re.VERBOSE | re.DOTALL,
)


@dataclass(frozen=True, slots=True)
class Command(InAnotherProcess):
    """A program that gets the deck on standard input, and as a file in place of `{}`."""

    words: tuple[str, ...]
    punched: bool = False

    def answer(self, deck: Deck, with_rows: bool, seconds: float) -> Answer:
        cards = punched_text(deck) if self.punched else deck_text(deck)
        with TemporaryDirectory() as folder:
            path, stderr_path = Path(folder, "problem.deck"), Path(folder, "stderr")
            path.write_text(cards, encoding="ascii")
            words = [str(path) if word == DECK_PLACEHOLDER else word for word in self.words]
            output, code = _execute(words, path, stderr_path, seconds)
            with stderr_path.open("rb") as file:
                stderr = excerpt(file)
        printed = excerpt(BytesIO(output))
        if stderr:
            printed = f"{printed}\n(on standard error:)\n{stderr}".lstrip("\n")
        if code is None:
            raise NoAnswerError(
                DifferenceKind.TIMEOUT, f"it had not ended after {seconds:g} s", printed
            )
        if len(output) <= LARGEST_INPUT and code not in _NORMAL_EXIT_CODES:
            cause = f"exit code {code}" if code > 0 else f"killed by signal {-code}"
            raise NoAnswerError(DifferenceKind.CRASH, cause, printed)
        return replace(read_output(output, printed, deck), stderr=stderr)


def command_words(command: str) -> tuple[str, ...]:
    """Split as a POSIX shell does, except that a Windows path keeps its backslashes."""

    def escaped(match: re.Match[str]) -> str:
        return match[0].replace("\\", "\\\\") if match["path"] else match[0]

    try:
        words = tuple(shlex.split(_WINDOWS_PATH_OR_QUOTING.sub(escaped, command)))
    except ValueError as error:
        raise InputError(f"the command cannot be split into words: {error}") from None
    if not words:
        raise InputError("the command is empty")
    # A program's path may have a space in it, and have lost its quotes to the shell.
    return (command,) if shutil.which(command) and not shutil.which(words[0]) else words


def _execute(
    words: list[str], deck: Path, stderr_path: Path, seconds: float
) -> tuple[bytes, int | None]:
    """The output, up to a limit, and the exit code: None if time ran out."""
    with deck.open("rb") as stdin, stderr_path.open("wb") as stderr:
        try:
            process = ProcessGroup(words, stdin=stdin, stdout=subprocess.PIPE, stderr=stderr)
        except OSError as error:
            reason = "it is not a program" if Path(words[0]).exists() else error.strerror
            cause = f"cannot start {words[0]}: {reason}\n{_FORMS}"
            raise NoAnswerError(DifferenceKind.CRASH, cause) from None
    late = threading.Event()

    def give_up() -> None:
        late.set()
        process.kill()

    timer = threading.Timer(seconds, give_up)
    with process:
        try:
            timer.start()
            assert process.stdout is not None
            output = process.stdout.read(LARGEST_INPUT + 1)
            if len(output) <= LARGEST_INPUT:
                process.wait()
        finally:
            timer.cancel()
            process.kill()
    return output, None if late.is_set() else process.returncode
