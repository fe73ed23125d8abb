"""The residuals of Mack's model and the statistics of his two tests, as in the primer."""

import math

import numpy as np
import scipy

from ..._checks import Array


def standardised_residuals(C: Array, Y: Array, f: float, s2: float) -> Array:
    """One period's link ratios Y, from the amounts C, as standard deviations from their factor."""
    S = C.sum()
    return (Y - f) / np.sqrt(s2 * (1 / C - 1 / S))  # eq. primer-residual


def large_or_small(column: Array) -> Array:
    """+1 for the upper half of a column, -1 for the lower half, and 0 for the rest.

    Both halves shrink until neither splits a tie, so that there are as many large as small.
    """
    x = np.sort(column[~np.isnan(column)])
    for size in range(len(x) // 2, 0, -1):
        if x[size - 1] < x[size] and x[-size - 1] < x[-size]:
            return 1.0 * (column >= x[-size]) - (column <= x[size - 1])
    return np.zeros_like(column)


def minority_moments(n: int) -> tuple[float, float]:
    """The mean and variance of the count of the rarer side in n tosses of a fair coin."""
    chance = np.array([math.comb(n, heads) / 2**n for heads in range(n + 1)])
    rarer = np.minimum(np.arange(n + 1), np.arange(n, -1, -1))
    mean = float(chance @ rarer)
    return mean, float(chance @ (rarer - mean) ** 2)


def rank_correlation(into: Array, out_of: Array) -> float:
    """Spearman's T[j], between the link ratios into a column and those out of it."""
    return float(np.corrcoef(scipy.stats.rankdata(into), scipy.stats.rankdata(out_of))[0, 1])


def pooled_correlation(T: Array, n: Array) -> tuple[float, float]:
    """The mean of the T[j], weighted by the reciprocals of their variances; and its variance."""
    weights = n - 1
    return float(weights @ T / weights.sum()), float(1 / weights.sum())
