"""Output in a form that we do not expect is read, or is named as the cause."""

import json
import re
from textwrap import wrap

import pytest
from planted import Planted

from pyharness import Deck, InputError, crosscheck, run

SMALL = Deck([1, 1, 2], [[1, 1, 1]], [2])


def list_directed(program, width=12):
    """The rows without a heading, as `PRINT *` writes them, and the ending."""

    def rows_and_ending(deck):
        made = run(program, deck)
        last = [(r.fixed, r.viable, r.solution)[-3 if r.fixed else -1 :] for r in made.rows]
        lines = [
            "".join(f"{cell:{width}}" for cell in (*r[:2], *r.x, float(r.value), *map(int, flags)))
            for r, flags in zip(made.rows, last, strict=True)
        ]
        return [*lines, made.listing.splitlines()[-1]]

    return rows_and_ending


@pytest.mark.parametrize("program", ["sep", "balas"])
def test_repeat_counts_are_read(program):
    def repeated(match):
        return f" {len(match[0].split())}*{match[1]}"

    def mine(deck, slip=""):
        text = re.sub(r" +(\d)(?: +\1\b(?!\.))+", repeated, "\n".join(list_directed(program)(deck)))
        return text.replace(slip, "2*1") if slip else text

    assert "*" in mine(SMALL)
    assert crosscheck([SMALL, Deck([1, 2], [[1, 1]], [3])], count=2, against=mine)
    assert not crosscheck([SMALL], against=lambda deck: mine(deck, "2*0"), program=program)


@pytest.mark.parametrize("program", ["sep", "balas"])
@pytest.mark.parametrize("heading", ["", "ITERATION\n"])
@pytest.mark.parametrize("width", [4, 12])
@pytest.mark.parametrize("rhs", [1, 99])
def test_wrapped_rows_are_named_as_the_cause(program, heading, width, rhs, unshrunk):
    def mine(deck):
        *rows, ending = list_directed(program, width)(deck)
        pieces = (piece for row in rows for piece in wrap(row, 79, drop_whitespace=False))
        return heading + "\n".join([*pieces, ending])

    deck = Deck([1] * 18, [[1] * 18], [rhs])
    options = {"program": program, "corrected": False, "table_size": 150}
    found = crosscheck([deck], against=mine, **options).disagreement.difference
    assert (found.kind, "is wrapped" in found.found) == ("unreadable_output", True)


@pytest.mark.parametrize("rhs", [1, 2])
@pytest.mark.parametrize("optimum_only", [False, True])
def test_text_before_json_is_not_taken_for_a_listing(rhs, optimum_only, unshrunk):
    def mine(deck):
        return f"My SEP 1.0\n{json.dumps(Planted('sep')(deck))}"

    stated = {} if optimum_only else {"program": "sep", "corrected": False}
    deck = Deck([1], [[1]], [rhs])
    report = crosscheck([deck], against=mine, optimum_only=optimum_only, **stated)
    found = report.disagreement.difference
    assert (found.kind, "| My SEP 1.0" in str(found)) == ("unreadable_output", True)


def test_rows_in_an_unknown_form_are_not_said_to_be_missing():
    with pytest.raises(InputError, match=r"(?s)unreadable output: no row was recognised.*node 1"):
        crosscheck(against=lambda deck: "node 1: x = 1 0 0\nOPTIMUM 2.0\n1 1 0")
