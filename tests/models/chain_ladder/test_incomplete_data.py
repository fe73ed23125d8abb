"""Cells that were never recorded, steps that no origin needs, and the advice on a refusal."""

import collections
import re
from functools import partial

import numpy as np
import pytest

import bayesreserve as br
from bayesreserve.io.cas import cas_triangles
from bayesreserve.models.chain_ladder import gisler_model, simulate_mack, young_portfolio_advice
from bayesreserve.models.chain_ladder.mack_formulas import projection
from bayesreserve.models.chain_ladder.one_year_formulas import cdr_msep
from bayesreserve.models.full_bayes.prediction import propagate
from bayesreserve.teaching.experiments.gisler import over_factors, over_triangles

pytestmark = pytest.mark.filterwarnings("error")

METHODS = {
    **{e: partial(br.chain_ladder, estimation_error=e) for e in ("mack", "bbmw", "gamma")},
    "normal model": gisler_model,
    "gamma model": partial(gisler_model, model="gamma"),
    "narrow gamma model": partial(gisler_model, model="gamma", width=2),
}
every_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
CHECKS = [br.mack_residuals, br.calendar_year_test, br.factor_correlation_test]

UNRECORDED = br.Triangle(
    [
        [None, None, 800, 845, 850, 856],
        [None, 620, 755, 790, 801],
        [455, 790, 905, 960],
        [430, 705, 838],
        [480, 815],
        [505],
    ],
    missing="unknown",
)
LATE_START = [
    [0, 20, 55, 70, 76, 78],
    [0, 35, 80, 96, 101],
    [0, 15, 48, 66],
    [0, 28, 61],
    [0, 31],
]


def without(name, *cells):
    values = br.load(name).values.copy()
    for cell in cells:
        values[cell] = np.nan
    return br.Triangle(values, missing="unknown")


def follow(message, triangle):
    """The triangle that the call at the end of a message gives, or None if there is no call."""
    call = re.search(r"use ((br|triangle)\.\S.*\))$", str(message))
    return call and eval(call[1], {"br": br, "triangle": triangle})


def test_unrecorded_cells_leave_the_link_ratios_that_are_known():
    fit = br.chain_ladder(UNRECORDED)
    assert fit.factors[0] == pytest.approx((790 + 705 + 815) / (455 + 430 + 480))
    # From a separate implementation, to four decimals.
    assert (fit.total_reserve, fit.total_std_error) == pytest.approx((878.1939, 74.1245), abs=5e-5)
    assert "3 link ratio(s) with a cell that was never recorded" in fit.notes[0]
    np.testing.assert_array_equal(fit.completed.isna(), UNRECORDED.unrecorded)
    np.testing.assert_allclose((fit.run_off() ** 2).sum(axis=1), fit.summary()["std_error"] ** 2)


@every_method
def test_an_origin_known_only_at_its_end_changes_nothing(method):
    values = br.load("raa").values
    longer = br.Triangle([[None] * 9 + [5e4], *values], missing="unknown")
    assert method(longer).total_std_error == pytest.approx(method(values).total_std_error)
    assert method(longer).total_reserve == pytest.approx(method(values).total_reserve)


def test_errors_with_unrecorded_cells_match_a_simulation_that_re_reserves():
    triangle = without("merz_wuthrich_2008", np.s_[:5, 0], np.s_[:3, 1], np.s_[0, 2:5], (4, 3))
    fit, n, ell = br.chain_ladder(triangle, estimation_error="bbmw"), 40_000, triangle.latest_index
    F = np.random.default_rng(1).normal(fit.factors, (fit.variances / fit.volumes) ** 0.5, (n, 8))
    C = simulate_mack(triangle, F, fit.variances, n, rng=2)
    assert (np.isnan(C) == triangle.unrecorded).all()

    def ultimates(year):  # the chain ladder afresh, on what is known by then
        amounts = C[:, np.arange(9), np.minimum(ell + year, 8)]
        for j in range(8):
            made = ell + year > j
            pairs = C[:, made & ~np.isnan(C[0, :, j] + C[0, :, j + 1]), j : j + 2].sum(axis=1)
            amounts[:, ~made] *= pairs[:, 1:] / pairs[:, :1]
        return np.column_stack([amounts, amounts.sum(axis=1)])

    close = partial(pytest.approx, rel=4 / (2 * n) ** 0.5, abs=1e-3)  # four standard errors
    one_year = [*fit.one_year_std_error, fit.total_one_year_std_error]
    assert (ultimates(1) - ultimates(0)).std(axis=0) == close(one_year)
    assert (ultimates(2) - ultimates(1)).std(axis=0) == close(fit.run_off()[2].tolist())
    assert (ultimates(8) - ultimates(0)).std(axis=0) == close(fit.summary()["std_error"].tolist())
    # The simulation can tell: with the volumes of the whole triangle the formula would fail it.
    S = br.chain_ladder(br.load("merz_wuthrich_2008")).volumes.to_numpy()
    f, s2 = fit.factors.to_numpy(), fit.variances.to_numpy()
    _, wrong = cdr_msep(projection(triangle.latest_values, ell, f), ell, f, s2, S, 1)
    assert wrong**0.5 != close(fit.total_one_year_std_error)


