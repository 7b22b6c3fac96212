"""A run of one of the two 1975 programs, whichever language carried it out."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Literal, NamedTuple, TypeAlias

from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.model.numbers import Number

Program: TypeAlias = Literal["sep", "balas"]
PROGRAMS: tuple[Program, ...] = ("sep", "balas")

TABLE_SIZE_1975 = 150
DEFAULT_ROW_LIMIT = 100_000


@dataclass(frozen=True, slots=True)
class RunSettings:
    """Which program to run, and how."""

    program: Program
    corrected: bool = False
    table_size: int = TABLE_SIZE_1975
    """SEP's N1; at least 2."""
    row_limit: int = DEFAULT_ROW_LIMIT
    """The run makes no further row once its listing holds this many, reprinted ones included."""
    as_written: bool = False
    """How its file was read, which a record has to remember."""
    conjectured: bool = False
    """Whether SEP also has the defects that we infer for its lost page."""

    def __post_init__(self) -> None:
        if self.corrected and self.conjectured:
            raise InputError(
                "a run cannot be both corrected and conjectured: "
                "the one mends the defects of 1975, and the other adds two"
            )
        # Balas's lost page shows no defect, so its runs and records are the same either way.
        object.__setattr__(self, "conjectured", self.conjectured and self.program == "sep")

    @property
    def mode(self) -> str:
        """Which defects it has, in words."""
        if self.corrected or self.conjectured:
            return "corrected" if self.corrected else "conjectured"
        return "as it ran" if self.program == "balas" else "as its surviving cards show it"


class RunStatus(StrEnum):
    """How a run ended."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    OVERFLOW = "overflow"
    ROW_LIMIT = "row_limit"


class Row(NamedTuple):
    """One iteration, as its line of the table shows it."""

    iteration: int
    parent: int
    x: tuple[int, ...]
    """SEP: the original variables, unfixed ones as 0. Balas: the complemented variables."""
    value: Number
    """VALZ, with the constant of the complement."""
    solution: bool
    fixed: int | None = None
    """SEP's NBIND: how many variables are fixed."""
    viable: bool | None = None
    """SEP's VER: whether the constraints hold, or still can."""


@dataclass(frozen=True, slots=True)
class RunRecord:
    """All that a listing is printed from."""

    settings: RunSettings
    deck: Deck
    status: RunStatus
    objective: Number | None
    """SOLL: the best value found, None if there is none."""
    x: tuple[int, ...] | None
    """INDSOL, as the optimum line prints it: with the 1975 defects unless the run is corrected."""
    rows: tuple[Row, ...]
    """Each iteration once and in order."""
    tables: tuple[tuple[int, ...], ...]
    """The iterations in each printed table.

    Balas prints one. SEP prints one whenever its table is full, and one at the end unless the
    table overflowed or the problem is infeasible.
    """

    @property
    def true_x(self) -> tuple[int, ...] | None:
        """The point of the best row in the original variables, whatever the optimum line prints.

        It is feasible, unless the run is conjectured.
        """
        row = next((r for r in self.rows if r.solution and r.value == self.objective), None)
        if row is None:
            return None
        if row.fixed is None:
            return tuple(x ^ flip for x, flip in zip(row.x, self.deck.complemented, strict=True))
        return row.x[: row.fixed] + tuple(map(int, self.deck.complemented[row.fixed :]))
