"""The general tree search of Hervé and Roy, for your own problems. See docs/search.md."""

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
