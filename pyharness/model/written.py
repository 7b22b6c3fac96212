"""What a file or an array said, where the rule for rounded numbers has read something else."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from pyharness.model.numbers import Number, Value, exact


class LongNumber(NamedTuple):
    """A number whose last digits are not trusted."""

    written: Value
    rounding: float
    """How far it may be from the number that was rounded."""
    meant: Number | None
    """The simple fraction or short decimal that it plainly stands for, if there is one."""
    least: int
    greatest: int
    denominator: int
    """Over this, `least` and `greatest` are the written number less and plus its rounding."""

    def __float__(self) -> float:
        return float(self.written)


def as_written(number: Any) -> Any:
    """A number of any kind, with every digit taken literally."""
    return exact(number.written) if type(number) is LongNumber else number


def as_meant(number: Any) -> Any:
    """The simple number that it stands for, or else the number as written."""
    if type(number) is LongNumber and number.meant is not None:
        return number.meant
    return as_written(number)


def rounding_of(number: Any) -> float:
    """0 for a number that is exact."""
    return number.rounding if type(number) is LongNumber else 0.0


def moved(number: Any, direction: int) -> Any:
    """The greatest (1) or the least (-1) value that a number may stand for. For 0 it stays."""
    if type(number) is not LongNumber:
        return number
    if not direction:
        return exact(number.written)
    if number.meant is None:
        return Fraction(number.greatest if direction > 0 else number.least, number.denominator)
    return (max if direction > 0 else min)(number.meant, exact(number.written))


class Written(NamedTuple):
    """The numbers of a row, a variable or the constant. Each is exact or a `LongNumber`."""

    terms: tuple[Any, ...]
    """The coefficients, the cost or the constant."""
    lower: Any = None
    upper: Any = None
    columns: tuple[int, ...] = ()
    read_as: tuple[Any, ...] = ()
    """What they became. A copy with other numbers is the user's own, and forgets all this."""
    halves: tuple[Any, ...] = ()
    """The two constraints to search instead of a row, if each side has its own coefficients."""
    spare: float = 0.0
    """An estimate of the allowance that a row could not be given, as variables have either sign."""
    of_fixed: float = 0.0
    """The allowance that a row has for the variables that are fixed at long numbers."""

    def long_numbers(self) -> Iterator[LongNumber]:
        """In the order in which they are written."""
        return (n for n in (*self.terms, self.lower, self.upper) if type(n) is LongNumber)
