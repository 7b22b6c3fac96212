"""Suggestions for a mistyped command, option or method."""

from collections.abc import Iterable
from difflib import get_close_matches


def did_you_mean(typed: object, choices: Iterable[str]) -> str:
    """The end of an error message, or an empty string if no choice is close."""
    closest = get_close_matches(str(typed).lower(), list(choices), n=1)
    return f"; did you mean {closest[0]!r}?" if closest else ""
