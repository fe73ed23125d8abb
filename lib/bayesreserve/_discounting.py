"""What a payment in the future is worth today, and how long a triangle's periods are."""

import re
import warnings
from typing import Any

import numpy as np
import pandas as pd

from ._checks import Array, count, numbers, one_of
from .errors import DataWarning
from .triangle import Triangle

_PAID_AT = {"start": 0.0, "middle": 0.5, "end": 1.0}
_SHORTER = r"QUARTER|QTR|MONTH|HALF|(?<![A-Z])[QMH](?![A-Z])"  # than a year


def payment_times(periods: int, paid_at: str) -> Array:
    """When each future period's payments fall, in periods from today."""
    into_period = _PAID_AT[one_of(paid_at, "paid_at", tuple(_PAID_AT))]
    return np.asarray(np.arange(periods) + into_period, dtype=float)


def discount_factors(rate: Any, years: Array) -> Array:
    """Today's value of 1 paid after so many years, at one yearly rate or on a curve of spot rates.

    Between two terms of a curve the forward rate is constant.
    """
    labelled = isinstance(rate, pd.Series) and not rate.index.equals(pd.RangeIndex(len(rate)))
    keys = list(rate.keys()) if labelled or isinstance(rate, dict) else None
    expected = "a yearly rate, such as 0.03, or a list or dict of spot rates"
    spot = numbers(list(rate.values()) if isinstance(rate, dict) else rate, "rate", expected)
    if spot.ndim > 1 or not spot.size:
        raise ValueError(f"rate must be {expected}; it has shape {spot.shape}.")
    if (wrong := abs(spot) >= 0.5).any():  # a percentage, or a discount factor
        raise ValueError(
            f"rate is {spot[wrong][0]:g} a year, and must lie between -0.5 and 0.5: give 3% as "
            "0.03, and not as 3 or as a discount factor."
        )
    if spot.ndim == 0:
        return np.asarray((1 + spot) ** -years)
    terms = np.arange(1.0, len(spot) + 1)
    if keys:
        terms = numbers(keys, "The terms of the curve", "numbers of years")
    if terms.ndim > 1 or terms.min() <= 0 or terms.max() > 200 or len(set(terms)) < len(terms):
        raise ValueError(
            "The terms of the curve must be years from today, above 0, at most 200 and all "
            "different, as in {1: 0.02, 5: 0.03}."
        )
    terms, spot = np.sort(terms), spot[np.argsort(terms)]
    if (longest := years.max(initial=0)) > terms[-1]:
        raise ValueError(
            f"The curve ends at {terms[-1]:g} year(s), and must reach {longest:g}. Add a rate for "
            "a longer term."
        )
    return np.exp(-np.interp(years, [0, *terms], [0, *(terms * np.log1p(spot))]))


def incurred_notes(fit: Any) -> tuple[str, ...]:
    """A note if the triangle of a fit looks like incurred claims, which have no cash flows.

    The sign is that totals often fall, as case reserves are released. It shows in about four of
    five case-incurred CAS triangles that have 20 movements or more, and in one of 50 paid ones.
    """
    if getattr(fit, "incurred", None) is not None:  # then the triangle is the paid one
        return ()
    moves = fit.triangle.increments[:, 1:]
    moves = moves[np.isfinite(moves) & (moves != 0)]
    falls = moves[moves < 0]
    if len(falls) < max(2, 0.2 * len(moves)) or -falls.sum() < 0.03 * abs(moves).sum():
        return ()
    return (
        f"The triangle looks like incurred claims: {len(falls)} of its {len(moves)} movements are "
        "falls. If so, this fit's reserve leaves out the case reserves, and its cash flows are not "
        "payments. Fit the paid triangle, or both with paid_incurred_chain.",
    )


def warn_if_incurred(fit: Any) -> None:
    """For a present value, which is a bare number and has no notes."""
    for note in incurred_notes(fit):
        warnings.warn(note, DataWarning, stacklevel=3)


def periods_in_year(triangle: Triangle, given: Any) -> int:
    """The number of periods in a year: as given, or else as the labels show it."""
    if given is not None:
        return count(given, "periods_per_year", maximum=366)
    origins, developments = triangle.origins, triangle.developments

    def step(labels: pd.Index, pattern: str, *weights: int, cycle: int = 10**9) -> float | None:
        """The one distance between neighbouring labels, if all fit the pattern."""
        found = [re.fullmatch(pattern, str(label).upper()) for label in labels]
        parts = [[float(x) for x in match.groups() if x] for match in found if match]
        gaps = set(np.diff([np.dot(part, weights) for part in parts]) % cycle) or {1}
        return gaps.pop() if len(parts) == len(labels) and len(gaps) == 1 else None

    # Origins that all end in Q4 are years.
    if (gap := step(origins, r".*?(?:(?<!\d)([1-4])Q|Q([1-4])).*", 1, cycle=4)) in (0, 1, 2):
        return int(4 / (gap or 4))
    if (gap := step(origins, r".*(?<![A-Z])H([12])(?!\d).*", 1, cycle=2)) is not None:
        return int(2 / (gap or 2))
    months = step(origins, r"(\d{4})-?(0[1-9]|1[0-2])(?:-\d\d.*)?", 12, 1)
    # 2019-01 to 2019-04 may be quarters.
    if months in (3, 6, 12) or (months == 1 and not step(origins, r"(\d{4})-?0([1-4])", 4, 1)):
        return int(12 / (months or 1))
    age = step(developments, r"\D*(\d+\.?\d*)\D*", 1)
    dated = step(origins, r"\D*(\d{4})(?:\.0|[-/–]\d\d|[-/–]\d{4})?\D*", 1) == 1
    if dated and age not in (3, 6):
        return 1
    if step(origins, r"(\d{1,3})", 1) == 1:  # origins that are only numbered
        if age in (3, 6, 12):  # months
            return int(12 / (age or 1))
        words = f"{origins.name} {developments.name} {developments[-1]}".upper()
        if age in (1, None) and len(developments) <= 30 and not re.search(_SHORTER, words):
            return 1
    raise ValueError(
        f"Rates are yearly, and the labels, from {triangle.cell_name(0, 0)} on, leave the length "
        "of a period in doubt. Pass periods_per_year: 1 for years, 4 for quarters or 12 for months."
    )
