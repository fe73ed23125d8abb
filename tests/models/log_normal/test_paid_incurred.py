"""Hertig's model and the paid-incurred chain, against direct conditioning and their corollaries."""

import dataclasses
import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import bayesreserve as br
from bayesreserve.slips import swapped

PAID, INCURRED = br.load("dahms_paid"), br.load("dahms_incurred")
# Rows, columns, and cells in the youngest row: triangles, a trapezoid, run-off and a rectangle.
SHAPES = [(4, 4, 1), (6, 6, 1), (7, 4, 1), (3, 6, 4), (4, 3, 3)]


def fit(**options):
    return br.paid_incurred_chain(PAID, INCURRED, **options)


def random_pair(rng, rows, columns, youngest):
    xi = rng.normal(0.5 / (1 + np.arange(columns + 1)), 0.1, (rows, columns + 1))
    log_paid = 3 + xi.cumsum(axis=1)
    zeta = rng.normal(0, 0.05, (rows, columns))
    log_incurred = log_paid[:, -1:] - zeta[:, ::-1].cumsum(axis=1)[:, ::-1]
    seen = np.arange(columns) < youngest + np.arange(rows)[::-1, None]
    return [
        br.Triangle(np.where(seen, np.exp(x), np.nan)) for x in (log_paid[:, :-1], log_incurred)
    ]


def direct(paid, incurred, *, nu, prior_mean, prior_sd, volumes, j_star, tau2, delta, target):
    """Condition the joint normal of every Phi, xi and zeta on every cell that is used.

    Each quantity is a linear form in (Phi, independent standard normals, 1). Integrating Phi out by
    generalised least squares lets a flat prior be exactly flat.
    """
    rows, columns = paid.shape
    steps = columns + 1
    basis = np.eye(steps + rows * (steps + len(tau2)) + 1)
    shocks = iter(basis[steps:-1])
    forms, cells, targets = [], [], []
    for i, last in enumerate(paid.latest_index):
        xi = [basis[j] + nu[j] * next(shocks) for j in range(steps)]
        zeta = [d * basis[-1] + t**0.5 * next(shocks) for d, t in zip(delta, tau2, strict=True)]
        log_paid = np.log(volumes[i]) * basis[-1] + np.cumsum(xi, axis=0)
        if paid.unrecorded.any():  # only the link ratios that are known, and incurred over paid
            C, H = np.append(volumes[i], paid.values[i]), incurred.values[i]
            known = [(xi[j], C[j + 1] / C[j]) for j in range(last + 1)]
            known += [(zeta[j - j_star], H[j + 1] / H[j]) for j in range(j_star, last)]
            if last >= j_star:
                gap = log_paid[-1] - np.sum(zeta[last - j_star :], axis=0) - log_paid[last]
                known.append((gap, H[last] / C[last + 1]))
            forms += [form for form, ratio in known if not np.isnan(ratio)]
            cells += [ratio for _, ratio in known if not np.isnan(ratio)]
            targets.append(np.log(C[last + 1]) * basis[-1] + log_paid[target] - log_paid[last])
            continue
        targets.append(log_paid[target])
        for j in range(last + 1):
            forms.append(log_paid[j])
            cells.append(paid.values[i, j])
            if j >= j_star:
                forms.append(log_paid[-1] - np.sum(zeta[j - j_star :], axis=0))
                cells.append(incurred.values[i, j])
    forms, targets = np.array(forms), np.array(targets)
    X, N, y = forms[:, :steps], forms[:, steps:-1], np.log(cells) - forms[:, -1]
    W = np.linalg.inv(N @ N.T)
    Sigma = np.linalg.inv(X.T @ W @ X + np.diag(prior_sd**-2))
    Phi = Sigma @ (X.T @ W @ y + prior_mean / prior_sd**2)
    T = targets[:, steps:-1]
    gain = T @ N.T @ W
    loading = targets[:, :steps] - gain @ X
    mean = targets[:, -1] + gain @ y + loading @ Phi
    shared, own = loading @ Sigma @ loading.T, T @ T.T - gain @ N @ T.T
    U = np.exp(mean + np.diag(shared + own) / 2)
    total, parameter = (np.outer(U, U) * np.expm1(c) for c in (shared + own, shared))
    return Phi, Sigma, U, total, parameter


