"""Types for the arguments that several commands take."""

import argparse
from collections.abc import Callable

from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, exact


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
