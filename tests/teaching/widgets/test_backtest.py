from functools import partial

import numpy as np
import pytest
from scipy import stats

import bayesreserve as br
from bayesreserve import backtest
from bayesreserve.teaching.experiments import backtest_study
from bayesreserve.teaching.figures import backtest as backtest_plots
from bayesreserve.teaching.widgets.backtest import coverage_widget, forecaster_widget, method_widget

SQUARES = dict(list(backtest_study.panel().paid.items())[::10])
TESTS = {
    k: backtest.run(partial(br.bayesian_chain_ladder, k=k), SQUARES, draws=200, rng=1)
    for k in (10, None, 3)
}


def test_the_curve_is_the_coverage_on_common_triangles_in_order_of_k():
    line = coverage_widget(TESTS).at(level=0.5).charts[0].marks[0]
    shared = backtest.common(TESTS)
    assert line.x == [1, 3, 10]
    assert line.y == [100 * shared[k].coverage(0.5) for k in (None, 3, 10)]


def test_the_readouts_account_for_every_outcome_and_refusal():
    readouts = coverage_widget(TESTS).at(k=10, shared=False).readouts
    shares = [float(readouts[name][:-1]) for name in ("inside", "below", "above")]
    assert sum(shares) == pytest.approx(100, abs=0.15)  # three roundings
    refused = len(SQUARES) - int(readouts["triangles shown"])
    assert refused > 0
    assert readouts["refused"] == f"{refused} of {len(SQUARES)}"


def test_the_method_widget_shows_one_line():
    view = method_widget({"x": TESTS[3]}).at(line="workers_compensation")
    assert (
        view.readouts["KS statistic"]
        == f"{TESTS[3].by_group()['workers_compensation'].distance:.3f}"
    )


def test_a_k_that_takes_nothing_gets_a_note_and_keys_need_no_lines():
    squares = list(SQUARES.values())[5:7]
    tests = {k: backtest.run(partial(br.bayesian_chain_ladder, k=k), squares) for k in (None, 1e6)}
    widget = coverage_widget(tests)
    assert "every method" in widget.at().note
    assert "largest k that works" in widget.at(k=1e6, shared=False).note
    assert widget.at(shared=False).charts[0].marks[0].x == [1]
    assert "br-chart" in widget.to_html()


def test_the_plotted_curve_has_the_distance_as_its_largest_gap():
    axes = backtest_plots.pp_figure({name: {"x": TESTS[3]} for name in "abc"}).axes
    p, share = axes[0].lines[-1].get_data()
    assert np.abs(share - p).max() == pytest.approx(TESTS[3].distance)
    assert [ax.get_visible() for ax in axes] == [True, True, True, False]


def test_the_spoilt_forecast_has_the_curve_and_the_misses_of_a_simulation():
    view = forecaster_widget(TESTS[3]).at(bias=0.4, width=0.5)
    u = stats.norm(0.4, 0.5).cdf(np.random.default_rng(1).standard_normal(100_000))
    _, curve, real = view.charts[1].marks
    inner = np.asarray(curve.x)[1:-1]
    simulated = (u[:, None] <= inner).mean(axis=0)
    assert np.asarray(curve.y)[1:-1] == pytest.approx(simulated, abs=0.007)  # 4 standard errors
    for readout, share in zip(view.readouts.values(), (u < 0.05, u > 0.95), strict=True):
        assert int(readout.split("%")[0]) == pytest.approx(100 * share.mean(), abs=1.2)  # rounded
    found = TESTS[3].outcomes["percentile"]
    assert list(real.y) == [(found <= p).mean() for p in real.x]
