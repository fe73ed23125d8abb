"""Read a triangle from the files that people have, and say how it was read."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from .._html import notes_html, table_html
from ..errors import DataError, DataWarning
from ..slips import Slip
from ..triangle import Triangle
from .reading.advice import Adviser
from .reading.causes import require_table_near_top
from .reading.decoding import load_sheet
from .reading.grid import Grid, to_triangle
from .reading.long import read_long
from .reading.roles import is_long
from .reading.sheet import Log, Options, Sheet
from .reading.wide import read_wide

_SIGNS = {",": "comma", ".": "point", ";": "semicolon", "\t": "tab", " ": "spaces", "|": "bar"}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Reading:
    """A triangle, with the story of how it was read. The result of :func:`inspect_file`.

    Attributes
    ----------
    triangle : Triangle
    premium : Series or None
        The premium of each origin, if the table has a column of them.
    layout : str
        Such as ``"wide, by age"`` or ``"long, by valuation date"``.
    encoding, delimiter, decimal, sheet : str or None
        What was found or given; None where it does not arise.
    notes : tuple of str
        What was skipped, reordered or decided.
    warnings : tuple of str
        What looks wrong, and was raised as a :class:`DataWarning`.
    """

    triangle: Triangle
    premium: pd.Series | None
    layout: str
    encoding: str | None
    delimiter: str | None
    decimal: str | None
    sheet: str | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    _facts: Mapping[str, str]

    def summary(self) -> pd.DataFrame:
        """The findings as a table."""
        found = dict(self._facts)
        for name in {"delimiter", "decimal"} & found.keys():
            found[name] = _SIGNS.get(found[name], found[name])
        for name in ("origins", "developments"):
            labels = getattr(self.triangle, name)
            found[name] = f"{len(labels)}, from {labels[0]} to {labels[-1]}"
        found["total to date"] = f"{self.triangle.latest_values.sum():,.12g}"
        return pd.DataFrame({"found": found})

    def _remarks(self) -> list[str]:
        return [*(f"Warning: {text}" for text in self.warnings), *self.notes]

    def __repr__(self) -> str:
        lines = [f"{name}: {text}" for name, text in self.summary()["found"].items()]
        return "\n".join([*lines, *self._remarks(), repr(self.triangle)])

    def _repr_html_(self) -> str:
        findings = table_html(self.summary(), "How the data were read")
        return findings + notes_html(self._remarks()) + self.triangle._repr_html_()


def read_triangle(
    source: Any,
    *,
    incremental: bool = False,
    sheet: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    layout: str | None = None,
    header: bool | None = None,
    origin_labels: bool | None = None,
    by: str | None = None,
    origin: str | int | Sequence[str | int] | None = None,
    development: str | int | Sequence[str | int] | None = None,
    value: str | int | None = None,
    premium: str | int | None = None,
    where: Mapping[Any, Any] | None = None,
    future_zeros: bool | None = None,
    missing_is_zero: bool = False,
    missing: str | None = None,
    cells: str | None = None,
    as_at: int | str | date | None = None,
    add_up: bool = False,
    period: str | None = None,
) -> Triangle:
    """Read a triangle from CSV, TSV, xlsx, pasted text or a DataFrame, wide or long.

    An ordinary file needs no option but ``incremental``. Where the data can be read in two ways,
    the error names the option that settles it, having tried it first. The page "Your own triangle"
    lists the formats and the limits, and :func:`inspect_file` shows what was decided.

    Parameters
    ----------
    source : path, str, bytes, open file or DataFrame
        A string with a line end or a tab in it is the table itself; any other is a path.
    incremental : bool
        Whether each amount is that of its own period, and not the total so far.
    sheet : str or int, optional
        The sheet of a workbook, by name or by position from 0.
    encoding : str, optional
        Such as ``"cp1251"``. Text that is not Unicode is otherwise read as ``"cp1252"``.
    delimiter : str, optional
        The character between cells; ``" "`` stands for any run of spaces.
    decimal : {".", ","}, optional
        The decimal mark.
    layout : {"wide", "long"}, optional
        A row for each origin, or a row for each cell.
    header, origin_labels : bool, optional
        Whether the table has a header, and whether a wide table's first column holds labels.
    by : {"age", "valuation"}, optional
        Whether development is counted from each origin's start, or on the calendar.
    origin, development, value, premium : str or int, optional
        Columns, by name or by position from 0. ``development`` and ``value`` are for long tables.
        Give ``origin`` or ``development`` a list of two if the year and its month or quarter have
        a column each.
    where : dict, optional
        Keep only the rows with these values, as in ``{"company": 353}``.
    future_zeros : bool, optional
        Whether zeros beyond the latest diagonal stand for the future.
    missing_is_zero : bool
        The same as ``missing="zero"``. If both are given, ``missing`` holds.
    missing : {"zero", "unchanged", "unknown"}, optional
        What a blank, a dash or an absent row in the past means, as in :class:`Triangle`: nothing
        was paid; the total stood still; or the cumulative amount was never recorded. It covers a
        whole origin or age with no rows. Rows that end on an earlier diagonal of their own are
        not filled up to the latest.
    cells : str, optional
        The block to read, with its header and labels, as in ``"A2:G8"``. Text and DataFrames are
        counted as a spreadsheet would show them.
    as_at : int, str or date, optional
        A year, a period such as ``"2023Q2"``, or a date. Later valuations are dropped. Where the
        origins are not dates, it is the label of the last one to keep.
    add_up : bool
        Sum the rows that fall in one cell. In a list of payments, a cell with no row is zero.
    period : {"year", "half-year", "quarter", "month"}, optional
        Bring origins and development to this length. Valuations are counted back from the latest,
        so the latest diagonal is kept. Dated payments fall into calendar periods, or into periods
        that end on the day of ``as_at``.

    Returns
    -------
    Triangle
        With the user's labels, oldest origin first. Valuation dates become ages 0, 1, 2, ...

    Raises
    ------
    DataError
        For data that are ambiguous, too large or not a triangle.

    Warns
    -----
    DataWarning
        If amounts that were read as cumulative look like increments, or the reverse; or if a
        column of numbers, or an empty period of the past, was left out.

    Examples
    --------
    >>> paid = read_triangle('''
    ... Year;12;24;36
    ... 2023;1.200,50;;
    ... 2022;1.100,00;1.700,00;
    ... 2021;1.000,00;1.500,00;1.600,25
    ... ''')
    >>> paid.latest.to_dict()
    {2021: 1600.25, 2022: 1700.0, 2023: 1200.5}
    """
    options = {name: given for name, given in locals().items() if name != "source"}
    return _read(source, Options(**options)).triangle


def inspect_file(source: Any, **options: Any) -> Reading:
    """Read a triangle as :func:`read_triangle` does, with its options, and report how.

    Returns
    -------
    Reading
        The triangle, any premiums, and what was found and skipped.

    Examples
    --------
    >>> reading = inspect_file('''Motor, paid
    ... year,premium,1,2
    ... 2022,200,100,150
    ... 2023,220,110,0''')
    >>> reading.layout, reading.premium.tolist(), reading.triangle.latest.tolist()
    ('wide, by age', [200.0, 220.0], [150.0, 110.0])
    """
    return _read(source, Options(**options))


def _interpret(sheet: Sheet, options: Options, log: Log) -> tuple[Grid, Triangle]:
    if not sheet.rows:
        raise DataError(f"The {f'cells {options.cells}' if options.cells else 'data'} are empty.")
    require_table_near_top(sheet, options)
    long = is_long(sheet, options)
    if long and options.add_up and options.incremental:  # the sum of no rows is zero
        options = replace(options, missing=options.missing or "zero")
    grid = (read_long if long else read_wide)(sheet, options, log)
    return grid, to_triangle(grid, options, log)


def _read(source: Any, options: Options) -> Reading:
    log = Log()
    sheet = load_sheet(source, options, log)
    adviser = Adviser(sheet, options, dict(log.facts), lambda *trial: _interpret(*trial)[1])
    try:
        grid, triangle = _interpret(sheet, options, log)
        if not all(isinstance(doubt, Slip) for doubt in log.doubts):
            adviser.require_one_table()
    except DataError as error:
        raise DataError(adviser.refusal(str(error), log)) from None
    log.doubts = [adviser.doubt(doubt) for doubt in log.doubts]
    log.facts["amounts"] = "incremental" if options.incremental else "cumulative"
    labels = "".join(map(str, [*triangle.origins, *triangle.developments]))
    if (guess := log.facts.pop("guessed encoding", None)) and not labels.isascii():
        log.doubts.append(f"The labels were read as {guess}. If they look wrong, pass encoding=.")
    premium = None
    if grid.premium is not None:
        premium = pd.Series(grid.premium[: triangle.shape[0]], triangle.origins, name="premium")
        if np.isnan(premium).any():
            log.notes.append(f"Origin {premium.isna().idxmax()} has no premium.")
    for doubt in log.doubts:
        warnings.warn(doubt, DataWarning, stacklevel=3)
    return Reading(
        triangle=triangle,
        premium=premium,
        layout=log.facts["layout"],
        encoding=log.facts.get("encoding"),
        delimiter=log.facts.get("delimiter"),
        decimal=log.facts.get("decimal"),
        sheet=log.facts.get("sheet"),
        notes=tuple(log.notes),
        warnings=tuple(log.doubts),
        _facts=log.facts,
    )
