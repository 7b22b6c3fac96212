"""Names that break the LP format, such as `2nd` and `x-1`, which some tools write all the same."""

import re

from pyharness.formats.models.lp_tokens import NAME, NUMBER, is_plain_name

_WORD = re.compile(r" (?![-+<>=\[\]^*/]|[0-9.]++(?!\S)|[A-Za-z_]\w*+(?!\S))(\S++)(?<!:)")
_ORDINARY = re.compile(rf"{NUMBER}|{NAME}(?<!;)")
_DECLARATIONS = re.compile(r"\n(?:[Bb]ounds|bin|gen|Binaries|Generals|Integers)\n")


def odd_names(content: str) -> set[str]:
    """The words that can only be names, in a file whose writer puts blanks around every name.

    A person may have added `2x` or `x+y` since. So a word that holds the name of a variable counts
    only if it is both used and declared.
    """
    split = match.start() if (match := _DECLARATIONS.search(content)) else len(content)
    used, declared = _odd_words(content[:split]), _odd_words(content[split:])
    if not (used or declared):
        return set()
    words = set(content.split())
    return (used & declared) | {
        word
        for word in used ^ declared
        if (pieces := re.findall(r"[^\W\d]\w*", word)) and words.isdisjoint(pieces)
    }


def _odd_words(part: str) -> set[str]:
    words = {match[1] for match in _WORD.finditer(part.replace("\n", " "))}
    return {word for word in words if not (_ORDINARY.fullmatch(word) and is_plain_name(word))}
