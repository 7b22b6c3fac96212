"""Which variable to branch on. The publications leave this open (Hervé 1968, 3.1)."""

import math

import numpy as np

from pyharness.reference.mixed.subprogram import Arbitration, Split, Subprogram
from pyharness.relaxation.program import Floats

INTEGRALITY_TOLERANCE = 1e-6
LARGEST_INTEGER = 2.0**52
"""Past this a float cannot lie between two integers."""

_LEAST_GAIN = 1e-6
"""A gain of 0 on one side would hide the gain on the other in their product."""


class PseudoCosts:
    """For each variable and direction, the mean rise of the objective for a unit of movement."""

    def __init__(self, integers: int) -> None:
        self._means = np.full((2, integers), np.nan)
        self._counts = [[0] * integers, [0] * integers]
        self._overall, self._observations = 1.0, 0

    def observe(self, origin: Arbitration, value: float) -> None:
        """Learn from the relaxation of a child."""
        distance, rise = origin.split.distance(origin.up), value - origin.parent_value
        if distance <= INTEGRALITY_TOLERANCE or not math.isfinite(rise):
            return
        gain, j, side = max(0.0, rise) / distance, origin.split.variable, int(origin.up)
        self._counts[side][j] += 1
        count = self._counts[side][j]
        mean = self._means.item(side, j) if count > 1 else 0.0
        self._means[side, j] = mean + (gain - mean) / count
        self._observations += 1
        self._overall += (gain - self._overall) / self._observations

    def choose(self, x: Floats) -> Split | None:
        """The fractional variable whose children should both rise most, or None."""
        fractional = (abs(x - x.round()) > INTEGRALITY_TOLERANCE).nonzero()[0]
        if not len(fractional):
            return None
        fractions, gains = x[fractional] % 1, self._means.take(fractional, axis=1)
        gains[np.isnan(gains)] = self._overall or 1.0
        down = np.maximum(gains[0] * fractions, _LEAST_GAIN)
        j = int(fractional[(down * np.maximum(gains[1] * (1 - fractions), _LEAST_GAIN)).argmax()])
        value = x.item(j)
        return Split(j, value, value // 1)


def split_without_relaxation(node: Subprogram) -> Split | None:
    """Halve the narrowest range of an integer, at a node whose relaxation failed."""
    widths = node.upper - node.lower
    usable = ((widths > 0) & (np.maximum(-node.lower, node.upper) < LARGEST_INTEGER)).nonzero()[0]
    if not len(usable):
        return None
    j = int(usable[np.argmin(widths[usable])])
    floor = float((node.lower[j] + node.upper[j]) // 2)
    return Split(j, floor + 0.5, floor)


def split_near_integral(x: Floats, node: Subprogram) -> Split | None:
    """The free variable farthest from an integer, in case rounding does not close the node."""
    free = (node.lower < node.upper).nonzero()[0]
    if not len(free):
        return None
    j = int(free[np.argmax(abs(x - x.round())[free])])
    value = float(x[j])
    return Split(j, value, float(min(max(value // 1, node.lower[j]), node.upper[j] - 1)))
