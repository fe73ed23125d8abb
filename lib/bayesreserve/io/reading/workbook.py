"""The cells of one sheet of an xlsx workbook."""

import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from ...errors import DataError
from .amounts import Unreadable
from .margins import is_record
from .roles import find_long_header, is_long, period_columns, require_few_periods
from .sheet import (
    MOST_CELLS,
    MOST_LINES,
    MOST_PERIODS,
    MOST_UNPACKED_BYTES,
    Log,
    Options,
    Row,
    Sheet,
    address,
    as_cell,
    block,
    listing,
    quote,
    require_within,
)

#: A spreadsheet has no more rows than this, and openpyxl holds a whole row's XML at once.
_MOST_ROWS = 1_048_576
_MOST_TAGS_IN_A_ROW = 300_000
#: How many rows show whether a sheet holds a table, and of which layout.
_FIRST_ROWS = 2 * MOST_PERIODS + 500


def read_workbook(data: bytes, options: Options, log: Log) -> Sheet:
    """The chosen sheet or, with no choice, the only visible one that holds a table of numbers."""
    import openpyxl

    try:
        has_formulas, stale = _look_inside(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # of styles that openpyxl does not know
            values = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            formulas = has_formulas and openpyxl.load_workbook(io.BytesIO(data), read_only=True)
            tables = {}
            for name in _candidates(values.worksheets, options.sheet):
                rows = _rows(values[name], formulas[name] if formulas else None, stale)
                rows = (
                    (n, row) for n, row in block(rows, options.cells) if any(x != "" for x in row)
                )
                first = Sheet.of(itertools.islice(rows, _FIRST_ROWS))
                if options.sheet is not None or sum(map(is_record, first.rows)) > 1:
                    tables[name] = first, rows
                if len(tables) > 1:
                    break
            if len(tables) == 1:
                name, (first, rows) = tables.popitem()
                if len(first.rows) == _FIRST_ROWS and not options.where:
                    _require_room_for_more(first, options)
                log.facts |= {"format": "xlsx", "sheet": name}
                return Sheet.of(itertools.chain(zip(first.lines, first.rows, strict=True), rows))
    except DataError:
        raise
    except Exception as error:  # a damaged archive can fail in any part of zipfile or openpyxl
        raise DataError(
            f"The file is not a readable xlsx workbook ({type(error).__name__}: {error}). "
            "Save it again as xlsx or as CSV."
        ) from error
    raise DataError(
        f"{'More than one' if tables else 'No'} visible sheet of the workbook holds a table of "
        f"numbers{f' in {options.cells}' if options.cells else ''}. Choose with sheet= from "
        f"{listing([*map(quote, values.sheetnames)], 20)}."
    )


def _require_room_for_more(first: Sheet, options: Options) -> None:
    """Refuse a sheet whose first rows are already over a limit, without reading the rest."""
    if not is_long(first, options):
        require_within(len(first.rows), 2 * MOST_PERIODS, "rows in a wide table")
    header, top = find_long_header(first, options)
    try:
        columns = period_columns(header, first.below(top), options)
    except DataError:
        return  # the whole sheet may settle it
    require_few_periods(first.below(top), *columns)


def _require_xlsx(names: list[str]) -> None:
    """Name the other formats that are zip archives too."""
    if "content.xml" in names:
        kind = "an OpenDocument file, such as LibreOffice's .ods"
    elif "xl/workbook.bin" in names:
        kind = "a binary .xlsb workbook"
    elif "[Content_Types].xml" not in names:
        kind = "a zip archive, but not a readable xlsx workbook"
    else:
        return
    raise DataError(f"The file is {kind}. Save the table as xlsx or as CSV.")


def _look_inside(data: bytes) -> tuple[bool, bool]:
    """Check the limits on the bare XML, which is far quicker than parsing it.

    Are there formulas, and does the file say that they are stale?
    """
    has_formulas = stale = False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        _require_xlsx(archive.namelist())
        parts = archive.infolist()
        # zipfile never unpacks more than the size that a part declares.
        require_within(sum(p.file_size for p in parts), MOST_UNPACKED_BYTES, "bytes when unpacked")
        for part in parts:
            rows = cells = run = 0
            is_sheet, before = False, b""
            with archive.open(part) as file:
                while xml := file.read(1 << 18):
                    joined, before = before + xml, xml[-30:]
                    has_formulas = has_formulas or bool(re.search(rb"[<:]f[ >/]", joined))
                    stale |= b'fullCalcOnLoad="1"' in joined
                    is_sheet |= b"sheetData" in joined
                    new_rows = len(re.findall(rb"<(?:\w{1,9}:)?row[ >/]", xml))
                    rows += new_rows
                    cells += len(re.findall(rb"<(?:\w{1,9}:)?c[ >/]", xml))
                    run = 0 if new_rows else run + xml.count(b"<")
                    require_within(rows, _MOST_ROWS, "rows in a sheet")
                    require_within(cells if is_sheet else run, MOST_CELLS, "cells")
                    require_within(run * is_sheet, _MOST_TAGS_IN_A_ROW, "cells and values in a row")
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
                found[c] = Unreadable(
                    f"is a formula whose result is not stored in the workbook (cell "
                    f"{address(line, c)}). Open the workbook in a spreadsheet program, let it "
                    "calculate, and save it again."
                )
        yield line, found
