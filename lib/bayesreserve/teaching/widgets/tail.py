"""Widgets for the chapter on tail factors. Each takes a paid and an incurred triangle."""

import math
from contextlib import suppress
from functools import cache

import numpy as np

from ..._checks import count
from ..._html import amount_format, format_cell
from ...errors import DataError
from ...models.log_normal import PaidIncurredResult, paid_incurred_chain
from ...triangle import Triangle, as_triangle
from ..toolkit.charts import Band, Bars, Chart, Line, Marker, Points
from ..toolkit.drawing import bell, label_ticks, padded
from ..toolkit.widget import Choice, Slider, View, Widget

_MOST_J_STARS = 5
_TAUS = (0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.03, 0.05)
_TAIL_LENGTHS = (1, 2, 3, 5, 7, 10)


def j_star_widget(paid: Triangle, incurred: Triangle) -> Widget:
    """Which case reserves are used, and how they bend the pattern of late payments."""
    paid, incurred = as_triangle(paid, "paid"), as_triangle(incurred, "incurred")
    J = paid.shape[1] - 1
    ages = np.arange(max(0, J + 1 - _MOST_J_STARS), J + 1)
    ticks = {float(age): str(age) for age in ages}
    standing = {age: paid.origins[paid.latest_index == age] for age in ages}
    named = {float(a): f"{a} ({o[0]})" if len(o) == 1 else str(a) for a, o in standing.items()}

    @cache
    def fit(j_star: int) -> PaidIncurredResult:
        return paid_incurred_chain(paid, incurred, j_star=j_star)

    def still_to_pay(result: PaidIncurredResult) -> np.ndarray:
        """The fitted growth after each age, in per cent."""
        return 100 * np.expm1([result.posterior_mean.iloc[age + 1 :].sum() for age in ages])

    def view(j_star: int) -> View:
        result, fits = fit(j_star), []
        for age in ages:
            with suppress(DataError):  # an earlier J* may meet a cell that this one does not
                fits.append(fit(int(age)))
        last = paid.latest_index
        case = 100 * (incurred.latest_values / paid.latest_values - 1)
        used, unused = last >= j_star, (last >= ages[0]) & (last < j_star)
        heights = np.concatenate([[0], case[used | unused], *map(still_to_pay, fits)])
        pattern = Chart(
            [
                Line("fitted", ages, still_to_pay(result), colour=0),
                Line("fitted with J* = J", ages, still_to_pay(fit(J)), colour=0, dashed=True),
                Points("case reserve, used (at or right of J*)", last[used], case[used], colour=1),
                Points("case reserve, not used", last[unused], case[unused], colour=5),
                Marker("J*", x=j_star, colour=3, dashed=True),
            ],
            x_label="development period from 0 (and origin)",
            y_label="still to pay, % of paid to date",
            x_ticks=named,
            y_range=padded(heights, 0.05),
        )
        at, reserve, error = np.array(
            [(f.j_star, f.total_reserve, f.total_std_error) for f in fits]
        ).T
        low, high = reserve - error, reserve + error
        seen = at >= j_star  # the reserve for a lower J* is left for the reader to predict
        edges = [j_star - 0.1, *at[seen], J + 0.1]  # so that a lone J* has a band too
        totals = Chart(
            [
                Band(
                    "± one root MSEP",
                    edges,
                    *(np.pad(y[seen], 1, "edge") for y in (low, high)),
                    colour=0,
                ),
                Line("reserve so far", at[seen], reserve[seen], colour=0),
                Points("this J*", j_star, result.total_reserve, colour=1),
            ],
            x_label="J*",
            y_label="total reserve",
            x_ticks=ticks,
            x_range=(ages[0] - 0.2, J + 0.2),
            y_range=padded(np.append(low, high), 0.05),
        )
        return View(
            [pattern, totals], _totals(result) | {"τ": f"{result.tau:.4f}"}, " ".join(result.notes)
        )

    return Widget(
        "From which development period are case reserves trusted?",
        [Slider("j_star", "J*", ages.tolist(), default=J)],
        view,
    )


