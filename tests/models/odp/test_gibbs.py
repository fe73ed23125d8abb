import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest

import bayesreserve as br
from bayesreserve.models.odp import formulas, gibbs
from bayesreserve.models.odp.gibbs import Plan
from bayesreserve.models.odp.posterior import set_up

PAID, PRIOR = br.load("wuthrich_merz_incremental"), br.load("wuthrich_merz_prior_ultimates")


def fit(**options):
    return br.bayesian_odp(PAID, prior_ultimate=PRIOR, a=100, dispersion=14_714, **options)


@pytest.mark.parametrize("burn_in", [0, 30, 100, 250])
@pytest.mark.parametrize(("length", "chains"), [(4, 1), (100, 3), (333, 7), (5, 10_001)])
def test_the_moments_are_those_of_all_the_draws(length, chains, burn_in):
    p = set_up(PAID, PRIOR, 100, 14_714)
    run = gibbs.GibbsRun(p, Plan(length, chains, burn_in, False), np.random.default_rng(1))
    mu, gamma = run.draws()
    expected = np.einsum("itc,ij,jtc->itc", mu, ~PAID.observed, gamma)
    np.testing.assert_allclose(run.total, expected.sum(axis=0))
    np.testing.assert_allclose(run.moments.reserve, expected.mean(axis=(1, 2)))
    np.testing.assert_allclose(run.moments.parameter_variance, expected.var(axis=(1, 2), ddof=1))


@pytest.mark.parametrize("burn_in", [1, 100, 137])
def test_the_burn_in_is_the_start_of_the_same_chains(burn_in):
    whole = fit(draws=4 * 300, chains=4, burn_in=0, rng=1).trace.to_numpy()
    end = fit(draws=4 * (300 - burn_in), chains=4, burn_in=burn_in, rng=1).trace.to_numpy()
    np.testing.assert_array_equal(end, whole[burn_in:])


@pytest.mark.parametrize("seed", [1, None])
def test_a_result_survives_pickling_and_leaves_the_generator_alone(seed):
    rng = np.random.default_rng(seed)
    stored = fit(draws=3000, rng=pickle.loads(pickle.dumps(rng)))
    repeated = fit(draws=3000, rng=rng)
    rng.random()  # the caller goes on using the generator
    state = rng.bit_generator.state
    for result in (pickle.loads(pickle.dumps(repeated)), repeated):
        pd.testing.assert_frame_equal(result.diagnostics(), stored.diagnostics())
        np.testing.assert_array_equal(result.sample(50, rng=2), stored.sample(50, rng=2))
    assert rng.bit_generator.state == state


def test_a_long_run_holds_little_more_than_its_draws():
    draws = 400_000
    tracemalloc.start()
    try:
        fit(draws=draws, rng=1)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < draws * 20 * 8 * 1.3


class Replay:
    """Stands in for a generator, and scales variates of rate 1 that were drawn beforehand.

    Each is handed out only to a call that asks for the shape that it was drawn with.
    """

    def __init__(self, shapes, variates):
        sweeps = zip(*variates, strict=True)
        self.draws = (pair for sweep in sweeps for pair in zip(shapes, sweep, strict=True))

    def gamma(self, shape, scale):
        drawn_with, variate = next(self.draws)
        np.testing.assert_allclose(shape, drawn_with.squeeze(), rtol=1e-12)
        return variate.squeeze() * scale


@pytest.mark.parametrize("a", [np.zeros(10), np.full(10, 100), np.linspace(0, 9, 10)])
def test_the_plain_sampler_makes_the_same_sweeps_from_the_same_variates(a):
    p, rng, start = set_up(PAID, PRIOR, a, 14_714), np.random.default_rng(1), np.full(10, 0.1)
    shapes = a + p.rows / p.phi, p.columns / p.phi, a.sum(keepdims=True)
    mus, gammas, jumps = (rng.standard_gamma(s[:, None], (50, len(s), 1)) for s in shapes)
    used = 3 if a.any() else 2  # the flat prior makes no move along the ridge
    replay = Replay(shapes[:used], [mus.copy(), gammas.copy(), jumps][:used])
    seen = PAID.observed
    plain = formulas.gibbs_sampler(start, p.rows, p.columns, seen, p.m, a, p.phi, 50, replay)
    gibbs.sweeps(p, (a / p.m + seen @ start / p.phi)[:, None], mus, gammas, jumps)
    np.testing.assert_allclose((mus * (~seen @ gammas))[..., 0], plain, rtol=1e-10)


def test_the_plain_sampler_finds_the_same_posterior():
    p, rng, run = set_up(PAID, PRIOR, 100, 14_714), np.random.default_rng(1), fit(rng=1)
    data = p.rows, p.columns, PAID.observed, p.m, p.a, p.phi
    total = formulas.gibbs_sampler(np.full(10, 0.1), *data, 4100, rng)[100:].sum(axis=1)
    # The sweeps are almost independent, so a standard deviation is uncertain by 1.2%.
    assert abs(total.mean() - run.total_reserve) < 4 * total.std() / len(total) ** 0.5
    assert total.std() == pytest.approx(run.total_parameter_error, rel=0.05)


def test_a_seed_gives_the_figures_that_handouts_may_have_printed():
    """Only rounding may differ between machines; the Monte Carlo error is about 2,000."""
    result = fit(draws=20_000, rng=1)
    assert result.total_reserve == pytest.approx(6_141_865, abs=1)
    assert result.total_std_error == pytest.approx(423_111, abs=1)


@pytest.mark.filterwarnings("error")
def test_a_prior_rate_beyond_a_float_is_an_error_and_no_warning():
    tiny = br.Triangle(PAID.cumulative * 1e-30)
    with pytest.raises(br.DataError, match="range of a float"):
        br.bayesian_odp(tiny, prior_ultimate=PRIOR * 1e-30, a=1e300, dispersion=1e-26)
