"""The rules of the two programs that can be read in more than one way, and those ways."""

from dataclasses import dataclass, field
from operator import gt, lt
from typing import Any, TypeAlias

from pyharness.model.run_record import Program


@dataclass(frozen=True, slots=True, eq=False)
class Alternative:
    """One way to read one rule."""

    name: str
    description: str
    value: Any = field(default=None, repr=False)
    """What the rule is set to. None for our own reading, which is the default of every rule."""


@dataclass(frozen=True, slots=True, eq=False)
class Choice:
    """One rule, with our reading of it and its rivals."""

    name: str
    rule: str
    """A field of `SepRules` or `BalasRules`, or a change that `rerun.py` makes around the run."""
    ours: Alternative
    rivals: tuple[Alternative, ...]
    doubt: str = ""
    """Why the cards leave it in doubt. Only such rules are combined into readings."""
    legible_card: int | None = None
    """The card that states our reading outright, if one does. The rule is then not in doubt."""

    @property
    def alternatives(self) -> tuple[Alternative, ...]:
        """Ours, then the rivals."""
        return (self.ours, *self.rivals)


Reading: TypeAlias = dict[Choice, Alternative]
"""An alternative for some of the choices. The others are read our way."""


def _ours(description: str) -> Alternative:
    return Alternative("ours", description)


# The statement and the OCR of Balas's echo differ in two numbers. They are data, not rules.
_OF_THE_DECK = (
    Choice(
        "cost of x10",
        "c10",
        _ours("c10 = 4, as in the statement"),
        (Alternative("c10", "c10 = 6, as in the OCR", 6),),
    ),
    Choice(
        "third right-hand side",
        "d3",
        _ours("d3 = 8, as in the statement"),
        (Alternative("d3", "d3 = 9, as in the OCR", 9),),
    ),
)
_NO_CONSTANT = Alternative("no-constant", "VALZ leaves out the constant", False)

_OF_SEP = (
    Choice(
        "parent",
        "scan",
        _ours("The last of equal bounds"),
        (
            Alternative("first-tie", "The first of equal bounds", "forwards"),
            Alternative("card-95", "The last row only, as in the OCR", "last row only"),
        ),
        doubt="Card 95 is damaged",
    ),
    Choice(
        "first child",
        "first_child",
        _ours("The child x = 1 first"),
        (Alternative("raised-first", "The child x' = 1 first", "x' = 1"),),
        doubt="Cards 16 to 72 are lost",
    ),
    Choice(
        "constraints",
        "conjectured",
        _ours("SOL sums the complemented constraints"),
        (Alternative("conjectured", "SOL sums the original constraints", True),),
        doubt="Cards 16 to 72 are lost",
    ),
    Choice(
        "SOL test",
        "sol_test",
        _ours("SOL tests >="),
        (Alternative("sol-strict", "SOL tests >, not >=", gt),),
        doubt="Cards 16 to 72 are lost",
    ),
    Choice(
        "VER test",
        "ver_test",
        _ours("VER tests >="),
        (Alternative("ver-strict", "VER tests >, not >=", gt),),
        doubt="Cards 16 to 72 are lost",
    ),
    Choice(
        "variables shown",
        "shown",
        _ours("An unfixed x shows 0"),
        (
            Alternative("complemented", "Rows show x', not x", "other"),
            Alternative("implied", "An unfixed x shows 1 if complemented", "implied"),
        ),
        doubt="Cards 16 to 72 are lost",
    ),
    Choice(
        "constant",
        "constant",
        _ours("VALZ includes the constant"),
        (_NO_CONSTANT,),
        doubt="Cards 16 to 72 are lost",
    ),
    Choice(
        "overflow test",
        "overflows_early",
        _ours("Overflow if under two rows are freed"),
        (Alternative("card-136", "Overflow as the OCR has card 136", True),),
        doubt="Card 136 is damaged",
    ),
    *_OF_THE_DECK,
    Choice(
        "second child",
        "first_child",
        _ours("The child x = 0 second"),
        (Alternative("zero-first", "The child x = 0 first", "x = 0"),),
        legible_card=88,
    ),
    Choice(
        "pruning",
        "prunes_ties",
        _ours("Prune on >="),
        (Alternative("strict", "Prune on >, not >=", False),),
        legible_card=97,
    ),
    Choice(
        "table size",
        "table_size",
        _ours("A table of 150 rows"),
        tuple(Alternative(f"table-{n}", f"A table of {n} rows", n) for n in (20, 100, 300)),
        legible_card=8,
    ),
    Choice(
        "stale tail",
        "stale_tail",
        _ours("The solution keeps a stale tail"),
        (Alternative("no-stale-tail", "No stale tail in the solution", False),),
        legible_card=83,
    ),
)

