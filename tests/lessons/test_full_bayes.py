"""The functions on the pages of the chapter on full Bayes, held to the library on other data."""

import re

import numpy as np
import pytest

import bayesreserve as br
from outline.contents import read_text
from page_code import page_code

K = 3


@pytest.fixture(scope="module", params=["triangle", "trapezoid"])
def paid(request):
    triangle = br.load("taylor_ashe")
    return triangle if request.param == "triangle" else br.load("abc").truncate(6)


@pytest.fixture(scope="module")
def mack(paid):
    return br.chain_ladder(paid)


@pytest.fixture(scope="module")
def full(paid):
    return br.bayesian_chain_ladder(paid, K)


@pytest.fixture(scope="module")
def Psi(paid):
    return page_code("full-bayes/long-term").mean_psi(paid, K)


def test_merz_wuthrich(paid, mack):
    msep, total = page_code("full-bayes/merz-wuthrich").merz_wuthrich(
        paid.values, mack.factors.values, mack.variances.values
    )
    assert msep == pytest.approx(mack.one_year_std_error.values**2)
    assert total == pytest.approx(mack.total_one_year_std_error**2)


def test_the_yearly_variances(paid, mack):
    sigma2, yearly = (mack.variances / mack.factors**2).values, mack.run_off().values ** 2
    for i in range(paid.shape[0]):
        found = page_code("full-bayes/run-off").yearly_variances(
            mack.completed.values, paid.latest_index, sigma2, i
        )
        assert found == pytest.approx(yearly[i, : len(found)])
        assert found.sum() == pytest.approx(mack.std_error.iloc[i] ** 2)


def test_the_credibility_factor(paid, mack):
    fit = br.bayesian_chain_ladder(paid, None, sigma=40, prior_factors=1.2, prior_shape=300)
    z, mean, Psi = page_code("full-bayes/model").factor_given_sigma(
        mack.factors.values, mack.volumes.values, 40**2, 1.2, 300
    )
    assert z == pytest.approx(fit.credibility.values)
    assert mean == pytest.approx(fit.factors.values)
    estimation = fit.ultimate.iloc[-1] ** 2 * (np.prod(1 + Psi) - 1)
    assert estimation == pytest.approx(fit.parameter_error.iloc[-1] ** 2)


def test_the_posterior_of_sigma_on_a_grid(paid, full):
    for j, estimate in enumerate(full.sigma_estimate):
        sigma, p = page_code("full-bayes/volatility").sigma_posterior(
            paid.values, j, K * estimate, 1000
        )
        # The page leaves out Stirling's remainders, which matter most in a volatile period: 2%.
        assert p @ sigma**2 == pytest.approx(full.sigma_rms.iloc[j] ** 2, rel=0.03)


def test_the_exact_posterior_of_sigma(paid, full):
    for j, (label, estimate) in enumerate(full.sigma_estimate.items()):
        now, later = paid.values[paid.latest_index > j, j : j + 2].T
        sigma = estimate * np.array([0.5, 1, 2.5])
        page = [
            page_code("full-bayes/posterior").log_likelihood(now, later / now, s) for s in sigma
        ]
        assert np.ptp(page - np.log(full.sigma_density(label, sigma))) < 1e-6


def test_the_ultimate_error(paid, mack, full, Psi):
    msep, total = page_code("full-bayes/long-term").ultimate_msep(
        mack.completed.values, paid.latest_index, Psi
    )
    # The midpoint rule with 1,000 points is good to about one part in a million.
    assert msep == pytest.approx(full.std_error.values**2, rel=1e-5)
    assert total == pytest.approx(full.total_std_error**2, rel=1e-5)


def test_the_one_year_error(paid, mack, full, Psi):
    msep, total = page_code("full-bayes/one-year").one_year_msep(
        mack.completed.values, paid.latest_index, Psi
    )
    assert msep == pytest.approx(full.one_year_std_error.values**2, rel=1e-5)
    assert total == pytest.approx(full.total_one_year_std_error**2, rel=1e-5)


def test_every_function_in_the_table_from_the_paper_to_the_code_exists():
    table = read_text("full-bayes/paper").split("| In the paper |")[1].split("\n\n")[0]
    owners = {"br": br, "fit": br.bayesian_chain_ladder(br.load("small_paid"), K)}
    named = [(row, name) for row in table.splitlines() for name in re.findall(r" `([\w.]+)`", row)]
    assert len(named) > 25
    for row, name in named:
        owner, _, attribute = name.rpartition(".")
        lessons = [page_code(f"full-bayes/{page}") for page in re.findall(r"\((\S+)\.md\)", row)]
        assert any(hasattr(x, attribute) for x in ([owners[owner]] if owner else lessons)), name


def test_the_comparisons_in_the_solutions_hold():
    page = page_code("full-bayes/exercises")
    uniform, log_normal = page.found.pct_change().iloc[-1]
    assert uniform > 0.2 and log_normal < 0.001
    plug_in, full = page.hits.mean()
    assert plug_in < 0.9 < full
    assert page.bayes.total_std_error < page.plug_in.total_std_error
    rises = (page.bayes.std_error > page.plug_in.std_error).tolist()
    assert rises == [False, *[True] * 8, False]
    assert page.fit.total_std_error > br.bayesian_chain_ladder(page.tamed, None).total_std_error
