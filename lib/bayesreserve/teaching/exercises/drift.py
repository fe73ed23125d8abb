"""The numerical exercises of the chapter on the drifting chain ladder."""

from math import exp, expm1, sqrt

import numpy as np

from ...io.datasets import load
from ...models.chain_ladder import chain_ladder
from ...models.drifting import formulas
from .question import Question


def _rate(K: float, S: float, prior: float, phi: float) -> float:
    return float(formulas.shrunk_rate(*map(np.array, (K, S, prior, phi)))[0])


def _base(memory: float = 0.5, own: float | None = None) -> float:
    """The base of the small triangle's third year, in its latest column, for kappa = 120."""
    paid = load("small_paid")
    beta = np.cumprod([1, *chain_ladder(paid).factors])
    N = formulas.neighbours(paid.latest_values, beta[paid.latest_index], beta, memory, 1)[2, 1]
    z = N / (N + 120) if own is None else own
    return float(z * paid.latest_values[2] + (1 - z) * N)


def _drift(phi: float = 2, prior: float = 0.05) -> float:
    """Three bases of 100 pay 56, 50 and 44."""
    return -12 / (100 + phi / prior**2)


def _shocked(size: float) -> float:
    V_W = np.expm1(size**2 * np.arange(1, 3))
    return sqrt(formulas.shock_variance(np.array([600.0, 400.0]), V_W))


QUESTIONS = {
    "drift-nothing": Question(
        lambda: exp(-2 * 3 / 4),
        {"The claims average half of φ, so there are twice as many.": lambda: exp(-3 / 4)},
    ),
    "drift-thin": Question(
        lambda: _rate(0, 200, 0.5 * 0.08 / 1.08, 4),
        {
            "That is the prior. The period has paid nothing, and that counts.": lambda: 1 / 27,
            "Payments halve, not rates: divide by the previous age-to-age factor.": lambda: _rate(
                0, 200, 0.04, 4
            ),
        },
        tolerance=2e-3,  # four decimals, as in the lesson's table
    ),
    "drift-base": Question(
        _base,
        {
            "The year 2021 is two years away, and gets half the weight.": lambda: _base(memory=1),
            "That is the neighbours' estimate. Blend it with the year's own.": lambda: _base(own=0),
        },
    ),
    "drift-credible": Question(
        _drift,
        {
            "That is the data's own estimate. Give the prior its weight.": lambda: _drift(phi=0),
            "The prior's variance is the square of 0.05.": lambda: _drift(prior=sqrt(0.05)),
        },
        tolerance=3e-3,  # four decimals, as in the lesson
    ),
    "drift-shocked": Question(
        lambda: _shocked(0.2),
        {
            "The first shock changes the payments of both years.": lambda: sqrt(
                600**2 * expm1(0.04) + 400**2 * expm1(0.08)
            ),
            "The second year's payments suffer a second shock.": lambda: 1000 * sqrt(expm1(0.04)),
            "That is the approximation. Use the exact form, with the exponentials.": lambda: (
                0.2 * sqrt(1000**2 + 400**2)
            ),
        },
    ),
    "drift-opinions": Question(
        lambda: (280 + (900 - 500) * 0.35 / 0.40) / 2,
        {
            "Part of what is outstanding is paid after the last column.": lambda: (280 + 400) / 2,
            "That is the incurred estimate. Average it with the paid.": lambda: 400 * 0.35 / 0.40,
        },
    ),
}
