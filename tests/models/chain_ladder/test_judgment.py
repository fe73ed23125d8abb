"""Link ratios left out, selected factors, tails and Cape Cod."""

import pickle
from datetime import date
from functools import partial

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import bayesreserve as br
from bayesreserve.models.chain_ladder import simulate_mack

PAID = br.Triangle(br.load("taylor_ashe").values)  # labelled by position
SMALL = br.load("small_paid")
PREMIUM = np.linspace(10e6, 13.6e6, 10)
TAIL = {"tail": 1.05, "tail_se": 0.02, "tail_sigma": 71}
ODD = {"exclude": [(1, 2), (2, 0), (8, 0), (5, 3)]}  # the last two end on the latest diagonal
ESTIMATORS = [partial(br.chain_ladder, estimation_error=e) for e in ("mack", "bbmw", "gamma")]
FITS = [*ESTIMATORS, br.bayesian_chain_ladder, partial(br.bayesian_chain_ladder, k=None)]
DIAGNOSTICS = [br.mack_residuals, br.calendar_year_test, br.factor_correlation_test]


# Computed with R ChainLadder 0.2.21 (est.sigma="Mack") and chainladder-python 0.10.1, and rounded
# to whole units. The mortgage case is the example of Mack (1999).
@pytest.mark.parametrize(
    ("triangle", "options", "reserve", "error"),
    [
        (PAID, {"exclude": [(1, 2), (2, 0)]}, 18_374_970, 2_443_809),
        (PAID, {"latest": 5}, 18_518_168, 2_531_577),
        (PAID, TAIL, 21_332_803, 2_827_489),
        (PAID, {**TAIL, "estimation_error": "bbmw"}, 21_332_803, 2_828_162),
        (br.load("mortgage"), TAIL, 16_875_555, 4_053_668),
        (PAID, {"tail": 1.05}, 21_332_803, 2_663_548),
        (PAID, {"tail": "exponential"}, 20_245_461, 2_566_248),
    ],
)
def test_other_software_agrees(triangle, options, reserve, error):
    fit = br.chain_ladder(triangle, **options)
    assert_allclose([fit.total_reserve, fit.total_std_error], [reserve, error], atol=0.5, rtol=0)


def test_cape_cod_and_benktander_agree_with_chainladder_python():
    def bf(m):
        return br.bornhuetter_ferguson(PAID, prior_ultimate=m)

    m = br.cape_cod(PAID, PREMIUM)
    assert_allclose(m / PREMIUM, 0.458986, atol=5e-7, rtol=0)
    assert bf(m).total_reserve == pytest.approx(19_802_308, abs=0.5)
    assert bf(bf(0.45 * PREMIUM).ultimate).total_reserve == pytest.approx(19_522_792, abs=0.5)


@pytest.mark.parametrize("method", FITS)
def test_a_window_is_a_triangle_whose_older_cells_were_never_recorded(method):
    i, j = np.indices(PAID.shape)
    forgotten = br.Triangle(np.where(i + j < 4, np.nan, PAID.values), missing="unknown")
    fit, other = method(PAID, latest=5), method(forgotten)
    assert_allclose(fit.summary(), other.summary())
    assert_allclose(fit.one_year_std_error, other.one_year_std_error)
    assert_allclose(fit.sample(50, rng=1), other.sample(50, rng=1))
    assert fit.used_links.equals(other.used_links)
    assert fit.triangle is PAID
    assert not any("never recorded" in note for note in fit.notes)


@pytest.mark.parametrize("method", [*FITS, *DIAGNOSTICS])
@pytest.mark.parametrize("wrong", [5e6, 0, -3])
def test_a_cell_whose_link_ratios_are_left_out_may_hold_anything(method, wrong):
    C = PAID.cumulative
    C.iloc[3, 2] = wrong
    a, b = (method(t, exclude=[(3, 1), (3, 2)]) for t in (PAID, br.Triangle(C)))
    tables = [r.table if method in DIAGNOSTICS else r.summary() for r in (a, b)]
    assert_allclose(*tables)
    assert any("origin 3, development 1; origin 3, development 2" in note for note in a.notes)


def test_residuals_are_those_of_the_ratios_that_count():
    residuals, fit = br.mack_residuals(PAID, **ODD).table, br.chain_ladder(PAID, **ODD)
    assert residuals.iloc[:, :-1].notna().equals(fit.used_links.iloc[:, :-1])
    spread = np.sqrt(fit.variances[0] * (1 / PAID.values[0, 0] - 1 / fit.volumes[0]))
    assert_allclose(residuals.loc[0, 0], (PAID.link_ratios.loc[0, 0] - fit.factors[0]) / spread)


