"""A second right solution to each coding task, by another route than the book's."""

import itertools
import math
import random

import numpy as np


def known_rows(C):
    return [[x for x in row if not math.isnan(x)] for row in C.tolist()]


def links(C):
    """For each development period, its pairs of amounts."""
    return [[r[j : j + 2] for r in known_rows(C) if len(r) > j + 1] for j in range(C.shape[1] - 1)]


def volumes(C):
    return np.array([sum(a for a, _ in pairs) for pairs in links(C)])


def completed(C, f):
    C = C.copy()
    for j, factor in enumerate(f):
        C[:, j + 1] = np.where(np.isnan(C[:, j + 1]), C[:, j] * factor, C[:, j + 1])
    return C


def factors(C):
    return [np.average([b / a for a, b in p], weights=[a for a, _ in p]) for p in links(C)]


def reserves(C, f):
    return completed(C, f)[:, -1] - [row[-1] for row in known_rows(C)]


def variances(C, f):
    s2 = []
    for factor, pairs in zip(f, links(C), strict=True):
        squares = sum((b - factor * a) ** 2 / a for a, b in pairs)
        s2.append(squares / (len(pairs) - 1) if pairs[1:] else min(s2[-1] ** 2 / s2[-2], *s2[-2:]))
    return tuple(s2)


def mack_error(C):
    """Mack's own form: by accident year, and then the covariances."""
    f = np.array(factors(C))
    full, ahead = completed(C, f), np.isnan(C[:, 1:])
    U, sigma2 = full[:, -1], variances(C, f) / f**2
    process = U**2 @ (ahead * sigma2 / full[:, :-1]).sum(axis=1)
    return math.sqrt(process + U @ (ahead * sigma2 / volumes(C)) @ ahead.T @ U)


def bbmw_errors(C, f, s2):
    v = s2 / volumes(C)
    return [
        r[-1] * math.sqrt(math.prod((f**2 + v)[len(r) - 1 :]) - math.prod(f[len(r) - 1 :] ** 2))
        for r in known_rows(C)
    ]


def draw_factor(f, s2, S, n, rng):
    x = S * f * f / s2
    return 2 * x * f / rng.chisquare(2 * x + 2, n)


def one_year_error(C, f, s2):
    """The total's sensitivity to each new link ratio, times that ratio's mean square error."""
    S, U, total = volumes(C), completed(C, f)[:, -1], 0
    for i, row in enumerate(known_rows(C)):
        if (j := len(row) - 1) < len(f):
            weight = U[i] + row[-1] / (S[j] + row[-1]) * U[i + 1 :].sum()
            total += weight**2 * s2[j] / f[j] ** 2 * (1 / row[-1] + 1 / S[j])
    return total**0.5


def mean_sigma2(before, after, d):
    ratio = after / before * before.sum() / after.sum()
    sigma = np.linspace(0, d, 2001)[1::2]
    log_h = (1 - len(before)) * np.log(sigma) - before @ (ratio - 1 - np.log(ratio)) / sigma**2
    return np.average(sigma**2, weights=np.exp(log_h - log_h.max()))


def full_bayes_error(C, f, Psi):
    """The first two moments of all that is still developing, one period at a time."""
    mean = square = 0
    for j, S in enumerate(volumes(C)):
        joining = sum(row[-1] for row in known_rows(C) if len(row) == j + 1)
        mean, square = mean + joining, square + 2 * mean * joining + joining**2
        mean, square = f[j] * mean, f[j] ** 2 * ((1 + Psi[j]) * square + S * Psi[j] * mean)
    return np.sqrt(square - mean**2)


def bf_reserves(C, f, m):
    return m * reserves(C, f) / completed(C, f)[:, -1]


def dispersion(X):
    """By iterating the likelihood equations, with no chain ladder."""
    seen, gamma = np.isfinite(X), np.ones(X.shape[1])
    for _ in range(200):
        mu = np.nansum(X, 1) / (seen @ gamma)
        gamma = np.nansum(X, 0) / (mu @ seen)
    mean = mu[:, None] * gamma
    return np.nansum((X - mean) ** 2 / mean) / (seen.sum() - len(mu) - len(gamma) + 1)


