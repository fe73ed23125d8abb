import dataclasses
import itertools
import math

import numpy as np
import pytest
import scipy.stats

import bayesreserve as br
from bayesreserve.models.chain_ladder import simulate_mack
from bayesreserve.models.chain_ladder.diagnostic_formulas import large_or_small, minority_moments

TESTS = [br.calendar_year_test, br.factor_correlation_test]
CHECKS = [br.mack_residuals, *TESTS]


def upper(square):
    i, j = np.indices(square.shape)
    return br.Triangle(np.where(i + j < len(square), square, np.nan))


def from_ratios(ratios):
    return upper(100 * np.cumprod(np.column_stack([np.ones(len(ratios)), ratios]), axis=1))


def figures(result):
    if isinstance(result, br.MackResiduals):
        return result.points["residual"].to_numpy()
    return np.array([result.statistic, result.mean, result.variance, result.p_value])


def test_raa_agrees_with_the_r_package_chainladder():
    calendar, correlation = (test(br.load("raa")) for test in TESTS)
    assert (calendar.statistic, calendar.mean) == (14, 12.875)
    assert calendar.variance == pytest.approx(3.9785, abs=5e-5)
    assert correlation.statistic == pytest.approx(0.06956, abs=5e-6)
    assert correlation.variance == 1 / 28
    assert correlation.p_value == pytest.approx(2 * scipy.stats.norm.sf(correlation.z_score))


@pytest.mark.parametrize("n", [2, 3, 8, 9, 119])
def test_minority_moments_match_their_closed_form(n):
    middle = math.comb(n - 1, (n - 1) // 2) / 2**n
    mean = n / 2 - middle * n
    variance = n * (n - 1) * (1 / 4 - middle) + mean - mean**2
    assert minority_moments(n) == pytest.approx((mean, variance))


def test_residuals_are_those_of_a_weighted_regression():
    triangle = br.load("taylor_ashe")
    x, y = triangle.values[:7, 2], triangle.values[:7, 3]
    design, response = np.sqrt(x)[:, None], y / np.sqrt(x)
    hat = design @ np.linalg.pinv(design)
    raw = response - hat @ response
    expected = raw / np.sqrt(raw @ raw / 6 * (1 - np.diag(hat)))
    assert br.mack_residuals(triangle).table.iloc[:7, 2].to_numpy() == pytest.approx(expected)


def test_two_link_ratios_have_residuals_of_one_and_a_lone_one_has_none():
    table = br.mack_residuals(br.load("raa")).table
    assert sorted(table[7].dropna()) == pytest.approx([-1, 1])
    assert table[8].isna().all()


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("columns", [5, 10])
def test_false_alarms_are_about_as_rare_as_the_p_value_says(test, columns):
    fit = br.chain_ladder(br.load("taylor_ashe"))
    squares = simulate_mack(fit.triangle.values[:, 0], fit.factors, fit.variances, 600, rng=1)
    z = np.array([test(upper(square[:, :columns])).z_score for square in squares])
    assert np.mean(abs(z) > 1.96) < 0.086  # 5% and four standard errors
    assert 0.8 < z.std() < 1.2


def test_planted_effects_are_found():
    rng = np.random.default_rng(2)
    i, j = np.indices((12, 11))
    noise = 1.3 + 0.02 * rng.standard_normal(i.shape)
    assert br.calendar_year_test(from_ratios(noise + 0.05 * (-1) ** (i + j))).z_score < -3
    assert br.factor_correlation_test(from_ratios(noise + 0.05 * (-1) ** i)).z_score > 3


@pytest.mark.parametrize(
    ("column", "sides"),
    [
        ([3, 1, 2, np.nan], [1, -1, 0, 0]),
        ([1, 1, 2, 3], [-1, -1, 1, 1]),
        ([0, 1, 1, 2, 3], [-1, 0, 0, 0, 1]),
        ([1, 1, 1, 2, 3], [0, 0, 0, 0, 0]),
    ],
)
def test_ties_never_unbalance_a_column(column, sides):
    assert large_or_small(np.array(column, dtype=float)).tolist() == sides


def test_the_variance_of_the_correlation_is_exact_with_ties():
    results = [
        br.factor_correlation_test([[1, a, a * b] for a, b in zip([2, 2, 3, 4], p, strict=True)])
        for p in itertools.permutations([1.1, 1.1, 1.1, 1.3])
    ]
    assert np.mean([r.statistic**2 for r in results]) == pytest.approx(results[0].variance)


@pytest.mark.parametrize("check", CHECKS)
@pytest.mark.parametrize("unit", [1e-9, 1 / 3, 7e11])
def test_the_currency_unit_changes_nothing_even_with_ties(check, unit):
    values = br.load("raa").values.copy()
    values[:4, 6] = values[:4, 5] * 1.1
    values[:6, 4] = values[:6, 3] * np.array([1.1, 1.1, 1.1, 1.2, 1.05, 1.3])
    assert figures(check(values * unit)) == pytest.approx(figures(check(values)))


@pytest.mark.parametrize("check", CHECKS)
@pytest.mark.parametrize("rows", [[[1]], [[1], [2]], [[1, 2], [1]], [[1, 2, 3], [2, 4], [3]]])
def test_tiny_triangles_get_a_reason(check, rows):
    with pytest.raises(br.DataError, match="link ratios"):
        check(rows)


@pytest.mark.parametrize("check", CHECKS)
def test_other_shapes_and_zeros(check):
    values = br.load("raa").values.copy()
    for part in (values[:, :4], values[:5], values[:5, :5]):
        assert np.isfinite(figures(check(part))).all()
    values[1, 0] = 0
    assert "origin 1, development 0" in check(values).notes[0]


@pytest.mark.parametrize("check", CHECKS)
def test_results_display_and_cannot_be_changed(check):
    result = check(br.Triangle(br.load("raa").values, origins=[f"<i>{n}" for n in range(10)]))
    assert "<table>" in result._repr_html_() and "<i>" not in result._repr_html_()
    assert "Mack" in repr(result)
    table = result.table
    table.iloc[0, 0] = 99
    assert result.table.iloc[0, 0] != 99
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.notes = ()


@pytest.mark.exhaustive
def test_every_cas_triangle_gets_finite_figures_or_a_reason():
    cas = br.load("cas_schedule_p_1988_1997")
    answered = dict.fromkeys(CHECKS, 0)
    for amounts in (cas["paid"], cas["incurred"] - cas["bulk"]):
        for square in amounts.to_numpy(float).reshape(-1, 10, 10):
            triangle = upper(square)
            for check in CHECKS:
                try:
                    result = check(triangle)
                except br.DataError:
                    continue
                assert np.isfinite(figures(result)).all()
                answered[check] += 1
    assert min(answered.values()) > 850
