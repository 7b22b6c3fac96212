"""The arguments that several commands take, and their types."""

import argparse
from collections.abc import Callable

from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, exact


def add_against_arguments(group: argparse._ActionsContainer) -> None:
    """How to call a user's implementation."""
    group.add_argument(
        "--against",
        metavar="COMMAND",
        help="a Python function of a Deck, as MODULE:FUNCTION; or a command that reads a deck from "
        "standard input or the file {}, and prints a listing or the JSON of `run`",
    )
    group.add_argument(
        "--punched", action="store_true", help="hand it the deck in the FORMATs I2 and 25E5.0"
    )


CONJECTURED = "give SEP the further defects that we infer for its lost page"
AS_WRITTEN = "take every digit literally: 0.333333333333 is then not a third"


def whole_number(least: int) -> Callable[[str], int]:
    """A parser of whole numbers from `least` up."""

    def parse(text: str) -> int:
        number = non_negative(text)
        if not isinstance(number, int) or number < least:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of at least {least}")
        return number

    return parse


def non_negative(text: str) -> Number:
    """Parse an exact number that is not negative."""
    try:
        number = exact(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(error.cause) from None
    if number < 0:
        raise argparse.ArgumentTypeError(f"{text!r} is negative")
    return number


def add_as_written(parser: argparse.ArgumentParser) -> None:
    """For the commands that read a model."""
    parser.add_argument("--as-written", action="store_true", help=AS_WRITTEN)
