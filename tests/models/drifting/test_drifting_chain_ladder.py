"""The drifting chain ladder against limiting cases, brute force and its own simulations."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bayesreserve as br
from bayesreserve import backtest
from bayesreserve.models.drifting import drifting_chain_ladder as drifting
from bayesreserve.models.drifting import formulas
from bayesreserve.teaching.experiments.backtest_worlds import drifting_world

pytestmark = pytest.mark.filterwarnings("error")

ASHE, SMALL = br.load("taylor_ashe"), br.load("small_paid")
PAID, INCURRED = br.load("dahms_paid"), br.load("dahms_incurred")
PLAIN = {"drift": 0, "shock": 0, "credibility": 1, "decay": None}
NAN = np.nan


def upper(square):
    rows, columns = square.shape
    return br.Triangle(np.where(np.add.outer(range(rows), range(columns)) < rows, square, NAN))


def assert_same_moments(fit, draws, rel):
    """The mean within four errors of the two simulations, and the deviation within ``rel``."""
    assert draws.mean() == pytest.approx(fit.total_reserve, abs=6 * draws.std() / len(draws) ** 0.5)
    assert draws.std() == pytest.approx(fit.total_std_error, rel=rel)


@pytest.mark.parametrize("triangle", [ASHE, ASHE.truncate(6), br.load("raa")])
def test_with_every_ingredient_off_it_is_the_chain_ladder(triangle):
    fit, ladder = drifting(triangle, **PLAIN, rng=1), br.chain_ladder(triangle)
    noise = 4 * fit.parameter_error / 100 + 1e-9  # of a mean of 10,000 draws
    assert (abs(fit.reserve - ladder.reserve) <= noise).all()
    assert fit.cash_flows().iloc[0] == pytest.approx(ladder.cash_flows().iloc[0], rel=0.01)


def test_with_every_ingredient_off_its_error_is_macks_for_poisson_variances():
    fit = drifting(ASHE, **PLAIN, draws=40_000, rng=1)
    phi = fit.sample_parameters(40_000, rng=1)["dispersion"].mean()
    C, f = ASHE.values, br.chain_ladder(ASHE).factors.to_numpy()
    S = np.array([C[: 9 - j, j].sum() for j in range(9)])
    variances = phi * (f - 1) / f**2  # of the youngest year, by Mack's formula
    path = C[9, 0] * np.cumprod([1, *f])
    process, parameter = (path[-1] * np.sqrt((variances / x).sum()) for x in (path[:-1], S))
    assert fit.process_error.iloc[-1] == pytest.approx(process, rel=0.02)
    assert fit.parameter_error.iloc[-1] == pytest.approx(parameter, rel=0.02)


def test_a_triangle_without_noise_gets_the_chain_ladders_reserve():
    sizes = np.array([3, 9, 4, 12, 2, 7, 15, 5.0])
    exact = upper(np.outer(sizes, np.cumsum([30, 25, 18, 10, 7, 5, 3, 2])))
    assert np.allclose(drifting(exact, rng=1).reserve, br.chain_ladder(exact).reserve, rtol=0.02)


def test_the_posterior_is_that_of_the_joint_normal_distribution():
    """Every matrix is written out, and the flat prior on the rates is a very wide normal one."""
    sizes, weights, drift = (0.1, 0.3), (0.3, 1.0), 0.1
    triangle = br.Triangle(ASHE.cumulative.iloc[4:, :6])
    C = triangle.values / np.nanmean(triangle.values)
    i, j = np.nonzero(~np.isnan(np.diff(C)))
    X, latest = np.diff(C)[i, j], np.fliplr(C).diagonal()
    beta = np.cumprod([1, *br.chain_ladder(triangle).factors])
    trend = np.nansum(C[1:]) / np.nansum(C[:-1] + 0 * C[1:])
    log_phi, rows = np.linspace(-7, 0, 71), []
    for growth in (1, trend):
        level = [
            sum(0.5 ** abs(a - b) * latest[b] for b in range(6) if b != a)
            / sum(0.5 ** abs(a - b) * growth ** (b - a) * beta[5 - b] for b in range(6) if b != a)
            for a in range(6)
        ]
        N = np.array(level)[i] * beta[j]
        for c in weights:
            kappa = (1 - c) / c
            B = N * (C[i, j] + kappa) / (N + kappa)
            mean = B * (np.bincount(j, X) / np.bincount(j, B))[j]
            for size in sizes:
                e = drift**2 * np.outer(i, i) + size**2 * np.minimum.outer(i + j, i + j)
                known = np.outer(mean, mean) * (e + 1e4 * (j[:, None] == j))
                for phi in np.exp(log_phi):
                    covariance = known + np.diag(phi * mean)
                    density = stats.multivariate_normal.logpdf(X, mean, covariance)
                    prior = stats.norm.logpdf(np.log(phi / 0.02), 0, 2)
                    g = drift**2 * (mean * i) @ np.linalg.solve(covariance, X - mean)
                    rows.append([density + prior, g, size, c, growth - 1, phi])
    rows = np.array(rows)
    expected = np.average(rows[:, 1:], axis=0, weights=np.exp(rows[:, 0] - rows[:, 0].max()))

    fit = drifting(triangle, drift=drift, shock=sizes, credibility=weights, draws=2)
    found = fit.sample_parameters(40_000, rng=1)
    found["dispersion"] /= np.nanmean(triangle.values)
    found = found[["drift", "shock", "credibility", "growth", "dispersion"]]
    assert (abs(found.mean() - expected) < 4 * found.sem()).all()


@pytest.mark.parametrize("data", [(SMALL,), (br.load("raa"),), (PAID, INCURRED)])
def test_the_moments_by_formula_are_those_of_the_simulated_payments(data):
    fit = drifting(*data, shock=0.2, draws=30_000, rng=1)
    draws = fit.sample_by_origin(30_000, rng=2)
    assert_same_moments(fit, draws.sum(axis=1), rel=0.03)
    assert np.allclose(draws.std(), fit.std_error, rtol=0.06)
    flows = fit.sample_cash_flows(30_000, rng=2)
    assert np.allclose(flows.sum(axis=1), draws.sum(axis=1))
    assert (abs(flows.mean() - fit.cash_flows()) < 6 * flows.sem()).all()
    assert fit.cash_flows().sum() == pytest.approx(fit.total_reserve)


def test_lumps_have_the_stated_moments_and_can_be_nothing():
    x = formulas.lumpy(np.full(200_000, 3.0), np.array(4.0), np.random.default_rng(1))
    assert [x.mean(), x.var(), (x == 0).mean()] == pytest.approx([3, 12, np.exp(-1.5)], rel=0.02)


def test_a_rate_below_its_prior_has_the_posterior_of_an_exponential_prior():
    K, S, prior, phi = 3.0, 50.0, 0.2, 2.0
    rate = np.linspace(1e-9, 2, 200_001)
    density = rate ** (K / phi) * np.exp(-rate * S / phi - rate / prior)
    mean = np.average(rate, weights=density)
    shape = mean**2 / np.average((rate - mean) ** 2, weights=density)
    assert formulas.shrunk_rate(*map(np.array, (K, S, prior, phi))) == pytest.approx((mean, shape))


def test_it_finds_a_drift_and_carries_it_on():
    i, rho = np.arange(10)[:, None], 0.8 * 0.55 ** np.arange(9)
    square = 100 * np.cumprod(np.hstack([np.ones((10, 1)), 1 + rho * (1 - 0.03 * i)]), axis=1)
    triangle = upper(square)
    outcome = square[:, -1].sum() - triangle.latest.sum()
    fit = drifting(triangle, shock=0, credibility=1, rng=1)
    assert fit.sample_parameters(500, rng=1)["drift"].mean() == pytest.approx(-0.034, abs=0.002)
    assert fit.total_reserve == pytest.approx(outcome, rel=0.02)
    assert br.chain_ladder(triangle).total_reserve > 1.15 * outcome


@pytest.mark.exhaustive
def test_it_passes_on_squares_from_its_own_prior():
    """The fit is approximate: on thousands of squares the distance is about 0.04, and the 90%
    interval covers 88%. So it is held to the panel's critical distance, on three times as many.
    """
    test = drifting_world(600, rng=1).test()
    assert test.distance < backtest.critical_distance(200)
    assert test.coverage(0.9) == pytest.approx(0.9, abs=0.05)


@pytest.mark.parametrize("factor", [1e-9, 1 / 3, 1e12])
def test_the_currency_unit_changes_nothing(factor):
    key = ("other_liability", 33049)
    pair = [br.cas_triangles(kind)[key].values for kind in ("paid", "case_incurred")]
    one, other = (drifting(*(k * x for x in pair), draws=300, rng=1) for k in (1, factor))
    assert np.allclose(other.summary().iloc[:, :4] / factor, one.summary().iloc[:, :4])
    assert np.allclose(other.sample(200, rng=2) / factor, one.sample(200, rng=2))


def test_reserve_and_error_are_steady_and_in_scale_on_erratic_triangles():
    triangles = br.cas_triangles()
    for company in (33049, 36013, 22020, 14915, 2208):
        fits = [drifting(triangles["other_liability", company], rng=seed) for seed in (1, 2)]
        (one, error), (other, again) = ((x.total_reserve, x.total_std_error) for x in fits)
        low, high = np.quantile(fits[0].sample(4000, rng=1), [0.05, 0.95])
        assert abs(one - other) < 0.06 * error and again == pytest.approx(error, rel=0.1)
        assert low < one < high and error < high - low


def test_rates_measured_on_nothing_do_not_explode():
    young = np.zeros((10, 10))
    young[6, 3:], young[7, 2:], young[8, 1:], young[9] = 96, 92, 228, 116
    assert drifting(upper(young), draws=500, rng=1).total_reserve < 20 * 532


def test_incurred_claims_move_the_reserve_towards_the_case_reserves():
    paid = upper(np.outer(np.ones(6), [40, 70, 90, 100, 100, 100]))
    reported = np.full((6, 6), 100.0)
    alone = drifting(paid, rng=1).reserve
    assert np.allclose(drifting(paid, upper(reported), rng=1).reserve, alone, atol=0.5)
    reported[4] += 50  # one large claim, known and not yet paid
    for weight in (0.5, 1):
        fit = drifting(paid, upper(reported), incurred_weight=weight, rng=1)
        assert fit.reserve[4] - alone[4] == pytest.approx(50 * weight, rel=0.1)
    assert drifting(paid, upper(reported), incurred_weight=0, rng=1).reserve.equals(alone)


def test_case_reserves_that_outlast_the_triangle_are_not_predicted_as_paid():
    paid = upper(np.outer(np.ones(5), [30, 50, 65, 75, 80]))
    fit = drifting(paid, upper(np.full((5, 5), 100.0)), incurred_weight=1, rng=1)
    assert np.allclose(fit.ultimate, 80, rtol=0.01)


def quarterly(origins=None):
    generator = np.random.default_rng(1)
    means = np.tile(100 * np.diff(stats.gamma.cdf(np.arange(41) / 4, 2)), (40, 1))
    X = formulas.lumpy(means, np.array(0.5), generator)
    return X, br.Triangle(upper(X.cumsum(axis=1)), origins=origins)


def test_quarters_give_much_the_same_as_their_years():
    X, by_quarter = quarterly(pd.period_range("2010Q1", periods=40, freq="Q"))
    years = np.zeros((10, 11))
    for i, j in np.ndindex(X.shape):
        years[i // 4, (i + j) // 4 - i // 4] += X[i, j]
    fine = drifting(by_quarter, draws=1000, rng=1)
    coarse = drifting(upper(years[:, :10].cumsum(axis=1)), rng=1)
    assert fine.periods_per_year == 4 and not fine.notes
    assert fine.total_reserve == pytest.approx(coarse.total_reserve, rel=0.1)
    assert fine.total_std_error == pytest.approx(coarse.total_std_error, rel=0.3)


def test_a_guessed_length_of_period_is_noted():
    for origins, per_year in ((None, 4), ([f"row {chr(65 + n)}" for n in range(40)], 4)):
        fit = drifting(quarterly(origins)[1], draws=2)
        assert fit.periods_per_year == per_year and "quarters" in fit.notes[-1]
    assert drifting(quarterly(range(1980, 2020))[1], draws=2).periods_per_year == 1
    assert not drifting(quarterly()[1], periods_per_year=12, draws=2).notes


def test_discounting_takes_the_periods_that_the_fit_was_given():
    fit = drifting(ASHE.values, periods_per_year=4, draws=100, rng=1)
    flows, periods = fit.cash_flows(), np.arange(9) + 0.5
    assert fit.discounted_reserve(0.05) == pytest.approx(flows @ 1.05 ** -(periods / 4))
    assert fit.discounted_reserve(0.05, periods_per_year=1) == pytest.approx(flows @ 1.05**-periods)


def test_discounting_refuses_a_guessed_length_of_period():
    """Other methods read 28 numbered periods as years; this one sets its priors for quarters."""
    fit = drifting(upper(np.tile(np.cumsum(0.9 ** np.arange(28)), (28, 1))), draws=2)
    with pytest.raises(ValueError, match="Pass periods_per_year"):
        fit.discounted_reserve(0.05)
    assert fit.discounted_reserve(0, periods_per_year=4) == pytest.approx(fit.total_reserve)


def test_a_pickled_fit_draws_and_discounts_as_before():
    fit = drifting(PAID, INCURRED, periods_per_year=2, draws=100, rng=1)
    again = pickle.loads(pickle.dumps(fit))
    assert np.array_equal(again.sample(20, rng=1), fit.sample(20, rng=1))
    assert again.discounted_reserve(0.03) == fit.discounted_reserve(0.03)


AWKWARD = {
    "one cell": [[5]],
    "one row": [[5, 7, 8]],
    "one column": [[5], [6], [7]],
    "two by two": [[100, 150], [110]],
    "complete": [[1, 2], [2, 5]],
    "all zero": [[0, 0, 0], [0, 0], [0]],
    "nothing moves": [[4, 4, 4], [5, 5], [6]],
    "zero first column": [[0, 5, 8, 9], [0, 7, 9], [0, 4], [0]],
    "zero oldest row": [[0, 0, 0, 0], [3, 7, 9], [2, 4], [3]],
    "zero youngest rows": [[2, 5, 8, 9], [3, 7, 9], [0, 0], [0]],
    "next to nothing": [[200, 500, 800], [300, 700], [1]],
    "recoveries": [[9, 7, 8, 6], [8, 9, 5], [7, -2], [6]],
    "all negative": [[-2, -5, -8], [-3, -7], [-2]],
    "run-off": [[2, 5, 8, 9, 9], [3, 7, 9, 11], [2, 6, 7]],
    "lost diagonals": [[NAN, NAN, 8, 9], [NAN, 7, 9], [2, 4], [3]],
    "lost column": [[2, 5, NAN, 9, 10], [3, 7, NAN, 11], [2, 4, 7], [3, 6], [3]],
}


@pytest.mark.parametrize("with_incurred", [False, True])
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_triangles_get_finite_figures_in_scale(name, with_incurred):
    paid = br.Triangle(AWKWARD[name], missing="unknown")
    incurred = br.Triangle(1.2 * paid.values + 1, missing="unknown") if with_incurred else None
    fit = drifting(paid, incurred, draws=400, rng=1)
    size = np.nansum(abs(paid.values)) + 3 * with_incurred
    assert abs(fit.total_reserve) <= 2 * size and fit.total_std_error <= 2 * size
    assert np.isfinite(fit.sample(50, rng=1)).all()
    assert fit.sample_cash_flows(3, rng=1).columns.equals(fit.cash_flows().index)
    assert np.isfinite(fit.sample_parameters(3, rng=1)).all(axis=None)
    assert (fit.std_error[paid.latest_index == paid.shape[1] - 1] == 0).all()


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("nothing moves", "lack of data"),
        ("zero youngest rows", "2 origin(s) with nothing paid, such as 2"),
        ("next to nothing", "such as 2, have paid less than 1% of the average cell"),
        ("lost column", "period from development 2, so its rate follows"),
    ],
)
def test_what_the_model_has_to_suppose_is_noted(name, words):
    fit = drifting(br.Triangle(AWKWARD[name], missing="unknown"), draws=2)
    assert any(words in note for note in fit.notes)


def test_a_step_that_nothing_tells_about_is_refused():
    with pytest.raises(br.DataError, match="period from development 0"):
        drifting(br.Triangle([[NAN, 5, 8], [NAN, 7], [2]], missing="unknown"))
    with pytest.raises(br.DataError, match="development 2, and decay=None"):
        drifting(br.Triangle(AWKWARD["lost column"], missing="unknown"), decay=None)


def test_a_certain_reserve_of_nothing_is_noted_with_incurred_claims_too():
    flat, moving = AWKWARD["nothing moves"], [[5, 5, 4], [7, 6], [9]]
    for incurred, weight, certain in ((flat, 0.5, True), (moving, 0, True), (moving, 0.5, False)):
        fit = drifting(flat, incurred, incurred_weight=weight, draws=100, rng=1)
        assert (fit.total_std_error == 0) == certain
        assert any("lack of data" in note for note in fit.notes) == certain


def test_case_reserves_that_dwarf_the_payments_are_noted():
    paid, incurred = SMALL.values, br.load("small_incurred").values
    assert not drifting(paid, incurred, draws=2).notes
    for pair in ((paid, 1000 * incurred), (0 * paid, incurred)):
        assert any("left out of the reserve" in note for note in drifting(*pair, draws=2).notes)


def test_the_two_triangles_are_checked_against_each_other():
    with pytest.raises(br.DataError, match="same cells"):
        drifting(PAID, INCURRED.truncate(5))
    assert "swapped" in drifting(INCURRED, PAID, draws=2).notes[0]


@pytest.mark.parametrize(
    "option",
    [
        {"drift": 5},
        {"drift": -0.1},
        {"shock": []},
        {"shock": [[0.1]]},
        {"shock": "large"},
        {"credibility": [0.5, 2]},
        {"memory": NAN},
        {"decay": True},
        {"lump": 0},
        {"incurred_weight": None},
        {"periods_per_year": 0},
        {"draws": 1},
        {"rng": -1},
    ],
)
def test_a_bad_option_is_named(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        drifting(SMALL, **option)


@pytest.mark.parametrize(
    "option",
    [
        {"drift": 0.2},
        {"shock": 0.05},
        {"credibility": 0},
        {"memory": 0},
        {"decay": 0},
        {"lump": 1},
    ],
)
def test_every_prior_has_its_effect(option):
    usual, moved = (drifting(SMALL, **x, draws=4000, rng=1) for x in ({}, option))
    assert not np.allclose(usual.summary().iloc[-1], moved.summary().iloc[-1], rtol=0.01)
