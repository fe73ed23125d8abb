"""The log link ratios of a triangle: their variances, and the priors on their means."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._checks import Array, Mask, per_label
from ..._html import format_labels
from ...errors import DataError
from ...triangle import Triangle, first_cell
from ..chain_ladder import young_portfolio_advice
from ..chain_ladder.development import linked_cells, unrecorded_notes
from ..chain_ladder.mack_formulas import mack_rule
from .hertig_formulas import Prior

#: The label of the step from the last column to the ultimate.
TAIL = "tail"

# A standard deviation of logs that is smaller than this comes from rounding alone.
_ROUNDING = 1e-13
# Beyond this, a mean or a standard deviation of logs is a mistake, and its exponential overflows.
_LARGEST_LOG = 700
# A prior and the data are said to conflict when they are this many standard deviations apart.
_CONFLICT = 4


def with_tail(labels: pd.Index) -> pd.Index:
    """Development labels, followed by that of the tail."""
    if TAIL in list(labels):
        raise DataError(
            f"A development is labelled {TAIL!r}, which is the name of the period that the model "
            "adds after the last column. Drop that column, or give it another label."
        )
    return pd.Index([*labels, TAIL], name=labels.name, tupleize_cols=False)


class Steps(NamedTuple):
    """The paid log link ratios, their variances and their priors, ready for the formulas.

    A period is ``blank`` if it cannot be estimated and no origin has it still to come. Zeros stand
    in for its variance and its mean, which no reserve uses, and a result shows NaN.
    """

    xi: Array
    nu2: Array
    prior: Prior
    blank: Mask
    notes: tuple[str, ...]


def read_steps(
    paid: Triangle, labels: pd.Index, nu: Any, prior_mean: Any, prior_sd: Any, volumes: Any
) -> Steps:
    """What both models take from the paid triangle. Only a period still to come can be refused."""
    prior = read_prior(prior_mean, prior_sd, labels)
    xi = paid_steps(paid, volumes)
    nu2, notes = paid_variances(xi, labels, nu)
    needed = np.arange(len(labels)) > paid.latest_index.min()
    unseen = np.zeros(len(labels), dtype=bool)
    unseen[: paid.shape[1]] = np.isnan(xi).all(axis=0)
    if (no_mean := needed & unseen & (prior.variance == np.inf)).any():
        raise DataError(
            f"The paid factor to development {labels[no_mean.argmax()]} cannot be estimated: no "
            "origin has a recorded amount at both of its ends. Give it a prior with prior_mean "
            "and prior_sd, and its standard deviation with nu."
        )
    if (no_variance := needed & np.isnan(nu2)).any():
        raise DataError(
            f"The variance of the paid link ratio to development {labels[no_variance.argmax()]} "
            "cannot be estimated: that takes two known link ratios, or an earlier period to "
            "extrapolate from. Give its standard deviation with nu."
        )
    blank = ~needed & (unseen | np.isnan(nu2))
    xi[:, blank[: paid.shape[1]]] = np.nan
    prior = Prior(prior.mean, np.where(blank, 0, prior.variance))
    notes += (*unrecorded_notes(paid), *_unused_step_notes(paid, labels[blank]))
    return Steps(xi, np.where(blank, 0, nu2), prior, blank, notes)


def _unused_step_notes(paid: Triangle, blank: pd.Index) -> list[str]:
    notes = []
    if (no_log := paid.values <= 0).any():
        notes.append(
            f"{no_log.sum()} paid amount(s) are not positive, the first at "
            f"{first_cell(paid, no_log)}. They have no logarithm and are left "
            "out, which affects no period that is still to come."
        )
    if len(blank):
        notes.append(
            f"The paid factor to development {format_labels(blank)} cannot be estimated, so it is "
            "shown as NaN. No origin has that period still to come."
        )
    return notes


def require_positive(triangle: Triangle, kind: str, used: Mask) -> None:
    """Refuse a cell that the model would have to take the logarithm of, and cannot."""
    bad = used & (triangle.values <= 0)
    if bad.any():
        raise DataError(
            f"The cumulative {kind} amount at {first_cell(triangle, bad)} is "
            f"{triangle.values[bad][0]:,.10g}. The log-normal model takes its logarithm, so it "
            f"must be positive.{young_portfolio_advice(triangle, kind)}"
        )


def log_ratios(amounts: Array) -> Array:
    """The log of each amount over the one to its left; NaN if either has no logarithm."""
    return np.diff(np.log(np.where(amounts > 0, amounts, np.nan)))


def paid_steps(paid: Triangle, volumes: Any) -> Array:
    """xi[i, j] = log(C[i, j] / C[i, j - 1]), where C[i, -1] is the origin's volume."""
    latest = np.arange(paid.shape[1]) == paid.latest_index[:, None]
    to_come = np.arange(paid.shape[1] - 1) >= paid.latest_index.min()
    require_positive(paid, "paid", latest | linked_cells(paid, to_come))
    start = per_label(1 if volumes is None else volumes, paid.origins, "volumes", above=0)
    return log_ratios(np.column_stack([start, paid.values]))


