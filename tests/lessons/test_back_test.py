"""The functions that the back-test shows, against the library and SciPy on other inputs."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import bayesreserve as br
from bayesreserve import backtest
from bayesreserve.models.chain_ladder import simulate_mack
from page_code import page_code


@pytest.fixture(scope="module")
def squares():
    fit = br.chain_ladder(br.load("abc"))
    return simulate_mack(fit.triangle.values[:, 0], fit.factors, fit.variances, 5, rng=1)


def test_the_hold_out_and_its_percentile(squares):
    page, outcomes = page_code("back-test/percentile"), backtest.run(br.chain_ladder, squares)
    for square, row in zip(squares, outcomes.outcomes.itertuples(), strict=True):
        known, R = page.hold_out(square)
        assert_allclose(known, backtest.cut(square).values)
        assert_allclose(R, row.outcome)
        assert_allclose(page.percentile(R, row.latest, row.reserve, row.std_error), row.percentile)


def test_the_loop_leaves_out_what_the_method_refuses(squares):
    given = [br.Triangle(square) for square in squares]
    given[1] = br.Triangle(-squares[1])
    test = backtest.run(br.chain_ladder, given)
    assert list(test.refusals.keys()) == [1]
    U = page_code("back-test/pp-plot").back_test(br.chain_ladder, given)
    assert_allclose(U, test.outcomes["percentile"])


@pytest.mark.parametrize(("a", "b", "n"), [(1, 1, 1), (1, 3, 7), (3, 1, 40), (0.5, 0.5, 200)])
def test_the_ks_statistic_and_coverage(a, b, n):
    page, U = page_code("back-test/pp-plot"), np.random.default_rng(n).beta(a, b, n)
    assert_allclose(page.ks_statistic(U), stats.kstest(U, "uniform").statistic)
    assert_allclose(page.ks_statistic(U), backtest.ks_distance(U))
    for p in (0.5, 0.9):
        assert page.coverage(U, p) == backtest.coverage(U, p)


@pytest.mark.parametrize("R", [-5, 20, 500])
def test_the_crps_is_the_integral_and_differs_from_the_librarys_by_the_equal_pairs(R):
    draws = np.random.default_rng(1).gamma(2, 10, 30)
    score, x = page_code("back-test/score").crps(draws, R), np.sort([*draws, R])
    F = (draws <= x[:-1, None]).mean(axis=1)
    assert_allclose(score, np.diff(x) @ (F - (x[:-1] >= R)) ** 2)
    error = abs(draws - R).mean()
    assert_allclose(error - score, (error - backtest.crps(draws, R)) * 29 / 30)


@pytest.mark.parametrize("R", [-1, 0, 2, 2.5, 99])
def test_the_percentile_from_draws(R):
    draws = np.random.default_rng(1).poisson(2, 50)
    U = page_code("back-test/fair-test").percentile_from_draws(draws, R, np.random.default_rng(2))
    assert_allclose(U, backtest.percentile(draws, R, rng=2))
