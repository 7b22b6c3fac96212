"""A user's Python function, named as MODULE:FUNCTION, which runs in a process of its own."""

import os
import re
import shutil
import sys
import threading
import weakref
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any
from uuid import uuid4

from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.verify.crosscheck.answers import Answer, InAnotherProcess, MissingModuleError, Tested
from pyharness.verify.crosscheck.function_process import FunctionProcess
from pyharness.verify.crosscheck.function_worker import IS_IMPORTING, imported_function

_NAME = re.compile(r"(\w[\w.-]*|\S.*\.py):\w+(\.\w+)*")


def names_a_function(against: str) -> bool:
    """This is a guess. It never takes a program that can be run, with its words, for a name."""
    if not (match := _NAME.fullmatch(against)) or shutil.which(against):
        return False
    return os.path.isfile(match[1]) or not shutil.which(against.split()[0])  # noqa: PTH113


def named_function(name: str, cleanup: ExitStack) -> Tested:
    """The function in a new process, or in this one if no other can start or find its module."""
    if os.environ.get(IS_IMPORTING) == name:
        raise InputError('importing it starts this check again: use `if __name__ == "__main__":`')
    module, folder = name.rpartition(":")[0], Path.cwd()
    function = cleanup.enter_context(closing(NamedFunction(name, folder, uuid4().hex)))
    try:
        with suppress(OSError):
            if module != "__main__":
                function.process()
                return function
    except MissingModuleError:
        if module not in sys.modules:
            raise
    cleanup.callback(setattr, sys, "path", list(sys.path))
    return imported_function(name, folder)


def notes_on_its_process(against: object, theirs: Tested) -> list[str]:
    """Say so if a name has not got the process of its own that the user can expect."""
    if not isinstance(against, str) or isinstance(theirs, InAnotherProcess):
        return []
    return [f"{against} ran in this process, since it could not be loaded in another."]


class NamedFunction(InAnotherProcess):
    """Each thread that calls it has one process for all of its decks."""

    def __init__(self, name: str, folder: Path, campaign: str) -> None:
        self.name, self.folder, self._campaign = name, folder, campaign
        self._processes: dict[int, FunctionProcess] = {}
        self.close = weakref.finalize(self, _close_all, self._processes)

    def process(self) -> FunctionProcess:
        """That of this thread, which is started if need be."""
        if not self.close.alive:
            raise OSError("the campaign is over")
        thread = threading.get_ident()
        if thread not in self._processes or self._processes[thread].is_closed:
            self._processes[thread] = FunctionProcess(self.name, self.folder)
        return self._processes[thread]

    def answer(self, deck: Deck, with_rows: bool, seconds: float) -> Answer:
        return self.process().answer(deck, with_rows, seconds)

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker keeps its process between tasks, but not for a later campaign."""
        return _in_a_worker, (self.name, self.folder, self._campaign)


@dataclass(frozen=True, slots=True)
class Afresh(InAnotherProcess):
    """The same function, with a new process for each deck and a share of the usual time."""

    function: NamedFunction
    share: float

    def answer(self, deck: Deck, with_rows: bool, seconds: float) -> Answer:
        with closing(FunctionProcess(self.function.name, self.function.folder)) as process:
            return process.answer(deck, with_rows, seconds * self.share)


@lru_cache(maxsize=1)
def _in_a_worker(name: str, folder: Path, campaign: str) -> NamedFunction:
    return NamedFunction(name, folder, campaign)


def _close_all(processes: dict[int, FunctionProcess]) -> None:
    for process in list(processes.values()):
        process.close()
