"""The widgets of the chapter on the estimation error: the prior's width, and volatility."""

import math

import numpy as np

from ..._checks import Array
from ..._html import amount_format, format_cell
from ...errors import DataError, InfiniteVarianceError
from ...models.chain_ladder import ChainLadderResult, chain_ladder, gisler_model
from ...models.chain_ladder.development import estimate
from ...models.chain_ladder.finite_width import posterior_nodes
from ...models.chain_ladder.mack import gamma_factor_variance, mack_moments, product_moments
from ...triangle import Triangle
from ..toolkit.charts import Band, Chart, Line, Marker
from ..toolkit.widget import Choice, Slider, View, Widget


def width_widget(triangle: Triangle) -> Widget:
    """Narrow Gisler's priors until they cut off the largest uncertain factor."""
    fit = chain_ladder(triangle)
    j = int(np.argmax(np.where(_relative_variances(fit) > 0, fit.factors, 0)))
    f, v = float(fit.factors.iloc[j]), float((fit.variances / fit.volumes).iloc[j])
    sd = math.sqrt(v)
    decimals = max(0, 1 - math.floor(math.log10(sd)))
    near = {round(max(f, 1) + sd * k / 2, decimals) for k in range(-3, 13)}
    far = 10.0 ** math.ceil(math.log10(2 * max(near)))
    beyond = [far * k / 100 for k in (15, 20, 30, 50, 100, 1000)]
    widths = [*sorted(w for w in near if w > 1), *(w for w in beyond if w > max(near))]
    left, right = f - 4 * sd, f + 6.5 * sd
    spec = amount_format([fit.total_reserve, fit.total_std_error])

    def density(model: str, width: float) -> tuple[Array, Array]:
        values, _, height = posterior_nodes(model, f, v, width)
        x = np.linspace(max(left, values[0]), min(right, values[-1]), 70)
        return x, np.interp(x, values, height)

    def view(width: float, model: str) -> View:
        result = gisler_model(fit.triangle, model=model, width=width)
        x, height = density(model, width)
        chart = Chart(
            [
                Band("Posterior", x, 0, height, colour=5),
                Line("With a very wide prior", *density(model, 1e6 * far), dashed=True),
                Marker("Chain-ladder factor", x=f),
            ],
            x_label=f"Factor from development {fit.triangle.developments[j]}",
            y_label="Density",
            x_range=(left, right),
            y_range=(0, max(1.0 / sd, 1.05 * height.max())),
        )
        readouts = {
            "Posterior mean of this factor": f"{result.posterior['mean'].iloc[j]:.{decimals + 2}f}",
            "Total reserve": format_cell(result.total_reserve, spec),
            "Estimation error": format_cell(result.total_parameter_error, spec),
        }
        limit = _errors_at(fit, 1)[1 if model == "normal" else 2]
        note = (
            f"With no upper bound the reserve is the chain ladder's {fit.total_reserve:{spec}}, "
            f"and the estimation error is {format_cell(limit, spec)}."
        )
        return View([chart], readouts, note)

    start = min(widths, key=lambda width: abs(width - f - sd))
    controls = [
        Slider("width", "Prior's upper bound w", widths, default=start, format=",.12g"),
        Choice("model", "Model", {"Normal": "normal", "Gamma": "gamma"}),
    ]
    return Widget("How wide must a flat prior be?", controls, view)


def _errors_at(fit: ChainLadderResult, volatility: float) -> tuple[float, float, float]:
    """The total's Mack, BBMW and gamma estimation errors, with every s multiplied by a number."""
    triangle, estimates = fit.triangle, estimate(fit.triangle)
    f, s2, S = estimates.f, estimates.s2 * volatility**2, estimates.S
    mack = mack_moments(triangle, f, s2, S).total_parameter_variance
    bbmw = product_moments(triangle, f, s2, s2 / S).total_parameter_variance
    try:
        v = gamma_factor_variance(triangle, f, s2, S)
        gamma = product_moments(triangle, f, s2, v).total_parameter_variance
    except InfiniteVarianceError:
        gamma = math.inf
    return math.sqrt(mack), math.sqrt(bbmw), math.sqrt(gamma)


def volatility_widget(triangle: Triangle) -> Widget:
    """Make the link ratios more volatile, until the three formulas part."""
    fit = chain_ladder(triangle)
    u = _relative_variances(fit)
    pole = 1 / math.sqrt(u.max())  # where the gamma model's error becomes infinite
    step = float(f"{pole / 16:.1g}")
    multiples = sorted({1.0, *(float(f"{step * k:.3g}") for k in range(1, int(pole / step) + 3))})
    grid = pole * np.append(np.linspace(0.01, 0.99, 50), np.linspace(1.01, 1.25, 8))
    errors = np.array([_errors_at(fit, volatility) for volatility in grid])
    if not errors.all():
        raise DataError("The estimation error is zero at every volatility: nothing to compare.")
    excess = 100 * (errors / errors[:, :1] - 1)
    finite = np.isfinite(excess[:, 2])
    spec = amount_format(_errors_at(fit, 1))

    def view(volatility: float) -> View:
        mack, bbmw, gamma = _errors_at(fit, volatility)
        chart = Chart(
            [
                Line("BBMW", grid, excess[:, 1]),
                Line("Gamma model", grid[finite], excess[finite, 2], dashed=True),
                Marker("Your setting", x=volatility),
            ],
            x_label="Volatility, as a multiple of the triangle's own",
            y_label="Estimation error above Mack's (%)",
            x_range=(0, max(grid[-1], multiples[-1])),
            y_range=(0, 60),
        )
        readouts = {
            "Mack's estimation error": format_cell(mack, spec),
            "BBMW above Mack": f"{bbmw / mack - 1:.2%}",
            "Gamma above Mack": f"{gamma / mack - 1:.2%}" if gamma < math.inf else "infinite",
            "Largest relative error of a factor": f"{volatility / pole:.0%}",
        }
        return View([chart], readouts)

    slider = Slider("volatility", "Multiply every s by", multiples, default=1.0)
    return Widget("When do the formulas differ?", [slider], view)


def _relative_variances(fit: ChainLadderResult) -> Array:
    """s^2 / (S f^2) for each factor that some origin still needs, and 0 for the others."""
    f, v = fit.factors.to_numpy(), (fit.variances / fit.volumes).to_numpy()
    needed = estimate(fit.triangle).needed & (f > 0)
    u = np.divide(v, f**2, out=np.zeros_like(f), where=needed)
    if not u.any():
        raise DataError("No factor that is still to come is uncertain: there is nothing to show.")
    return u
