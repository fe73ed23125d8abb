"""Answers to the numerical exercises of the chapter on tail factors."""

from math import exp, log, sqrt
from statistics import NormalDist, mean, pvariance, variance
from typing import Any

from ...io.datasets import load
from ...models.log_normal import PaidIncurredResult, hertig, paid_incurred_chain
from .question import Question

_STEPS = (0.2, 0.5, 0.8)

# The year of the exercises on one log ratio: its future paid and incurred variances.
_PAID, _INCURRED = 0.03**2 + 0.04**2, 0.01**2 + 3 * 0.01**2
_Z = _PAID / (_PAID + _INCURRED)

# The p and q of the exercise on Hertig's error.
_NOISE, _PATTERN = 0.2**2 + 0.1**2, 0.2**2 / 5 + 0.1**2 / 4


def _fit(**options: Any) -> PaidIncurredResult:
    return paid_incurred_chain(load("dahms_paid"), load("dahms_incurred"), **options)


def _reserve(z: float = _Z, paid_variance: float = _PAID, delta: float = _INCURRED / 2) -> float:
    observed = log(1200 / 1000) + delta
    return 1000 * exp((1 - z) * (0.06 + 0.04 + paid_variance / 2) + z * observed) - 1000


def _oldest(exponent: float) -> float:
    return load("dahms_incurred").latest[0] * exp(exponent) - load("dahms_paid").latest[0]


def _with_expert(sd: float = 0.01) -> PaidIncurredResult:
    return _fit(prior_mean={"tail": 0.1}, prior_sd={"tail": sd})


def _blend(paid_steps: int, incurred_steps: int) -> float:
    """The tail's posterior mean if the observation's error counts each variance this many times."""
    fit = _fit()
    noise = paid_steps * fit.nu["tail"] ** 2 + incurred_steps * fit.tail_variance
    return 0.1 + 0.01**2 / (0.01**2 + noise) * (fit.posterior_mean["tail"] - 0.1)


def _strengthened(scale_incurred: bool = False, hold_tau: bool = True) -> PaidIncurredResult:
    paid, incurred = load("dahms_paid"), load("dahms_incurred").cumulative
    incurred.loc[0, 9] += (incurred.loc[0, 9] - (0 if scale_incurred else paid.latest[0])) / 2
    return paid_incurred_chain(paid, incurred, tau=_fit().tau if hold_tau else None)


def _normal_quantile() -> float:
    fit = _fit(j_star=8)
    return NormalDist(fit.total_reserve, fit.total_std_error).inv_cdf(0.995)


def _tail_sd(j_star: int) -> float:
    return sqrt(_fit(j_star=j_star).posterior_covariance.loc["tail", "tail"])


def _hertig_error(variance: float = _NOISE + _PATTERN, half: float = 0.5, less: float = 0) -> float:
    return (2000 * exp(0.4 + 0.1 + half * variance) - less) * sqrt(exp(variance) - 1)


