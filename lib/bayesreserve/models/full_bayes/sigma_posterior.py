"""The posterior of each column's sigma, as a list of values with their probabilities."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._checks import Array, Mask
from .formulas import Column, log_likelihood, psi
from .quadrature import adaptive_rule

Prior: TypeAlias = Callable[[Array], ArrayLike]

# The integrals are over t = log(sigma / (d - sigma)). That stretches both ends of (0, d): the
# lower, where a posterior may be far narrower than d, and the upper, where Psi may be near a pole.
_EDGES = np.array([-70, -40, -20, -10, -6, -4, -3, -2, -1, 0, 1.5, 4, 8, 16, 34])


@dataclass(frozen=True, eq=False)
class SigmaPosterior:
    """Period ``step[m]`` has ``sigma[m]`` with ``probability[m]``.

    These are the nodes and weights of an integration rule, good to eight digits or more, or a
    single value where sigma is fixed. ``log_constant`` normalises each period's density, and is
    infinite for a period that has none.
    """

    step: NDArray[np.intp]
    sigma: Array
    probability: Array
    log_constant: Array

    def mean(self, values: Array) -> Array:
        """Each period's posterior mean of a function, given by its values at ``sigma``."""
        sums = np.bincount(self.step, self.probability * values, len(self.log_constant))
        return sums.astype(float)

    def of_step(self, j: int) -> tuple[Array, Array]:
        """The values of one period's sigma, and their probabilities."""
        return self.sigma[self.step == j], self.probability[self.step == j]


def has_variance(c: Column, sigma: Array) -> Mask:
    """Whether the factor has a variance at this sigma, with a margin for rounding."""
    return c.S + sigma**2 * (c.g - 2) > 1e-9 * c.S  # eq. fullbayes-condition


def point_masses(sigma: Array) -> SigmaPosterior:
    """Every sigma is known."""
    size = len(sigma)
    return SigmaPosterior(np.arange(size), sigma, np.ones(size), np.full(size, np.inf))


def sigma_posterior(c: Column, scale: Array, k: float, prior: Prior | None) -> SigmaPosterior:
    """The posteriors, where sigma / scale has the density ``prior`` on (0, k).

    A period whose link ratios are all alike may have a likelihood that cannot be normalised near
    zero. Its sigma is 0, which is the limit as the ratios draw together. A period with a
    link ratio of zero has no likelihood at all, and keeps its ``scale``.
    """
    free = np.flatnonzero((scale > 0) & np.isfinite(c.eps))
    finite = has_variance(c, k * scale)

    def evaluate(owner: NDArray[np.intp], t: Array) -> tuple[Array, Array]:
        j, share = free[owner], 1 / (1 + np.exp(-t))
        column, sigma = c[j], k * scale[j] * share
        log_slope = np.log(sigma * share) - t  # of sigma against t
        log_h = log_likelihood(column, sigma) + log_prior(prior, k * share)
        return log_h + log_slope, psi(column, sigma * finite[j])

    fixed_at, log_constant = scale.copy(), np.full(len(scale), np.inf)
    if not len(free):
        return point_masses(fixed_at)
    rule = adaptive_rule(evaluate, len(free), _EDGES)
    at_zero = np.bincount(rule.owner, rule.share * (rule.node < _EDGES[1]), len(free)) > 1e-6
    alike = (c.eps[free] == 0) & (c.n[free] > 1)
    if np.isneginf(rule.log_integral).any():
        raise ValueError(f"sigma_prior is zero everywhere that it was tried between 0 and {k:g}.")
    if (at_zero & ~alike).any():
        raise ValueError(
            "The posterior of sigma piles up at zero and cannot be normalised: sigma_prior must "
            "have a finite integral and not rise almost as fast as 1 / x there, and sigma must "
            "be of about the size that the data suggest."
        )
    if (rule.error > 1e-4).any():
        raise ValueError(
            "The posterior of sigma is too rough to integrate: sigma_prior must be smooth but for "
            "a few jumps, and sigma must be of about the size that the data suggest."
        )
    fixed_at[free[at_zero]] = 0.0
    log_constant[free[~at_zero]] = rule.log_integral[~at_zero]
    fixed, kept = np.flatnonzero(np.isinf(log_constant)), ~at_zero[rule.owner]
    step = free[rule.owner[kept]]
    return SigmaPosterior(
        step=np.append(step, fixed),
        sigma=np.append(k * scale[step] / (1 + np.exp(-rule.node[kept])), fixed_at[fixed]),
        probability=np.append(rule.share[kept], np.ones(len(fixed))),
        log_constant=log_constant,
    )


def log_prior(prior: Prior | None, ratio: Array) -> Array:
    """The log of the user's density at some values of sigma / scale; uniform if there is none."""
    if prior is None:
        return np.zeros_like(ratio)
    with np.errstate(all="ignore"):  # it is tried very near 0; its values are checked below
        try:
            values = np.asarray(prior(ratio.ravel().copy()), dtype=float)
            density = np.broadcast_to(values, ratio.size).reshape(ratio.shape)
        except (TypeError, ValueError) as error:
            raise ValueError(
                "sigma_prior must take an array and return a density for each of its values, as "
                f"scipy.stats.lognorm(0.5).pdf does ({error})."
            ) from error
        bad = ~(np.isfinite(density) & (density >= 0))
        if bad.any():
            raise ValueError(
                f"sigma_prior must be finite and not negative; at {ratio[bad][0]:g} it is "
                f"{density[bad][0]:g}."
            )
        return np.log(density)
