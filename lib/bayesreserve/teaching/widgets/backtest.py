"""The widgets of the chapter on back-testing. They show back-tests that have been run."""

from collections.abc import Hashable, Mapping
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np
import scipy

from ...errors import DataError
from ...evaluation.backtest_result import LEVELS, BackTest, common
from ..experiments.backtest_study import line_name
from ..figures.backtest import band, staircase
from ..toolkit.charts import Band, Chart, Line, Marker, Points
from ..toolkit.widget import Choice, Slider, View, Widget

_band = cache(band)


def forecaster_widget(test: BackTest) -> Widget:
    """A normal forecast of a standard normal outcome, to be spoilt until it looks like a test."""
    normal, u = scipy.stats.norm, test.pp()["percentile"].to_numpy()
    x, p = np.linspace(-4, 4, 61), normal.cdf(np.linspace(-3, 3, 59))
    p = np.r_[0, p, 1]
    real = np.searchsorted(u, p, side="right") / len(u)

    def view(bias: float, width: float) -> View:
        share = normal.cdf(bias + width * normal.ppf(p))
        below, upper = normal.cdf(bias + width * normal.ppf([0.05, 0.95]))
        densities = Chart(
            [
                Line("truth", x, normal.pdf(x), colour=0, dashed=True),
                Line("forecast", x, normal.pdf(x, bias, width), colour=1),
            ],
            x_label="outcome, in true standard deviations",
            y_label="density",
            y_range=(0, 1),
        )
        plot = Chart(
            [
                Line("ideal", [0, 1], [0, 1], colour=0, dashed=True),
                Line("forecast", p, share, colour=1),
                Points("real outcomes", p, real, colour=2),
            ],
            x_label="probability p",
            y_label="share of percentiles ≤ p",
            x_range=(0, 1),
            y_range=(0, 1),
        )
        readouts = {
            "below the 90% interval": f"{below:.0%} (real: {(u < 0.05).mean():.0%})",
            "above it": f"{1 - upper:.0%} (real: {(u > 0.95).mean():.0%})",
        }
        return View([densities, plot], readouts)

    bias = Slider("bias", "Too high by", [k / 5 for k in range(-5, 6)], default=0, format=".1f")
    widths = [0.4, 0.5, 0.6, 0.7, 0.8, 1, 1.25, 1.5, 2]
    width = Slider("width", "Stated error over true error", widths, default=1, format="g")
    return Widget("A biased or narrow forecast", [bias, width], view)


def method_widget(tests: Mapping[str, BackTest]) -> Widget:
    """Any method on any line: its p-p plot, distance, coverage, score and refusals."""
    part, controls = _parts(tests, "method")

    def view(method: str, line: Hashable, shared: bool) -> View:
        test = part(method, line, shared)
        readouts = {
            **_counts(test, part(method, line, False)),
            **{f"{level:.0%} interval covers": f"{test.coverage(level):.1%}" for level in LEVELS},
            "mean score": f"{test.score:.4f}",
        }
        return View([pp_chart(test, method)], readouts)

    method = Choice("method", "Method", {name: name for name in tests})
    return Widget("Every method on every line", [method, *controls], view)


def coverage_widget(tests: Mapping[Any, BackTest]) -> Widget:
    """Coverage against k, from the Bayesian chain ladder's back-tests by k; None is empirical."""
    part, controls = _parts(tests, "k")
    places = dict(sorted(((k, k or 1) for k in tests), key=lambda pair: pair[1]))

    @cache
    def curve(level: float, line: Hashable, shared: bool) -> dict[float, float]:
        found = {}
        for k, place in places.items():
            with suppress(DataError):  # a large k may take no triangle of a line
                found[place] = 100 * part(k, line, shared).coverage(level)
        return found

    def view(k: float | None, level: float, line: Hashable, shared: bool) -> View:
        test = part(k, line, shared)
        covered, points = test.coverage(level), curve(level, line, shared)
        u = test.outcomes["percentile"]
        chart = Chart(
            [
                Line("achieved", list(points), list(points.values())),
                Marker("claimed", y=100 * level, dashed=True),
                Points("this k", places[k], 100 * covered),
            ],
            x_label="k, on a log scale",
            y_label="outcomes inside the interval, in per cent",
            y_range=(0, 100),
            x_log=True,
            x_ticks={place: f"{k:g}" if k else "emp." for k, place in places.items()},
        )
        readouts = {
            "inside": f"{covered:.1%}",
            "below": f"{(u < (1 - level) / 2).mean():.1%}",
            "above": f"{(u > (1 + level) / 2).mean():.1%}",
            **_counts(test, part(k, line, False)),
            "mean score": f"{test.score:.4f}",
        }
        return View([chart, pp_chart(test, "this k")], readouts)

    reach = Slider("k", "k", {f"{k:g}" if k else "empirical Bayes": k for k in places})
    level = Choice("level", "Interval", LEVELS, default=0.9, format=".0%")
    return Widget("Coverage against k", [reach, level, *controls], view)


def _parts(tests: Mapping[Any, BackTest], noun: str) -> tuple[Any, list[Slider]]:
    """A function that picks a test's triangles by line and by sharing, and the controls for it."""
    lines: dict[str, Hashable] = {}
    for test in tests.values():
        with suppress(ValueError):  # its keys name no lines
            lines |= {line_name(line): line for line in test.by_group()}
    shared_tests = cache(lambda: common(tests))

    @cache
    def part(name: Any, line: Hashable, shared: bool) -> BackTest:
        test = shared_tests()[name] if shared else tests[name]
        return test if line is None else test.by_group().get(line, test.on([]))

    sets = {f"those that every {noun} accepts": True, f"all that this {noun} accepts": False}
    return part, [
        Choice("line", "Line", {"all": None, **lines}),
        Choice("shared", "Triangles", sets),
    ]


def _counts(test: BackTest, whole: BackTest) -> dict[str, str]:
    return {
        "triangles shown": f"{len(test.outcomes)}",
        "refused": f"{len(whole.refusals)} of {len(whole.refusals) + len(whole.outcomes)}",
        "KS statistic": f"{test.distance:.3f}",
    }


def pp_chart(test: BackTest, label: str) -> Chart:
    """A back-test's p-p plot, with the band that chance allows."""
    u = test.pp()["percentile"]
    return Chart(
        [
            Band("within chance", *_band(len(u)), colour=5),
            Line("ideal", [0, 1], [0, 1], colour=0, dashed=True),
            Line(label, *staircase(u), colour=1),
        ],
        x_label="probability p",
        y_label="share of percentiles ≤ p",
        x_range=(0, 1),
        y_range=(0, 1),
    )
