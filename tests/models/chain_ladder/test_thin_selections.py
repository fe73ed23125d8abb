"""Selections that leave a step one link ratio or none, factors of almost 1, and bad premiums."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import bayesreserve as br

pytestmark = pytest.mark.filterwarnings("error")

PAID = br.Triangle(br.load("taylor_ashe").values)  # labelled by position
WHOLE = br.chain_ladder(PAID)
DIAGONAL = [(8 - j, j) for j in range(9)]


def case(name):
    return br.read_triangle(Path(__file__).with_name(f"{name}.csv"))


def tail_fit(growth):
    """A fit whose factors are 1 + growth, with an exponential tail."""
    triangle = PAID.truncate(len(growth) + 1)
    return br.chain_ladder(triangle, factors=dict(enumerate(np.add(1, growth))), tail="exponential")


def test_the_latest_ratios_alone_take_their_variances_from_all():
    fit, C = br.chain_ladder(PAID, latest=1), PAID.values
    f, S = np.array([[C[i, j + 1] / C[i, j], C[i, j]] for i, j in DIAGONAL]).T
    assert_allclose([fit.factors, fit.volumes, fit.variances], [f, S, WHOLE.variances])
    start = C[9, 0] * np.cumprod([1, *f])
    msep = start[-1] ** 2 * (WHOLE.variances / f**2 * (1 / start[:-1] + 1 / S)).sum()
    assert fit.std_error.iloc[-1] == pytest.approx(msep**0.5)
    assert any("variances come from all" in note for note in fit.notes)
    assert not any("NaN" in note for note in fit.notes)


@pytest.mark.parametrize("name", ["small_paid", "raa", "abc", "mortgage", "usaa_incurred"])
def test_the_latest_ratios_alone_serve_both_chain_ladders(name):
    triangle = br.load(name)
    fit, bayes = br.chain_ladder(triangle, latest=1), br.bayesian_chain_ladder
    assert fit.total_std_error > fit.total_one_year_std_error > 0
    if name != "raa":  # whose one first ratio gives the Bayesian factor no finite variance
        assert_allclose(bayes(triangle, None, latest=1).factors, fit.factors)


def test_excluded_ratios_stay_out_of_the_borrowed_variances_if_they_can():
    odd = {"exclude": [(3, 0)]}
    fit = br.chain_ladder(PAID, latest=1, **odd)
    assert_allclose(fit.variances, br.chain_ladder(PAID, **odd).variances)
    older = [(i, j) for j in range(8) for i in range(8 - j)]
    fit = br.chain_ladder(PAID, exclude=older)
    assert fit.total_std_error == br.chain_ladder(PAID, latest=1).total_std_error
    assert any("excluded ones too" in note for note in fit.notes)


def test_the_latest_diagonal_may_go_once_the_last_factor_is_selected():
    triangle, exclude = case("drop_last_diagonal"), [(2023 - j, j) for j in range(1, 6)]
    with pytest.raises(br.DataError, match=r"from development 5\. Keep at least one, or"):
        br.chain_ladder(triangle, exclude=exclude)
    fit = br.chain_ladder(triangle, exclude=exclude, factors={"5": 9769 / 9575})
    assert_allclose([fit.total_reserve, fit.total_std_error], [12918.47, 611.80], atol=0.005)
    assert any("from the ratios that were left out" in note for note in fit.notes)


@pytest.mark.parametrize("j", range(9))
def test_any_step_may_lose_all_its_ratios_to_a_selected_factor(j):
    fit = br.chain_ladder(PAID, exclude=[(i, j) for i in range(9 - j)], factors={j: 1.2})
    assert_allclose(fit.std_error, br.chain_ladder(PAID, factors={j: 1.2}).std_error)


def test_a_selected_factor_mends_a_window_without_volume():
    triangle = br.Triangle([[10, 20, 24, 25], [12, 22, 27], [0, 9], [11]])
    with pytest.raises(br.DataError, match="keep more"):
        br.chain_ladder(triangle, latest=1)
    fit = br.chain_ladder(triangle, latest=1, factors={0: 2})
    assert fit.ultimate.iloc[-1] == pytest.approx(11 * 2 * 27 / 22 * 25 / 24)
    assert (fit.variances > 0).all()


def test_a_factor_a_hair_above_1_counts_as_1():
    triangle = case("tail_flat_step")
    fit = br.chain_ladder(triangle, tail="exponential")
    assert fit.factors.iloc[-1] == pytest.approx(1.01048, abs=5e-6)
    assert any("development 6, which round to 1.000" in note for note in fit.notes)
    cells = triangle.cumulative
    cells.iloc[:2, 6] = cells.iloc[:2, 5]
    for tail in ("exponential", 1.02):
        nearly, flat = (br.chain_ladder(t, tail=tail) for t in (triangle, br.Triangle(cells)))
        assert nearly.total_std_error == pytest.approx(flat.total_std_error, rel=1e-3)


@pytest.mark.parametrize("hairs", [[1], [4], [7], [6, 7], [2, 5, 7]])
@pytest.mark.parametrize("hair", [1e-11, 1e-6, 4e-4])
def test_flat_steps_anywhere_leave_the_curve_alone(hairs, hair):
    growth = 0.6 ** np.arange(108.0)
    seen = np.where(np.isin(range(8), hairs), hair, growth[:8])
    assert tail_fit(seen).factors.iloc[-1] == pytest.approx(np.prod(1 + growth[8:]))


def test_small_factors_on_the_curve_stay_in_it():
    fit = tail_fit(0.2 ** np.arange(8.0))
    assert not any("1.000," in note or "far below" in note for note in fit.notes)


@pytest.mark.parametrize(
    ("growth", "words"),
    [
        ([*0.6 ** np.arange(7.0), 0.001], "development 7 lie far below"),
        ([*0.6 ** np.arange(6.0), 0.001, 0.001], "development 6, 7 lie far below"),
        ([0.5, 1e-6], "the others give no curve"),
    ],
)
def test_a_low_factor_that_stays_in_the_curve_is_named(growth, words):
    assert any(words in note for note in tail_fit(growth).notes)


@pytest.mark.parametrize("bad", [0, -1, np.nan, np.inf, "n/a"])
@pytest.mark.parametrize(
    "method",
    [
        br.cape_cod,
        lambda paid, m: br.bornhuetter_ferguson(paid, prior_ultimate=m),
        lambda paid, m: br.bayesian_odp(paid, prior_ultimate=m, a=10),
        lambda paid, m: br.hertig(paid, volumes=m),
    ],
)
def test_a_bad_value_for_an_origin_is_a_data_error(method, bad):
    for values in ([*[5e6] * 9, bad], pd.Series(5e6, index=range(1, 10)), [5e6] * 9):
        with pytest.raises(br.DataError):
            method(PAID, values)


def test_a_bad_option_is_not_blamed_on_the_data():
    with pytest.raises(ValueError, match="prior_cv") as raised:
        br.bornhuetter_ferguson(PAID, prior_ultimate=5e6, prior_cv=-1)
    assert not isinstance(raised.value, br.DataError)
