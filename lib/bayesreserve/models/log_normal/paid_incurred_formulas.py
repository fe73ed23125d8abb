"""The mathematics of the paid-incurred chain: what case reserves add to Hertig's model.

Phi and nu2 now end with the tail, period J + 1. The incurred log link ratio that leaves column j
has the mean delta[j] and the variance tau2[j]. Origin i stands in column l[i], with the paid amount
C[i] and the incurred amount H[i]. The last stage, from logs to money, is Hertig's
``log_normal_moments``.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array, Mask
from .hertig_formulas import Prior, column_averages, credibility


class Normal(NamedTuple):
    """A multivariate normal distribution. Some of its variances may be zero."""

    mean: Array
    covariance: Array


class Readings(NamedTuple):
    """What is known of each origin's remaining log growth, Lambda[i].

    The row e[i] has a 1 for each period to come, and V_C[i] is the variance of their paid log link
    ratios. An origin that has reached J* is ``used``: it has the adjusted log ratio
    Lambda_tilde[i], whose error has the variance V_H[i]. For the others both are left at 0.
    """

    used: Mask
    e: Array
    Lambda_tilde: Array
    V_C: Array
    V_H: Array


def condition(Phi: Normal, e: Array, y: float, r: float) -> Normal:
    """Update Phi on an observation y of e @ Phi, whose error has variance r."""
    u, Omega = Phi
    b = Omega @ e / (e @ Omega @ e + r)  # eq. tail-condition
    return Normal(mean=u + b * (y - e @ u), covariance=Omega - np.outer(b, e @ Omega))


def take_readings(
    C: Array, H: Array, l: NDArray[np.intp], j_star: int, nu2: Array, tau2: Array, delta: Array
) -> Readings:
    """The ratio of incurred to paid, as an observation, with error, of the growth to come."""
    used = l >= j_star
    e = np.zeros((len(l), len(nu2)))
    Lambda_tilde, V_C, V_H = np.zeros((3, len(l)))
    for i in range(len(l)):
        e[i, l[i] + 1 :] = 1
        V_C[i] = nu2[l[i] + 1 :].sum()
        if used[i]:
            V_H[i] = tau2[l[i] :].sum()
            Lambda_tilde[i] = np.log(H[i] / C[i]) + delta[l[i] :].sum()  # eq. tail-reading
    return Readings(used, e, Lambda_tilde, V_C, V_H)


def posterior_by_precision(xi: Array, nu2: Array, readings: Readings, prior: Prior) -> Normal:
    """The posterior of Phi as the book states it, for variances that are above zero."""
    used, e, Lambda_tilde, V_C, V_H = readings
    N = np.append((~np.isnan(xi)).sum(axis=0), 0)  # no origin has taken the tail's step
    sums = np.append(np.nansum(xi, axis=0), 0)  # N[j] times the column's average
    precision = np.diag(1 / prior.variance + N / nu2)  # eq. tail-precision
    c = prior.mean / prior.variance + sums / nu2
    for i in np.flatnonzero(used):
        precision += np.outer(e[i], e[i]) / (V_C[i] + V_H[i])
        c += e[i] * Lambda_tilde[i] / (V_C[i] + V_H[i])
    Sigma = np.linalg.inv(precision)
    return Normal(Sigma @ c, Sigma)


def direct_evidence(xi: Array, nu2: Array, readings: Readings) -> tuple[Array, Array]:
    """The observation that bears on each Phi[j] alone, and its variance.

    Up to J it is the column's average. The tail is observed by the origins with no other period to
    come.
    """
    _, e, Lambda_tilde, V_C, V_H = readings
    average, noise = column_averages(xi, nu2)
    oldest = e.sum(axis=1) == 1
    tail_average = Lambda_tilde[oldest].mean()
    tail_noise = (V_C[0] + V_H[0]) / oldest.sum()  # eq. tail-likelihood
    return np.append(average, tail_average), np.append(noise, tail_noise)


def posterior(xi: Array, nu2: Array, readings: Readings, prior: Prior) -> tuple[Normal, Array]:
    """The same posterior, one observation at a time; and the weights of the direct ones.

    The library takes this road, since it does not divide by a variance that may be zero.
    """
    used, e, Lambda_tilde, V_C, V_H = readings
    average, noise = direct_evidence(xi, nu2, readings)
    weights, mean, variance = credibility(average, noise, prior)
    Phi = Normal(mean, np.diag(variance))
    for i in np.flatnonzero(used):
        r = V_C[i] + V_H[i]  # eq. tail-likelihood
        if e[i].sum() > 1 and r > 0:  # the readings of the tail alone are in already
            Phi = condition(Phi, e[i], Lambda_tilde[i], r)
    return Phi, weights


def growth_given_readings(readings: Readings, Phi: Normal) -> tuple[Array, Array, Array, Array]:
    """The weights z, and the distribution of the remaining log growth, as in ``hertig_growth``."""
    used, e, Lambda_tilde, V_C, V_H = readings
    Phi_hat, Sigma = Phi
    z, Lambda_hat, p = np.zeros((3, len(e)))
    for i in range(len(e)):
        if used[i] and V_C[i] > 0:
            z[i] = V_C[i] / (V_C[i] + V_H[i])  # eq. tail-weight
        Lambda_hat[i] = z[i] * Lambda_tilde[i] + (1 - z[i]) * (e[i] @ Phi_hat)  # eq. tail-growth
        p[i] = (1 - z[i]) * V_C[i]
    q = np.outer(1 - z, 1 - z) * (e @ Sigma @ e.T)  # q[i, k], for every pair at once
    return z, Lambda_hat, p, q


def growth_to_last_column(
    readings: Readings, Phi: Normal, nu2: Array, short: int = 0
) -> tuple[Array, Array, Array]:
    """Lambda_hat, p and q for the growth up to column J - short, which leaves out the tail."""
    used, e, Lambda_tilde, V_C, V_H = readings
    Phi_hat, Sigma = Phi
    inside = e.copy()
    inside[:, -1 - short :] = 0  # the steps to come, as far as that column
    z, Lambda_hat, p = np.zeros((3, len(e)))
    for i in range(len(e)):
        V = inside[i] @ nu2
        if used[i] and V > 0:
            z[i] = V / (V_C[i] + V_H[i])  # eq. tail-scalar
        surprise = Lambda_tilde[i] - e[i] @ Phi_hat
        Lambda_hat[i] = inside[i] @ Phi_hat + z[i] * surprise
        p[i] = (1 - z[i]) * V
    slope = inside - z[:, None] * e  # how Lambda_hat[i] moves with each Phi[j]
    return Lambda_hat, p, slope @ Sigma @ slope.T
