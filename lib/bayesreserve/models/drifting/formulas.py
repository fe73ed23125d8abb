"""The formulas of the drifting chain ladder, as in the chapter "Intervals that hold".

Amounts are in units of the triangle's average cell, and NaN where they are not known.
"""

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array


def growth_between(before: Array, after: Array, axis: int | None = None) -> Array:
    """The ratio of two sums over the pairs that are known, or 1 where there is none."""
    known = ~np.isnan(before + after)
    below, above = (np.sum(x, axis=axis, where=known) for x in (before, after))
    return np.where(below > 0, above, 1) / np.where(below > 0, below, 1)


def neighbours(latest: Array, share: Array, beta: Array, memory: float, growth: float) -> Array:
    """What the other origins suggest for each cell: Cape Cod, with more weight on the nearer.

    ``beta`` is the chain ladder's pattern, and ``share`` its value at each origin's latest cell.
    """
    gap = np.subtract.outer(np.arange(len(latest)), np.arange(len(latest)))
    weight = memory ** np.maximum(abs(gap) - 1.0, 0) * ((gap != 0) | (len(latest) == 1))
    level = weight @ latest / ((weight * growth ** (-1.0 * gap)) @ share)  # eq. drift-neighbours
    return np.outer(level, beta)


def own_weight(N: Array, credibility: float | Array) -> Array:
    """The weight z of an origin's own amount. It equals ``credibility`` where N is 1."""
    return credibility * N / (credibility * N + (1 - credibility))  # eq. drift-base


def shrunk_rate(K: Array, S: Array, prior: Array, phi: Array) -> tuple[Array, Array]:
    """The mean and the shape of the gamma distribution of a rate, from payments K on volume S.

    The prior counts as payments of ``phi``, beside those seen or expected, whichever are more.
    """
    seen = np.divide(K, S, out=np.zeros(np.broadcast(K, S).shape), where=S > 0)
    larger = np.maximum(np.maximum(seen, prior), np.finfo(float).tiny)
    lumps = S * larger / phi
    z = lumps / (lumps + 1)
    return z * seen + (1 - z) * prior, K / phi + prior / larger  # eq. drift-rate


def effects(i: NDArray[np.intp], t: NDArray[np.intp], last: int) -> Array:
    """For cells of origin i and calendar period t, what multiplies g and each shock to date."""
    return np.column_stack([i, t[:, None] >= np.arange(1, last + 1)])  # eq. drift-effects


def regression(
    values: Array, projections: Array, squares: float, freedom: int, phi: Array
) -> Array:
    """The log marginal likelihood of r = G theta + noise: theta ~ N(0, 1), noise ~ N(0, phi).

    ``values`` are the eigenvalues of G'G and ``projections`` is G'r along its eigenvectors, with a
    row for each of several G. ``squares`` is r'r. The result has a column for each phi.
    """
    values, projections, column = values[:, None], projections[:, None], phi[:, None]
    explained = (projections**2 / (values + column)).sum(axis=2)
    spread = np.log1p(values / column).sum(axis=2)
    return -(freedom * np.log(phi) + spread + (squares - explained) / phi) / 2  # eq. drift-evidence


def credible(values: Array, projections: Array, phi: Array) -> tuple[Array, Array]:
    """The posterior mean and variance of theta along each eigenvector."""
    return projections / (values + phi), phi / (values + phi)  # eq. drift-posterior


def lumpy(mean: Array, phi: Array, rng: np.random.Generator) -> Array:
    """A Poisson number of exponential amounts, with this mean and phi times it as the variance.

    Unlike a gamma variate it can be exactly zero, as a small portfolio's payments often are.
    """
    return phi / 2 * rng.standard_gamma(rng.poisson(2 * mean / phi))


def shock_path(size: Array, normals: Array) -> Array:
    """Hayne's W for each future period: a product of log-normal shocks with mean 1."""
    return np.exp(np.cumsum(size * normals - size**2 / 2, axis=-1))  # eq. drift-shock


def shock_variance(flows: Array, V_W: Array) -> Array:
    """The variance of the sum of W_t times the flows, where ``V_W`` holds the Var(W_t)."""
    still_to_pay = np.cumsum(flows[..., ::-1], axis=-1)[..., ::-1]
    return (still_to_pay**2 * np.diff(V_W, prepend=0)).sum(axis=-1)  # eq. drift-shock-variance
