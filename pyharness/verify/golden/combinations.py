"""Try the doubtful rules of a program in every combination, and see what the survivors share."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from itertools import count, product
from typing import NamedTuple, TypeAlias

from pyharness.model.run_record import Program
from pyharness.verify.golden.choices import CHOICES, Alternative, Choice, Reading
from pyharness.verify.golden.evidence import PrintedCell, contradicted
from pyharness.verify.golden.kinds import CellKind, kind_of
from pyharness.verify.golden.regenerated import LAST_ROW, Values
from pyharness.verify.golden.rerun import Reruns

_BATCH = 80
"""Printed cells that are judged together. Most readings fail on the first batch, and stop there."""
Version: TypeAlias = Mapping[str, Hashable]
"""The content of each row of one listing."""


class Standing(StrEnum):
    """What the surviving readings say of a cell that we regenerate without evidence."""

    SAME = "same"
    DEPENDS = "depends"
    OVERRULED = "overruled"
    """No survivor has our value, which can happen only when ours is not among them."""


class UnprintedCell(NamedTuple):
    """A cell of our listing that has no evidence."""

    row: str
    column: str
    kind: CellKind
    standing: Standing
    depends_on: tuple[str, ...] = ()
    """The names of the choices that decide its value."""


class Prediction(NamedTuple):
    """What some survivors, which print one and the same listing, have in the rows to look up."""

    readings: tuple[Reading, ...]
    rows: dict[str, dict[str, str]]
    """The cells of each row by their column; none for a row that the run does not print."""


class NearMiss(NamedTuple):
    """A combination that contradicts as few printed cells as any does."""

    reading: Reading
    contradicted: tuple[PrintedCell, ...]


@dataclass(frozen=True, slots=True, repr=False)
class Combinations:
    """Every combination of the doubtful rules of one program, held against its evidence."""

    program: Program
    choices: tuple[Choice, ...]
    tried: int
    survivors: tuple[Reading, ...] = ()
    """The combinations that contradict no printed cell."""
    cells: tuple[UnprintedCell, ...] = ()
    rows_to_look_up: tuple[str, ...] = ()
    """The fewest rows that would tell apart all the listings of the survivors."""
    rows_that_suffice: tuple[str, ...] = ()
    """Every row that would do so by itself."""
    predictions: tuple[Prediction, ...] = ()
    nearest: tuple[NearMiss, ...] = ()
    """Only if none survives."""

    def __repr__(self) -> str:
        return f"Combinations({self.program}, {len(self.survivors)} of {self.tried} survive)"

    @property
    def ours_survives(self) -> bool:
        """Whether the reading that we rebuilt is a survivor."""
        return any(not changes(reading) for reading in self.survivors)

    @property
    def open_choices(self) -> list[Choice]:
        """The choices on which the survivors differ."""
        return _differing(self.survivors)

    @property
    def invisible_choices(self) -> list[Choice]:
        """The open choices that even the whole listing might leave open."""
        invisible = {c for one in self.predictions for c in _differing(one.readings)}
        return [choice for choice in self.choices if choice in invisible]

    def surviving(self, choice: Choice) -> list[Alternative]:
        """The alternatives of a choice that some survivor has."""
        present = {reading[choice] for reading in self.survivors}
        return [one for one in choice.alternatives if one in present]

    @property
    def computed_cells(self) -> list[UnprintedCell]:
        """Row numbers and the echo of the input are left out, as they are from the headline."""
        return [cell for cell in self.cells if cell.kind is CellKind.COMPUTED]

    @property
    def counts(self) -> dict[Standing, int]:
        """How many computed cells without evidence have each standing."""
        return _counts(self.computed_cells)

    @property
    def counts_by_column(self) -> dict[str, dict[Standing, int]]:
        """The same for each column."""
        cells = self.computed_cells
        columns = dict.fromkeys(cell.column for cell in cells)
        return {name: _counts(c for c in cells if c.column == name) for name in columns}

    @property
    def dependences(self) -> Counter[tuple[str, ...]]:
        """How many computed cells depend on each set of choices."""
        return Counter(cell.depends_on for cell in self.computed_cells if cell.depends_on)


def changes(reading: Reading) -> list[Alternative]:
    """Where a reading departs from ours."""
    return [one for choice, one in reading.items() if one in choice.rivals]


def combine(reruns: Reruns, evidence: Sequence[PrintedCell]) -> Combinations:
    """The alternatives that a legible card excludes take no part."""
    program = reruns.program
    choices = tuple(choice for choice in CHOICES[program] if choice.doubt)
    every = product(*(choice.alternatives for choice in choices))
    readings = [dict(zip(choices, alternatives, strict=True)) for alternatives in every]
    least, best = _least_contradicted(reruns, readings, evidence)
    if least:
        misses = (NearMiss(one, contradicted(evidence, reruns.values(one))) for one in best)
        return Combinations(program, choices, len(readings), nearest=tuple(misses))
    listings = [reruns.values(reading) for reading in best]
    cells = _unprinted_cells(program, reruns.values({}), evidence, best, listings)
    return Combinations(
        program, choices, len(readings), tuple(best), cells, *_where_to_look(best, listings)
    )


def _least_contradicted(
    reruns: Reruns, readings: list[Reading], evidence: Sequence[PrintedCell]
) -> tuple[int, list[Reading]]:
    """The fewest printed cells that any reading contradicts, and the readings that reach it."""
    batches = [evidence[k : k + _BATCH] for k in range(0, len(evidence), _BATCH)]
    least, best = len(evidence), list[Reading]()
    for reading in readings:
        failures = 0
        for batch in batches:
            values = reruns.values(reading, {cell.row for cell in batch})
            failures += sum(cell.contradicts(values.get((cell.row, cell.column))) for cell in batch)
            if failures > least:
                break
        if failures < least:
            least, best = failures, []
        if failures == least:
            best.append(reading)
    return least, best


def _unprinted_cells(
    program: Program,
    ours: Values,
    evidence: Sequence[PrintedCell],
    survivors: list[Reading],
    listings: list[Values],
) -> tuple[UnprintedCell, ...]:
    printed = {(cell.row, cell.column) for cell in evidence}
    open_choices = tuple(_differing(survivors))

    @cache
    def groups(choices: tuple[Choice, ...]) -> list[int]:
        """For each survivor, the place of the first that agrees with it on these choices."""
        first: dict[tuple[Alternative, ...], int] = {}
        keys = (tuple(reading[choice] for choice in choices) for reading in survivors)
        return [first.setdefault(key, place) for place, key in enumerate(keys)]

    def deciding(values: list[str | None]) -> tuple[str, ...]:
        """Drop each choice without which the others still decide the value."""
        needed = open_choices
        for choice in open_choices:
            others = tuple(other for other in needed if other is not choice)
            if [values[first] for first in groups(others)] == values:
                needed = others
        return tuple(choice.name for choice in needed)

    def judged(place: tuple[str, str]) -> UnprintedCell:
        values, kind = [listing.get(place) for listing in listings], kind_of(program, *place)
        if ours[place] not in values:
            return UnprintedCell(*place, kind, Standing.OVERRULED)
        if len(set(values)) == 1:
            return UnprintedCell(*place, kind, Standing.SAME)
        return UnprintedCell(*place, kind, Standing.DEPENDS, deciding(values))

    return tuple(judged(place) for place in ours if place not in printed and place != LAST_ROW)


def _where_to_look(
    survivors: list[Reading], listings: list[Values]
) -> tuple[tuple[str, ...], tuple[str, ...], tuple[Prediction, ...]]:
    """The fewest rows to look up, those that suffice alone, and what each listing has there."""
    alike: dict[tuple[tuple[tuple[str, str], str], ...], list[Reading]] = {}
    for reading, listing in zip(survivors, listings, strict=True):
        alike.setdefault(tuple(listing.items()), []).append(reading)
    versions = [_by_row(cells) for cells in alike]
    rows = list(dict.fromkeys(row for version in versions for row in version))
    fewest = fewest_rows(versions, rows)
    sufficient = [row for row in rows if len(fewest) == 1 and tell_apart(versions, [row])]
    predictions = (
        Prediction(tuple(readings), {row: dict(version.get(row, ())) for row in fewest})
        for readings, version in zip(alike.values(), versions, strict=True)
    )
    return tuple(fewest), tuple(sufficient), tuple(predictions)


def _by_row(cells: Iterable[tuple[tuple[str, str], str]]) -> dict[str, tuple[tuple[str, str], ...]]:
    rows: dict[str, tuple[tuple[str, str], ...]] = {}
    for (row, column), value in cells:
        rows[row] = (*rows.get(row, ()), (column, value))
    return rows


def _differing(readings: Sequence[Reading]) -> list[Choice]:
    choices = readings[0] if readings else {}
    return [c for c in choices if any(reading[c] != choices[c] for reading in readings)]


def _counts(cells: Iterable[UnprintedCell]) -> dict[Standing, int]:
    counted = Counter(cell.standing for cell in cells)
    return {standing: counted[standing] for standing in Standing}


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
