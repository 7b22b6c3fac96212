"""Work out from a few trial decks what a user has not said about an implementation."""

from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import NamedTuple

from pyharness.formats.decks.deck import deck_text
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.model.run_record import TABLE_SIZE_1975, Program, RunSettings, RunStatus
from pyharness.thesis.running import run_with
from pyharness.verify.crosscheck.answers import (
    Answer,
    DifferenceKind,
    Implementation,
    NoAnswerError,
    Tested,
    ask,
)
from pyharness.verify.crosscheck.causes import EARLIER_CALLS, other_form_cure, passes_alone
from pyharness.verify.crosscheck.commands import DECK_PLACEHOLDER, Command, command_words
from pyharness.verify.crosscheck.external import ENDLESS, RowCheck
from pyharness.verify.crosscheck.functions import named_function, names_a_function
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


class Stated(NamedTuple):
    """What the user has said about an implementation. None stands for nothing."""

    program: Program | None
    corrected: bool | None
    table_size: int | None
    row_limit: int | None
    conjectured: bool | None


def implementation_of(
    against: Implementation | str, punched: bool, cleanup: ExitStack, with_rows: bool = True
) -> Tested:
    """What a user's `against` stands for. The process of a named function ends with `cleanup`."""
    if isinstance(against, str) and not names_a_function(against):
        return _command(command_words(against), punched, with_rows)
    if punched:
        raise InputError("only a command can be handed a punched deck")
    return named_function(against, cleanup) if isinstance(against, str) else against


def _command(words: tuple[str, ...], punched: bool, with_rows: bool) -> Command:
    """A command without `{}` that does not read standard input gets the file as its last word."""
    commands = [Command(words, punched)]
    commands += [] if DECK_PLACEHOLDER in words else [Command((*words, DECK_PLACEHOLDER), punched)]
    deck = _SHOWS_THE_DEFECT["sep"]
    failures: list[str] = []
    for command in commands:
        if (error := _failure(command, deck, with_rows)) is None:
            return command
        failures.append(str(error))
        if error.kind in (DifferenceKind.TIMEOUT, DifferenceKind.MISSING_FIELD):
            raise _first_failure(deck, str(error))
    cause = "\nWith the deck as its last word: ".join(dict.fromkeys(failures))
    cures = (
        other_form_cure(c, lambda other: not _failure(other, deck, with_rows)) for c in commands
    )
    raise _first_failure(deck, cause, next(filter(None, cures), None))


def program_of(implementation: Tested) -> Program:
    """Which program it is: in SEP two rows have no parent, and in Balas only one."""
    rows = _small_answer(implementation, "sep").fields["rows"]
    return "sep" if sum(same(0, row.get("parent")) for row in rows) == 2 else "balas"


def row_check(implementation: Tested, stated: Stated) -> RowCheck:
    """The check for an implementation, with all that is not stated detected."""
    program, corrected, table_size, row_limit, conjectured = stated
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


def _small_answer(implementation: Tested, program: Program) -> Answer:
    deck = _SHOWS_THE_DEFECT[program]
    try:
        return ask(implementation, deck).undamaged()
    except NoAnswerError as error:
        is_state = passes_alone(implementation, error.kind, lambda new: not _failure(new, deck))
        raise _first_failure(deck, str(error), EARLIER_CALLS if is_state else None) from None


def _failure(implementation: Tested, deck: Deck, with_rows: bool = True) -> NoAnswerError | None:
    try:
        ask(implementation, deck, with_rows).undamaged()
    except NoAnswerError as error:
        return error
    return None


def _first_failure(deck: Deck, cause: str, advice: str | None = None) -> InputError:
    parts = [cause, advice, f"The deck was:\n{deck_text(deck).rstrip()}"]
    told = "\n".join(filter(None, parts))
    return InputError(f"your implementation fails on a first small deck: {told}")
