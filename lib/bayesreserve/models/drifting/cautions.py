"""Notes on when to doubt a fit of the drifting chain ladder. None of them changes a figure.

``benchmarks/drifting.py`` measures how often each is given on the CAS triangles.
"""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from ..._checks import Array
from ..._html import amount_format, format_cell
from ...triangle import Triangle
from ..chain_ladder.development import development_factors, needed_steps, project
from .formulas import growth_between
from .posterior import FLOOR, GROWTH_LIMITS, Posterior, average_cell

# Two reserves are far apart if the larger is more than this many times the smaller. The drift and
# ordinary shocks move the reserve of a regular triangle by up to about a quarter.
_FAR = 1.5
# A reserve rests on a cell if it is this many times larger or smaller with an ordinary value there.
_RESTS = 4 / 3
# A cell is worth a refit if its residual is this many times the mean of the others'. For normal
# noise that is over three standard deviations.
_ODD = 4
# It must also move the chain ladder by this share of the reserve, as no cell of a large triangle
# does by chance.
_MATERIAL = 0.02
# With fewer times the dispersion than this paid in all, chance alone moves the rates by over 20%.
_FEWEST_LUMPS = 20
# A triangle that is mostly still is not sparse if this many cells moved: it has a short tail.
_ENOUGH_CELLS = 30


def sparse(paid: Triangle, posterior: Posterior) -> list[str]:
    """Say if the triangle has seen too few payments to know how large one can be."""
    if not posterior.moved.any() or paid.latest_index[-1] == paid.shape[1] - 1:
        return []
    X = abs(np.diff(paid.values)) / posterior.unit
    known, moved = np.count_nonzero(~np.isnan(X)), np.count_nonzero(X > 1e-12)
    phi = np.exp(posterior.weights.sum(axis=(0, 1)) @ np.log(posterior.phi))
    if moved < min(known / 2, _ENOUGH_CELLS):
        found = f"only {moved} of its {known} increments after the first column are not zero"
    elif (lumps := posterior.moved.sum() / phi) < _FEWEST_LUMPS:
        found = f"its payments after the first column are only {lumps:.1f} times the dispersion"
    else:
        return []
    return [
        f"The triangle is too sparse for the range to be trusted: {found}. In back-tests, the 90% "
        "interval of such triangles missed about one outcome in three. Allow for claims larger "
        "than any seen so far, with data from outside."
    ]


def fast_growth(paid: Triangle, posterior: Posterior) -> list[str]:
    """Say if the origins grow or shrink faster than the neighbours' amounts are allowed to.

    That is so on average, or in each of the latest three years.
    """
    if posterior.credibility.min() == 1 or paid.latest_index[-1] == paid.shape[1] - 1:
        return []
    C, year = np.maximum(paid.values / posterior.unit, FLOOR), posterior.priors.per_year
    spans = {"on average": np.atleast_1d(growth_between(C[:-1], C[1:]) ** year)}
    if len(C) >= 4 * year:
        years = C[-4 * year :].reshape(4, -1)
        spans["in the latest three years"] = growth_between(years[:-1], years[1:], axis=1)
    low, high = GROWTH_LIMITS
    for span, rates in spans.items():
        change = abs(np.exp(np.log(rates).mean()) - 1)
        for verb, beyond, limit, side in (
            ("grow", rates > high + 0.005, high - 1, "low"),
            ("shrink", rates < low - 0.005, 1 - low, "high"),
        ):
            if beyond.all():
                return [
                    f"The claims {verb} by {change:.0%} a year from origin to origin, {span}, and "
                    f"the model allows for at most {limit:.0%}. If the business really does, the "
                    f"young origins' reserves may be too {side}: compare with credibility=1, or "
                    "with a method that uses premiums."
                ]
    return []


def far_from_chain_ladder(paid: Triangle, reserve: float) -> list[str]:
    """Say if the reserve is far from that of the paid chain ladder, where there is one."""
    f, S = development_factors(paid, np.zeros(paid.shape[1] - 1, dtype=bool))
    if (needed_steps(paid) & (S <= 0)).any():
        return []
    ladder = float((project(paid, f)[1] - paid.latest_values).sum())
    if not _apart(reserve, ladder, _FAR, average_cell(paid)):
        return []
    ours, theirs = _amounts(reserve, ladder)
    return [
        f"The reserve of {ours} is far from the paid chain ladder's {theirs}. Find the cause "
        "before you use either: look at the latest diagonals, the youngest origins and any case "
        "reserves."
    ]


