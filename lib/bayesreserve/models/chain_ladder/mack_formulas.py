"""Mack's model: the estimates, the projection and its error, as in the primer.

Origins i run down an array and periods j across it; period j leads from column j to column j + 1.
``now`` and ``later`` hold C[i, j] and C[i, j + 1] for the link ratios that are used, and zeros
elsewhere. ``ell[i]`` is origin i's latest column. A sum over the origins is ``sum(axis=0)``. A sum
over the periods is a loop, each line of which works on all the origins at once.
"""

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array


def factor_estimates(now: Array, later: Array) -> Array:
    """Each period's total after it, over its total before it."""
    S = now.sum(axis=0)
    return later.sum(axis=0) / S  # eq. primer-factor


def variance_estimates(now: Array, Y: Array, f: Array, n: NDArray[np.intp]) -> Array:
    """Each period's s^2, from its n link ratios Y and the amounts that they start from."""
    return (now * (Y - f) ** 2).sum(axis=0) / (n - 1)  # eq. primer-variance-estimate


def mack_rule(before_last: float, last: float) -> float:
    """The next variance in a run: continue the last decline, and never go up."""
    return min(last**2 / before_last, before_last, last) if before_last > 0 else 0.0


def projection(latest: Array, ell: NDArray[np.intp], f: Array) -> Array:
    """The predictions C_hat[i, j] from the latest diagonal on, with zeros before it.

    Thanks to the zeros, a sum over all the periods counts only those that an origin has to come.
    """
    J = len(f)
    C_hat = np.zeros((len(latest), J + 1))
    C_hat[np.arange(len(latest)), ell] = latest
    for j in range(J):
        C_hat[:, j + 1] += C_hat[:, j] * f[j]  # eq. primer-projection
    return C_hat


def mack_msep(C_hat: Array, f: Array, s2: Array, S: Array) -> tuple[Array, Array, float]:
    """Each origin's process variance and squared estimation error, and the latter for the total."""
    process, estimation, total = np.zeros(len(C_hat)), np.zeros(len(C_hat)), 0.0
    A = C_hat.sum(axis=0)
    for j in range(len(f)):
        growth = f[j + 1 :].prod() ** 2  # G[j] squared
        v = s2[j] / S[j]  # eq. primer-factor-variance
        process += s2[j] * growth * C_hat[:, j]  # eq. primer-process
        estimation += v * growth * C_hat[:, j] ** 2  # eq. primer-estimation
        total += v * growth * A[j] ** 2  # eq. primer-mack-formula
    return process, estimation, total
