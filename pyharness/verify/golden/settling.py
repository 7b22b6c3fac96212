"""Where to look: the fewest rows of a listing that would tell its possible versions apart."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import count
from typing import TypeAlias

Version: TypeAlias = Mapping[str, Hashable]
"""The content of each row of one listing."""


def fewest_rows(versions: Sequence[Version], rows: Sequence[str]) -> list[str]:
    """A smallest set of rows on which no two of these distinct versions agree.

    Each pair of versions needs one of the rows where it differs. Rather than list every pair, we
    meet the needs known so far, and add those of the pairs that still agree. Rows that come
    earlier in `rows` are tried first.
    """
    needs: list[list[str]] = []
    chosen: list[str] = []
    while pairs := _agreeing_pairs(versions, chosen):
        unmet = ([row for row in rows if a.get(row) != b.get(row)] for a, b in pairs)
        needs = sorted([*needs, min(unmet, key=len)], key=len)
        attempts = (_meeting(needs, size) for size in count(len(chosen)))
        chosen = next(found for found in attempts if found is not None)
    return sorted(chosen, key=rows.index)


def tell_apart(versions: Sequence[Version], rows: Sequence[str]) -> bool:
    """Whether no two versions agree on all of these rows."""
    return not _agreeing_pairs(versions, rows)


def _agreeing_pairs(
    versions: Sequence[Version], rows: Sequence[str]
) -> list[tuple[Version, Version]]:
    """Each version that agrees on these rows with an earlier one, and the first such."""
    first: dict[Hashable, Version] = {}
    pairs = ((first.setdefault(tuple(map(one.get, rows)), one), one) for one in versions)
    return [(earlier, one) for earlier, one in pairs if earlier is not one]


def _meeting(needs: list[list[str]], size: int) -> list[str] | None:
    """At most `size` rows that include one of each need, or None if there are no such rows."""
    if not needs:
        return []
    for row in needs[0] if size else ():
        others = _meeting([need for need in needs if row not in need], size - 1)
        if others is not None:
            return [row, *others]
    return None
