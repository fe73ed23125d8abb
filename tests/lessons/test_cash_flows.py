"""The functions that the chapter on cash flows shows, against the library on other books."""

import re

import numpy as np
import pytest

import bayesreserve as br
from bayesreserve import cashflows as cf
from outline.contents import read_entries, read_text
from page_code import page_code

FACTORS = {"cost_variance": 0.03, "economic_variance": 0.002, "exposures": 200, "survivors": 170}
SHAPES = 170 + 1, 30 + 1  # of the survival rate's posterior, with the uniform prior


def lesson(name):
    return page_code(f"cash-flows/{name}")


@pytest.fixture(params=[(1, 5), (7, 4), (4, 9)], ids=str)
def book(request):
    rng = np.random.default_rng(request.param)
    return rng.uniform(10, 90, request.param), rng.uniform(0.15, 0.4, request.param)


def test_the_moments_with_known_parameters_are_the_librarys(book):
    b, q = book
    values = np.array([lesson("book").present_values(row, 0.03, 0.07) for row in b])
    B, covariance = lesson("lifetimes").book_moments(values, q)
    fit = br.annuity_cash_flows(b, q, escalation=0.03, discount=0.07)
    assert pytest.approx(fit.reserve.to_numpy()) == B
    assert covariance == pytest.approx(fit.covariance.to_numpy())


def test_a_convolution_is_the_librarys():
    first, second = {0: 0.5, 10: 0.3, 30: 0.2}, {5: 0.1, 15: 0.6, 25: 0.3}
    total = cf.convolve([cf.Discrete(list(d), list(d.values())) for d in (first, second)])
    expected = dict(zip(total.amounts, total.probabilities, strict=True))
    assert lesson("book").convolution(first, second) == pytest.approx(expected)


def test_the_moments_with_common_factors_are_the_librarys(book):
    b, q = book
    fit = br.annuity_cash_flows(b, q, **FACTORS)
    M = lesson("mortality").survival_moments(*SHAPES, 2 * b.shape[1])
    means, parameter, process = lesson("factors").cash_flow_moments(b, q, M, 0.03, 0.002)
    assert means == pytest.approx(fit.reserve.to_numpy())
    assert parameter + process == pytest.approx(fit.covariance.to_numpy())
    assert process.sum() == pytest.approx(fit.total_process_error**2)
    B = fit.certain.reserve.to_numpy()
    split = lesson("diversification").parameter_variances(B, M, 0.03, 0.002)
    sources = fit.variance_by_source.loc["total", ["mortality", "economic", "cost"]]
    assert split == pytest.approx(sources.to_numpy())


def test_the_cost_variance_and_bias_are_the_librarys():
    actual, forecast = np.random.default_rng(1).uniform(50, 150, (2, 9))
    fit = cf.estimate_cost_variance(actual, forecast)
    ours = lesson("estimation").variance_and_bias(actual, forecast)
    assert ours == pytest.approx((fit.variance, fit.expected_ratio))


def test_the_three_classes_are_the_librarys(book):
    case, N, page = br.annuity_cash_flows(*book, **FACTORS), len(book[0]), lesson("new-claims")
    fit = cf.portfolio_cash_flows(
        case,
        formula_claims=3,
        formula_scale=0.8,
        formula_variance=0.1,
        unreported_claims=5.5,
        unreported_scale=1.4,
        unreported_variance=0.3,
        contagion=0.2,
    )
    claim = case.certain.total_reserve / N, case.certain.total_std_error**2 / N
    formula = page.class_moments(*claim, 3, 0, 0.8, 0.1)
    unreported = page.class_moments(*claim, 5.5, 5.5 + 0.2 * 5.5**2, 1.4, 0.3)
    ours = page.all_classes(N, *claim, case.total_std_error**2, formula, unreported)
    assert ours == pytest.approx((fit.total_reserve, fit.total_std_error**2))


def test_the_probability_of_ruin_is_the_librarys(book):
    wide = {"cost_variance": 0.2, "economic_variance": 0.1, "exposures": 28, "survivors": 24}
    fit, n, rng = br.annuity_cash_flows(*book, **wide), 20_000, np.random.default_rng(2)
    scenarios = fit.simulate(n, rng=3)
    for fund in fit.total_reserve * np.array([0.5, 2]):
        y = rng.beta(25, 5, n) / (25 / 30)
        ours = lesson("ruin").ruin_probability(*book, fund, y, 0.2, 0.1, rng)
        error = np.sqrt(2 * ours * (1 - ours) / n)  # of the difference of two simulations
        assert ours == pytest.approx(scenarios.ruin_probability(fund), abs=4 * error)


def test_every_function_in_the_papers_table_exists():
    rows = re.findall(r"(?m)^\|.*\|(.*)\|$", read_text("cash-flows/paper"))
    names = set(re.findall(r"`([\w.]+)`", " ".join(rows)))
    shown = "".join(map(read_text, read_entries()["cash-flows"]))
    assert len(names) > 15
    for name in names:
        module, _, function = name.rpartition(".")
        if module:
            assert callable(getattr({"br": br, "cf": cf}[module], function))
        else:
            assert f"\ndef {function}(" in shown
