"""The numerical exercises of the chapter on cash flows."""

import math
from functools import partial
from typing import Any

import numpy as np

from ... import cashflows as cf
from ...io.datasets import load
from ...models.cashflows import AnnuityResult, annuity_cash_flows
from .question import Question

_RATES: dict[str, Any] = {"escalation": 0.05, "discount": 0.06}
# The chapter asks for three significant figures.
_Question = partial(Question, tolerance=5e-3)
_ROOT = "That is the variance: take its square root."


def _years_to_safety() -> float:
    return math.log(1.5) / math.log(1.03)


def _one_claimant(q: tuple[float, ...] = (0.2, 0.25, 0.5)) -> AnnuityResult:
    return annuity_cash_flows([[10, 10, 10]], [q])


def _upper_half(fit: AnnuityResult) -> float:
    """The standard deviation if each pair of years is counted only once."""
    return math.sqrt(np.triu(fit.covariance).sum())


def _uplift(**changes: Any) -> float:
    study: dict[str, Any] = {"exposures": 48, "survivors": 44} | changes
    fit = annuity_cash_flows([[1, 1]], [[0.5, 0.5]], **study)
    return fit.reserve[2] / fit.certain.reserve[2] - 1


def _two_years(variance: str = "corrected") -> AnnuityResult:
    return annuity_cash_flows([[100, 100]], [[0, 0]], economic_variance=0.01, variance=variance)


def _lost_variance(groups: list[int]) -> float:
    total = cf.Discrete([350, 550, 600, 800], [0.12, 0.08, 0.48, 0.32])
    return total.variance - cf.compress(total, groups).variance


def _invented(impairment: str = "added", healthy: bool = False) -> float:
    claims = load("invented_claimants")
    claims = claims.drop(columns="life_expectancy") if healthy else claims
    book = cf.claim_book(claims, cf.life_table(), impairment=impairment)
    return annuity_cash_flows(*book, **_RATES).total_reserve / 1e6


def _unreported(contagion: float = 0.05, count_is_random: bool = True) -> float:
    """Ten claims, each 0 or 2 with equal chance, so that a claim has mean 1 and variance 1."""
    case = annuity_cash_flows(np.full((10, 1), 2.0), np.full((10, 1), 0.5))
    if count_is_random:
        fit = cf.portfolio_cash_flows(case, unreported_claims=20, contagion=contagion)
    else:
        fit = cf.portfolio_cash_flows(case, formula_claims=20)
    return fit.total_std_error


def _recent_tau(first: str = "1985-03", lag: int = 4) -> float:
    series = load("us_medical_cpi_and_yield").set_index("month").loc[:"2004-12"]
    series = series.iloc[series.index.get_loc(first) - lag :]
    yields = series["one_year_yield"] / 100
    fit = cf.estimate_economic_variance(series["medical_cpi"], yields, periods_per_year=lag)
    return math.sqrt(fit.variance)


def _persistent(lag: int | None = 4) -> float:
    """The error in millions, with the correlation of ratios ``lag`` quarters apart, or none."""
    past = load("us_medical_cpi_and_yield").set_index("month").loc[:"1997-06"]
    yields = past["one_year_yield"] / 100
    economy = cf.estimate_economic_variance(past["medical_cpi"], yields, periods_per_year=4)
    book = cf.claim_book(load("invented_claimants"), cf.life_table())
    B = annuity_cash_flows(*book, **_RATES).reserve.to_numpy()
    psi, t = economy.logs.autocorr(lag) if lag else 0.0, np.arange(len(B))
    logs = economy.variance * psi ** abs(t - t[:, None])
    return math.sqrt(B @ np.expm1(logs.cumsum(axis=0).cumsum(axis=1)) @ B) / 1e6


def _floor(power: int = 2, decay: float = 1) -> float:
    """The limit of the cv, if its ``power`` is a constant plus a multiple of 1 / N ** ``decay``."""
    line = np.polyfit(1 / np.array([50, 200]) ** decay, np.array([0.14, 0.10]) ** power, 1)
    return float(line[1] ** (1 / power))