@pytest.mark.parametrize("check", CHECKS)
def test_the_diagnostics_pass_over_an_unrecorded_column(check):
    found, shorter = check(without("raa", np.s_[:9, 0])), check(br.load("raa").values[:9, 1:])
    np.testing.assert_allclose(
        found.table.dropna(how="all").dropna(how="all", axis=1),
        shorter.table.dropna(how="all").dropna(how="all", axis=1),
    )
    assert "9 link ratio(s)" in found.notes[0]


def test_a_factor_that_no_origin_needs_is_no_reason_to_refuse():
    fit = br.chain_ladder(LATE_START)
    # From a separate implementation, to four decimals.
    assert (fit.total_reserve, fit.total_std_error) == pytest.approx((108.5911, 22.6769), abs=5e-5)
    assert fit.factors.isna().tolist() == fit.variances.isna().tolist() == [True] + [False] * 4
    assert (
        len(fit.notes) == 1 and "period from development 0, so it is shown as NaN" in fit.notes[0]
    )
    assert gisler_model(LATE_START).posterior.loc[0].isna().all()
    assert len(br.mack_residuals(LATE_START).points) == 9


@every_method
@pytest.mark.parametrize("youngest", [[], [[0]]])
@pytest.mark.parametrize(
    "first", [[0] * 5, [None] * 5, [-3, 1, 2, 3, 4], [-9, 1, 1, 1, 1], [1e-6, 0, 0, 0, 900]]
)
def test_whatever_is_in_a_column_that_no_origin_needs(method, first, youngest):
    rest = [row[1:] for row in LATE_START]
    rows = [[cell, *row] for cell, row in zip(first, rest, strict=True)] + youngest
    fit, plain = method(br.Triangle(rows, missing="unknown")), method(rest)
    np.testing.assert_allclose(fit.summary().iloc[[0, 1, 2, 3, 4, -1]], plain.summary())
    if isinstance(fit, br.ChainLadderResult):
        np.testing.assert_allclose(fit.run_off().loc["total"][:4], plain.run_off().loc["total"])


def test_an_origin_at_zero_is_warned_of_where_others_rose_from_zero():
    notes = " ".join(br.chain_ladder([*LATE_START, [0]]).notes)
    assert "for origin 5" in notes and "the reserve may be too low" in notes


def test_amounts_that_are_certain_to_vanish_need_no_later_factor():
    rows = [[5, 0, 0, 0], [7, 0, 0], [4, 0], [6]]
    fit = br.chain_ladder(rows)
    assert (fit.total_reserve, fit.total_std_error) == (-6, 0)
    with pytest.raises(br.DataError, match="from development 1 to 2"):
        gisler_model(rows, model="gamma", width=2)  # whose factors are at least a half


def test_a_variance_that_no_origin_needs_is_not_invented():
    fit = br.chain_ladder([[1, 2], [0]])
    assert fit.factors[0] == 2 and np.isnan(fit.variances[0])
    assert "No variance can be estimated" in fit.notes[-1]


def test_the_posterior_of_a_step_that_no_origin_needs_is_still_right():
    rows = br.load("raa").values
    whole, older = (gisler_model(part, model="gamma").posterior for part in (rows, rows[:9]))
    np.testing.assert_allclose(older, whole)
    wild = gisler_model([[1, 900, 910], [100, 101, 103], [100, 102]], model="gamma")
    assert wild.posterior["variance"][0] == np.inf and np.isfinite(wild.total_std_error)


def test_the_experiments_on_incomplete_data():
    assert np.isfinite(over_triangles(LATE_START, 50, rng=1).bias()).all()
    assert np.isfinite(over_factors(UNRECORDED, 50, rng=1).bias()).all()
    with pytest.raises(br.DataError, match="never recorded"):
        over_triangles(UNRECORDED, 50)


