"""The coding tasks on the over-dispersed Poisson model."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._checks import Array
from ...io.datasets import load
from ...models.chain_ladder import chain_ladder
from ...models.odp import bayesian_odp, bornhuetter_ferguson, odp, odp_bootstrap
from ...triangle import Triangle
from .chain_ladders import EACH_YEAR
from .task import Answers, invented, task, triangles, with_factors

_DRAWS = 40_000


def _plan(C: Array) -> Array:
    """Prior ultimates: the book's for its small triangle, and otherwise some that are too high."""
    if np.array_equal(C, load("small_paid").values, equal_nan=True):
        return load("small_prior_ultimates").to_numpy()
    ultimate = chain_ladder(Triangle(C)).ultimate.to_numpy()
    return (ultimate * np.linspace(1, 1.4, len(C))).round(-1)


def _increments(*cumulative: Array) -> Iterator[tuple[Array]]:
    return ((np.diff(C, prepend=0),) for C in cumulative)


@task("write-bf", EACH_YEAR, lambda: ((C, f, _plan(C)) for C, f in with_factors()))
def bf_reserves(C: Array, f: Array, m: Array) -> Answers:
    fit = bornhuetter_ferguson(Triangle(C), prior_ultimate=m)
    return fit.reserve, {
        "Those are the chain ladder's reserves. Take the share of m.": chain_ladder(
            fit.triangle
        ).reserve,
        "That is the share paid so far. The reserve is the share still to come.": m - fit.reserve,
        "The reserve is a share of m, whatever has been paid. Do not subtract the payments.": (
            m - fit.triangle.latest_values
        ),
    }


def _fit(X: Array) -> dict[str, Any]:
    mu = chain_ladder(Triangle(X, incremental=True)).ultimate.to_numpy()
    seen = np.isfinite(X)
    gamma = np.nansum(X, axis=0) / (mu @ seen)
    return {"mu": mu, "gamma": gamma, "degrees of freedom": seen.sum() - (sum(X.shape) - 1)}


@task(
    "write-dispersion",
    "the dispersion",
    lambda: _increments(*(C for (C,) in triangles())),
    working=_fit,
)
def dispersion(X: Array) -> Answers:
    phi, cells = odp(Triangle(X, incremental=True)).dispersion, np.isfinite(X).sum()
    freedom = cells - (sum(X.shape) - 1)
    return phi, {
        "Divide by the degrees of freedom, not by the number of cells.": phi * freedom / cells,
        "One parameter can be chosen freely, so only rows + columns - 1 are fitted.": (
            phi * freedom / (freedom - 1)
        ),
        "The number of parameters is rows + columns - 1, and here these differ.": (
            phi * freedom / max(cells - (2 * len(X) - 1), 1)
        ),
    }


def _for_sampling() -> Iterator[tuple[Array]]:
    """Estimation error is most of a small triangle's error, and process error of a trapezoid's.

    The last triangle is noisy enough for a refitted mean to be negative.
    """
    return _increments(load("small_paid").values, invented(9, 3, 6), invented(5, 5, 11, phi=30))


@task("write-bootstrap", "n draws of the total outstanding claims", _for_sampling, draws=300)
def bootstrap(X: Array) -> Answers:
    fit = odp_bootstrap(Triangle(X, incremental=True), draws=_DRAWS, rng=0)
    mean, estimation, process = (
        fit.total_reserve,
        fit.total_parameter_error,
        fit.total_process_error,
    )
    phi, shrunk = fit.dispersion, np.sqrt(1 - (sum(X.shape) - 1) / np.isfinite(X).sum())
    return fit.sample(_DRAWS, rng=1), {
        "There is no process variance. Draw each future cell from its gamma distribution.": (
            mean,
            estimation,
        ),
        "There is no estimation error. Refit the chain ladder to each pseudo-triangle.": (
            mean,
            process,
        ),
        "The residuals are not scaled up by the root of cells / degrees of freedom.": (
            mean,
            np.hypot(shrunk * estimation, process),
        ),
        "Neither the residuals nor φ are corrected for the degrees of freedom.": (
            mean,
            shrunk * fit.total_std_error,
        ),
        "rng.gamma takes the scale, which is φ, and not the rate 1 / φ.": (
            np.array([mean, fit.total_std_error]) / phi**2
        ),
    }


def _with_priors() -> Iterator[tuple[Array, Array, float, float]]:
    for (X,), a, phi in zip(_for_sampling(), [100.0, 50.0, 200.0], [2.0, 30.0, 8.0], strict=True):
        yield X, _plan(X.cumsum(axis=1)), a, phi


@task(
    "write-gibbs",
    "one number for each of the n sweeps after the burn-in",
    _with_priors,
    draws=1000,
    memory=2.5,
    not_finite="If the chain explodes, note that rng.gamma takes the scale, which is 1 / rate. "
    "Note too that a sum over future cells of X is NaN: use np.nansum.",
)
def gibbs(X: Array, m: Array, a: float, phi: float) -> Answers:
    paid = Triangle(X, incremental=True)
    fit, flat, poisson = (
        bayesian_odp(
            paid, prior_ultimate=m, a=a, dispersion=phi, draws=draws, rng=0, progress=False
        )
        for a, phi, draws in [(a, phi, _DRAWS), (0, phi, 4000), (a, 1, 4000)]
    )
    return np.asarray(fit.trace), {
        "The prior is missing. The shape of each μ[i] has a in it, and its rate a / m[i].": (
            flat.total_reserve,
            flat.total_parameter_error,
        ),
        "The dispersion is missing. Divide each total, and each β and M, by φ.": (
            poisson.total_reserve,
            poisson.total_parameter_error,
        ),
        "You drew the payments too. Keep only their mean, the sum of μ[i] γ[j].": (
            fit.total_reserve,
            fit.total_std_error,
        ),
    }
