"""The 1975 SEP and Balas programs, and the tree searches of Hervé, Roy and Tergny.

The public interface is what this module, `pyharness.search` and `pyharness.testing` export. A name
is loaded on its first use.

PYTEST_DONT_REWRITE: this word keeps pytest from warning when the package was imported before it.
"""

from importlib import import_module

from pyharness.model.drawable import Drawable as _Drawable

TYPE_CHECKING = False  # Until the command has started, Ctrl-C in any import is a traceback.
if TYPE_CHECKING:
    from pyharness.formats.problems import read, read_deck
    from pyharness.model.deck import Deck
    from pyharness.model.errors import InputError, InputWarning, SolverError
    from pyharness.model.problem import Constraint, Problem, Variable
    from pyharness.model.result import Result
    from pyharness.reference.mixed.table import Conditions
    from pyharness.solver.chains import chain
    from pyharness.solver.scipy_like import milp
    from pyharness.solver.solving import solve
    from pyharness.thesis.running import Run, run
    from pyharness.verify.crosscheck.campaign import crosscheck
    from pyharness.verify.golden.reproduction import reproduce
    from pyharness.views.files import save_tree

    __version__: str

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
    "read_deck",
    "reproduce",
    "run",
    "save_tree",
    "solve",
]

_HOMES = {
    "Conditions": "reference.mixed.table",
    "Constraint": "model.problem",
    "Deck": "model.deck",
    "InputError": "model.errors",
    "InputWarning": "model.errors",
    "Problem": "model.problem",
    "Result": "model.result",
    "Run": "thesis.running",
    "SolverError": "model.errors",
    "Variable": "model.problem",
    "chain": "solver.chains",
    "crosscheck": "verify.crosscheck.campaign",
    "milp": "solver.scipy_like",
    "read": "formats.problems",
    "read_deck": "formats.problems",
    "reproduce": "verify.golden.reproduction",
    "run": "thesis.running",
    "save_tree": "views.files",
    "solve": "solver.solving",
}

if not TYPE_CHECKING:  # or a type checker would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("importlib.metadata").version("sep1975")
        if name not in _HOMES:
            raise AttributeError(f"module 'pyharness' has no attribute {name!r}")
        globals()[name] = found = getattr(import_module(f"pyharness.{_HOMES[name]}"), name)
        return found


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__, "__version__"})


def _draw(result: _Drawable, form: str) -> str | None:
    from pyharness.views.results import for_notebook

    return for_notebook(result, form)


_Drawable._draw = _draw
