"""What the commands that search share: their limits, their progress and their summary."""

import argparse
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from pyharness.cli.arguments import non_negative, whole_number
from pyharness.cli.output import Exit, tell
from pyharness.model.numbers import Value, decimal_text
from pyharness.model.request import Progress, Stop


def add_search_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit",
        type=non_negative,
        metavar="S",
        help="stop after S seconds, with the best solution and bound so far",
    )
    parser.add_argument(
        "--node-limit",
        type=whole_number(0),
        metavar="N",
        help="stop after N nodes of the search tree",
    )
    parser.add_argument("--all-optimal", action="store_true", help="list every optimal solution")
    parser.add_argument(
        "--within",
        type=non_negative,
        metavar="D",
        help="list every solution whose objective is within D of the optimum",
    )


def search_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Those arguments, as keywords of the function that searches."""
    if arguments.all_optimal and arguments.within is not None:
        tell("--all-optimal has no effect with --within, which lists the optima too")
    names = ("time_limit", "node_limit", "all_optimal", "within")
    return {name: getattr(arguments, name) for name in names}


@contextmanager
def progress_line() -> Iterator[Callable[[Progress], None] | None]:
    """A line that follows a long search on a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    with tqdm(unit=" nodes", unit_scale=True, leave=False, delay=0.5) as bar:

        def show(state: Progress) -> None:
            best, bound = (_short(value) for value in (state.objective, state.bound))
            bar.set_postfix_str(f"best {best}, bound {bound}", refresh=False)
            bar.update(state.nodes - bar.n)

        yield show


def print_summary(document: dict[str, Any]) -> None:
    """The status and the objective, and the bound where it says more."""
    stop = document["stopped_by"]
    print(f"status     {document['status']}{f' (stopped by {stop})' if stop else ''}")
    if document["objective"] is not None:
        print(f"objective  {decimal_text(document['objective'])}")
    if document["bound"] not in (None, document["objective"]):
        print(f"bound      {decimal_text(document['bound'])}")
    print(f"nodes      {document['nodes']:,}")


def exit_code(stopped_by: Stop | None) -> Exit:
    """A limit that the user set is no failure; Ctrl-C is passed on to the shell."""
    return Exit.INTERRUPTED if stopped_by is Stop.INTERRUPT else Exit.DONE


def _short(value: Value | None) -> str:
    return "none" if value is None else f"{float(value):.8g}"