def assert_moments(result, U, total, parameter):
    assert_allclose(result.ultimate, U, rtol=1e-8)
    assert_allclose(result.std_error**2, np.diag(total), rtol=1e-7, atol=1e-8)
    assert_allclose(result.parameter_error**2, np.diag(parameter), rtol=1e-7, atol=1e-8)
    assert_allclose(result.total_std_error**2, total.sum(), rtol=1e-7, atol=1e-8)
    assert_allclose(result.total_parameter_error**2, parameter.sum(), rtol=1e-7, atol=1e-8)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("flat_share", [0, 0.5, 1])
def test_agrees_with_conditioning_the_whole_joint_normal(shape, flat_share):
    rng = np.random.default_rng([*shape, int(10 * flat_share)])
    rows, columns, _ = shape
    for j_star in range(columns):
        paid, incurred = random_pair(rng, *shape)
        flat = rng.random(columns + 1) < flat_share
        options = {
            "j_star": j_star,
            "nu": rng.uniform(0.03, 0.2, columns + 1),
            "prior_mean": rng.normal(0.2, 0.1, columns + 1),
            "prior_sd": np.where(flat, np.inf, rng.uniform(0.02, 0.3, columns + 1)),
            "volumes": rng.uniform(15, 25, rows),
        }
        tau2 = np.append(np.full(columns - 1 - j_star, 0.04**2), 0.007)
        drift = rng.normal(0, 0.02, len(tau2))
        result = br.paid_incurred_chain(
            paid, incurred, tau=0.04, tail_variance=0.007, drift=drift, **options
        )
        for ours, target in ((result, columns), (result.without_tail(), columns - 1)):
            Phi, Sigma, *moments = direct(
                paid, incurred, tau2=tau2, delta=tau2 / 2 + drift, target=target, **options
            )
            kept = slice(target + 1)
            assert_allclose(ours.posterior_mean, Phi[kept], atol=1e-9)
            assert_allclose(ours.posterior_covariance, Sigma[kept, kept], atol=1e-11)
            assert_moments(ours, *moments)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("prior", [{}, {"prior_mean": {2: 0.3}, "prior_sd": {2: 0.04}}])
def test_hertig_is_the_chain_without_its_tail_at_the_last_j_star(shape, prior):
    paid, incurred = random_pair(np.random.default_rng(shape), *shape)
    ours = br.paid_incurred_chain(paid, incurred, **prior).without_tail()
    hertig = br.hertig(paid, **prior)
    assert isinstance(ours, br.PredictiveResult)
    assert_allclose(ours.summary(), hertig.summary(), rtol=1e-10)
    assert_allclose(ours.posterior_mean, hertig.posterior_mean)


def test_flat_priors_give_the_predicted_factors_and_the_tail_factor():
    result = fit()
    nu2, n = result.nu.to_numpy() ** 2, np.arange(10, 0, -1)
    f = np.exp(np.log(PAID.link_ratios).mean() + (1 + 1 / n[1:]) * nu2[1:-1] / 2).to_numpy()
    H = INCURRED.latest[0]
    tail = H / PAID.latest[0] * np.exp(nu2[-1] + result.tail_variance)
    hertig = PAID.latest_values * np.append(1, np.cumprod(f[::-1]))
    assert_allclose(br.hertig(PAID).ultimate, hertig)
    assert_allclose(result.tail_factor, tail)
    assert_allclose(result.ultimate[1:], hertig[1:] * tail)
    assert_allclose(result.ultimate[0], H * np.exp(result.tail_variance), rtol=1e-12)


def test_each_step_and_the_tail_are_credibility_estimates():
    result = fit(prior_mean=0.1, prior_sd=0.03, tau=0.01, volumes=1e6)
    nu2, n = result.nu.to_numpy() ** 2, np.arange(10, 0, -1)
    noise = np.append(nu2[:-1] / n, nu2[-1] + 3e-4)
    z = 1 / (1 + noise / 0.03**2)
    average = [
        np.log(PAID.values[:, 0] / 1e6).mean(),
        *np.log(PAID.link_ratios).mean(),
        np.log(INCURRED.latest[0] / PAID.latest[0]) + 1.5e-4,
    ]
    assert_allclose(result.data_weights, z)
    assert_allclose(result.posterior_mean, z * average + (1 - z) * 0.1)
    assert_allclose(result.posterior_covariance, np.diag(1 / (1 / noise + 0.03**-2)))