@pytest.mark.parametrize("options", [ODD, {"latest": 3}, {"factors": {1: 1.6}, **TAIL, **ODD}])
def test_every_years_error_agrees_with_re_reserving_in_a_simulation(options):
    fit, n = br.chain_ladder(PAID, **options), 40_000
    rng, (f, s2, S) = np.random.default_rng(1), np.array([fit.factors, fit.variances, fit.volumes])
    true = rng.normal(f, np.sqrt(s2 / S), (n, len(f)))
    start = np.pad(PAID.values, [(0, 0), (0, len(f) - 9)], constant_values=np.nan)
    C = simulate_mack(start, true, s2, n, rng=rng)
    above, below = np.tile(f * S, (n, 1)), np.tile(S, (n, 1))
    ultimate, ell = fit.ultimate.to_numpy(), PAID.latest_index.copy()
    for _, expected in fit.run_off().items():
        for i in np.flatnonzero(ell < len(f)):
            above[:, ell[i]] += C[:, i, ell[i] + 1]
            below[:, ell[i]] += C[:, i, ell[i]]
            ell[i] += 1
        new = np.array([C[:, i, j] * (above / below)[:, j:].prod(1) for i, j in enumerate(ell)]).T
        cdr, ultimate = ultimate - new, new
        found = np.sqrt(np.append((cdr**2).mean(0), (cdr.sum(1) ** 2).mean()))
        # Four standard errors are 1.5%, and the formula drops terms worth up to 1% more.
        assert_allclose(found, expected, rtol=0.025, atol=1e-6)
    assert_allclose(C[:, :, -1].sum(1).std(), fit.total_std_error, rtol=0.02)


def test_the_bayesian_one_year_error_agrees_with_re_reserving():
    fit, n = br.bayesian_chain_ladder(PAID, k=None, **ODD), 200_000
    rng, used = np.random.default_rng(2), fit.used_links.to_numpy()
    below, above = (np.where(used, PAID.values[:, k : 9 + k], 0).sum(0) for k in (0, 1))
    sigma2, L = fit.sigma_estimate.to_numpy() ** 2, PAID.latest_values[:0:-1]
    theta = rng.gamma(1 + below / sigma2, sigma2 / above, (n, 9))
    new = rng.gamma(L / sigma2, sigma2 / theta)
    f = (above + new) / (below + L)
    ultimate = sum(new[:, j] * f[:, j + 1 :].prod(1) for j in range(9))
    assert ultimate.std() == pytest.approx(fit.total_one_year_std_error, rel=4 / np.sqrt(2 * n))


@pytest.mark.parametrize("seed", range(25))
def test_any_judgments_hang_together(seed):
    rng = np.random.default_rng(seed)
    triangle = PAID.truncate(int(rng.integers(4, 11)))
    options = {
        "exclude": [(rng.integers(7), j) for j in range(3)],
        "latest": rng.integers(3, 12),
        "factors": {2: rng.uniform(1.1, 1.6)},
        "tail": rng.uniform(0.9, 1.3),
        "tail_se": rng.choice([0, 0.03]),
        "tail_sigma": rng.choice([0, 50]),
    }
    fit = pickle.loads(pickle.dumps(br.chain_ladder(triangle, **options)))
    assert_allclose((fit.run_off() ** 2).sum(axis=1), fit.summary()["std_error"] ** 2)
    assert_allclose(fit.completed["ultimate"], fit.ultimate)
    assert_allclose(fit._expected_payments().sum(axis=1), fit.reserve)
    assert fit._expected_payments().shape[1] == triangle.shape[1] + 1
    assert fit.factors.iloc[-1] == options["tail"]
    oldest = triangle.latest_values[0]
    assert_allclose(fit.parameter_error[0], oldest * options["tail_se"])
    assert_allclose(fit.process_error[0], oldest**0.5 * options["tail_sigma"], atol=1e-9)


@pytest.mark.parametrize("method", ESTIMATORS)
def test_choices_that_choose_nothing_change_nothing(method):
    plain = method(PAID)
    fit = method(PAID, exclude=[], latest=9, factors={}, tail=1)
    assert fit.summary().equals(plain.summary())
    assert (fit.judgments, fit.notes) == ((), plain.notes)
    assert_allclose(method(PAID, factors=plain.factors).summary(), plain.summary())
    certain = method(PAID, tail=1.1, tail_se=0, tail_sigma=0)
    assert_allclose(certain.std_error, 1.1 * plain.std_error)