def test_the_routine_of_full_bayes_gives_macks_formula():
    fit = br.chain_ladder(UNRECORDED)
    f, s2, S = (x.to_numpy() for x in (fit.factors, fit.variances, fit.volumes))
    step = s2 * [f[j + 1 :].prod() ** 2 for j in range(5)]
    moments = propagate(UNRECORDED, f, process=step, parameter=step / S)
    np.testing.assert_allclose(moments.process_variance, fit.process_error**2)
    assert moments.total_parameter_variance == pytest.approx(fit.total_parameter_error**2)


@pytest.mark.parametrize(
    ("rows", "cause", "shape"),
    [
        ([[0] * 5, [0] * 4, [1, 2, 3], [2, 5], [3]], "no claims before origin 2", (3, 3)),
        ([[0, 0, 0, 9], [1, 2, 3], [2, 5], [3]], "total of 0 at development 2", (4, 3)),
        ([[1, 2, None, 4], [1, 2, 3], [2, 5], [3]], "no origin has a recorded amount", (3, 3)),
        ([*LATE_START, [4]], "Origins up to 4 have completed that period", (5, 6)),
    ],
)
def test_a_refusal_names_its_cause_and_a_call_that_works(rows, cause, shape):
    triangle = br.Triangle(rows, missing="unknown")
    with pytest.raises(br.DataError, match=cause) as refusal:
        br.chain_ladder(triangle)
    part = follow(refusal.value, triangle)
    assert part.shape == shape and br.chain_ladder(part).total_reserve > 0


def test_advice_for_a_young_portfolio_is_given_only_where_it_helps():
    assert young_portfolio_advice(br.load("raa")) == ""
    assert young_portfolio_advice(br.Triangle([[0, 0], [0]])) == ""
    assert "use" not in young_portfolio_advice(br.Triangle([[0, 0], [5]]))
    trapezoid = br.Triangle([[0, 0], [1, 2], [1, 3], [2]])
    assert young_portfolio_advice(trapezoid, "paid").endswith("(paid.cumulative.iloc[1:, :2])")


def outcome(triangle, method=br.chain_ladder):
    """Follow the advice to its end, and check that whatever cause remains is true."""
    try:
        fit = method(triangle)
    except br.DataError as error:
        message, C = str(error), triangle.values
        if part := follow(error, triangle):
            assert part.values.size < C.size
            return outcome(part, method)
        if "cannot be negative" in message:
            assert (C < 0).any()
            return "negative"
        if "no variance can be estimated" in message:
            assert ((C[:, :-1] > 0) & ~np.isnan(C[:, 1:])).sum(axis=0).max() < 2
            return "too few"
        if "gamma model" in message:
            return "not gamma"
        assert "cannot be estimated" in message and not (C[C[:, 1] >= 0, 0] > 0).any()
        return "no pattern"
    assert np.isfinite(fit.summary().iloc[:, :4]).all(axis=None)
    steps = fit.posterior if hasattr(fit, "posterior") else fit.factors + fit.variances
    assert bool(steps.isna().any(axis=None)) == any("shown as NaN" in note for note in fit.notes)
    return "answer"


def test_young_cas_portfolios_get_an_answer_or_a_true_further_cause():
    young = [t for t in cas_triangles().values() if not t.values[0].any() and t.latest_values.any()]
    found = collections.Counter(map(outcome, young))
    assert found["answer"] > 0.7 * len(young) > 100


@every_method
def test_seeded_triangles_full_of_zeros_and_gaps(method):
    rng, found = np.random.default_rng(4), collections.Counter()
    for _ in range(120):
        rows, columns = rng.integers(2, 7, size=2)
        C = rng.gamma(3, size=(rows, columns)).cumsum(axis=1)
        C *= rng.choice([1, 0, -1], size=C.shape, p=[0.78, 0.2, 0.02])
        C[: rng.integers(3) * rng.integers(2)] = 0
        ell = np.minimum(columns - 1, max(rows, columns) - 1 - np.arange(rows))[:, None]
        gaps = (np.arange(columns) < ell) & (rng.random(C.shape) < 0.15)
        C[gaps | (np.arange(columns) > ell)] = np.nan
        found[outcome(br.Triangle(C, missing="unknown"), method)] += 1
    assert found["answer"] > 30
