"""The forms of Tergny's procedure that the method tergny does not reach by default."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from pyharness.model.problem import Problem
from pyharness.reference.mixed.table import Conditions
from pyharness.solver.solving import solve
from pyharness.verify.interrupts import uninterrupted

_EARLIER_NODES, _EARLIER_SECONDS = 50, 3.0


def tergny_forms(problem: Problem) -> Iterator[tuple[str, dict[str, Any]]]:
    """A label and the keyword arguments of `solve`, the method among them."""
    opposite = replace(problem, maximise=not problem.maximise)
    for label, conditions, carried in (
        ("as published", Conditions(keep=None, fix_every=1), False),
        ("with two plain conditions", Conditions(plain=True, keep=2), False),
        ("with carried conditions", Conditions(), True),
        ("with finer conditions as rows", Conditions(as_rows=True), True),
        ("with plain conditions as rows", Conditions(plain=True, as_rows=True), True),
    ):
        options: dict[str, Any] = {"method": "tergny", "conditions": conditions}
        if carried:
            # Fill `conditions` under the opposite objective first: a condition that is wrongly
            # carried over from there is the likeliest to cut off the optimum.
            uninterrupted(
                solve(opposite, node_limit=_EARLIER_NODES, time_limit=_EARLIER_SECONDS, **options)
            )
        yield f"tergny {label}", options
