"""The 1975 SEP and Balas programs, and the tree searches of their school.

The public interface is what this module, `pyharness.search` and `pyharness.testing` export.
"""

from pyharness.formats.problems import read_problem as read
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError, InputWarning, SolverError
from pyharness.model.problem import Constraint, Problem, Variable
from pyharness.solver.chains import chain
from pyharness.solver.programs import Run, run
from pyharness.verify.golden.reproduction import reproduce
from pyharness.views.files import save_tree

__all__ = [
    "Constraint",
    "Deck",
    "InputError",
    "InputWarning",
    "Problem",
    "Run",
    "SolverError",
    "Variable",
    "chain",
    "read",
    "reproduce",
    "run",
    "save_tree",
]
