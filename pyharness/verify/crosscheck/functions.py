"""A user's Python function, named as MODULE:FUNCTION."""

import re
import runpy
import shutil
import sys
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.verify.crosscheck.answers import crash_text

_NAME = re.compile(r"(\w[\w.-]*|\S+\.py):(\w+)")


def names_a_function(against: str) -> bool:
    """This is a guess. It never takes a program that can be run, or several words, for a name."""
    return bool(_NAME.fullmatch(against)) and shutil.which(against) is None


class NamedFunction:
    """The module is sought in `folder` first, and may also be given as the path of its file."""

    def __init__(self, name: str, folder: Path) -> None:
        self._origin = (name, folder)
        module, _, function = name.rpartition(":")
        file = folder / f"{module.removesuffix('.py')}.py"
        if str(file.parent) not in sys.path:
            sys.path.insert(0, str(file.parent))  # It may import its neighbours.
        try:
            # An import of the file could give another module that has the same name.
            names = runpy.run_path(str(file)) if file.is_file() else vars(import_module(module))
        except (Exception, SystemExit) as error:
            missing = isinstance(error, ModuleNotFoundError) and module.startswith(error.name or "")
            cause = f"there is no such module in {folder}" if missing else crash_text(error)
            raise InputError(f"cannot be loaded: {cause}", module) from None
        if not callable(names.get(function)):
            raise InputError(f"it has no function called {function}", module)
        self._function = names[function]

    def __call__(self, deck: Deck) -> Any:
        return self._function(deck)

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker process loads the module for itself, once."""
        return _loaded, self._origin


@cache
def _loaded(name: str, folder: Path) -> NamedFunction:
    return NamedFunction(name, folder)
