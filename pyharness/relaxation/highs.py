"""A HiGHS instance set up for the linear relaxations of a tree search."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from highspy import Highs

_DUAL_SIMPLEX = 1


def dual_simplex() -> "Highs":
    """A silent, serial dual simplex. Presolve is off because it would discard the warm basis."""
    from highspy import Highs

    highs = Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("solver", "simplex")
    highs.setOptionValue("simplex_strategy", _DUAL_SIMPLEX)
    return highs
