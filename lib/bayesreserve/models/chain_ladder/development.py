"""What the models built on link ratios share: which ratios count, and which periods are needed.

Everything starts from :func:`usable_links`. A method then asks :func:`needed_steps` what its answer
rests on, and passes that to the estimates and checks, which refuse over those periods only.
:func:`estimate` does all that for Mack's and Gisler's models.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array, Mask, frozen
from ..._html import format_labels
from ...errors import DataError
from ...triangle import Triangle, first_cell
from .advice import early_periods_advice, older_origins_advice, young_portfolio_advice
from .mack_formulas import factor_estimates, mack_rule, projection, variance_estimates


class Selection(Triangle):
    """A triangle of whose link ratios only the ``used`` count, for the length of one fit.

    A result holds the plain triangle, so that no other method can inherit the choice unseen.
    ``excluded`` marks the ratios that were left out by name.
    """

    __slots__ = ("caveats", "excluded", "judgments", "used")

    def __init__(
        self,
        triangle: Triangle,
        used: Mask,
        judgments: tuple[str, ...] = (),
        caveats: tuple[str, ...] = (),
        excluded: Mask | bool = False,
    ) -> None:
        for name in Triangle.__slots__:
            setattr(self, name, getattr(triangle, name))
        self.used, self.judgments, self.caveats = frozen(used, bool), judgments, caveats
        self.excluded = frozen(excluded, bool)


def usable_links(triangle: Triangle) -> Mask:
    """True at [i, j] if origin i's link ratio from column j counts: known, and not left out."""
    return triangle.used if isinstance(triangle, Selection) else _known_links(triangle)


def selection_advice(triangle: Triangle) -> str:
    """A sentence to follow an error message, if link ratios were left out."""
    if not isinstance(triangle, Selection):
        return ""
    return " This is after exclude and latest have left link ratios out: keep more of them."


def _known_links(triangle: Triangle) -> Mask:
    known = ~np.isnan(triangle.values)
    return known[:, :-1] & known[:, 1:]


def link_pairs(triangle: Triangle) -> tuple[Array, Array]:
    """The cells C[i, j] and C[i, j + 1] of each usable link ratio, with zeros elsewhere."""
    C, usable = triangle.values, usable_links(triangle)
    return np.where(usable, C[:, :-1], 0.0), np.where(usable, C[:, 1:], 0.0)


def linked_cells(triangle: Triangle, steps: Mask) -> Mask:
    """True for both cells of each usable link ratio in these periods."""
    links = usable_links(triangle) & steps
    return np.pad(links, [(0, 0), (0, 1)]) | np.pad(links, [(0, 0), (1, 0)])


def needed_steps(triangle: Triangle) -> Mask:
    """True for each period that some amount has still to pass through.

    An origin that stands at zero needs no factor. Nor does one whose amount is certain to vanish,
    in a period whose link ratios, two or more, are all zero.
    """
    now, later = link_pairs(triangle)
    vanishes = ((now > 0).sum(axis=0) > 1) & ~later.any(axis=0)
    starts = set(triangle.latest_index[triangle.latest_values != 0].tolist())
    needed = np.zeros(len(vanishes), dtype=bool)
    for j in range(len(needed)):
        needed[j] = j in starts or (j > 0 and needed[j - 1] and not vanishes[j - 1])
    return needed


def development_factors(triangle: Triangle, needed: Mask | None = None) -> tuple[Array, Array]:
    """The chain-ladder factors f[j], and the volumes S[j] that they rest on.

    A period with no volume is refused if it is ``needed``, as all are by default. If it is not, 1
    stands in for its factor; a result shows NaN there, and adds :func:`unused_step_notes`.
    """
    now, later = link_pairs(triangle)
    S = now.sum(axis=0)
    require_volume(triangle, S, needed)
    f, j = np.ones_like(S), S > 0
    f[j] = factor_estimates(now[:, j], later[:, j])
    return f, S


def require_volume(triangle: Triangle, S: Array, needed: Mask | None = None) -> None:
    """Refuse a needed period whose factor would have nothing to divide by, and say what to do."""
    (steps,) = np.nonzero(S <= 0 if needed is None else (S <= 0) & needed)
    if not len(steps):
        return
    with_claims = np.nan_to_num(triangle.values).any(axis=1)
    unreached = steps[steps >= triangle.latest_index[with_claims.argmax()]]
    j = int(unreached[0] if len(unreached) else steps[0])
    if (usable_links(triangle) != _known_links(triangle))[:, j].any():
        advice = selection_advice(triangle)
    elif len(unreached):
        advice = young_portfolio_advice(triangle)
    elif j > 0 and (S[j:] <= 0).all():
        advice = early_periods_advice(triangle, j)
    elif needed is not None and (S[j:] > 0).any():
        advice = older_origins_advice(triangle, j)
    else:
        advice = ""
    start, end = triangle.developments[j : j + 2]
    cause = (
        f"the origins observed at both have a total of {S[j]:,.10g} at development {start}, and "
        "it must be positive"
        if usable_links(triangle)[:, j].any()
        else "no origin has a recorded amount at both"
    )
    raise DataError(
        f"The factor from development {start} to {end} cannot be estimated: {cause}.{advice}"
    )


