"""Which solutions a search is to find, and so which nodes it may prune."""

from collections.abc import Callable, Sequence
from functools import partial
from numbers import Real
from operator import itemgetter
from typing import Any, Generic

from pyharness.model.errors import InputError
from pyharness.reference.procedure.protocol import Solution, V


class OneOptimum(Generic[V]):
    """One solution, which may miss the optimum by epsilon."""

    def __init__(self) -> None:
        self.best: Solution[V] | None = None
        self.negligible: Callable[[V, V], bool] | None = None

    def __len__(self) -> int:
        return int(self.best is not None)

    def threshold_for(self, epsilon: Any) -> Callable[[V, V], bool] | None:
        """The value of `negligible` for an epsilon, which not every goal accepts."""
        return _threshold("epsilon", epsilon)

    def rules_out(self, evaluation: V, best: V) -> bool:
        """Whether an incumbent of value `best` proves that a node holds no wanted solution."""
        return not evaluation < best

    def prunes(self, evaluation: V, best: V) -> bool:
        """Whether the node is ruled out, or can improve on `best` by no more than epsilon.

        Hervé calls such a node sufficiently known (1968, 2.2.3; Roy 1969, 4).
        """
        if not evaluation < best:
            return True
        return self.negligible is not None and self.negligible(evaluation, best)

    def offer(self, solution: Solution[V]) -> None:
        """Keep a solution if it is wanted."""
        if self.best is None or solution.value < self.best.value:
            self.best = solution

    def solutions(self) -> tuple[Solution[V], ...]:
        """The solutions kept so far, best first."""
        return () if self.best is None else (self.best,)


class AllNearOptimum(OneOptimum[V]):
    """Every solution that ties with the optimum or is near enough (Roy 1969, 6b, remarks)."""

    def __init__(self, near: Callable[[V, V], bool] | None = None) -> None:
        super().__init__()
        self._near = near
        self._kept: dict[Any, Solution[V]] = {}

    def __len__(self) -> int:
        return len(self._kept)

    def threshold_for(self, epsilon: Any) -> None:
        if epsilon is not None:
            raise InputError("epsilon asks for one solution: use it without all_optimal or within")

    def rules_out(self, evaluation: V, best: V) -> bool:
        return best < evaluation and not (self._near is not None and self._near(best, evaluation))

    def prunes(self, evaluation: V, best: V) -> bool:
        return self.rules_out(evaluation, best)

    def offer(self, solution: Solution[V]) -> None:
        if self.best is not None and self.rules_out(solution.value, self.best.value):
            return
        try:
            self._kept.setdefault(solution.point, solution)
        except TypeError:
            cause = f"to be told apart, solutions need hashable points, not {solution.point!r}"
            raise InputError(cause) from None
        if self.best is None or solution.value < self.best.value:
            self.best = solution
            self._kept = {
                point: kept
                for point, kept in self._kept.items()
                if not self.rules_out(kept.value, solution.value)
            }

    def solutions(self) -> tuple[Solution[V], ...]:
        return tuple(sorted(self._kept.values(), key=itemgetter(0)))


def make_goal(epsilon: Any, all_optimal: bool, within: Any) -> OneOptimum[Any]:
    """The goal that the options of `Search` ask for."""
    several = all_optimal or within is not None
    goal: OneOptimum[Any] = (
        AllNearOptimum(_threshold("within", within)) if several else OneOptimum()
    )
    goal.negligible = goal.threshold_for(epsilon)
    return goal


def _threshold(name: str, margin: Any) -> Callable[[Any, Any], bool] | None:
    """A test of whether one value exceeds another by no more than a margin (Roy's delta)."""
    if margin is None or callable(margin):
        return margin  # type: ignore[no-any-return]
    if isinstance(margin, Sequence):
        raise InputError(f"{name} would be joined to a value, not added: give a function instead")
    if isinstance(margin, Real) and not float(margin) >= 0:
        raise InputError(f"{name} cannot be {margin!r}")
    return partial(_differ_by_at_most, margin)


def _differ_by_at_most(margin: Any, lesser: Any, greater: Any) -> bool:
    return bool(greater <= lesser + margin)
