import numpy as np
import pytest

import bayesreserve as br
from bayesreserve import backtest
from bayesreserve.teaching import backtest_worlds as worlds

N = 400


@pytest.mark.parametrize(
    "world", [worlds.gamma_world, worlds.log_normal_world, worlds.mack_world, worlds.odp_world]
)
def test_a_model_passes_on_its_own_squares(world):
    test = world(N, rng=7).test()
    assert test.refusals.empty
    assert test.distance < backtest.critical_distance(N, significance=0.001)
    for p in (0.5, 0.9):
        assert test.coverage(p) == pytest.approx(p, abs=4 * np.sqrt(p * (1 - p) / N))


def test_a_model_fails_where_later_payments_fall_by_a_fifth():
    world = worlds.mack_world(N, rng=7)
    X = np.diff(world.squares, prepend=0)
    X[:, np.add.outer(np.arange(10), np.arange(10)) > 9] *= 0.8
    test = backtest.run(br.chain_ladder, X.cumsum(axis=2))
    assert test.distance > 0.3
    assert test.outcomes["percentile"].median() < 0.25
