"""The incurred claims of the paid-incurred chain: their checks, their variance and their notes."""

import numpy as np

from ..._checks import Array, counts_from
from ..._html import format_labels
from ...errors import DataError
from ...triangle import Triangle, first_cell
from ..chain_ladder import young_portfolio_advice
from ..chain_ladder.development import linked_cells
from .paid_incurred_formulas import Normal, Readings, take_readings
from .steps import log_ratios, require_positive, sample_variance

# Unless J* lies further back, tau rests on this many of the last columns of link ratios.
_COLUMNS_FOR_TAU = 3
# A share of the paid amount that is smaller than this comes from rounding.
_NEGLIGIBLE = 1e-9


def require_match(paid: Triangle, incurred: Triangle) -> list[str]:
    """Refuse two triangles that do not cover the same cells.

    The default labels 0, 1, 2, ... may stand for any others, with a note that says so.
    """
    if paid.shape != incurred.shape:
        raise DataError(
            "The paid triangle has {} origins and {} developments, and the incurred one {} and {}. "
            "They must cover the same cells.".format(*paid.shape, *incurred.shape)
        )
    differs = (paid.observed | paid.unrecorded) != (incurred.observed | incurred.unrecorded)
    if differs.any():
        raise DataError(
            f"The cell at {first_cell(paid, differs)} is observed in only one of "
            "the paid and incurred triangles. They must have the same valuation date."
        )
    notes = []
    for name, ours, theirs in (
        ("origin", paid.origins, incurred.origins),
        ("development", paid.developments, incurred.developments),
    ):
        pairs = [(a, b) for a, b in zip(ours, theirs, strict=True) if a != b and str(a) != str(b)]
        if not pairs:
            continue
        found = "The paid triangle has {} {} where the incurred one has {}.".format(name, *pairs[0])
        default = any(counts_from(0, labels) for labels in (ours, theirs))
        if not default or set(ours) == set(theirs):
            raise DataError(f"{found} They must cover the same periods, under the same labels.")
        notes.append(f"{found} They are matched by position.")
    return notes


def require_old_claims(paid: Triangle) -> None:
    """Refuse a young portfolio, with advice that keeps the two triangles matched."""
    if advice := young_portfolio_advice(paid, "paid"):
        raise DataError(
            "The log-normal model takes the logarithm of the paid amounts, so they must be "
            f"positive. Whatever is cut from paid must be cut from incurred too.{advice}"
        )


def estimate_tau(incurred: Triangle, j_star: int) -> float:
    """The standard deviation of the late log link ratios of incurred claims, pooled."""
    first = max(0, min(j_star, incurred.shape[1] - 1 - _COLUMNS_FOR_TAU))
    late = np.arange(incurred.shape[1] - 1) >= first
    require_positive(incurred, "incurred", linked_cells(incurred, late))
    variance = sample_variance(log_ratios(incurred.values[:, first:]))
    if np.isnan(variance):
        raise DataError(
            "The variance of the incurred log link ratios cannot be estimated: that takes two "
            f"link ratios from development {incurred.developments[first]} on. "
            "Give its root with tau."
        )
    return float(np.sqrt(variance))


def read_incurred(
    paid: Triangle, incurred: Triangle, nu2: Array, tau2: Array, delta: Array
) -> Readings:
    """The origins' adjusted log ratios, from J* on; ``tau2`` and ``delta`` run from J* to J."""
    J = paid.shape[1] - 1
    j_star, l = J + 1 - len(tau2), paid.latest_index
    require_positive(
        incurred, "incurred", (l >= j_star)[:, None] & (np.arange(J + 1) == l[:, None])
    )
    tau2, delta = (np.append(np.zeros(j_star), late) for late in (tau2, delta))
    return take_readings(paid.latest_values, incurred.latest_values, l, j_star, nu2, tau2, delta)


def reading_notes(paid: Triangle, incurred: Triangle, readings: Readings, Phi: Normal) -> list[str]:
    """Say where the incurred amounts are unusual, or more than the model can explain."""
    notes = []
    below = readings.used & (incurred.latest_values < paid.latest_values)
    if below.any():
        notes.append(
            f"Incurred is below paid for origin {format_labels(paid.origins[below])}, which "
            "the model reads as recoveries to come."
        )
    overdrawn = readings.used & ~below & (readings.Lambda_tilde < 0)
    if overdrawn.any():
        notes.append(
            "The expected incurred development (drift) releases "
            "more than the whole case reserve of origin "
            f"{format_labels(paid.origins[overdrawn])}, which the model reads as recoveries "
            "to come."
        )
    missed = abs(readings.Lambda_tilde - readings.e @ Phi.mean) > _NEGLIGIBLE
    impossible = readings.used & (readings.V_C + readings.V_H == 0) & missed
    if impossible.any():
        notes.append(
            "With no variance in the late paid or incurred link ratios, the model cannot explain "
            f"the case reserve of origin {format_labels(paid.origins[impossible])}, and predicts "
            "from its paid claims. Give tau and nu to let it count."
        )
    return notes


def recovery_notes(paid: Triangle, reserve: Array, pattern: Array) -> list[str]:
    """Say why a payment up to the last column is negative; ``pattern`` is its fitted log growth."""
    notes = []
    negative = reserve < -_NEGLIGIBLE * paid.latest_values
    what = f"Up to development {paid.developments[-1]}, the predicted payment"
    if (own := negative & (pattern >= 0)).any():
        notes.append(
            f"{what} of origin {format_labels(paid.origins[own])} is negative. Its case reserve, "
            "after any expected release, is less than the pattern expects of the tail alone, and "
            "the model makes up the difference with recoveries before the tail. With the default "
            "j_star, case reserves bear on the tail only."
        )
    return notes + falling_pattern_notes(paid, np.where(pattern < 0, reserve, 0), what)


def falling_pattern_notes(paid: Triangle, reserve: Array, what: str) -> list[str]:
    """Name the negative reserves, among those that only the pattern can have made so."""
    negative = reserve < -_NEGLIGIBLE * paid.latest_values
    if not negative.any():
        return []
    return [
        f"{what} of origin {format_labels(paid.origins[negative])} is negative, because the "
        "fitted pattern falls over its periods to come. Payments that fell in those periods, small "
        "case reserves from j_star on, or a prior can have that effect: see posterior_mean."
    ]
