"""The listings of the two programs, FORMAT card by FORMAT card (Bezaut 1975, II.D.e and III.E)."""

from collections.abc import Iterator, Sequence
from decimal import ROUND_HALF_UP, Context
from functools import lru_cache

from pyharness.model.deck import Deck
from pyharness.model.listing import Cell, Line, Listing
from pyharness.model.numbers import Number
from pyharness.model.run_record import Program, Row, RunRecord, RunStatus

_VARIABLES_1975 = 11
"""The FORMATs count on the thesis problem. Ours are as wide for fewer, and wider for more."""

_LAST_HEADINGS = {
    "sep": f"VALZ{'':4}NBIND{'':4}VER{'':5}SOL",
    "balas": f"VALZ{'':9}SOLUTION",
}
_MESSAGES = {
    RunStatus.OVERFLOW: "DIMENSION DES TABLEAUX TROP PETITES",
    RunStatus.INFEASIBLE: "LE PROBLEME N'ADMET PAS DE SOLUTION",
}
_TWO_DIGITS = Context(prec=2, rounding=ROUND_HALF_UP)

NEW_PAGE = (Line(("\f",)), Line())
"""`'1',//`: a page throw and an empty record before the text."""

SPACED = (Line(), Line(), Line())
"""`'0',//`: a double space and an empty record before the text. Both spacings are conjectures."""


def program_listing(record: RunRecord) -> Listing:
    """All that the program prints."""
    program = record.settings.program
    lines = list(_echo(record.deck))
    if program == "balas":
        lines += _complemented(record.deck)
    rows = [_row(row) for row in record.rows]
    for table in record.tables:
        lines += _heading(program, len(record.deck.costs))
        lines += [rows[iteration - 1] for iteration in table]
    lines += _ending(record)
    return Listing(tuple(lines))


def _echo(deck: Deck) -> Iterator[Line]:
    """FORMATs 104, 105 and 106. The comma after the last cost is a conjecture."""
    yield from NEW_PAGE
    yield Line((margin(10), "FONCTION A MINIMISER MIN Z =", *_reals("c", deck.costs)), "costs")
    yield from SPACED
    yield Line((margin(20), " SOUS LES CONTRAINTES"))
    for i, (row, d) in enumerate(zip(deck.rows, deck.rhs, strict=True), start=1):
        yield from SPACED
        pieces = (margin(10), *_reals("a", row), " > OU = A ", Cell("d", e7_2(d)))
        yield Line(pieces, f"constraint {i}")


def _reals(name: str, values: Sequence[Number]) -> Iterator[str | Cell]:
    for j, value in enumerate(values, start=1):
        yield Cell(f"{name}{j}", e7_2(value))
        yield ","


def _complemented(deck: Deck) -> Iterator[Line]:
    """FORMAT 103 of the Balas program."""
    numbers = "".join(f"  {j:2}" for j, changed in enumerate(deck.complemented, 1) if changed)
    if numbers:
        yield from SPACED
        legend = "LE CHANGEMENT DE VARIABLE X'=1-X A ETE EFFECTUE SUR LES VARIABLES"
        yield Line((margin(10), legend, Cell("variables", numbers)), "complemented")


def _heading(program: Program, variables: int) -> Iterator[Line]:
    """FORMAT 101."""
    width = 3 * max(variables, _VARIABLES_1975) + 3
    titles = f"ITERATION   SUCCESSEUR DE{'VALEUR DES VARIABLES':^{width}}{_LAST_HEADINGS[program]}"
    yield from SPACED
    yield Line((margin(10), titles), "heading")


def _row(row: Row) -> Line:
    """FORMAT 102. A number too long for `I3` spreads into the blanks on its left."""
    pieces: list[str | Cell] = [
        Cell("ITER", f"{row.iteration:16}"),
        Cell("PREDES", f"{row.parent:14}"),
        " " * 5,
        Cell("IND", "".join([" 1 " if x else " 0 " for x in row.x])),
        " " * (3 * max(_VARIABLES_1975 - len(row.x), 0) + 2),
        Cell("VALZ", e7_2(row.value)),
    ]
    if row.fixed is None:
        pieces.append(Cell("SOL", f"{row.solution:12}"))
    else:
        pieces.append(Cell("NBIND", f"{row.fixed:6}"))
        pieces += [Cell("VER", f"{row.viable:9}"), Cell("SOL", f"{row.solution:9}")]
    return Line(tuple(pieces), str(row.iteration), row.iteration)


def _ending(record: RunRecord) -> Iterator[Line]:
    """The optimum, or a message. The row limit is ours, so the paper just ends there."""
    if record.status in _MESSAGES:
        yield from SPACED
        yield Line((margin(10), _MESSAGES[record.status]), "message")
    elif record.status is RunStatus.OPTIMAL:
        assert record.objective is not None
        assert record.x is not None
        yield from SPACED
        value = ("L'OPTIMUM DE LA FONCTION EST Z =", Cell("Z", e7_2(record.objective)))
        # A conjecture: the OCR has a comma before OBTENU on Balas's card 214, and none in SEP.
        point = (" OBTENU POUR LES VALEURS ", Cell("x", "".join(f"{x}," for x in record.x)))
        yield Line((margin(10), *value, *point), "optimum")


def margin(columns: int) -> str:
    """`nX` at the start of a record, whose first column goes to control the carriage."""
    return " " * (columns - 1)


@lru_cache(maxsize=4096)
def e7_2(number: Number) -> str:
    """`E7.2`: two digits, no leading zero, no letter E, and no exponent on zero."""
    if number == 0:
        return " .00   "
    rounded = _TWO_DIGITS.divide(abs(number.numerator), number.denominator)
    exponent = rounded.adjusted() + 1
    digits = int(rounded.scaleb(2 - exponent))
    return f"{'-' if number < 0 else ' '}.{digits}{exponent:+03d}"
