"""Test all the claims in turn."""

from collections.abc import Callable, Iterator
from random import Random

from pyharness.verify.claims import bezaut, papers
from pyharness.verify.claims.statistics import Claim

_TESTS = (
    (bezaut.balas_is_cheaper, 500),
    (bezaut.table_of_300, 500),
    (papers.least_evaluation_is_often_slower, 200),
    (papers.short_list_suffices, 100),
    (papers.conditions_pay_with_many_rows, 150),
)
"""Each test, with its default number of problems. Its name seeds them, so a rename changes them."""


def sample_sizes(count: int | None) -> list[int]:
    """How many problems each claim gets."""
    return [count or default for _, default in _TESTS]


def try_claims(seed: int, count: int | None, progress: Callable[[int], object]) -> Iterator[Claim]:
    """Each claim as soon as it is measured. The problems depend on the seed alone."""

    def randoms(name: str, size: int) -> Iterator[Random]:
        for index in range(size):
            yield Random(f"{name}/{seed}/{index}")
            progress(1)

    for (test, _), size in zip(_TESTS, sample_sizes(count), strict=True):
        yield test(randoms(test.__name__, size))
