"""Tables 1 to 4 and Figures 1 to 5 of England, Verrall and Wüthrich (2012), recomputed."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from ..._checks import Array
from ...io.datasets import load
from ...models.chain_ladder import chain_ladder
from ...models.odp import BayesianOdpResult, OdpMapResult, bayesian_odp, bf, odp, odp_map
from ...models.odp.mode import mode_reserve
from ...results import Result
from .exhibit import Differs, Exhibit, Recomputed, Simulated, Within

CITATION = "England, Verrall and Wüthrich (2012)"

PAID, PRIOR = load("wuthrich_merz_incremental"), load("wuthrich_merz_prior_ultimates")
DISPERSION, DRAWS, FIGURE_DRAWS, PRIOR_CV = 14_714, 1_000_000, 100_000, 0.05
COLUMNS = ["reserve", "bias", "root MSEP"]

# Half a unit in the last column alone moves the reserve by almost 4.
ROUNDING = Within(
    "Gaps of up to 4 come from the rounding of Table 1.",
    4,
)
MONTE_CARLO = (
    "The simulation error covers the paper's million draws, and ours where we have no formula. "
    "For a root MSEP it is that of a standard deviation of simulated payments."
)


def _settings(a: float) -> dict[str, Any]:
    return {"prior_ultimate": PRIOR, "a": a, "dispersion": DISPERSION, "rng": 1, "progress": False}


def _row(result: Result) -> list[float]:
    bias = result.total_bias if isinstance(result, OdpMapResult) else np.nan
    return [result.total_reserve, bias, result.total_std_error]


def _frame(rows: dict[str, list[float]]) -> pd.DataFrame:
    return pd.DataFrame.from_dict(rows, orient="index", columns=COLUMNS)


def _simulation_errors(run: BayesianOdpResult, mode: OdpMapResult) -> tuple[list[float], ...]:
    """Standard errors of printed less computed: for the mean's row, and for the mode's."""
    ours = 0 if mode.posterior.exact else 1
    of_mean = run.total_reserve_mc_error * np.sqrt(1 + ours)
    # The payments are close to normal, and their draws close to independent.
    of_root = np.hypot(
        run.total_std_error / np.sqrt(2 * DRAWS), ours * run.total_std_error_mc_error
    )
    of_mode = np.hypot(run.total_std_error * of_root, mode.total_bias * of_mean)
    return [of_mean, np.nan, of_root], [np.nan, of_mean, of_mode / mode.total_std_error]


@cache
def _predictors() -> tuple[pd.DataFrame, pd.DataFrame]:
    """Every Bayesian row of Tables 2 to 4, and the simulation errors of the bracketed figures."""
    values, errors = {}, {}
    flat = bayesian_odp(PAID, draws=DRAWS, sampler="gibbs", **_settings(0))
    for name, a, scale in (
        ("mode on the log scale", 0, "log"),
        ("mode at a = 0", 0, "linear"),
        ("mode at a = 100", 100, "linear"),
        ("mode at a = ∞", np.inf, "linear"),
    ):
        mode = odp_map(PAID, scale=scale, draws=DRAWS, **_settings(a))
        mean = name.replace("mode", "mean")
        values[name], values[mean] = _row(mode), _row(mode.posterior)
        if a < np.inf:
            errors[mean], errors[name] = _simulation_errors(mode.posterior if a else flat, mode)
    return _frame(values), _frame(errors)


def _monte_carlo(errors: pd.DataFrame) -> list[Simulated]:
    return [
        Simulated(MONTE_CARLO, errors, rows=[row], columns=list(errors.loc[row].dropna().index))
        for row in errors.index
    ]


def table_1() -> Recomputed:
    """The bundled data, and the dispersion that they give."""
    return Recomputed(
        PAID.incremental.assign(prior=PRIOR).reset_index(drop=True),
        claims={
            "The dispersion of 14,714 is Pearson's estimate on these data.": (
                round(odp(PAID).dispersion) == DISPERSION
            )
        },
    )


def table_2() -> Recomputed:
    """The flat prior, beside the frequentist chain ladders."""
    names = {
        "mode on the log scale": "mode on the log scale",
        "mean on the log scale": "mean under Model 2.1",
        "mode at a = 0": "mode on the linear scale",
        "mean at a = 0": "mean under Model 3.1",
    }
    values, errors = (part.loc[list(names)].rename(names) for part in _predictors())
    values.loc["frequentist ODP"] = _row(odp(PAID, dispersion=DISPERSION))
    values.loc["Mack's chain ladder"] = _row(chain_ladder(PAID))
    return Recomputed(values, [ROUNDING, *_monte_carlo(errors)])


def table_3() -> Recomputed:
    """Gamma priors of three strengths."""
    values, errors = _predictors()
    means = values.loc[["mean at a = 0", "mean at a = 100", "mean at a = ∞"]]
    return Recomputed(
        values,
        [ROUNDING, *_monte_carlo(errors)],
        {
            "The posterior mean rises with a, and its root MSEP falls.": (
                means["reserve"].is_monotonic_increasing
                and means["root MSEP"].is_monotonic_decreasing
            )
        },
    )


def _last_variance_effect(pattern: str) -> float:
    """How far Mack's error moves if the last variance is that of two columns before."""
    m = PRIOR.to_numpy()
    gamma = bf.mack_pattern(PAID, m, normalise=pattern == "normalised")
    by_rule = bf.column_variances(PAID, m, gamma)
    errors = []
    for kappa in (by_rule, np.append(by_rule[:-1], by_rule[-3])):
        moments = bf.mack_moments(PAID, m, np.full(len(m), PRIOR_CV), gamma, kappa)
        errors.append(np.sqrt(moments.process_variance.sum() + moments.total_parameter_variance))
    return float(errors[1] - errors[0])