def bootstrap(X, n, rng):
    """All the replicates at once."""
    seen = np.isfinite(X)

    def fit(X):
        C, beta = (X * seen).cumsum(-1), np.ones((len(X), 1, seen.shape[1]))
        f = (C * seen)[..., 1:].sum(1) / (C[..., :-1] * seen[:, 1:]).sum(1)
        beta[:, 0, 1:] = f.cumprod(1)
        gamma = np.diff(beta, prepend=0)
        return C[..., -1:] / (gamma * seen).sum(-1, keepdims=True) * gamma

    mean = fit(np.nan_to_num(X)[None])[0]
    r = ((X - mean) / mean**0.5)[seen]
    freedom = r.size + 1 - sum(X.shape)
    pool, phi = (r - r.mean()) * (r.size / freedom) ** 0.5, r @ r / freedom
    future = fit(mean + mean**0.5 * pool[rng.integers(r.size, size=(n, *X.shape))])[:, ~seen]
    return np.copysign(phi * rng.standard_gamma(abs(future) / phi), future).sum(1)


def gibbs(X, m, a, phi, n, rng):
    """One parameter at a time, with Python's own generator."""
    draw, rows = random.Random(int(rng.integers(2**31))).gammavariate, known_rows(X)
    J, m, kept = X.shape[1], m.tolist(), []
    gamma, K = [1 / J] * J, np.nansum(X, 0).tolist()
    for _ in range(n + 100):
        years = [
            (draw(a + sum(r) / phi, 1) / (a / prior + sum(gamma[: len(r)]) / phi), len(r))
            for r, prior in zip(rows, m, strict=True)
        ]
        gamma = [draw(K[j] / phi, phi) / sum(mu for mu, k in years if k > j) for j in range(J)]
        kept.append(sum(mu * sum(gamma[k:]) for mu, k in years))
    return kept[100:]


def hertig_growth(C, nu2):
    xi = [[math.log(b / a) for a, b in pairs] for pairs in links(C)]
    ahead = np.isnan(C[:, 1:])
    covariance = np.diag(ahead @ nu2[1:]) + (ahead * nu2[1:] / list(map(len, xi))) @ ahead.T
    growth = np.exp(ahead @ [np.mean(x) for x in xi] + covariance.diagonal() / 2)
    return np.array([row[-1] for row in known_rows(C)]), growth, covariance


def hertig_reserves(C, nu2):
    latest, growth, _ = hertig_growth(C, nu2)
    return latest * (growth - 1)


def hertig_error(C, nu2):
    latest, growth, covariance = hertig_growth(C, nu2)
    return np.sqrt(latest * growth @ np.expm1(covariance) @ (latest * growth))


def predicted_ultimate(Phi, paid, incurred, nu2, tau2):
    """Two normal opinions on the log ultimate, weighted by their precisions."""
    means = [math.log(paid) + sum(Phi), math.log(incurred) + sum(tau2) / 2]
    precisions = [1 / sum(nu2), 1 / sum(tau2)]
    return math.exp(np.average(means, weights=precisions) + 0.5 / sum(precisions))


def simulate_total(b, q, n, rng):
    """One uniform number for each whole lifetime."""
    return (b * (rng.random((n, len(b), 1)) < np.cumprod(1 - q, 1))).sum((1, 2))


def total_error(b, q, var_c, var_W):
    """The mean square, less the squared mean."""
    p, t = np.cumprod(1 - q, 1), np.arange(b.shape[1])
    B = (b * p).sum(0)
    own = np.einsum("xr,xt,xrt->rt", b, b, p[:, np.maximum.outer(t, t)]) - (b * p).T @ (b * p)
    shocks = np.exp(var_c + var_W * (1 + np.minimum.outer(t, t)))
    return np.sqrt(np.sum(shocks * (np.outer(B, B) + own)) - B.sum() ** 2)


def ks_statistic(U):
    return max(abs(share.mean() - u) for u in U for share in (u >= U, u > U))


def crps(draws, outcome):
    pairs = itertools.combinations(draws, 2)
    return np.mean([(abs(x - outcome) + abs(y - outcome) - abs(x - y)) / 2 for x, y in pairs])


def best_estimate(C, f, r):
    i, j = np.indices(C.shape)
    t = i + j - len(C) + 1
    return np.sum(np.diff(completed(C, f), prepend=0) * (1 + r) ** (0.5 - t), where=t > 0)


def risk_margin(B, SCR0, r, CoC):
    """By the duration: each payment ties up capital for every year until it is made."""
    t = np.arange(1, len(B) + 1)
    return CoC * SCR0 / (1 + r) * np.average(t, weights=B / (1 + r) ** t)
