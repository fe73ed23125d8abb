"""The widgets of the chapter on the drifting chain ladder."""

from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from ..._checks import number
from ..._html import amount_format, format_cell
from ...errors import DataError
from ...evaluation.backtest_result import BackTest, compare
from ...models.chain_ladder import chain_ladder
from ...models.drifting import drifting_chain_ladder
from ...triangle import Triangle
from ..experiments.backtest_study import Panel
from ..experiments.drift import OFF, back_test
from ..toolkit.charts import Chart, Line, Marker
from ..toolkit.widget import Choice, Slider, View, Widget
from .backtest import pp_chart

_DRAWS = 4000
_NOTHING_TO_PAY = (
    "The model predicts no payments, whatever its priors: the triangle is complete, or nothing "
    "has moved after its first column."
)


def ingredients_widget(panel: Panel) -> Widget:
    """Each ingredient on or off, and the back-test that results. A state is run when first seen."""
    mack = panel.test(chain_ladder)

    @cache
    def tested(*ingredients: str) -> BackTest:
        return back_test(panel, *ingredients)

    def view(**on: bool) -> View:
        test = tested(*(name for name in OFF if on[name]))
        scores = compare({"Mack": mack, "model": test})["score"]
        readouts = {
            "KS statistic": f"{test.distance:.3f}",
            **{
                f"{level:.0%} interval covers": f"{test.coverage(level):.0%}"
                for level in (0.9, 0.99)
            },
            "score / Mack's": f"{scores['model'] / scores['Mack']:.2f}",
        }
        note = f"{len(test.outcomes)} portfolios. A lower score is better."
        return View([pp_chart(test, "this model")], readouts, note)

    controls = [Choice(name, name.capitalize(), {"off": False, "on": True}) for name in OFF]
    return Widget("Switch the ingredients on", controls, view)


def priors_widget(paid: Triangle, *, outcome: float | None = None) -> Widget:
    """The priors of the drift, the shocks and the credibility, and the prediction of one total.

    ``outcome`` is what was paid in the end, if that is known.
    """

    @cache
    def predicted(**priors: Any) -> tuple[float, float, Any]:
        fit = drifting_chain_ladder(paid, **priors, draws=_DRAWS // 2, rng=1)
        return fit.total_reserve, fit.total_std_error, np.sort(fit.sample(_DRAWS, rng=1))

    reserve, error, usual = predicted()
    spec = amount_format([reserve, error])
    low, high = np.quantile(usual, [0.002, 0.995])
    x = np.linspace(low - (high - low) / 5, high + (high - low) / 5, 60)
    marks: list[Any] = [Line("default priors", x, np.searchsorted(usual, x) / _DRAWS, dashed=True)]
    with suppress(DataError):
        marks.append(Marker("chain ladder", x=chain_ladder(paid).total_reserve, colour=2))
    if outcome is not None:
        marks.append(Marker("outcome", x=number(outcome, "outcome"), colour=3, dashed=True))

    def view(**priors: Any) -> View:
        if error == 0:
            return View(note=_NOTHING_TO_PAY)
        mean, deviation, draws = predicted(**{k: v for k, v in priors.items() if v is not None})
        chart = Chart(
            [*marks, Line("these priors", x, np.searchsorted(draws, x) / _DRAWS, colour=1)],
            x_label="still to be paid",
            y_label="probability of paying less",
            y_range=(0, 1),
        )
        figures = [mean, deviation, *np.quantile(draws, [0.05, 0.95])]
        names = ("reserve", "standard error", "5% quantile", "95% quantile")
        return View([chart], {n: format_cell(v, spec) for n, v in zip(names, figures, strict=True)})

    shocks = {"unknown": None, "none": 0, "5%": 0.05, "15%": 0.15, "30%": 0.3}
    weights = {"unknown": None, "0, Cape Cod": 0, "1, chain ladder": 1}
    controls = [
        Slider("drift", "Prior sd of the trend", [0, 0.01, 0.05, 0.1], default=0.05, format=".0%"),
        Choice("shock", "Size of a shock", shocks),
        Choice("credibility", "Credibility", weights),
    ]
    return Widget("Move the priors", controls, view)
