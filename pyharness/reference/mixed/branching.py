"""Which variable to separate on. The publications leave this open (Hervé 1968, 3.1)."""

import math

import numpy as np

from pyharness.reference.mixed.subprogram import Arbitration, Split, Subprogram
from pyharness.relaxation.program import Floats

INTEGRALITY_TOLERANCE = 1e-6
LARGEST_INTEGER = 2.0**52
"""Past this a float cannot lie between two integers."""

_LEAST_GAIN = 1e-6


class PseudoCosts:
    """For each variable and direction, the mean rise of the objective for a unit of movement."""

    def __init__(self, integers: int) -> None:
        self._means: list[list[float | None]] = [[None] * integers, [None] * integers]
        self._counts = [[0] * integers, [0] * integers]
        self._overall, self._observations = 1.0, 0

    def observe(self, origin: Arbitration, value: float) -> None:
        """Learn from the relaxation of a child."""
        distance = origin.split.distance(origin.up)
        if distance <= INTEGRALITY_TOLERANCE or not math.isfinite(value - origin.parent_value):
            return
        gain, j = max(0.0, value - origin.parent_value) / distance, origin.split.variable
        means, counts = self._means[origin.up], self._counts[origin.up]
        counts[j] += 1
        mean = means[j] or 0.0
        means[j] = mean + (gain - mean) / counts[j]
        self._observations += 1
        self._overall += (gain - self._overall) / self._observations

    def choose(self, x: Floats, node: Subprogram) -> Split | None:
        """The fractional variable whose children should both rise most, or None."""
        best, best_score = None, -1.0
        downs, ups, unknown = *self._means, self._overall or 1.0
        for j in (abs(x - x.round()) > INTEGRALITY_TOLERANCE).nonzero()[0].tolist():
            value, down, up = float(x[j]), downs[j], ups[j]
            fraction = value % 1
            score = max(_LEAST_GAIN, (unknown if down is None else down) * fraction)
            score *= max(_LEAST_GAIN, (unknown if up is None else up) * (1 - fraction))
            if score > best_score and node.lower[j] < value < node.upper[j]:
                best, best_score = Split(j, value, value // 1), score
        return best


def blind_split(node: Subprogram) -> Split | None:
    """Halve the narrowest range, for a node without a relaxation."""
    widths = node.upper - node.lower
    usable = ((widths > 0) & (np.maximum(-node.lower, node.upper) < LARGEST_INTEGER)).nonzero()[0]
    if not len(usable):
        return None
    j = int(usable[np.argmin(widths[usable])])
    floor = float((node.lower[j] + node.upper[j]) // 2)
    return Split(j, floor + 0.5, floor)


def any_split(x: Floats, node: Subprogram) -> Split | None:
    """The least integral free variable, for a relaxation that looks integral yet is not final."""
    free = (node.lower < node.upper).nonzero()[0]
    if not len(free):
        return None
    j = int(free[np.argmax(abs(x - x.round())[free])])
    value = float(x[j])
    return Split(j, value, float(min(max(value // 1, node.lower[j]), node.upper[j] - 1)))
