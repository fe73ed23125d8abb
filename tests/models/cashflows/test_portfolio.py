import numpy as np
import pytest

import bayesreserve as br
from bayesreserve import cashflows as cf

RNG = np.random.default_rng(0)
BOOK = RNG.uniform(10, 100, (9, 5)), RNG.uniform(0.1, 0.4, (9, 5))
OPTIONS = {"cost_variance": 0.02, "economic_variance": 0.003, "exposures": 300, "survivors": 270}
CASE = br.annuity_cash_flows(*BOOK, **OPTIONS)


@pytest.mark.parametrize("seed", range(5))
def test_the_total_and_each_year_follow_4_5_to_4_7_as_written(seed):
    r, z, lam, a, d, c = np.random.default_rng(seed).uniform(0.1, 3, 6)
    NR, NB = 9, seed
    certain = br.annuity_cash_flows(*BOOK).summary()
    E, V = certain["reserve"], certain["std_error"] ** 2
    b = (CASE.total_std_error**2 - V["total"]) / (V["total"] + E["total"] ** 2)
    variance = (b + 1) * (1 + (NB * (z + r**2) + (d + a**2) * lam) / NR) * V + (
        (b + 1) * ((d + a**2) * (lam + c * lam**2) + lam**2 * d + z * NB**2) / NR**2
        + b * (1 + (r * NB + a * lam) / NR) ** 2
    ) * E**2
    fit = cf.portfolio_cash_flows(
        CASE,
        formula_claims=NB,
        formula_scale=r,
        formula_variance=z,
        unreported_claims=lam,
        unreported_scale=a,
        unreported_variance=d,
        contagion=c,
    )
    assert cf.common_variance(CASE) == pytest.approx(b)
    np.testing.assert_allclose(fit.summary()["reserve"], (NR + r * NB + a * lam) * E / NR)
    np.testing.assert_allclose(fit.summary()["std_error"] ** 2, variance)


def test_without_other_claims_the_case_reserved_figures_come_back():
    assert cf.portfolio_cash_flows(CASE).total_std_error == pytest.approx(CASE.total_std_error)
    np.testing.assert_allclose(
        cf.portfolio_cash_flows(CASE, approach="shared").covariance, CASE.covariance
    )
    third = cf.portfolio_cash_flows(CASE, kappa=cf.common_variance(CASE, year=3))
    assert third.std_error[3] == pytest.approx(CASE.std_error[3])


def test_copies_of_one_claimant_are_the_same_as_a_larger_book():
    few, many = (
        br.annuity_cash_flows(*(np.tile(part[0], (n, 1)) for part in BOOK), **OPTIONS)
        for n in (3, 10)
    )
    fit = cf.portfolio_cash_flows(few, formula_claims=7, approach="shared")
    np.testing.assert_allclose(fit.covariance, many.covariance)


def test_certain_and_identical_claims_have_no_variance_despite_rounding():
    for amount in np.random.default_rng(1).uniform(0, 100, (20, 4)):
        case = br.annuity_cash_flows(np.tile(amount, (7, 1)), np.zeros((7, 4)))
        fit = cf.portfolio_cash_flows(case, formula_claims=3, approach="shared")
        assert fit.total_std_error < 1e-7 * fit.total_reserve


def test_the_common_variance_inherits_the_printed_shortfall():
    printed = br.annuity_cash_flows(*BOOK, **OPTIONS, variance="printed")
    assert cf.common_variance(printed) < cf.common_variance(CASE)
    assert cf.common_variance(CASE.certain) == 0
    assert cf.common_variance(br.annuity_cash_flows([0], [0.5])) == 0


def test_a_common_variance_below_zero_is_refused():
    case = br.annuity_cash_flows([0, 1], [0.1, 0.1], exposures=100, survivors=90)
    with pytest.raises(br.DataError, match="below zero"):
        cf.portfolio_cash_flows(case)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"formula_claims": 1.5}, "whole number"),
        ({"contagion": -0.1}, "contagion must be at least 0"),
        ({"unreported_scale": 0}, "above 0"),
        ({"approach": "other"}, "'paper', 'shared'"),
        ({"approach": "shared", "kappa": 0.1}, "kappa belongs"),
        ({"unreported_claims": 1e200}, "too large"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        cf.portfolio_cash_flows(CASE, **options)


def test_the_case_and_the_year_are_checked():
    with pytest.raises(ValueError, match="annuity_cash_flows"):
        cf.portfolio_cash_flows(BOOK)
    with pytest.raises(ValueError, match="payment year"):
        cf.common_variance(CASE, year=6)
