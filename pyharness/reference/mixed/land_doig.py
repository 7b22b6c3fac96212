"""The method of Land and Doig, as Hervé sets it out (1968, 4)."""

import math
from collections.abc import Iterator

from pyharness.reference.mixed.dakin import Dakin
from pyharness.reference.mixed.subprogram import Subprogram
from pyharness.reference.procedure.protocol import AtLeast


class LandDoig(Dakin):
    """One child for each integer value. Run it by least evaluation then LIFO, one at a time."""

    def separate(self, node: Subprogram) -> Iterator[Subprogram | AtLeast[float]]:
        """Make children outwards from the fractional value, on the side with the better bound.

        By convexity, the relaxation of the last child on a side bounds all those beyond it.
        """
        if node.split is None or node.relaxation_failed:
            # Without a fractional value there is no centre to go outwards from.
            yield from super().separate(node)
            return
        j, _, floor = node.split
        values, evaluations = [floor, floor + 1], [node.value, node.value]
        up = node.split.distance(up=True) <= 0.5
        while True:
            child = self.child(node, up, values[up], values[up])
            yield child
            values[up] += 1 if up else -1
            within_bounds = node.lower[j] <= values[up] <= node.upper[j]
            evaluations[up] = child.value if within_bounds and not child.abandoned else math.inf
            if child.abandoned and within_bounds:
                yield self._beyond(node, up, values[up])
            if evaluations[not up] <= evaluations[up]:
                up = not up
            if evaluations[up] == math.inf:
                return
            node.remoteness = child.remoteness
            yield AtLeast(self.incumbent.evaluation(evaluations[up]))

    def _beyond(self, node: Subprogram, up: bool, value: float) -> Subprogram:
        """The rest of a side as one child, so that failures cannot go on along it for ever."""
        assert node.split is not None
        j = node.split.variable
        return self.child(node, up, *((value, node.upper[j]) if up else (node.lower[j], value)))
