"""The functions on the pages of the chapter on intervals, against the library on other data."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import bayesreserve as br
from bayesreserve.models.drifting import formulas
from bayesreserve.models.drifting.posterior import Priors, average_cell, fit
from page_code import page_code

ASHE = br.load("taylor_ashe")
each_triangle = pytest.mark.parametrize("paid", [ASHE, ASHE.truncate(6), br.load("abc")])


def factors(triangle):
    return br.chain_ladder(triangle).factors.to_numpy()


def posterior(paid, shock=0.0, credibility=1.0):
    priors = Priors(0.05, np.array([shock]), np.array([credibility]), 0.5, 0.5, 0.02, 1)
    return fit(paid, priors, average_cell(paid))


@each_triangle
def test_the_rates_are_the_factors_and_the_dispersion_is_pearsons(paid):
    rho, phi = page_code("intervals/lumps").rates_and_dispersion(paid.values)
    assert_allclose(1 + rho, factors(paid))
    m = paid.values[:, :-1] * rho
    squares = ((paid.increments[:, 1:] - m) ** 2 / m)[paid.observed[:, 1:]]
    assert phi == pytest.approx(squares.sum() / (len(squares) - len(rho)))


@pytest.mark.parametrize("K", [0.0, 3.0, 900.0])
def test_the_credibility_rate(K):
    rate, _ = page_code("intervals/lumps").credibility_rate(K, 500, 0.25, 7)
    assert rate == pytest.approx(formulas.shrunk_rate(*np.array([K, 500, 0.1, 7]))[0])


@each_triangle
def test_the_neighbours_and_the_bases(paid):
    page, library = page_code("intervals/neighbours"), posterior(paid, credibility=0.4)
    N = page.neighbours(paid.values, factors(paid))
    assert_allclose(N[:, :-1], library.unit * library.N[0])
    S = page.bases(paid.values, N, 0.4)[:, :-1].sum(axis=0, where=paid.observed[:, 1:])
    assert_allclose(S, library.unit * library.S[0])


@each_triangle
def test_the_trend(paid):
    library, phi = posterior(paid), 0.01
    mean, variance = formulas.credible(library.values[0, 0], library.projections[0, 0], phi)
    row = 0.05 * library.vectors[0, 0, 0]
    found = page_code("intervals/drift").settlement_trend(paid.values, phi * library.unit)
    assert_allclose(found, [row @ mean, np.sqrt(row**2 @ variance)])


@each_triangle
def test_the_error_from_shocks(paid):
    flows = br.chain_ladder(paid).cash_flows().to_numpy()
    V_W = np.expm1(0.3**2 * np.arange(1, len(flows) + 1))
    error = page_code("intervals/shocks").shock_error(flows, 0.3)
    assert error**2 == pytest.approx(formulas.shock_variance(flows, V_W))
    assert error**2 == pytest.approx(flows @ np.minimum.outer(V_W, V_W) @ flows)


@pytest.mark.parametrize("columns", [10, 6])
def test_the_combined_reserves_average_the_librarys_two_estimates(columns):
    C, H = (br.load(f"usaa_{kind}").truncate(columns) for kind in ("paid", "incurred"))
    cells = H.cumulative  # every finished year gets the same open share, which is then the lowest
    cells.iloc[:, -1] = 1.001 * C.values[:, -1]
    H = br.Triangle(cells)
    plain = {"drift": 0, "shock": 0, "credibility": 1, "decay": None, "draws": 2000, "rng": 1}
    both = [br.drifting_chain_ladder(C, H, incurred_weight=w, **plain) for w in (0, 1)]
    combined = page_code("intervals/incurred").combined_reserves
    found = combined(C.values, H.values, factors(C), factors(H))
    noise = 4 * np.mean([each.parameter_error for each in both], axis=0) / 2000**0.5  # of the draws
    assert (abs(found - np.mean([each.reserve for each in both], axis=0)) <= noise + 1e-6).all()


@each_triangle
def test_the_marginal_likelihood(paid):
    page, library, J = page_code("intervals/derivation"), posterior(paid, 0.3), paid.shape[1] - 1
    r, G = page.regression(paid.values, 0.3)
    near = library.weights[0, 0].argmax() + np.arange(-2, 3)
    phis = library.unit * library.phi[near]
    found = np.array([page.log_marginal_likelihood(r, G, phi, J) for phi in phis])
    prior = -(np.log(library.phi[near] / 0.02) ** 2) / 8
    assert_allclose(np.diff(found + prior), np.diff(np.log(library.weights[0, 0, near])))
    normal = [stats.multivariate_normal(cov=G @ G.T + phi * np.eye(len(r))) for phi in phis]
    direct = [each.logpdf(r) for each in normal] + J / 2 * np.log(phis)
    assert_allclose(np.diff(found), np.diff(direct))
