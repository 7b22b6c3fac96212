"""Decks: the cards that the 1975 programs read, punched in columns or typed freely."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import TypeAlias

from pyharness.formats.decks.cards import (
    FIELD_WIDTH,
    FIELDS_PER_CARD,
    OVERFLOW,
    SIGN,
    Card,
    Field,
    comma_separated,
    listed_fields,
    may_be_arithmetic,
    punched_fields,
    typed_fields,
    values_of,
)
from pyharness.formats.text import Text, plain_typography
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, decimal_text

_COMMENT_LINE = re.compile(r'[\s"]*([#!*%@]|//|[Cc](?![\w.]))')
_TRAILING_COMMENT = re.compile(r"[#!].*")
_NOTHING = re.compile(r'[\s;,"]*')
_TITLE = re.compile(r"[^\W\d_]|^\s*[-=_]{3,}\s*$|^\s*\d+[-/.]\d+[-/.]\d+")
_THOUSANDS_SPACE = re.compile(r"(?<=\d)[\u00a0\u2009\u202f](?=\d{3}(?!\d))")
_OVERFLOWED_ROW = re.compile(r"\s*\*{3}[-+*.,;\s0-9EeDd]*")
_COUNT = re.compile(r'[\s"]*\+?([0-9]{1,9})(?:[.,]0*)?[\s;,"]*')

_Reader: TypeAlias = Callable[[Iterator[Card], int, str], list[Field]]


def parse_deck(text: Text) -> Deck:
    """Read N, the costs, the number of constraints, and each constraint with its bound last."""
    cards = _cards(text)
    try:
        lines, (costs, *rows) = _read_in_any_layout(cards, text)
    except InputError:
        _refuse_overflowed_row(cards, text)
        raise
    _warn_of_likely_slips(lines, cards, text)
    return Deck(costs, [row[:-1] for row in rows], [row[-1] for row in rows])


def _read_in_any_layout(
    cards: list[Card], text: Text
) -> tuple[list[list[Field]], list[list[Number]]]:
    """The fields and the numbers of the costs and of each row, as typed or else as punched."""
    filled = [card for card in cards if not _NOTHING.fullmatch(card.text)]
    readings: list[tuple[list[Card], _Reader]] = [(filled, _typed), (filled, _punched)]
    # Commas separate in the whole deck or nowhere, lest 0,5 be taken for two numbers.
    if all(map(comma_separated, filled)) and any("," in card.text for card in filled):
        readings.insert(0, (filled, _listed))
    plain_readings = len(readings)
    if filled:
        readings.append((_with_blank_cards(cards, filled[0]), _punched))
    failures = []
    for sequence, reader in readings:
        try:
            lines = _read_lines(iter(sequence), reader)
            return lines, values_of(lines)
        except InputError as error:
            failures.append(InputError(error.cause, text.source, error.line or len(text.lines)))
    typed = failures[plain_readings - 2]
    others_read = partial(_reads_but_for, typed.line, filled)
    if others_read(_typed) and not others_read(_punched):
        raise typed
    # The reading that got furthest was meant. Among equals, a wide gap speaks for punched columns.
    line = max(failure.line or 0 for failure in failures[:plain_readings])
    furthest = [failure for failure in failures[:plain_readings] if failure.line == line]
    faulty = next((card.text.strip() for card in cards if card.line == line), "")
    raise furthest[-1 if " " * FIELD_WIDTH in faulty and not SIGN.search(faulty) else 0]


def _reads_but_for(line: int | None, cards: list[Card], reader: _Reader) -> bool:
    """Whether the deck has no other fault than in the numbers on one line."""

    def lenient(rest: Iterator[Card], count: int, what: str) -> list[Field]:
        card = _next(rest, what)
        return [] if card.line == line else reader(chain([card], rest), count, what)

    with suppress(InputError):
        return any(_read_lines(iter(cards), lenient))
    return False


def _refuse_overflowed_row(cards: list[Card], text: Text) -> None:
    """Blame a line that passed for a comment, if the deck is whole with zeros for its asterisks."""
    lines = [*enumerate(text.lines, start=1)][cards[0].line :] if cards else []
    starred = [Card(k, line) for k, line in lines if _OVERFLOWED_ROW.fullmatch(line)]
    # A line of nothing but asterisks is more likely to be an ornament, so it is tried last.
    for rows in ([card for card in starred if card.text.strip("* \t")], starred):
        zeroed = [Card(k, re.sub(r"\*{1,5}", "    0", line)) for k, line in rows]
        with suppress(InputError):
            _read_in_any_layout(sorted(cards + zeroed), text)
            break
    else:
        return
    cause = f"{rows[0].excerpt} has lost a number: {OVERFLOW}"
    raise InputError(cause, text.source, rows[0].line) from None


def deck_text(deck: Deck) -> str:
    """The deck as a file: in the 1975 columns where its numbers fit, and always with spaces."""

    def card(values: tuple[Number, ...]) -> str:
        return "".join(f" {decimal_text(value):>{FIELD_WIDTH - 1}}" for value in values)

    rows = [card((*row, d)) for row, d in zip(deck.rows, deck.rhs, strict=True)]
    return "\n".join([f"{len(deck.costs):2}", card(deck.costs), f"{len(rows):2}", *rows, ""])


def _cards(text: Text) -> list[Card]:
    """The lines from the end of the title on, without comments."""
    cards: list[Card] = []
    for number, raw in enumerate(text.lines, start=1):
        from_spreadsheet = ";" in raw or "\t" in raw
        line = plain_typography(_THOUSANDS_SPACE.sub("", raw) if from_spreadsheet else raw)
        if _COMMENT_LINE.match(line):
            continue
        line = _TRAILING_COMMENT.sub("", line)
        if cards or not (_TITLE.search(line) or _NOTHING.fullmatch(line)):
            cards.append(Card(number, line))
    return cards


def _with_blank_cards(cards: list[Card], first: Card) -> list[Card]:
    """Keep the blank lines that can be cards of zeros: the costs, or whole fields of spaces."""
    return [
        card
        for card in cards
        if card.text.strip() or card.line == first.line + 1 or len(card.text) >= FIELD_WIDTH
    ]


def _read_lines(cards: Iterator[Card], reader: _Reader) -> list[list[Field]]:
    variables = _count(_next(cards, "the number of variables"), "variables", least=1)
    lines = [reader(cards, variables, "the costs")]
    constraints = _count(_next(cards, "the number of constraints"), "constraints", least=0)
    for number in range(1, constraints + 1):
        what = f"constraint {number} of {constraints}, with its right-hand side last"
        lines.append(reader(cards, variables + 1, what))
    if (extra := next(cards, None)) is not None:
        cause = f"the deck declares {constraints} constraint(s), but goes on: {extra.excerpt}"
        raise InputError(cause, line=extra.line)
    return lines


def _next(cards: Iterator[Card], what: str) -> Card:
    if (card := next(cards, None)) is None:
        raise InputError(f"the deck ends before {what}")
    return card


def _count(card: Card, what: str, least: int) -> int:
    match = _COUNT.fullmatch(card.text)
    if match is None or int(match[1]) < least:
        cause = f"expected the number of {what}, a whole number from {least} up, alone on its line"
        raise InputError(f"{cause}, but found {card.excerpt}", line=card.line)
    return int(match[1])


def _typed(cards: Iterator[Card], count: int, what: str) -> list[Field]:
    return typed_fields(_next(cards, what), count, what)


def _listed(cards: Iterator[Card], count: int, what: str) -> list[Field]:
    return listed_fields(_next(cards, what), count, what)


def _punched(cards: Iterator[Card], count: int, what: str) -> list[Field]:
    fields: list[Field] = []
    while (missing := count - len(fields)) > 0:
        fields += punched_fields(_next(cards, what), min(missing, FIELDS_PER_CARD), what)
    return fields


def _warn_of_likely_slips(lines: list[list[Field]], cards: list[Card], text: Text) -> None:
    """A card that ends early is legal, but looks just like one with a number forgotten."""
    by_line = {card.line: card for card in cards}
    for fields in lines:
        if not fields[-1].text:
            text.warn("the last field is blank, and reads as 0", fields[-1].line)
        for field in fields:
            if may_be_arithmetic(field, by_line[field.line]):
                text.warn(f"{field.text} is read as in FORTRAN, with an E left out", field.line)
