"""Pass a model between our own search and HiGHS, which has the last word only if it is trusted."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

from pyharness.model.numbers import Value
from pyharness.model.problem import Problem
from pyharness.model.request import Outcome, Request, Stop
from pyharness.model.watch import Watch
from pyharness.relaxation.mip_process import start_ahead
from pyharness.solver.highs_method import FAILED_CHECK, HighsMethod, with_better_point
from pyharness.solver.tightening import tightened

OwnSearch: TypeAlias = Callable[[Problem, Request, tuple[Value, ...] | None], Outcome]
"""It may start from the solution that it is given."""

_SHORT_NODES = 100
"""The short search before HiGHS examines at most this many nodes."""
_SHORT_WORK, _SHORT_SECONDS = 50_000, 0.15
"""On a larger model it is held to this many nodes times coefficients, and to these seconds."""
_FEWEST_NODES = 5
"""If that leaves fewer nodes, it is left out: it would seldom do more than delay HiGHS."""
_SECOND_OPINION_LENGTH = 50
"""The search for a solution that HiGHS may have missed is this many times as long."""
_UNTRUSTED_NODES = 1000
"""On a badly scaled model HiGHS gets this many nodes, in which to suggest a solution."""


class HandOver:
    """Runs the stages of `auto` and `highs`. Each keeps what the ones before it found."""

    def __init__(self, problem: Problem, watch: Watch, own_search: OwnSearch) -> None:
        self._problem, self._watch, self._own_search = problem, watch, own_search
        self._found = Outcome((), 0, Stop.NODES, method="highs", engine="highs")

    def solve(self, short_search: bool) -> Outcome:
        """Ctrl-C and the time limit between two stages keep what has been found."""
        try:
            self._go_through_stages(short_search)
        except KeyboardInterrupt:
            return replace(self._found, stopped_by=Stop.INTERRUPT)
        except TimeoutError:
            return replace(self._found, stopped_by=Stop.TIME)
        return self._found

    def _go_through_stages(self, short_search: bool) -> None:
        if self._short_nodes() < _SHORT_NODES:
            start_ahead()  # A model of this size will probably need HiGHS.
        if not (highs := self._for_highs()).can_be_trusted:
            highs = self._tighten(highs)
        if short_search and self._short_search_is_enough():
            return
        failure = ""
        if not highs.can_be_trusted:
            if not (failure := self._run_highs(highs, _UNTRUSTED_NODES)):
                return
            # Only solutions as good as the incumbent matter, and their bounds may shrink a big M.
            highs = self._tighten(highs)
        if highs.can_be_trusted:
            failure = self._run_highs(highs) or self._second_opinion(highs)
        if failure:
            self._search_to_the_end(f"{failure}, so our own search went on")

    def _for_highs(self) -> HighsMethod:
        self._watch.check()
        return HighsMethod(self._problem)

    def _tighten(self, highs: HighsMethod) -> HighsMethod:
        self._watch.check()
        before, self._problem = self._problem, tightened(self._problem, self._incumbent)
        return highs if self._problem is before else self._for_highs()

    def _short_nodes(self) -> int:
        problem = self._problem
        entries = len(problem.variables) + sum(len(row.columns) for row in problem.constraints)
        return min(_SHORT_NODES, _SHORT_WORK // entries)

    def _short_search(self, length: int) -> Outcome | None:
        """None if the model is too large for it."""
        if length * (nodes := self._short_nodes()) < _FEWEST_NODES:
            return None
        # Without a limit in seconds, a small model is solved in the same way on every machine.
        seconds = math.inf if nodes == _SHORT_NODES else _SHORT_SECONDS
        request = self._watch.remaining(self._found.nodes, length * nodes, length * seconds)
        return self._own_search(self._problem, request, self._incumbent)

    def _short_search_is_enough(self) -> bool:
        """Whether it gave the answer, or met a limit that is the user's and not its own."""
        self._found = self._short_search(length=1) or self._found
        if self._found.stopped_by is Stop.NODES:
            return self._watch.nodes_left(self._found.nodes) == 0
        return self._found.stopped_by not in (Stop.TIME, Stop.NUMERICAL)

    def _second_opinion(self, highs: HighsMethod) -> str:
        """Where HiGHS is known to err, it has failed if our search soon beats what it proved."""
        found = self._found
        if found.stopped_by or found.unbounded or not highs.needs_second_opinion:
            return ""
        if (own := self._short_search(_SECOND_OPINION_LENGTH)) is None:
            return ""
        is_better = with_better_point(self._problem, found, own.points) != found
        if is_better:
            self._found = replace(own, nodes=found.nodes + own.nodes)
        if own.stopped_by is Stop.INTERRUPT:
            raise KeyboardInterrupt
        return FAILED_CHECK if is_better else ""

    def _run_highs(self, highs: HighsMethod, most_nodes: float = math.inf) -> str:
        """Return why its outcome is not the answer, if it is not."""
        self._watch.check()
        earlier = replace(self._found, method="highs", engine="highs", notes=())
        self._found, failure = highs.search(
            self._watch.remaining(earlier.nodes, most_nodes), earlier
        )
        return failure

    def _search_to_the_end(self, note: str) -> None:
        self._watch.check()
        problem, found = tightened(self._problem, self._incumbent), self._found
        own = self._own_search(problem, self._watch.remaining(found.nodes), self._incumbent)
        bound = found.bound if own.bound is None else own.bound
        own = replace(own, bound=bound, nodes=found.nodes + own.nodes, notes=(note, *own.notes))
        if found.points and not (own.points or own.unbounded or own.stopped_by):
            own = replace(own, stopped_by=Stop.NUMERICAL)
        self._found = own if own.unbounded else with_better_point(problem, own, found.points)

    @property
    def _incumbent(self) -> tuple[Value, ...] | None:
        return next(iter(self._found.points), None)
