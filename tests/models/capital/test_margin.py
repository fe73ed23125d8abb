import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bayesreserve as br
from bayesreserve.models.capital import sample_present_value

TAYLOR_ASHE, SMALL = br.load("taylor_ashe"), br.load("small_paid")
MACK = br.chain_ladder(TAYLOR_ASHE)
QUARTERLY = br.Triangle(TAYLOR_ASHE.values, origins=pd.period_range("2022Q1", periods=10, freq="Q"))


@pytest.mark.parametrize(
    ("options", "margin"),
    [({}, 770_133), ({"profile": "one_year"}, 772_691), ({"capital": 4_826_390}, 811_153)],
)
def test_the_margins_of_englands_stochastic_reserving_code(options, margin):
    found = br.risk_margin(MACK, rate=0.03, cost_of_capital=0.06, **options)
    assert found.total == pytest.approx(margin, abs=0.5)
    assert found.capital == pytest.approx(options.get("capital", 4_582_317), abs=0.5)
    assert found.discounted_reserve == pytest.approx(17_381_602, abs=0.5)
    assert found.summary().at["total", "present_value"] == pytest.approx(found.total)
    assert f"{margin:,}" in repr(found) and f"{margin:,}" in found._repr_html_()


def test_empirical_bayes_is_near_englands_bootstrap_of_macks_model():
    """His 10,000 draws are good to about 2%, and the two models share only two moments."""
    fit = br.bayesian_chain_ladder(TAYLOR_ASHE, k=None)
    assert br.risk_margin(fit).capital == pytest.approx(4_826_390, rel=0.04)
    assert br.risk_adjustment(fit, 0.03, level=0.75) == pytest.approx(1_431_787, rel=0.04)


@pytest.mark.parametrize("seed", range(5))
def test_the_margin_and_the_reserve_fund_every_payment_and_every_charge(seed):
    spot = np.random.default_rng(seed).uniform(0, 0.05, 9)
    margin = br.risk_margin(MACK, spot, 0.05, paid_at="end")
    growth = (1 + spot) ** np.arange(1, 10)
    forward, years = growth / np.append(1, growth[:-1]), margin.summary()
    fund, reserve = margin.total, margin.discounted_reserve
    for t, payment in MACK.cash_flows().items():
        assert years.at[t, "reserve"] == pytest.approx(reserve)
        fund = fund * forward[t - 1] - 0.05 * margin.capital * reserve / margin.discounted_reserve
        reserve = reserve * forward[t - 1] - payment
    assert [fund, reserve] == pytest.approx([0, 0], abs=1e-6)


def test_the_taper_stops_at_its_floor():
    plain = br.risk_margin(MACK).summary()["cost"].iloc[:4]
    tapered = br.risk_margin(MACK, taper=0.8, taper_floor=0.6).summary()["cost"].iloc[:4]
    np.testing.assert_allclose(tapered / plain, [1, 0.8, 0.64, 0.6])


def test_a_quarterly_triangle_holds_capital_by_the_year():
    fit = br.chain_ladder(QUARTERLY)
    margin = br.risk_margin(fit, profile="one_year")
    capital = margin.summary()["capital"].iloc[:-1] / stats.norm.ppf(0.995)
    assert len(capital) == 3
    assert (capital**2).sum() == pytest.approx(fit.total_std_error**2)
    assert capital[1] ** 2 == pytest.approx((fit.run_off().loc["total"].iloc[:4] ** 2).sum())
    second = br.risk_margin(fit, 0.1).summary().at[2, "reserve"]
    assert second == pytest.approx(fit.cash_flows().iloc[4:] @ 1.1 ** -((np.arange(5) + 0.5) / 4))


