"""The posterior of one triangle: a grid of candidates, each with a normal regression."""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array
from ...triangle import Triangle
from . import formulas

#: No base is smaller than this share of the average cell, so that a payment can follow nothing.
FLOOR = 0.01
#: The neighbours' yearly growth factor is kept in this range: more is not expected to last.
GROWTH_LIMITS = (0.8, 1.25)
# The prior of log(dispersion) has this standard deviation, and is cut off this far from its median.
_LUMP_SD, _LUMP_REACH = 2.0, (-10.0, 6.0)
# An increment below this share of the average cell comes from rounding.
_ROUNDING = 1e-12


class Priors(NamedTuple):
    """The priors of :func:`drifting_chain_ladder`, as the user gives them: for a year."""

    drift: float
    shock: Array
    credibility: Array
    memory: float
    decay: float | None
    lump: float
    per_year: int


class Parameters(NamedTuple):
    """Draws from the posterior, with a row for each. Amounts are in units of the average cell."""

    base: NDArray[np.intp]  # which candidate for the bases
    shock: Array  # the size of one period's shock
    phi: Array
    drift: Array  # g, for one period
    by_origin: Array  # e for an origin's future steps
    by_step: Array  # the average e of a step's known cells
    rates: Array  # for payments and for recoveries, by step
    mean_rates: Array  # the posterior means of the payments' rates


@dataclass(frozen=True, eq=False, kw_only=True)
class Posterior:
    """The weight of each candidate (bases, size of the shocks, dispersion), and what it implies."""

    priors: Priors
    unit: float
    start: Array  # each origin's latest amount, raised to the floor
    beta: Array
    moved: Array  # the sums of the payments and of the recoveries, by step
    phi: Array
    weights: Array
    # One entry for each candidate for the bases:
    growth: Array
    credibility: Array
    N: Array
    S: Array
    centre: Array
    # And within it, one for each size of the shocks:
    values: Array
    vectors: Array
    projections: Array
    scales: Array

    def draw(self, n: int, rng: np.random.Generator) -> Parameters:
        """``n`` independent draws of all the parameters."""
        chosen = rng.choice(self.weights.size, n, p=self.weights.ravel())
        base, size, place = np.unravel_index(chosen, self.weights.shape)
        phi, sizes = self.phi[place], len(self.scales)
        theta = rng.standard_normal((n, self.scales.shape[1]))
        by_step = np.empty((n, self.S.shape[1]))
        for pair in np.unique(base * sizes + size):
            b, s = divmod(pair, sizes)
            rows, Q = np.flatnonzero((base == b) & (size == s)), self.vectors[b, s]
            mean, variance = formulas.credible(
                self.values[b, s], self.projections[b, s], phi[rows, None]
            )
            # Turning the normals there and back makes the draws blind to the eigenvectors' signs.
            theta[rows] = (mean + np.sqrt(variance) * (theta[rows] @ Q)) @ Q.T * self.scales[s]
            by_step[rows] = theta[rows] @ self.centre[b].T
        by_origin = theta[:, :1] * np.arange(len(self.start)) + theta[:, 1:].sum(axis=1)[:, None]
        mean, shape = self._rates(self.S[base], phi)
        rates = mean * rng.standard_gamma(shape) / np.where(shape > 0, shape, 1)
        shock = self.priors.shock[size] / np.sqrt(self.priors.per_year)
        return Parameters(base, shock, phi, theta[:, 0], by_origin, by_step, rates, mean[0])

    def _rates(self, S: Array, phi: Array) -> tuple[Array, Array]:
        """The means and shapes of the rates. A period is expected to pay less than the last."""
        K, per_year = self.moved[:, None], self.priors.per_year
        mean, shape = K / np.where(S > 0, S, 1), K / phi[:, None]
        if self.priors.decay is not None:
            for j in range(int(np.argmax([*(self.S[0] > 0), True])) + 1, S.shape[1]):
                before = mean[..., j - 1]
                prior = self.priors.decay ** (1 / per_year) * before / (1 + before)
                mean[..., j], lumps = formulas.shrunk_rate(
                    K[..., j], S[:, j], prior, phi / per_year
                )
                shape[..., j] = lumps / per_year
        return mean, shape


