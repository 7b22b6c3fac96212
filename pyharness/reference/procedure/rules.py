"""Which candidate is separated next (Hervé 1968, 3.3; Roy 1969, 3 and 6a)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from operator import attrgetter
from typing import Any, TypeAlias

from pyharness.reference.procedure.protocol import Vertex

_Key: TypeAlias = Callable[[Vertex[Any, Any]], Any]


@dataclass(frozen=True, slots=True)
class Rule:
    """Select the candidate of least key. Ties that remain go to the one marked first."""

    key: _Key
    negligible: Callable[[Any, Any], bool] | None = None

    def then(self, tie_rule: "Rule") -> "Rule":
        """This rule, with another in cascade to settle its ties."""
        return replace(self, key=partial(_cascade, self.key, tie_rule.key))

    def staying_on_branch(self, negligible: Callable[[Any, Any], bool]) -> "Rule":
        """Roy's delta-star: prefer the best child of the last separation to this rule's choice.

        It does so when `negligible(evaluation of the choice, evaluation of the child)`.
        """
        return replace(self, negligible=negligible)


# The keys have names, because a search that holds a lambda cannot be pickled.


def _cascade(first: _Key, second: _Key, vertex: Vertex[Any, Any]) -> tuple[Any, Any]:
    return first(vertex), second(vertex)


def _latest_step(vertex: Vertex[Any, Any]) -> int:
    return -vertex.step


def _latest_number(vertex: Vertex[Any, Any]) -> int:
    return -vertex.number


def _unsolved(vertex: Vertex[Any, Any]) -> bool:
    return not vertex.solved


LEAST_EVALUATION = Rule(attrgetter("evaluation"))
"""Best first: the rule of a PSEP."""

LIFO = Rule(_latest_step)
"""Depth first, with siblings in transverse order: the rule of a PSES."""

OLDEST = Rule(attrgetter("number"))
NEWEST = Rule(_latest_number)

TERMINAL_FIRST = Rule(_unsolved)
"""Roy's tie rule (1969, 6b)."""
