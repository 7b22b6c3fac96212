"""From the keyword arguments of a public function to a checked request."""

import sys
from collections.abc import Callable, Collection

from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, exact
from pyharness.model.request import Progress, Request
from pyharness.model.spelling import did_you_mean
from pyharness.solver.callbacks import shielded

_MOST_SOLUTIONS, _MOST_VALUES = 100_000, 2_000_000
"""A list of solutions ends at either size, which can be checked and returned in about a second."""


def make_request(
    *,
    variables: int = 1,
    time_limit: float | None,
    node_limit: int | None,
    memory_limit: float | None = None,
    gap: float = 0,
    all_optimal: bool,
    within: float | Number | None,
    record: bool,
    progress: Callable[[Progress], None] | None,
) -> Request:
    """Check the options of a search. An infinite limit is no limit."""
    seconds, nodes = _limit("time_limit", time_limit), _limit("node_limit", node_limit)
    mebibytes = _limit("memory_limit", 1024 if memory_limit is None else memory_limit)
    margin = None if within is None else _non_negative("within", within)
    if gap and (all_optimal or within is not None):
        raise InputError("a gap asks for one good solution: use it without all-optimal or within")
    return Request(
        time_limit=None if seconds is None else float(seconds),
        node_limit=None if nodes is None else int(nodes),
        memory_limit=sys.maxsize if mebibytes is None else int(mebibytes * 2**20),
        solution_limit=min(_MOST_SOLUTIONS, 1 + _MOST_VALUES // max(1, variables)),
        gap=float(_non_negative("gap", gap)),
        within=0 if all_optimal and margin is None else margin,
        record=record,
        progress=progress and shielded(progress),
    )


def require_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse a value that is not among the choices."""
    if value not in choices:
        hint = did_you_mean(value, choices)
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}{hint}")


def _limit(name: str, value: float | None) -> Number | None:
    return None if value is None or value == float("inf") else _non_negative(name, value)


def _non_negative(name: str, value: object) -> Number:
    try:
        number = exact(value)
    except InputError as error:
        raise InputError(f"{name}: {error.cause}") from None
    if number < 0:
        raise InputError(f"{name} cannot be negative")
    return number
