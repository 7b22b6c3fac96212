"""Save a tree. Every command imports this module, and the other views only to draw."""

from pathlib import Path

from pyharness.formats.saving import check_destination, save_text
from pyharness.formats.text import FilePath
from pyharness.model.drawable import Drawable
from pyharness.model.errors import InputError

PAGE_ENDINGS = (".html", ".htm")
TREE_ENDINGS = (".svg", ".dot", ".gv", *PAGE_ENDINGS)


def save_tree(result: Drawable, path: FilePath) -> None:
    """Draw the search tree of a result as a picture, or as a page that steps through it.

    Args:
        result: What `run`, `solve`, `chain` or a `Search` returned, or its `trace`. All but `run`
            keep their tree only if they are called with `record=True`.
        path: The file to write. Its ending chooses the form: `.svg` for a picture, `.dot` or `.gv`
            for Graphviz, `.html` or `.htm` for the page.

    Returns:
        None.

    Raises:
        InputError: The result has no tree, the ending is none of these, or the file cannot be
            written.

    Example:
        >>> import pyharness
        >>> run = pyharness.run("balas", "golden/decks/thesis.deck")
        >>> pyharness.save_tree(run, "balas.html")
    """
    check_destination(path, TREE_ENDINGS)
    save_titled_tree(result, path)


def save_titled_tree(
    result: Drawable, path: FilePath, problem: str | None = None, method: str | None = None
) -> None:
    """The same, to a path that has been checked. A page has the method and problem as its title."""
    from pyharness.views import pictures, results

    if not isinstance(result, Drawable):
        raise InputError(f"a result or a trace is needed, not {type(result).__name__}")
    if (trace := results.tree_of(result)) is None:
        raise InputError("the result has no tree; search with record=True to keep it")
    ending = Path(path).suffix.lower()
    if ending in PAGE_ENDINGS:
        save_text(path, results.page(result, trace, problem, method))
    else:
        save_text(path, pictures.svg(trace) if ending == ".svg" else pictures.dot(trace))
