"""What is added to a discounted reserve for its risk: by the cost of capital, or by a quantile."""

from typing import Any

import numpy as np
import pandas as pd
import scipy

from ..._checks import Array, number, of_kind, one_of
from ..._discounting import discount_factors, incurred_notes, payment_times
from ..._html import format_amount
from ...errors import DataError
from ...results import TriangleResult
from ..chain_ladder import ChainLadderResult
from ..chain_ladder.mack_formulas import projection
from ..chain_ladder.one_year_formulas import cdr_msep
from ..full_bayes import BayesianChainLadderResult
from .formulas import best_estimates, yearly_costs
from .result import RiskMargin
from .simulation import SIMULATES_PAYMENTS, present_values, sample_cdr, sample_year

_DRAWS = 200_000
_A_FIT = "the result of a triangle method, such as chain_ladder(triangle)"
_PAYMENTS = (
    "The triangle is taken to hold payments: on incurred claims, case reserves are left out."
)
_PROFILES = {"reserve": "the reserve", "one_year": "the yearly errors"}


def risk_margin(
    fit: TriangleResult,
    rate: Any = 0.03,
    cost_of_capital: float = 0.06,
    capital: float | None = None,
    profile: str = "reserve",
    *,
    level: float = 0.995,
    taper: float = 1.0,
    taper_floor: float = 0.5,
    paid_at: str = "middle",
    periods_per_year: int | None = None,
) -> RiskMargin:
    r"""The present value of what it costs to hold capital until the last claim is paid.

    .. math::

        \mathrm{RM} = \mathrm{CoC} \sum_{t \ge 0}
        \frac{\mathrm{SCR}_t}{(1 + r_{t+1})^{t+1}}

    The capital covers this triangle's reserve risk alone. The closing chapter works the
    calculation by hand, and lists the rates that supervisors set.

    Parameters
    ----------
    fit : TriangleResult
        A fit to paid claims, by a method that has cash flows. A triangle does not say which kind
        it is, so a note always recalls this, and comes first if the amounts look incurred.
    rate, paid_at, periods_per_year
        As for :meth:`~TriangleResult.discounted_reserve`. Capital is held and paid for by the
        year, whatever the triangle's periods, so a curve must reach the end of the last year.
    cost_of_capital : float
        The yearly charge on capital, CoC.
    capital : float, optional
        :math:`\mathrm{SCR}_0`. By default, the quantile at ``level`` of next year's undiscounted
        loss. For :func:`chain_ladder` that is normal, with the Merz-Wüthrich error. For
        :func:`bayesian_chain_ladder` it is read off 200,000 draws of :func:`sample_cdr` with the
        seed 0, and is good to about 1%; with shorter periods, each draw has a year's diagonals.
        Other fits need it given.
    profile : {"reserve", "one_year"}
        Later capital is in proportion to the discounted reserve at the start of its year, or to
        that year's Merz-Wüthrich error. The second needs one of the two chain ladders; for the
        Bayesian one, the formula is given the posterior's variances.
    level : float
        The confidence level of the default capital.
    taper, taper_floor : float
        The cost of :math:`\mathrm{SCR}_t` is multiplied by ``max(taper**t, taper_floor)``.
        The default floor is the European Union's; the United Kingdom's is 0.25.

    Returns
    -------
    RiskMargin

    Raises
    ------
    DataError
        If the method lacks what is needed, or capital is to follow a reserve that turns negative
        by more than 5% of today's. A smaller negative reserve gets no capital, and a note.

    Examples
    --------
    >>> import bayesreserve as br
    >>> margin = br.risk_margin(br.chain_ladder(br.load("taylor_ashe")), rate=0.03)
    >>> round(margin.capital), round(margin.total)
    (4582317, 770133)
    """
    of_kind(fit, "fit", TriangleResult, _A_FIT)
    one_of(profile, "profile", tuple(_PROFILES))
    CoC, level = _share(cost_of_capital, "cost_of_capital"), _level(level)
    taper, floor = _share(taper, "taper", True), _share(taper_floor, "taper_floor", True)
    B, per_year = fit.cash_flows().to_numpy(), fit._periods_in_year(periods_per_year)
    years = -(-len(B) // per_year)
    worth = discount_factors(rate, np.arange(years + 1.0))
    paid = discount_factors(rate, payment_times(len(B), paid_at) / per_year)
    BE = best_estimates(B, paid, worth[:-1], per_year)
    interest = "on a curve" if np.ndim(rate) or isinstance(rate, dict) else f"at {100 * rate:g}%"
    period = "year" if per_year == 1 else f"period, of {per_year} in a year"
    doubt = incurred_notes(fit)
    notes = (*doubt, *fit.notes) if doubt else (*fit.notes, _PAYMENTS)
    notes += (f"Discounted {interest}, with payments at the {paid_at} of each {period}.",)
    if capital is None:
        capital, source = _capital(fit, level, per_year)
        notes += (f"The capital is the {100 * level:g}% quantile of next year's loss, {source}.",)
    capital = number(capital, "capital", at_least=0)
    driver = BE if profile == "reserve" else _yearly_errors(fit, per_year)
    SCR = capital * _shares(driver, _PROFILES[profile]) if capital else np.zeros(years)
    if capital and driver.min() < -1e-9 * driver[0]:
        notes += ("No capital is held in the years that open with a slightly negative reserve.",)
    if SCR.max(initial=0) > 1.5 * capital:
        notes += (
            f"The profile takes the capital up to {SCR.max() / capital:.3g} times today's, in "
            f"future year {SCR.argmax() + 1}. Compare the other profile before you rely on it.",
        )
    cost = yearly_costs(SCR, CoC, taper, floor)
    table = {"reserve": BE, "capital": SCR, "cost": cost, "present_value": cost * worth[1:]}
    tapered = f", tapered by {taper:g} a year" * (taper < 1)
    return RiskMargin(
        total=float(cost @ worth[1:]),  # eq. capital-margin
        capital=capital,
        discounted_reserve=float(B @ paid),
        method=f"Risk margin at {100 * CoC:g}%{tapered}; capital follows {_PROFILES[profile]}",
        notes=notes,
        judgments=getattr(fit, "judgments", ()),
        _years=pd.DataFrame(table, index=pd.RangeIndex(1, years + 1)),
    )


def risk_adjustment(
    fit: TriangleResult,
    rate: Any = 0.03,
    *,
    level: float = 0.75,
    paid_at: str = "middle",
    periods_per_year: int | None = None,
) -> float:
    """What must be added to the discounted reserve for it to be enough with probability ``level``.

    It is a quantile of the present value of *all* future payments, less the discounted reserve.
    For :func:`bayesian_chain_ladder`, :func:`bayesian_odp` and :func:`odp_bootstrap` the payments
    are simulated, 200,000 times with a fixed seed. For any other method it is an approximation: the
    undiscounted ``fit.quantile(level)`` less the reserve, discounted as the reserve is. That is too
    high at a positive rate if the late payments are the least certain, as is usual.

    Parameters
    ----------
    fit : TriangleResult
        A fit to paid claims, by a method that has cash flows.
    rate, paid_at, periods_per_year
        As for :meth:`~TriangleResult.discounted_reserve`.
    level : float
        The confidence level, above 0.5. Close to that, a skewed model's adjustment is negative.

    Raises
    ------
    DataError
        If the method has no cash flows or no error, or if recoveries defeat the approximation.

    Examples
    --------
    >>> import bayesreserve as br
    >>> fit = br.bayesian_chain_ladder(br.load("taylor_ashe"), k=None)
    >>> round(br.risk_adjustment(fit, rate=0.03, level=0.75), -5)
    1500000.0
    """
    of_kind(fit, "fit", TriangleResult, _A_FIT)
    level = _level(level)
    best = fit.discounted_reserve(rate, paid_at=paid_at, periods_per_year=periods_per_year)
    if isinstance(fit, SIMULATES_PAYMENTS):
        values = present_values(
            fit, _DRAWS, rate, np.random.default_rng(0), paid_at, periods_per_year
        )
        return float(np.quantile(values, level) - best)
    excess = float(fit.quantile(level)) - fit.total_reserve
    if excess == 0 or not np.any(list(rate.values()) if isinstance(rate, dict) else rate):
        return excess
    if abs(fit.total_reserve) <= abs(fit.cash_flows()).sum() / 2 or best * fit.total_reserve <= 0:
        raise DataError(
            "The expected payments and recoveries largely cancel, so the reserve does not show by "
            "how much to discount its risk. bayesian_chain_ladder simulates each payment."
        )
    return excess * best / fit.total_reserve


def _share(value: Any, name: str, may_be_one: bool = False) -> float:
    share = number(value, name, at_least=0)
    if share > 1 or (share == 1 and not may_be_one):
        raise ValueError(f"{name} is {share:g}: give {share:g}% as {share / 100:g}.")
    return share


def _level(level: Any) -> float:
    if not 0.5 < number(level, "level") < 1:
        raise ValueError(f"level must be above 0.5 and below 1, as in 0.995; not {level:g}.")
    return float(level)


def _capital(fit: TriangleResult, level: float, per_year: int) -> tuple[float, str]:
    """The quantile of next year's loss, and how it was found."""
    if isinstance(fit, ChainLadderResult):
        error = _yearly_errors(fit, per_year)[:1].sum()
        return float(scipy.special.ndtri(level) * error), "taken as normal"
    if not isinstance(fit, BayesianChainLadderResult):
        raise DataError(
            f"This method ({fit.method}) has no one-year error from which to set the capital. "
            "Pass capital, or use chain_ladder or bayesian_chain_ladder."
        )
    cdr = sample_cdr(fit, _DRAWS, rng=0) if per_year == 1 else sample_year(fit, _DRAWS, per_year)
    loss = np.quantile(-cdr, level)  # eq. capital-scr
    return max(0.0, float(loss)), f"from {_DRAWS:,} re-reservings"


def _yearly_errors(fit: TriangleResult, per_year: int) -> Array:
    """The error of each future year's result. Those of its periods are uncorrelated."""
    if isinstance(fit, ChainLadderResult):
        msep = fit.run_off().to_numpy()[-1] ** 2
    elif isinstance(fit, BayesianChainLadderResult):
        (f, v, s2), ell = fit._steps, fit.triangle.latest_index
        C_hat = projection(fit.triangle.latest_values, ell, f)
        S = np.divide(s2, v, out=np.ones_like(v), where=v > 0)  # what data and prior are worth
        periods = range(1, len(f) + 1 - ell.min())
        msep = np.array([cdr_msep(C_hat, ell, f, s2, S, t)[1] for t in periods])
    else:
        raise DataError(
            f'This method ({fit.method}) has no yearly errors. Use profile="reserve", or '
            "chain_ladder or bayesian_chain_ladder."
        )
    return np.sqrt(np.bincount(np.arange(len(msep)) // per_year, msep))


def _shares(driver: Array, name: str) -> Array:
    """Each year's capital as a share of the first year's."""
    if not len(driver):
        raise DataError("Nothing is left to pay, so there is no year in which to hold capital.")
    wrong = np.append(driver[0] <= 0, driver[1:] < -0.05 * driver[0])  # a little salvage is usual
    if wrong.any():
        t = int(wrong.argmax())
        raise DataError(
            f"Capital cannot follow {name}: in future year {t + 1} the figure is "
            f"{format_amount(driver[t])}. Try the other profile, and check that the triangle "
            "holds payments and not incurred claims."
        )
    return np.asarray(np.maximum(driver, 0) / driver[0])
