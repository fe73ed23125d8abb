"""Prediction in the gamma-gamma model: the ultimate error, the one-year error, and draws.

The errors are summed period by period, which serves any prior on the factors, origins with no
claims and long triangles. Under flat priors they are ``long_term_msep`` and ``cdr_msep`` of
formulas.py.
"""

from typing import NamedTuple

import numpy as np
import scipy

from ..._checks import Array, Mask
from ...results import Moments
from ...triangle import Triangle
from ..chain_ladder.development import project
from .formulas import Column, deviance, factor_mean, psi
from .remainder import stirling
from .sigma_posterior import SigmaPosterior


class Steps(NamedTuple):
    """For each period, the posterior mean of F, its variance, and the mean of sigma^2 F^2."""

    f: Array
    v: Array
    s2: Array


def step_moments(c: Column, posterior: SigmaPosterior, needed: Mask) -> Steps:
    """Average over sigma; a period that no origin needs gets no variance."""
    j, sigma = posterior.step, posterior.sigma  # every column's grid in turn
    f_tilde, Psi = factor_mean(c[j], sigma), psi(c[j], sigma * needed[j])
    f = c.f + posterior.mean(f_tilde - c.f[j])  # so a flat prior gives c.f
    # eq. fullbayes-second, for any prior
    v = posterior.mean(f_tilde**2 * Psi + (f_tilde - f[j]) ** 2)
    s2 = posterior.mean(f_tilde**2 * sigma**2 * (1 + Psi))
    return Steps(f, v * needed, s2 * needed)


def product_after(x: Array) -> Array:
    """For each j, the product of x[j + 1], x[j + 2], ...; 1 for the last."""
    return np.append(np.cumprod(x[::-1])[::-1], 1.0)[1:]


def propagate(triangle: Triangle, f: Array, *, process: Array, parameter: Array) -> Moments:
    """Add up what each future period brings to the variance of the ultimates.

    Period j brings ``process[j]`` for each unit of the amount that it starts from, and
    ``parameter[j]`` for each unit of that amount's square. All origins pass through period j with
    the same factor, so for the total their amounts are added before they are squared.
    """
    start, ultimate = project(triangle, f)
    return Moments(
        reserve=ultimate - triangle.latest_values,
        process_variance=start @ process,
        parameter_variance=start**2 @ parameter,
        total_parameter_variance=float(start.sum(axis=0) ** 2 @ parameter),
    )


def long_term_moments(triangle: Triangle, steps: Steps) -> Moments:
    """The reserves and their MSEP, as a sum over the periods."""
    f, v, s2 = steps
    growth = product_after(f**2 + v)  # over the later steps
    return propagate(triangle, f, process=s2 * growth, parameter=v * growth)


def one_year_msep(
    triangle: Triangle,
    steps: Steps,
    revision: Array,
) -> tuple[Array, float]:
    """The MSEP of next year's CDR, by origin and in total."""
    f, v, s2 = steps  # and revision = alpha v, if the factors' prior is flat
    own, younger = next_steps(triangle, f)
    growth = product_after(f**2 + revision)
    by_origin = (own * s2 + own**2 * v + younger**2 * revision) @ growth
    L, later = own.sum(axis=0), younger.sum(axis=0)
    total = L * s2 + (L**2 + 2 * L * later) * v + later**2 * revision
    return by_origin, float(total @ growth)


def next_steps(triangle: Triangle, f: Array) -> tuple[Array, Array]:
    """Each origin's expected amount at the start of its next period, and of its later ones."""
    start, _ = project(triangle, f)
    is_next = np.arange(len(f)) == triangle.latest_index[:, None]
    return start * is_next, start * ~is_next


def revision_variance(
    triangle: Triangle, c: Column, posterior: SigmaPosterior, steps: Steps
) -> Array:
    """The variance of each factor as it will be estimated a year from now.

    The best straight line in next year's link ratio has the slope alpha, and explains alpha v. The
    estimate is that line, unless its prior is informative and sigma unknown: then the new ratio
    also changes the credibility weight, through sigma, and the scatter about the line is added.
    """
    f, v, s2 = steps
    C = next_steps(triangle, f)[0].sum(axis=0)
    alpha = np.divide(C * v, C * v + s2, out=np.zeros_like(v), where=C * v > 0)
    variance = alpha * v
    for j in np.flatnonzero((alpha > 0) & (c.g > 1) & np.isfinite(posterior.log_constant)).tolist():
        spread = min(np.sqrt(v[j] / alpha[j]) / f[j], 1.0)
        y, probability, estimate = next_estimates(c[j], *posterior.of_step(j), C[j], f[j], spread)
        variance[j] += probability @ (estimate - f[j] - alpha[j] * (y - f[j])) ** 2
    return variance


def next_estimates(
    c: Column, sigma: Array, weight: Array, amount: float, centre: float, spread: float
) -> tuple[Array, Array, Array]:
    """A grid of next year's link ratios, their probabilities, and the estimate after each.

    The grid is dense within ``spread`` of the ``centre`` on the log scale, and thins out beyond.
    """
    reach = np.arcsinh(min(100 / spread, 1e4))
    t, width = np.linspace(-reach, reach, 601, retstep=True)
    y = centre * np.exp(spread * np.sinh(t))
    kept = weight * (1 + sigma**2 / (weight @ sigma**2)) > 1e-9
    sigma, weight = sigma[kept, None], weight[kept, None]
    joint = weight * next_ratio_density(c, sigma, amount, y)
    mean = factor_mean(c, sigma)
    updated = mean + (y - mean) * amount / (c.S + amount + sigma**2 * (c.g - 1))
    density = joint.sum(axis=0)
    estimate = (joint * updated).sum(axis=0) / np.maximum(density, 1e-300)
    return y, density * spread * np.cosh(t) * width, estimate


def next_ratio_density(c: Column, sigma: Array, amount: float, y: Array) -> Array:
    """The density of log Y at log y, for a further link ratio Y that starts from ``amount``.

    Given sigma, Y is a ratio of two gamma variables. Its beta-prime density is arranged, like
    :func:`log_likelihood`, so that no large terms cancel.
    """
    a, b = amount / sigma**2, c.g + c.S / sigma**2
    ratio = y / (factor_mean(c, sigma) * (1 - 1 / b))
    blend = (a * ratio + b) / (a + b)
    constant = np.log(a * b / (a + b) / (2 * np.pi)) / 2
    constant += stirling(a + b) - stirling(a) - stirling(b)
    return np.exp(constant - a * deviance(ratio / blend) - b * deviance(1 / blend))


def draw_shares(shape: Array, rng: np.random.Generator) -> Array:
    """The share of each row in a sum of gamma variables with these shapes and one rate.

    The shares are independent of the sum. A gamma variable with a small shape may underflow, so its
    logarithm is drawn: Gamma(a) is Gamma(a + 1) times the a-th root of a uniform variable.
    """
    log_gamma = np.log(rng.standard_gamma(shape + 1))
    log_gamma -= rng.standard_exponential(shape.shape) / np.maximum(shape, 1e-300)
    return np.asarray(scipy.special.softmax(log_gamma, axis=0))
