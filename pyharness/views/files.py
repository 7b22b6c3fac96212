"""Save a tree or the report. This module is always imported, and the rest only to draw."""

import os
import tempfile
from collections.abc import Sequence
from pathlib import Path

from pyharness.formats.saving import save_text
from pyharness.formats.text import FilePath
from pyharness.model.errors import InputError
from pyharness.model.trace import Drawable, trace_of
from pyharness.verify.golden.reproduction import Reproduction, keep_out_of_golden, packaged_golden

PAGE_ENDINGS = (".html", ".htm")
TREE_ENDINGS = (".svg", ".dot", ".gv", *PAGE_ENDINGS)


def save_tree(result: Drawable, path: FilePath) -> None:
    """Draw a result or its trace as SVG, DOT or a stepping page, as the file's name ends."""
    check_destination(path, TREE_ENDINGS)
    save_titled_tree(result, path, "Search tree")


def save_titled_tree(result: Drawable, path: FilePath, title: str) -> None:
    """The same, to a path that has been checked."""
    from pyharness.views import pictures, results

    if not isinstance(result, Drawable):
        raise InputError(f"a result or a trace is needed, not {type(result).__name__}")
    if (trace := trace_of(result)) is None:
        raise InputError("the result has no tree; search with record=True to keep it")
    ending = Path(path).suffix.lower()
    if ending in PAGE_ENDINGS:
        save_text(path, results.page(result, trace, title))
    else:
        save_text(path, pictures.svg(trace) if ending == ".svg" else pictures.dot(trace))


def save_report(reproduction: Reproduction, path: FilePath) -> None:
    """Write the report to a path that has been checked."""
    from pyharness.views.report import report

    save_text(path, report(reproduction))


def check_destination(
    path: FilePath, endings: Sequence[str], golden: FilePath | None = None
) -> None:
    """Refuse a file that could not be written later, and leave nothing behind."""
    target, name = Path(path), os.fspath(path)
    if target.suffix.lower() not in endings:
        raise InputError(f"the name must end in {', '.join(endings[:-1])} or {endings[-1]}", name)
    try:
        if target.exists():
            target.open("a").close()
        else:
            folder = next(parent for parent in target.resolve().parents if parent.exists())
            tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", name) from None
    keep_out_of_golden(path, packaged_golden())
    if golden is not None:
        keep_out_of_golden(path, Path(golden))
