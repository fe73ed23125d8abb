"""The functions that the chapter on tail factors shows, against the library on other triangles."""

import re

import numpy as np
import pytest

import bayesreserve as br
from outline.contents import read_entries, read_text
from page_code import page_code

DAHMS = br.load("dahms_paid"), br.load("dahms_incurred")
PAIRS = {
    "dahms": DAHMS,
    "usaa": (br.load("usaa_paid"), br.load("usaa_incurred")),
    "trapezoid": tuple(triangle.truncate(6) for triangle in DAHMS),
}
each_pair = pytest.mark.parametrize(("paid", "incurred"), PAIRS.values(), ids=PAIRS)


def lesson(name):
    return page_code(f"tail-factors/{name}")


def variances(fit):
    """nu[j]^2 for j up to J + 1, and tau[j]^2 for j up to J."""
    nu2 = fit.nu.to_numpy() ** 2
    return nu2, np.append(np.full(len(nu2) - 2, fit.tau**2), fit.tail_variance)


@pytest.mark.parametrize(
    ("curve", "excess"),
    [("exponential", lambda j: 0.8 * 0.6**j), ("inverse power", lambda j: 2 / (j + 1) ** 1.5)],
)
def test_a_fitted_curve_continues_factors_that_lie_on_it(curve, excess):
    f, later = 1 + excess(np.arange(7)), np.arange(7, 12)
    f[:2] = 9  # before `first`, so ignored
    assert lesson("the-tail").fitted_factors(f, 2, later, curve) == pytest.approx(1 + excess(later))


@each_pair
def test_hertigs_reserves_and_error_are_the_librarys(paid, incurred):
    fit, first, second = br.hertig(paid), lesson("hertig"), lesson("hertig-error")
    N, xi_bar, nu2 = first.hertig_parameters(paid.values)
    assert nu2[1:] == pytest.approx(fit.nu.to_numpy()[1:] ** 2)
    reserves = first.hertig_reserves(paid.values, N, xi_bar, nu2)
    assert reserves == pytest.approx(fit.reserve.to_numpy())
    growth = second.hertig_growth(paid.latest_index, paid.observed.sum(axis=0), xi_bar, nu2)
    totals = second.log_normal_reserve(paid.latest_values, *growth)
    assert totals == pytest.approx((fit.total_reserve, fit.total_std_error))


@each_pair
@pytest.mark.parametrize("back", [0, 1, 3])
def test_the_paid_incurred_chain_is_the_librarys(paid, incurred, back):
    j_star = paid.shape[1] - 1 - back
    fit = br.paid_incurred_chain(paid, incurred, j_star=j_star)
    nu2, tau2 = variances(fit)
    Phi_hat, Sigma = lesson("several-years").pattern_posterior(
        paid.values, incurred.values, j_star, br.hertig(paid).posterior_mean, nu2, tau2
    )
    assert Phi_hat == pytest.approx(fit.posterior_mean.to_numpy())
    assert Sigma == pytest.approx(fit.posterior_covariance.to_numpy())

    ratio = lesson("case-reserves").adjusted_log_ratio
    years = zip(paid.latest_values, incurred.latest_values, paid.latest_index, strict=True)
    Lambda_tilde, z = np.transpose(
        [ratio(C, H, nu2[j + 1 :], tau2[j:]) if j >= j_star else (0, 0) for C, H, j in years]
    )
    assert z == pytest.approx(fit.incurred_weights.to_numpy())
    totals = lesson("reserve").paid_incurred_reserve(
        paid.values, Phi_hat, Sigma, nu2, Lambda_tilde, z
    )
    assert totals == pytest.approx((fit.total_reserve, fit.total_std_error))


@each_pair
def test_the_ultimate_with_a_known_pattern_is_the_librarys(paid, incurred):
    J, page = paid.shape[1] - 1, lesson("case-reserves")
    Phi = np.linspace(0.2, 0.02, J + 2)
    fit = br.paid_incurred_chain(paid, incurred, j_star=J - 2, prior_mean=Phi, prior_sd=0)
    nu2, tau2 = variances(fit)
    i = list(paid.latest_index).index(J - 2)
    C, H = paid.latest_values[i], incurred.latest_values[i]
    observed = page.adjusted_log_ratio(C, H, nu2[-3:], tau2[-3:])
    ultimate = page.combined_ultimate(C, *observed, Phi[-3:], nu2[-3:])
    assert ultimate == pytest.approx(fit.ultimate.iloc[i])


@pytest.mark.parametrize("name", ["dahms", "usaa"])
def test_the_oldest_year_and_then_one_more_give_the_librarys_patterns(name):
    paid, incurred = PAIRS[name]
    one, two = (br.paid_incurred_chain(paid, incurred, j_star=j) for j in (9, 8))
    nu2, tau2 = variances(one)
    C, H = paid.values, incurred.values
    first = lesson("reserve").pattern_with_tail(C, H, br.hertig(paid).posterior_mean, nu2, tau2[-1])
    e, V_H = 1.0 * (np.arange(11) > 8), tau2[8:].sum()
    y = np.log(H[1, 8] / C[1, 8]) + V_H / 2
    second = lesson("conditioning").condition(*first, e, y, e @ nu2 + V_H)
    for (mean, covariance), fit in ((first, one), (second, two)):
        assert mean == pytest.approx(fit.posterior_mean.to_numpy())
        assert covariance == pytest.approx(fit.posterior_covariance.to_numpy())


def test_every_function_in_the_papers_table_exists():
    rows = re.findall(r"(?m)^\|.*\|(.*)\|$", read_text("tail-factors/paper"))
    names = set(re.findall(r"`([\w.]+)`", " ".join(rows)))
    shown = "".join(map(read_text, read_entries()["tail-factors"]))
    assert len(names) > 10
    for name in names:
        assert callable(getattr(br, name[3:])) if "." in name else f"\ndef {name}(" in shown
