"""The coding tasks on the chain ladder: Mack's, Gisler's and the full Bayesian one."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._checks import Array
from ...models.chain_ladder import chain_ladder, gisler_formulas, mack_formulas, one_year_formulas
from ...models.full_bayes.formulas import long_term_msep
from ...triangle import Triangle
from .task import Answers, task, triangles, with_factors, with_variances

EACH_PERIOD = "one number for each development period"
EACH_YEAR = "one number for each accident year"
TOTAL_ERROR = "the standard error of the total"
NO_PAIRS = "The accident years share the estimated factors. Add the term for each pair of years."
NO_PROCESS = "That is the estimation error alone. Add the process variance."
NO_ESTIMATION = "That is the process error alone. Add the squared estimation error."
ULTIMATES = "Those are the ultimates. Subtract the latest amounts."
_PAIRS_ONCE = "Each pair of years counts twice."
_WHOLE_COLUMN = "The volume S[j] has only the rows that are also known in column j + 1."


def _parts(C: Array, f: Array) -> tuple[Array, Any, Array]:
    """The projection (with zeros before the latest diagonal), the latest columns, the volumes."""
    paid = Triangle(C)
    C_hat = mack_formulas.projection(paid.latest_values, paid.latest_index, f)
    return C_hat, paid.latest_index, np.nansum(C[:, :-1] * paid.observed[:, 1:], axis=0)


@task("write-factors", EACH_PERIOD, triangles)
def factors(C: Array) -> Answers:
    totals = np.nansum(C, axis=0)
    return chain_ladder(Triangle(C)).factors, {
        "That is the plain mean of the link ratios. Divide the two column sums.": np.nanmean(
            C[:, 1:] / C[:, :-1], axis=0
        ),
        _WHOLE_COLUMN: totals[1:] / totals[:-1],
    }


@task("write-reserves", EACH_YEAR, with_factors)
def reserves(C: Array, f: Array) -> Answers:
    fit = chain_ladder(Triangle(C))
    ell, latest = fit.triangle.latest_index, fit.triangle.latest_values
    return fit.reserve, {
        ULTIMATES: fit.ultimate,
        "That is the total. Return the reserve of each accident year.": fit.total_reserve,
        "A year whose latest column is l needs f[l] too: f[l] leads from column l to l + 1.": (
            latest * [f[l + 1 :].prod() - 1 for l in ell]
        ),
    }


@task("write-variances", EACH_PERIOD, with_factors)
def variances(C: Array, f: Array) -> Answers:
    s2 = chain_ladder(Triangle(C)).variances.to_numpy()
    n = np.isfinite(C[:, 1:]).sum(axis=0)

    def with_rule(s2: Array) -> Array:
        return np.append(s2[:-1], mack_formulas.mack_rule(*s2[-3:-1])) if n[-1] == 1 else s2

    squares = np.nansum((C[:, 1:] / C[:, :-1] - f) ** 2, axis=0)
    rule = mack_formulas.mack_rule(*s2[-3:-1])
    return s2, {
        "Divide by the number of link ratios less 1.": with_rule(s2 * (n - 1) / n),
        "Weight each squared difference by C[i, j].": with_rule(squares / np.maximum(n - 1, 1)),
        "Use Mack's rule only for a single link ratio. Here there are more.": [*s2[:-1], rule],
        "Mack's rule takes the smallest of three numbers.": [*s2[:-1], s2[-2] ** 2 / s2[-3]],
        "A single link ratio does not mean a variance of 0. Use Mack's rule.": [*s2[:-1], 0],
    }


def _mack_working(C: Array) -> dict[str, Any]:
    fit = chain_ladder(Triangle(C))
    f = fit.factors.to_numpy()
    C_hat, _, S = _parts(C, f)
    G = [f[j + 1 :].prod() for j in range(len(f))]
    return {"f": f, "s2": fit.variances, "S": S, "A": C_hat[:, :-1].sum(axis=0), "G": G}


@task("write-mack", TOTAL_ERROR, triangles, working=_mack_working)
def mack_error(C: Array) -> Answers:
    fit = chain_ladder(Triangle(C))
    f, s2 = fit.factors.to_numpy(), fit.variances.to_numpy()
    C_hat, _, S = _parts(C, f)

    def error(f: Array = f, s2: Array = s2) -> float:
        process, _, estimation = mack_formulas.mack_msep(C_hat, f, s2, S)
        return np.sqrt(process.sum() + estimation)

    return fit.total_std_error, {
        NO_PROCESS: fit.total_parameter_error,
        NO_ESTIMATION: fit.total_process_error,
        "The accident years share the estimated factors. Add their amounts first, to get A[j], "
        "and square afterwards.": np.linalg.norm(fit.std_error),
        "The growth G[j] must be squared.": error(f=np.sqrt(f)),
        "The growth G[j] starts with f[j + 1], not with f[j].": error(s2=s2 * f**2),
    }


def _ultimates_and_volumes(C: Array, f: Array, *_: Array) -> dict[str, Any]:
    C_hat, _ell, S = _parts(C, f)
    return {"ultimates": C_hat[:, -1], "S": S}


@task("write-bbmw", EACH_YEAR, with_variances, working=_ultimates_and_volumes)
def bbmw_errors(C: Array, f: Array, s2: Array) -> Answers:
    C_hat, _, S = _parts(C, f)

    def errors(v: Array) -> Array:
        return np.sqrt(gisler_formulas.product_error(C_hat, f, v)[0])

    return errors(s2 / S), {
        "That is Mack's formula, which adds the u[j]. Multiply the 1 + u[j].": np.sqrt(
            mack_formulas.mack_msep(C_hat, f, s2, S)[1]
        ),
        "The relative variance u[j] is divided by the square of the factor.": errors(s2 / S * f**2),
        _WHOLE_COLUMN: errors(s2 / np.nansum(C[:, :-1], axis=0)),
    }


@task(
    "write-gamma-posterior",
    "n draws of the factor",
    lambda: [(2.0, 30.0, 300.0), (1.25, 70.0, 900.0), (3.5, 6.0, 60.0)],
    draws=4000,
    not_finite="Look for a division by zero.",
)
def draw_factor(f: float, s2: float, S: float) -> Answers:
    x = S * f**2 / s2
    theta = np.random.default_rng(0).gamma(
        x + 1, 1 / (x * f), 200_000
    )  # eq. gisler-gamma-posterior
    sd = np.sqrt(gisler_formulas.gamma_posterior_variance(*map(np.array, (f, s2, S))))
    return 1 / theta, {
        "rng.gamma takes the scale, which is 1 / rate.": np.array([f, sd]) / (x * f) ** 2,
        "These are draws of Θ. The factor is 1 / Θ.": (theta.mean(), theta.std()),
        "The shape lacks its + 1.": (f * x / (x - 1), f * x / (x - 1) / np.sqrt(x - 2)),
        "You used s2 for σ², which is s2 / f**2.": (f, f / np.sqrt(S / s2 - 1)),
    }


def _one_year_working(C: Array, f: Array, s2: Array) -> dict[str, Any]:
    alpha = 1 - _parts(C, f)[2] / np.nansum(C[:, :-1], axis=0)
    return _ultimates_and_volumes(C, f) | {"sigma2": s2 / f**2, "alpha": alpha}


@task(
    "write-merz-wuthrich",
    "the one-year error of the total",
    with_variances,
    working=_one_year_working,
)
def one_year_error(C: Array, f: Array, s2: Array) -> Answers:
    C_hat, ell, S = _parts(C, f)
    by_year, total = one_year_formulas.cdr_msep(C_hat, ell, f, s2, S, 1)
    process, _, estimation = mack_formulas.mack_msep(C_hat, f, s2, S)
    own = sum(
        C_hat[i, -1] ** 2 * s2[l] / f[l] ** 2 / C[i, l] for i, l in enumerate(ell) if l < len(f)
    )
    return np.sqrt(total), {
        NO_PAIRS: np.sqrt(by_year.sum()),
        _PAIRS_ONCE: np.sqrt((total + by_year.sum()) / 2),
        "That is Mack's error, for the whole run-off.": np.sqrt(process.sum() + estimation),
        "Each later period counts only with its share α[j].": np.sqrt(own + estimation),
        "The formula has σ² = s2 / f**2, not s2.": np.sqrt(
            one_year_formulas.cdr_msep(C_hat, ell, f, s2 * f**2, S, 1)[1]
        ),
    }


def _columns() -> Iterator[tuple[Array, Array, float]]:
    for (C,), j, d in zip(
        triangles(), [0, 1, 0, 1, 0, 2], [3.0, 2.5, 4.0, 1.5, 6.0, 3.0], strict=True
    ):
        known = np.isfinite(C[:, j + 1])
        yield C[known, j], C[known, j + 1], d


@task(
    "write-sigma",
    "the posterior mean of σ²",
    _columns,
    not_finite="The formula cannot be evaluated at σ = 0: use the middle of each slice.",
)
def mean_sigma2(before: Array, after: Array, d: float) -> Answers:
    """By the lesson's approximation. The library's posterior has a small correction too."""
    sigma, n = (np.arange(1000) + 0.5) * d / 1000, len(before)
    eps = before @ np.log(after.sum() / before.sum() * before / after)
    h = sigma ** (1 - n) * np.exp(-eps / sigma**2)
    return sigma**2 @ h / h.sum(), {
        "Average σ² itself: the square of the mean of σ is smaller.": (sigma @ h / h.sum()) ** 2,
        "That is the posterior mean of σ. Average σ².": sigma @ h / h.sum(),
        "The power of σ is -(n - 1), not -n.": sigma @ h / (h / sigma).sum(),
        "h is not yet a set of probabilities. Divide it by its sum.": sigma**2 @ h,
    }


def _with_psi() -> Iterator[tuple[Array, Array, Array]]:
    for C, f, s2 in with_variances():
        yield C, f, (3 * s2 / f**2 / _parts(C, f)[2]).round(6)


@task("write-full-bayes", TOTAL_ERROR, _with_psi, working=_ultimates_and_volumes)
def full_bayes_error(C: Array, f: Array, Psi: Array) -> Answers:
    C_hat, ell, S = _parts(C, f)
    by_year, total = long_term_msep(C_hat, ell, S, Psi)
    process, _, estimation = mack_formulas.mack_msep(C_hat, f, S * Psi * f**2, S)
    return np.sqrt(total), {
        NO_PAIRS: np.sqrt(by_year.sum()),
        NO_PROCESS: np.sqrt(long_term_msep(C_hat, ell, 0 * S, Psi)[1]),
        _PAIRS_ONCE: np.sqrt((total + by_year.sum()) / 2),
        "In the process variance, the product starts with Psi[j + 1], not with Psi[j].": np.sqrt(
            long_term_msep(C_hat, ell, S * (1 + Psi), Psi)[1]
        ),
        "That is the first-order approximation. Keep the products of the 1 + Psi[j].": np.sqrt(
            process.sum() + estimation
        ),
    }