QUESTIONS = {
    "cashflow-timing": _Question(
        lambda: math.ceil(_years_to_safety()),
        {
            "The assets are still a little short in that year.": lambda: math.floor(
                _years_to_safety()
            ),
            "The payment falls at the end of a year: round up.": _years_to_safety,
            "Interest is compound, not simple.": lambda: math.ceil(0.5 / 0.03),
        },
    ),
    "cashflow-claimant": _Question(
        lambda: _one_claimant().total_std_error,
        {
            "The years of one life are correlated: add the covariances.": lambda: math.hypot(
                *_one_claimant().std_error
            ),
            _ROOT: lambda: _one_claimant().total_std_error ** 2,
            "Each covariance counts twice.": lambda: _upper_half(_one_claimant()),
            "The first payment also needs the claimant to survive the year.": lambda: (
                _one_claimant((0, 0.2, 0.25)).total_std_error
            ),
        },
    ),
    "cashflow-compress": _Question(
        lambda: _lost_variance([1, 2, 1]),
        {
            "That is the variance that is kept.": lambda: (
                _lost_variance([4]) - _lost_variance([1, 2, 1])
            ),
            "Another pair loses less.": lambda: _lost_variance([2, 1, 1]),
            "Weight the group's variance by its probability.": lambda: (
                _lost_variance([1, 2, 1]) / (0.08 + 0.48)
            ),
        },
    ),
    "cashflow-uplift": _Question(
        _uplift,
        {
            "That is E[y²]; the question asks for the excess over 1.": lambda: 1 + _uplift(),
            "Give a fraction, not a percentage.": lambda: 100 * _uplift(),
            "The denominator has η + 1, not η.": lambda: _uplift() * 51 / 50,
            "Add the prior's shapes to the survivors and the deaths.": lambda: _uplift(
                prior=(0, 0)
            ),
        },
    ),
    "cashflow-cross": _Question(
        lambda: _two_years().total_std_error,
        {
            "That adds the years' variances, but both years share the first shock.": lambda: (
                _two_years("printed").total_std_error
            ),
            _ROOT: lambda: _two_years().total_std_error ** 2,
            "The covariance counts twice.": lambda: _upper_half(_two_years()),
            "The years are not perfectly correlated either.": lambda: _two_years().std_error.sum(),
        },
    ),
    "cashflow-count": _Question(
        _unreported,
        {
            "That is for a Poisson count: add the contagion.": lambda: _unreported(0),
            _ROOT: lambda: _unreported() ** 2,
            "The contagion multiplies λ², not λ.": lambda: _unreported(0.05 / 20),
            "The number of claims is random too.": lambda: _unreported(count_is_random=False),
            "Add the variance of the case-reserved claims.": lambda: math.sqrt(
                _unreported() ** 2 - 10
            ),
        },
    ),
    "cashflow-impairment": _Question(
        lambda: _invented("multiplied"),
        {
            "That is with a constant added to the force of mortality.": _invented,
            "That is for unimpaired lives.": lambda: _invented(healthy=True),
        },
    ),
    "cashflow-tau": _Question(
        _recent_tau,
        {
            "That is for the whole series: start in 1985.": lambda: _recent_tau("1957-03"),
            _ROOT: lambda: _recent_tau() ** 2,
            "Inflation is measured over four quarters, not one.": lambda: _recent_tau(lag=1),
            "Keep the prices of 1984: the ratios of 1985 need them.": lambda: _recent_tau(
                "1986-03"
            ),
        },
    ),
    "cashflow-persistent": _Question(
        _persistent,
        {
            "The data are quarterly, so a year is a lag of four.": lambda: _persistent(1),
            "That is for independent shocks.": lambda: _persistent(None),
        },
    ),
    "cashflow-floor": _Question(
        _floor,
        {
            "Add the squares of the process cv and the parameter cv.": lambda: _floor(1, 0.5),
            "Square each coefficient of variation first.": lambda: _floor(1),
        },
    ),
}
