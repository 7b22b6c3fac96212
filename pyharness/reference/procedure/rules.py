"""Which candidate is separated next (Hervé 1968, 3.3; Roy 1969, 3 and 6a)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Any

from pyharness.reference.procedure.protocol import Vertex


@dataclass(frozen=True, slots=True)
class Rule:
    """Select the candidate of least key. Ties that remain go to the one marked first."""

    key: Callable[[Vertex[Any, Any]], Any]
    negligible: Callable[[Any, Any], bool] | None = None

    def then(self, tie_rule: "Rule") -> "Rule":
        """This rule, with another in cascade to settle its ties."""
        first, second = self.key, tie_rule.key
        return replace(self, key=lambda vertex: (first(vertex), second(vertex)))

    def staying_on_branch(self, negligible: Callable[[Any, Any], bool]) -> "Rule":
        """Roy's delta-star: prefer the best child of the last separation to this rule's choice.

        It does so when `negligible(evaluation of the choice, evaluation of the child)`.
        """
        return replace(self, negligible=negligible)


LEAST_EVALUATION = Rule(attrgetter("evaluation"))
"""Best first: the rule of a PSEP."""

LIFO = Rule(lambda vertex: -vertex.step)
"""Depth first, with siblings in transverse order: the rule of a PSES."""

OLDEST = Rule(attrgetter("number"))
NEWEST = Rule(lambda vertex: -vertex.number)

TERMINAL_FIRST = Rule(lambda vertex: not vertex.solved)
"""Roy's tie rule (1969, 6b)."""
