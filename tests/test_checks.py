import numpy as np
import pandas as pd
import pytest

import bayesreserve as br
from bayesreserve import backtest, cashflows, teaching
from bayesreserve._checks import per_label

YEARS = pd.Index([2001, 2002])


@pytest.mark.parametrize(
    "values", [[1, 2], {2002: 2, 2001: 1}, pd.Series([2, 1], [2002, 2001]), pd.Series([1, 2])]
)
def test_values_are_matched_by_label_or_else_by_place(values):
    assert per_label(values, YEARS, "m").tolist() == [1, 2]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({2001: 1, 2003: 2}, "no value for origin 2002"),
        ([1, 2, 3], r"one for each origin \(2\)"),
        ([1, np.nan], "origin 2002 must be a finite number"),
        ([0, 1], "origin 2001 must be above 0"),
        (["1", "2"], "must hold numbers"),
        (True, "must hold numbers"),
    ],
)
def test_values_that_do_not_fit_are_refused(values, message):
    with pytest.raises(ValueError, match=message):
        per_label(values, YEARS, "m", above=0)


PAID, INCURRED = br.load("dahms_paid"), br.load("dahms_incurred")
FIT, CASE = br.bayesian_odp(PAID), br.annuity_cash_flows([[100, 100]], [[0.1, 0.2]])
CALLS = [
    (br.Triangle, {"values": PAID, "incremental": False}),
    (br.chain_ladder, {"triangle": PAID, "estimation_error": "mack"}),
    (br.bayesian_chain_ladder, {"triangle": PAID, "k": 5, "sigma": None, "sigma_prior": None}),
    (br.bayesian_odp, {"triangle": PAID, "prior_ultimate": None, "rng": 1, "progress": False}),
    (br.odp_bootstrap, {"triangle": PAID, "draws": 10, "rng": 1}),
    (br.paid_incurred_chain, {"paid": PAID, "incurred": INCURRED, "j_star": 9, "nu": None}),
    (br.compare_methods, {"paid": PAID, "incurred": None, "draws": 100, "rng": 1}),
    (br.cas_triangles, {"measure": "paid", "completed": False}),
    (FIT.sample, {"n": 2, "rng": 1}),
    (FIT.sample_payments, {"n": 2, "rng": 1}),
    (FIT.risk_measures, {"p": 0.9, "by": "origin", "draws": 10, "rng": 1}),
    (CASE.simulate, {"n": 2, "rng": 1}),
    (backtest.cut, {"square": [[1, 2], [1, 2]]}),
    (cashflows.common_variance, {"case": CASE, "year": 1}),
    (cashflows.life_table, {"year": 1997}),
    (teaching.subplots, {"rows": 1, "height": 3}),
]


@pytest.mark.parametrize("wrong", ["x", object(), pd.Series([1.5, 2.5], ["a", "b"])])
@pytest.mark.parametrize(
    ("function", "good", "name"), [(f, good, name) for f, good in CALLS for name in good]
)
def test_an_argument_of_the_wrong_kind_is_named(function, good, name, wrong):
    with pytest.raises(ValueError, match=rf"^{name} "):
        function(**good | {name: wrong})


@pytest.mark.parametrize("wrong", ["0.5", None, object(), [0.5, "x"], [0.5, np.nan]])
@pytest.mark.parametrize(
    ("function", "name"),
    [(FIT.quantile, "p"), (FIT.cdf, "amount"), (backtest.ks_distance, "percentiles")],
)
def test_text_and_gaps_are_not_taken_for_numbers(function, name, wrong):
    with pytest.raises(ValueError, match=f"^{name} must be a .*number"):
        function(wrong)
