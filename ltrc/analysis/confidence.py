"""Confidence bounds that hold at every sample size. docs/certificates.md has the argument."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

_STAKES = 0.5 ** np.arange(8)


def _boundary(is_refuted: Callable[[float], bool], refuted: float, plausible: float) -> float:
    """Bisect, and return the side that errs towards a wider interval."""
    for _ in range(50):
        middle = (refuted + plausible) / 2
        if is_refuted(middle):
            refuted = middle
        else:
            plausible = middle
    return refuted


def _divergence(seen: float, mean: float) -> float:
    """The relative entropy between two coins."""
    return sum(
        share * math.log(share / expected) if expected > 0 else math.inf
        for share, expected in ((seen, mean), (1 - seen, 1 - mean))
        if share > 0
    )


def _chernoff(total: float, count: int, risk: float, far_end: float) -> float:
    seen = min(total / count, 1)
    return _boundary(lambda mean: count * _divergence(seen, mean) > -math.log(risk), far_end, seen)


def lower_mean(total: float, count: int, risk: float) -> float:
    """Below the mean of `count` independent values in [0, 1] that sum to `total`, except with chance `risk`.

    The values need not share a distribution, so stratified samples are covered.
    """
    return _chernoff(total, count, risk, 0.0)


def upper_mean(total: float, count: int, risk: float) -> float:
    return _chernoff(total, count, risk, 1.0)


def lower_chance(successes: int, count: int, risk: float) -> float:
    """Below the chance of a coin that succeeded so often in `count` throws, except with chance `risk`.

    This is Clopper and Pearson's bound, with a geometric series for the binomial's tail.
    """
    if not successes:
        return 0.0
    failures = count - successes
    ways = math.lgamma(count + 1) - math.lgamma(successes + 1) - math.lgamma(failures + 1)

    def is_refuted(chance: float) -> bool:
        decay = failures * chance / ((successes + 1) * (1 - chance)) if chance < 1 else 1
        if decay >= 1:
            return False
        exactly = ways + successes * math.log(chance) + failures * math.log1p(-chance)
        return exactly - math.log1p(-decay) < math.log(risk)

    return _boundary(is_refuted, 0.0, successes / count)


def lower_mean_by_betting(values: NDArray[np.float64], risk: float) -> float:
    """Below the mean of identically distributed values that are not negative, whenever sampling stopped.

    A gambler stakes a share of their wealth on each value exceeding a supposed mean. If that mean is true,
    the wealth ever reaches 1/risk with chance at most `risk` (Ville's inequality).
    """
    distinct, repeats = np.unique(values, return_counts=True)

    def is_refuted(mean: float) -> bool:
        with np.errstate(divide="ignore"):
            growth = np.log1p(_STAKES[:, None] * (distinct / mean - 1))
        return bool((growth * repeats).sum(axis=1).max() > math.log(len(_STAKES) / risk))

    return _boundary(is_refuted, 0.0, float(values.mean())) if distinct[-1] > 0 else 0.0


def t_stretch(freedom: int) -> float:
    """The 97.5% point of Student's t over that of the normal curve. From 5 on, the series is within 0.2%."""
    if freedom < 5:
        return (math.nan, 12.7062, 4.3027, 3.1824, 2.7764)[max(0, freedom)] / 1.96
    return 1 + (1.2104 + (1.44 + 1.304 / freedom) / freedom) / freedom
