from dataclasses import replace

import pytest

import bayesreserve as br
from bayesreserve.teaching.experiments import backtest_study, drift
from bayesreserve.teaching.widgets.drift import ingredients_widget, priors_widget

C = br.load("taylor_ashe").values
TRIANGLES = {
    "small": br.load("small_paid"),
    "trapezoid": C[:, :3],
    "tiny amounts": C[5:, :5] * 1e-9,
    "all but empty": [[0, 0, 5], [0, 0], [0]],
}


@pytest.fixture(scope="module")
def panel():
    whole = backtest_study.panel()
    return replace(whole, paid=dict(list(whole.paid.items())[::50]))


def assert_each_control_changes_the_readouts(widget):
    start = widget.at()
    assert "<svg" in "".join(start.fragments())
    for control in widget.controls:
        _, value = control.options[1 if control.start == 0 else 0]
        moved = widget.at(**{control.name: value})
        assert moved.charts
        assert moved.readouts != start.readouts, control.name


@pytest.mark.parametrize("name", TRIANGLES)
def test_each_prior_changes_the_prediction(name):
    assert_each_control_changes_the_readouts(priors_widget(TRIANGLES[name]))


@pytest.mark.parametrize("values", [[[0, 0, 0], [0, 0], [0]], [[5, 5, 5], [0, 0], [2]], C[:3, :3]])
def test_with_nothing_to_pay_the_priors_give_a_reason_and_no_chart(values):
    view = priors_widget(values).at(shock=0.3)
    assert not view.charts
    assert "predicts no payments" in view.note


def test_the_chart_marks_the_chain_ladder_and_the_outcome():
    marks = priors_widget(TRIANGLES["small"], outcome=250).at().charts[0].marks
    at = {mark.label: mark.x for mark in marks}
    assert at["chain ladder"] == pytest.approx(300 * 0.05 + 150 * 0.26 + 110 * 1.52)
    assert at["outcome"] == 250
    with pytest.raises(ValueError, match="outcome"):
        priors_widget(TRIANGLES["small"], outcome=float("nan"))


def test_each_ingredient_changes_the_back_test(panel):
    assert_each_control_changes_the_readouts(ingredients_widget(panel))


def test_the_readouts_are_those_of_the_ingredients_that_are_on(panel):
    readouts = ingredients_widget(panel).at(shocks=True).readouts
    test, mack = drift.back_test(panel, "shocks"), panel.test(br.chain_ladder)
    assert mack.refusals.empty
    assert readouts["KS statistic"] == f"{test.distance:.3f}"
    assert readouts["score / Mack's"] == f"{test.score / mack.score:.2f}"
