"""Find the cause of a failure by trying again, in a new process or with the deck rewritten."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.verify.crosscheck.answers import DifferenceKind, Tested
from pyharness.verify.crosscheck.commands import Command
from pyharness.verify.crosscheck.functions import Afresh, NamedFunction
from pyharness.verify.crosscheck.run_differences import POSSIBLE_ROUNDING, Difference
from pyharness.verify.crosscheck.scales import (
    in_binary_fractions,
    in_whole_numbers,
    is_exact_in_a_real,
)

EARLIER_CALLS = (
    "The failure depends on earlier calls, or on chance: in a new process this deck alone passes.\n"
    "Look for what is kept between calls, such as a global, a COMMON block or a SAVE variable."
)
_ROUNDING = (
    "Rounding is the likely cause: it passes once this deck is multiplied up to whole numbers,\n"
    "which gives the same search. Do that to your deck, or compute in exact fractions."
)
_CURES = {
    False: "The form of the deck is the cause: given as punched cards, it passes. Add --punched.",
    True: "The form of the deck is the cause: with spaced numbers, it passes. Leave out --punched.",
}
_SHARE_AFTER_A_TIMEOUT = 1 / 6
"""The user has already waited once, and most endless loops are endless again."""


def passes_alone(theirs: Tested, kind: DifferenceKind, passes: Callable[[Tested], bool]) -> bool:
    """Whether a function that has just failed passes when it has had no earlier calls."""
    share = _SHARE_AFTER_A_TIMEOUT if kind is DifferenceKind.TIMEOUT else 1
    with suppress(InputError):  # It may not load a second time.
        return isinstance(theirs, NamedFunction) and passes(Afresh(theirs, share))
    return False


def with_advice(difference: Difference, advice: str | None) -> Difference:
    """A traceback stays, but a mere guess at the cause makes way."""
    kept = difference.hint if difference.hint != POSSIBLE_ROUNDING else None
    return replace(difference, hint="\n".join(filter(None, [kept, advice])) or None)


def advice_on(
    difference: Difference,
    theirs: Tested,
    deck: Deck,
    retry: Callable[[Tested, Deck], Difference | None],
    passes_afresh: Callable[[Tested], bool],
) -> str | None:
    """The cause, if it passes in a new process or once the problem is written in another way."""
    if passes_alone(theirs, difference.kind, passes_afresh):
        return EARLIER_CALLS
    if difference.kind is DifferenceKind.TIMEOUT:
        return None
    if cure := other_form_cure(theirs, lambda other: not retry(other, deck)):
        return cure
    if difference.hint != POSSIBLE_ROUNDING:
        return None
    advice, whole = POSSIBLE_ROUNDING, in_whole_numbers(deck)
    # A program that cuts off fractions passes the first of these, but seldom the second.
    for other in (whole, in_binary_fractions(deck)):
        with suppress(InputError):  # It may have a number that cannot be punched.
            if (failure := retry(theirs, other)) is None:
                advice = _ROUNDING if other is whole else advice
            elif failure.kind is DifferenceKind.DIFFERENCE and is_exact_in_a_real(other):
                return None
    return advice


def other_form_cure(theirs: Tested, passes: Callable[[Command], bool]) -> str | None:
    """The advice for a command that failed, if it passes with the other form of the deck."""
    with suppress(InputError):  # The deck may have a number that cannot be punched.
        if isinstance(theirs, Command) and passes(replace(theirs, punched=not theirs.punched)):
            return _CURES[theirs.punched]
    return None
