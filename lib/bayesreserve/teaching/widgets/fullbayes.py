"""The widgets of the chapter on the full Bayesian chain ladder."""

from collections.abc import Hashable
from contextlib import suppress
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ..._checks import number
from ..._html import amount_format, format_cell
from ...errors import DataError, InfiniteVarianceError
from ...models.chain_ladder import chain_ladder
from ...models.full_bayes import (
    BayesianChainLadderResult,
    Prior,
    bayesian_chain_ladder,
    columns,
    modelled_steps,
)
from ...triangle import Triangle, as_triangle
from ..toolkit.charts import Band, Bars, Chart, Line, Marker, Points
from ..toolkit.drawing import label_ticks
from ..toolkit.widget import Choice, Slider, View, Widget

_REACHES = (1.5, 2, 3, 5, 7, 10, 15, 20)
_SHAPES: dict[str, Prior] = {
    "uniform on σ": np.ones_like,
    "uniform on σ²": lambda x: x,
    "half-Cauchy": lambda x: 1 / (1 + x**2),
    "log-normal, spread 0.5": lambda x: np.exp(-2 * np.log(x) ** 2) / x,
}
_YEARS = (0, 0.5, 1, 2, 5, 10, 50)
_SHIFTS = (-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3)


def sigma_prior_widget(triangle: Triangle) -> Widget:
    """The upper bound k and the shape of sigma's prior: one posterior, and the total errors."""
    triangle, steps = _with_steps(triangle)
    labels, n = triangle.developments[:-1].tolist(), triangle.link_ratios.count().tolist()

    @cache
    def fit(k: float | None, shape: str | None = None) -> BayesianChainLadderResult:
        return bayesian_chain_ladder(triangle, k, sigma_prior=_SHAPES[shape] if shape else None)

    @cache
    def errors(shape: str) -> dict[float, tuple[float, float]]:
        found = {}
        with suppress(InfiniteVarianceError):  # the curves stop where the error is infinite
            for k in _REACHES:
                found[k] = fit(k, shape).total_std_error, fit(k, shape).total_one_year_std_error
        return found

    def view(k: float, shape: str, development: Hashable) -> View:
        full, empirical = fit(k, shape), fit(None)
        chosen = full.total_std_error, full.total_one_year_std_error
        long_term, one_year = np.transpose(list(errors(shape).values()))
        top = 1.1 * max(*long_term, *(pair[0] for pair in errors("uniform on σ²").values()))
        curves = Chart(
            [
                Line("ultimate", list(errors(shape)), long_term),
                Line("one-year", list(errors(shape)), one_year, dashed=True),
                Marker("ultimate, empirical Bayes", y=empirical.total_std_error),
                Points("this k", k, chosen),
            ],
            x_label="k",
            y_label="root MSEP of the total, in currency units",
            x_range=(0, 21),
            y_range=(0, top or 1),
        )
        spec = amount_format(chosen)
        readouts = {
            "ultimate error": _against(chosen[0], empirical.total_std_error, spec),
            "one-year error": _against(chosen[1], empirical.total_one_year_std_error, spec),
        }
        j = labels.index(development)
        if full.sigma_rms.iloc[j] in (0, full.sigma_estimate.iloc[j]):
            return View([curves], readouts, f"The σ of development {development} is fixed.")
        note = f"Link ratios behind this σ: {n[j]}. Brackets compare with empirical Bayes."
        return View([_posterior_chart(full, j, k, _SHAPES[shape]), curves], readouts, note)

    start: float = 5
    with suppress(DataError):  # the view reports it
        start = max((k for k in errors(next(iter(_SHAPES))) if k <= start), default=_REACHES[0])
    controls = [
        Slider("k", "Prior's upper bound k", _REACHES, default=start),
        Choice("shape", "Shape of the prior", list(_SHAPES)),
        Slider("development", "Development period", {str(labels[j]): labels[j] for j in steps}),
    ]
    return Widget("The prior on σ", controls, view)


