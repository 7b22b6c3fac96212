"""Hold another implementation to the runs that a folder has recorded."""

from contextlib import ExitStack
from dataclasses import replace

from pyharness.model.deck import Deck
from pyharness.model.run_record import PROGRAMS, Program, RunRecord
from pyharness.thesis.running import Run, record_of, run_with
from pyharness.verify.crosscheck.answers import Implementation, NoAnswerError, Tested, ask
from pyharness.verify.crosscheck.causes import advice_on, with_advice
from pyharness.verify.crosscheck.coverage import caveats, unread_output
from pyharness.verify.crosscheck.detection import implementation_of, program_of
from pyharness.verify.crosscheck.functions import notes_on_its_process
from pyharness.verify.crosscheck.run_differences import (
    Difference,
    answer_difference,
    mode_name,
    no_answer,
)
from pyharness.verify.crosscheck.tally import Tally
from pyharness.verify.suite.report import CheckedRun, CheckStatus

_PROGRAM = "{program}"


class Against:
    """A command with `{program}` implements both programs, and any other only one."""

    def __init__(
        self,
        given: Implementation | str,
        program: Program | None,
        punched: bool,
        cleanup: ExitStack,
    ) -> None:
        self._given, self._tally = given, Tally()
        if isinstance(given, str) and _PROGRAM in given:
            self.program = program
            self._implementations = {
                name: implementation_of(given.replace(_PROGRAM, name), punched, cleanup)
                for name in ([program] if program else PROGRAMS)
            }
        else:
            implementation = implementation_of(given, punched, cleanup)
            self.program = program or program_of(implementation)
            self._implementations = {self.program: implementation}

    def check(self, run: Run, line: CheckedRun) -> CheckedRun:
        """`run` has been found equal to its record, and `line` says so."""
        record = record_of(run)
        theirs = self._implementations[record.settings.program]

        def retry(other: Tested, deck: Deck) -> Difference | None:
            ours = record if deck == record.deck else record_of(run_with(deck, record.settings))
            return _difference(other, ours, Tally())

        try:
            if (difference := _difference(theirs, record, self._tally)) is None:
                return line
        except KeyboardInterrupt as interrupt:
            interrupt.add_note(f"That is {line.deck}.")
            raise
        deck = record.deck
        advice = advice_on(difference, theirs, deck, retry, lambda new: not retry(new, deck))
        difference = with_advice(difference, advice)
        summary = "your implementation differs from the record"
        return replace(line, result=CheckStatus.FAILED, summary=summary, difference=difference)

    def notes(self) -> list[str]:
        """What was compared, what only in part, and what not at all."""
        programs = " and ".join(self._implementations)
        return [
            f"Your implementation was compared with the records of {programs}.",
            *notes_on_its_process(self._given, next(iter(self._implementations.values()))),
            *caveats(self._tally.counts),
            *(f"Not compared: {output}" for output in unread_output(self._tally)),
        ]


def _difference(theirs: Tested, record: RunRecord, tally: Tally) -> Difference | None:
    title = f"{mode_name(record.settings)}: yours against the record"
    try:
        answer = ask(theirs, record.deck)
    except NoAnswerError as error:
        return no_answer(title, error)
    tally.keep_unread(answer)
    return answer_difference(title, record, answer, tally.counts)
