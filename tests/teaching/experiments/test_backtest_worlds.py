from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest

import bayesreserve as br
from bayesreserve import backtest
from bayesreserve.models.odp.bf import column_variances
from bayesreserve.teaching.experiments import backtest_worlds as worlds

N = 400


@pytest.mark.parametrize(
    "world",
    [
        *(worlds.gamma_world, worlds.log_normal_world, worlds.mack_world, worlds.odp_world),
        *(partial(worlds.prior_world, a=a) for a in (10, 100, np.inf)),
    ],
)
@pytest.mark.exhaustive
def test_a_model_passes_on_its_own_squares(world):
    test = world(N, rng=7).test()
    assert test.refusals.empty
    assert test.distance < backtest.critical_distance(N, significance=0.001)
    for p in (0.5, 0.9):
        assert test.coverage(p) == pytest.approx(p, abs=4 * np.sqrt(p * (1 - p) / N))


@pytest.mark.exhaustive
def test_the_raw_pattern_falls_short_because_its_error_supposes_a_sum_of_one():
    """The raw reserve is linear in the columns' totals, so its variance needs no such rule."""

    def linear(paid, prior_ultimate):
        fit, m, seen = bf(paid, prior_ultimate=prior_ultimate), prior_ultimate, paid.observed
        kappa = column_variances(paid, m, fit.pattern.to_numpy())
        parameter = ((0.1 * fit.reserve) ** 2).sum() + (m @ ~seen) ** 2 @ (kappa / (m @ seen))
        error = np.sqrt(fit.total_process_error**2 + parameter)
        return SimpleNamespace(sample=lambda n, rng: rng.normal(fit.total_reserve, error, n))

    world = worlds.prior_world(1000, rng=7)
    bf = partial(br.bornhuetter_ferguson, pattern="raw", prior_cv=0.1)
    assert world.test(bf).coverage(0.9) < 0.8
    # Estimated variances cost about three points, and chance one more for each standard error.
    for method in (linear, partial(bf, pattern="normalised"), partial(bf, pattern="chain_ladder")):
        assert world.test(method).coverage(0.9) == pytest.approx(0.87, abs=0.04)
    quick = worlds.prior_world(1000, rng=7, truth="wuthrich_merz_incremental")
    assert quick.test(bf).coverage(0.9) == pytest.approx(0.9, abs=0.04)


def test_a_model_fails_where_later_payments_fall_by_a_fifth():
    world = worlds.mack_world(N, rng=7)
    X = np.diff(world.squares, prepend=0)
    X[:, np.add.outer(np.arange(10), np.arange(10)) > 9] *= 0.8
    test = backtest.run(br.chain_ladder, X.cumsum(axis=2))
    assert test.distance > 0.3
    assert test.outcomes["percentile"].median() < 0.25
