"""From what a user passes to the cells of a triangle: numbers, labels, diagonal and holes."""

from collections.abc import Hashable, Iterable
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._checks import Array, Mask, of_kind, wrong_kind
from .errors import DataError

# Products of squared amounts must stay inside the range of a float.
_LARGEST_AMOUNT = 1e50

_ONE_DIAGONAL = (
    "The rows must end on one diagonal, each a cell longer than the next: a cell is missing or "
    "extra, or origin and development periods differ in length."
)


def as_grid(values: Any, name: str) -> NDArray[Any]:
    """A two-dimensional array, with short rows padded."""
    if isinstance(values, np.ma.MaskedArray):
        values = np.ma.filled(values.astype(float), np.nan)
    if isinstance(values, np.ndarray) and values.ndim == 2:
        grid = np.asarray(values)
    else:
        try:
            if isinstance(values, str | bytes | dict):
                raise TypeError
            rows = [list(row) for row in values]
        except TypeError:
            found = wrong_kind(
                values, name, "a Triangle, a 2-D array, a list of rows or a DataFrame"
            )
            raise DataError(f"{found} For a file or pasted text, use read_triangle.") from None
        grid = np.full((len(rows), max(map(len, rows), default=0)), None, dtype=object)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                grid[i, j] = cell
    if grid.size == 0:
        raise DataError("The triangle has no cells.")
    return grid


def as_labels(labels: Iterable[Any] | None, size: int, name: str) -> pd.Index:
    """The labels of the rows or of the columns: 0, 1, 2, ... if none are given."""
    if labels is None:
        return pd.RangeIndex(size, name=name)
    of_kind(labels, f"{name}s", Iterable, "a sequence of labels")
    if isinstance(labels, pd.Index):
        index = labels.to_flat_index()
    else:
        given = [tuple(label) if isinstance(label, list) else label for label in labels]
        for label in given:
            of_kind(label, f"Each {name} label", Hashable, "a number, a date, text or a tuple")
        index = pd.Index(given, tupleize_cols=False)
    if len(index) != size:
        raise DataError(f"There are {len(index)} {name} labels for {size} {name} periods.")
    if index.has_duplicates:
        raise DataError(f"The {name} label {index[index.duplicated()][0]} appears twice.")
    return index.rename(index.name or name)


def earlier_diagonal(known: Mask) -> NDArray[np.intp]:
    """The rows that seem to be valued at an earlier date than the rest; or none.

    Origins that have stopped paying end here and there. If most of the rows that stop short do so
    on one diagonal, that is their valuation date, and the blanks beyond it are their future. Rows
    that stop short are suspect too if they outnumber the rest, in a table with no gap elsewhere.
    But rows that stop at much the same age, on several diagonals, are claims that soon settle.
    """
    diagonal = _last_diagonals(known)
    unfinished = (diagonal >= 0) & ~known[:, -1]
    short = np.flatnonzero(unfinished & (diagonal < diagonal.max()))
    together = short[diagonal[short] == np.bincount(diagonal[short], minlength=1).argmax()]
    if len(short) > len(together) + 1 and np.var(diagonal[short] - short) < np.var(diagonal[short]):
        return short[:0]
    if len(together) > max(1, len(short) / 2):
        return together
    outnumber = len(short) > (diagonal == diagonal.max()).sum()
    return short if outnumber and not _has_gaps(known) else short[:0]


def quiet_share(known: Mask) -> float:
    """The share of blanks among the cells that a later amount in their row shows to be past."""
    followed = np.logical_or.accumulate(known[:, :0:-1], axis=1)[:, ::-1]
    return float((followed & ~known[:, :-1]).sum() / max(1, followed.sum()))


