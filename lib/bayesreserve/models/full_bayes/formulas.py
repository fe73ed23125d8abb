"""The mathematics of the gamma-gamma model, in the order of the chapter on full Bayes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array
from .remainder import stirling, stirling_sum


@dataclass(frozen=True, eq=False)
class Column:
    """The data and the factor's prior, for one period or (on the last axis) for many."""

    C: Array  # the amounts that the link ratios start from, padded with infinity
    n: Array  # the number of link ratios
    S: Array  # the sum of the amounts
    f: Array  # the chain-ladder factor
    eps: Array  # the scatter of the link ratios about f; infinite if one of them is zero
    g: Array  # the prior's shape
    f0: Array  # the prior's mean

    def __getitem__(self, j: Any) -> "Column":
        return Column(**{name: values[..., j] for name, values in vars(self).items()})


def credibility(c: Column, sigma: Array) -> Array:
    """The weight z of the chain-ladder factor against the prior mean."""
    return c.S / (c.S + sigma**2 * (c.g - 1))  # eq. fullbayes-credibility


def factor_mean(c: Column, sigma: Array) -> Array:
    """The posterior mean of the factor, given sigma."""
    z = credibility(c, sigma)
    return z * c.f + (1 - z) * c.f0  # eq. fullbayes-credibility


def psi(c: Column, sigma: Array) -> Array:
    """The factor's squared coefficient of variation, given sigma."""
    return sigma**2 / (c.S + sigma**2 * (c.g - 2))  # eq. fullbayes-psi


def deviance(ratio: Array) -> Array:
    """The function rho: about (ratio - 1)^2 / 2 near 1, and never negative."""
    return ratio - 1 - np.log(ratio)


def epsilon(C: Array, ratio: Array) -> Array:
    """The scatter of each column, where ``ratio`` is each link ratio over the factor."""
    return (C * deviance(ratio)).sum(axis=0)  # eq. fullbayes-squares


def log_likelihood(c: Column, sigma: Array) -> Array:
    """The log of the posterior density of sigma, without its prior."""
    x, f_tilde = c.S / sigma**2, factor_mean(c, sigma)
    shape = c.g - 1 + x
    # eq. fullbayes-stable, first line and second line
    leading = -c.eps / sigma**2 - c.n * np.log(sigma) - np.log(shape) / 2
    remainders = stirling(shape) - stirling_sum(c.C, sigma)
    # With a flat prior on the factor, f_tilde = f and conflict = 0.
    conflict = x * deviance(c.f / f_tilde)
    conflict += (c.g - 1) * deviance(c.f0 / f_tilde)
    return leading - conflict - np.log(f_tilde) + remainders


def long_term_msep(C: Array, ell: NDArray[np.intp], S: Array, Psi: Array) -> tuple[Array, float]:
    """The ultimate view's MSEP under flat priors, by origin and in total.

    ``C`` is the completed triangle, oldest origin first, and ``ell`` each origin's latest column.
    ``Psi`` holds the posterior means of :func:`psi`.
    """
    J = len(S)
    msep, pairs = np.zeros(len(C)), 0.0
    for i, l in enumerate(ell):
        process = 0.0
        for j in range(l, J):
            process += S[j] * Psi[j] / C[i, j] * np.prod(1 + Psi[j + 1 :])
        estimation = np.prod(1 + Psi[l:]) - 1
        msep[i] = C[i, J] ** 2 * (process + estimation)  # eq. fullbayes-msep
        for younger in range(i + 1, len(C)):
            pairs += 2 * C[i, J] * C[younger, J] * estimation
    return msep, msep.sum() + pairs


def cdr_msep(C: Array, ell: NDArray[np.intp], S: Array, Psi: Array) -> tuple[Array, float]:
    """The one-year MSEP under flat priors, by origin and in total.

    The arguments are those of :func:`long_term_msep`. No two open origins are of the same age.
    """
    J = len(S)
    L = np.array([C[ell == j, j].sum() for j in range(J)])
    alpha = L / (S + L)  # eq. fullbayes-update
    msep, pairs = np.zeros(len(C)), 0.0
    for i, l in enumerate(ell):
        if l == J:  # this origin is closed
            continue
        later = np.prod(1 + alpha[l + 1 :] * Psi[l + 1 :])
        own = 1 + Psi[l] / alpha[l]
        msep[i] = C[i, J] ** 2 * (own * later - 1)  # eq. fullbayes-cdr-msep
        for younger in range(i + 1, len(C)):
            pairs += 2 * C[i, J] * C[younger, J] * ((1 + Psi[l]) * later - 1)
    return msep, msep.sum() + pairs


def draw_step(
    c: Column,
    sigma: Array,
    C: Array,
    rng: np.random.Generator,
) -> Array:
    """Take an amount one period on, once for each draw of sigma."""
    x = c.S / sigma**2
    shape, rate = c.g + x, c.f0 * (c.g - 1) + c.f * x  # eq. fullbayes-theta
    theta = rng.standard_gamma(shape) / rate
    return rng.standard_gamma(C / sigma**2) * sigma**2 / theta
