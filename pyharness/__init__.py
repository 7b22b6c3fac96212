"""The 1975 SEP and Balas programs, and the tree searches of their school.

The public interface is what this module, `pyharness.search` and `pyharness.testing` export.
"""

from pyharness.formats.problems import read_problem as read
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError, InputWarning, SolverError
from pyharness.model.problem import Constraint, Problem, Variable
from pyharness.model.result import Result
from pyharness.reference.mixed.table import Conditions
from pyharness.solver.chains import chain
from pyharness.solver.scipy_like import milp
from pyharness.solver.solving import solve
from pyharness.thesis.run import Run, run
from pyharness.verify.crosscheck.campaign import crosscheck
from pyharness.verify.golden.reproduction import reproduce
from pyharness.views.files import save_tree

__all__ = [
    "Conditions",
    "Constraint",
    "Deck",
    "InputError",
    "InputWarning",
    "Problem",
    "Result",
    "Run",
    "SolverError",
    "Variable",
    "chain",
    "crosscheck",
    "milp",
    "read",
    "reproduce",
    "run",
    "save_tree",
    "solve",
]
