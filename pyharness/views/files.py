"""Save a tree. Every command imports this module, and the other views only to draw."""

from pathlib import Path

from pyharness.formats.saving import check_destination, save_text
from pyharness.formats.text import FilePath
from pyharness.model.drawable import Drawable
from pyharness.model.errors import InputError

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
    if (trace := results.tree_of(result)) is None:
        raise InputError("the result has no tree; search with record=True to keep it")
    ending = Path(path).suffix.lower()
    if ending in PAGE_ENDINGS:
        save_text(path, results.page(result, trace, title))
    else:
        save_text(path, pictures.svg(trace) if ending == ".svg" else pictures.dot(trace))
