"""The cells of one sheet of an xlsx workbook."""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from numbers import Real
from typing import Any

import pandas as pd

from ...errors import DataError
from .amounts import Unreadable, is_amount
from .periods import is_period
from .sheet import (
    MOST_CELLS,
    MOST_LINES,
    MOST_UNPACKED_BYTES,
    Cell,
    Log,
    Row,
    Sheet,
    listing,
    quote,
    require_within,
    trimmed,
)

_NOT_CALCULATED = Unreadable(
    "is a formula whose result is not stored in the workbook. Open the workbook in a spreadsheet "
    "program, let it calculate, and save it again."
)


def as_cell(value: Any) -> Cell:
    """A value from a workbook or a DataFrame, as one of the three kinds of cell."""
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return "" if math.isnan(value) else float(value)
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    return trimmed(str(value))


def read_workbook(data: bytes, sheet: str | int | None, log: Log) -> Sheet:
    """The chosen sheet or, with no choice, the only visible one that holds a table of numbers."""
    import openpyxl

    try:
        has_formulas, stale = _look_inside(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # of styles that openpyxl does not know
            values = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            formulas = has_formulas and openpyxl.load_workbook(io.BytesIO(data), read_only=True)
            tables: dict[str, Sheet] = {}
            for name in _candidates(values.worksheets, sheet):
                found = Sheet.of(_rows(values[name], formulas[name] if formulas else None, stale))
                if sheet is not None or _holds_table(found):
                    tables[name] = found
                if len(tables) > 1:
                    break
    except DataError:
        raise
    except Exception as error:  # a damaged archive can fail in any part of zipfile or openpyxl
        raise DataError(
            f"The file is not a readable xlsx workbook ({type(error).__name__}: {error}). "
            "Save it again as xlsx or as CSV."
        ) from error
    if len(tables) != 1:
        raise DataError(
            f"{'More than one' if tables else 'No'} visible sheet of the workbook holds a table of "
            f"numbers. Choose with sheet= from {listing([*map(quote, values.sheetnames)], 20)}."
        )
    log.facts["format"] = "xlsx"
    log.facts["sheet"], found = tables.popitem()
    return found


def _look_inside(data: bytes) -> tuple[bool, bool]:
    """Check the unpacked size. Are there formulas, and does the file say that they are stale?"""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        # zipfile never unpacks more than the size that a part declares.
        require_within(sum(p.file_size for p in parts), MOST_UNPACKED_BYTES, "bytes when unpacked")
        has_formulas = stale = False
        for part in parts:
            with archive.open(part) as file:
                xml = file.read(part.file_size)
            has_formulas |= bool(re.search(rb"<(?:\w{1,9}:)?f[ >/]", xml))
            stale |= b'fullCalcOnLoad="1"' in xml
    return has_formulas, stale


def _candidates(worksheets: list[Any], sheet: str | int | None) -> list[str]:
    names = [worksheet.title for worksheet in worksheets]
    if sheet is None:
        return [worksheet.title for worksheet in worksheets if worksheet.sheet_state == "visible"]
    for name in names:
        if name.strip().casefold() == str(sheet).strip().casefold():
            return [name]
    if isinstance(sheet, int) and 0 <= sheet < len(names):
        return [names[sheet]]
    raise DataError(f"There is no sheet {sheet!r}, only {listing([*map(quote, names)], 20)}.")


def _holds_table(sheet: Sheet) -> bool:
    """Whether two rows each have an amount and, beside it, another amount or a period."""

    def is_record(row: Row) -> bool:
        return any(map(is_amount, row)) and sum(is_amount(c) or is_period(c) for c in row) > 1

    return sum(is_record(row[:50]) for row in sheet.rows[:200]) > 1


def _rows(values: Any, formulas: Any, stale: bool) -> Iterator[tuple[int, Row]]:
    """The rows that exist, whatever size the sheet claims to have."""
    values.reset_dimensions()
    if formulas is not None:
        formulas.reset_dimensions()
        twins = formulas.iter_rows()
    cells = 0
    for line, row in enumerate(values.iter_rows(), start=1):
        cells += len(row)
        require_within(cells, MOST_CELLS, "cells")
        require_within(line, MOST_LINES, "lines")
        found = [as_cell(cell.value) for cell in row]
        for c, twin in enumerate(next(twins) if formulas is not None else ()):
            # A formula that gives "" has the type "str". Programs that cannot calculate store
            # no result, or store 0 and mark the workbook as stale.
            empty = row[c].value is None and row[c].data_type != "str"
            if twin.data_type == "f" and (empty or (stale and row[c].value == 0)):
                found[c] = _NOT_CALCULATED
        yield line, found
