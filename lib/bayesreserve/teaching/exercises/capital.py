"""The numerical exercises of the chapter on capital."""

from functools import cache
from math import exp, log, sqrt
from typing import Any

import numpy as np
import scipy

from ...io.datasets import load
from ...models.capital import RiskMargin, risk_margin
from ...models.chain_ladder import chain_ladder
from ...models.full_bayes import bayesian_chain_ladder
from .question import Question


def _value(times: list[float], rates: Any = 0.04) -> float:
    return float(np.array([600, 300, 100]) @ (1 + np.array(rates)) ** -np.array(times))


def _cdr(factor: float) -> float:
    return (240 * 1.2 + 200 * 1.5 * 1.2) - (264 + 330 * factor)


def _log_normal(spread2: float, shift: float = 0.5) -> float:
    return 1000 * (exp(2.5758 * sqrt(spread2) - shift * spread2) - 1)


def _margin(cost: float = 0.06, lag: float = 1, taper: float = 1, first: int = 0) -> float:
    t = np.arange(3)
    return float(cost * np.array([200, 120, 40]) @ (taper ** (t + first) / 1.04 ** (t + lag)))


def _own(rate: float = 0.02, cost: float = 0.04, profile: str = "one_year") -> RiskMargin:
    return risk_margin(chain_ladder(load("merz_wuthrich_2008")), rate, cost, profile=profile)


@cache
def _capital(k: float | None, log_normal: bool = False) -> float:
    prior = scipy.stats.lognorm(0.5).pdf if log_normal else None
    fit = bayesian_chain_ladder(load("general_liability"), k, sigma_prior=prior)
    return risk_margin(fit).capital


QUESTIONS = {
    "capital-present-value": Question(
        lambda: _value([0.5, 1.5, 2.5]),
        {
            "The payments fall at mid-year, not at its end.": lambda: _value([1, 2, 3]),
            "The payments fall at mid-year, not at its start.": lambda: _value([0, 1, 2]),
        },
    ),
    "capital-curve": Question(
        lambda: _value([1, 2, 3], [0.02, 0.03, 0.05]),
        {
            "A spot rate holds for the whole term: do not chain the rates.": lambda: (
                600 / 1.02 + 300 / (1.02 * 1.03) + 100 / (1.02 * 1.03 * 1.05)
            ),
            "Raise each factor to the power of its term.": lambda: _value(
                [1, 1, 1], [0.02, 0.03, 0.05]
            ),
        },
    ),
    "capital-re-reserve": Question(
        lambda: _cdr((180 + 264) / (150 + 240)),
        {
            "The new cell also revises the last factor.": lambda: _cdr(1.2),
            "The revised factor uses both link ratios.": lambda: _cdr(264 / 240),
            "Weight the two link ratios by their amounts.": lambda: _cdr((1.2 + 1.1) / 2),
        },
        tolerance=0.025,  # a small difference of large amounts: a four-digit factor gives 8.5
    ),
    "capital-short-cut": Question(
        lambda: _log_normal(log(1 + 0.15**2)),
        {
            "That is the normal approximation.": lambda: 2.5758 * 150,
            "That is the quantile: subtract the reserve.": lambda: (
                1000 + _log_normal(log(1 + 0.15**2))
            ),
            "Subtract half the variance of the logarithm, to keep the mean.": lambda: _log_normal(
                log(1 + 0.15**2), 0
            ),
            "The variance of the logarithm is log(1 + cv²).": lambda: _log_normal(0.15**2),
        },
    ),
    "capital-margin": Question(
        _margin,
        {
            "Each year's charge is paid at that year's end.": lambda: _margin(lag=0),
            "The charge falls at the year's end, not in its middle.": lambda: _margin(lag=0.5),
            "Discount the charges.": lambda: 0.06 * (200 + 120 + 40),
        },
    ),
    "capital-new-rules": Question(
        lambda: _margin(0.0475, taper=0.96),
        {
            "Apply the taper too.": lambda: _margin(0.0475),
            "The first year's capital is not tapered.": lambda: _margin(0.0475, 1, 0.96, 1),
            "The cost of capital changes too.": lambda: _margin(taper=0.96),
        },
    ),
    "capital-own-margin": Question(
        lambda: _own().total,
        {
            "Let the capital follow the yearly errors.": lambda: _own(profile="reserve").total,
            "Set the cost of capital: its default is 6%.": lambda: _own(cost=0.06).total,
            "Set the discount rate: its default is 3%.": lambda: _own(rate=0.03).total,
        },
    ),
    "capital-confidence": Question(
        lambda: float(scipy.special.ndtr(45 / 120)),
        {
            "Use the error of the whole run-off.": lambda: float(scipy.special.ndtr(45 / 80)),
            "That is the number of standard errors; go on to a probability.": lambda: 45 / 120,
            "That is the chance of falling short.": lambda: float(scipy.special.ndtr(-45 / 120)),
        },
        tolerance=0.007,  # two figures, or the nearest entry of a normal table
    ),
    "capital-reach": Question(
        lambda: 2.5758 * sqrt(80**2 + 60**2 * 6**2 / 3),
        {
            "The mean of σ² is a third of its largest value.": lambda: (
                2.5758 * sqrt(80**2 + 60**2 * 6**2)
            ),
            "Take the mean of σ², not the square of the mean of σ.": lambda: (
                2.5758 * sqrt(80**2 + 60**2 * 3**2)
            ),
            "That is the error; go on to the capital.": lambda: sqrt(80**2 + 60**2 * 6**2 / 3),
        },
    ),
    "capital-shape": Question(
        lambda: _capital(10) / _capital(10, True),
        {
            "Divide the uniform prior's capital by the other.": lambda: (
                _capital(10, True) / _capital(10)
            ),
            "Compare with the log-normal prior, not with σ plugged in.": lambda: (
                _capital(10) / _capital(None)
            ),
        },
        tolerance=0.03,  # a ratio of two simulated quantiles, each good to under 1%
    ),
}
