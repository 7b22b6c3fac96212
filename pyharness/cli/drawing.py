"""`--tree` and `--html`: checked before the work starts, and never at the cost of its answer."""

import argparse
from collections.abc import Callable
from pathlib import Path

from pyharness.cli.output import tell
from pyharness.formats.saving import check_destination, keep_inputs
from pyharness.model.drawable import Drawable
from pyharness.model.errors import InputError
from pyharness.model.trace import Trace, trace_of
from pyharness.views.files import TREE_ENDINGS, save_titled_tree


def add_tree_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--tree",
        metavar="FILE",
        help="draw the search tree: FILE.svg is a picture, FILE.dot is for Graphviz, and FILE.html "
        "is a page that steps through the search",
    )


def check_tree(arguments: argparse.Namespace) -> None:
    """Refuse a file that could not be written, or that the command reads."""
    if arguments.tree is not None:
        check_destination(arguments.tree, TREE_ENDINGS)
        keep_inputs(arguments.tree, map(vars(arguments).get, ("deck", "file", "check")))


def write_tree(
    arguments: argparse.Namespace, result: Drawable, source: str, method: str | None = None
) -> bool:
    """Write the tree if one is wanted. False if that failed.

    `method` is for the title of a page, where the result does not know what made it.
    """
    if arguments.tree is None:
        return True
    problem = "standard input" if source == "-" else Path(source).name
    # Ctrl-C before the first node leaves no trace.
    drawable = result if trace_of(result) else Trace(())
    return attempt(lambda: save_titled_tree(drawable, arguments.tree, problem, method))


def attempt(save: Callable[[], None]) -> bool:
    """Report a late failure, such as a full disk, and let the command go on to its answer."""
    try:
        save()
    except InputError as error:
        tell(f"error: {error}")
        return False
    return True