def require_no_negative_cell(triangle: Triangle, needed: Mask | None = None) -> None:
    """Refuse a negative cumulative amount: any, or one that a ``needed`` period rests on."""
    negative = triangle.values < 0
    if needed is not None and negative.any():
        counts = linked_cells(triangle, needed)
        counts[:, :-1] |= np.arange(len(needed)) == triangle.latest_index[:, None]
        negative &= counts
    if negative.any():
        raise DataError(
            f"The cumulative amount at {first_cell(triangle, negative)} is "
            f"{triangle.values[negative][0]:,.10g}. The chain-ladder model makes the next period's "
            "variance proportional to it, so it cannot be negative."
        )


def ratio_counts(triangle: Triangle) -> NDArray[np.intp]:
    """The number n[j] of link ratios that tell of each variance: those from a positive amount.

    A period that starts from a negative amount in some row is outside the model, and has none.
    """
    now, _ = link_pairs(triangle)
    return np.where((now < 0).any(axis=0), 0, (now > 0).sum(axis=0))


def sample_variances(triangle: Triangle, f: Array) -> tuple[Array, NDArray[np.intp]]:
    """The s[j]^2 of each period with two link ratios or more, 0 for the others; and the n[j]."""
    now, later = link_pairs(triangle)
    n = ratio_counts(triangle)
    Y = later / np.where(now > 0, now, 1)
    # A ratio that is off f by rounding alone is on it, in every currency unit.
    Y = np.where(abs(Y - f) > 1e-13 * f, Y, f)
    return np.where(n > 1, variance_estimates(now, Y, f, np.maximum(n, 2)), 0.0), n


def mack_variances(triangle: Triangle, f: Array) -> tuple[Array, tuple[str, ...]]:
    """Mack's estimates of s[j]^2, and notes on whatever was unusual in making them.

    A column with a single link ratio says nothing of its variance. It follows Mack's rule from the
    two columns before it or, where there are not two, copies the nearest column that has a value.
    A column with no link ratio is passed over, and gets 0. If a selection leaves no column with
    two, the variances come from the link ratios that it left out as well.
    """
    s2, n = sample_variances(triangle, f)
    notes: list[str] = []
    if isinstance(triangle, Selection) and not (n > 1).any():
        s2, n, notes = _wider_variances(triangle)
    if (n > 1).any():
        steps = np.flatnonzero(n)
        for k in np.flatnonzero(n[steps] == 1):
            j = steps[k]
            if k >= 2:
                s2[j] = mack_rule(s2[steps[k - 2]], s2[steps[k - 1]])
            else:
                s2[j] = s2[steps[0]] if k == 1 else s2[np.argmax(n > 1)]
            if j < len(f) - 1 or k < 2:
                notes.append(
                    f"Development {triangle.developments[j]} has one usable link ratio, so its "
                    "variance is extrapolated from other columns."
                )
    elif needed_steps(triangle).any():
        raise DataError(
            "No development period has two link ratios that start from a positive amount, so "
            "no variance can be estimated. That takes two origins with claims that have made the "
            "same period."
        )
    return s2, (*notes, *unrecorded_notes(triangle), *zero_cell_notes(triangle))


def _wider_variances(chosen: Selection) -> tuple[Array, NDArray[np.intp], list[str]]:
    """The s[j]^2 and n[j] of all the link ratios: less the excluded, if enough then remain."""
    C = chosen.values
    sound = chosen.used | ((C[:, :-1] >= 0) & (C[:, 1:] >= 0))
    for links in (sound & ~chosen.excluded | chosen.used, sound):
        wider = Selection(chosen, links)
        f, _ = development_factors(wider, np.zeros(links.shape[1], dtype=bool))
        s2, n = sample_variances(wider, f)
        if (n > 1).any():
            break
    which = "excluded ones too" if (links & chosen.excluded).any() else "less any in exclude"
    note = (
        "No development period keeps two link ratios, so the variances come from all the link "
        f"ratios, {which}. The factors and their volumes come from those that were kept."
    )
    return s2, n, [note] if (n > 1).any() else []


