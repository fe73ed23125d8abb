"""Widgets for the chapter on the Bayesian over-dispersed Poisson model."""

from functools import cache
from typing import Any

import numpy as np
import scipy

from ..._checks import Array, per_label
from ..._html import amount_format, format_amount
from ...errors import DataError
from ...models.odp import BayesianOdpResult, bayesian_odp, odp
from ...models.odp.mode import mode_reserve
from ...triangle import Triangle, as_triangle
from ..toolkit.charts import Chart, Line, Marker, Points
from ..toolkit.drawing import label_ticks, padded
from ..toolkit.widget import Choice, Slider, View, Widget

_SHAPES = {"0": 0, **{f"{a:,}": a for a in (10, 30, 100, 300, 1000, 3000, 10_000)}, "∞": np.inf}


def _quick_fit(triangle: Triangle, m: Array, a: float, phi: float) -> BayesianOdpResult:
    """A short run with a fixed seed, so that a figure moves only because a control did."""
    return bayesian_odp(
        triangle, prior_ultimate=m, a=a, dispersion=phi, draws=10_000, chains=100, rng=1
    )


def _precision(fit: BayesianOdpResult, spec: str) -> str:
    if fit.exact:
        return "The posterior mean and the root MSEP are exact."
    return f"The posterior mean has a Monte Carlo error of {fit.total_reserve_mc_error:{spec}}."


def mode_and_mean_widget() -> Widget:
    """One posterior of a Poisson mean, drawn on two scales, with its mode on each."""
    rate, log_rate = np.linspace(0.02, 3.5, 88), np.linspace(-3, 2, 81)

    def view(n: int, extra: float) -> View:
        shape = n + extra  # one claim was seen in each of the n years
        posterior = scipy.stats.gamma(shape, scale=1 / n)
        mean, mode = shape / n, (shape - 1) / n
        linear = [
            Line("posterior density", rate, posterior.pdf(rate)),
            Marker("mode of λ", x=mode, dashed=True),
            Marker("mean of λ", x=mean),
        ]
        logarithmic = [
            Line(
                "the same posterior", log_rate, posterior.pdf(np.exp(log_rate)) * np.exp(log_rate)
            ),
            Marker("mode of log λ", x=np.log(shape / n), dashed=True),
        ]
        return View(
            [
                Chart(
                    linear,
                    x_label="λ, claims a year",
                    y_label="Density of λ",
                    x_range=(-0.1, 3.5),
                    y_range=(0, 2.4),
                ),
                Chart(logarithmic, x_label="log λ", y_label="Density of log λ", y_range=(0, 2.4)),
            ],
            {
                "Mean of λ": f"{mean:.3f}",
                "Mode of λ": f"{mode:.3f}",
                "exp of the mode of log λ": f"{shape / n:.3f}",
            },
        )

    priors = {"flat on log λ (cases 1 to 3)": 0, "Jeffreys' (case 4)": 0.5}
    return Widget(
        "The mode (MAP estimate) and the mean, with one claim seen each year",
        [
            Slider("n", "Years observed", [1, 2, 3, 5, 10, 20, 30], default=2),
            Choice("extra", "Prior", priors),
        ],
        view,
    )


