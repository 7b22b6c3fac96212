"""The worker that imports a user's function and calls it, in a child process of `functions.py`."""

import faulthandler
import inspect
import os
import signal
import sys
from collections.abc import Callable, Iterable, Mapping, Set
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from importlib import import_module
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from numbers import Rational
from pathlib import Path
from types import ModuleType, NoneType
from typing import Any, SupportsFloat, cast

from pyharness.model.errors import InputError
from pyharness.model.numbers import exact
from pyharness.model.run_record import Row
from pyharness.verify.crosscheck.answers import (
    Answer,
    DifferenceKind,
    Implementation,
    MissingModuleError,
    NoAnswerError,
    ask,
    crash_text,
)

SHOW_THE_STACK = getattr(signal, "SIGUSR1", None)
"""On this signal the process prints where it is and ends, even in the middle of Fortran."""
IS_IMPORTING = "SEP1975_IS_IMPORTING"
"""This variable is set during the import, so that a script cannot start itself without end."""

_PLAIN = {NoneType, bool, int, float, str, bytes, Fraction, Decimal}


def serve(receive: Callable[[], Any], send: Callable[..., None]) -> None:
    """Say that it is ready, import the function that is named, and then answer each deck."""
    # Our libraries load before the user's folder can hide a standard module from them.
    import_module("pyharness.verify.crosscheck.campaign")
    faulthandler.enable(all_threads=False)
    if SHOW_THE_STACK is not None:
        faulthandler.register(SHOW_THE_STACK, all_threads=False, chain=True)
    send()
    name, folder, sys.path[:] = receive()
    sys.argv[:] = [name]
    sys.dont_write_bytecode = True  # Cached bytecode can hide an edit within the same second.
    try:
        os.environ[IS_IMPORTING] = name
        function = _imported_as_a_script_would_be(name, folder)
        del os.environ[IS_IMPORTING]
    except InputError as error:
        return send(error=error)
    send()
    with suppress(EOFError):
        while True:
            deck, with_rows = receive()
            try:
                send(answer=_plain_answer(ask(function, deck, with_rows), with_rows))
            except NoAnswerError as error:
                send(error=error)
            except Exception as error:  # Rows that are made only as they are read may still fail.
                send(error=NoAnswerError(DifferenceKind.CRASH, crash_text(error)))


def _imported_as_a_script_would_be(name: str, folder: Path) -> Implementation:
    """As under `python FILE.py`, a queue.py beside the file wins, unless that breaks the import."""
    file = _module_file(name, folder)
    neighbours = {path.stem for path in file.parent.glob("*.py")} if file else set()
    hidden = neighbours & sys.stdlib_module_names & sys.modules.keys()
    standard = {module: sys.modules.pop(module) for module in hidden}
    try:
        return imported_function(name, folder)
    except InputError:
        if standard:
            sys.modules.update(standard)
            with suppress(InputError):
                return imported_function(name, folder)
        raise


def _module_file(name: str, folder: Path) -> Path | None:
    """The file in `folder` that MODULE:FUNCTION or FILE.py:FUNCTION names, if there is one."""
    file = folder / f"{name.rpartition(':')[0].removesuffix('.py')}.py"
    return file if file.is_file() else None


def imported_function(name: str, folder: Path) -> Implementation:
    """Import it into this process. The module is sought in `folder` first."""
    module, _, attributes = name.rpartition(":")
    file = _module_file(name, folder)
    if file is None and module.endswith(".py"):
        raise InputError(f"cannot be loaded: there is no such file in {folder}", module)
    sys.path[:] = [str(file.parent if file else folder), *sys.path, str(folder)]
    try:
        found: Any = _import_file(file) if file else import_module(module)
    except (Exception, SystemExit) as error:
        if isinstance(error, ModuleNotFoundError) and f"{module}.".startswith(f"{error.name}."):
            cause = f"cannot be loaded: there is no such module in {folder}"
            raise MissingModuleError(cause, module) from None
        raise InputError(f"cannot be loaded: {crash_text(error)}", module) from None
    for attribute in attributes.split("."):
        found = getattr(found, attribute, None)
    if not callable(found):
        raise InputError(f"it has no function called {attributes}", module)
    if inspect.isfunction(found) and found.__code__.co_varnames[:1] == ("self",):
        cause = f"{attributes} needs an instance: make one in the module, and name"
        raise InputError(f"{cause} {module}:INSTANCE.{found.__name__}", module)
    return cast(Implementation, found)


def _import_file(file: Path) -> ModuleType:
    """It takes its own name, unless that is another module's, such as the Fortran that it wraps."""
    name = f"file_{file.stem}"
    with suppress(ImportError, ValueError):
        if (found := find_spec(file.stem)) and Path(found.origin or "") == file:
            name = file.stem
    spec = spec_from_file_location(name, file)
    assert spec is not None
    assert spec.loader is not None
    module = sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _plain_answer(answer: Answer, with_rows: bool) -> Answer:
    """Without the user's own classes, which the parent could not unpickle."""
    if answer.listing is not None:
        return answer
    given = answer.fields
    compared = ("status", "objective", "x", "tables" if with_rows else "variables")
    fields = {name: _plain(given[name]) for name in compared if name in given}
    if with_rows:
        fields["rows"] = list(map(_plain_row, given["rows"]))
    return replace(answer, fields=fields)


def _plain_row(row: Mapping[Any, Any]) -> dict[str, Any]:
    """A field that is not ours is kept to be shown, unless it could hold the whole tree."""
    kept = (name for name in row if name in Row._fields or type(row[name]) in _PLAIN)
    return {str(name): _plain(row[name]) for name in kept}


def _plain(value: Any) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value
    if type(value) in _PLAIN:
        return value
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, Mapping):
        return {str(name): _plain(member) for name, member in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, Set):
        return [member if type(member) is int else _plain(member) for member in value]
    if isinstance(value, SupportsFloat):
        return exact(value) if isinstance(value, Rational) else float(value)
    try:
        return str(value) if isinstance(value, Enum) else Fraction(str(value))
    except ValueError:
        cause = f"it gave a {type(value).__name__}, which is no number, text or list"
        advice = "Convert it, or give its class a __float__."
        raise NoAnswerError(DifferenceKind.UNREADABLE, f"{cause}\n{advice}") from None
