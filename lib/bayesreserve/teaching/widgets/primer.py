"""The primer's widgets: the leverage of one cell, credibility, and leaving out link ratios."""

import math
from contextlib import suppress
from functools import partial

import numpy as np

from ..._checks import Array, Mask
from ..._html import amount_format, format_cell
from ...errors import DataError
from ...models.chain_ladder import ChainLadderResult, chain_ladder, mack_residuals
from ...models.chain_ladder.development import link_pairs
from ...triangle import Triangle, as_triangle
from ..toolkit.charts import Band, Bars, Chart, Line, Marker, Points
from ..toolkit.drawing import bell, label_ticks
from ..toolkit.widget import Choice, Slider, View, Widget

_BOX = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]], dtype=float)
_CROSS = np.array([[-1, 1, 0, -1, 1], [-1, 1, 0, 1, -1]], dtype=float)


def _with_extra_payment(triangle: Triangle, cell: tuple[int, int], amount: float) -> Triangle:
    """The triangle with one more payment, which stays in the rest of its row's totals."""
    C = triangle.cumulative
    C.iloc[cell[0], cell[1] :] += amount
    return Triangle(C, missing="unknown" if triangle.unrecorded.any() else None)


def leverage_widget(triangle: Triangle) -> Widget:
    """Put one large claim into a cell, and see what it does to each origin's reserve."""
    triangle = as_triangle(triangle)
    base = chain_ladder(triangle)
    largest = float(f"{triangle.latest_values.mean() / 20 or 1:.1g}")
    amounts = [largest * share / 10 for share in range(1, 11)]
    spec, small = amount_format([base.total_reserve, largest]), amount_format(amounts[:1])
    places = np.arange(triangle.shape[0])
    ticks = label_ticks(triangle.origins, places[:: -(len(places) // 5 + 1)])
    landmarks, reach = _landmarks(triangle), {}
    for cell in landmarks.values():
        with suppress(DataError):  # a claim in an empty origin may need a step that has no data
            most = chain_ladder(_with_extra_payment(triangle, cell, largest)).reserve - base.reserve
            reach[cell] = min(1.1 * most.min(), -largest / 2), max(1.1 * most.max(), largest / 2)
    cells = {name: cell for name, cell in landmarks.items() if cell in reach}
    unfit = "the chain ladder could not project a claim there"
    if not cells:
        raise DataError(f"There is no cell to try: {unfit}.")
    left_out = "; ".join(triangle.cell_name(*c) for c in landmarks.values() if c not in reach)

    def view(cell: tuple[int, int], amount: float) -> View:
        fit = chain_ladder(_with_extra_payment(triangle, cell, amount))
        change = fit.reserve - base.reserve
        chart = Chart(
            [Bars("", places, change), Marker("", y=0, colour=0)],
            x_label="Origin period",
            y_label="Change in reserve (currency units)",
            y_range=reach[cell],
            x_ticks=ticks,
        )
        readouts = {
            "Total reserve": format_cell(fit.total_reserve, spec),
            "Change": format_cell(change.sum(), "+" + spec),
            "Change per unit of the claim": format_cell(change.sum() / amount, "+.2f"),
        }
        note = (
            f"The claim is paid at {triangle.cell_name(*cell)}. Without it the reserve is "
            f"{base.total_reserve:{spec}}."
        )
        if left_out:
            note += f" Not on offer, since {unfit}: {left_out}."
        return View([chart], readouts, note)

    controls = [
        Choice("cell", "Where the claim is paid", cells),
        Slider("amount", "Size of the claim", amounts, default=amounts[4], format=small),
    ]
    return Widget("One large claim", controls, view)


def _landmarks(triangle: Triangle) -> dict[str, tuple[int, int]]:
    """Up to six distinct cells, at the corners and in the middle."""
    last = triangle.latest_index.tolist()
    youngest, middle = len(last) - 1, len(last) // 2
    names: dict[tuple[int, int], str] = {}
    for name, cell in {
        "Youngest origin, latest payment": (youngest, last[youngest]),
        "Oldest origin, latest payment": (0, last[0]),
        "Oldest origin, first payment": (0, 0),
        "Middle origin, latest payment": (middle, last[middle]),
        "Middle origin, half-way": (middle, last[middle] // 2),
        "Middle origin, first payment": (middle, 0),
    }.items():
        names.setdefault(cell, name)
    return {name: cell for cell, name in names.items()}


def _running_totals(triangle: Triangle, j: int) -> tuple[Array, Array]:
    """The totals before and after step j, as each of its link ratios comes in."""
    now, later = (cells[:, j] for cells in link_pairs(triangle))
    rows = np.flatnonzero(now > 0)
    rows[-1] = len(now) - 1  # a step from zero has no link ratio, but counts in the factor
    return now.cumsum()[rows], later.cumsum()[rows]


def credibility_widget(triangle: Triangle) -> Widget:
    """Update a normal prior for the first uncertain factor, as its link ratios come in."""
    fit = chain_ladder(triangle)
    if not (fit.variances > 0).any():
        raise DataError("No column's link ratios vary, so the data leave no room for a prior.")
    j = int(np.argmax(fit.variances > 0))
    now, later = _running_totals(fit.triangle, j)
    f, s2 = fit.factors.iloc[j], fit.variances.iloc[j]
    available = len(now)
    counts = np.unique(np.rint(np.linspace(1, available, 9))).astype(int)
    unit = float(f"{math.sqrt(s2 / now[-1]):.1g}")  # about the factor's standard error
    decimals = max(0, -math.floor(math.log10(unit)))
    least = 1.0 if f > 1 else 0.0  # nobody expects growing claims to shrink, or to change sign
    means = sorted({max(least, round(f + k * unit, decimals)) for k in (-5, -2.5, 0, 2.5, 5)})
    spreads = [unit * times for times in (0.5, 1, 2, 5)]
    limits, spec = (f - 9 * unit, f + 9 * unit), f".{decimals + 2}f"

    def view(origins: int, mean: float, spread: float) -> View:
        S = now[origins - 1]
        f_hat, v = later[origins - 1] / S, s2 / S
        z = spread**2 / (spread**2 + v)
        centre, sd = z * f_hat + (1 - z) * mean, math.sqrt(z * v)
        x, posterior = bell(centre, sd, 49)
        chart = Chart(
            [
                Line("Prior", *bell(mean, spread, 49), dashed=True, colour=4),
                Line("Likelihood of the data", *bell(f_hat, math.sqrt(v), 49), colour=2),
                Band("Posterior", x, 0, posterior, colour=5),
            ],
            x_label=f"Factor from development {fit.triangle.developments[j]}",
            y_label="Density",
            x_range=limits,
            y_range=(0, 0.42 * math.sqrt(1 / spread**2 + now[-1] / s2)),
        )
        readouts = {
            "Factor from the data": format_cell(f_hat, spec),
            "Credibility weight z": f"{z:.0%}",
            "Posterior mean": format_cell(centre, spec),
            "Posterior standard deviation": format_cell(sd, spec),
        }
        return View([chart], readouts)

    controls = [
        Slider("origins", "Link ratios seen", counts.tolist()),
        Slider("mean", "Prior mean", means, default=means[0], format=f".{decimals}f"),
        Slider("spread", "Prior standard deviation", spreads, default=spreads[2]),
    ]
    varying = [control for control in controls if len(control.options) > 1]
    fixed = {} if len(counts) > 1 else {"origins": available}
    return Widget("Prior, likelihood and posterior", varying, partial(view, **fixed))


def _reserve_and_errors(fit: ChainLadderResult) -> dict[str, float]:
    return {
        "Reserve": fit.total_reserve,
        "Standard error": fit.total_std_error,
        "One-year error": fit.total_one_year_std_error,
    }


def selection_widget(triangle: Triangle) -> Widget:
    """Switch off the oddest link ratios, of up to four steps, and see reserve and error move."""
    triangle = as_triangle(triangle)
    r, base = mack_residuals(triangle).table.to_numpy(), _reserve_and_errors(chain_ladder(triangle))
    distance = np.nan_to_num(abs(r)) * (np.isfinite(r).sum(axis=0) > 2)
    steps = sorted(j for j in np.argsort(-distance.max(axis=0))[:4] if distance[:, j].any())
    if not steps:
        raise DataError("No period has three link ratios that vary, so there is none to spare.")
    cells = {f"step_{j}": (int(distance[:, j].argmax()), int(j)) for j in steps}
    switched = np.zeros(r.shape, dtype=bool)
    switched[tuple(np.transpose(list(cells.values())))] = True
    places, reach = np.indices(r.shape)[1], 1.15 * np.nanmax(abs(r))
    ticks = label_ticks(triangle.developments, range(0, r.shape[1], r.shape[1] // 10 + 1))
    before, spec, bars = np.array(list(base.values())), amount_format(base.values()), np.arange(3)

    def outlines(label: str, marked: Mask, shape: Array, colour: int) -> list[Line]:
        x, y = shape * [[r.shape[1] / 35], [reach / 11]]
        return [
            Line(label * (k == 0), j + x, r[i, j] + y, colour=colour)
            for k, (i, j) in enumerate(np.argwhere(marked))
        ]

    def view(**counts: bool) -> View:
        off = np.zeros_like(switched)
        for name, cell in cells.items():
            off[cell] = not counts[name]
        exclude = [(triangle.origins[i], triangle.developments[j]) for i, j in np.argwhere(off)]
        found = _reserve_and_errors(chain_ladder(triangle, exclude=exclude))
        shown, after = np.isfinite(r) & ~off, list(found.values())
        ratios = Chart(
            [
                Points("Link ratio", places[shown], r[shown], colour=0),
                *outlines("Has a switch", switched & ~off, _BOX, colour=2),
                *outlines("Left out", off, _CROSS, colour=1),
            ],
            x_label="Development period",
            y_label="Standard deviations from the factor",
            x_range=(-0.5, r.shape[1] - 0.5),
            y_range=(-reach, reach),
            x_ticks=ticks,
        )
        sizes = Chart(
            [
                Bars("All ratios (left)", bars - 0.2, before, width=0.36, colour=0),
                Bars("Your choice (right)", bars + 0.2, after, width=0.36, colour=4),
            ],
            x_label="The total reserve and its errors",
            y_label="Amount (currency units)",
            y_range=(min(0, 1.2 * before.min(), *after), max(1.2 * before.max(), *after)),
            x_ticks={0: "Reserve", 1: "Error", 2: "One-year"},
        )
        readouts = {}
        for name, value in found.items():
            change = f" ({format_cell(value / base[name] - 1, '+.0%')})" if base[name] > 0 else ""
            readouts[name] = format_cell(value, spec) + change * bool(exclude)
        return View([ratios, sizes], readouts)

    Y = triangle.link_ratios.to_numpy()
    controls = [
        Choice(
            name,
            f"{triangle.origins[i]} from {triangle.developments[j]}: ratio {Y[i, j]:.2f}",
            {"Counts": True, "Left out": False},
        )
        for name, (i, j) in cells.items()
    ]
    return Widget("Which link ratios count?", controls, view)