def tau_widget(paid: Triangle, incurred: Triangle, *, j_star: int | None = None) -> Widget:
    """How far case reserves can be wrong, in one period and over the whole tail."""
    paid, incurred = as_triangle(paid, "paid"), as_triangle(incurred, "incurred")
    j_star = None if j_star is None else count(j_star, "j_star", minimum=0)

    @cache
    def fit(tau: float, length: int, both: bool) -> PaidIncurredResult:
        nu = {"tail": fit(tau, 1, False).nu.iloc[-1] * math.sqrt(length)} if both else None
        return paid_incurred_chain(
            paid, incurred, j_star=j_star, tau=tau, tail_variance=length * tau**2, nu=nu
        )

    def view(tau: float, length: int, both: bool) -> View:
        result = fit(tau, length, both)
        top = fit(_TAUS[-1], _TAIL_LENGTHS[-1], True).total_std_error
        used = np.flatnonzero(paid.latest_index >= result.j_star)
        named = used[:: math.ceil(len(used) / 5)]
        errors = Chart(
            [
                Line(
                    "these settings", _TAUS, [fit(t, length, both).total_std_error for t in _TAUS]
                ),
                Line(
                    "default tail: 3 periods, incurred only",
                    _TAUS,
                    [fit(t, 3, False).total_std_error for t in _TAUS],
                    colour=2,
                    dashed=True,
                ),
                Points("this τ", tau, result.total_std_error, colour=1),
            ],
            x_label="τ (log scale)",
            y_label="root MSEP of the total",
            x_log=True,
            y_range=(0, 1.05 * top),
        )
        weights = Chart(
            [Bars("", used, result.incurred_weights.to_numpy()[used], width=0.6)],
            x_label="origin",
            y_label="weight z of incurred claims",
            x_ticks=label_ticks(paid.origins, named),
            y_range=(0, 1),
        )
        return View([errors, weights], _totals(result), " ".join(result.notes))

    return Widget(
        "How wrong can case reserves be, and for how long?",
        [
            Slider("tau", "τ", _TAUS, default=0.002),
            Slider("length", "Periods in the tail", _TAIL_LENGTHS, default=3),
            Choice(
                "both",
                "Lengthen the tail for",
                {"incurred only": False, "incurred and paid": True},
            ),
        ],
        view,
    )


def tail_prior_widget(paid: Triangle, incurred: Triangle, *, j_star: int | None = None) -> Widget:
    """An expert's prior for the tail against what the case reserves say."""
    flat = paid_incurred_chain(paid, incurred, j_star=j_star)
    centre, spread = _tail_posterior(flat)
    step = _round_down(spread / 2) if spread > 0 else 0.01
    means = [step * (round(centre / step) + k) for k in range(-5, 8)]
    sds = [step * multiple for multiple in (1, 2, 3, 5, 10)]
    limits = (min(means[0], centre - 3 * spread) - 2 * step, means[-1] + 2 * step)
    digits = f".{max(0, 1 - math.floor(math.log10(step)))}f"

    def density(label: str, mean: float, sd: float, colour: int, dashed: bool) -> Line | Marker:
        if sd == 0:
            return Marker(label, x=mean, colour=colour, dashed=dashed)
        return Line(label, *bell(mean, sd, 61, limits), colour=colour, dashed=dashed)

    def view(mean: float, sd: float) -> View:
        result = paid_incurred_chain(
            paid, incurred, j_star=j_star, prior_mean={"tail": mean}, prior_sd={"tail": sd}
        )
        alone = density("", centre, spread, 2, False)
        chart = Chart(
            [
                Band("data alone", alone.x, 0, alone.y, colour=2)
                if isinstance(alone, Line)
                else Marker("data alone", x=centre, colour=2),
                density("prior", mean, sd, 1, True),
                density("posterior", *_tail_posterior(result), 0, False),
            ],
            x_label="mean log link ratio of the tail, Φ",
            y_label="density",
            x_range=limits,
            y_range=(0, 0.46 / sds[0]),
        )
        weight = {"weight of the data": f"{sd**2 / (sd**2 + spread**2):.0%}"}
        return View([chart], _totals(result) | weight, " ".join(result.notes))

    return Widget(
        "A prior for the tail",
        [
            Slider("mean", "Prior mean", means, default=means[10], format=digits),
            Slider("sd", "Prior standard deviation", sds, default=sds[1], format=digits),
        ],
        view,
    )


def _tail_posterior(result: PaidIncurredResult) -> tuple[float, float]:
    variance = result.posterior_covariance.iloc[-1, -1]
    return float(result.posterior_mean.iloc[-1]), math.sqrt(max(variance, 0))


def _round_down(x: float) -> float:
    """The largest of 1, 2 or 5 times a power of ten that is at most x."""
    power = 10.0 ** math.floor(math.log10(x))
    return power * next((m for m in (5, 2) if m * power <= x), 1)


def _totals(result: PaidIncurredResult) -> dict[str, str]:
    spec = amount_format([result.total_reserve, result.total_std_error])
    return {
        "reserve": format_cell(result.total_reserve, spec),
        "root MSEP": format_cell(result.total_std_error, spec),
        "tail factor": f"{result.tail_factor:.4f}",
    }
