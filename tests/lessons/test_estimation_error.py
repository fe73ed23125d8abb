"""The functions that the chapter on the estimation error shows, on other triangles."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import bayesreserve as br
from bayesreserve.models.chain_ladder import gisler_model
from bayesreserve.teaching.experiments.gisler import rival_formulas
from page_code import page_code
from paper_table import missing_functions, paper_rows

TRIANGLES = {name: br.load(name) for name in ("taylor_ashe", "raa", "mortgage")}
TRIANGLES["trapezoid"] = br.Triangle(TRIANGLES["raa"].cumulative.iloc[:, :6])


@pytest.fixture(params=TRIANGLES)
def tri(request):
    return TRIANGLES[request.param]


def lesson(name):
    return page_code(f"estimation-error/{name}")


def estimates(tri):
    fit = br.chain_ladder(tri)
    return [x.to_numpy() for x in (fit.factors, fit.variances, fit.volumes)]


def open_years(tri):
    """Each open year's row, its latest amount, and f, s2 and S of its remaining periods."""
    f, s2, S = estimates(tri)
    years = enumerate(zip(tri.latest_values, tri.latest_index, strict=True))
    return [(i, latest, f[j:], s2[j:], S[j:]) for i, (latest, j) in years if j < len(f)]


def test_each_years_estimation_errors(tri):
    mack, bbmw, gamma = (
        br.chain_ladder(tri, estimation_error=name).parameter_error.to_numpy()
        for name in ("mack", "bbmw", "gamma")
    )
    for i, latest, f, s2, S in open_years(tri):
        assert_allclose(lesson("two-formulas").mack_and_bbmw(latest, f, s2, S), [mack[i], bbmw[i]])
        assert_allclose(lesson("normal-model").product_error(latest, f, s2 / S), bbmw[i])
        assert_allclose(lesson("gamma-model").gamma_error(latest, f, s2, S), gamma[i])


def test_the_totals_estimation_error_in_both_models(tri):
    f, s2, S = estimates(tri)
    posteriors = {"bbmw": (f, s2 / S), "gamma": lesson("gamma-model").gamma_posterior(f, s2, S)}
    for name, (mean, variance) in posteriors.items():
        ours = lesson("normal-model").total_estimation_error(tri.values, mean, variance)
        assert_allclose(ours, br.chain_ladder(tri, estimation_error=name).total_parameter_error)


def test_the_gamma_posterior_has_the_moments_of_an_inverse_gamma(tri):
    f, s2, S = estimates(tri)
    u = s2 / (S * f**2)
    expected = stats.invgamma(1 / u + 1, scale=f / u).stats()
    assert_allclose(lesson("gamma-model").gamma_posterior(f, s2, S), expected)


def test_the_gamma_error_is_infinite_once_a_relative_variance_reaches_one():
    f, s2, S = np.array([2.0, 1.5]), np.array([400.0, 1.0]), np.array([100.0, 100.0])
    assert lesson("gamma-model").gamma_error(10, f, s2, S) == np.inf


def test_each_years_process_errors(tri):
    normal, gamma = (gisler_model(tri, model=m).process_error for m in ("normal", "gamma"))
    mack, process_error = (
        br.chain_ladder(tri).process_error,
        lesson("process-variance").process_error,
    )
    for i, latest, f, s2, S in open_years(tri):
        v, u = s2 / S, s2 / (S * f**2)
        assert_allclose(process_error(latest, f, 0, s2), mack.iloc[i])
        assert_allclose(process_error(latest, f, v, s2), normal.iloc[i])
        assert_allclose(process_error(latest, f, v / (1 - u), s2 / (1 - u)), gamma.iloc[i])


def test_the_unbiased_error(tri):
    for _, latest, f, s2, S in open_years(tri):
        expected = latest * np.sqrt(rival_formulas(f, s2 / S)[0])
        assert_allclose(lesson("over-triangles").unbiased_error(latest, f, s2, S), expected)


def test_the_table_from_the_paper_to_the_code():
    assert missing_functions("estimation-error") == []
    assert len(paper_rows("estimation-error")) > 10
