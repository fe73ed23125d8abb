import copy
import dataclasses
import pickle

import numpy as np
import pytest
from scipy import stats

import bayesreserve as br


@pytest.fixture(params=["taylor_ashe", "usaa_incurred"])
def result(request):
    """One reserve is positive and the other negative."""
    return br.chain_ladder(br.load(request.param))


def test_summary_ends_in_the_totals(result):
    summary = result.summary()
    assert list(summary) == ["latest", "ultimate", "reserve", "std_error", "cv"]
    amounts = summary[["latest", "ultimate", "reserve"]]
    np.testing.assert_allclose(amounts.iloc[:-1].sum(), amounts.loc["total"])
    assert summary.at["total", "std_error"] == result.total_std_error
    assert not summary.isna().any(axis=None)


def test_the_two_errors_make_up_the_whole(result):
    whole = np.hypot(result.process_error, result.parameter_error)
    np.testing.assert_allclose(whole, result.std_error)


def test_samples_have_the_stated_moments(result):
    n = 200_000
    draws = result.sample(n, rng=1)
    error = result.total_std_error
    assert draws.mean() == pytest.approx(result.total_reserve, abs=4 * error / n**0.5)
    assert draws.std() == pytest.approx(error, rel=4 / (2 * n) ** 0.5)
    np.testing.assert_array_equal(draws, result.sample(n, rng=np.random.default_rng(1)))


def test_quantiles_are_those_of_the_matched_log_normal(result):
    paid, ultimate = result.latest.sum(), result.ultimate.sum()
    ratio = 1 + (result.total_std_error / ultimate) ** 2
    matched = stats.lognorm(np.log(ratio) ** 0.5, loc=-paid, scale=ultimate / ratio**0.5)
    p = [0.005, 0.5, 0.995]
    np.testing.assert_allclose(result.quantile(p), matched.ppf(p))
    np.testing.assert_allclose(result.cdf(result.quantile(p)), p)
    assert isinstance(result.quantile(0.9), float)
    assert result.cdf(-2 * paid) == 0


def test_a_certain_reserve_has_a_one_point_distribution():
    result = br.chain_ladder([[1, 2, 4], [2, 4], [3]])
    assert result.quantile(0.99) == result.total_reserve == 13
    assert result.cdf([12.9, 13]).tolist() == [0, 1]


def test_a_result_cannot_be_changed(result):
    before = result.total_reserve
    reserve = result.reserve
    reserve.iloc[-1] = 0
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.method = "other"
    assert result.total_reserve == before


def test_display_is_formatted_in_any_unit():
    paid = br.load("taylor_ashe")
    assert "18,680,856" in br.chain_ladder(paid)._repr_html_()
    assert "18.68" in repr(br.chain_ladder(paid.cumulative / 1e6))


@pytest.mark.parametrize(
    ("method", "value"),
    [("quantile", 99.5), ("quantile", np.nan), ("sample", 0), ("sample", 2.5), ("cdf", np.nan)],
)
def test_bad_arguments_are_refused(result, method, value):
    with pytest.raises(ValueError, match="must"):
        getattr(result, method)(value)


@pytest.mark.parametrize("method", [br.chain_ladder, br.hertig])
def test_increments_passed_as_cumulative_are_pointed_out(method):
    assert "incremental=True" in method(br.load("taylor_ashe").incremental).notes[0]
    (note,) = method(br.load("usaa_incurred")).notes  # a method cannot know that they are not paid
    assert "usual for incurred claims" in note and not method(br.load("usaa_paid")).notes


def test_a_result_says_whether_its_distribution_is_only_matched_to_two_moments():
    paid = br.load("wuthrich_merz_incremental")
    matched = [br.chain_ladder(paid), br.odp(paid)]
    own = [br.bayesian_chain_ladder(paid), br.odp_map(paid), br.hertig(paid)]
    assert [result.moments_only for result in matched + own] == [True] * 2 + [False] * 3


def arrays_in(value):
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, br.Triangle):
        yield value.values
    elif dataclasses.is_dataclass(value) or isinstance(value, list | tuple):
        for part in value if isinstance(value, list | tuple) else vars(value).values():
            yield from arrays_in(part)


@pytest.mark.parametrize("clone", [lambda x: pickle.loads(pickle.dumps(x)), copy.deepcopy])
def test_a_copy_of_any_result_is_the_same_and_cannot_be_changed(clone):
    paid, incurred = br.load("dahms_paid"), br.load("dahms_incurred")
    comparison = br.compare_methods(paid, incurred, 1.1 * incurred.latest, draws=400)
    twin = clone(comparison)
    assert repr(twin) == repr(comparison) and not comparison.reasons
    assert repr(clone(comparison)) == repr(comparison)  # now with its figures cached
    with pytest.raises(TypeError):
        twin.results["Hertig"] = None
    annuity = br.annuity_cash_flows([[100, 100]], [[0.1, 0.2]])
    for result in [*comparison.results.values(), annuity]:
        twin = clone(result)
        assert repr(twin) == repr(result)
        assert {array.flags.writeable for array in arrays_in(twin)} == {False}


def test_a_huge_number_of_draws_is_refused_with_the_limit():
    paid = br.load("dahms_paid")
    fit = br.bayesian_odp(paid)
    for call in (
        br.chain_ladder(paid).sample,
        fit.sample,
        fit.sample_by_origin,
        fit.sample_payments,
        fit.sample_by_calendar_year,
        lambda n: fit.risk_measures(draws=n),
        lambda n: br.odp_bootstrap(paid, draws=n),
        lambda n: br.bayesian_odp(paid, prior_ultimate=paid.latest, a=10, draws=n),
        lambda n: br.compare_methods(paid, draws=n),
        lambda n: br.backtest.run(br.chain_ladder, [[[1, 2], [1, 2]]], draws=n),
        br.annuity_cash_flows([[100, 100]], [[0.1, 0.2]]).simulate,
    ):
        with pytest.raises(ValueError, match=r"must be at most [\d,]+.* not 10,000,000,000"):
            call(10**10)
    with pytest.raises(ValueError, match="at most 50,000,000 where each draw holds 10 numbers"):
        fit.sample_by_origin(10**8)
