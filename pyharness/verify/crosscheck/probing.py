"""What a user does not say of an implementation is told from its answers to a few decks."""

import shlex
from collections import Counter
from contextlib import suppress
from dataclasses import replace

from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.model.run import TABLE_SIZE_1975, Program, RunSettings, RunStatus
from pyharness.thesis.run import run_with
from pyharness.verify.crosscheck.answers import (
    PATH,
    Answer,
    Command,
    DifferenceKind,
    Implementation,
    NoAnswerError,
    ask,
)
from pyharness.verify.crosscheck.external import ENDLESS, RowCheck
from pyharness.verify.crosscheck.rows import same

_SHOWS_THE_DEFECT = {
    "sep": Deck([1, 1, 2], [[1, 1, 1]], [2]),
    "balas": Deck([-1, -2], [[-1, -1]], [-1]),
}
_FILLS_THE_TABLE = Deck([1] * 10 + [50, 1], [[0] * 10 + [1, 1]], [2])
"""It has 1,024 pendant rows before its first solution, which is more than any seeded problem."""

_SMALLEST_TOLD = 20
"""With a smaller table few searches would be seen to their end, so it has to be stated."""
_SLIP = 2
"""A size this near to 150 is far likelier a slip in the test for a full table than a choice."""


def implementation_of(
    against: Implementation | str, punched: bool, with_rows: bool = True
) -> Implementation | Command:
    """A command without `{}` that does not read standard input gets the file as its last word."""
    if not isinstance(against, str):
        if punched:
            raise InputError("only a command can be handed a punched deck")
        return against
    try:
        words = tuple(shlex.split(against))
    except ValueError as error:
        raise InputError(f"the command cannot be split into words: {error}") from None
    if not words:
        raise InputError("the command is empty")
    failures: list[str] = []
    for command in (Command(words, punched), Command((*words, PATH), punched)):
        try:
            ask(command, _SHOWS_THE_DEFECT["sep"], with_rows)
        except NoAnswerError as error:
            failures.append(str(error))
            if PATH in words or error.kind in (
                DifferenceKind.TIMEOUT,
                DifferenceKind.MISSING_FIELD,
            ):
                break
        else:
            return command
    raise _first_failure("\nWith the deck as its last word: ".join(dict.fromkeys(failures)))


def program_of(implementation: Implementation | Command) -> Program:
    """SEP's first two rows have no parent, and only Balas's first."""
    rows = _small_answer(implementation, "sep").fields["rows"]
    return "sep" if sum(same(0, row.get("parent")) for row in rows) == 2 else "balas"


def prints_a_listing(implementation: Implementation | Command) -> bool:
    """Whether it answers on paper. One that fails here is left for the campaign to report."""
    with suppress(NoAnswerError):
        return ask(implementation, _SHOWS_THE_DEFECT["sep"], with_rows=False).is_listing
    return False


def row_check(
    implementation: Implementation | Command,
    program: Program | None,
    corrected: bool | None,
    table_size: int | None,
    row_limit: int | None,
) -> RowCheck:
    """The check for an implementation, of which anything may be left unsaid."""
    program = program or program_of(implementation)
    if corrected is None:
        defective = (1,) * len(_SHOWS_THE_DEFECT[program].costs)
        corrected = not same(defective, _small_answer(implementation, program).fields.get("x"))
    settings = RunSettings(program, corrected)
    check = RowCheck(implementation, settings, (table_size or TABLE_SIZE_1975,), row_limit)
    if program == "sep" and table_size is None:
        with suppress(NoAnswerError):
            answer = ask(implementation, _FILLS_THE_TABLE)
            return replace(check, table_sizes=_table_sizes(check, answer))
    return check


def _table_sizes(check: RowCheck, answer: Answer) -> tuple[int, ...]:
    """Rows come in pairs, so a table that is full at some length has that size or the next."""
    if (length := _length_when_full(answer)) is None:
        return ()
    if length < _SMALLEST_TOLD or abs(length - TABLE_SIZE_1975) <= _SLIP:
        return (TABLE_SIZE_1975,)
    sizes = (length, length + 1)
    fitting = (
        size
        for size in sizes
        if replace(check, table_sizes=(size,)).compare(_FILLS_THE_TABLE, answer, Counter()) is None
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
        return ask(implementation, _SHOWS_THE_DEFECT[program])
    except NoAnswerError as error:
        raise _first_failure(str(error)) from None


def _first_failure(cause: str) -> InputError:
    return InputError(f"your implementation fails on a first small deck: {cause}")
