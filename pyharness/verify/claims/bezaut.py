"""The two claims of the thesis (Bezaut 1975)."""

from bisect import bisect_left
from collections.abc import Iterable
from random import Random
from time import process_time
from typing import NamedTuple

from pyharness.model.deck import Deck
from pyharness.model.run_record import RunSettings
from pyharness.native.thesis.searches import BalasSearch, Event, SepSearch, ThesisSearch
from pyharness.verify.claims.families import thesis_like
from pyharness.verify.claims.statistics import (
    FEWEST_PROBLEMS,
    Claim,
    Support,
    median,
    share,
    together,
)

_AMPLE_TABLE = 2**16
"""A table so large that it does not cut a run short."""


class _Timing(NamedTuple):
    seconds: float
    iterations: int


def balas_is_cheaper(randoms: Iterable[Random]) -> Claim:
    """Compare the time and the memory of the two programs on the same problems."""
    times, iterations, words = [], [], []
    for random in randoms:
        deck = thesis_like(random, random.randint(11, 20))
        n, m, table = len(deck.costs), len(deck.rows), least_table(deck)
        sep, balas = (_timed(deck, RunSettings(p, table_size=2 * table)) for p in ("sep", "balas"))
        times.append(balas.seconds / sep.seconds)
        iterations.append(balas.iterations / sep.iterations)
        # A row of SEP's table holds IND (n words) and seven other words. Each of the n + 1 levels
        # of Balas holds IND, VECN and KK (n words each), DIF (m words) and six other words.
        sep_words, balas_words = table * (n + 7), (n + 1) * (3 * n + m + 6)
        words.append(balas_words / sep_words)
    time, memory = median("time, Balas / SEP", times), median("memory, Balas / SEP", words)
    return Claim(
        "Bezaut 1975, conclusion",
        "Balas costs less time and less memory than SEP (in 1975, 3.650 s against 4.574 s for the "
        "whole job, compiling included).",
        "Problems like the thesis's, of 11 to 20 variables. Time is that of our Fortran, whose SEP "
        "keeps a heap where the 1975 one scanned its table. Memory is the words of the 1975 "
        "arrays, with the smallest table that does not overflow.",
        (time, memory, median("iterations, Balas / SEP", iterations)),
        "each median ratio, of time and of memory, is below 1",
        together(time.below(1), memory.below(1)),
    )


def table_of_300(randoms: Iterable[Random]) -> Claim:
    """Measure how large a table SEP needs for problems of 20 variables."""
    decks = (thesis_like(random, 20) for random in randoms)
    unlimited = RunSettings("sep", table_size=_AMPLE_TABLE)
    runs = [(least_table(deck), _timed(deck, unlimited, repeats=1).iterations) for deck in decks]
    similar = [table for table, iterations in runs if 4_000 <= iterations <= 9_000]
    typical = share("share that fits, at 4,000 to 9,000 iterations", [t <= 300 for t in similar])
    measurements = [
        typical,
        share("share of all the problems that fit", [table <= 300 for table, _ in runs]),
        median("iterations", [iterations for _, iterations in runs]),
    ]
    if len(similar) >= FEWEST_PROBLEMS:
        measurements.append(median("rows needed at 4,000 to 9,000 iterations", similar))
    how_typical = {
        Support.SUPPORTED: "most do, so it is typical",
        Support.REFUTED: "most do not, so it is not typical",
    }.get(typical.above(0.5), "the sample cannot tell whether most do")
    return Claim(
        "Bezaut 1975, II.D.c",
        "A table of 300 sufficed for some problems of about 20 variables and 6,000 iterations.",
        "Problems like the thesis's, of 20 variables, and the smallest table that does not "
        "overflow.",
        tuple(measurements),
        f"some such problems fit ({how_typical})",
        Support.SUPPORTED if typical.value > 0 else Support.INCONCLUSIVE,
    )


def least_table(deck: Deck) -> int:
    """The smallest table with which SEP does not overflow."""

    def is_enough(size: int) -> bool:
        return _finish(SepSearch(deck, RunSettings("sep", table_size=size)))

    ample = next(2**k for k in range(4, 31) if is_enough(2**k))
    return bisect_left(range(ample), True, lo=2, key=is_enough)


def _timed(deck: Deck, settings: RunSettings, repeats: int = 3) -> _Timing:
    """The fastest of a few runs, without the time to set them up."""
    seconds = []
    for _ in range(repeats):
        search = (SepSearch if settings.program == "sep" else BalasSearch)(deck, settings)
        start = process_time()
        _finish(search)
        seconds.append(process_time() - start)
    return _Timing(min(seconds), search.iterations)


def _finish(search: ThesisSearch) -> bool:
    """Run a search to its end. False if SEP's table overflows."""
    while (event := search.advance()) is not Event.FINISHED:
        if isinstance(search, SepSearch) and event is Event.TABLE_FULL and not search.compact():
            return False
    return True