def average_cell(triangle: Triangle) -> float:
    """The mean size of the known cumulative amounts: the model's unit of money."""
    return float(np.nanmean(abs(triangle.values)))


def fit(triangle: Triangle, priors: Priors, unit: float) -> Posterior:
    """Weigh every candidate by its prior and by the increments' marginal likelihood."""
    X, C = np.diff(triangle.values) / unit, np.maximum(triangle.values / unit, FLOOR)
    known, last, per_year = ~np.isnan(X), triangle.latest_index, priors.per_year
    X = np.where(abs(X) > _ROUNDING, X, 0)
    moved = np.array([np.maximum(X, 0).sum(axis=0), np.maximum(-X, 0).sum(axis=0)])
    start, steps = C[np.arange(len(C)), last], X.shape[1]
    beta = np.cumprod([1, *formulas.growth_between(C[:, :-1], C[:, 1:], axis=0)])

    # A step in which nothing ever moved says nothing about the drift, the shocks or the noise.
    i, j = np.nonzero(known & moved.any(axis=0))
    design = formulas.effects(i, i + j, len(C) + last[-1] - 2)
    in_step = (j == np.arange(steps)[:, None]).astype(float)
    scales = np.empty((len(priors.shock), design.shape[1]))
    scales[:, 0], scales[:, 1:] = priors.drift / per_year, priors.shock[:, None] / np.sqrt(per_year)
    freedom = len(i) - len(np.unique(j))
    spacing = min(0.4, 2 / np.sqrt(freedom + 1))  # about as fine as the posterior is narrow
    log_ratio = np.arange(*_LUMP_REACH, spacing)
    phi = priors.lump * per_year * np.exp(log_ratio)

    trend = np.clip(formulas.growth_between(C[:-1], C[1:]), *np.power(GROWTH_LIMITS, 1 / per_year))
    growths = (1.0, float(trend)) if priors.credibility.min() < 1 else (1.0,)
    memory, candidates = priors.memory ** (1 / per_year), []
    suggested = {g: formulas.neighbours(start, beta[last], beta[:-1], memory, g) for g in growths}
    for growth, credibility in product(growths, priors.credibility):
        N = suggested[growth]
        z = formulas.own_weight(N, credibility)
        B = np.where(known, z * C[:, :-1] + (1 - z) * N, 0)  # eq. drift-base
        S = B.sum(axis=0)
        volume, b = np.where(S > 0, S, 1), B[i, j]
        expected = b * ((moved[0] - moved[1]) / volume)[j]
        noise = np.sqrt(b * (moved.sum(axis=0) / volume)[j])  # eq. drift-noise
        centre = in_step @ (b[:, None] * design) / volume[:, None]
        G, r = (design - centre[j]) * (expected / noise)[:, None], (X[i, j] - expected) / noise
        values, vectors = np.linalg.eigh(G.T @ G * scales[:, None] * scales[:, :, None])
        values = np.maximum(values, 0)
        projections = np.einsum("sk,skl->sl", G.T @ r * scales, vectors)
        evidence = formulas.regression(values, projections, r @ r, freedom, phi)
        log_weight = evidence - np.log(noise).sum() - (log_ratio / _LUMP_SD) ** 2 / 2
        candidates.append(
            (log_weight, growth, credibility, N, S, centre, values, vectors, projections)
        )
    log_weights, *parts = map(np.array, zip(*candidates, strict=True))
    weights = np.exp(log_weights - log_weights.max())
    names = ("growth", "credibility", "N", "S", "centre", "values", "vectors", "projections")
    return Posterior(
        priors=priors,
        unit=unit,
        start=start,
        beta=beta,
        moved=moved,
        phi=phi,
        weights=weights / weights.sum(),
        scales=scales,
        **dict(zip(names, parts, strict=True)),
    )
