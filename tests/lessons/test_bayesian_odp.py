"""The functions that the ODP chapter shows, on other triangles than the page's."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import bayesreserve as br
from bayesreserve.models.odp import formulas
from page_code import page_code
from paper_table import missing_functions, paper_rows

ASHE = br.load("taylor_ashe")
TRIANGLES = {
    "taylor_ashe": ASHE,
    "wuthrich_merz": br.load("wuthrich_merz_incremental"),
    "trapezoid": br.Triangle(ASHE.cumulative.iloc[:, :6]),
}
squares_only = pytest.mark.parametrize("tri", ["taylor_ashe", "wuthrich_merz"], indirect=True)


@pytest.fixture(params=TRIANGLES)
def tri(request):
    return TRIANGLES[request.param]


def lesson(name):
    return page_code(f"bayesian-odp/{name}")


def ingredients(tri):
    """The factors, the volumes, the dispersion, and priors that disagree with the triangle."""
    fit = br.chain_ladder(tri)
    m = fit.ultimate.to_numpy() * np.linspace(0.9, 1.3, tri.shape[0])
    return fit.factors.to_numpy(), fit.volumes.to_numpy(), br.odp(tri).dispersion, m


def library_map(tri, m, a):
    return br.odp_map(tri, prior_ultimate=m, a=a, draws=16, rng=1)


def test_bornhuetter_ferguson_and_its_error(tri):
    f, S, phi, m = ingredients(tri)
    fit = br.bornhuetter_ferguson(tri, prior_ultimate=m, prior_cv=0.08)
    R = lesson("bornhuetter-ferguson").bf_reserves(tri.values, f, m)
    assert_allclose(R, fit.reserve, atol=1e-6)
    error = lesson("patterns").bf_error(tri.values, f, S, m, R, 0.08, phi)
    assert_allclose(error, fit.total_std_error)


def test_the_fit_its_dispersion_and_its_error_are_those_of_statsmodels(tri):
    X, seen = tri.increments, tri.observed
    i, j = np.indices(tri.shape)
    # An intercept, and contrasts with the first row and column: not the page's coding.
    dummies = [np.eye(n)[k][..., 1:] for n, k in zip(tri.shape, (i, j), strict=True)]
    Z = np.concatenate([np.ones((*tri.shape, 1)), *dummies], axis=-1)
    glm = sm.GLM(X[seen], Z[seen], family=sm.families.Poisson()).fit(scale="X2", tol=1e-10)
    mean = lesson("model").fit_glm(X)
    phi = lesson("model").pearson_dispersion(X, mean)
    assert_allclose(mean, np.exp(Z @ glm.params), rtol=1e-8)
    assert_allclose(phi, glm.scale, rtol=1e-8)
    gradient = mean[~seen] @ Z[~seen]
    msep = phi * mean[~seen].sum() + gradient @ glm.cov_params() @ gradient
    f, S, _, _ = ingredients(tri)
    # statsmodels takes the covariance from the weights of its last iteration but one.
    assert_allclose(lesson("exact").odp_error(tri.values, f, S, phi), msep**0.5, rtol=1e-6)


def test_the_fit_its_dispersion_and_its_error_are_the_librarys(tri):
    fit, (f, S, phi, _) = br.odp(tri), ingredients(tri)
    for mean in (
        lesson("model").fit_glm(tri.increments),
        lesson("bootstrap").fitted_means(tri.increments),
    ):
        assert_allclose(mean, fit.fitted)
        assert_allclose(lesson("model").pearson_dispersion(tri.increments, mean), phi)
    assert_allclose(lesson("exact").odp_error(tri.values, f, S, phi), fit.total_std_error)


def test_the_bootstrap(tri):
    ours = lesson("bootstrap").bootstrap(tri.increments, 400, np.random.default_rng(1))
    same = formulas.bootstrap(tri.increments, tri.observed, 100, np.random.default_rng(1))
    assert_allclose(ours[:100], same)
    fit = br.odp(tri)
    # Four standard errors of a mean, and of a standard deviation, of 400 draws.
    assert abs(ours.mean() - fit.total_reserve) < 4 * fit.total_std_error / 20
    assert ours.std() == pytest.approx(fit.total_std_error, rel=4 / 800**0.5)


@pytest.mark.parametrize("a", [0, 30, 1e5])
def test_credibility_gives_the_mean_of_the_gamma_posterior(tri, a):
    _, _, phi, m = ingredients(tri)
    P, beta = tri.latest_values, tri.observed @ br.odp(tri).pattern.to_numpy()
    mean = (a + P / phi) / (a / m + beta / phi)
    ours = lesson("blend").credibility_reserves(P, beta, m, a, phi)
    assert_allclose(ours, (1 - beta) * mean, atol=1e-6)


@pytest.mark.parametrize("a", [0, 100])
def test_the_gibbs_sampler(tri, a):
    _, _, phi, m = ingredients(tri)
    start = np.full(tri.shape[1], 0.1)
    chain = lesson("gibbs").gibbs(tri.increments, m, a, phi, start, 2600, np.random.default_rng(1))
    fit = br.bayesian_odp(tri, prior_ultimate=m, a=a, draws=20_000, rng=1)
    # Four standard errors, if the 2,500 sweeps are worth 1,000 independent draws.
    assert abs(chain[100:].mean() - fit.total_reserve) < 4 * fit.total_parameter_error / 1000**0.5
    assert chain[100:].std() == pytest.approx(fit.total_parameter_error, rel=4 / 2000**0.5)


def test_the_exact_posteriors(tri):
    _, _, phi, m = ingredients(tri)
    flat = lesson("exact").flat_prior_reserves(tri.increments, phi)
    assert_allclose(flat, br.bayesian_odp(tri).reserve, atol=1e-6)
    fit = br.bayesian_odp(tri, prior_ultimate=m, a=np.inf)
    strong = lesson("patterns").strong_prior(tri.increments, m, phi)
    assert_allclose(strong, [fit.total_reserve, fit.total_std_error])


@pytest.mark.parametrize("a", [30, 1000])
def test_the_map_estimate(tri, a):
    _, _, phi, m = ingredients(tri)
    mu, gamma = lesson("mode").map_estimate(tri.increments, m, a, phi)
    fit = library_map(tri, m, a)
    assert_allclose(mu, fit.mu)
    assert_allclose(gamma, fit.gamma)


@squares_only
def test_the_recursion_and_the_closed_forms(tri):
    page, P, (_, S, phi, m) = lesson("recursion"), tri.latest_values, ingredients(tri)
    mu = library_map(tri, m, 50).mu.to_numpy()
    assert_allclose(page.row_parameters(mu[0], P, S, m, 50, phi), mu)
    equal = np.full(len(m), m.mean())
    assert_allclose(page.closed_form(P, S, equal, 50, phi), library_map(tri, equal, 50).mu)
    # The limit is approached in proportion to a.
    assert_allclose(page.closed_form(P, S, m, 0, phi), library_map(tri, m, 1e-5).mu, rtol=1e-6)


@squares_only
def test_the_closed_form_is_proposition_3_6_as_its_authors_write_it(tri):
    _, S, phi, m = ingredients(tri)
    n, X = len(m) - 1, tri.increments.copy()
    X[0, 1:] -= phi
    X[1:, 0] -= phi
    X[0, 0] += (n - 1) * phi
    C = X.cumsum(axis=1)
    factor = np.array([C[: n - j + 1, j].sum() / C[: n - j, j].sum() for j in range(n)])
    terms = [
        C[n - j, j] / C[: n - j, j].sum() * factor[j + 1 :].prod() / m[n - j] for j in range(n)
    ]
    ours = lesson("recursion").closed_form(tri.latest_values, S, m, 0, phi)
    assert_allclose(ours[0], (n + 1) / (1 / m[0] + sum(terms)))


def test_the_table_from_the_paper_to_the_code():
    assert missing_functions("bayesian-odp") == []
    listed = " ".join(row[0] for row in paper_rows("bayesian-odp"))
    results = [
        "Lemma 3.2",
        "Lemma 3.3",
        "Theorem 3.4",
        "Remarks 3.5",
        "Proposition 3.6",
        "Lemma A.1",
    ]
    results += [f"Table {k}" for k in range(1, 5)] + [f"Figure {k}" for k in range(1, 6)]
    assert [result for result in results if result not in listed] == []
