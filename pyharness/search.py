"""Branch and bound for your own problems: the general procedure of Hervé (1968) and Roy (1969).

Describe a problem with the four methods of `SearchProblem`, test a small instance with
`check_axioms`, and solve it with `Search`. `Rule` describes the selection rules, such as
`LEAST_EVALUATION` and `LIFO`. See docs/search.md.
"""

from pyharness.reference.procedure.axioms import AxiomError, check_axioms
from pyharness.reference.procedure.engine import Search
from pyharness.reference.procedure.protocol import (
    AtLeast,
    Criterion,
    SearchProblem,
    Solution,
    Vertex,
)
from pyharness.reference.procedure.result import SearchResult
from pyharness.reference.procedure.rules import (
    LEAST_EVALUATION,
    LIFO,
    NEWEST,
    OLDEST,
    TERMINAL_FIRST,
    Rule,
)

__all__ = [
    "LEAST_EVALUATION",
    "LIFO",
    "NEWEST",
    "OLDEST",
    "TERMINAL_FIRST",
    "AtLeast",
    "AxiomError",
    "Criterion",
    "Rule",
    "Search",
    "SearchProblem",
    "SearchResult",
    "Solution",
    "Vertex",
    "check_axioms",
]