QUESTIONS = {
    "tail-factor": Question(
        lambda: exp(mean(_STEPS) + (1 + 1 / 3) * variance(_STEPS) / 2),
        {
            "That is the median factor: the mean needs half the variance.": lambda: exp(
                mean(_STEPS)
            ),
            "Add the parameter variance, ν² / N, to the process variance.": lambda: exp(
                mean(_STEPS) + variance(_STEPS) / 2
            ),
            "Only half of the variance goes into the exponent.": lambda: exp(
                mean(_STEPS) + (1 + 1 / 3) * variance(_STEPS)
            ),
            "Average the logarithms of the link ratios, not the ratios.": lambda: mean(
                map(exp, _STEPS)
            ),
            "The sample variance divides by one less than the number of values.": lambda: exp(
                mean(_STEPS) + (1 + 1 / 3) * pvariance(_STEPS) / 2
            ),
        },
    ),
    "tail-weight": Question(
        lambda: _Z,
        {
            "That is the weight of the paid claims.": lambda: 1 - _Z,
            "Add variances, not standard deviations.": lambda: 0.07 / (0.08 + sqrt(3) * 0.01),
            "In the tail period the incurred variance is 3τ².": lambda: _PAID / (_PAID + 2e-4),
            "Add τ² for the development period before the tail.": lambda: _PAID / (_PAID + 3e-4),
        },
    ),
    "tail-reserve": Question(
        _reserve,
        {
            # Leaving out either half gives the same number, since z V_H = (1 - z) V_C.
            "That is the ultimate: take off what is paid.": lambda: _reserve() + 1000,
            "The weights are the wrong way round.": lambda: _reserve(z=1 - _Z),
            "Add half a variance twice: in the log ratio, and in the log-normal mean.": lambda: (
                _reserve(paid_variance=0, delta=0)
            ),
            "Using the incurred claims multiplies the variance by 1 − z.": lambda: _reserve(
                paid_variance=_PAID / (1 - _Z)
            ),
            "Half a variance is missing, in the log ratio or in the log-normal mean.": lambda: (
                _reserve(paid_variance=0)
            ),
        },
    ),
    "tail-prior": Question(
        lambda: _with_expert().posterior_mean["tail"],
        {
            "That is the adjusted log ratio alone: combine it with the prior.": lambda: (
                _fit().posterior_mean["tail"]
            ),
            "The observation's error includes the paid variance of the tail.": lambda: _blend(0, 1),
            "The observation's error includes the incurred variance of the tail.": lambda: _blend(
                1, 0
            ),
            "The weights are the wrong way round.": lambda: (
                0.1 + _fit().posterior_mean["tail"] - _blend(1, 1)
            ),
            "The prior's variance is the square of its standard deviation.": lambda: _with_expert(
                sd=0.1
            ).posterior_mean["tail"],
        },
    ),
    "tail-oldest": Question(
        lambda: _oldest(0.01),
        {
            "That is the case reserve alone.": lambda: _oldest(0),
            "That is the ultimate: take off what is paid.": lambda: _fit(
                tail_variance=0.01
            ).ultimate[0],
            "Count both the mean of the incurred log link ratio and half its variance.": lambda: (
                _oldest(0.005)
            ),
            "That is paid times the tail factor. Use this year's own case reserves.": lambda: (
                _oldest(0.01 + _fit().nu["tail"] ** 2)
            ),
        },
    ),
    "tail-quantile": Question(
        lambda: _fit(j_star=8).quantile(0.995),
        {"That is the normal approximation, which misses the skewness.": _normal_quantile},
        tolerance=0.006,  # over four standard errors of a quantile of 200,000 draws
    ),
    "tail-share": Question(
        lambda: _fit(j_star=8).total_reserve - _fit(j_star=8).without_tail().total_reserve,
        {
            "Hertig's model ignores what incurred claims say about development 9.": lambda: (
                _fit(j_star=8).total_reserve - hertig(load("dahms_paid")).total_reserve
            ),
            "That is the part inside the triangle.": lambda: (
                _fit(j_star=8).without_tail().total_reserve
            ),
        },
    ),
    "tail-regression": Question(
        lambda: _tail_sd(6),
        {
            "Use the case reserves of all four years.": lambda: _tail_sd(9),
            "That is the variance: take its root.": lambda: _tail_sd(6) ** 2,
        },
    ),
    "tail-leverage": Question(
        lambda: _strengthened().total_reserve - _fit().total_reserve,
        {
            "That is the new reserve: give the increase.": lambda: _strengthened().total_reserve,
            "That is the oldest year alone: the tail factor moves the others too.": lambda: (
                _strengthened().reserve[0] - _fit().reserve[0]
            ),
            "Hold τ at its old value: the revision has changed its estimate.": lambda: (
                _strengthened(hold_tau=False).total_reserve - _fit().total_reserve
            ),
            "Raise the case reserve by half, not the incurred amount.": lambda: (
                _strengthened(scale_incurred=True).total_reserve - _fit().total_reserve
            ),
        },
    ),
    "tail-msep": Question(
        _hertig_error,
        {
            "Add q, the parameter variance.": lambda: _hertig_error(_NOISE),
            "In q, divide each variance by its number of link ratios.": lambda: _hertig_error(
                2 * _NOISE
            ),
            "The ultimate needs half the variance in its exponent.": lambda: _hertig_error(half=0),
            "The error is a multiple of the ultimate, not of the reserve.": lambda: _hertig_error(
                less=2000
            ),
        },
    ),
}
