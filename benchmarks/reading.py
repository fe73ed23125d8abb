"""Time and memory of read_triangle against size, and the time that it takes to refuse."""

import contextlib
import io
import zipfile
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from measure import best_times, duration, peak_megabytes, print_table, seconds

from bayesreserve import DataError, Triangle
from bayesreserve.io.reader import read_triangle
from bayesreserve.io.reading.sheet import MOST_BYTES, MOST_PERIODS, MOST_UNPACKED_BYTES


def monthly(periods: int) -> pd.DataFrame:
    """A cumulative triangle with amounts in cents."""
    rng = np.random.default_rng(0)
    rows = [rng.gamma(2, 5000, periods - i).cumsum().round(2) for i in range(periods)]
    months = pd.period_range("1940-01", periods=periods, freq="M").astype(str)
    return Triangle(rows, origins=months).cumulative


def files(frame: pd.DataFrame) -> Iterator[tuple[str, bytes]]:
    """The same triangle in each format."""
    yield "wide CSV", frame.to_csv().encode()
    yield "long CSV", frame.stack().dropna().rename("paid").to_csv().encode()
    if len(frame) <= 360:
        frame.to_excel(buffer := io.BytesIO())
        yield "wide xlsx", buffer.getvalue()


def oversized() -> Iterator[tuple[str, bytes]]:
    """Files that are over one limit each."""
    yield "Too many bytes", b"1" * (MOST_BYTES + 1)
    yield "Too many lines", b"1,2\n" * 10_000_000
    yield "Too many cells", (b"1," * 999 + b"1\n") * 20_000
    yield "Too many periods, wide", monthly(MOST_PERIODS + 100).to_csv().encode()
    monthly(MOST_PERIODS + 100).head(100).to_excel(workbook := io.BytesIO())
    yield "Too many periods, xlsx", workbook.getvalue()
    diagonal = "".join(f"{k},{k},1\n" for k in range(50_000))
    yield "Sparse long file, 50,000 periods", f"origin,dev,paid\n{diagonal}".encode()
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * (MOST_UNPACKED_BYTES + 1))
    yield "Workbook that unpacks too large", buffer.getvalue()


def refuse(data: bytes) -> None:
    """Read a file that must be refused."""
    with contextlib.suppress(DataError):
        read_triangle(data)
        raise SystemExit("A file that is over the limits was read.")


def readings(sizes: tuple[int, ...]) -> Iterator[list[str]]:
    """A row of measurements for each size and format. Memory is that beside the file itself."""
    for periods in sizes:
        for name, data in files(monthly(periods)):
            work = partial(read_triangle, data)
            (took,) = best_times(work, repeats=3 if periods < 360 else 1)
            per_cell = 1e6 * took / (periods * (periods + 1) / 2)
            figures = [duration(took), f"{per_cell:.0f}", f"{peak_megabytes(work):.1f}"]
            yield [name, f"{periods:,}", f"{len(data) / 1e6:.3f}", *figures]


def refusals() -> Iterator[list[str]]:
    """A row for each file that is too large."""
    for name, data in oversized():
        yield [name, f"{len(data) / 1e6:.1f}", duration(seconds(partial(refuse, data)))]


def main(sizes: tuple[int, ...] = (10, 120, 360)) -> None:
    """Print both tables as Markdown."""
    header = ["File", "Periods", "Size, MB", "Time", "µs a cell", "Peak memory, MB"]
    print_table(header, readings(sizes))
    print()
    print_table(["Refused", "Size, MB", "Time"], refusals())


if __name__ == "__main__":
    main()
