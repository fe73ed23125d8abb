"""The actuary's choices, checked and put into words: link ratios left out, and selected factors."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from ..._checks import Mask, count, frozen, number, of_kind, wrong_kind
from ..._html import format_labels
from ...errors import DataError
from ...triangle import Triangle
from .development import (
    Estimates,
    Selection,
    project,
    require_no_negative_cell,
    require_volume,
    usable_links,
)

LARGEST_FACTOR = 1e12  # its square, times an amount's, must stay inside the range of a float

_PAIRS = "a list of (origin, development) pairs, such as [(2019, 1)]"
_PICKED = (
    "The error treats the link ratios that remain as all there are. If any was left out for "
    "looking odd, the error leaves out the chance of another like it, and may be too small."
)
_ONE_YEAR = "In the one-year view, what is left out today stays out, and every new ratio counts."
_WINDOW = (
    " So the window grows. If you will move it on instead, the one-year error and any capital set "
    "from it are too small: old ratios will drop out, and each new one will weigh more."
)
_SELECTED = (
    "A selected factor is taken to be as precise as the average that it replaces, and new link "
    "ratios update it in the same way. The error leaves out any bias in the selection."
)


def select_links(triangle: Triangle, exclude: Any, latest: Any, factors: Any = None) -> Triangle:
    """The triangle, marked with the link ratios that count; itself, if they all do.

    A period with a factor in ``factors`` may lose all its volume. Its ratios then count after all,
    since the selected factor takes its error from them.
    """
    if exclude is None and latest is None:
        return triangle
    known = usable_links(triangle)
    used, judgments, window = known.copy(), [], ""
    if latest is not None:
        n = count(latest, "latest", maximum=None)
        used &= known[::-1].cumsum(axis=0)[::-1] <= min(n, len(known))
        if (used != known).any():
            judgments.append(f"Only the latest {n} link ratio(s) of each step count.")
            window = _WINDOW
    if (excluded := _excluded(triangle, () if exclude is None else exclude, known)).any():
        used &= ~excluded
        names = "; ".join(triangle.cell_name(i, j) for i, j in np.argwhere(excluded))
        judgments.append(f"Left out by choice: the link ratio(s) from {names}.")
    caveats, steps = [_PICKED, _ONE_YEAR + window], triangle.developments[:-1]
    has_volume = known & (triangle.values[:, :-1] > 0)
    lent = np.isin(range(len(steps)), list(_selections(triangle, factors)))
    lent &= ~(used & has_volume).any(axis=0) & (used != known).any(axis=0)
    if lent.any():
        spare = has_volume & ~excluded
        used |= lent & np.where(spare.any(axis=0), spare, known)
        caveats.append(
            f"No link ratio with any volume is left from development {format_labels(steps[lent])}. "
            "The selected factor takes its volume and variance from the ratios that were left out."
        )
    if (emptied := known.any(axis=0) & ~used.any(axis=0)).any():
        raise DataError(
            "No link ratio is left for the period from development "
            f"{format_labels(steps[emptied])}. Keep at least one, or give chain_ladder a selected "
            "factor for each such period, in factors."
        )
    if not judgments:
        return triangle
    return Selection(triangle, used, tuple(judgments), tuple(caveats), excluded)


def _excluded(triangle: Triangle, exclude: Any, known: Mask) -> Mask:
    if isinstance(exclude, str | Mapping | pd.DataFrame) or not np.iterable(exclude):
        raise ValueError(wrong_kind(exclude, "exclude", _PAIRS))
    excluded = np.zeros_like(known)
    for pair in exclude:
        labels = pair.tolist() if isinstance(pair, np.ndarray | pd.Series) else pair
        if not isinstance(labels, tuple | list) or len(labels) != 2:
            raise ValueError(f"exclude must be {_PAIRS}, and {pair!r} is not a pair.")
        i = _position(labels[0], triangle.origins, "exclude", "origin")
        j = _position(labels[1], triangle.developments, "exclude", "development")
        if j == known.shape[1] or not known[i, j]:
            why = "was never recorded" if j < triangle.latest_index[i] else "has not been observed"
            raise (DataError if j < triangle.latest_index[i] else ValueError)(
                f"exclude names the link ratio from {triangle.cell_name(i, j)}, which {why}. A "
                "link ratio goes by the development that it starts from, as in link_ratios."
            )
        excluded[i, j] = True
    return excluded


def _position(label: Any, labels: pd.Index, name: str, kind: str) -> int:
    """Where a label is. It may also be given as it is printed, and a date in any of its forms."""
    known, spellings = labels.tolist(), [str(label)]
    if isinstance(known[0], date) and isinstance(label, str | date | np.datetime64):
        with suppress(ValueError):
            moment = pd.Timestamp(label)
            spellings += [str(moment), str(moment).removesuffix(" 00:00:00")]
    if not isinstance(label, bool | np.bool_):
        with suppress(ValueError, TypeError):
            return known.index(label)
    for text in spellings:
        with suppress(ValueError):
            return [str(each) for each in known].index(text)
    listed = format_labels(known if len(known) <= 12 else [*known[:3], "...", known[-1]])
    raise ValueError(f"{name} names {kind} {label!r}, but the triangle's {kind}s are {listed}.")


def _selections(triangle: Triangle, factors: Any) -> dict[int, Any]:
    """The selected factors, by the position of their period."""
    expected = "a dict from a development to the factor that leaves it, such as {1: 1.7}"
    found: dict[int, Any] = {}
    if factors is None:
        return found
    for label, value in of_kind(factors, "factors", Mapping | pd.Series, expected).items():
        j = _position(label, triangle.developments, "factors", "development")
        start = triangle.developments[j]
        if j == triangle.shape[1] - 1:
            raise ValueError(f"No period follows development {start}, the last. Use tail for that.")
        if j in found:
            raise ValueError(f"factors names development {start} twice.")
        found[j] = value
    return found


def select_factors(triangle: Triangle, estimates: Estimates, factors: Any) -> Estimates:
    """Put selected factors in place of the averages. Variances and volumes stay as estimated."""
    f, chosen = estimates.f.copy(), {}
    for j, value in _selections(triangle, factors).items():
        start = triangle.developments[j]
        f[j] = checked_factor(value, f"The factor for development {start}", f[j])
        if estimates.volumes[j] <= 0:
            raise DataError(
                f"The factor for development {start} cannot be selected: it would take its error "
                "from that period's link ratios, and they have no volume."
            )
        chosen[j] = f"{f[j]:.6g} from development {start}, in place of {estimates.f[j]:.6g}"
    if not chosen:
        return estimates
    needed = np.asarray(project(triangle, f)[0].any(axis=0))  # a selection may revive an amount
    require_no_negative_cell(triangle, needed)
    require_volume(triangle, estimates.volumes, needed)
    judgment = f"Selected factor(s): {'; '.join(chosen[j] for j in sorted(chosen))}."
    return replace(
        estimates,
        f=frozen(f),
        needed=needed,
        judgments=(*estimates.judgments, judgment),
        caveats=(*estimates.caveats, _SELECTED),
    )


def checked_factor(value: Any, name: str, replaces: float = 1.0) -> float:
    """A factor that the user gives. One that halves a growing amount is taken for a slip."""
    if (factor := number(value, name, above=0)) > LARGEST_FACTOR:
        raise ValueError(f"{name} must be at most {LARGEST_FACTOR:g}, not {factor:g}.")
    if factor <= 0.5 and replaces >= 1:
        raise ValueError(
            f"{name} is {factor:g}, which would take back {1 - factor:.0%} of the claims. For "
            f"growth of {100 * factor:g}%, give {1 + factor:g}."
        )
    return factor
