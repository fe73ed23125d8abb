"""What a back-test finds, and several back-tests side by side."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._checks import of_kind
from .._html import format_cell, table_html
from ..errors import DataError
from .calibration import coverage, ks_distance

COLUMNS = ("latest", "reserve", "std_error", "outcome", "percentile", "score")
LEVELS = (0.5, 0.9, 0.99)
#: How to show the columns of a summary.
FORMATS = {
    "tested": ".0f",
    "refused": ".0f",
    "distance": ".3f",
    **{f"{level:.0%}": ".1%" for level in LEVELS},
    "score": ".4f",
}


@dataclass(frozen=True, eq=False, repr=False)
class BackTest:
    """The result of :func:`run`: one method on a set of completed triangles."""

    _table: pd.DataFrame

    @property
    def outcomes(self) -> pd.DataFrame:
        """A row for each triangle that the method took.

        ``latest`` is the amount to date. ``reserve`` and ``std_error`` are the prediction of the
        rest, and ``outcome`` is what came. ``percentile`` places the outcome in the prediction,
        from 0 to 1, and ``score`` is the CRPS over the triangle's scale.
        """
        return self._table.loc[self._table["reason"].isna(), list(COLUMNS)].copy()

    @property
    def refusals(self) -> pd.Series:
        """The method's reason for each triangle that it did not take."""
        return self._table["reason"].dropna().copy()

    @property
    def distance(self) -> float:
        """The Kolmogorov-Smirnov statistic of the percentiles, against the uniform distribution."""
        return ks_distance(self._tested("percentile"))

    @property
    def score(self) -> float:
        """The mean of the scaled scores; lower is better."""
        return float(self._tested("score").mean())

    def coverage(self, level: float) -> float:
        """The share of outcomes inside the central interval of probability ``level``."""
        return coverage(self._tested("percentile"), level)

    def pp(self) -> pd.DataFrame:
        """The points of the p-p plot: each ``percentile`` in order, and the ``share`` up to it."""
        u = self._tested("percentile").sort_values(kind="stable")
        return u.to_frame().assign(share=np.arange(1, len(u) + 1) / len(u))

    def on(self, keys: Iterable[Hashable]) -> "BackTest":
        """The same test on some of its triangles."""
        of_kind(keys, "keys", Iterable, "a list of keys")
        wanted, present = dict.fromkeys(keys), set(self._table.index)
        for key in wanted:
            if key not in present:
                raise ValueError(f"The test has no triangle {key!r}.")
        return BackTest(self._table[np.array([key in wanted for key in self._table.index], bool)])

    def by_group(self) -> dict[Hashable, "BackTest"]:
        """The test split by the first part of its keys: the line, for the CAS triangles."""
        if self._table.index.nlevels < 2:
            raise ValueError("To be split, a test needs keys such as (line, company).")
        return {name: BackTest(rows) for name, rows in self._table.groupby(level=0, sort=False)}

    def summary(self) -> pd.Series:
        """The counts, the KS statistic, the coverage at 50, 90 and 99%, and the mean score."""
        counts = [len(self.outcomes), len(self.refusals)]
        figures = [*counts, self.distance, *map(self.coverage, LEVELS), self.score]
        return pd.Series(figures, index=list(FORMATS), name="back-test")

    def _tested(self, column: str) -> pd.Series:
        values = self._table[column].dropna()
        if values.empty:
            first = "".join(f" The first refusal: {reason}" for reason in self.refusals.iloc[:1])
            raise DataError(f"No triangle was tested, so there is nothing to measure.{first}")
        return values

    def _shown(self) -> pd.Series:
        return self.summary() if len(self.outcomes) else pd.Series({"refused": len(self.refusals)})

    def __repr__(self) -> str:
        parts = (
            f"{name} {format_cell(x, FORMATS[str(name)])}" for name, x in self._shown().items()
        )
        return f"Back-test: {', '.join(parts)}"

    def _repr_html_(self) -> str:
        row = self._shown().to_frame("all").T
        caption = "Back-test: KS statistic (distance), coverage of three intervals, and mean score"
        return table_html(row, caption, {name: FORMATS[name] for name in row})


def common(tests: Mapping[str, BackTest]) -> dict[str, BackTest]:
    """Each test on the triangles that every one of the methods took."""
    if not isinstance(tests, Mapping) or not tests:
        raise ValueError("tests must be a dict of back-tests by name, with at least one.")
    for name, test in tests.items():
        of_kind(test, f"tests[{name!r}]", BackTest, "the result of run")
    shared = set.intersection(*(set(test.outcomes.index) for test in tests.values()))
    if not shared:
        raise DataError("No triangle was taken by every method: compare fewer of them.")
    return {name: test.on(shared) for name, test in tests.items()}


def compare(tests: Mapping[str, BackTest]) -> pd.DataFrame:
    """Several methods on the triangles that all of them took, with a row for each.

    The columns are those of :meth:`BackTest.summary`, and ``refused`` still counts all of the
    method's own refusals. ``gap`` is the mean score less the first method's. ``gap_error`` is its
    standard error, from the differences triangle by triangle, taken as independent; it is
    infinite if there is only one. Tests that were run with different values of ``scale`` are
    refused, as their scores are in different units.

    Examples
    --------
    >>> import bayesreserve as br
    >>> from bayesreserve import backtest
    >>> squares = dict(list(br.cas_triangles(completed=True).items())[:20])
    >>> methods = {"Mack": br.chain_ladder, "ODP": br.odp}
    >>> table = compare({name: backtest.run(f, squares, rng=1) for name, f in methods.items()})
    >>> table["tested"].nunique()
    1
    """
    shared = common(tests)
    scales = pd.DataFrame({name: test._table["scale"] for name, test in shared.items()})
    for name in scales:
        if not np.allclose(scales[name], scales.iloc[:, 0], rtol=1e-9, atol=0):
            raise ValueError(
                f"The scores of {name!r} and {scales.columns[0]!r} were divided by different "
                "amounts. Run both on the same squares, with the same scale."
            )
    table = pd.DataFrame({name: test.summary() for name, test in shared.items()}).T
    scores = pd.DataFrame({name: test.outcomes["score"] for name, test in shared.items()})
    gaps = scores.sub(scores.iloc[:, 0], axis=0)
    return table.assign(
        tested=len(scores),
        refused=[len(test.refusals) for test in tests.values()],
        gap=gaps.mean(),
        gap_error=gaps.sem() if len(gaps) > 1 else np.inf,
    ).rename_axis("method")