def test_incurred_weights_are_the_papers_beta():
    result = fit(j_star=7)
    paid_variance = np.cumsum(result.nu.to_numpy()[::-1] ** 2)[:3]
    beta = paid_variance / (paid_variance + result.tau**2 * np.array([3, 4, 5]))
    assert_allclose(result.incurred_weights, [*beta, *[0] * 7])


def test_fixed_parameters_leave_only_process_error():
    result = fit(j_star=6, prior_mean=0.05, prior_sd=0)
    assert result.total_parameter_error == 0 < result.total_process_error
    assert_allclose(result.posterior_mean, 0.05)


@pytest.mark.parametrize("width", [1e6, 1e200])
def test_a_very_wide_prior_is_flat(width):
    wide = fit(j_star=6, prior_mean=1, prior_sd=width)
    assert_allclose(wide.summary(), fit(j_star=6).summary(), rtol=1e-9)


@pytest.mark.parametrize("result", [br.hertig(PAID), fit(j_star=7), fit(j_star=7).without_tail()])
def test_draws_have_the_analytic_moments(result):
    n = 100_000
    draws = result.sample_by_origin(n, rng=1)
    assert (abs(draws.mean() - result.reserve) <= 4 * result.std_error / n**0.5).all()
    # Nearly normal draws: a standard deviation has a relative error of 1 / sqrt(2 n) = 0.22%.
    assert_allclose(draws.std(), result.std_error, rtol=0.01)
    assert_allclose(draws.sum(axis=1).std(), result.total_std_error, rtol=0.01)
    assert (result.sample(5, rng=2) == result.sample(5, rng=2)).all()


def test_predictions_are_calibrated_on_the_models_own_data():
    rng = np.random.default_rng(0)
    nu, tau2, seen = 0.05, np.array([1, 1, 1, 3]) * 0.04**2, np.tri(4, dtype=bool)[::-1]
    scores = []
    for _ in range(600):
        log_paid = rng.normal(rng.normal(0.2, 0.1, 5), nu, (4, 5)).cumsum(axis=1)
        zeta = rng.normal(tau2 / 2, tau2**0.5, (4, 4))
        log_incurred = log_paid[:, -1:] - zeta[:, ::-1].cumsum(axis=1)[:, ::-1]
        pair = [np.where(seen, np.exp(x), np.nan) for x in (log_paid[:, :-1], log_incurred)]
        r = br.paid_incurred_chain(*pair, j_star=1, tau=0.04, nu=nu, prior_mean=0.2, prior_sd=0.1)
        scores.append((np.exp(log_paid[:, -1]).sum() - r.ultimate.sum()) / r.total_std_error)
    assert abs(np.mean(scores)) < 4 / 600**0.5
    assert abs(np.std(scores) - 1) < 4 / 1200**0.5


def test_default_tau_and_tail_variance():
    logs = np.log(INCURRED.link_ratios.to_numpy())
    for j_star, first in [(None, 6), (9, 6), (7, 6), (6, 6), (4, 4)]:
        result = fit(j_star=j_star)
        assert_allclose(result.tau, np.nanstd(logs[:, first:], ddof=1))
        assert_allclose(result.tail_variance, 3 * result.tau**2)
    assert fit().j_star == 9
    assert fit(tau=0.01, tail_variance=0.002).tail_variance == 0.002


def test_given_variances_replace_estimates_and_feed_the_extrapolation():
    nu = fit(nu={8: 0.01}).nu
    assert_allclose(nu[[7, 8]], [fit().nu[7], 0.01])
    assert_allclose(nu[[9, "tail"]], 0.01**2 / nu[7])
    assert fit(nu={"tail": 0.2}).nu["tail"] == pytest.approx(0.2)
    assert_allclose(fit(nu=fit().nu).summary(), fit().summary())


def test_volumes_and_units_leave_the_answer_alone():
    base = fit(j_star=7)
    assert_allclose(fit(j_star=7, volumes=np.arange(1, 11)).summary(), base.summary())
    for unit in (1e-12, 1e30):
        scaled = br.paid_incurred_chain(PAID.values * unit, INCURRED.values * unit, j_star=7)
        assert_allclose(scaled.reserve / unit, base.reserve, rtol=1e-9)
        assert_allclose(scaled.total_std_error / unit, base.total_std_error, rtol=1e-9)


def test_a_drift_in_the_tail_scales_every_ultimate():
    ratio = fit(j_star=7, drift={"tail": -0.02}).ultimate / fit(j_star=7).ultimate
    assert_allclose(ratio, np.exp(-0.02))


