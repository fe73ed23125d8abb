"""The numerical exercises of the chapter on the full Bayesian chain ladder."""

from math import atanh, sqrt

import numpy as np
import scipy

from ...io.datasets import load
from ...models.chain_ladder import ChainLadderResult, chain_ladder
from ...models.full_bayes import BayesianChainLadderResult, bayesian_chain_ladder
from .question import Question


def _blend(z: float) -> float:
    return z * 1.3 + (1 - z) * 1.2


def _one_year(first_share: float, second_share: float) -> float:
    return 100 * 1.5 * 1.1 * sqrt((1 + 0.01 / first_share) * (1 + 0.03 * second_share) - 1)


def _taylor_ashe(k: float, log_normal: bool = False) -> BayesianChainLadderResult:
    prior = scipy.stats.lognorm(0.5).pdf if log_normal else None
    return bayesian_chain_ladder(load("taylor_ashe"), k, sigma_prior=prior)


def _sigma_moment(power: int) -> float:
    """The posterior mean of a power of sigma / its estimate, at development 5."""
    fit, ratio = _taylor_ashe(5), (np.arange(1000) + 0.5) / 200
    density = fit.sigma_density(5, ratio * fit.sigma_estimate[5])
    return float(np.average(ratio**power, weights=density))


def _mack() -> ChainLadderResult:
    return chain_ladder(load("taylor_ashe"))


QUESTIONS = {
    "fullbayes-credibility": Question(
        lambda: _blend(2000 / (2000 + 2**2 * 250)),
        {
            "The weight z belongs to the data, and 1 − z to the prior.": lambda: _blend(1 / 3),
            "The weight has σ², not σ.": lambda: _blend(2000 / (2000 + 2 * 250)),
            "That is the weight z; go on to the factor.": lambda: 2000 / (2000 + 2**2 * 250),
            "The weight has g − 1, not g.": lambda: _blend(2000 / (2000 + 2**2 * 251)),
            "It is Ψ that has g − 2; the weight has g − 1.": lambda: _blend(
                2000 / (2000 + 2**2 * 249)
            ),
            "Multiply g − 1 by σ² to make it an amount.": lambda: _blend(2000 / (2000 + 250)),
        },
        tolerance=3e-5,  # g for g − 1 moves the answer by only 7 parts in 100,000
    ),
    "fullbayes-largest-k": Question(
        lambda: sqrt(900) / (sqrt(144) / 1.5),
        {
            "Divide Mack's s by the factor to get σ.": lambda: sqrt(900) / sqrt(144),
            "That is the largest σ; divide it by the estimate.": lambda: sqrt(900),
            "It is d², not d, that must stay below S.": lambda: 900 / (sqrt(144) / 1.5),
        },
    ),
    "fullbayes-last-column": Question(
        lambda: atanh(0.8) / 0.8 - 1,
        {
            "That is Ψ at the mean of σ, not the mean of Ψ.": lambda: 4**2 / (100 - 4**2),
            "That is the mean of σ² / S: keep σ² in the denominator.": lambda: 8**2 / 3 / 100,
            "That is the mean of 1 + Ψ: subtract 1.": lambda: atanh(0.8) / 0.8,
        },
    ),
    "fullbayes-one-year": Question(
        lambda: _one_year(100 / 500, 200 / 600),
        {
            "That is the linearised formula: keep the product.": lambda: (
                100 * 1.5 * 1.1 * sqrt(0.01 * 5 + 0.03 / 3)
            ),
            "The later period counts only with its share α.": lambda: _one_year(100 / 500, 1),
            "The denominator of α includes the new amount.": lambda: _one_year(1 / 4, 1 / 2),
            "For the year's next period, divide Ψ by α.": lambda: _one_year(500 / 100, 200 / 600),
            "For the later period, multiply Ψ by α.": lambda: _one_year(100 / 500, 600 / 200),
            "The other way round: divide by α in the next period, and multiply in the later.": (
                lambda: _one_year(500 / 100, 600 / 200)
            ),
            "The next period has process variance too: divide its term by α.": lambda: _one_year(
                1, 200 / 600
            ),
            "That is the estimation error of the whole run-off: bring in the shares α.": lambda: (
                _one_year(1, 1)
            ),
            "The later period counts too, as the older year revises its factor.": lambda: _one_year(
                100 / 500, 0
            ),
            "α is the new amount's share, not the old volume's.": lambda: _one_year(
                400 / 500, 400 / 600
            ),
            "The second period's new ratio is the older year's: use its amount in α.": lambda: (
                _one_year(100 / 500, 150 / 550)
            ),
            "Each period has its own α.": lambda: _one_year(100 / 500, 100 / 500),
            "Multiply by the ultimate, not by today's amount.": lambda: (
                _one_year(100 / 500, 200 / 600) / (1.5 * 1.1)
            ),
            "Subtract 1 from the product before you take the root.": lambda: (
                100 * 1.5 * 1.1 * sqrt((1 + 0.01 * 5) * (1 + 0.03 / 3))
            ),
        },
    ),
    "fullbayes-scale-prior": Question(
        lambda: sqrt((7 - 1) / (7 - 3)),
        {"That is the uniform prior's: 1 / σ adds a power.": lambda: sqrt((7 - 1) / (7 - 4))},
    ),
    "fullbayes-midpoint": Question(
        lambda: sqrt(_sigma_moment(2)),
        {"That is the mean of σ: average σ², then take the root.": lambda: _sigma_moment(1)},
    ),
    "fullbayes-own-prior": Question(
        lambda: _taylor_ashe(2, log_normal=True).total_std_error,
        {
            "That is the uniform prior's error.": lambda: _taylor_ashe(2).total_std_error,
            "That is for a wider prior: use k = 2.": lambda: (
                _taylor_ashe(5, log_normal=True).total_std_error
            ),
            "That is the one-year error.": lambda: (
                _taylor_ashe(2, log_normal=True).total_one_year_std_error
            ),
        },
    ),
    "fullbayes-capital": Question(
        lambda: 0.06 * 3 * _mack().run_off().loc["total"].sum(),
        {
            "Capital is held anew each year: add the roots, not the squares.": lambda: (
                0.06 * 3 * _mack().total_std_error
            ),
            "That is the first year's cost alone.": lambda: (
                0.06 * 3 * _mack().total_one_year_std_error
            ),
            "Use the row of totals: the accident years' roots do not add up.": lambda: (
                0.06 * 3 * _mack().run_off().iloc[:-1].to_numpy().sum()
            ),
        },
    ),
}
