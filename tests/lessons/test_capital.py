"""The functions on the pages of the chapter on capital, held to the library on other data."""

import numpy as np
import pytest

import bayesreserve as br
from page_code import page_code


@pytest.fixture(scope="module", params=["triangle", "trapezoid"])
def mack(request):
    paid = br.load("taylor_ashe") if request.param == "triangle" else br.load("abc").truncate(6)
    return br.chain_ladder(paid)


def amounts(mack):
    """The latest amount, the factor and the volume of each development period."""
    f = mack.factors.values
    return mack.triangle.latest_values[::-1][: len(f)], f, mack.volumes.values


def test_the_cash_flows_and_their_present_value(mack):
    page = page_code("capital/discounting")
    flows = page.cash_flows(mack.completed.values, mack.triangle.latest_index)
    assert flows == pytest.approx(mack.cash_flows().values)
    assert page.best_estimate(flows, 0.07) == pytest.approx(mack.discounted_reserve(0.07))


def test_re_reserving_is_a_refit_of_the_longer_triangle(mack):
    L, f, S = amounts(mack)
    Y = f * np.random.default_rng(0).uniform(0.9, 1.2, len(f))
    C = mack.triangle.values.copy()
    for j in range(len(f)):
        C[-1 - j, j + 1] = L[j] * Y[j]
    cdr = mack.ultimate.sum() - br.chain_ladder(br.Triangle(C)).ultimate.sum()
    assert page_code("capital/re-reserving").re_reserve(L, f, S, Y) == pytest.approx(cdr)


def test_the_simulated_results_have_the_exact_mean_and_error(mack):
    page, n = page_code("capital/re-reserving"), 40_000
    fit = br.bayesian_chain_ladder(mack.triangle, k=None)
    rng, error = np.random.default_rng(1), fit.total_one_year_std_error
    Y = page.draw_link_ratios(*amounts(mack), fit.sigma_estimate.values, n, rng)
    cdr = page.re_reserve(*amounts(mack), Y)
    assert abs(cdr.mean()) < 4 * error / n**0.5
    assert cdr.std() == pytest.approx(error, rel=4 / (2 * n) ** 0.5)  # four standard errors


def test_the_risk_margin(mack):
    found = page_code("capital/risk-margin").risk_margin(mack.cash_flows().values, 500, 0.07, 0.04)
    assert found == pytest.approx(br.risk_margin(mack, 0.07, 0.04, capital=500).total)


def test_the_comparisons_in_the_solutions_hold():
    capital = page_code("capital/exercises").capital
    assert capital["uniform", 10] > 1.3 * capital["uniform", 5]
    assert capital["log-normal", 10] == pytest.approx(capital["log-normal", 5], rel=0.02)
