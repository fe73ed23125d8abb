import itertools

import numpy as np
import pytest

import bayesreserve as br
from bayesreserve.teaching.widgets.fullbayes import factor_prior_widget, sigma_prior_widget

PAID = br.load("wuthrich_merz_cumulative")
ZERO_START = br.Triangle(
    [[0, 20, 55, 70, 76, 78], [0, 35, 80, 96, 101], [0, 15, 48, 66], [0, 28, 61], [0, 31]]
)
TRIANGLES = [
    br.load("raa").truncate(3),
    br.Triangle([[10, 30, 33], [20, 50, 55], [15, 40, 44], [12, 35], [0]], developments="abc"),
    br.Triangle([[90, 80, 70], [95, 82, 75]]),
    ZERO_START,
    br.Triangle(
        [[None, 30, 36, 38], [20, 50, 55, 59], [15, None, 44, 45], [12, 35, 41], [14, 33], [16]],
        missing="unknown",
    ),
]


def test_the_sigma_widget_shows_the_librarys_errors():
    view = sigma_prior_widget(PAID).at(k=20)
    fit = br.bayesian_chain_ladder(PAID, 20)
    assert view.readouts["ultimate error"] == f"{fit.total_std_error:,.0f} (+34%)"
    assert view.readouts["one-year error"] == f"{fit.total_one_year_std_error:,.0f} (+29%)"


def test_the_last_posterior_lies_on_its_prior():
    view = sigma_prior_widget(PAID).at(development=8, shape="half-Cauchy")
    posterior, prior = view.charts[0].marks
    assert posterior.y == pytest.approx(prior.y, rel=1e-5)


def test_the_sigma_widget_says_where_the_error_is_infinite():
    widget = sigma_prior_widget(br.load("raa"))
    assert "largest k that works" in widget.at(k=5).note
    assert widget.at(k=2).charts[1].marks[0].x == [1.5, 2]
    assert widget.at().readouts == widget.at(k=2).readouts  # it opens where there is a result


def test_a_step_from_a_column_of_zeros_is_skipped():
    rest = br.Triangle(ZERO_START.cumulative.iloc[:, 1:])
    widget = sigma_prior_widget(ZERO_START)
    assert [value for _, value in widget.controls[2].options] == [1, 2, 3, 4]
    assert widget.at().readouts == sigma_prior_widget(rest).at().readouts
    view = factor_prior_widget(ZERO_START).at()
    assert view.readouts == factor_prior_widget(rest).at().readouts
    assert view.charts[0].marks[0].y.to_numpy() == pytest.approx([4 / 6, 3 / 5, 2 / 4, 1 / 3])


@pytest.mark.parametrize("make", [sigma_prior_widget, factor_prior_widget])
def test_a_triangle_with_no_step_to_show_is_refused(make):
    with pytest.raises(br.DataError, match="none can be shown"):
        make(br.Triangle([[0, 5], [0, 7]]))


@pytest.mark.parametrize("k", [None, 1, "5"])
def test_the_factor_widget_refuses_a_bad_reach(k):
    with pytest.raises(ValueError, match="k must be"):
        factor_prior_widget(PAID, k)


def test_the_strength_of_the_factor_prior_is_in_years_of_data():
    n = np.arange(9, 0, -1)
    bars = factor_prior_widget(PAID).at(years=2).charts[0].marks[0]
    assert bars.y.to_numpy() == pytest.approx(n / (n + 2))


@pytest.mark.parametrize("make", [sigma_prior_widget, factor_prior_widget])
@pytest.mark.parametrize("triangle", TRIANGLES)
def test_the_extreme_states_draw_on_awkward_triangles(make, triangle):
    widget = make(triangle)
    ends = [[(c.name, c.options[k][1]) for k in (0, -1)] for c in widget.controls]
    views = [widget.at(**dict(state)) for state in itertools.product(*ends)]
    assert any(view.charts for view in views)
    assert all(view.fragments() and view.note for view in views)
