"""The widgets of the chapter on cash flows.

Each takes a book of claims and the keyword options of ``annuity_cash_flows`` that it holds fixed.
"""

from typing import Any

import numpy as np
import scipy

from ..._html import format_amount
from ...errors import DataError
from ...models.cashflows import AnnuityResult, ClaimBook, annuity_cash_flows, portfolio_cash_flows
from ...models.cashflows.inputs import posterior_shapes
from ...models.cashflows.portfolio import checked_case
from ..toolkit.charts import Band, Chart, Line, Marker
from ..toolkit.widget import Choice, Slider, View, Widget

_PRIORS = {
    "uniform: Beta(1, 1)": (1, 1),
    "Jeffreys: Beta(0.5, 0.5)": (0.5, 0.5),
    "1,000 lives, 98% survive: Beta(980, 20)": (980, 20),
    "1,000 lives, 90% survive: Beta(900, 100)": (900, 100),
}


def study_widget(book: ClaimBook, **options: Any) -> Widget:
    """The size of a study in which 98% survive, and the prior, with no other factor uncertain."""
    certain = _fitted(book, options).certain
    years, y = _main_years(certain), np.linspace(0.96, 1.04, 161)
    known = certain.reserve.to_numpy()[years - 1]

    def view(exposures: int, prior: tuple[float, float]) -> View:
        study = {"exposures": exposures, "survivors": 0.98 * exposures, "prior": prior}
        alone: dict[str, Any] = options | study | {"cost_variance": 0, "economic_variance": 0}
        fit = annuity_cash_flows(*book, **alone)
        alive, dead = posterior_shapes(**study) or (1, 1)
        rate = scipy.stats.beta(alive, dead)
        density = rate.pdf(np.minimum(y * rate.mean(), 1 - 1e-9)) * (y * rate.mean() < 1)
        mean, error = (series.to_numpy()[years - 1] for series in (fit.reserve, fit.std_error))
        return View(
            [
                Chart(
                    [Line("", y, density / density.max())],
                    x_label="survival factor y",
                    y_label="posterior density, peak = 1",
                    y_range=(0, 1.05),
                ),
                Chart(
                    [
                        Band("± 1 standard error", years, mean - error, mean + error, colour=0),
                        Line("expected", years, mean, colour=0),
                        Line("mortality known", years, known, colour=1, dashed=True),
                    ],
                    x_label="payment year",
                    y_label="present value of payments",
                    y_range=(0, 1.1 * known.max()),
                ),
            ],
            {
                "reserve, over that with mortality known": (
                    f"{fit.total_reserve / certain.total_reserve - 1:+.2%}"
                ),
                "standard error": _amount(fit.total_std_error),
                "chance that a survival probability exceeds 1": f"{fit.overshoot_probability:.1%}",
            },
        )

    sizes = [100, 200, 500, 1000, 2000, 5000, 10_000, 20_000]
    controls = [
        Slider("exposures", "Life-years in the study", sizes, default=2000),
        Choice("prior", "Prior for the survival rate", _PRIORS),
    ]
    return Widget("How well is mortality known?", controls, view)


def shocks_widget(book: ClaimBook, **options: Any) -> Widget:
    """The standard deviations of the cost factor and of the yearly economic shocks."""
    certain = _fitted(book, options).certain
    years = _main_years(certain)
    floor = 100 * certain.summary()["cv"].to_numpy()[years - 1]

    def view(sigma: float, tau: float) -> View:
        chosen: dict[str, Any] = options | {"cost_variance": sigma**2, "economic_variance": tau**2}
        chosen.pop("variance", None)
        fit = annuity_cash_flows(*book, **chosen)
        printed = annuity_cash_flows(*book, **chosen, variance="printed")
        shortfall = fit.total_std_error - printed.total_std_error
        chart = Chart(
            [
                Line(
                    "with all three factors",
                    years,
                    100 * fit.summary()["cv"].to_numpy()[years - 1],
                ),
                Line("process risk only", years, floor, dashed=True),
            ],
            x_label="payment year",
            y_label="coefficient of variation, %",
            y_range=(0, 1.1 * np.hypot(floor.max(), 60)),
        )
        readouts = {
            "reserve": _amount(fit.total_reserve),
            "standard error": _amount(fit.total_std_error),
            "without cross terms of y and W": _amount(printed.total_std_error),
            "shortfall": f"{shortfall / (fit.total_std_error or 1):.0%}",
        }
        return View([chart], readouts)

    sigmas, taus = [0, 0.05, 0.1, 0.14, 0.2, 0.3], [0, 0.01, 0.022, 0.03, 0.04, 0.05]
    controls = [
        Slider("sigma", "σ of the cost factor", sigmas, default=0.14),
        Slider("tau", "σ of a year's economic shock", taus, default=0.022),
    ]
    return Widget("The cost factor and the economic shocks", controls, view)