def one_cell(
    triangles: Mapping[str, Triangle], reserve: float, refit: Callable[..., float]
) -> list[str]:
    """Name the cell, if an ordinary value in one odd cell would give a very different reserve.

    ``refit`` takes the triangles by name, and returns their reserve.
    """
    found = []
    for kind, triangle in triangles.items():
        for i, j, values in _repairs(triangle):
            change = _rough_ultimate(values) - _rough_ultimate(triangle.values)
            if abs(change) < _MATERIAL * abs(reserve):
                continue
            other = refit(**{**triangles, kind: Triangle(values, missing="unknown")})
            if _apart(reserve, other, _RESTS, average_cell(triangle)):
                found.append((abs(reserve - other), kind, i, j, values[i, j], other))
    if not found:
        return []
    _, kind, i, j, ordinary, other = max(found)
    actual, usual = _amounts(triangles[kind].values[i, j], ordinary)
    ours, theirs = _amounts(reserve, float(f"{other:.2g}"))
    return [
        f"The reserve rests on one cell: the cumulative {kind} amount at "
        f"{triangles[kind].cell_name(i, j)} is {actual}, where the other cells suggest {usual}. "
        f"With that, the reserve would be about {theirs} in place of {ours}. Check the cell. If "
        "it is one large claim, take the claim out and reserve for it separately."
    ]


def _rough_ultimate(C: Array) -> float:
    """The chain ladder's total ultimate, with 1 for a factor that it lacks."""
    factor = np.cumprod([1, *growth_between(C[:, :-1], C[:, 1:], axis=0)[::-1]])
    to_come = (~np.isnan(C[:, ::-1])).argmax(axis=1)
    return float(C[np.arange(len(C)), -1 - to_come] @ factor[to_come])


def _repairs(triangle: Triangle) -> Iterator[tuple[int, int, Array]]:
    """The oddest cell, and the oddest latest one, each with the triangle that has it mended."""
    C, unit = triangle.values, average_cell(triangle)
    if not unit or min(C.shape) < 3:
        return
    X, expected, scale = _ordinary_increments(C / unit)
    excess = np.nan_to_num(X - expected)
    r = abs(excess) / np.nan_to_num(scale, nan=1.0)
    latest = np.arange(C.shape[1]) == triangle.latest_index[:, None]
    for cell in {int(r.argmax()), int((r * latest).argmax())}:
        i, j = divmod(cell, C.shape[1])
        if r[i, j] <= _ODD * (r.sum() - r[i, j]) / np.count_nonzero(~np.isnan(X)) + 1e-9:
            continue
        # A wrong cumulative cell spoils two increments, in opposite ways. A claim spoils one.
        row, values = np.pad(np.nan_to_num(X[i]), 1), C.copy()
        before, after = -row[[j, j + 2]] / excess[i, j]
        if after <= 0.5 < before and (j > 1 or (j == 1 and excess[i, 0] > 0.5 * row[1])):
            values[i, j - 1] -= unit * excess[i, j - 1]
            yield i, j - 1, values
        else:
            values[i, j : j + 1 if after > 0.5 else None] -= unit * excess[i, j]
            yield i, j, values


def _ordinary_increments(C: Array) -> tuple[Array, Array, Array]:
    """The increments, what is usual in each cell, and the scale of its noise, all from medians.

    A period with under three rates is judged by the period before, and a first cell by those
    nearby.
    """
    X, base = np.diff(C, prepend=0), np.maximum(C[:, :-1], FLOOR)
    expected, size = np.zeros_like(C), np.zeros_like(C)
    rate = spread = 0.0
    for j, column in enumerate((X[:, 1:] / base).T):
        rates = column[~np.isnan(column)]
        if len(rates) >= 3 or (j == 0 and len(rates)):
            rate, spread = np.median([rates, abs(rates)], axis=1)
        else:
            rate, spread = rate / 2, spread / 2
        expected[:, j + 1], size[:, j + 1] = rate * base[:, j], spread * base[:, j]
    rows = np.flatnonzero(~np.isnan(C[:, 0]))
    both = (C[1:, 0] > 0) & (C[:-1, 0] > 0)
    growth = np.median(C[1:, 0][both] / C[:-1, 0][both]) if both.sum() > 4 else 1.0
    for i in rows:
        nearest = rows[np.argsort(abs(rows - i), kind="stable")[:3]]
        expected[i, 0] = size[i, 0] = np.median(C[nearest, 0] * growth ** (i - nearest))
    return X, expected, np.sqrt(abs(size) + FLOOR)


def _apart(a: float, b: float, ratio: float, unit: float) -> bool:
    """Whether two reserves differ by more than this ratio, and by more than a trifle."""
    return abs(a - b) > max((1 - 1 / ratio) * max(abs(a), abs(b)), 1e-3 * unit)


def _amounts(*values: float) -> list[str]:
    return [format_cell(value, amount_format(list(values))) for value in values]
