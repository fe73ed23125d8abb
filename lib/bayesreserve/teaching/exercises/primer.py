"""Answers to the primer's numerical exercises."""

import math
from functools import partial

import numpy as np

from ...io.datasets import load
from ...models.chain_ladder import ChainLadderResult, cape_cod, chain_ladder
from ...triangle import Triangle
from .question import Question


def _practice() -> ChainLadderResult:
    increments = [[200, 120, 40, 18], [100, 80, 10], [300, 100], [250]]
    return chain_ladder(Triangle(increments, incremental=True))


def _first_step() -> tuple[np.ndarray, np.ndarray]:
    """The amounts and the link ratios of the practice triangle's first step."""
    C = _practice().triangle.values
    return C[:3, 0], C[:3, 1] / C[:3, 0]


def _squared_gaps() -> np.ndarray:
    return (_first_step()[1] - _practice().factors[0]) ** 2


def _one_step(*, process: float = 1, estimation: float = 1, power: float = 2) -> float:
    """The error of 4,000 with one step to go, where s^2 = 9 and S = 16,000."""
    parts = np.sqrt([process * 9 * 4000, estimation * 9 * 4000**2 / 16_000])
    return float((parts**power).sum() ** (1 / power))


def _raa() -> ChainLadderResult:
    return chain_ladder(load("raa"))


def _with_last_variance(how: str) -> float:
    """The total's error on the RAA triangle, with another rule for the last variance."""
    fit = _raa()
    *known, ruled = fit.variances
    line = np.polyfit(range(len(known)), np.log(known), 1)
    last = {"set": 0.0, "copied": known[-1], "read": math.exp(np.polyval(line, len(known)))}
    A = fit.completed.iloc[1:, -2].sum()
    change = (last[how.split()[0]] - ruled) * (A + A**2 / fit.volumes.iloc[-1])
    return math.sqrt(fit.total_std_error**2 + change)


def _blend(z: float) -> float:
    return z * 1.30 + (1 - z) * 1.20


def _last_year() -> tuple[float, float, float]:
    """For the origins of abc that could be forecast a year ago: then, forecast and outcome."""
    C = load("abc").values
    row, column = np.indices(C.shape)
    earlier = chain_ladder(Triangle(np.where(row + column < 10, C, np.nan)[:-1, :-1]))
    i = np.arange(1, 10)
    return C[i, 9 - i].sum(), earlier.completed.to_numpy()[i, 10 - i].sum(), C[i, 10 - i].sum()


def _overrun() -> float:
    then, forecast, outcome = _last_year()
    return (outcome - then) / (forecast - then)


def _factor_error(exclude: bool = True, volume: float = 0, divisor: float = 1) -> float:
    """The standard error of the practice triangle's first factor, without its second ratio."""
    fit = chain_ladder(_practice().triangle, exclude=[(1, 0)] * exclude)
    return math.sqrt(fit.variances[0] / divisor / (volume or fit.volumes[0]))


def _with_tail(factor: float = 1.04, sigma: float = 3, se: float = 0.02, A: float = 1e4) -> float:
    return math.sqrt((factor * 300) ** 2 + sigma**2 * A + (se * A) ** 2)


def _youngest(z: float | None = None, *, whole_premium: bool = False) -> float:
    """The practice triangle's last reserve, with the weight z on the chain ladder."""
    fit, premium = _practice(), np.array([500, 300, 600, 400])
    beta, m = fit.latest[3] / fit.ultimate[3], cape_cod(fit.triangle, premium)[3]
    if whole_premium:
        m = fit.latest.sum() / premium.sum() * premium[3]
    z = beta if z is None else z
    return float(z * fit.reserve[3] + (1 - z) * (1 - beta) * m)