def sample_variance(steps: Array) -> float:
    """The unbiased variance of the observed log link ratios; NaN if there are not two."""
    seen = steps[~np.isnan(steps)]
    if len(seen) < 2:
        return np.nan
    variance = float(seen.var(ddof=1))
    return variance if variance > _ROUNDING**2 else 0.0


def paid_variances(xi: Array, labels: pd.Index, nu: Any) -> tuple[Array, tuple[str, ...]]:
    """nu[j]^2 for each label: as given, or else the sample variance; and notes on them.

    A column with one link ratio follows Mack's rule from the two before it or, where there is only
    one, copies that. Column 0 measures size and not development, so nothing is extrapolated from
    it. The tail, if ``labels`` has one, copies the last column. What cannot be had is left as NaN.
    """
    given = per_step(nu, labels, "nu", default=np.nan, at_least=0) ** 2
    nu2, columns, extrapolated = given.copy(), xi.shape[1], []
    for j in np.flatnonzero(np.isnan(given)):
        if j < columns:
            nu2[j] = sample_variance(xi[:, j])
        earlier = nu2[1:j][~np.isnan(nu2[1:j])]
        if not np.isnan(nu2[j]) or not len(earlier):
            continue
        nu2[j] = mack_rule(*earlier[-2:]) if len(earlier) > 1 and j < columns else earlier[-1]
        if j < columns - 1:
            extrapolated.append(j)
    notes = []
    if extrapolated:
        notes.append(
            f"The paid period to development {format_labels(labels[extrapolated])} has fewer than "
            "two known link ratios, so its variance is extrapolated from the periods before it."
        )
    constant = labels[1:][(np.isnan(given) & (nu2 == 0))[1:]]
    if len(constant):
        notes.append(
            f"The paid link ratio to development {format_labels(constant)} is estimated to have no "
            "variance, and is treated as certain. The error may be too small; nu sets other values."
        )
    return nu2, tuple(notes)


def per_step(
    values: Any,
    labels: pd.Index,
    name: str,
    *,
    default: float,
    at_least: float | None = None,
    infinite: bool = False,
) -> Array:
    """One number on the log scale for each period. A dict or Series may name only some."""
    values = {} if values is None else values
    if isinstance(values, pd.Series):
        if values.index.has_duplicates:
            twice = values.index[values.index.duplicated()][0]
            raise ValueError(f"{name} names the development {twice} twice.")
        values = values.to_dict()
    named = np.ones(len(labels), dtype=bool)
    if isinstance(values, dict):
        unknown = [key for key in values if key not in list(labels)]
        if unknown:
            raise ValueError(
                f"{name} names the development {unknown[0]!r}; it can name {format_labels(labels)}."
            )
        named = np.array([label in values for label in labels])
        values = [values[label] for label in labels[named]]
    result = np.full(len(labels), default, dtype=float)
    result[named] = per_label(
        values, labels[named], name, each="development", at_least=at_least, infinite=infinite
    )
    require_log_scale(result[np.isfinite(result) & (not infinite)], name)
    return result


def require_log_scale(values: Any, name: str) -> None:
    """Refuse an option that was given as an amount where a logarithm was meant."""
    largest = np.max(np.abs(values), initial=0)
    if largest > _LARGEST_LOG:
        raise ValueError(
            f"{name} is on the log scale, where 0.05 is about 5%; {largest:g} is too large."
        )


def read_prior(prior_mean: Any, prior_sd: Any, labels: pd.Index) -> Prior:
    """The priors that the user asked for, and flat ones for the other periods."""
    mean = per_step(prior_mean, labels, "prior_mean", default=np.nan)
    sd = per_step(prior_sd, labels, "prior_sd", default=np.nan, at_least=0, infinite=True)
    for name, lacking in (
        ("prior_mean", np.isnan(mean) & np.isfinite(sd)),
        ("prior_sd", np.isnan(sd) & np.isfinite(mean)),
    ):
        if lacking.any():
            raise ValueError(
                f"The prior for development {labels[lacking.argmax()]} has no {name}: a prior "
                "needs both prior_mean and prior_sd."
            )
    with np.errstate(over="ignore"):  # so wide a prior is flat
        return Prior(np.nan_to_num(mean), np.where(np.isnan(sd), np.inf, sd**2))


def prior_notes(average: Array, noise: Array, prior: Prior, labels: pd.Index) -> list[str]:
    """Say where a prior is far from the data, which a normal posterior does not show."""
    far = abs(average - prior.mean) > _CONFLICT * np.sqrt(noise + prior.variance) + _ROUNDING
    note = (
        f"The prior for the period to development {format_labels(labels[far])} is more than "
        f"{_CONFLICT} standard deviations from the data, and the error does not allow for that. "
        "Priors are on the log scale, where 0.05 is a factor of about 1.05."
    )
    return [note] if far.any() else []
