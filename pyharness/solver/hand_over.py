"""Between our own search and HiGHS, which has the last word only if it can be trusted."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

from pyharness.model.numbers import Value
from pyharness.model.problem import Problem
from pyharness.model.request import Outcome, Request, Stop
from pyharness.model.watch import Watch
from pyharness.solver.highs_method import HighsMethod, with_better_point
from pyharness.solver.tightening import tightened

OwnSearch: TypeAlias = Callable[[Problem, Request, tuple[Value, ...] | None], Outcome]
"""It may start from the solution that it is given."""

_SHORT_NODES, _SHORT_ENTRIES, _SHORT_SECONDS = 100, 50_000, 0.15
"""The search before HiGHS: so many nodes, or nodes times coefficients, or failing that seconds."""
_UNTRUSTED_NODES = 1000
_SECOND_OPINION = 50
"""As many times the short search."""

_BADLY_SCALED = "the model is too badly scaled to trust HiGHS with it, so our own search went on"
_FAILED_CHECK = "HiGHS gave no answer that passed the check, so our own search went on"


class HandOver:
    """Each stage goes on from what the ones before it found."""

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
        if not (highs := self._for_highs()).can_be_trusted:
            highs = self._tighten(highs)
        if short_search:
            self._found = self._brief_search(1) or self._found
            if self._is_over():
                return
        if not highs.can_be_trusted:
            if self._ask(highs, _UNTRUSTED_NODES):
                return
            # What can beat a good solution often has bounds that do away with a big M.
            highs = self._tighten(highs)
        if highs.can_be_trusted and self._ask(highs) and self._is_borne_out(highs):
            return
        self._search_to_the_end(_FAILED_CHECK if highs.can_be_trusted else _BADLY_SCALED)

    def _for_highs(self) -> HighsMethod:
        self._watch.check()
        return HighsMethod(self._problem)

    def _tighten(self, highs: HighsMethod) -> HighsMethod:
        self._watch.check()
        before, self._problem = self._problem, tightened(self._problem, self._best)
        return highs if self._problem is before else self._for_highs()

    def _brief_search(self, length: int) -> Outcome | None:
        problem = self._problem
        entries = len(problem.variables) + sum(len(row.columns) for row in problem.constraints)
        if not (nodes := min(_SHORT_NODES, _SHORT_ENTRIES // entries)):
            return None
        # A small model takes the same way on every machine.
        seconds = math.inf if nodes == _SHORT_NODES else _SHORT_SECONDS
        return self._own_search(
            problem, self._at_most(length * nodes, length * seconds), self._best
        )

    def _is_borne_out(self, highs: HighsMethod) -> bool:
        """False if our search, from HiGHS's answer, soon finds a better one."""
        found = self._found
        if found.stopped_by or found.unbounded or not highs.needs_second_opinion:
            return True
        own = self._brief_search(_SECOND_OPINION)
        if own is None or with_better_point(self._problem, found, own.points) == found:
            if own and own.stopped_by is Stop.INTERRUPT:
                raise KeyboardInterrupt
            return True
        self._found = replace(own, nodes=found.nodes + own.nodes, stopped_by=Stop.NUMERICAL)
        return False

    def _ask(self, highs: HighsMethod, nodes: float = math.inf) -> bool:
        self._watch.check()
        signed = replace(self._found, method="highs", engine="highs", notes=())
        self._found = highs.search(self._at_most(nodes), signed)
        return self._is_over()

    def _search_to_the_end(self, note: str) -> None:
        self._watch.check()
        problem, found = tightened(self._problem, self._best), self._found
        own = self._own_search(problem, self._watch.remaining(found.nodes), self._best)
        bound = found.bound if own.bound is None else own.bound
        own = replace(own, bound=bound, nodes=found.nodes + own.nodes, notes=(note, *own.notes))
        if found.points and not (own.points or own.unbounded or own.stopped_by):
            own = replace(own, stopped_by=Stop.NUMERICAL)
        self._found = own if own.unbounded else with_better_point(problem, own, found.points)

    @property
    def _best(self) -> tuple[Value, ...] | None:
        return next(iter(self._found.points), None)

    def _at_most(self, nodes: float, seconds: float = math.inf) -> Request:
        left = self._watch.remaining(self._found.nodes)
        nodes = min(nodes, math.inf if left.node_limit is None else left.node_limit)
        seconds = min(seconds, math.inf if left.time_limit is None else left.time_limit)
        return replace(
            left,
            node_limit=None if nodes == math.inf else int(nodes),
            time_limit=None if seconds == math.inf else seconds,
        )

    def _is_over(self) -> bool:
        """Whether the last stage gave the answer, or met a limit that is the user's."""
        stop = self._found.stopped_by
        if stop is Stop.NODES:
            return self._watch.nodes_left(self._found.nodes) == 0
        # HiGHS has its own clock.
        return stop is not Stop.NUMERICAL and (
            stop is not Stop.TIME or self._found.method == "highs"
        )
