"""Time and memory, measured the same way in every benchmark."""

import time
import tracemalloc
from collections.abc import Callable, Iterable
from typing import Any

Work = Callable[[], Any]


def seconds(work: Work) -> float:
    """The time that one call takes."""
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best_times(*works: Work, repeats: int = 5) -> list[float]:
    """The best time of each, taken in turn so that all meet the same conditions."""
    rounds = [[seconds(work) for work in works] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def peak_megabytes(work: Work) -> float:
    """The most that a call holds at once, in Python objects and NumPy arrays."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def duration(time_taken: float) -> str:
    """A time, to about three digits."""
    return f"{time_taken:.3g} s" if time_taken >= 0.9995 else f"{1000 * time_taken:.3g} ms"


def print_table(header: list[str], rows: Iterable[list[str]]) -> None:
    """Print a Markdown table, a row at a time."""
    print(f"| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
