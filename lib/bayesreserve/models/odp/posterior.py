"""The posterior of the Bayesian over-dispersed Poisson model: its checks, and its exact cases."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._checks import Array, Mask, per_label
from ..._html import format_amount, format_labels
from ...errors import DataError, InfiniteVarianceError
from ...results import Moments
from ...triangle import Triangle
from ..chain_ladder import young_portfolio_advice
from . import formulas
from .fit import choose_dispersion, solve_chain_ladder, totals, volumes, waiting_steps

_MOST_ROUNDS = 200_000


@dataclass(frozen=True, eq=False)
class Posterior:
    """All that the density depends on. ``rows`` and ``columns`` are the data's totals."""

    triangle: Triangle
    rows: Array
    columns: Array
    m: Array
    a: Array
    phi: float

    @property
    def known(self) -> Mask:
        """The origins whose mu is the prior value for certain."""
        return np.isinf(self.a)

    @property
    def finite_a(self) -> Array:
        """The prior shapes, with 0 for the origins whose mu is known."""
        return np.where(self.known, 0.0, self.a)

    @property
    def idle(self) -> Mask:
        """The origins with neither payments nor a prior, whose mu is zero."""
        return np.asarray((self.rows == 0) & (self.a == 0))

    @property
    def prior_rate(self) -> Array:
        """The prior rates a / m, with 1 for the origins whose mu is known or zero."""
        return np.where(self.known | self.idle, 1.0, self.finite_a / self.m)

    @property
    def on_ridge(self) -> bool:
        """Whether the priors hold the common scale of the mu, and yet do not fix it."""
        return bool(self.a.any() and not self.known.any())

    @property
    def young(self) -> Mask:
        """For each origin and each factor, whether that period is still to come."""
        return ~self.triangle.observed[:, 1:]

    @property
    def needed(self) -> Mask:
        """The periods that bring payments to some origin in the future."""
        return (self.columns[1:] > 0) & (((self.rows > 0) | (self.a > 0)) @ self.young)

    def describe(self) -> str:
        """The settings, in words."""
        low, high = (f"{a:,g}".replace("inf", "∞") for a in (self.a.min(), self.a.max()))
        prior = f"a = {low}" if low == high else f"a from {low} to {high}"
        return f"{prior}, dispersion {format_amount(self.phi)}"


def set_up(triangle: Triangle, prior_ultimate: Any, a: Any, dispersion: float | None) -> Posterior:
    """Check the prior against the data, and refuse a posterior that is not a distribution."""
    origins = triangle.origins
    shapes = per_label(a, origins, "a", at_least=0, infinite=True)
    if prior_ultimate is None and shapes.any():
        raise ValueError("An a above 0 gives weight to a prior, so prior_ultimate is needed too.")
    m = np.ones(len(origins))
    if prior_ultimate is not None:
        m = per_label(prior_ultimate, origins, "prior_ultimate", above=0)
    phi = choose_dispersion(triangle, dispersion)
    if phi == 0 and shapes.any():
        raise DataError(
            "The triangle fits the model exactly, so the estimated dispersion is zero and the "
            "data cannot be weighed against the prior. Give a value for dispersion."
        )
    posterior = Posterior(triangle, *totals(triangle), m, shapes, phi)
    short = (posterior.rows < 0) & (posterior.rows + phi * shapes <= 0)
    if short.any():
        i = int(short.argmax())
        raise DataError(
            f"The increments of origin {origins[i]} add up to {format_amount(posterior.rows[i])}. "
            "The posterior exists only if a row's total is zero, or above -a times the dispersion."
        )
    informed = posterior.rows[shapes > 0]
    if informed.size and informed.sum() <= 1e-13 * abs(informed).sum():
        raise DataError(
            "The posterior does not exist: the origins with an a above 0 "
            f"({format_labels(origins[shapes > 0])}) have paid {format_amount(informed.sum())} in "
            "all, so nothing links their priors to the data. Give the other origins a prior too."
        )
    weight = support(posterior)
    weight[waiting_steps(posterior.columns, weight)] = np.inf
    if (weight <= 0).any():
        raise DataError(
            f"The posterior does not exist: {thin_step(posterior, weight, 0)}"
            f"{young_portfolio_advice(triangle)}"
        )
    return posterior


def support(posterior: Posterior) -> Array:
    """The amount that holds each development factor down: S[j] if a = 0, and more with a prior.

    Factor j can grow without bound in two ways: the older origins' mu shrink while the later
    gamma grow, or the earlier gamma shrink while the younger origins' mu grow, if no prior holds
    them. Along either way the posterior's tail is a power, with this amount over phi as its index.
    """
    p = posterior
    earlier, later = np.cumsum(p.columns)[:-1], np.cumsum(p.columns[::-1])[::-1][1:]
    older = np.where(p.young, 0, (p.rows + p.phi * p.a)[:, None]).sum(axis=0) - later
    free = p.young & (p.a == 0)[:, None]
    weight = np.minimum(older, np.where(free.any(axis=0), earlier - p.rows @ free, np.inf))
    return np.where(abs(weight) > 1e-13 * np.minimum(earlier, later), weight, 0.0)


