"""The closed forms for a book of lifetime claims. Equation numbers are Hayne's."""

from typing import NamedTuple

import numpy as np

from ..._checks import Array
from .inputs import Model

_CLAIMANTS_AT_ONCE = 2000


class BookSums(NamedTuple):
    """All that the moments need of the claimants, and the only work that grows with their number.

    With b the present value of a payment and p the probability of being alive for it, ``B`` is
    the sum of b p by year, ``certain`` the years' covariance when every parameter is known, and
    ``products`` the sum of (b p)(b p)'.
    """

    B: Array
    certain: Array
    products: Array


def certain_moments(b: Array, q: Array) -> BookSums:
    """Means and covariances of the years' payments, with every parameter known."""
    p = np.cumprod(1 - q, axis=1)  # (3.2): alive at the end of each year
    expected = b * p  # (2.1)
    upper = np.triu((b * (1 - p)).T @ expected)  # (2.6): years r <= t
    covariance = upper + np.triu(upper, 1).T
    return BookSums(expected.sum(axis=0), covariance, expected.T @ expected)


def book_sums(model: Model) -> BookSums:
    """:func:`certain_moments` of the present values, a block of claimants at a time."""
    value = np.cumprod((1 + model.escalation) / (1 + model.discount))  # (3.18)
    sums = certain_moments(model.payments[:0], model.mortality[:0])
    for start in range(0, len(model.payments), _CLAIMANTS_AT_ONCE):
        rows = slice(start, start + _CLAIMANTS_AT_ONCE)
        block = certain_moments(model.payments[rows] * value, model.mortality[rows])
        sums = BookSums(*map(np.add, sums, block))
    return sums


def log_survival_moments(shapes: tuple[float, float] | None, highest: int) -> Array:
    """log E[y^n] for n = 0, ..., highest, from the posterior's two shapes."""
    if shapes is None:
        return np.zeros(highest + 1)
    alive, dead = shapes
    n = np.arange(highest)
    steps = np.log1p(n / alive * dead / (alive + dead + n))  # (3.8), (3.9)
    return np.append(0, np.cumsum(steps))


def uncertain_moments(sums: BookSums, model: Model) -> tuple[Array, dict[str, Array]]:
    """The mean of each year's payments, and their covariance by source."""
    t = np.arange(1, len(sums.B) + 1)
    r = t[:, None]
    log_y = log_survival_moments(model.survival_shapes, 2 * len(t))
    mean = sums.B * np.exp(log_y[t])  # (3.22)
    means = np.outer(mean, mean)
    sigma2, shared = model.cost_variance, np.minimum(r, t) * model.economic_variance
    level = np.exp(sigma2 + shared)  # E[u_c^2 W_r W_t]
    later, both = log_y[np.maximum(r, t)], log_y[r + t]
    lives = sums.certain - np.expm1(both - later) * sums.products
    return mean, {
        "process": level * np.exp(later) * lives,
        "mortality": level * means * np.expm1(both - log_y[r] - log_y[t]),
        "economic": np.exp(sigma2) * means * np.expm1(shared),
        "cost": means * np.expm1(sigma2),
    }


def as_printed(sources: dict[str, Array]) -> dict[str, Array]:
    """Equation (3.17), which keeps only the terms r = t of two sources."""
    dropped = ("mortality", "economic")
    return sources | {name: np.diag(np.diag(sources[name])) for name in dropped}


def between_claimants(sums: BookSums, model: Model) -> Array:
    """What the choice of claimant adds to the covariance of a claim drawn from the book."""
    N, t = len(model.payments), np.arange(1, len(sums.B) + 1)
    r = t[:, None]
    log_y = log_survival_moments(model.survival_shapes, 2 * len(t))
    shared = model.cost_variance + np.minimum(r, t) * model.economic_variance
    spread = sums.products / N - np.outer(sums.B / N, sums.B / N)
    return np.exp(shared + log_y[r + t]) * spread
