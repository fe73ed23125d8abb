"""The exponential tail, and errors for a tail, as in the primer. Periods are numbered from 0."""

import numpy as np

from ..._checks import Array


def log_line(y: Array) -> tuple[float, float]:
    """The intercept a and slope b of the least-squares line through log y[j], where y[j] > 0."""
    j = np.flatnonzero(y > 0)
    b, a = np.polyfit(j, np.log(y[j]), 1)
    return a, b


def exponential_tail(a: float, b: float, J: int) -> float:
    """The product of the next 100 factors on the line log(f[j] - 1) = a + b j."""
    j = np.arange(J, J + 100)
    return float(np.prod(1 + np.exp(a + b * j)))  # eq. primer-exponential-tail


def tail_position(tail: float, a: float, b: float) -> float:
    """The period at which a single factor on that line would be as large as the whole tail."""
    return float((np.log(tail - 1) - a) / b)


def read_off(y: Array, position: float) -> float:
    """The value at that position of the line through log y[j]."""
    a, b = log_line(y)
    return float(np.exp(a + b * position))