def test_three_origins_copy_the_one_development_variance():
    result = br.hertig([[100, 150, 160], [1000, 1700], [10]])
    assert result.nu[2] == result.nu[1] == pytest.approx(np.log(1.7 / 1.5) / 2**0.5)


def test_a_drift_is_named_like_the_link_ratio_that_it_describes():
    averages = np.log(INCURRED.link_ratios).mean()
    by_label = fit(j_star=6, drift=averages.loc[[8, 6]])
    assert_allclose(by_label.reserve, fit(j_star=6, drift=[averages[6], 0, averages[8], 0]).reserve)
    # The step from column 6 lies ahead of origin 3 alone, so it is a change in that one amount.
    lowered = with_cell(INCURRED, 3, 6, INCURRED.latest[3] * np.exp(-0.01))
    assert_allclose(
        fit(j_star=6, tau=0.01, drift={6: -0.01}).reserve,
        br.paid_incurred_chain(PAID, lowered, j_star=6, tau=0.01).reserve,
    )


def test_a_series_may_name_some_steps_in_any_order():
    assert_allclose(fit(nu=br.hertig(PAID).nu[::-1]).summary(), fit().summary())


@pytest.mark.parametrize(
    ("incurred", "options", "note"),
    [
        (INCURRED, {"prior_mean": {"tail": 0.3}, "prior_sd": {"tail": 0.01}}, "tail is more than"),
        (INCURRED, {"drift": 0.99}, "The tail factor is 2.8"),
        (INCURRED.values * 1000, {}, "have one unit"),
        (INCURRED, {"j_star": 7, "drift": {7: -0.04}}, "whole case reserve of origin 2,"),
        (br.Triangle(INCURRED, origins=range(1, 11)), {}, "origin 0 where .* 1. .* by position"),
    ],
)
def test_likely_slips_get_a_note(incurred, options, note):
    (found,) = br.paid_incurred_chain(PAID, incurred, **options).notes
    assert re.search(note, found)


def test_hertig_notes_a_prior_only_if_it_is_far_from_the_data():
    near, far = (br.hertig(PAID, prior_mean={3: m}, prior_sd={3: 0.01}) for m in (0.15, 1.15))
    assert not near.notes
    assert "development 3 is more than 4 standard deviations" in far.notes[0]


def test_a_very_narrow_prior_fixes_the_parameter():
    assert_allclose(fit(prior_mean=0.05, prior_sd=1e-160).posterior_mean, 0.05)


def settled(case_reserves):
    paid = [[50, 90, 100, 100, 100, 100], [60, 99, 120, 120, 120], [40, 80, 90, 90], [55, 95, 104]]
    paid += [[45, 85], [52]]
    pairs = zip(paid, [*case_reserves, 0, 0, 0, 0], strict=True)
    return paid, [[row[-1] + case] * len(row) for row, case in pairs]


@pytest.mark.parametrize("j_star", [3, 5])
def test_settled_business_has_no_tail(j_star):
    paid, incurred = settled([0, 0])
    result = br.paid_incurred_chain(paid, incurred, j_star=j_star)
    assert result.tail_factor == 1
    assert_allclose(result.summary(), br.hertig(paid).summary())
    assert not result.sample_by_origin(10, rng=0).iloc[:, :4].to_numpy().any()
    assert "development 3, 4, 5, tail is estimated to have no variance" in result.notes[0]
    assert "tau is estimated as 0" in result.notes[1]


def test_case_reserves_that_a_model_without_variance_cannot_explain_get_a_note():
    result = br.paid_incurred_chain(*settled([2, 9]), j_star=4)
    assert result.tail_factor == pytest.approx(1.02)
    assert "cannot explain the case reserve of origin 1" in result.notes[-1]


def test_zero_variances_are_the_limit_of_small_ones():
    pair = settled([2, 9])
    small = {step: 1e-9 for step in (3, 4, 5, "tail")}
    exact, near = (br.paid_incurred_chain(*pair, j_star=2, tau=0.01, nu=nu) for nu in (None, small))
    assert_allclose(exact.summary(), near.summary(), rtol=1e-7)
    assert_allclose(fit(j_star=6, tau=0).ultimate[:4], INCURRED.latest[:4])


