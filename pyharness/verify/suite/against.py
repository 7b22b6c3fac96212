"""Hold another implementation to the runs that a folder has recorded."""

from dataclasses import replace

from pyharness.model.run_record import PROGRAMS, Program
from pyharness.thesis.running import Run, record_of
from pyharness.verify.crosscheck.answers import Command, Implementation, NoAnswerError, ask
from pyharness.verify.crosscheck.coverage import caveats, unread_output
from pyharness.verify.crosscheck.detection import implementation_of, other_form_cure, program_of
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

    def __init__(self, given: Implementation | str, program: Program | None, punched: bool) -> None:
        self._tally = Tally()
        if isinstance(given, str) and _PROGRAM in given:
            self.program = program
            self._implementations = {
                name: implementation_of(given.replace(_PROGRAM, name), punched)
                for name in ([program] if program else PROGRAMS)
            }
        else:
            implementation = implementation_of(given, punched)
            self.program = program or program_of(implementation)
            self._implementations = {self.program: implementation}

    def check(self, run: Run, line: CheckedRun) -> CheckedRun:
        """`run` has been found equal to its record, and `line` says so."""
        record = record_of(run)
        title = f"{mode_name(record.settings)}: yours against the record"

        def compare(theirs: Implementation | Command, tally: Tally) -> Difference | None:
            try:
                answer = ask(theirs, record.deck)
            except NoAnswerError as error:
                return no_answer(title, error)
            tally.keep_unread(answer)
            return answer_difference(title, record, answer, tally.counts)

        implementation = self._implementations[record.settings.program]
        if (difference := compare(implementation, self._tally)) is None:
            return line
        if cure := other_form_cure(implementation, lambda other: not compare(other, Tally())):
            difference = replace(difference, hint=cure)
        summary = "your implementation differs from the record"
        return replace(line, result=CheckStatus.FAILED, summary=summary, difference=difference)

    def notes(self) -> list[str]:
        """What was compared, what only in part, and what not at all."""
        programs = " and ".join(self._implementations)
        return [
            f"Your implementation was compared with the records of {programs}.",
            *caveats(self._tally.counts),
            *(f"Not compared: {output}" for output in unread_output(self._tally)),
        ]
