"""The widget of the chapter on capital."""

from contextlib import suppress
from functools import cache

from ..._html import amount_format, format_cell
from ...errors import DataError, InfiniteVarianceError
from ...models.capital import RiskMargin, risk_margin
from ...models.full_bayes import BayesianChainLadderResult, bayesian_chain_ladder
from ...triangle import Triangle, as_triangle
from ..toolkit.charts import Chart, Line, Marker, Points
from ..toolkit.widget import Choice, Slider, View, Widget
from .fullbayes import _against

_REACHES = (2, 3, 5, 7, 10, 15)
_RATES = (0, 0.01, 0.02, 0.03, 0.04, 0.06, 0.08)
_PROFILES = {"the reserve": "reserve", "the yearly errors": "one_year"}


def capital_widget(
    triangle: Triangle, cost_of_capital: float = 0.06, *, periods_per_year: int | None = None
) -> Widget:
    """The capital and the risk margin, against the prior's upper bound k and the discount rate.

    If the labels do not say how long a period is, pass ``periods_per_year``.
    """
    triangle = as_triangle(triangle)

    @cache
    def fit(k: float | None) -> BayesianChainLadderResult:
        return bayesian_chain_ladder(triangle, k)

    @cache
    def capital(k: float | None) -> float:
        return risk_margin(fit(k), profile="one_year", periods_per_year=periods_per_year).capital

    @cache
    def margin(k: float | None, rate: float, profile: str) -> RiskMargin:
        return risk_margin(
            fit(k), rate, cost_of_capital, capital(k), profile, periods_per_year=periods_per_year
        )

    @cache
    def reaches() -> list[float]:
        found: list[float] = []
        with suppress(InfiniteVarianceError):  # the curve stops where the error is infinite
            for k in _REACHES:
                fit(k)
                found.append(k)
        return found

    def view(k: float, rate: float, profile: str) -> View:
        chosen, plain = margin(k, rate, profile), margin(None, rate, profile)
        curve = [capital(each) for each in reaches()]
        capitals = Chart(
            [
                Line("full Bayes", reaches(), curve),
                Marker("σ plugged in", y=plain.capital, dashed=True),
                Points("this k", k, chosen.capital),
            ],
            x_label="upper bound k",
            y_label="capital, in currency units",
            x_range=(0, 16),
            y_range=(0, 1.1 * max(*curve, plain.capital) or 1),
        )
        percent = [100 * each for each in _RATES]
        top = max(margin(each, 0, profile).total for each in (None, *reaches()))
        margins = Chart(
            [
                Line("full Bayes", percent, [margin(k, r, profile).total for r in _RATES]),
                Line(
                    "σ plugged in",
                    percent,
                    [margin(None, r, profile).total for r in _RATES],
                    dashed=True,
                ),
                Points("this rate", 100 * rate, chosen.total),
            ],
            x_label="discount rate, %",
            y_label="risk margin, in currency units",
            y_range=(0, 1.1 * top or 1),
        )
        spec = amount_format([chosen.total])
        readouts = {
            "best estimate": format_cell(chosen.discounted_reserve, spec),
            "capital": _against(chosen.capital, plain.capital, spec),
            "risk margin": _against(chosen.total, plain.total, spec),
        }
        note = f"Brackets compare with σ plugged in. Capital costs {100 * cost_of_capital:g}%."
        return View([capitals, margins], readouts, note)

    start: float = 5
    with suppress(DataError):  # the view reports it
        start = max((k for k in reaches() if k <= start), default=_REACHES[0])
    controls = [
        Slider("k", "Prior's upper bound k", _REACHES, default=start),
        Slider("rate", "Discount rate", _RATES, default=0.03, format=".0%"),
        Choice("profile", "Later capital follows", _PROFILES),
    ]
    return Widget("The prior on the balance sheet", controls, view)