@pytest.mark.parametrize("options", [{}, {"prior_factors": MACK.factors, "prior_shape": 500}])
def test_the_bayesian_yearly_errors_add_up_to_the_long_term_error(options):
    """To first order: the products that Merz and Wüthrich drop are under 1% here."""
    fit = br.bayesian_chain_ladder(TAYLOR_ASHE, 3, **options)
    margin = br.risk_margin(fit, capital=fit.total_one_year_std_error, profile="one_year")
    total = (margin.summary()["capital"] ** 2).sum() ** 0.5
    assert total == pytest.approx(fit.total_std_error, rel=0.01)


@pytest.mark.parametrize("options", [{"tail": 1.05}, {"latest": 5}, {"factors": {1: 1.7}}])
def test_judgments_reach_the_margin(options):
    fit = br.chain_ladder(TAYLOR_ASHE, **options)
    margin = br.risk_margin(fit, profile="one_year")
    total = (margin.summary()["capital"] ** 2).sum() ** 0.5
    assert total == pytest.approx(stats.norm.ppf(0.995) * fit.total_std_error)
    assert fit.judgments and set(fit.judgments) <= set(margin.notes)


def test_a_quarterly_bayesian_fit_is_re_reserved_after_a_year():
    fit = br.bayesian_chain_ladder(QUARTERLY, None)
    normal, margin = br.risk_margin(br.chain_ladder(QUARTERLY)), br.risk_margin(fit)
    assert 1 < margin.capital / normal.capital < 1.15  # the skew adds 8% on yearly periods
    assert "at 3%, with payments at the middle of each period, of 4 in a year" in repr(margin)


def test_a_profile_that_multiplies_the_capital_is_pointed_out():
    fit = br.chain_ladder([[100, 70, 110], [100, 80], [1000]])  # recoveries come first
    assert "times today's, in future year 2" in br.risk_margin(fit).notes[-1]
    assert "times today's" not in repr(br.risk_margin(MACK, {10: 0.03}))


def test_a_little_late_salvage_holds_no_capital():
    margin = br.risk_margin(br.chain_ladder(TAYLOR_ASHE, factors={8: 0.999}))
    years = margin.summary().iloc[:-1]
    assert years.at[9, "reserve"] < 0 == years.at[9, "capital"] < years.at[8, "capital"]
    assert "No capital is held" in margin.notes[-1]
    with pytest.raises(br.DataError, match="cannot follow the reserve"):
        br.risk_margin(br.chain_ladder(TAYLOR_ASHE, factors={8: 0.9}))


def test_any_method_with_cash_flows_takes_a_given_capital():
    margin = br.risk_margin(br.odp(TAYLOR_ASHE), capital=4_826_390)
    assert margin.total == pytest.approx(811_153, abs=0.5)