def test_a_selected_factor_keeps_the_error_of_the_average():
    plain, fit = br.chain_ladder(SMALL), br.chain_ladder(SMALL, factors={1: 1.7})
    assert_allclose(fit.ultimate[2024], plain.ultimate[2024] * 1.7 / plain.factors[1])
    assert fit.variances.equals(plain.variances)
    assert fit.std_error[2023] ** 2 > plain.std_error[2023] ** 2
    assert fit.std_error[2022] == plain.std_error[2022]


def test_a_selection_that_revives_an_amount_needs_the_later_steps():
    vanishing = br.Triangle([[10, 0, 0], [20, 0], [30]])
    assert br.chain_ladder(vanishing).total_reserve == -30
    with pytest.raises(br.DataError, match="from development 1 to 2 cannot be estimated"):
        br.chain_ladder(vanishing, factors={0: 1.5})
    with pytest.raises(br.DataError, match="no volume"):
        br.chain_ladder(vanishing, factors={1: 1.5})


def test_the_curve_follows_selected_factors():
    f = 1 + 0.5 ** np.arange(109.0)
    fit = br.chain_ladder(PAID, factors=dict(enumerate(f[:9])), tail="exponential")
    assert_allclose(fit.factors.iloc[-1], f[9:].prod())
    fit = br.chain_ladder(PAID, factors={8: 1.0}, tail="exponential")
    assert any("passes over 1 factor" in note for note in fit.notes)


def test_judgments_are_listed_shown_and_exported(tmp_path):
    fit = br.chain_ladder(PAID, latest=5, exclude=[(7, 0)], factors={1: 1.7}, tail=1.05)
    words = ["latest 5", "origin 7, development 0", "1.7 from development 1", "Tail factor 1.05"]
    book = openpyxl.load_workbook(br.export(fit, tmp_path / "fit.xlsx"))
    saved = [row[1] for row in book["Notes"].values]
    for word, judgment in zip(words, fit.judgments, strict=True):
        assert word in judgment
        assert judgment in repr(fit)
        assert judgment in saved
    assert sum("leaves out" in note for note in fit.notes) == 3


@pytest.mark.parametrize(
    ("labels", "spellings"),
    [
        (range(2021, 2025), [2022, np.int64(2022), 2022.0, "2022"]),
        (list("abcd"), ["b"]),
        (pd.period_range("2021", periods=4, freq="Y"), [pd.Period("2022", "Y"), "2022", 2022]),
        (pd.period_range("2021Q1", periods=4, freq="Q"), [pd.Period("2021Q2"), "2021Q2"]),
        (
            pd.date_range("2021", periods=4, freq="YE"),
            [pd.Timestamp("2022-12-31"), date(2022, 12, 31), np.datetime64("2022-12-31")],
        ),
        ([date(y, 12, 31) for y in range(2021, 2025)], ["2022-12-31", pd.Timestamp("2022-12-31")]),
        (pd.MultiIndex.from_product([[2021], range(4)]), [(2021, 1)]),
    ],
)
def test_labels_of_every_kind(labels, spellings):
    triangle = br.Triangle(SMALL.values, origins=labels, developments=labels)
    expected = br.chain_ladder(SMALL, exclude=[(2022, 1)], factors={1: 1.3}, **TAIL)
    for label in spellings:
        fit = br.chain_ladder(triangle, exclude=[(label, label)], factors={label: 1.3}, **TAIL)
        assert_allclose(fit.completed, expected.completed)
        assert fit.total_std_error == expected.total_std_error