def degree_of_information_widget(triangle: Triangle, prior_ultimate: Any) -> Widget:
    """From the chain ladder to Bornhuetter-Ferguson as a grows, with a prior that may be wrong."""
    triangle = as_triangle(triangle)
    given = per_label(prior_ultimate, triangle.origins, "prior_ultimate", above=0)
    ladder = odp(triangle)
    phi, to_come = ladder.dispersion, ~triangle.observed @ ladder.pattern.to_numpy()
    spec, shapes = amount_format([ladder.total_reserve]), list(_SHAPES.values())
    changes, rows = [-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3], np.arange(len(given))
    ticks = {float(k): text for k, text in enumerate(_SHAPES) if k not in (2, 4, 6, 7)} | {7: "10k"}
    bornhuetter = float(given @ to_come)
    reserve_range = padded([ladder.total_reserve, 0.7 * bornhuetter, 1.3 * bornhuetter], 0.06)
    ultimate_range = padded([*ladder.ultimate, *0.7 * given, *1.3 * given], 0.04)

    def prior(change: float, first: int) -> Array:
        return np.asarray(given * (1 + change * (rows >= first)))

    @cache
    def curve(change: float, first: int) -> list[float]:
        return [mode_reserve(triangle, prior(change, first), a, phi, "log") for a in shapes]

    def view(a: float, change: float, first: int) -> View:
        m = prior(change, first)
        fit = _quick_fit(triangle, m, a, phi)
        reserves = [
            Line("approximate posterior mean", np.arange(len(shapes)), curve(change, first)),
            Marker("chain ladder", y=ladder.total_reserve, dashed=True),
            Marker("classical Bornhuetter-Ferguson", y=float(m @ to_come)),
            Points("posterior mean", [shapes.index(a)], [fit.total_reserve], colour=0),
        ]
        ultimates = [
            Points("posterior mean", rows, fit.ultimate),
            Line("chain ladder", rows, ladder.ultimate, dashed=True),
            Line("prior", rows, m),
            Points("prior to change", rows[first:], m[first:], colour=2),
        ]
        step = -(-len(rows) // 5)
        return View(
            [
                Chart(
                    reserves,
                    x_label="Degree of information a",
                    y_label="Total reserve",
                    y_range=reserve_range,
                    x_ticks=ticks,
                ),
                Chart(
                    ultimates,
                    x_label="Accident year",
                    y_label="Ultimate",
                    y_range=ultimate_range,
                    x_ticks=label_ticks(triangle.origins, rows[::-step]),
                ),
            ],
            {
                "Posterior mean": f"{fit.total_reserve:{spec}}",
                "Root MSEP": f"{fit.total_std_error:{spec}}",
                "Classical Bornhuetter-Ferguson": f"{m @ to_come:{spec}}",
            },
            _precision(fit, spec),
        )

    years = {"the youngest year": len(rows) - 1, "every year": 0}
    return Widget(
        "How much to believe the prior",
        [
            Slider("a", "Degree of information a", _SHAPES, default=300),
            Slider("change", "Change in the prior ultimate", changes, default=0, format="+.0%"),
            Choice("first", "Apply the change to", years),
        ],
        view,
    )


def _density(draws: Array, phi: float, low: float, high: float) -> tuple[Array, Array]:
    """A histogram of multiples of phi, with as many multiples in each bin as in the next."""
    width = phi * np.ceil((high - low) / 45 / phi)
    edges = np.arange(np.floor(low / phi) * phi - phi / 2, high + width, width)
    return edges[:-1] + width / 2, np.histogram(draws, edges)[0] / (len(draws) * width)


def dispersion_widget(
    triangle: Triangle, prior_ultimate: Any, *, linear_mode: bool = True
) -> Widget:
    """The predictive distribution of the total, as the dispersion moves about its estimate.

    ``linear_mode=False`` leaves out the MAP reserve, which needs a deeper lesson.
    """
    triangle = as_triangle(triangle)
    m = per_label(prior_ultimate, triangle.origins, "prior_ultimate", above=0)
    ladder = odp(triangle)
    if ladder.total_std_error == 0:
        raise DataError("The estimated error is zero, so there is no distribution to draw.")
    spec, error = amount_format([ladder.total_reserve]), ladder.total_std_error
    unit = 10.0 ** np.floor(np.log10(error))
    centres = [mode_reserve(triangle, m, a, ladder.dispersion, "log") for a in (0, np.inf)]
    low, high = max(0, min(centres) - 5 * error), max(centres) + 6 * error

    def view(multiple: float, a: float) -> View:
        phi = multiple * ladder.dispersion
        fit = _quick_fit(triangle, m, a, phi)
        draws = fit.sample(40_000, rng=1)
        amounts, density = _density(draws, phi, low, high)
        marks = [
            Line("predictive density", amounts, density * unit),
            Marker("posterior mean", x=fit.total_reserve, colour=2),
        ]
        note = f"{_precision(fit, spec)} The curve and the quantile come from 40,000 draws."
        readouts = {
            "Dispersion": format_amount(phi),
            "Posterior mean": f"{fit.total_reserve:{spec}}",
            "Root MSEP": f"{fit.total_std_error:{spec}}",
            "99.5% quantile": f"{np.quantile(draws, 0.995):{spec}}",
        }
        if linear_mode:
            name = "MAP reserve, linear scale"
            try:
                mode = mode_reserve(triangle, m, a, phi, "linear")
                marks.append(Marker("MAP reserve", x=mode, dashed=True, colour=1))
                readouts[name] = f"{mode:{spec}}"
            except DataError as reason:
                readouts[name] = "none"
                note += f" {str(reason).partition('. ')[0]}."
        chart = Chart(
            marks,
            x_label="Total outstanding claims",
            y_label=f"Probability per {unit:{spec}}",
            x_range=(low, high),
            y_range=(0, unit / error),
        )
        return View([chart], readouts, note)

    multiples = [0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4]
    return Widget(
        "What the dispersion does",
        [
            Slider("multiple", "Dispersion, as a multiple of Pearson's", multiples, default=1),
            Slider("a", "Degree of information a", {"0": 0, "100": 100, "∞": np.inf}, default=100),
        ],
        view,
    )
