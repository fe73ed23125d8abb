"""What tells apart the rows that share a cell: lines of business, single claims, or a slip."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..._checks import Array
from .amounts import is_amount, is_missing
from .columns import is_named, is_unit
from .periods import parse_periods
from .sheet import Row, listing, quote, text_of


class Segments:
    """The columns of a table other than its origin, development and amount, by name.

    ``where`` is the choice of rows that has been made already.
    """

    def __init__(
        self, table: pd.DataFrame, columns: dict[str, Row], where: Mapping[Any, Any] | None
    ) -> None:
        self.where = where or {}
        self.cells = pd.DataFrame({k: pd.factorize(table[k])[0] for k in ("origin", "age")})
        self.columns = columns

    @cached_property
    def codes(self) -> dict[str, pd.Series]:
        """Each column with its values numbered, the labels first."""
        names = sorted(self.columns, key=lambda name: not self._is_label(name))
        return {
            n: pd.Series(pd.factorize(pd.Series(self.columns[n], dtype=object))[0]) for n in names
        }

    def parts(self) -> pd.Series:
        """A number for the claim or segment of each row, by which its total is followed in time."""
        names = self._fewest([name for name in self.codes if self._is_label(name)])
        if names is None:
            names = self._fewest(self._segment_columns())
        if not names:
            return self.cells.groupby(["origin", "age"]).cumcount()
        return self.cells.groupby([self.codes[name] for name in names]).ngroup()

    def are_single_payments(self) -> bool:
        """Whether rows share cells, and not because the table holds several triangles."""
        return self._repeats([]) > 0 and self.choice() is None

    def total_premiums(self, premiums: pd.Series) -> tuple[Array, list[str]]:
        """For each row its origin's premium, counted once for each segment; and any doubt.

        The segments are told apart by as few columns as leave each with one premium an origin.
        """
        premium, origin = pd.Series(premiums.to_numpy(float)), self.cells["origin"]

        def each(names: list[str]) -> Any:
            return premium.groupby([origin, *(self.codes[name] for name in names)])

        names = self._segment_columns()
        if not names or each(names).nunique().max() > 1:
            return premium.to_numpy(), []
        first = names[0]
        for name in names[::-1]:
            if each(rest := [other for other in names if other != name]).nunique().max() <= 1:
                names = rest
        if not names:
            doubt = (
                f"Each origin has the same premium whatever its {quote(first)}, so that was taken "
                "as the premium of all its rows together, and counted once."
            )
            return premium.to_numpy(), [doubt] * bool(premium.notna().any())
        parts = each(names).first()
        totals = parts.groupby(level=0).sum().mask(parts.isna().groupby(level=0).any())
        return origin.map(totals).to_numpy(), []

    def choice(self) -> str | None:
        """Advice on ``where``, if rows share cells because the table holds several triangles."""
        if not self.columns or self._repeats([]) <= min(2, len(self.cells) / 5):  # more like a slip
            return None
        names = self._fewest(self._segment_columns())
        if not names:
            return None
        return f"{self._where(names)} If they are parts of one total, pass add_up=True."

    def separate_triangles(self) -> list[str]:
        """Advice on ``where``, if a column parts the rows into triangles with no cell in common."""
        for name in filter(self._is_label, self._segment_columns()):
            sizes = self.cells.groupby([self.codes[name], "origin"]).size().groupby(level=0)
            triangles = (sizes.min() == 1) & (sizes.max() > 2) & (sizes.nunique() == sizes.max())
            if triangles.sum() > 1 and not self._repeats([]):
                return [self._where([name])]
        return []

    def not_parts(self, amounts: pd.Series) -> list[str]:
        """Doubts that every row is a part of one total: a column may mark totals, or measures."""
        for name in filter(self._is_label, self.columns):
            sums = amounts.groupby(np.array(self.columns[name], object), sort=False).sum()
            if len(sums) > 50 or name == "row":
                continue
            odd = [x for x in sums.index if is_named(x, "summary", "estimate")]
            if len(odd) == len(sums):
                odd = []
            if len(sums) > 2 and np.isclose(2 * sums.max(), sums.sum(), rtol=1e-4):
                odd = [sums.idxmax()]
            if odd:
                return [
                    f"The rows in which {quote(name)} is {quote(odd[0])} were added to the rest. "
                    "If they are a total of other rows, or another measure, the sum is wrong: "
                    "delete them, or choose rows with where=."
                ]
        return []

    def advice(self, incremental: bool, alike: bool) -> str:
        """What to do about rows that share a cell; ``alike`` if two of them have one amount."""
        add = "pass add_up=True"
        if choice := self.choice():
            return choice
        for name in filter(is_unit, self.codes):
            if self._repeats([name]) < self._repeats([]) > len(self.cells) / 5 and not is_named(
                name, "development"
            ):
                return (
                    f"If {quote(name)} is the month or quarter of the year in another column, give "
                    f"the two as a list, as in origin=['year', {quote(name)}]. If the rows are "
                    f"parts of one total, {add}."
                )
        slip = "If a row is repeated, delete it." if alike else "If a label is mistyped, mend it."
        if incremental:
            return f"{slip} If the rows are separate payments, {add}."
        if self._repeats([]) > max(2, len(self.cells) / 5):
            return (
                f"{slip} If the rows are separate payments, {add}, incremental=True. If they are "
                f"the totals so far of separate claims, {add}."
            )
        return f"{slip} A cumulative triangle has one total in each cell, so no option mends this."

    def _is_label(self, name: str) -> bool:
        return self._has_words(name) or (
            is_named(name, "key", "single") and not is_named(name, "measure")
        )

    def _has_words(self, name: str) -> bool:
        cells = [
            cell for cell in self.columns[name][:20] if not (is_missing(cell) or is_amount(cell))
        ]
        return bool(cells) and not ((dates := parse_periods(cells)) and dates.calendar)

    def _segment_columns(self) -> list[str]:
        """The columns whose values each cover several origins, as no claim or amount does."""
        found = []
        for name, codes in self.codes.items():
            numbers = is_named(name, "measure", "premium", "aside", "development")
            if is_named(name, "single") or is_unit(name) or (numbers and not self._has_words(name)):
                continue
            spread = self.cells["origin"].groupby(codes).transform("nunique")
            many = self._is_label(name) or self._repeats([]) > len(codes) / 5
            if many and 0 < codes.max() < len(codes) / 2 and (spread > 1).mean() > 0.9:
                found.append(name)
        return found

    def _repeats(self, names: list[str]) -> int:
        keys = pd.concat(
            [self.cells, *(self.codes[name] for name in names)], axis=1, ignore_index=True
        )
        return int(keys.duplicated().sum())

    def _fewest(self, names: list[str]) -> list[str] | None:
        """As few of these columns as leave one row in each cell; None if even all do not."""
        if self._repeats(names):
            return None
        for name in names[::-1]:
            if not self._repeats(rest := [other for other in names if other != name]):
                names = rest
        return names

    def _where(self, names: list[str]) -> str:
        name = min(names, key=lambda name: self.codes[name].max())
        kept = {k if isinstance(k, int) else str(k): text_of(v) for k, v in self.where.items()}
        values = dict.fromkeys(map(text_of, self.columns[name]))
        offers = listing([f"where={kept | {name: value}!r}" for value in values], 12)
        return (
            f"The table seems to hold several triangles, which {quote(name)} tells apart. "
            f"Choose one with {offers}."
        )
