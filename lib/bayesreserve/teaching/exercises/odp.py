"""Answers to the numerical exercises on the Bayesian over-dispersed Poisson model."""

from functools import cache

import numpy as np
import pandas as pd

from ...io.datasets import load
from ...models.odp import BayesianOdpResult, bayesian_odp, odp, odp_map
from ...triangle import Triangle
from .question import Question

SMALL = Triangle([[100, 60, 20], [120, 80], [130]], incremental=True)
SMALL_PRIOR = [190, 210, 240]
DISPERSION = 14_714


def _squared_gaps() -> float:
    return float(np.nansum((SMALL.incremental - odp(SMALL).fitted) ** 2))


def _blend(z: float, to_come: float = 0.4) -> float:
    return to_come * (z * 660 / 0.6 + (1 - z) * 1000)


def _strong() -> BayesianOdpResult:
    return bayesian_odp(SMALL, prior_ultimate=SMALL_PRIOR, a=np.inf, dispersion=5)


def _paper_mode(a: float, scale: str) -> float:
    paid, m = load("wuthrich_merz_incremental"), load("wuthrich_merz_prior_ultimates")
    fit = odp_map(paid, prior_ultimate=m, a=a, dispersion=DISPERSION, scale=scale, draws=100, rng=1)
    return fit.total_reserve


@cache
def _risks() -> pd.DataFrame:
    paid, m = load("wuthrich_merz_incremental"), load("wuthrich_merz_prior_ultimates")
    fit = bayesian_odp(paid, prior_ultimate=m, a=100, dispersion=DISPERSION, rng=1, progress=False)
    return fit.risk_measures(0.99, by="calendar_year")


def _late_dispersion(parameters: int) -> float:
    squares = odp(load("wuthrich_merz_incremental")).residuals.iloc[:, 6:] ** 2
    return float(squares.sum().sum() / (squares.count().sum() - parameters))


def _replicate(centre: float = 0.1, freedom: int = 6, spread: float = 144**0.5) -> float:
    return float((144 + (1.3 - centre) * np.sqrt(15 / freedom) * spread) * (2.5 - 1))


QUESTIONS = {
    "odp-totals": Question(
        lambda: odp(SMALL).total_reserve,
        {
            "That is the total ultimate: take off what is paid.": lambda: odp(SMALL).ultimate.sum(),
            "That is the youngest year alone.": lambda: odp(SMALL).reserve.iloc[-1],
        },
    ),
    "odp-pearson": Question(
        lambda: odp(SMALL).dispersion,
        {
            "Divide by the degrees of freedom, not the cells.": lambda: odp(SMALL).dispersion / 6,
            "Divide each squared gap by its fitted mean.": _squared_gaps,
        },
    ),
    "odp-root": Question(
        lambda: (6 - 0.5) / 4,
        {
            "That is the mode of λ itself: multiply by the derivative.": lambda: (6 - 1) / 4,
            "That is the mode of √λ: square it.": lambda: ((6 - 0.5) / 4) ** 0.5,
            "That is the mean of λ, which is what the log scale gives.": lambda: 6 / 4,
        },
    ),
    "odp-credibility": Question(
        lambda: _blend(600 / (600 + 100 * 10)),
        {
            "That is the chain ladder's reserve.": lambda: _blend(1),
            "That is the Bornhuetter-Ferguson reserve.": lambda: _blend(0),
            "The weights are the wrong way round.": lambda: _blend(1000 / 1600),
            "The weight uses the expected payments, not the actual.": lambda: _blend(660 / 1660),
            "That is the mean of μ: take the unpaid part.": lambda: _blend(600 / 1600, 1),
            "The prior is worth a times φ, and a is one over the square of its coefficient of "
            "variation.": lambda: _blend(600 / (600 + 100)),
            "The prior is worth a times φ, not φ alone.": lambda: _blend(600 / (600 + 10)),
            "The weight uses the payments expected so far, not the whole prior ultimate.": (
                lambda: _blend(1000 / 2000)
            ),
            "The weight is not the proportion paid: it depends on a and φ.": lambda: _blend(0.6),
            "That is the ultimate: take off what is paid.": lambda: 660 + _blend(600 / 1600),
            "Future cells are independent of past ones: take the unpaid part of μ, not μ less "
            "what is paid.": lambda: _blend(600 / 1600, 1) - 660,
        },
    ),
    "odp-exact": Question(
        lambda: bayesian_odp(SMALL, dispersion=10).total_reserve,
        {
            "That is the chain ladder: the mean of 1/Θ is not 1 over the mean of Θ.": (
                lambda: odp(SMALL).total_reserve
            ),
            "That is the MAP reserve: take the dispersion off S, not off K.": (
                lambda: odp_map(SMALL, dispersion=10).total_reserve
            ),
        },
    ),
    "odp-strong": Question(
        lambda: _strong().total_std_error,
        {
            "That is the process error alone.": lambda: _strong().total_process_error,
            "That is the parameter error alone.": lambda: _strong().total_parameter_error,
            "The two open years share the last column: add their priors before squaring.": (
                lambda: float(np.linalg.norm(_strong().std_error))
            ),
        },
    ),
    "odp-recursion": Question(
        lambda: _paper_mode(1000, "linear"),
        {
            "That is the log scale: take the dispersion off the totals.": (
                lambda: _paper_mode(1000, "log")
            ),
            "That is a = 100.": lambda: _paper_mode(100, "linear"),
        },
    ),
    "odp-shortfall": Question(
        lambda: _risks().at[1, "expected_shortfall"],
        {
            "That is the value at risk: average the outcomes beyond it.": (
                lambda: _risks().at[1, "value_at_risk"]
            ),
            "That is for all future years together.": (
                lambda: _risks().at["total", "expected_shortfall"]
            ),
        },
        tolerance=0.008,  # about four standard errors of an answer from 20,000 draws
    ),
    "odp-late": Question(
        lambda: _late_dispersion(4),
        {"Take off one degree of freedom for each column.": lambda: _late_dispersion(0)},
    ),
    "odp-replicate": Question(
        _replicate,
        {
            "Subtract the residuals' mean first.": lambda: _replicate(centre=0),
            "Scale the residual up for the degrees of freedom.": lambda: _replicate(freedom=15),
            "There are only I + J + 1 parameters to fit.": lambda: _replicate(freedom=5),
            "Multiply the residual by the root of the cell's mean.": lambda: _replicate(spread=1),
            "That is the ultimate: take off the pseudo-payment.": lambda: _replicate() * 2.5 / 1.5,
            "Take off the pseudo-payment, not the real one.": lambda: (
                _replicate() * 2.5 / 1.5 - 144
            ),
        },
    ),
}