def table_4() -> Recomputed:
    """The strong prior beside three Bornhuetter-Ferguson methods."""
    common = {"prior_ultimate": PRIOR, "prior_cv": PRIOR_CV}
    rows = {
        "mean at a = ∞": bayesian_odp(PAID, **_settings(np.inf)),
        "chain-ladder pattern": bf.bornhuetter_ferguson(PAID, dispersion=DISPERSION, **common),
        "raw pattern": bf.bornhuetter_ferguson(PAID, pattern="raw", **common),
        "normalised pattern": bf.bornhuetter_ferguson(PAID, pattern="normalised", **common),
    }
    cause = (
        "The paper does not give its settings for the errors of Mack (2008). The last column has "
        "one cell, so its variance is a choice, and we extrapolate it. Giving it the variance of "
        "development year 7 instead would move each root MSEP by more than the gap."
    )
    differences = [
        Differs(
            cause, at_most=_last_variance_effect(p), rows=[f"{p} pattern"], columns=["root MSEP"]
        )
        for p in ("raw", "normalised")
    ]
    values = _frame({name: _row(result) for name, result in rows.items()})
    return Recomputed(values, [ROUNDING, *differences])


def figure_1() -> Recomputed:
    """The MAP reserve against a."""
    shapes = (0, *np.logspace(-1, 7, 33), np.inf)
    reserves = [mode_reserve(PAID, PRIOR, a, DISPERSION, "linear") for a in shapes]
    return Recomputed(claims={"The MAP reserve rises with a.": all(np.diff(reserves) > 0)})


@cache
def _simulation() -> tuple[Array, Array]:
    """For a = 100: draws of the total, and the width of each cumulative cell's 95% interval."""
    fit = bayesian_odp(PAID, **_settings(100))
    paths = fit.sample_payments(FIGURE_DRAWS, rng=1).cumsum(axis=2)
    low, high = np.quantile(paths, [0.025, 0.975], axis=0)
    return paths[:, :, -1].sum(axis=1), high - low


def figure_2() -> Recomputed:
    """The histogram of the total."""
    total, (reserve, _, error) = _simulation()[0], _predictors()[0].loc["mean at a = 100"]
    # Picking among as many stored draws at most doubles the variance of independent sampling.
    noise = error * np.sqrt(2 / FIGURE_DRAWS)
    holds = abs(total.mean() - reserve) < 4 * noise and abs(total.std() - error) < 4 * noise
    claim = "Up to their noise, 100,000 simulated totals have the mean and root MSEP of Table 3."
    return Recomputed(claims={claim: holds})


def figure_3() -> Recomputed:
    """Intervals by accident year."""
    widths = _simulation()[1][:, -1]
    claim = "The younger the accident year, the wider the interval for its outstanding claims."
    return Recomputed(claims={claim: all(np.diff(widths) > 0)})


def figure_4() -> Recomputed:
    """The youngest year's development."""
    widths = _simulation()[1][-1]
    claim = "The youngest year is certain in its first development year, and in no later one."
    return Recomputed(claims={claim: widths[0] == 0 and (widths[1:] > 0).all()})


def figure_5() -> Recomputed:
    """The second youngest year's development."""
    widths = _simulation()[1]
    claim = "From the second development year on, its intervals are narrower than the youngest's."
    return Recomputed(claims={claim: all(widths[-2, 1:] < widths[-1, 1:])})


EXHIBITS = [
    Exhibit("table_1", "Table 1", "Incremental claims and prior ultimates", table_1),
    Exhibit("table_2", "Table 2", "Predictors under the flat prior", table_2),
    Exhibit("table_3", "Table 3", "The mean and the MAP reserve under gamma priors", table_3),
    Exhibit("table_4", "Table 4", "The strong prior and Bornhuetter-Ferguson", table_4),
    Exhibit("figure_1", "Figure 1", "The MAP reserve against a", figure_1, seen=False),
    Exhibit("figure_2", "Figure 2", "The distribution of the total", figure_2, seen=False),
    Exhibit("figure_3", "Figure 3", "Intervals by accident year", figure_3, seen=False),
    Exhibit("figure_4", "Figure 4", "Development of the youngest year", figure_4, seen=False),
    Exhibit(
        "figure_5", "Figure 5", "Development of the second youngest year", figure_5, seen=False
    ),
]
