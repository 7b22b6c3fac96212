"""Summaries of a sample, and the verdicts that follow from them."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np

_RESAMPLES = 2000
FEWEST_PROBLEMS = 5
"""Resampling fewer problems than this gives an interval that is far too narrow."""


class Support(StrEnum):
    """The verdict on a claim."""

    SUPPORTED = "supported"
    PARTLY = "partly supported"
    INCONCLUSIVE = "inconclusive"
    REFUTED = "not supported"


@dataclass(frozen=True, slots=True)
class Measurement:
    """An estimate with its 95% interval and, for a median, the quartiles of the sample."""

    name: str
    value: float
    interval: tuple[float, float]
    quartiles: tuple[float, float] | None
    problems: int

    def below(self, threshold: float) -> Support:
        """Supported if the whole interval is below the threshold, and refuted if it is above."""
        if self.problems < FEWEST_PROBLEMS:
            return Support.INCONCLUSIVE
        low, high = self.interval
        if high < threshold:
            return Support.SUPPORTED
        return Support.REFUTED if low > threshold else Support.INCONCLUSIVE

    def above(self, threshold: float) -> Support:
        """Supported if the whole interval is above the threshold, and refuted if it is below."""
        opposite = {Support.SUPPORTED: Support.REFUTED, Support.REFUTED: Support.SUPPORTED}
        return opposite.get(self.below(threshold), Support.INCONCLUSIVE)


@dataclass(frozen=True, slots=True)
class Claim:
    """A claim in our words, how it was tested, and what came out."""

    source: str
    claim: str
    method: str
    measurements: tuple[Measurement, ...]
    criterion: str
    verdict: Support


def median(name: str, sample: Sequence[float]) -> Measurement:
    """The median of a sample, with a bootstrap interval."""
    low, middle, high = np.percentile(sample, [25, 50, 75]).tolist()
    return Measurement(
        name, middle, _interval(_resampled_medians(sample, 0)), (low, high), len(sample)
    )


def ratio_of_medians(name: str, one: Sequence[float], other: Sequence[float]) -> Measurement:
    """The ratio for two independent samples, with a bootstrap interval.

    Its number of problems is the size of the smaller sample.
    """
    value = float(np.median(one) / np.median(other))
    interval = _interval(_resampled_medians(one, 0) / _resampled_medians(other, 1))
    return Measurement(name, value, interval, None, min(len(one), len(other)))


def share(name: str, sample: Sequence[bool]) -> Measurement:
    """The share of True, with Wilson's interval, which also holds near 0 and 1 or for few cases."""
    size, hits, z = len(sample), sum(sample), 1.96
    centre = (hits + z * z / 2) / (size + z * z)
    half = z * (hits * (size - hits) / max(size, 1) + z * z / 4) ** 0.5 / (size + z * z)
    interval = (max(0.0, centre - half), min(1.0, centre + half))
    return Measurement(name, hits / max(size, 1), interval, None, size)


def together(*verdicts: Support) -> Support:
    """The verdict on a claim with several parts."""
    if len(set(verdicts)) == 1:
        return verdicts[0]
    return Support.PARTLY if Support.SUPPORTED in verdicts else Support.INCONCLUSIVE


def _resampled_medians(sample: Sequence[float], seed: int) -> Any:
    return np.median(np.random.default_rng(seed).choice(sample, (_RESAMPLES, len(sample))), axis=1)


def _interval(estimates: Any) -> tuple[float, float]:
    low, high = np.percentile(estimates, [2.5, 97.5]).tolist()
    return low, high
