"""The functions that the primer shows, against the library on triangles that it does not show."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import bayesreserve as br
from page_code import page_code

SHAPES = {
    "raa": br.load("raa").values,
    "mortgage": br.load("mortgage").values,
    "falling": br.load("usaa_incurred").values,
    "trapezoid": br.load("abc").values[:, :7],
}


@pytest.fixture(params=SHAPES)
def C(request):
    values = SHAPES[request.param].copy()
    values.flags.writeable = False  # no function may change its input
    return values


@pytest.fixture
def fit(C):
    return br.chain_ladder(C)


@pytest.fixture
def estimates(fit):
    return fit.factors.to_numpy(), fit.variances.to_numpy()


def test_increments_and_totals(C):
    page, X = page_code("primer/triangle"), br.Triangle(C).increments
    assert_allclose(page.increments(C), X)
    assert_allclose(page.cumulative(X), C)


def test_factors_the_completed_triangle_and_reserves(C, fit):
    page = page_code("primer/chain-ladder")
    f = page.factors(C)
    assert_allclose(f, fit.factors)
    assert_allclose(page.complete(C, f), fit.completed)
    assert_allclose(page.reserves(C, f), fit.reserve, atol=1e-6)


def test_variances(C, estimates):
    f, s2 = estimates
    assert_allclose(page_code("primer/mack-model").variances(C, f), s2)


def test_macks_error_in_total_by_year_and_by_source(C, fit, estimates):
    page = page_code("primer/mack-formula")
    assert_allclose(page.mack_error(C, *estimates), fit.total_std_error)
    assert_allclose(page.mack_error_by_year(C, *estimates), fit.std_error)
    parts = page_code("primer/derivation").mack_parts(C, *estimates)
    assert_allclose(np.sqrt(parts), [fit.total_process_error, fit.total_parameter_error])


def test_residuals_and_the_calendar_test(C, estimates):
    page, test = page_code("primer/checks"), br.calendar_year_test(C)
    assert_allclose(page.residuals(C, *estimates), br.mack_residuals(C).table)
    assert_allclose(page.calendar_test(C), [test.statistic, test.mean, test.variance])


def test_the_development_result(C, fit):
    result = page_code("primer/one-year").development_result
    rows, columns = np.nonzero(np.isnan(C).cumsum(axis=1) == 1)
    forecast = fit.completed.to_numpy()[rows, columns]
    assert_allclose(result(C, forecast), 0, atol=1e-6)
    forecast[-1] += 100  # in the youngest year, so no other year's factors change
    assert_allclose(result(C, forecast).sum(), -100 * fit.factors.iloc[1:].prod())


def test_credibility_is_the_chain_ladder_with_one_more_row(C, fit):
    f, s2, S = fit.factors[0], fit.variances[0], fit.volumes[0]
    _, mean, variance = page_code("primer/bayes").credibility(f, s2, S, 1.5, 0.04)
    longer = br.chain_ladder(np.vstack([[s2 / 0.04, 1.5 * s2 / 0.04], C[:, :2]]))
    assert_allclose([mean, variance], [longer.factors[0], s2 / longer.volumes[0]])


def test_a_period_without_one_link_ratio(C):
    fit = br.chain_ladder(C, exclude=[(2, 1)])
    rows = [i for i in range(len(C) - 2) if i != 2]
    found = page_code("primer/judgment").estimate_period(C, 1, rows)
    assert_allclose(found, [fit.factors[1], fit.variances[1]])


@pytest.mark.parametrize("name", ["raa", "mortgage", "trapezoid"])
def test_the_exponential_tail(name):
    f = br.chain_ladder(SHAPES[name], tail="exponential").factors.to_numpy()
    assert_allclose(page_code("primer/beyond").exponential_tail(f[:-1]), f[-1])


def test_cape_cod(C, fit):
    paid, premium = fit.latest.to_numpy(), np.linspace(1, 2, len(C)) * np.nanmax(C)
    beta, m = paid / fit.ultimate.to_numpy(), br.cape_cod(C, premium)
    q, reserves = page_code("primer/beyond").cape_cod(paid, beta, premium)
    assert_allclose(q * premium, m)
    assert_allclose(reserves, (1 - beta) * m)
