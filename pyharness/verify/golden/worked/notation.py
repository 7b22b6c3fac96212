"""How the worked examples write their values."""

from collections.abc import Iterable

from pyharness.model.listing import Cell, Line
from pyharness.model.numbers import Number, decimal_text


def statement(row: str, lead: str, values: dict[str, str], node: int | None = None) -> Line:
    """A line such as `A1:  b = 0   fate = ...`, with a cell for each value."""
    pieces: list[str | Cell] = [f"{lead:<7}"]
    for column, value in values.items():
        pieces += [f"{column} = ", Cell(column, value), "   "]
    return Line(tuple(pieces), row, node)


def heading(text: str) -> list[Line]:
    """A title after a blank line."""
    return [Line(), Line((text,))]


def vector(values: Iterable[Number]) -> str:
    """(0,1,1)"""
    return f"({','.join(map(decimal_text, values))})"


def indices(members: Iterable[int]) -> str:
    """{1,3,4}, counting from 1."""
    return f"{{{','.join(str(j + 1) for j in sorted(members))}}}"


def total(terms: Iterable[Number]) -> str:
    """1+2+1"""
    return "+".join(map(decimal_text, terms))