def diversification_widget(case: AnnuityResult) -> Widget:
    """The coefficient of variation of books of other sizes, with the same mix of claimants."""
    _require_risk(checked_case(case))
    sizes = np.geomspace(1, 100_000, 51)
    process = (case.total_process_error / case.total_reserve) ** 2 * case.claimants
    floor = case.total_parameter_error / case.total_reserve

    def view(claimants: int) -> View:
        own = process / claimants
        chart = Chart(
            [
                Line("total", sizes, 100 * np.sqrt(process / sizes + floor**2)),
                Line("process", sizes, 100 * np.sqrt(process / sizes), dashed=True),
                Band("parameter", sizes, 0, 100 * floor),
                Marker("size chosen", x=claimants),
            ],
            x_label="number of claimants",
            y_label="coefficient of variation, %",
            x_log=True,
            x_ticks={1: "1", 10: "10", 100: "100", 1e3: "1k", 1e4: "10k", 1e5: "100k"},
        )
        readouts = {
            "process": f"{own**0.5:.1%}",
            "parameter": f"{floor:.1%}",
            "total": f"{(own + floor**2) ** 0.5:.1%}",
            "process share of the variance": f"{own / (own + floor**2):.1%}",
        }
        return View([chart], readouts)

    numbers = [m * 10**power for power in range(5) for m in (1, 2, 5)] + [100_000]
    slider = Slider("claimants", "Number of claimants", numbers, default=200)
    return Widget("What a larger book can and cannot do", [slider], view)


def contagion_widget(case: AnnuityResult, **options: Any) -> Widget:
    """The expected number of unreported claims and their contagion.

    ``options`` are those of ``portfolio_cash_flows``.
    """
    _require_risk(checked_case(case))
    shares = (0.05, 0.15, 0.5, 1, 2)
    means = sorted({max(10, round(share * case.claimants)) for share in shares})

    def view(expected: int, contagion: float) -> View:
        chosen: dict[str, Any] = options | {"unreported_claims": expected, "contagion": contagion}
        fit = portfolio_cash_flows(case, **chosen)
        n = np.unique(np.rint(np.linspace(0, 3 * expected, 121)))
        poisson = scipy.stats.poisson.pmf(n, expected)
        mixed = poisson
        if contagion > 0:
            mixed = scipy.stats.nbinom.pmf(n, 1 / contagion, 1 / (1 + contagion * expected))
        chart = Chart(
            [Line("with contagion", n, mixed), Line("Poisson", n, poisson, dashed=True)],
            x_label="number of unreported claims",
            y_label="probability",
        )
        variances = fit.variance_by_source.loc["total"]
        readouts = {
            "the count's coefficient of variation": f"{(1 / expected + contagion) ** 0.5:.1%}",
            "reserve": _amount(fit.total_reserve),
            "standard error": _amount(fit.total_std_error),
            "contagion's share of the variance": f"{variances['contagion'] / variances.sum():.1%}",
        }
        return View([chart], readouts)

    levels = [0, 0.01, 0.03, 0.084, 0.15, 0.3, 0.5]
    controls = [
        Slider("contagion", "Contagion c", levels, default=0.084),
        Slider("expected", "Expected unreported claims λ", means, default=means[:2][-1]),
    ]
    return Widget("How many claims are still to come?", controls, view)


def _fitted(book: ClaimBook, options: dict[str, Any]) -> AnnuityResult:
    if not isinstance(book, tuple | list) or len(book) != 2:
        raise ValueError(
            "book must be the pair (payments, mortality), as from claim_book, not a "
            f"{type(book).__name__}."
        )
    return _require_risk(annuity_cash_flows(*book, **options))


def _require_risk(fit: AnnuityResult) -> AnnuityResult:
    if fit.total_std_error == 0:
        raise DataError("These claims have no uncertain payment, so there is nothing to show.")
    return fit


def _main_years(fit: AnnuityResult) -> Any:
    """The years 1, 2, ... that hold the first 99% of the reserve."""
    paid = fit.reserve.cumsum().to_numpy()
    return np.arange(1, np.searchsorted(paid, 0.99 * paid[-1]) + 2)


def _amount(value: float) -> str:
    return f"{value / 1e6:,.1f}m" if value >= 1e6 else format_amount(value)