def test_swapped_triangles_get_a_note():
    assert "swapped" in br.paid_incurred_chain(INCURRED, PAID).notes[0]
    assert br.paid_incurred_chain(INCURRED, PAID).notes[:1] == swapped(INCURRED, PAID)


def test_one_expected_recovery_is_explained_and_not_called_a_swap():
    low = with_cell(INCURRED, 0, 9, 0.99 * PAID.latest[0])
    (note,) = br.paid_incurred_chain(PAID, low).notes
    assert "below paid for origin 0" in note and "swap" not in note


def with_cell(triangle, i, j, value):
    frame = triangle.cumulative
    frame.iloc[i, j] = value
    return frame


def labelled(triangle, first):
    return br.Triangle(triangle, origins=range(first, first + 10), developments=range(12, 121, 12))


@pytest.mark.parametrize(
    ("paid", "incurred", "message"),
    [
        (PAID, INCURRED.truncate(9), "10 developments, and the incurred one 10 and 9"),
        (PAID, INCURRED.cumulative.fillna(1), "origin 1, development 9 is observed in only one"),
        (labelled(PAID, 2001), labelled(INCURRED, 2002), "origin 2001 where .* has 2002"),
        (PAID, br.Triangle(INCURRED, origins=[1, 0, *range(2, 10)]), "origin 0 where .* has 1"),
        (br.Triangle(PAID, developments=[*range(9), "tail"]), INCURRED, "is labelled 'tail'"),
        (with_cell(PAID, 3, 0, 0), INCURRED, "paid amount at origin 3, development 0 is 0"),
        (PAID, with_cell(INCURRED, 1, 7, -5), "incurred amount at origin 1, development 7 is -5"),
        ([[1, 2], [1]], [[2, 2], [2]], "paid link ratio to development 1 cannot be estimated"),
        ([[1], [2]], [[2], [3]], "paid link ratio to development tail cannot be estimated"),
    ],
)
def test_bad_data_are_named(paid, incurred, message):
    with pytest.raises(br.DataError, match=message):
        br.paid_incurred_chain(paid, incurred)


def test_only_the_incurred_cells_in_use_need_be_positive():
    for cell, options in (((0, 5), {}), ((0, 7), {"tau": 0.01}), ((3, 6), {})):
        result = br.paid_incurred_chain(PAID, with_cell(INCURRED, *cell, 0), **options)
        assert result.total_reserve == fit(**options).total_reserve
    with pytest.raises(br.DataError, match="origin 3, development 6 is 0"):
        br.paid_incurred_chain(PAID, with_cell(INCURRED, 3, 6, 0), j_star=6)