def _posterior_chart(fit: BayesianChainLadderResult, j: int, k: float, prior: Prior) -> Chart:
    scale, development = fit.sigma_estimate.iloc[j], fit.triangle.developments[j]
    x = np.linspace(0.1, min(k, 6) ** 0.5, 60) ** 2 * (1 - 1e-12)
    area = k * np.asarray(prior(k * (np.arange(2000) + 0.5) / 2000)).mean()
    before, after = np.asarray(prior(x)) / area, scale * fit.sigma_density(development, scale * x)
    if k < 6:  # draw the cut at k
        x, before, after = np.append(x, k), np.append(before, 0), np.append(after, 0)
    return Chart(
        [Line("posterior", x, after), Line("prior", x, before, dashed=True)],
        x_label="σ as a multiple of its estimate",
        y_label="density",
        x_range=(0, 6),
        y_range=(0, max(2.2, 1.05 * after.max())),
    )


def factor_prior_widget(triangle: Triangle, k: float = 5) -> Widget:
    """The strength and the mean of the prior on the factors: credibility, reserve and error.

    The strength is the number of average link ratios that the prior is worth where sigma equals
    its estimate. The mean scales each chain-ladder factor's distance from 1.
    """
    triangle, steps = _with_steps(triangle)
    k = number(k, "k", above=1)
    classical, c = chain_ladder(triangle), columns(triangle)
    s2 = classical.variances.to_numpy()
    shape_per_year = np.divide(c.S / c.n * c.f**2, s2, out=np.zeros_like(s2), where=s2 > 0)
    ticks = label_ticks(triangle.developments, steps[:: len(steps) // 10 + 1])
    reach = 0.45 * abs(classical.total_reserve) + 2.5 * classical.total_std_error or 1

    @cache
    def fit(years: float, shift: float, known: bool) -> BayesianChainLadderResult:
        return bayesian_chain_ladder(
            triangle,
            None if known else k,
            prior_factors=np.maximum(c.f + shift * (c.f - 1), c.f / 2),
            prior_shape=np.minimum(1 + years * shape_per_year, 1e16),
        )

    def view(years: float, shift: float, known: bool) -> View:
        chosen, fits = fit(years, shift, known), [fit(years, s, known) for s in _SHIFTS]
        reserve, error = np.transpose([(f.total_reserve, f.total_std_error) for f in fits])
        lower, upper, x = reserve - 2 * error, reserve + 2 * error, 100 * np.array(_SHIFTS)
        weights = Chart(
            [Bars("", steps, chosen.credibility.iloc[steps])],
            x_label="development period",
            y_label="credibility z of the triangle",
            y_range=(0, 1),
            x_ticks=ticks,
        )
        reserves = Chart(
            [
                Band("± 2 root MSEP", x, lower, upper),
                Line("reserve", x, reserve, colour=0),
                Marker("chain ladder", y=classical.total_reserve, dashed=True),
                Points("this prior", 100 * shift, chosen.total_reserve, colour=1),
            ],
            x_label="prior's development against the triangle's, %",
            y_label="total reserve, in currency units",
            y_range=(
                min(classical.total_reserve - reach, lower.min()),
                max(classical.total_reserve + reach, upper.max()),
            ),
        )
        spec = amount_format(upper)
        readouts = {
            "reserve": _against(chosen.total_reserve, classical.total_reserve, spec),
            "ultimate error": _against(chosen.total_std_error, classical.total_std_error, spec),
        }
        return View([weights, reserves], readouts, "Brackets compare with Mack's chain ladder.")

    controls = [
        Slider("years", "Strength, in years of data", _YEARS, default=2),
        Slider("shift", "Mean, against the triangle", _SHIFTS, default=0.1, format="+.0%"),
        Choice("known", "σ is", {"fixed at its estimate": True, f"unknown, k = {k:g}": False}),
    ]
    return Widget("The prior on the factors", controls, view)


def _with_steps(triangle: Triangle) -> tuple[Triangle, NDArray[np.intp]]:
    """The triangle, and the steps to show: not, for one, the step from a column of zeros."""
    triangle = as_triangle(triangle)
    if triangle.shape[1] < 2:
        raise DataError("The triangle has one development period, and so no factor to show.")
    steps = np.flatnonzero(modelled_steps(triangle))
    if not len(steps):
        raise DataError(
            "No period has a positive factor and no negative amount, so none can be shown."
        )
    return triangle, steps


def _against(value: float, base: float, spec: str) -> str:
    change = f" ({format_cell(value / base - 1, '+.0%')})" if base else ""
    return format_cell(value, spec) + change
