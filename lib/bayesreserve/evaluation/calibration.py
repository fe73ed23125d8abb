"""How to judge predictive distributions by their outcomes: percentiles, KS statistic and score."""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .._checks import Array, Seed, as_generator, count, number, numbers, probabilities


def percentile(draws: ArrayLike, outcome: float, *, rng: Seed = None) -> float:
    r"""The place of an outcome among draws from its prediction, between 0 and 1.

    .. math::

        U = \frac{\#\{\text{draws below}\} + V\,(\#\{\text{draws equal}\} + 1)}{N + 1},
        \qquad V \sim \operatorname{Uniform}(0, 1).

    If the outcome and the :math:`N` draws are independent and have one distribution, :math:`U` is
    exactly uniform, however few the draws and whatever the ties. See the chapter on back-testing.

    Examples
    --------
    >>> 0.5 < percentile([10, 20, 30], 25, rng=1) < 0.75
    True
    """
    x, y = _sample(draws, "draws"), number(outcome, "outcome")
    V = as_generator(rng).random()
    return float(((x < y).sum() + V * ((x == y).sum() + 1)) / (len(x) + 1))


def ks_distance(percentiles: ArrayLike) -> float:
    r"""The Kolmogorov-Smirnov statistic of percentiles, against the uniform distribution.

    .. math::

        D_{\mathrm{KS}} = \max_p \left| (\text{share of percentiles at most } p) - p \right|

    See the chapter on back-testing.

    Examples
    --------
    >>> ks_distance([0.125, 0.25, 0.5, 0.5])
    0.5
    """
    U = np.sort(_percentiles(percentiles))
    share = np.arange(len(U) + 1) / len(U)
    return float(max((share[1:] - U).max(), (U - share[:-1]).max()))


def critical_distance(n: int, *, significance: float = 0.05) -> float:
    """The KS statistic that ``n`` independent uniform percentiles exceed with this probability.

    Examples
    --------
    >>> round(critical_distance(200), 3)
    0.095
    """
    alpha = probabilities(number(significance, "significance"), "significance")
    return float(scipy.stats.kstwo.isf(alpha, count(n, "n")))


def coverage(percentiles: ArrayLike, level: float) -> float:
    """The share of outcomes inside the central interval that claims the probability ``level``.

    Examples
    --------
    >>> coverage([0.01, 0.05, 0.5, 0.9], 0.9)
    0.75
    """
    probabilities(number(level, "level"), "level")
    return float(np.mean(abs(_percentiles(percentiles) - 0.5) <= level / 2 + 1e-15))


def crps(draws: ArrayLike, outcome: float) -> float:
    r"""The continuous ranked probability score of a prediction, from draws; lower is better.

    .. math::

        \operatorname{CRPS} = \mathrm{E}|R^{*} - R| - \tfrac12 \mathrm{E}|R^{*} - R^{**}|

    Here :math:`R` is the outcome, and :math:`R^{*}` and :math:`R^{**}` are independent draws. The
    second mean is taken over pairs of different draws, so the estimate is unbiased. It is in the
    unit of the outcome. The chapter on back-testing shows that the score is proper.

    Examples
    --------
    >>> crps([0, 4], 10)
    6.0
    """
    x = np.sort(_sample(draws, "draws", minimum=2))
    return quantile_score(x, np.linspace(0, 1, len(x)), number(outcome, "outcome"))


def quantile_score(quantiles: Array, levels: Array, outcome: float) -> float:
    """The CRPS as twice the mean quantile loss. No term is negative, so nothing cancels."""
    return float(2 * np.mean((quantiles - outcome) * ((quantiles > outcome) - levels)))


def _sample(values: ArrayLike, name: str, minimum: int = 1) -> Array:
    array = numbers(values, name, "a flat list of finite numbers")
    if array.ndim != 1 or len(array) < minimum or not np.isfinite(array).all():
        raise ValueError(f"{name} must be a flat list of finite numbers, at least {minimum}.")
    return array


def _percentiles(values: ArrayLike) -> Array:
    U = _sample(values, "percentiles")
    if U.min() < 0 or U.max() > 1:
        raise ValueError("percentiles must lie between 0 and 1: write the 95th as 0.95.")
    return U
