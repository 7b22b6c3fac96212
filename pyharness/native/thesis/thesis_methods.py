"""The two 1975 modules as solvers: corrected, and with their sizes lifted."""

from operator import itemgetter

from pyharness.model.numbers import Number
from pyharness.model.problem import Problem
from pyharness.model.reduction import Reduction, reduce_to_deck
from pyharness.model.request import Outcome, Progress, Request, Stop
from pyharness.model.run_record import Program, RunSettings
from pyharness.model.run_trace import rows_trace
from pyharness.model.trace import LARGEST_TRACE, Trace
from pyharness.model.watch import Watch
from pyharness.native.thesis.searches import (
    LARGEST_TABLE,
    BalasSearch,
    Event,
    SepSearch,
    ThesisSearch,
)

_FIRST_BITS = 12
"""The table starts at a few thousand rows, and doubling brings it to the largest."""


def search(program: Program, problem: Problem, request: Request) -> Outcome:
    """Solve a 0-1 problem with at least one free variable."""
    watch = Watch(request)
    return _Solver(program, reduce_to_deck(problem), request, watch).solve()


class _Solver:
    def __init__(
        self, program: Program, reduction: Reduction, request: Request, watch: Watch
    ) -> None:
        self.program, self.reduction, self.request, self.watch = program, reduction, request, watch
        # A row, its bits and its place in the heap; while the table doubles, the old one lives on.
        row_bytes = 32 + 8 * -(-len(reduction.free) // 64) + 16
        self.largest_table = min(max(2, 2 * request.memory_limit // (3 * row_bytes)), LARGEST_TABLE)
        first_table = self.largest_table >> max(0, self.largest_table.bit_length() - _FIRST_BITS)
        settings = RunSettings(program, corrected=True, table_size=first_table)
        recorded = LARGEST_TRACE if request.record else 0
        kind = SepSearch if program == "sep" else BalasSearch
        self.search: ThesisSearch = kind(reduction.deck, settings, request.within, recorded)
        self.best: Number | None = None
        self.found: dict[tuple[int, ...], Number] = {}

    def solve(self) -> Outcome:
        try:
            stop = self._run()
        except KeyboardInterrupt:
            stop = Stop.INTERRUPT
            self._keep_solution()
        ranked = sorted(self.found.items(), key=itemgetter(1))
        return Outcome(
            points=tuple(self.reduction.point(x) for x, _ in ranked),
            nodes=self.search.iterations,
            stopped_by=stop,
            bound=None if stop is None else self._state().bound,
            trace=self._trace(finished=stop is None) if self.request.record else None,
        )

    def _run(self) -> Stop | None:
        while True:
            event = self.search.advance(self.watch.nodes_left(self.search.iterations))
            if event is Event.SOLUTION:
                self._keep_solution()
                # A limit counts only if there is another row to make.
                event = self.search.advance(0)
            if event is Event.FINISHED:
                return None
            if event is Event.TABLE_FULL:
                if not self._make_room():
                    return Stop.MEMORY
            elif stop := self.watch.reason_to_stop(
                self.search.iterations, len(self.found), self._state
            ):
                return stop

    def _make_room(self) -> bool:
        """Each compaction must free a share of the table, so that its cost per row is constant."""
        assert isinstance(self.search, SepSearch)
        search = self.search
        search.compact()
        if search.table_size < min(2 * search.length, self.largest_table // 2 + 1):
            search.enlarge(2 * search.table_size)
        return search.length + 2 <= search.table_size * 7 // 8

    def _keep_solution(self) -> None:
        if (solution := self.search.solution()) is None:
            return
        value, x = solution
        within = self.request.within
        if self.best is None or value < self.best:
            kept = {} if within is None else self.found
            self.found = {y: z for y, z in kept.items() if z <= value + (within or 0)}
            self.best = value
        self.found[x] = value

    def _state(self) -> Progress:
        best, bound, objective = self.best, self.search.bound(), self.reduction.objective
        if best is None:
            return Progress(self.search.iterations, None, objective(bound))
        return Progress(self.search.iterations, objective(best), objective(min(bound, best)))

    def _trace(self, finished: bool) -> Trace:
        rows = self.search.rows()
        cut = len(rows) < self.search.iterations
        deck, names = self.reduction.deck, self.reduction.names
        nodes = rows_trace(self.program, deck, rows, names, finished and not cut).nodes
        return self.reduction.trace(Trace(nodes, cut=cut))