@pytest.mark.parametrize("method", [br.chain_ladder, br.bayesian_chain_ladder])
@pytest.mark.parametrize("profile", ["reserve", "one_year"])
@pytest.mark.parametrize("cells", [[[1, 2, 4], [2, 4], [3]], [[1], [2]]])
def test_no_risk_has_no_price(method, profile, cells):
    fit = method(cells)
    assert br.risk_margin(fit, profile=profile).total == 0
    assert br.risk_adjustment(fit) == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(
    ("fit", "options", "message"),
    [
        (br.odp(SMALL), {}, "no one-year error.*Pass capital"),
        (br.odp(SMALL), {"capital": 100, "profile": "one_year"}, "no yearly errors"),
        (br.chain_ladder(br.load("usaa_incurred")), {}, "cannot follow the reserve"),
        (br.chain_ladder([[1], [2]]), {"capital": 5}, "Nothing is left to pay"),
    ],
)
def test_what_the_data_or_the_method_cannot_give_is_refused(fit, options, message):
    with pytest.raises(br.DataError, match=message):
        br.risk_margin(fit, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fit": SMALL}, "result of a triangle method"),
        ({"cost_of_capital": 6}, "give 6% as 0.06"),
        ({"cost_of_capital": -0.06}, "at least 0"),
        ({"capital": -1}, "at least 0"),
        ({"capital": np.nan}, "finite number"),
        ({"profile": "errors"}, "one of"),
        ({"level": 99.5}, "as in 0.995"),
        ({"level": 0.005}, "above 0.5"),
        ({"taper": 96}, "give 96% as 0.96"),
        ({"rate": {8.5: 0.03}}, "must reach 9"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        br.risk_margin(**{"fit": MACK} | options)


def test_without_interest_the_adjustment_is_the_fits_own_quantile():
    assert br.risk_adjustment(MACK, 0, level=0.9) == MACK.quantile(0.9) - MACK.total_reserve
    for fit in (br.bayesian_chain_ladder(SMALL, 3), br.bayesian_odp(SMALL)):
        found = fit.total_reserve + br.risk_adjustment(fit, 0, level=0.9)
        assert fit.cdf(found - 1e-6) - 0.004 < 0.9 < fit.cdf(found + 1e-6) + 0.004  # 4 errors


def test_the_short_cut_discounts_the_excess_as_the_reserve():
    share = MACK.discounted_reserve(0.03) / MACK.total_reserve
    assert br.risk_adjustment(MACK) == pytest.approx(share * br.risk_adjustment(MACK, 0))


def test_the_short_cut_is_refused_where_the_cash_flows_cancel():
    fit = br.chain_ladder([[100, 130, 110], [100, 150], [100]])
    with pytest.raises(br.DataError, match="largely cancel"):
        br.risk_adjustment(fit)


@pytest.mark.parametrize("periods", [2, 4, 12])
def test_a_fit_that_knows_its_period_length_keeps_it(periods):
    fit = br.drifting_chain_ladder(SMALL, periods_per_year=periods, draws=200, rng=1)
    B = fit.cash_flows().to_numpy()
    when = (np.arange(len(B)) + 0.5) / periods
    BE = [B[when > t] @ 1.03 ** (t - when[when > t]) for t in range(int(when[-1]) + 1)]
    margin = br.risk_margin(fit, 0.03, capital=100)
    assert margin.total == pytest.approx(sum(6 * x / BE[0] / 1.03**t for t, x in enumerate(BE, 1)))
    assert margin.discounted_reserve == pytest.approx(BE[0])
    assert fit.discounted_reserve(0.03) == pytest.approx(BE[0])
    excess = fit.quantile(0.75) - fit.total_reserve
    assert br.risk_adjustment(fit, 0.03) == pytest.approx(excess * BE[0] / B.sum())
    assert br.risk_margin(fit, 0.03, capital=100, periods_per_year=1).total > margin.total


def test_a_guessed_period_length_is_not_used_for_a_margin():
    paid = br.Triangle(SMALL.values, origins=list("abcd"))
    with pytest.raises(ValueError, match="Pass periods_per_year"):
        br.risk_margin(br.drifting_chain_ladder(paid, draws=200, rng=1), capital=100)


@pytest.mark.parametrize("name", ["small_incurred", "dahms_incurred", "usaa_incurred"])
def test_every_present_value_of_incurred_claims_says_what_it_leaves_out(name):
    mack, bayes = br.chain_ladder(br.load(name)), br.bayesian_chain_ladder(br.load(name), None)
    assert "looks like incurred" in br.risk_margin(mack, profile="one_year").notes[0]
    for value in (
        lambda: mack.discounted_reserve(0.03),
        lambda: br.risk_adjustment(mack, 0),
        lambda: sample_present_value(bayes, 10, 0.03),
    ):
        with pytest.warns(br.DataWarning, match="leaves out the case reserves") as caught:
            value()
        assert len(caught) == 1


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["small_paid", "auto_liability", "general_liability", "raa"])
def test_a_few_recoveries_are_not_taken_for_incurred_claims(name):
    fit = br.chain_ladder(br.load(name))
    margin = br.risk_margin(fit)
    assert margin.discounted_reserve == pytest.approx(fit.discounted_reserve(0.03))
    assert "looks like incurred" not in repr(margin)
    assert "taken to hold payments" in repr(margin)  # incurred claims need not fall
