"""The p-p plots and tables of the chapter on back-testing."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._checks import Array
from ...evaluation.backtest_result import FORMATS, BackTest
from ...evaluation.calibration import critical_distance
from ..experiments.backtest_study import line_name
from ..toolkit.display import Shown, table
from ..toolkit.plots import subplots

_STYLES = ("-", "--", "-.", ":")
_HEADS = {"distance": "KS", "gap": "less Mack's", "gap_error": "its std error"}


def staircase(percentiles: ArrayLike) -> tuple[Array, Array]:
    """The corners of the curve that gives, for each p, the share of percentiles at most p."""
    u = np.sort(np.asarray(percentiles, dtype=float))
    return np.r_[0, np.repeat(u, 2), 1], np.repeat(np.arange(len(u) + 1) / len(u), 2)


def band(n: int) -> tuple[Array, Array, Array]:
    """The band around the diagonal that n uniform percentiles leave one time in twenty."""
    d = critical_distance(n)
    p = np.sort([0, d, 1 - d, 1])
    return p, np.maximum(p - d, 0), np.minimum(p + d, 1)


def pp_figure(panels: Mapping[str, Mapping[str, Any]]) -> Any:
    """P-p plots, two abreast. Each panel has a title, and back-tests or percentiles by name.

    A panel's band is that of its largest set. The first panel's names make the legend.
    """
    columns = min(len(panels), 2)
    rows = -(-len(panels) // columns)
    height = 4.2 if len(panels) == 1 else 0.8 + 2.5 * rows
    fig, axes = subplots(rows, columns, height=height, sharex=True, sharey=True, squeeze=False)
    for ax, (title, curves) in zip(axes.flat, panels.items(), strict=False):
        sets = [x.outcomes["percentile"] if isinstance(x, BackTest) else x for x in curves.values()]
        ax.fill_between(*band(max(map(len, sets))), color="0.87", linewidth=0)
        ax.plot([0, 1], [0, 1], color="0.45", linewidth=0.8)
        for place, (name, u) in enumerate(zip(curves, sets, strict=True)):
            ax.plot(*staircase(u), linestyle=_STYLES[place % 4], linewidth=1.6, label=name)
        ax.set_title(title)
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_ticks([0, 0.5, 1], ["0", "0.5", "1"])
    for ax in axes.flat[len(panels) :]:
        ax.set_visible(False)
    for ax in axes[-1]:
        ax.set_xlabel("probability p")
    for ax in axes[:, 0]:
        ax.set_ylabel("share of percentiles ≤ p")
    handles, names = axes[0, 0].get_legend_handles_labels()
    if len(names) > 1:
        fig.legend(handles, names, loc="outside upper center", ncols=2)
    return fig


def summary_table(results: Any, caption: str, *, without: tuple[str, ...] = ()) -> Shown:
    """A row for each of several back-tests by name, or a ``compare`` table with Mack first."""
    if not isinstance(results, pd.DataFrame):
        results = pd.DataFrame({name: test.summary() for name, test in results.items()}).T
    frame = results.drop(columns=list(without))
    formats = {**FORMATS, "gap": "+.4f", "gap_error": ".4f"}
    shown = {_HEADS.get(name, name): formats[name] for name in frame}
    return table(frame.rename(columns=_HEADS), caption, shown)


def by_line(tests: Mapping[str, BackTest], measure: Callable[[BackTest], float]) -> pd.DataFrame:
    """One figure for each method and line of business."""
    rows = {
        name: {line_name(line): measure(part) for line, part in test.by_group().items()}
        for name, test in tests.items()
    }
    return pd.DataFrame(rows).T