def require_one_diagonal(known: Mask, origins: pd.Index, fills: bool) -> None:
    """Refuse a step in the diagonal, so that no blanks are filled up to one that is not there.

    If blanks may be filled, a step may be chance. That takes a gap between two amounts, which
    shows that the table does leave out quiet periods, and short rows that lie apart, or are no
    more than those on the latest diagonal. Or it takes so many blanks elsewhere that each of the
    short rows might well have one more.
    """
    early, diagonal = earlier_diagonal(known), _last_diagonals(known)
    ahead = np.flatnonzero(diagonal == diagonal.max())
    by_chance = len(ahead) >= len(early) or np.diff(early).min(initial=2) > 1
    sparse = quiet_share(known) ** min(len(early), 3) > 0.005
    if not early.size or (fills and (sparse or (by_chance and _has_gaps(known)))):
        return
    names = [str(origins[i]) for i in early]
    names = names if len(names) < 5 else [*names[:2], "...", names[-1]]
    raise DataError(
        f"The latest diagonal has a step: origins {', '.join(names)} stop short of the diagonal on "
        f"which origin {origins[ahead[0]]} ends. All must end on one diagonal, the valuation date. "
        "See that no label is mistyped and no amount misplaced, and delete any row that is not an "
        "origin. If the shorter rows have paid nothing since, write out their latest cells."
    )


def _last_diagonals(known: Mask) -> NDArray[np.intp]:
    """For each row, i + j of its last known cell; -1 if it has none."""
    return np.where(known, np.add.outer(*map(np.arange, known.shape)), -1).max(axis=1)


def _has_gaps(known: Mask) -> bool:
    """Whether any row has a blank between two amounts."""
    return bool(((known[:, 1:] & ~known[:, :-1]).sum(axis=1) + known[:, 0] > 1).any())


