"""The mathematics of Hertig's model: from the log link ratios to the reserve and its MSEP.

xi[i, j] is origin i's log link ratio into column j, or NaN where that is not known, and nu2[j] is
its variance. Origin i stands in column l[i], with the amount C[i].
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array


class Prior(NamedTuple):
    """Independent normal priors on the Phi[j]. An infinite variance is a flat prior."""

    mean: Array
    variance: Array


def column_averages(xi: Array, nu2: Array) -> tuple[Array, Array]:
    """Each column's average log link ratio, which estimates Phi[j], and its variance."""
    average, noise = np.zeros((2, xi.shape[1]))
    for j, column in enumerate(xi.T):
        known = column[~np.isnan(column)]
        N = len(known)
        if N > 0:
            average[j], noise[j] = known.sum() / N, nu2[j] / N
        else:
            noise[j] = np.inf
    return average, noise


def credibility(average: Array, noise: Array, prior: Prior) -> tuple[Array, Array, Array]:
    """The data's weight z, and the posterior mean and variance of each Phi[j]."""
    z, variance = np.zeros((2, len(average)))
    for j, omega2 in enumerate(prior.variance):
        if omega2 == 0 or noise[j] == np.inf:  # a certain prior, or no data
            z[j], variance[j] = 0, omega2
        elif omega2 == np.inf:  # a flat prior
            z[j], variance[j] = 1, noise[j]
        else:
            z[j] = omega2 / (omega2 + noise[j])  # eq. tail-scalar
            variance[j] = z[j] * noise[j]
    Phi_hat = z * average + (1 - z) * prior.mean  # eq. tail-hertig-posterior
    return z, Phi_hat, variance


def predicted_factor(Phi_hat: float, variance: float, nu2: float) -> float:
    """The expected link ratio of a period. With a flat prior, ``variance`` is nu2 / N."""
    return float(np.exp(Phi_hat + (variance + nu2) / 2))  # eq. tail-hertig-factor


def hertig_growth(
    l: NDArray[np.intp], nu2: Array, Phi_hat: Array, variance: Array
) -> tuple[Array, Array, Array]:
    """The normal distribution of each origin's remaining log growth, Lambda[i].

    Its mean is Lambda_hat[i] and its variance p[i] + q[i, i]. Two origins have the covariance
    q[i, k].
    """
    n = len(l)
    Lambda_hat, p, q = np.zeros(n), np.zeros(n), np.zeros((n, n))
    for i in range(n):  # eq. tail-hertig-growth
        Lambda_hat[i] = Phi_hat[l[i] + 1 :].sum()  # the steps still to come
        p[i] = nu2[l[i] + 1 :].sum()  # their own noise
        for k in range(i + 1):  # the doubt about the steps that both have to take
            q[i, k] = q[k, i] = variance[max(l[i], l[k]) + 1 :].sum()
    return Lambda_hat, p, q


def log_normal_moments(
    C: Array, Lambda_hat: Array, p: Array, q: Array
) -> tuple[Array, Array, Array]:
    """From logs to money: the predicted ultimates U, and the two parts of the MSEP.

    The MSEP of origin i is process[i] + estimation[i, i], and that of the total is the sum of both
    arrays. In Hertig's model U[i] is C[i] times the predicted factors of its periods to come.
    """
    n = len(C)
    U, process, estimation = np.zeros(n), np.zeros(n), np.zeros((n, n))
    for i in range(n):
        U[i] = C[i] * np.exp(Lambda_hat[i] + (p[i] + q[i, i]) / 2)  # eq. tail-hertig-ultimate
    for i in range(n):  # expm1(x) is exp(x) - 1
        process[i] = U[i] ** 2 * np.exp(q[i, i]) * np.expm1(p[i])  # eq. tail-hertig-msep
        for k in range(n):
            estimation[i, k] = U[i] * U[k] * np.expm1(q[i, k])  # eq. tail-hertig-msep
    return U, process, estimation