@pytest.mark.parametrize("method", [br.chain_ladder, br.bayesian_chain_ladder, *DIAGNOSTICS])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"exclude": [(1999, 0)]}, "origin 1999, but the triangle's origins are 2021, 2022"),
        ({"exclude": [(2021, 12)]}, "development 12, but"),
        ({"exclude": [(2021, True)]}, "development True, but"),
        ({"exclude": [(2021, 3)]}, "has not been observed"),
        ({"exclude": [(2024, 0)]}, "has not been observed"),
        ({"exclude": (2021, 0)}, "2021 is not a pair"),
        ({"exclude": {2021: 0}}, "pairs"),
        ({"exclude": 2021}, "pairs"),
        ({"exclude": [(2021, 2)]}, "No link ratio is left for the period from development 2"),
        ({"exclude": [(2023, 0)], "latest": 1}, "No link ratio is left"),
        ({"latest": 0}, "whole number"),
        ({"latest": 2.5}, "whole number"),
    ],
)
def test_impossible_exclusions(method, options, message):
    with pytest.raises(ValueError, match=message):
        method(SMALL, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"factors": {7: 1.1}}, "development 7, but"),
        ({"factors": {3: 1.1}}, "Use tail"),
        ({"factors": {1: 1.1, "1": 1.2}}, "twice"),
        ({"factors": {1: 0}}, "above 0"),
        ({"factors": {1: np.nan}}, "finite"),
        ({"factors": [2, 1.2, 1.1]}, "a dict"),
        ({"tail": -1.05}, "above 0"),
        ({"tail": 1e300}, "at most"),
        ({"tail": True}, "finite number"),
        ({"tail": "weibull"}, "exponential"),
        ({"tail": 0.05}, "give 1.05"),
        ({"tail": 1, "tail_se": 0.01}, "give both"),
        ({"tail": 1.05, "tail_se": -1}, "at least 0"),
        ({"tail": 1.05, "tail_sigma": 1e200}, "at most"),
        ({"tail_se": 0.02}, "give tail as well"),
        ({"tail": "exponential", "factors": {2: 3}}, "do not fall"),
        ({"tail": "exponential", "factors": {1: 1.99, 2: 1.98}}, "too slowly"),
        ({"tail": 3, "factors": {1: 1.95, 2: 1.9}}, "out of all proportion"),
        ({"tail": 1.05, "factors": {1: 1.99, 2: 1.98}}, "out of all proportion"),
        ({"tail": 1.05, "factors": {1: 1, 2: 1}}, "two factors above 1"),
    ],
)
def test_impossible_factors_and_tails(options, message):
    with pytest.raises(ValueError, match=message):
        br.chain_ladder(SMALL, **options)


def test_a_negative_amount_cannot_take_a_tail():
    with pytest.raises(br.DataError, match="origin 0 is negative"):
        br.chain_ladder(br.Triangle([[5, -1], [5, 7], [4, 9]]), **TAIL)


def test_cape_cod_priors_balance_the_claims_to_date():
    m, fit = br.cape_cod(PAID, PREMIUM), br.chain_ladder(PAID)
    assert_allclose(br.bornhuetter_ferguson(PAID, prior_ultimate=m).ultimate.sum(), m.sum())
    assert_allclose(br.cape_cod(PAID, PREMIUM / 1000), m)
    assert_allclose(br.cape_cod(PAID, 3 * fit.ultimate), fit.ultimate)


@pytest.mark.parametrize(
    ("rows", "premium", "message"),
    [
        ([[1, 2], [1]], [1, 0], "premium for origin 1 must be above 0"),
        ([[1, 2], [1]], [1, 2, 3], "one for each origin"),
        ([[1, 0], [1]], [1, 1], "must be positive"),
        ([[0, 2], [1]], [1, 1], "cannot be estimated"),
        ([[1, 2], [-5]], [1, 1], "no loss ratio"),
    ],
)
def test_cape_cod_refuses(rows, premium, message):
    with pytest.raises(ValueError, match=message):
        br.cape_cod(br.Triangle(rows), premium)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (TAIL | {"tail": 0.05}, "For growth of 5%, give 1.05"),
        ({"factors": {8: 0.02}}, "For growth of 2%, give 1.02"),
        (TAIL | {"tail_se": 2}, "give 2% as 0.02"),
        ({"exclude": [{2, 1}]}, "is not a pair"),  # a set has no order
        ({"exclude": [np.array(5)]}, "is not a pair"),
    ],
)
def test_a_slip_is_not_taken_for_a_judgment(options, message):
    with pytest.raises(ValueError, match=message):
        br.chain_ladder(PAID, **options)


@pytest.mark.parametrize("method", [br.chain_ladder, br.bayesian_chain_ladder])
def test_a_window_says_when_its_one_year_error_is_too_small(method):
    warning = "If you will move it on instead, the one-year error and any capital"
    assert warning in repr(method(PAID, latest=5))
    assert warning not in repr(method(PAID, exclude=[(2, 0)]))


@pytest.mark.parametrize("unit", [1e-320, 1e308])
def test_cape_cod_takes_premiums_in_any_unit(unit):
    assert_allclose(br.cape_cod(PAID, unit), br.cape_cod(PAID, 1))


@pytest.mark.parametrize("kind", [tuple, list])
def test_labels_may_be_pairs(kind):
    quarters = [kind([2024, q]) for q in (1, 2, 3, 4)]
    triangle = br.Triangle(SMALL.values, origins=quarters, developments=quarters)
    fit = br.chain_ladder(triangle, exclude=[((2024, 2), (2024, 1))], **TAIL)
    assert_allclose(fit.summary(), br.chain_ladder(SMALL, exclude=[(2022, 0)], **TAIL).summary())
    with pytest.raises(ValueError, match="Each origin label must be"):
        br.Triangle(SMALL.values, origins=np.ones((4, 2)))
