"""Merz and Wüthrich's paper on tail factors: its five tables, its figure and one equation."""

import numpy as np
import pandas as pd

from ...io.datasets import load
from ...models.log_normal import PaidIncurredResult, hertig, paid_incurred_chain
from ...models.log_normal.incurred import read_incurred
from ...models.log_normal.paid_incurred_formulas import growth_given_readings, posterior
from ...models.log_normal.results import in_money
from ...models.log_normal.steps import paid_steps, read_prior
from ...results import TriangleResult
from . import printed_table
from .exhibit import Differs, Exhibit, Recomputed

CITATION = "Merz and Wüthrich (2013)"

_J_STARS = (9, 8, 7, 6)


def with_one_period_noise(fit: PaidIncurredResult) -> TriangleResult:
    """A fit with flat priors and no drift, redone in the way that gives the printed Table 5.

    In the posterior, and nowhere else, a reading's variance is that of the next paid and incurred
    steps, in place of all the steps to come. This is not the model's posterior.
    """
    paid, nu2 = fit.triangle, fit.nu.to_numpy() ** 2
    tau2 = np.append(np.full(paid.shape[1] - 1 - fit.j_star, fit.tau**2), fit.tail_variance)
    readings = read_incurred(paid, fit.incurred, nu2, tau2, delta=tau2 / 2)

    last, V_C, V_H = paid.latest_index[readings.used], readings.V_C.copy(), readings.V_H.copy()
    V_C[readings.used], V_H[readings.used] = nu2[last + 1], tau2[last - fit.j_star]
    substituted = readings._replace(V_C=V_C, V_H=V_H)

    flat = read_prior(None, None, fit.nu.index)
    Phi, _ = posterior(paid_steps(paid, None), nu2, substituted, flat)
    _, Lambda_hat, p, q = growth_given_readings(readings, Phi)
    return TriangleResult(
        method=f"{fit.method}, with one period's variance for each adjusted log ratio",
        triangle=paid,
        _moments=in_money(paid, Lambda_hat, p, q),
    )


def _fit(j_star: int) -> PaidIncurredResult:
    return paid_incurred_chain(load("dahms_paid"), load("dahms_incurred"), j_star=j_star)


def _table_3() -> Recomputed:
    ratios = load("dahms_incurred").link_ratios
    ratios.loc["average"] = ratios.mean()
    return Recomputed(ratios)


def _table_4() -> Recomputed:
    fit = _fit(6)
    tau = pd.Series([*[fit.tau] * 3, fit.tail_variance**0.5], index=range(6, 10))
    return Recomputed(pd.DataFrame({"nu": fit.nu.reset_index(drop=True), "tau": tau}))


def _side_by_side(results: dict[str, TriangleResult]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            f"{name} {heading}": result.summary()[column]
            for name, result in results.items()
            for heading, column in (("reserve", "reserve"), ("error", "std_error"))
        }
    )


def _table_5() -> Recomputed:
    fits, no_tail = {j: _fit(j) for j in _J_STARS}, hertig(load("dahms_paid"))
    substituted = _side_by_side({f"J*={j}": with_one_period_noise(fits[j]) for j in (8, 7, 6)})
    excess = {j: fit.total_reserve - no_tail.total_reserve for j, fit in fits.items()}
    return Recomputed(
        _side_by_side({"Hertig": no_tail, **{f"J*={j}": fit for j, fit in fits.items()}}),
        rules=[
            Differs(
                "In the version we worked from, the columns for J* = 8, 7 and 6 do not follow from "
                "the paper's Theorem 2.3. They come out to the unit if, in the posterior only, the "
                "variance of each incurred-paid ratio is that of the next period in place of all "
                "the periods to come. "
                "The library follows the theorem.",
                substituted,
                columns=list(substituted),
            )
        ],
        claims={
            "Hertig's reserve is below those for J* = 9, 8 and 7, and nearest that for 6.": (
                min(excess[j] for j in (9, 8, 7)) > abs(excess[6])
            ),
            "For J* = 9 and 8 the prediction error is above Hertig's.": all(
                fits[j].total_std_error > no_tail.total_std_error for j in (9, 8)
            ),
            "Using an origin's incurred claims cuts its error sharply (to under a fifth).": all(
                fits[j].std_error[9 - j] < fits[j + 1].std_error[9 - j] / 5 for j in (8, 7, 6)
            ),
        },
    )


def _oldest_year() -> Recomputed:
    fit = _fit(9)
    paid, ultimate = fit.latest.iloc[0], fit.ultimate.iloc[0]
    as_printed = paid * fit.tail_factor  # Merz and Wüthrich's (3.4)
    in_table = printed_table("merz_wuthrich", "table_5")["J*=9 reserve"].iloc[0]
    cause = (
        "In the version we worked from, Merz and Wüthrich's (3.4) applies the tail factor to the "
        f"oldest year too, for a reserve of {as_printed - paid:,.0f}. But that year's own case "
        "reserves are known. "
        f"Their Proposition 3.1 and Table 5 give it {ultimate - paid:,.0f}. The "
        "two ultimates differ by exactly the factor that the tail's paid variance brings."
    )
    matches_table = abs(ultimate - paid - in_table) <= 0.5 < abs(as_printed - paid - in_table)
    factor = np.exp(fit.nu["tail"] ** 2)
    holds = matches_table and bool(np.isclose(as_printed, ultimate * factor, rtol=1e-12))
    return Recomputed(departures={cause: holds})


_INPUT = "These are the paper's data: the check is that the bundled triangle has the same cells."

EXHIBITS = (
    Exhibit(
        "figure_1",
        "Figure 1",
        "Paid and incurred claims meet at the ultimate",
        note="A diagram of the model, of which the version we worked from has only the mentions in "
        "the text. The chapter draws its own.",
    ),
    Exhibit(
        "equation_3_4", "Merz and Wüthrich's (3.4)", "The ultimate of the oldest year", _oldest_year
    ),
    Exhibit(
        "table_1",
        "Table 1",
        "Cumulative paid claims",
        lambda: Recomputed(load("dahms_paid").cumulative),
        _INPUT,
    ),
    Exhibit(
        "table_2",
        "Table 2",
        "Incurred claims",
        lambda: Recomputed(load("dahms_incurred").cumulative),
        _INPUT,
    ),
    Exhibit("table_3", "Table 3", "Link ratios of incurred claims, and their averages", _table_3),
    Exhibit("table_4", "Table 4", "Standard deviations of the log link ratios", _table_4),
    Exhibit("table_5", "Table 5", "Reserves and root MSEP, without and with a tail", _table_5),
)
