"""`milp`: the arguments and the result of `scipy.optimize.milp`, without needing SciPy."""

import sys
import warnings
from collections.abc import Mapping
from numbers import Real
from time import monotonic
from typing import Any

import numpy as np

from pyharness.formats.linear.arrays import problem_from_arrays
from pyharness.model.as_written import WITHIN_ROUNDING
from pyharness.model.request import Stop
from pyharness.model.result import Result, Status
from pyharness.solver.solving import solve

_CODES = {Status.OPTIMAL: 0, Status.INFEASIBLE: 2, Status.UNBOUNDED: 3}
_LIMIT_REACHED, _OTHER = 1, 4
_OPTIONS = {"time_limit": "time_limit", "node_limit": "node_limit", "mip_rel_gap": "gap"}


class MilpResult(dict[str, Any]):
    """The fields of SciPy's `OptimizeResult`, as keys and as attributes.

    `exact` and `notes` are those of `Result`. They are no keys, so that the keys stay SciPy's.
    """

    exact: bool
    notes: tuple[str, ...]

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None


def milp(
    c: Any,
    *,
    integrality: Any = None,
    bounds: Any = None,
    constraints: Any = None,
    options: Mapping[str, Any] | None = None,
    method: str = "auto",
    as_written: bool = False,
) -> MilpResult:
    """Minimise c @ x, with the arguments and the result of `scipy.optimize.milp`.

    Args:
        c: The costs.
        integrality: 1 for an integer variable and 0 for a continuous one, for each or for all.
            By default all are continuous.
        bounds: A `Bounds` or a pair (lb, ub). By default each variable is from 0 up.
        constraints: A `LinearConstraint` or a tuple (A, lb, ub), or a list of them. A may be
            sparse.
        options: `time_limit`, `node_limit`, `mip_rel_gap` and `disp`. `presolve` is ignored.
        method: As in `solve`.
        as_written: Take each float as its shortest decimal. Otherwise floats follow the rule for
            rounded numbers in docs/files.md, by which 0.1 + 0.2 is 0.3.

    Returns:
        SciPy's fields, as keys and as attributes: `status`, `success`, `message`, `x`, `fun`,
        `mip_node_count`, `mip_dual_bound` and `mip_gap`. The attributes `exact` and `notes` are
        those of `Result`; the notes call the variables x0, x1, ... and the rows r0, r1, ...

    Raises:
        InputError: An argument has the wrong shape or value. This is a `ValueError`.
        SolverError: The answer failed its check.

    Example:
        >>> import pyharness
        >>> weight = ([[4, 3]], 0, 6)
        >>> result = pyharness.milp([-9, -5], integrality=1, bounds=(0, 1), constraints=weight)
        >>> result.x.tolist(), result.fun, result.exact
        ([1.0, 0.0], -9.0, True)
    """
    options = options or {}
    if unknown := options.keys() - {*_OPTIONS, "disp", "presolve", "method"}:
        warnings.warn(
            f"unknown options: {', '.join(sorted(unknown))}", RuntimeWarning, stacklevel=2
        )
    limits = {ours: options[k] for k, ours in _OPTIONS.items() if options.get(k) is not None}
    start = monotonic()
    problem = problem_from_arrays(c, integrality, bounds, constraints, as_written=as_written)
    if isinstance(seconds := limits.get("time_limit"), Real) and float(seconds) > 0:
        limits["time_limit"] = max(0.0, float(seconds) - (monotonic() - start))
    result = solve(problem, options.get("method", method), **limits)
    answer = _answer(result)
    if options.get("disp"):
        print(answer.message, file=sys.stderr)
    return answer


def _answer(result: Result) -> MilpResult:
    fun = None if result.objective is None else float(result.objective)
    bound = None if result.bound is None else float(result.bound)
    gap = None
    if fun is not None and bound is not None:
        gap = 0.0 if fun == bound else (fun - bound) / abs(fun) if fun else np.inf
    # As in SciPy, reaching the gap that was asked for is a success.
    by_stop = {Stop.GAP: 0, Stop.NUMERICAL: _OTHER}
    stop = result.stopped_by
    status = _CODES[result.status] if stop is None else by_stop.get(stop, _LIMIT_REACHED)
    summary = f"{result.status}{f', stopped by {stop}' if stop else ''} ({result.method})"
    # Nearly every computed float is allowed its rounding; that is news only if a row is broken.
    news = [note for note in result.notes if WITHIN_ROUNDING not in note]
    answer = MilpResult(
        status=status,
        success=status == 0,
        message="; ".join([summary, *news]),
        x=None if result.x is None else np.array([float(value) for value in result.x.values()]),
        fun=fun,
        mip_node_count=result.nodes,
        mip_dual_bound=bound,
        mip_gap=gap,
    )
    answer.exact, answer.notes = result.exact, result.notes
    return answer
