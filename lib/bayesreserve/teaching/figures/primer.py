"""The residuals of Mack's model, plotted in the four ways that show its usual failures."""

from typing import Any

import numpy as np
import pandas as pd

from ...models.chain_ladder import mack_residuals
from ...triangle import Triangle
from ..toolkit.display import Shown
from ..toolkit.plots import COLOURS, figure, subplots

_CAPTION = (
    "Standardised residuals of Mack's model, with a line through each group's mean. "
    "If the model holds, no panel shows a trend or a changing spread."
)


def residual_figure(triangle: Triangle, *, caption: str = _CAPTION) -> Shown:
    """Residuals against development, origin, calendar period and the starting amount.

    Amounts are divided by their column's mean, so that the last panel compares large origins with
    small ones and not late periods with early ones. The first period, which is the likeliest to
    show a slope there, has a marker of its own.

    Raises
    ------
    DataError
        Where :func:`~bayesreserve.mack_residuals` does.
    """
    residuals = mack_residuals(triangle)
    points, triangle = residuals.points, residuals.triangle
    r = points["residual"]
    fig, axes = subplots(2, 2, height=5.0, sharey=True)
    for ax, name, labels, title in [
        (axes[0, 0], "development", triangle.developments, "Development period"),
        (axes[0, 1], "origin", triangle.origins, "Origin period"),
        (axes[1, 0], "calendar", pd.RangeIndex(points["calendar"].max() + 1), "Calendar period"),
    ]:
        _panel_by_period(ax, labels.get_indexer(points[name]), r, labels)
        ax.set_xlabel(title)
    size = points["amount"] / points.groupby("development", sort=False)["amount"].transform("mean")
    first = points["development"] == triangle.developments[0]
    _scatter(axes[1, 1], size[~first], r[~first])
    if first.any():
        axes[1, 1].plot(size[first], r[first], "^", color=COLOURS[1], label="First period")
        fig.legend(loc="outside lower right")  # under its panel, where it hides no point
    axes[1, 1].set_xlabel("Amount / column mean")
    reach = max(2.5, 1.1 * r.abs().max())
    for ax in axes[:, 0]:
        ax.set(ylabel="Residual (std. dev.)", ylim=(-reach, reach))
    means = r.groupby(points["calendar"]).mean()
    alt = (
        f"Four scatter plots of {len(r)} residuals between {r.min():.1f} and {r.max():.1f}, "
        "against development, origin, calendar period and relative amount. The calendar periods' "
        f"means run from {means.iloc[0]:.1f} in the first to {means.iloc[-1]:.1f} in the latest."
    )
    return figure(fig, caption, alt=alt)


def _scatter(ax: Any, x: Any, r: pd.Series) -> None:
    ax.axhline(0, color="black", linewidth=0.8)
    # Thousands of vector dots would make a heavy page.
    many = len(r) > 500
    ax.plot(x, r, "o", markersize=1.5 if many else 4, alpha=0.65, rasterized=many)


def _panel_by_period(ax: Any, places: np.ndarray, r: pd.Series, labels: pd.Index) -> None:
    _scatter(ax, places, r)
    ax.plot(r.groupby(places).mean(), color=COLOURS[1])
    texts = [str(label)[:12] for label in labels]
    room = max(2, min(5, 18 // (max(map(len, texts)) + 1)))
    first, last = int(places.min()), int(places.max())
    ticks = range(first, last + 1, (last - first) // room + 1)
    ax.set_xticks(ticks, [texts[tick] for tick in ticks], parse_math=False)
