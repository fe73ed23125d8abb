import pytest

import bayesreserve as br
from bayesreserve import cashflows as cf
from bayesreserve.teaching.widgets import cashflow as widgets

BOOK = cf.claim_book(br.load("invented_claimants").head(40), cf.life_table())
CASE = br.annuity_cash_flows(*BOOK, cost_variance=0.14**2, economic_variance=0.022**2)
WIDGETS = {
    "study": widgets.study_widget(BOOK),
    "shocks": widgets.shocks_widget(BOOK),
    "size": widgets.diversification_widget(CASE),
    "contagion": widgets.contagion_widget(CASE),
}


def figure(view, label):
    return float(view.readouts[label].rstrip("m%").replace(",", ""))


@pytest.mark.parametrize("name", WIDGETS)
def test_every_position_of_every_control_gives_a_view_of_its_own(name):
    widget = WIDGETS[name]
    for control in widget.controls:
        views = [widget.at(**{control.name: value}) for _, value in control.options]
        assert all(view.charts for view in views)
        assert len({"".join(view.fragments()) for view in views}) == len(views)


def test_the_readouts_are_the_librarys_figures():
    error = figure(WIDGETS["shocks"].at(), "standard error")
    assert error == pytest.approx(CASE.total_std_error / 1e6, abs=0.05)
    cv = figure(WIDGETS["size"].at(claimants=40), "total")
    assert cv == pytest.approx(100 * CASE.total_std_error / CASE.total_reserve, abs=0.05)


def test_a_prior_that_agrees_narrows_the_error_and_a_gloomy_one_widens_it():
    agrees, uniform, gloomy = (
        figure(WIDGETS["study"].at(prior=prior), "standard error")
        for prior in [(980, 20), (1, 1), (900, 100)]
    )
    assert agrees < uniform < gloomy


@pytest.mark.parametrize(
    ("widget", "empty"),
    [
        (widgets.study_widget, ([0], [0.1])),
        (widgets.shocks_widget, ([0], [0.1])),
        (widgets.diversification_widget, br.annuity_cash_flows([1], [0])),
        (widgets.contagion_widget, br.annuity_cash_flows([0], [0.1])),
    ],
)
def test_a_widget_says_what_it_takes(widget, empty):
    with pytest.raises(ValueError, match=r"not (be )?a Triangle"):
        widget(br.load("taylor_ashe"))
    with pytest.raises(br.DataError, match="nothing to show"):
        widget(empty)
