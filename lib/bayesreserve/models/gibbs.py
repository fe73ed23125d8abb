"""The Gibbs sampler of the Bayesian over-dispersed Poisson model, for many chains at once."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from .._checks import Array
from ..errors import DataError
from ..results import Moments
from .mcmc import with_progress
from .odp_posterior import Posterior, solve_totals


class GibbsRun(NamedTuple):
    """The kept draws, and their total expected outstanding claims, by sweep and chain."""

    mu: Array
    gamma: Array
    total: Array


def sweeps(
    p: Posterior,
    gamma: Array,
    rng: np.random.Generator,
) -> Iterator[tuple[Array, Array]]:
    """Draw mu, then gamma, for ever. Each column is a chain."""
    seen, a, chains = p.triangle.observed / p.phi, p.finite_a, gamma.shape[1]
    mu_shape = np.where(p.known, 0.0, a + p.rows / p.phi)
    gamma_shape = p.columns / p.phi
    on_ridge = a.any() and not p.known.any()  # known: a is infinite, mu is m
    prior_rate = np.where(p.known, 1.0, a / p.m)[:, None]
    empty = 1.0 * (p.columns == 0)[:, None]  # keeps 0 / 0 out of a zero column
    jump: Array | float = 1.0
    for_mu = gamma_variates(mu_shape, chains, rng)
    for_gamma = gamma_variates(gamma_shape, chains, rng)
    for_jump = gamma_variates(a.sum(keepdims=True), chains, rng)
    while True:
        mu = next(for_mu) / (jump * prior_rate + seen @ gamma)
        mu[p.known] = p.m[p.known, None]
        gamma = next(for_gamma) / (seen.T @ mu + empty)
        yield mu, gamma
        if on_ridge:  # a move that changes no product mu * gamma
            gamma = gamma * ((a / p.m) @ mu / a.sum())
            jump = next(for_jump) / a.sum()


def gamma_variates(shapes: Array, chains: int, rng: np.random.Generator) -> Iterator[Array]:
    """For each sweep, gamma variates of rate 1: a row for each shape, a column for each chain.

    They take most of the sampler's time. The shapes never change, so they are drawn many sweeps
    ahead, one shape at a time, from the quickest of NumPy's bit generators.
    """
    quick = np.random.Generator(np.random.SFC64(rng.integers(2**63)))
    sweeps_ahead = min(100, 1 + 10_000 // chains)
    while True:
        block = np.empty((len(shapes), sweeps_ahead, chains))
        for shape, rows in zip(shapes.tolist(), block, strict=True):
            quick.standard_gamma(shape, out=rows)
        yield from block.swapaxes(0, 1)


def starting_patterns(p: Posterior, chains: int, rng: np.random.Generator) -> Array:
    """The mode of log gamma, scattered about twice as widely as the posterior is."""
    _, gamma = solve_totals(p, excess=0)
    spread = 2 * np.sqrt(p.phi / np.maximum(p.columns, 4 * p.phi))
    return gamma[:, None] * rng.lognormal(0, spread[:, None], (len(gamma), chains))


def run_chains(
    p: Posterior, length: int, chains: int, burn_in: int, rng: np.random.Generator, progress: bool
) -> tuple[Array, Array]:
    """Draws of mu and of gamma, each as an array of parameters by sweeps by chains.

    Only their products have a meaning: a draw's mu and gamma may be off by opposite factors.
    """
    if p.phi == 0:
        raise DataError("The estimated dispersion is zero, so there is nothing to sample.")
    mu, gamma = (np.empty((size, length, chains)) for size in p.triangle.shape)
    states = sweeps(p, starting_patterns(p, chains, rng), rng)
    states = islice(states, burn_in + length)
    if progress:
        states = with_progress(states, burn_in + length, "Gibbs sampler")
    try:
        with np.errstate(all="raise", under="ignore"):
            for t, state in enumerate(states, start=-burn_in):
                if t >= 0:
                    mu[:, t], gamma[:, t] = state
    except FloatingPointError:
        raise DataError(
            "The Gibbs sampler left the range of a float: the dispersion is too large beside the "
            "totals, and the prior too weak, to hold the parameters in place."
        ) from None
    return mu, gamma


def expected_outstanding(p: Posterior, mu: Array, gamma: Array) -> Iterator[Array]:
    """For each origin in turn, the draws of its mu times its future gamma."""
    to_come, start = np.zeros(gamma.shape[1:]), len(gamma)
    for row, last in zip(mu, p.triangle.latest_index, strict=True):
        while start > last + 1:  # a younger origin has more columns to come
            start -= 1
            to_come += gamma[start]
        yield row * to_come


def chain_moments(p: Posterior, mu: Array, gamma: Array) -> tuple[Moments, Array]:
    """The paper's (4.1) from the draws, and the total expected outstanding claims in each."""
    means, variances, total = [], [], np.zeros(mu.shape[1:])
    for expected in expected_outstanding(p, mu, gamma):
        means.append(expected.mean())
        variances.append(expected.var(ddof=1))
        total += expected
    reserve = np.array(means)
    return Moments(reserve, p.phi * reserve, np.array(variances), float(total.var(ddof=1))), total
