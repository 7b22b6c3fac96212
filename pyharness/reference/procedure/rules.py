"""Which open node the search branches on next (Hervé 1968, 3.3; Roy 1969, 3 and 6a)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from operator import attrgetter
from typing import Any, TypeAlias

from pyharness.reference.procedure.protocol import Vertex

_Key: TypeAlias = Callable[[Vertex[Any, Any]], Any]


@dataclass(frozen=True, slots=True)
class Rule:
    """A selection rule: branch next on the open node with the least key, the oldest in a tie.

    Five rules are ready made:

    - `LEAST_EVALUATION`: best first, the node with the least bound.
    - `LIFO`: depth first, with the children of a node in the order that `separate` gave them.
    - `OLDEST` and `NEWEST`: the node that was examined first, or last.
    - `TERMINAL_FIRST`: a node that has given a solution as good as its bound. It is for ties.

    Args:
        key: A function of a `Vertex`. It is called when the vertex joins the open nodes.
        negligible: The test that `staying_on_branch` sets.

    Example:
        >>> from pyharness.search import LEAST_EVALUATION, Rule, Vertex
        >>> deepest_of_the_best = LEAST_EVALUATION.then(Rule(lambda vertex: -vertex.depth))
        >>> deepest_of_the_best.key(Vertex("a node", evaluation=12, number=5, step=2, depth=2))
        (12, -2)
    """

    key: _Key
    negligible: Callable[[Any, Any], bool] | None = None

    def then(self, tie_rule: "Rule") -> "Rule":
        """Break the ties of this rule with another.

        Args:
            tie_rule: The rule that chooses among nodes with the same key.

        Returns:
            A new rule.
        """
        return replace(self, key=partial(_both_keys, self.key, tie_rule.key))

    def staying_on_branch(self, negligible: Callable[[Any, Any], bool]) -> "Rule":
        """Keep diving while that costs little (Roy's delta-star: 1969, 6a and 7b).

        Args:
            negligible: A function of two bounds: that of the node which this rule would choose,
                and that of its choice among the children just generated. If it returns True, the
                search takes the child.

        Returns:
            A new rule.
        """
        return replace(self, negligible=negligible)


# The keys have names, because a search that holds a lambda cannot be pickled.


def _both_keys(first: _Key, second: _Key, vertex: Vertex[Any, Any]) -> tuple[Any, Any]:
    return first(vertex), second(vertex)


def _latest_step(vertex: Vertex[Any, Any]) -> int:
    return -vertex.step


def _latest_number(vertex: Vertex[Any, Any]) -> int:
    return -vertex.number


def _unsolved(vertex: Vertex[Any, Any]) -> bool:
    return not vertex.solved


LEAST_EVALUATION = Rule(attrgetter("evaluation"))
"""Best first, the rule of Roy's PSEP."""

LIFO = Rule(_latest_step)
"""Depth first, the rule of Roy's PSES."""

OLDEST = Rule(attrgetter("number"))
NEWEST = Rule(_latest_number)

TERMINAL_FIRST = Rule(_unsolved)
"""The tie rule of Roy's worked example (1969, 6b)."""