def thin_step(posterior: Posterior, weight: Array, least: float) -> str:
    """Name the first period whose support is not above ``least``."""
    j = int(np.argmax(weight <= least))
    start, end = posterior.triangle.developments[j : j + 2]
    return (
        f"the period from development {start} to {end} rests on an amount of "
        f"{format_amount(weight[j])}, any prior included, and that must be above "
        f"{format_amount(least)}."
    )


def require_variance(posterior: Posterior) -> None:
    """Refuse a posterior whose tail is too heavy for the reserve to have a variance."""
    weight = np.where(posterior.needed, support(posterior), np.inf)
    if (weight <= 2 * posterior.phi).any():
        raise InfiniteVarianceError(
            f"The prediction error is infinite: {thin_step(posterior, weight, 2 * posterior.phi)} "
            "That is twice the dispersion. A prior with a larger a would make it finite."
        )


def solve_totals(posterior: Posterior, excess: float) -> tuple[Array, Array]:
    """The mode on the log scale, for the posterior's totals.

    ``excess`` is the sum of the row totals less that of the column totals, over phi.
    """
    p, seen, a = posterior, posterior.triangle.observed, posterior.finite_a
    if not p.a.any():
        S, last = support(p), p.triangle.latest_index
        return solve_chain_ladder(p.rows, p.columns[1:], S, waiting_steps(p.columns, S), last)
    mu, shapes = p.m, np.where(p.known | p.idle, 1.0, p.a)
    for _ in range(_MOST_ROUNDS):
        before = mu
        mu = formulas.mode_step(mu, p.rows, p.columns, seen, p.m, shapes, p.phi)[0] * ~p.idle
        if p.known.any():
            mu = np.where(p.known, p.m, mu)
        else:  # go straight to the mode's place on the ridge
            mu = mu * (a.sum() + excess) / (a @ (mu / p.m))
        if (abs(mu - before) <= 1e-13 * mu).all():
            return mu, p.columns / (mu @ seen)
    raise DataError(
        "The search for the posterior mode does not settle: the data and the prior say almost "
        f"nothing about the size of origin {p.triangle.origins[np.argmax(abs(mu - before) / p.m)]}."
    )


def factor_totals(posterior: Posterior) -> tuple[Array, Array]:
    """Each period's volume S and increments K. One that no reserve uses gets a factor of 1."""
    p = posterior
    idle = 3 * p.phi + p.columns.sum()  # any volume above 2 phi
    return np.where(p.needed, volumes(p.triangle), idle), p.columns[1:] * p.needed


def flat_prior_moments(posterior: Posterior) -> Moments:
    """The exact moments for a = 0."""
    p, last = posterior, posterior.triangle.latest_index
    reserve, by_origin, total = formulas.flat_prior(p.rows, *factor_totals(p), last, p.phi)
    return Moments(reserve, p.phi * reserve, by_origin, total)


def exact_means(posterior: Posterior) -> Array:
    """For a = 0 or infinity, the posterior mean of mu times gamma; right for future cells only."""
    p = posterior
    if p.a.any():
        return np.outer(p.m, p.columns / (p.m @ p.triangle.observed))  # eq. odp-strong
    S, K = factor_totals(p)
    growth = K / (S - p.phi)  # eq. odp-exact-factors
    return np.outer(*formulas.parameters(p.rows, growth, p.triangle.latest_index))


def flat_prior_draws(
    posterior: Posterior,
    n: int,
    rng: np.random.Generator,
) -> tuple[Array, Array]:
    """Independent draws of mu and gamma for a = 0."""
    p, last = posterior, posterior.triangle.latest_index
    S, K = factor_totals(p)
    return formulas.draw_flat_prior(p.rows, S, K, last, p.phi, n, rng)


def strong_prior_moments(posterior: Posterior) -> Moments:
    """The exact moments for a = infinity."""
    p, seen = posterior, posterior.triangle.observed
    reserve, by_origin, total = formulas.strong_prior(p.columns, seen, p.m, p.phi)
    return Moments(reserve, p.phi * reserve, by_origin, total)


def strong_prior_draws(
    posterior: Posterior, n: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Independent draws of mu and gamma for a = infinity."""
    p = posterior
    K = formulas.scaled_gamma(np.tile(p.columns, (n, 1)), p.phi, rng)
    return np.tile(p.m, (n, 1)), K / (p.m @ p.triangle.observed)