class Cells:
    """A labelled grid of amounts, with NaN for each blank, on its way to being a triangle."""

    def __init__(self, grid: NDArray[Any], origins: pd.Index, developments: pd.Index) -> None:
        self.origins, self.developments = origins, developments
        self.amounts = self._as_amounts(grid)

    def settle(self, incremental: bool, missing: str | None) -> tuple[Array, NDArray[np.intp]]:
        """The amounts with their holes read as ``missing`` says, and each row's latest column."""
        known = ~np.isnan(self.amounts)
        columns = np.arange(known.shape[1])
        ends = np.where(known, columns, -1).max(axis=1)
        if missing in ("zero", "unchanged"):
            ends = self._diagonal_through_blanks(ends)
            if (known.sum(axis=1) <= ends).any():
                require_one_diagonal(known, self.origins, fills=True)
        holes = ~known & (columns <= ends[:, None])
        if missing is None and holes.any():
            self._refuse_mirrored(known)
            require_one_diagonal(known, self.origins, fills=False)
            raise DataError(self._hole_message(holes, incremental))
        self._check_diagonal(ends, incremental, missing)
        if not holes.any():
            return self.amounts, ends
        if missing == "unknown":
            if incremental:
                raise DataError(
                    f"The increment at {self._first(holes)} was never recorded, so no later "
                    "total of that origin is known. Give cumulative amounts if you have them, "
                    "or leave out that origin and the older ones."
                )
            return self.amounts, ends
        if incremental:
            return np.where(holes, 0.0, self.amounts), ends
        carried = pd.DataFrame(self.amounts).ffill(axis=1).fillna(0.0).to_numpy()
        if missing == "zero" and (drops := holes & (carried != 0)).any():
            raise DataError(
                f"The cell at {self._first(drops)} is blank, and a zero there would take the "
                'cumulative amount back to nothing. Pass missing="unchanged" if nothing was paid '
                'in that period, or missing="unknown" if the total was never recorded.'
            )
        return np.where(holes, carried, self.amounts), ends

    def _name(self, i: int, j: int) -> str:
        return f"origin {self.origins[i]}, development {self.developments[j]}"

    def _first(self, mask: Mask) -> str:
        return self._name(*np.argwhere(mask)[0])

    def _as_amounts(self, cells: NDArray[Any]) -> Array:
        if cells.dtype.kind not in "fiu":
            cells = cells.astype(object)
            for (i, j), cell in np.ndenumerate(cells):
                if cell is None or cell is pd.NA:
                    cells[i, j] = np.nan
                elif isinstance(cell, bool) or not isinstance(cell, Real | Decimal):
                    raise DataError(
                        f"The cell at {self._name(i, j)} holds {cell!r}, not a number. "
                        "To read amounts that are written as text, use read_triangle."
                    )
        amounts = cells.astype(float)
        too_large = np.abs(amounts) > _LARGEST_AMOUNT
        if too_large.any():
            raise DataError(
                f"The cell at {self._first(too_large)} is {amounts[too_large][0]:g}; "
                f"amounts must be finite, and below {_LARGEST_AMOUNT:g}."
            )
        return amounts

    def _refuse_mirrored(self, known: Mask) -> None:
        """Rows that all end in the last column, and start ever later, do not have holes."""
        starts = known.argmax(axis=1)
        flush_right = (known.sum(axis=1) == known.shape[1] - starts).all()
        if flush_right and starts[0] < starts[-1] and np.isin(np.diff(starts), (0, 1)).all():
            raise DataError(
                "The rows start ever later and all end in the last column. If the columns are "
                "origins, newest first, the triangle is transposed: pass frame.T[::-1]. If they "
                "are valuation dates, read it with read_triangle, which turns them into ages."
            )

    def _hole_message(self, holes: Mask, incremental: bool) -> str:
        found = f"The cell at {self._first(holes)} is missing, but a later one in its row is not."
        if incremental:
            return (
                f'{found} If nothing was paid in that period, pass missing="zero". If the amount '
                "was never recorded, the later totals are not known: give cumulative amounts, "
                'with missing="unknown".'
            )
        after_an_amount = holes & (np.nancumsum(abs(self.amounts), axis=1) > 0)
        nothing_paid = (
            'missing="unchanged" if nothing was paid in that period, so that the total stood still'
            if after_an_amount.any()
            else 'missing="zero" if nothing had been paid by then'
        )
        return (
            f'{found} Say what a blank means: pass missing="unknown" if the amount was never '
            f"recorded, or {nothing_paid}."
        )

    def _diagonal_through_blanks(self, ends: NDArray[np.intp]) -> NDArray[np.intp]:
        """The diagonal of the latest amount, where a row may end in blanks.

        One that runs beyond the youngest origin's first period is believed only if most rows
        reach it. Otherwise a stray cell, or rows in the wrong order, would invent a history.
        """
        rows, columns = self.amounts.shape
        if (ends < 0).all():
            return ends
        origin = np.arange(rows, dtype=np.intp)
        valuation = (origin + ends)[ends >= 0].max()
        if valuation < rows - 1:
            raise DataError(
                f"No amount is as recent as origin {self.origins[-1]}, so the whole latest "
                "diagonal would be invented. Leave out the origins that lie after the valuation "
                "date; or, if nothing at all was paid in that period, write its first cell as 0."
            )
        diagonal = np.minimum(columns - 1, valuation - origin)
        return diagonal if valuation == rows - 1 or np.mean(ends == diagonal) > 0.5 else ends

    def _can_be_filled(self, missing: str) -> bool:
        """Whether advice to fill the blanks would work, and invent no diagonal."""
        try:
            self.settle(missing == "zero", missing)
        except DataError:
            return False
        return not earlier_diagonal(~np.isnan(self.amounts)).size

    def _check_diagonal(
        self, ends: NDArray[np.intp], incremental: bool, missing: str | None
    ) -> None:
        rows, columns = self.amounts.shape
        lengths = ends + 1
        advice = ""
        if missing is None and self._can_be_filled(
            option := "zero" if incremental else "unchanged"
        ):
            advice = f' If a blank means that nothing was paid, pass missing="{option}".'
        elif missing == "unknown":
            advice = " An origin's latest amount must be known, even if earlier ones are not."
        if not lengths.all():
            raise DataError(
                f"Origin {self.origins[lengths.argmin()]} has no observed cell.{advice}"
            )
        if lengths.max() < columns:
            raise DataError(
                f"Development {self.developments[lengths.max()]} has no observed cell: "
                "leave the column out."
            )
        expected = np.minimum(columns, lengths[-1] + np.arange(rows)[::-1])
        if (lengths != expected).any():
            if lengths[0] < lengths[-1]:
                raise DataError(
                    "The first row is shorter than the last: put the oldest first, "
                    "as frame[::-1] does."
                )
            i = np.flatnonzero(lengths != expected)[-1]
            raise DataError(
                f"Origin {self.origins[i]} has {lengths[i]} observed cells and origin "
                f"{self.origins[i + 1]} has {lengths[i + 1]}. {_ONE_DIAGONAL}{advice}"
            )