QUESTIONS = {
    "primer-factor": Question(
        lambda: _practice().factors[0],
        {
            "That is the plain mean of the link ratios. Weight them by volume.": lambda: (
                _first_step()[1].mean()
            ),
            "Leave the youngest year out of the denominator: it has no link ratio.": lambda: (
                np.nansum(_practice().triangle.values[:, 1])
                / _practice().triangle.values[:, 0].sum()
            ),
            "Those are increments. Add them up along each row first.": lambda: (
                _practice().factors[0] - 1
            ),
        },
    ),
    "primer-reserve": Question(
        lambda: _practice().total_reserve,
        {
            "That is the ultimate. Take off what is paid.": lambda: _practice().ultimate.sum(),
            "That is the youngest year alone.": lambda: _practice().reserve[3],
            "That is next year's payments only. Apply every remaining factor.": lambda: float(
                _practice().latest.to_numpy()[:0:-1] @ (_practice().factors - 1)
            ),
        },
    ),
    "primer-variance": Question(
        lambda: _practice().variances[0],
        {
            "Divide by one less than the number of link ratios.": lambda: (
                _first_step()[0] @ _squared_gaps() / 3
            ),
            "That is s. The question asks for its square.": lambda: _practice().variances[0] ** 0.5,
            "Measure deviations from the factor, not from the plain mean.": lambda: (
                _first_step()[0] @ (_first_step()[1] - _first_step()[1].mean()) ** 2 / 2
            ),
            "That is the weighted sum. It has still to be divided.": lambda: (
                _first_step()[0] @ _squared_gaps()
            ),
            "Weight each squared deviation by its starting amount.": lambda: (
                _squared_gaps().sum() / 2
            ),
        },
    ),
    "primer-one-step": Question(
        _one_step,
        {
            "That is the process error alone.": lambda: _one_step(estimation=0),
            "That is the estimation error alone.": lambda: _one_step(process=0),
            "Add the two variances, not their roots.": lambda: _one_step(power=1),
            "That is the MSEP. Take its square root.": lambda: _one_step() ** 2,
        },
    ),
    "primer-total": Question(
        lambda: _raa().total_std_error,
        {
            "The years share their factors: add their amounts before you square.": lambda: (
                math.hypot(*_raa().std_error)
            ),
            "That is the MSEP. Take its square root.": lambda: _raa().total_std_error ** 2,
            **{
                f"The last variance was {how}. Use Mack's rule.": partial(_with_last_variance, how)
                for how in ("set to zero", "copied from the one before", "read off a fitted line")
            },
            "Standard errors do not add up.": lambda: _raa().std_error.sum(),
            "That is the process error alone.": lambda: _raa().total_process_error,
            "That is the estimation error alone.": lambda: _raa().total_parameter_error,
        },
    ),
    "primer-credibility": Question(
        lambda: _blend(0.02**2 / (0.02**2 + 0.04**2)),
        {
            "The weights are the wrong way round: the more precise source gets more.": lambda: (
                _blend(0.04**2 / (0.02**2 + 0.04**2))
            ),
            "That is the prior mean. Give the triangle's factor its weight.": lambda: _blend(0),
            "That is the triangle's factor alone. Give the prior its weight.": lambda: _blend(1),
            "Weigh variances, not standard deviations.": lambda: _blend(0.02 / (0.02 + 0.04)),
        },
    ),
    "primer-poisson": Question(
        lambda: (20 + 21) / (5 + 3),
        {
            "That is the data's mean alone.": lambda: 21 / 3,
            "The rate grows by the number of years, not by one.": lambda: (20 + 21) / (5 + 1),
            "That is the posterior's mode.": lambda: (20 + 21 - 1) / (5 + 3),
        },
    ),
    "primer-exclude": Question(
        _factor_error,
        {
            "That is with all three link ratios.": lambda: _factor_error(exclude=False),
            "Leave the excluded year out of the volume too.": lambda: _factor_error(volume=600),
            "Two link ratios are left, so divide by one.": lambda: _factor_error(divisor=2),
            "That is s. Divide its square by the volume.": lambda: _factor_error(volume=1),
        },
        tolerance=2e-3,  # a four-digit link ratio leaves three digits in its gap from the factor
    ),
    "primer-tail": Question(
        _with_tail,
        {
            "The tail factor multiplies the old error too.": lambda: _with_tail(factor=1),
            "Add the tail's process variance.": lambda: _with_tail(sigma=0),
            "Add the tail's estimation error.": lambda: _with_tail(se=0),
            "The tail has errors of its own.": lambda: _with_tail(sigma=0, se=0),
            "The tail factor also multiplies what is already paid.": lambda: _with_tail(A=2000),
            "Use the amount before the tail, not after it.": lambda: _with_tail(A=10_400),
        },
    ),
    "primer-cape-cod": Question(
        _youngest,
        {
            "That is the Cape Cod reserve. Now blend it.": lambda: _youngest(0),
            "That is the chain ladder's reserve. Now blend it.": lambda: _youngest(1),
            "The chain ladder's weight is the share paid, not the share to come.": lambda: (
                _youngest(1 - 1 / _practice().factors.prod())
            ),
            "Divide by the premium that is used up, not by all of it.": lambda: _youngest(
                whole_premium=True
            ),
        },
    ),
    "primer-holdout": Question(
        _overrun,
        {
            "Compare the year's payments, not the cumulative amounts.": lambda: (
                _last_year()[2] / _last_year()[1]
            ),
            "Divide the outcome by the forecast.": lambda: 1 / _overrun(),
        },
    ),
}