_CHEAPEST = Alternative("cheapest-tie", "The cheapest of equal scores", "cheapest")
_TIE = Choice(
    "tie",
    "tie",
    _ours("The last of equal scores"),
    (
        _CHEAPEST,
        Alternative("first-tie", "The first of equal scores", "first"),
        Alternative("dearest-tie", "The dearest of equal scores", "dearest"),
    ),
    doubt="Cards 172, 178 and 182 are damaged",
)
_EXAMINED = Alternative("examined", "K bars only points already seen", "examined points")
_SET_K = Choice(
    "set K",
    "set_k",
    _ours("K is handed down to later subtrees"),
    (Alternative("unbarred", "K bars only at its own node", "own node"), _EXAMINED),
    doubt="Cards 152 to 155 are damaged",
)
_UNDONE_ONCE = Alternative("undone", "The complement undone once", False)
_UNDOING = Choice(
    "undoing the complement",
    "undoes_complement_twice",
    _ours("The complement undone twice"),
    (_UNDONE_ONCE,),
    legible_card=199,
)
_OF_BALAS = (
    _TIE,
    _SET_K,
    Choice(
        "set E",
        "has_set_e",
        _ours("E bars what helps no violated constraint"),
        (Alternative("no-set-e", "No set E", False),),
        # As the OCR has it, that card never stores the size of E.
        doubt="Card 90 is damaged",
    ),
    Choice(
        "SOL test",
        "sol_test",
        _ours("SOL tests >="),
        (Alternative("sol-strict", "SOL tests >, not >=", lt),),
        doubt="Cards 7 to 63 are lost",
    ),
    Choice(
        "label 16",
        "reach_repeats_first",
        _ours("Label 16 on card 143"),
        (Alternative("label-16", "Label 16 on card 144", True),),
        doubt="Cards 143 and 144 are damaged",
    ),
    Choice(
        "variables shown",
        "shown",
        _ours("Rows show x'"),
        (Alternative("original", "Rows show x, not x'", "other"),),
        legible_card=69,
    ),
    Choice(
        "constant",
        "constant",
        _ours("VALZ includes the constant"),
        (_NO_CONSTANT,),
        legible_card=68,
    ),
    *_OF_THE_DECK,
    Choice(
        "set D",
        "set_d_bars_ties",
        _ours("D bars on >="),
        (Alternative("strict", "D bars on >, not >=", False),),
        legible_card=94,
    ),
    Choice(
        "third stopping rule",
        "reach_test",
        _ours("The third stopping rule on >"),
        (Alternative("stop-at-equal", "The third stopping rule on >=", lt),),
        legible_card=147,
    ),
    Choice(
        "indices to avoid",
        "avoids_indices",
        _ours("The score alone decides"),
        (Alternative("avoiding", "Indices avoided as in III.C.c", True),),
        legible_card=174,
    ),
    _UNDOING,
)

CHOICES: dict[Program, tuple[Choice, ...]] = {"sep": _OF_SEP, "balas": _OF_BALAS}

BALAS_OF_THE_TEXT: Reading = {_TIE: _CHEAPEST, _SET_K: _EXAMINED, _UNDOING: _UNDONE_ONCE}
"""The algorithm of Bezaut 1975, III.C. `--corrected` differs from it by keeping the cards' K."""
