"""On every CAS triangle, every method gives finite figures or a DataError that says why not."""

import collections
import re

import numpy as np
import pytest

import bayesreserve as br
from bayesreserve.evaluation.comparison import compare_methods
from bayesreserve.io.cas import cas_premiums, cas_triangles

pytestmark = pytest.mark.filterwarnings("error")

DRAWS = 400


@pytest.fixture(autouse=True)
def few_draws(monkeypatch):
    monkeypatch.setattr(br.PredictiveResult, "_REFERENCE_DRAWS", 100)


def check_result(result, where):
    if isinstance(result, br.BornhuetterFergusonResult) and result._why_no_error:
        assert np.isfinite(result.reserve).all(), where
        check_reason(result._why_no_error, where)
        return
    figures = [
        *(result.reserve, result.process_error, result.parameter_error),
        [result.total_reserve, result.total_std_error],
        *(result.sample(20, rng=1), result.quantile([0.005, 0.5, 0.995])),
    ]
    if hasattr(result, "total_one_year_std_error"):
        figures += [result.one_year_std_error, [result.total_one_year_std_error]]
    assert np.isfinite(np.concatenate([np.asarray(x) for x in figures])).all(), where


def check_reason(reason, where):
    assert len(reason) > 30 and not re.search(r"\b(nan|inf)\b", reason), (where, reason)


def other_methods(triangle, prior):
    """The variants that the comparison leaves out."""
    yield "ODP mode", lambda: br.odp_map(triangle)
    yield (
        "BF, normalised",
        lambda: br.bornhuetter_ferguson(triangle, prior_ultimate=prior, pattern="normalised"),
    )


@pytest.mark.parametrize("measure", ["paid", "case_incurred"])
@pytest.mark.parametrize("stride", [10, pytest.param(1, marks=pytest.mark.exhaustive)])
def test_every_method(measure, stride):
    incurred = cas_triangles("case_incurred" if measure == "paid" else "incurred")
    priors = (0.7 * cas_premiums()).clip(lower=1)
    answered, names = collections.Counter(), set()
    for key, triangle in list(cas_triangles(measure).items())[::stride]:
        comparison = compare_methods(triangle, incurred[key], priors.loc[key], draws=DRAWS)
        results, reasons = dict(comparison.results), dict(comparison.reasons)
        for name, fit in other_methods(triangle, priors.loc[key]):
            try:
                results[name] = fit()
            except br.DataError as error:
                reasons[name] = str(error)
        for name, result in results.items():
            check_result(result, (key, name))
        for name, reason in reasons.items():
            check_reason(reason, (key, name))
        answered.update(results.keys())
        names.update(reasons)
    # No method passes by refusing. Incurred claims fall too often for most of the ODP models.
    least = {1: 300, 10: 20}[stride] if measure == "paid" else stride == 1
    assert min(answered[name] for name in names - {"ODP mode"}) >= least


@pytest.mark.parametrize("measure", ["paid", "case_incurred"])
@pytest.mark.exhaustive
def test_every_diagnostic(measure):
    answered = collections.Counter()
    for key, triangle in cas_triangles(measure).items():
        for check in (br.mack_residuals, br.calendar_year_test, br.factor_correlation_test):
            try:
                found = check(triangle)
            except br.DataError as error:
                check_reason(str(error), (key, check))
                continue
            answered[check] += 1
            if check is br.mack_residuals:
                assert np.isfinite(found.points["residual"]).all(), key
            else:
                assert np.isfinite(found.z_score) and 0 <= found.p_value <= 1, key
    assert len(answered) == 3 and min(answered.values()) > 400


def test_the_chain_ladder_answers_wherever_its_factors_exist():
    usable = [
        triangle
        for triangle in cas_triangles().values()
        if np.nanmin(C := triangle.values) >= 0 and all(C[: 9 - j, j].sum() > 0 for j in range(9))
    ]
    assert len(usable) == 456
    for triangle in usable:
        check_result(br.chain_ladder(triangle), triangle)
