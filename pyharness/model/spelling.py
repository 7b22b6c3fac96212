"""Wording that messages share: a list of words, and a suggestion for a mistyped one."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches


def did_you_mean(typed: object, choices: Iterable[str]) -> str:
    """The end of an error message, or an empty string if no choice is close."""
    closest = get_close_matches(str(typed).lower(), list(choices), n=1)
    return f"; did you mean {closest[0]!r}?" if closest else ""


def joined(parts: Sequence[str]) -> str:
    """Such as `a, b and c`."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
