"""Answers to the numerical exercises on the estimation error."""

import math
from collections.abc import Callable

import numpy as np

from ..._checks import Array
from ...io.datasets import load
from ...models.chain_ladder import chain_ladder
from ..experiments.gisler import rival_formulas
from .question import Question

# The accident year of the pencil-and-paper exercises, with two steps to go.
_LATEST = 1000
_F, _S2, _S = np.array([2, 1.5]), np.array([800, 270]), np.array([2000, 3000])
_V = _S2 / _S
_U, _ULTIMATE = _V / _F**2, _LATEST * _F.prod()
_UNBIASED, _MACK, _BBMW = range(3)

# Their single column: its total at both ends, and sigma^2.
_NOW, _LATER, _SIGMA2 = 400, 600, 40
_SHAPE, _RATE = _NOW / _SIGMA2 + 1, _LATER / _SIGMA2


def _bbmw(u: Array) -> float:
    return (1 + u).prod() - 1  # the bracket of eq. gisler-bbmw


def _gamma(u: Array) -> float:
    return 1 / (1 - u).prod() - 1  # the bracket of eq. gisler-gamma-formula


def _error(bracket: float, amount: float = _ULTIMATE) -> float:
    return amount * math.sqrt(bracket)


def _process(second_moment: float, growth: float = _F[0]) -> float:
    return math.sqrt(_LATEST * (_S2[0] * second_moment + growth * _S2[1]))


def _bracket_slips(bracket: Callable[[Array], float]) -> dict[str, Callable[[], float]]:
    """The slips that BBMW's formula and the gamma formula share."""
    right = bracket(_U)
    return {
        "That is Mack's, which only adds the u.": lambda: _error(_U.sum()),
        "Divide each s² / S by the factor's square, to get u.": lambda: _error(bracket(_V)),
        # The year's own amounts are S / f, so these two slips give the same number.
        "Each u is s² / (S f²): square the factor, and use the volume S, not the year's own "
        "amount.": lambda: _error(bracket(_V / _F)),
        "Subtract 1 from the product before you take the root.": lambda: _error(right + 1),
        "Multiply by the ultimate, not by the latest amount.": lambda: _error(right, _LATEST),
        "Multiply by the ultimate, not by the reserve.": lambda: _error(right, _ULTIMATE - _LATEST),
        "Take the root of the bracket before you multiply.": lambda: _ULTIMATE * right,
        "That is the bracket: take its root, and multiply by the ultimate.": lambda: right,
        "That is a share of the ultimate: give the error in money.": lambda: _error(right, 1),
        "That is the whole standard error: leave out the process variance.": lambda: math.hypot(
            _error(right), _process(_F[1] ** 2)
        ),
    }


def _factor_sd(shape: float) -> float:
    """The standard deviation of the reciprocal of a gamma variable."""
    return _RATE / (shape - 1) / math.sqrt(shape - 2)


def _mortgage() -> tuple[float, np.ndarray, np.ndarray]:
    """The youngest origin's amount, the factors and their s^2 / S."""
    fit = chain_ladder(load("mortgage"))
    return fit.latest.iloc[-1], fit.factors.to_numpy(), (fit.variances / fit.volumes).to_numpy()


def _mortgage_error(formula: int) -> float:
    latest, f, v = _mortgage()
    return latest * math.sqrt(rival_formulas(f, v)[formula])


def _pole(power: int = 2, pick: str = "min") -> float:
    _, f, v = _mortgage()
    return float(getattr(np.sqrt(f**power / v), pick)())


def _other_last_variance(first_row: int = 1) -> float:
    """Taylor-Ashe's standard error, if the last variance parameter repeats the one before it."""
    fit = chain_ladder(load("taylor_ashe"))
    A, S = fit.completed.iloc[first_row:, -2].sum(), fit.volumes.iloc[-1]
    change = fit.variances.iloc[-2] - fit.variances.iloc[-1]
    return math.sqrt(fit.total_std_error**2 + change * (A + A**2 / S))


QUESTIONS = {
    "gisler-bbmw": Question(
        lambda: _error(_bbmw(_U)),
        {
            **_bracket_slips(_bbmw),
            "That is the gamma model's. BBMW compound 1 + u.": lambda: _error(_gamma(_U)),
            "The product of the two u counts once, not twice.": lambda: _error(
                _bbmw(_U) + _U.prod()
            ),
        },
    ),
    "gisler-gamma": Question(
        lambda: _error(_gamma(_U)),
        {
            **_bracket_slips(_gamma),
            "That is BBMW's. The gamma model compounds 1 / (1 − u).": lambda: _error(_bbmw(_U)),
            "Divide by each 1 − u; do not multiply.": lambda: _error(1 - (1 - _U).prod()),
        },
    ),
    "gisler-posterior": Question(
        lambda: _factor_sd(_SHAPE),
        {
            "The shape is one more than the power of θ.": lambda: _factor_sd(_SHAPE - 1),
            "That is the standard deviation of Θ, not of F.": lambda: math.sqrt(_SHAPE) / _RATE,
            "That is the normal model's answer.": lambda: _LATER / _NOW * math.sqrt(_SIGMA2 / _NOW),
        },
    ),
    "gisler-flat": Question(
        lambda: _RATE / (_SHAPE - 3),
        {
            "That is the answer for a prior that is flat in Θ.": lambda: _RATE / (_SHAPE - 1),
            "The change of variable brings in 1/θ², not 1/θ.": lambda: _RATE / (_SHAPE - 2),
        },
    ),
    "gisler-process": Question(
        lambda: _process(_F[1] ** 2 + _V[1]),
        {
            "That is Mack's. Use the mean of F², not the square of its mean.": lambda: _process(
                _F[1] ** 2
            ),
            "The second period's variance uses the amount after the first period.": lambda: (
                _process(_F[1] ** 2 + _V[1], growth=1)
            ),
            "Multiply F² by 1 + u, or add v to it; do not add u.": lambda: _process(
                _F[1] ** 2 + _U[1]
            ),
        },
    ),
    "gisler-pole": Question(
        _pole,
        {
            "The condition is on σ = s / f, not on s.": lambda: _pole(power=0),
            "One column is enough to make the error infinite.": lambda: _pole(pick="max"),
        },
    ),
    "gisler-unbiased": Question(
        lambda: _mortgage_error(_UNBIASED),
        {
            "That is Mack's formula.": lambda: _mortgage_error(_MACK),
            "That is BBMW's formula: mind the signs.": lambda: _mortgage_error(_BBMW),
        },
    ),
    "gisler-memo": Question(
        _other_last_variance,
        {"Leave the oldest year out of A: it is fully developed.": lambda: _other_last_variance(0)},
    ),
}
