"""The numerical exercises of the chapter on back-testing."""

from functools import cache
from math import log, log1p, sqrt
from statistics import NormalDist

import numpy as np

from ...errors import DataError
from ...evaluation.backtest import cut, run
from ...evaluation.calibration import ks_distance
from ...io.cas import cas_triangles
from ...models.chain_ladder import chain_ladder
from ..experiments.backtest_study import floored, panel
from .question import Question

_NORMAL = NormalDist()
_PERCENTILES = np.array([0.15, 0.62, 0.70, 0.91, 0.98])
_AMOUNTS, _CHANCES = np.array([100, 200, 400]), np.array([0.5, 0.3, 0.2])


def _log_normal(outcome: float, mean: float, error: float, correction: float = 0.5) -> float:
    spread = sqrt(log1p((error / mean) ** 2))
    return _NORMAL.cdf(log(outcome / mean) / spread + correction * spread)


def _score(weight: float) -> float:
    pairs = _CHANCES @ abs(np.subtract.outer(_AMOUNTS, _AMOUNTS)) @ _CHANCES
    return float(_CHANCES @ abs(_AMOUNTS - 250) - weight * pairs)


def _covered(ratio: float, upper: float = 0.95) -> float:
    return 2 * _NORMAL.cdf(ratio * _NORMAL.inv_cdf(upper)) - 1


@cache
def _meyers(measure: str) -> float:
    squares = cas_triangles(measure, completed=True)
    chosen = floored({key: squares[key] for key in panel("meyers_2019_panel").paid})
    return run(chain_ladder, chosen, rng=1).coverage(0.9)


@cache
def _corner(first: int) -> float:
    squares = [square.values[first : first + 5, :5] for square in panel().paid.values()]
    return run(chain_ladder, squares, rng=1).coverage(0.9)


@cache
def _paid_share(latest_only: bool) -> float:
    """The panel's median of outcome over reserve, with the latest link ratios or the usual ones."""
    shares = []
    for square in panel().paid.values():
        known = cut(square)
        try:
            f = chain_ladder(known).factors.to_numpy()
        except DataError:
            continue
        if latest_only:
            f = np.flipud(known.link_ratios.to_numpy()[: len(f)]).diagonal()
        reserve = known.latest_values @ [f[last:].prod() - 1 for last in known.latest_index]
        if abs(reserve) > 0:  # neither zero, nor NaN from a link ratio that starts at zero
            shares.append((square.values[:, -1] - known.latest_values).sum() / reserve)
    return float(np.median(shares))


QUESTIONS = {
    "backtest-percentile": Question(
        lambda: _log_normal(910, 1000, 50),
        {
            "That is the normal distribution; use the log-normal.": lambda: _NORMAL.cdf(-90 / 50),
            "Match the log-normal to the ultimate, not to the reserve.": lambda: _log_normal(
                110, 200, 50
            ),
            "That is the chance of a higher outcome.": lambda: 1 - _log_normal(910, 1000, 50),
            "The mean of the log is the log of the mean less half the variance of the log.": (
                lambda: _log_normal(910, 1000, 50, correction=0)
            ),
        },
        tolerance=1e-2,  # a printed table of the normal distribution is enough
    ),
    "backtest-distance": Question(
        lambda: ks_distance(_PERCENTILES),
        {
            "Look at the bottom of each step as well as its top.": lambda: abs(
                _PERCENTILES - np.arange(1, 6) / 5
            ).max(),
            "The steps are at the percentiles, and each rises by one fifth.": lambda: abs(
                _PERCENTILES - np.arange(1, 6) / 6
            ).max(),
        },
    ),
    "backtest-ties": Question(
        lambda: 0.7 + (0.75 - 0.7),
        {
            "That is what the randomised percentile gives.": lambda: 0.5,
            "Some of the positive outcomes fall inside too.": lambda: 0.7,
            "The distribution function at 0 includes the probability of 0 itself.": lambda: (
                0.75 - 0.7
            ),
        },
    ),
    "backtest-narrow": Question(
        lambda: _covered(0.6),
        {
            "A central 90% interval ends at the 95th percentile.": lambda: _covered(0.6, 0.9),
            "The interval is too short, not too long.": lambda: _covered(1 / 0.6),
            "The 60% is a ratio of standard errors, not of variances.": lambda: _covered(sqrt(0.6)),
            "Outcomes can miss at both ends of the interval.": lambda: (1 + _covered(0.6)) / 2,
            "Coverage is not proportional to width.": lambda: 0.6 * 0.9,
        },
        tolerance=2e-3,
    ),
    "backtest-crps": Question(
        lambda: _score(0.5),
        {
            "That is the first term only.": lambda: _score(0),
            "That is the error of the mean alone.": lambda: abs(_CHANCES @ _AMOUNTS - 250),
            "Subtract half of the mean distance between two draws.": lambda: _score(1),
            "Two different values can be drawn in either order.": lambda: _score(0.25),
        },
    ),
    "backtest-improper": Question(
        lambda: (1 / 100) / (1 / 100 + 1 / 400),
        {
            "That is the honest forecast, which is best only if the score is proper.": lambda: 0.5,
            "That is the probability of the larger amount.": lambda: 100 / (100 + 400),
        },
    ),
    "backtest-incurred": Question(
        lambda: _meyers("case_incurred"),
        {"That is the figure for paid claims.": lambda: _meyers("paid")},
    ),
    "backtest-earlier": Question(
        lambda: _corner(0),
        {"Those are the five youngest years, which were not complete in 1997.": lambda: _corner(5)},
        tolerance=1e-3,
    ),
    "backtest-own": Question(
        lambda: _paid_share(latest_only=True),
        {"That is the figure for Mack's own factors.": lambda: _paid_share(latest_only=False)},
        tolerance=2e-2,  # the back-test takes such a method's reserve from its random draws
    ),
}