def test_the_smallest_triangle_answers_once_its_variances_are_given():
    with pytest.raises(br.DataError, match="incurred log link ratios cannot be estimated"):
        br.paid_incurred_chain([[100]], [[120]], nu=0.1)
    result = br.paid_incurred_chain([[100]], [[120]], nu=0.1, tau=0.02)
    assert result.total_reserve == pytest.approx(120 * np.exp(3 * 0.02**2) - 100)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"j_star": 10}, "between 0 and 9"),
        ({"j_star": -1}, "j_star must be a whole number"),
        ({"j_star": 7.5}, "j_star must be a whole number"),
        ({"tau": -0.1}, "tau must be at least 0"),
        ({"tau": 1e200}, "tau is on the log scale"),
        ({"tail_variance": np.nan}, "tail_variance must be a finite number"),
        ({"nu": [0.1] * 10}, r"one for each development \(11\)"),
        ({"nu": {10: 0.1}}, "nu names the development 10"),
        ({"nu": {3: -0.1}}, "nu for development 3 must be at least 0"),
        ({"drift": {8: 0.1}}, "it can name tail"),
        ({"drift": pd.Series({8: 0.1, "tail": 0})}, "drift names the development 8"),
        ({"j_star": 1, "drift": pd.Series(np.zeros(9))}, "drift names the development 0"),
        ({"drift": pd.Series([0, 1], index=["tail"] * 2)}, "tail twice"),
        ({"j_star": 0, "nu": {"tail": 100}}, "tail factor is too large"),
        ({"prior_sd": {"tail": 0.1}}, "tail has no prior_mean"),
        ({"prior_mean": {"tail": 0.1}}, "tail has no prior_sd"),
        ({"prior_mean": 1e6, "prior_sd": 1}, "prior_mean is on the log scale"),
        ({"volumes": [1] * 9 + [0]}, "volumes for origin 9 must be above 0"),
        ({"nu": 100}, "too large to be held"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        fit(**options)


def test_results_keep_the_users_labels_and_cannot_be_changed():
    result = br.paid_incurred_chain(labelled(PAID, 2001), INCURRED.values, nu={120: 0.03})
    assert result.nu.index.tolist() == [*range(12, 121, 12), "tail"]
    assert result.incurred_weights.index[0] == 2001
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.tau = 1


def test_a_monthly_triangle_of_ten_years():
    result = br.paid_incurred_chain(*random_pair(np.random.default_rng(1), 120, 120, 1), j_star=0)
    assert np.isfinite(result.summary().to_numpy()).all()
    assert np.isfinite(result.sample(100, rng=0)).all()


@pytest.mark.exhaustive
def test_every_cas_triangle_gets_an_answer_or_a_reason():
    cas = br.load("cas_schedule_p_1988_1997").sort_values(
        ["line", "company", "accident_year", "lag"]
    )
    known = cas.accident_year + cas.lag <= 1998
    paid, case = (
        pd.Series(amounts).where(known).to_numpy().reshape(-1, 10, 10)
        for amounts in (cas.paid, cas.incurred - cas.bulk)
    )
    for C, H in zip(paid, case, strict=True):
        if (C <= 0).any():
            with pytest.raises(br.DataError, match="must be positive"):
                br.paid_incurred_chain(C, H)
            continue
        results = [br.hertig(C)]
        if not (H <= 0).any():
            chains = [br.paid_incurred_chain(C, H, j_star=j_star) for j_star in (9, 6)]
            results += [*chains, chains[1].without_tail(), br.hertig(H)]
        for result in results:
            assert np.isfinite([result.total_std_error, *result.sample(20, rng=0)]).all()


def without(triangle, *cells):
    values = triangle.values.copy()
    for cell in cells:
        values[cell] = np.nan
    return br.Triangle(values, missing="unknown")


@pytest.mark.parametrize("j_star", range(6))
@pytest.mark.parametrize(
    ("lost", "prior_sd"),
    [
        ([(0, 0), (0, 1), (1, 0)], np.inf),  # early history
        ([(1, 2), (3, 1)], np.inf),  # gaps
        ([(0, 4), (2, 0)], 0.1),  # the last step has no link ratio, and rests on its prior
    ],
)
def test_unrecorded_cells_against_conditioning_on_the_known_ratios(j_star, lost, prior_sd):
    rng = np.random.default_rng(j_star)
    paid, incurred = random_pair(rng, 6, 6, 1)
    paid, incurred = without(paid, *lost), without(incurred, (0, 3), (2, 1))
    steps = {
        "nu": rng.uniform(0.03, 0.2, 7),
        "prior_mean": rng.normal(0.2, 0.1, 7),
        "prior_sd": np.full(7, prior_sd),
    }
    options = {"j_star": j_star, "volumes": np.full(6, 20.0), **steps}
    tau2 = np.append(np.full(5 - j_star, 0.04**2), 3 * 0.04**2)
    result = br.paid_incurred_chain(paid, incurred, tau=0.04, **options)
    fits = [(result, 6), (result.without_tail(), 5)]
    if j_star == 5:
        fits.append((br.hertig(paid, volumes=20, **{k: v[:6] for k, v in steps.items()}), 5))
    for ours, target in fits:
        Phi, _, *moments = direct(
            paid, incurred, tau2=tau2, delta=tau2 / 2, target=target, **options
        )
        assert_allclose(ours.posterior_mean, Phi[: target + 1], atol=1e-9)
        assert_moments(ours, *moments)
        assert any("never recorded" in note for note in ours.notes)


def test_variances_come_from_the_known_ratios():
    paid, incurred = without(PAID, (0, 0), (0, 1), (1, 7)), without(INCURRED, (0, 7))
    result = br.paid_incurred_chain(paid, incurred)
    nu = np.log(paid.link_ratios).std().to_numpy()
    assert_allclose(result.nu.iloc[1:8], nu[:7])
    assert_allclose(result.nu[8], min(nu[5], nu[6], nu[6] ** 2 / nu[5]))
    assert "development 8 has fewer than two known link ratios" in result.notes[0]
    assert_allclose(result.tau, np.nanstd(np.log(incurred.link_ratios.iloc[:, 6:]), ddof=1))


@pytest.mark.parametrize(
    ("lost", "message"),
    [
        ([(0, 8)], "factor to development 9 cannot be estimated: no origin.*prior_mean"),
        ([(i, 0) for i in range(8)], "variance of the paid link ratio to development 1"),
    ],
)
def test_a_step_to_come_with_too_few_known_ratios_is_refused(lost, message):
    with pytest.raises(br.DataError, match=message):
        br.hertig(without(PAID, *lost))


@pytest.mark.parametrize("first", [0, -1, np.nan, [0, 3, 0, 0, 0], [0, 3, 4, 0, 5]])
def test_a_step_that_no_origin_has_to_take_is_no_reason_to_refuse(first):
    rest = br.Triangle([[20, 55, 70, 76, 78], [35, 80, 96, 101], [15, 48, 66], [28, 61], [31]])
    C = np.column_stack([np.broadcast_to(first, 5), rest.values])
    paid, incurred = (br.Triangle(x, missing="unknown") for x in (C, 1.1 * C + 5))
    chain = br.paid_incurred_chain(paid, incurred, j_star=3)
    short = br.paid_incurred_chain(rest, 1.1 * rest.values + 5, j_star=2)
    for ours, expected in (
        (br.hertig(paid), br.hertig(rest)),
        (chain, short),
        (chain.without_tail(), short.without_tail()),
    ):
        assert_allclose(ours.summary(), expected.summary())
        assert_allclose(ours.sample(5, rng=0), expected.sample(5, rng=0), rtol=1e-6)
        blank = ours.nu.isna()
        assert blank.tolist()[:3] == [np.sum(C[:, 0] > 0) < 2] * 2 + [False]
        assert (ours.posterior_mean.isna() == blank).all()
        assert blank.any() == any("0, 1 cannot be estimated" in note for note in ours.notes)


def test_tau_is_not_asked_for_where_only_the_tails_variance_counts():
    unknown = without(INCURRED, (0, 8), (0, 7), (1, 7))
    result = br.paid_incurred_chain(PAID, unknown, tail_variance=0.001)
    assert_allclose(result.summary(), fit(tail_variance=0.001).summary())
    assert np.isnan(result.tau) and "tau cannot be estimated" in result.notes[0]
    with pytest.raises(br.DataError, match="Give its root with tau"):
        br.paid_incurred_chain(PAID, unknown, tail_variance=0.001, j_star=8)


def test_a_young_portfolio_is_told_how_to_get_an_answer():
    paid, incurred = (
        br.Triangle(t.values * (np.arange(10) >= 3)[:, None]) for t in (PAID, INCURRED)
    )
    with pytest.raises(br.DataError, match="no claims before origin 3") as alone:
        br.hertig(paid)
    with pytest.raises(br.DataError, match="cut from incurred too") as both:
        br.paid_incurred_chain(paid, incurred)
    (call,) = {re.search(r"br\.Triangle\(.*", str(e.value))[0] for e in (alone, both)}
    cut = [eval(call, {"br": br, "paid": t}) for t in (paid, incurred)]
    expected = br.paid_incurred_chain(PAID.values[3:, :7], INCURRED.values[3:, :7])
    assert_allclose(br.paid_incurred_chain(*cut).reserve, expected.reserve)
    assert_allclose(br.hertig(cut[0]).reserve, expected.without_tail().reserve)


def test_a_negative_payment_before_the_tail_is_explained():
    whole = fit(j_star=6)
    inside = whole.without_tail()
    assert inside.reserve[inside.reserve < 0].round().to_dict() == {2: -31_291}
    (note,) = inside.notes
    assert re.search("origin 2 is negative.*less than the pattern expects of the tail", note)
    assert np.log(INCURRED.latest[2] / PAID.latest[2]) < whole.posterior_mean["tail"]
    assert not whole.notes and not fit(j_star=8).without_tail().notes


def test_a_falling_pattern_is_named_as_the_cause_of_a_negative_payment():
    inside = fit(prior_mean={9: -0.01}, prior_sd={9: 0}).without_tail()
    assert inside.reserve[1] < 0
    assert re.search("origin 1.* is negative, because the fitted pattern falls", inside.notes[-1])
    whole = fit(prior_mean={9: -0.2}, prior_sd={9: 0})
    assert whole.reserve[0] > 0 > whole.reserve[1]
    assert re.search("reserve of origin 1.* because the fitted pattern falls", whole.notes[-1])
