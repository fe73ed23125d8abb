"""Gisler (2006) prints no table or figure, so its statements are put to the test."""

from functools import cache

import numpy as np

from ...io.datasets import datasets, load
from ...models.chain_ladder import chain_ladder
from ...models.gisler import MODELS, gisler_model
from ...triangle import Triangle
from ..averaging import over_triangles
from .exhibit import STANDARD_ERRORS, Exhibit, Recomputed

CITATION = (
    "Gisler, A. (2006). The estimation error in the chain-ladder reserving method: "
    "a Bayesian approach."
)


@cache
def _triangles() -> list[Triangle]:
    loaded = (load(name) for name in datasets() if not name.startswith("cas_"))
    return [data for data in loaded if isinstance(data, Triangle)]


def _errors(formula: str) -> np.ndarray:
    """The estimation error of every origin and every total, over the bundled triangles."""
    fits = [chain_ladder(triangle, estimation_error=formula) for triangle in _triangles()]
    return np.concatenate([[*fit.parameter_error, fit.total_parameter_error] for fit in fits])


def _ordering() -> Recomputed:
    mack, bbmw, gamma = map(_errors, ("mack", "bbmw", "gamma"))
    slack = 1 + 1e-12  # with one step to go, Mack and BBMW are equal up to rounding
    return Recomputed(
        claims={
            "BBMW's error is never below Mack's, for any origin or total.": all(
                mack <= bbmw * slack
            ),
            "The gamma model's is never below BBMW's.": all(bbmw <= gamma * slack),
            "BBMW's and Mack's are close: within 1% throughout.": all(bbmw <= 1.01 * mack),
        }
    )


def _limit(model: str, formula: str) -> Recomputed:
    # Integrating the posterior numerically is a route that does not pass through the formula.
    pairs = [
        (gisler_model(t, model=model, width=1e6), chain_ladder(t, estimation_error=formula))
        for t in _triangles()
    ]
    return Recomputed(
        claims={
            "With very wide priors, the posterior mean is the chain-ladder reserve.": all(
                np.allclose(wide.reserve, fit.reserve, rtol=1e-7) for wide, fit in pairs
            ),
            "Its estimation error is the formula's, to seven digits.": all(
                np.allclose(wide.parameter_error, fit.parameter_error, rtol=1e-7)
                for wide, fit in pairs
            ),
        }
    )


def _bias() -> Recomputed:
    fit = chain_ladder(load("taylor_ashe"))
    mack, bbmw, noise = over_triangles(fit, 20_000, rng=1).bias()
    return Recomputed(
        claims={
            "Averaged over upper right corners, BBMW's formula is too high.": bbmw
            > STANDARD_ERRORS * noise,
            "On that average Mack's is the nearer of the two.": abs(mack) < bbmw,
        }
    )


def _process() -> Recomputed:
    return Recomputed(
        claims={
            f"In the {model} model the process variance exceeds Mack's.": all(
                gisler_model(t, model=model).total_process_error
                > chain_ladder(t).total_process_error
                for t in _triangles()
            )
            for model in MODELS
        }
    )


_ON_ALL = "Tested on each bundled triangle outside the CAS database."

EXHIBITS = [
    Exhibit(
        "ordering", "Sections 1 and 3.2", "The order of the three formulas", _ordering, _ON_ALL
    ),
    Exhibit(
        "normal",
        "Equation (3.7)",
        "The normal model leads to BBMW's formula",
        lambda: _limit("normal", "bbmw"),
        _ON_ALL,
    ),
    Exhibit(
        "gamma",
        "Equation (3.19)",
        "The gamma model's estimation error",
        lambda: _limit("gamma", "gamma"),
        _ON_ALL,
    ),
    Exhibit(
        "bias",
        "Sections 2 and 3.3",
        "The average over triangles",
        _bias,
        "Simulated from the Taylor-Ashe fit. The paper adds that Mack's formula has no upward "
        "bias. That holds to first order only: the chapter shows that it has about half of BBMW's.",
    ),
    Exhibit("process", "Closing remark", "The Bayesian process variance", _process, _ON_ALL),
]
