"""Work out from a few trial decks what a user has not said about an implementation."""

import re
import shlex
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.model.run_record import TABLE_SIZE_1975, Program, RunSettings, RunStatus
from pyharness.thesis.running import run_with
from pyharness.verify.crosscheck.answers import (
    DECK_PLACEHOLDER,
    Answer,
    Command,
    DifferenceKind,
    Implementation,
    NoAnswerError,
    ask,
)
from pyharness.verify.crosscheck.external import ENDLESS, RowCheck
from pyharness.verify.crosscheck.functions import NamedFunction, names_a_function
from pyharness.verify.crosscheck.run_differences import same
from pyharness.verify.crosscheck.tally import Tally

_SHOWS_THE_DEFECT = {
    "sep": Deck([1, 1, 2], [[1, 1, 1]], [2]),
    "balas": Deck([-1, -2], [[-1, -1]], [-1]),
}
_SHOWS_THE_LOST_PAGE = Deck([1, -1], [[1, -1]], [0])
"""The optimum is 0, and the conjectured SEP gives -1."""
_FILLS_THE_TABLE = Deck([1] * 10 + [50, 1], [[0] * 10 + [1, 1]], [2])
"""It has 1,024 pendant rows before its first solution, which is more than any seeded problem."""

_SMALLEST_DETECTED = 20
"""With a smaller table few searches would be seen to their end, so it has to be stated."""
_LIKELY_SLIP = 2
"""A size this near to 150 is far likelier a slip in the test for a full table than a choice."""

_CURES = {
    False: "The form of the deck is the cause: given as punched cards, it passes. Add --punched.",
    True: "The form of the deck is the cause: with spaced numbers, it passes. Leave out --punched.",
}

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


def implementation_of(
    against: Implementation | str, punched: bool, with_rows: bool = True
) -> Implementation | Command:
    """A command without `{}` that does not read standard input gets the file as its last word."""
    if isinstance(against, str) and names_a_function(against):
        against = NamedFunction(against, Path.cwd())
    if not isinstance(against, str):
        if punched:
            raise InputError("only a command can be handed a punched deck")
        return against
    words = command_words(against)
    commands = [Command(words, punched)]
    commands += [] if DECK_PLACEHOLDER in words else [Command((*words, DECK_PLACEHOLDER), punched)]

    def failure(command: Command) -> NoAnswerError | None:
        try:
            ask(command, _SHOWS_THE_DEFECT["sep"], with_rows).undamaged()
        except NoAnswerError as error:
            return error
        return None

    failures: list[str] = []
    for command in commands:
        if (error := failure(command)) is None:
            return command
        failures.append(str(error))
        if error.kind in (DifferenceKind.TIMEOUT, DifferenceKind.MISSING_FIELD):
            raise _first_failure(str(error))
    cause = "\nWith the deck as its last word: ".join(dict.fromkeys(failures))
    cures = (other_form_cure(command, lambda other: not failure(other)) for command in commands)
    raise _first_failure("\n".join(filter(None, [cause, next(filter(None, cures), None)])))


def other_form_cure(
    implementation: Implementation | Command, works: Callable[[Command], bool]
) -> str | None:
    """The advice for a command that failed, if it works with the other form of the deck."""
    with suppress(InputError):  # The deck may have a number that cannot be punched.
        if isinstance(implementation, Command) and works(
            replace(implementation, punched=not implementation.punched)
        ):
            return _CURES[implementation.punched]
    return None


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
    return words


def program_of(implementation: Implementation | Command) -> Program:
    """Which program it is: in SEP two rows have no parent, and in Balas only one."""
    rows = _small_answer(implementation, "sep").fields["rows"]
    return "sep" if sum(same(0, row.get("parent")) for row in rows) == 2 else "balas"


def prints_a_listing(implementation: Implementation | Command) -> bool:
    """False for JSON, and for a failure, which the campaign will meet again and report."""
    with suppress(NoAnswerError):
        return ask(implementation, _SHOWS_THE_DEFECT["sep"], with_rows=False).listing is not None
    return False


def row_check(
    implementation: Implementation | Command,
    program: Program | None,
    corrected: bool | None,
    table_size: int | None,
    row_limit: int | None,
    conjectured: bool | None,
) -> RowCheck:
    """The check for an implementation. Its program, mode and table size are detected if None."""
    program = program or program_of(implementation)
    if corrected is None and not conjectured:
        defective = (1,) * len(_SHOWS_THE_DEFECT[program].costs)
        corrected = not same(defective, _small_answer(implementation, program).fields.get("x"))
    if conjectured is None and program == "sep" and not corrected:
        with suppress(NoAnswerError):
            conjectured = same(
                -1, ask(implementation, _SHOWS_THE_LOST_PAGE).fields.get("objective")
            )
    settings = RunSettings(program, bool(corrected), conjectured=bool(conjectured))
    check = RowCheck(implementation, settings, (table_size or TABLE_SIZE_1975,), row_limit)
    if program == "sep" and table_size is None:
        with suppress(NoAnswerError):
            answer = ask(implementation, _FILLS_THE_TABLE).undamaged()
            return replace(check, table_sizes=_table_sizes(check, answer))
    return check


def _table_sizes(check: RowCheck, answer: Answer) -> tuple[int, ...]:
    """Rows come in pairs, so a table that is full at some length has that size or the next."""
    if (length := _length_when_full(answer)) is None:
        return ()
    if length < _SMALLEST_DETECTED or abs(length - TABLE_SIZE_1975) <= _LIKELY_SLIP:
        return (TABLE_SIZE_1975,)
    sizes = (length, length + 1)
    fitting = (
        size
        for size in sizes
        if replace(check, table_sizes=(size,)).compare(_FILLS_THE_TABLE, answer, Tally()) is None
    )
    return tuple(fitting) or sizes


def _length_when_full(answer: Answer) -> int | None:
    tables, rows = answer.fields.get("tables"), len(answer.fields["rows"])
    if isinstance(tables, list | tuple) and tables[1:] and isinstance(tables[0], list | tuple):
        return len(tables[0])
    if not same(RunStatus.OVERFLOW, answer.fields["status"]):
        return None
    # At an overflow the table holds the pendant rows and the last parent.
    ours = run_with(_FILLS_THE_TABLE, RunSettings("sep", False, ENDLESS, max(rows, 1))).rows
    parents = {row.parent for row in ours}
    return 1 + sum(bool(row.viable) and row.iteration not in parents for row in ours)


def _small_answer(implementation: Implementation | Command, program: Program) -> Answer:
    try:
        return ask(implementation, _SHOWS_THE_DEFECT[program]).undamaged()
    except NoAnswerError as error:
        raise _first_failure(str(error)) from None


def _first_failure(cause: str) -> InputError:
    return InputError(f"your implementation fails on a first small deck: {cause}")
