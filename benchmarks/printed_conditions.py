"""The conditions of types 2 and 3 as Tergny prints them (1971, II).

C2, C3 and C3' can exclude a better solution. They are here to be exhibited: no solver uses them.

We make one emendation. The text defines Delta_j for j in N'_b, the free variables, but uses it only
for j in N''_b, the fixed ones. We read that N' as N''; otherwise C3 and C3' are undefined.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pyharness.reference.mixed.conditions import Condition

_SLACK = 1e-7


@dataclass(frozen=True, slots=True)
class CanonicalForm:
    """A terminal basis of a maximisation, as far as the conditions look at it.

    X_j is x_j where the basis has it at 0, and 1 - x_j where it has it at 1.
    """

    levels: Sequence[int]
    """For each integer variable, the x_j at which X_j = 0."""
    i0: int
    """The variable of separation, which the subprogram holds at X = 0."""
    y0: Mapping[int, float]
    yr: Mapping[int, float]
    """The objective row and the pivot row, over the other non-basic binaries."""
    arbitrated: frozenset[int]
    """N''_b: the variables that branching has fixed."""
    tr: float
    """The right-hand side of the pivot row, which is negative."""
    room: float
    """t_0 less the value of the best solution."""


def c2(form: CanonicalForm) -> Condition:
    """X_i0 + sum of X_j over J- <= 1, where the derivation just above it gives >= 1."""
    return _at_most(2, form, dict.fromkeys([form.i0, *_negative(form)], 1.0), 1)


def c2_as_derived(form: CanonicalForm) -> Condition:
    """The same with >= 1."""
    return _at_most(2, form, dict.fromkeys([form.i0, *_negative(form)], -1.0), -1)


def c2_finer(form: CanonicalForm) -> Condition:
    """C2': M X_i0 + sum of y_rj X_j <= t_r."""
    big_m = form.tr - sum(max(y, 0) for y in form.yr.values())
    return _at_most(2, form, {**form.yr, form.i0: big_m}, form.tr)


def c3(form: CanonicalForm) -> Condition:
    """X_i0 + sum of X_j over J- >= 1."""
    return _at_most(3, form, dict.fromkeys([form.i0, *_worth_freeing(form)], -1.0), -1)


def c3_finer(form: CanonicalForm) -> Condition:
    """C3': t_r X_i0 + sum of max(y_rj, t_r) X_j over J- <= t_r."""
    terms = {j: max(form.yr[j], form.tr) for j in _worth_freeing(form)}
    return _at_most(3, form, {**terms, form.i0: form.tr}, form.tr)


def _negative(form: CanonicalForm) -> list[int]:
    return [j for j in form.arbitrated if form.yr[j] < -_SLACK]


def _worth_freeing(form: CanonicalForm) -> list[int]:
    """J- of type 3. It overlooks a variable that pays when freed although y_rj >= 0."""

    def delta(j: int) -> float:
        """Delta_j, taken over N''_b where the text has N'_b."""
        y0 = form.y0[j]
        return max(y0, y0 / form.yr[j] * form.tr) if y0 > 0 else y0

    return [j for j in _negative(form) if delta(j) < form.room + _SLACK]


def _at_most(type_: int, form: CanonicalForm, terms: Mapping[int, float], rhs: float) -> Condition:
    """From sum of terms[j] X_j <= rhs to a condition on x."""
    coefficients = np.zeros(len(form.levels))
    for j, a in terms.items():
        coefficients[j] = a if form.levels[j] else -a
        rhs -= a * form.levels[j]
    return Condition(type_, coefficients, -rhs - _SLACK)