def unrecorded_notes(triangle: Triangle) -> list[str]:
    """Say how many past link ratios are left out because one of their cells was never recorded."""
    lost = triangle.latest_index.sum() - _known_links(triangle).sum()
    if not lost:
        return []
    return [f"Left out: {lost} link ratio(s) with a cell that was never recorded."]


def unused_step_notes(triangle: Triangle, missing: Mask, what: str = "factor") -> list[str]:
    """Say which periods have no estimate, in a fit that does not need one."""
    if not missing.any():
        return []
    names = format_labels(triangle.developments[:-1][missing])
    return [
        f"No {what} can be estimated for the period from development {names}, so it is shown as "
        "NaN. No amount has that period still to come."
    ]


def zero_cell_notes(triangle: Triangle) -> list[str]:
    """Say where a zero meets the model's premise that zero stays zero."""
    if triangle.values.all():
        return []
    now, later = link_pairs(triangle)
    notes = []
    rises = (now == 0) & (later > 0)
    jumps = rises & (now.sum(axis=0) > 0)
    if jumps.any():
        notes.append(
            f"Claims rise from zero in {jumps.sum()} cell(s), first at "
            f"{first_cell(triangle, jumps)}. The model does not allow for that: such link ratios "
            "count in the factors but not in the variances, so the error may be too small."
        )
    idle = (triangle.latest_values == 0) & (triangle.latest_index < triangle.shape[1] - 1)
    notes += idle_notes(triangle, idle)
    if idle.any() and rises[:, triangle.latest_index[idle].min() :].any():
        notes.append(
            "Older origins had claims after standing at zero, so the reserve may be too low. "
            "A method with prior ultimates, such as bornhuetter_ferguson, can allow for that."
        )
    return notes


def idle_notes(triangle: Triangle, idle: Mask) -> list[str]:
    """Say which origins have no claims to project."""
    if not idle.any():
        return []
    names = format_labels(triangle.origins[idle])
    return [f"Nothing to date, and so no reserve and no error, for origin {names}."]


def project(triangle: Triangle, f: Array) -> tuple[Array, Array]:
    """Each origin's expected amount at the start of each period still to come, and its ultimate.

    The first is an array with a column for each factor, and zeros for the past periods.
    """
    C_hat = projection(triangle.latest_values, triangle.latest_index, f)
    return C_hat[:, :-1], C_hat[:, -1]


def expected_payments(triangle: Triangle, f: Array) -> Array:
    """The increments of the projection, with zeros on and before the latest diagonal."""
    start, _ = project(triangle, f)
    return np.pad(start * (f - 1), [(0, 0), (1, 0)])


@dataclass(frozen=True, eq=False)
class Estimates:
    """The factor, variance parameter and volume of each period.

    A period that no amount has still to pass through may lack an estimate. It then has values that
    do nothing in any formula: f = 1, s2 = 0 and an infinite S. ``volumes`` holds the real ones.
    ``judgments`` says what the actuary chose, and ``caveats`` what the error then leaves out.
    """

    f: Array
    s2: Array
    S: Array
    volumes: Array
    has_variance: Mask
    needed: Mask
    notes: tuple[str, ...]
    judgments: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()


def link_judgments(triangle: Triangle) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Which link ratios were left out by choice, and what that means for an error."""
    return (triangle.judgments, triangle.caveats) if isinstance(triangle, Selection) else ((), ())


def estimate(triangle: Triangle) -> Estimates:
    """Mack's estimates, or a DataError if one that the reserve or its error needs is missing."""
    needed = needed_steps(triangle)
    require_no_negative_cell(triangle, needed)
    f, volumes = development_factors(triangle, needed)
    s2, notes = mack_variances(triangle, f)
    n = ratio_counts(triangle)
    has_factor, has_variance = volumes > 0, (n > 0) & ((n > 1).any() | needed.any())
    notes += (
        *unused_step_notes(triangle, ~has_factor),
        *unused_step_notes(triangle, has_factor & ~has_variance, "variance"),
        *_negative_notes(triangle),
    )
    S = np.where(has_factor, volumes, np.inf)
    return Estimates(
        frozen(f), s2, S, volumes, has_variance, needed, notes, *link_judgments(triangle)
    )


def _negative_notes(triangle: Triangle) -> list[str]:
    if not (negative := triangle.values < 0).any():
        return []
    return [
        f"The cumulative amount at {first_cell(triangle, negative)} is negative. The model does "
        "not allow for that, but the reserve does not rest on it."
    ]
