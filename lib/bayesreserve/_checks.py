"""Checks on arguments, and the array types and small helpers that many methods share."""

import dataclasses
import math
import os
import reprlib
from numbers import Integral, Real
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .errors import DataError

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None
T = TypeVar("T")

# The most draws, and the most numbers in all, that one call may ask for: 0.8 and 4 GB of floats.
MOST_DRAWS = 100_000_000
MOST_NUMBERS = 500_000_000


def frozen(values: Any, dtype: Any = float) -> NDArray[Any]:
    """A read-only copy of an array."""
    array = np.array(values, dtype=dtype)
    array.flags.writeable = False
    return array


def refreeze(value: T) -> T:
    """Make the arrays inside a value read-only again, which a pickle or a deep copy forgets."""
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
    elif isinstance(value, dict):
        refreeze(list(value.values()))
    elif isinstance(value, list | tuple):
        for part in value:
            refreeze(part)
    elif dataclasses.is_dataclass(value) and not isinstance(value, type):
        refreeze(getattr(value, "__dict__", None))
    return value


def wrong_kind(value: Any, name: str, expected: str) -> str:
    """The message for an argument of the wrong kind. Anything bulky is named by its type."""
    brief = isinstance(value, str | Real | list | tuple | None)
    kind = type(value).__name__
    found = reprlib.repr(value) if brief else f"{'an' if kind[0] in 'AEIOaeio' else 'a'} {kind}"
    return f"{name} must be {expected}, not {found}."


def of_kind(
    value: T, name: str, kinds: Any, expected: str, error: type[ValueError] = ValueError
) -> T:
    """An instance of ``kinds``, which ``expected`` puts into words."""
    if not isinstance(value, kinds):
        raise error(wrong_kind(value, name, expected))
    return value


def flag(value: Any, name: str) -> bool:
    """True or False. Text such as "no" would otherwise count as true."""
    if not (isinstance(value, Integral | np.bool_) and value in (0, 1)):
        raise ValueError(wrong_kind(value, name, "True or False"))
    return bool(value)


def as_path(value: Any, name: str) -> Path:
    """A path, which may be given as text."""
    return Path(of_kind(value, name, str | os.PathLike, "a path"))


def as_generator(rng: Seed) -> np.random.Generator:
    """The generator that an ``rng`` argument stands for."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        expected = "a whole number of at least 0, a NumPy generator or None"
        raise ValueError(wrong_kind(rng, "rng", expected)) from None


def numbers(values: Any, name: str, expected: str = "a number, or several") -> Array:
    """One number or several, none of them missing."""
    try:
        array = _as_floats(values)
        if not np.isnan(array).any():
            return array
    except (TypeError, ValueError):
        pass
    raise ValueError(wrong_kind(values, name, expected))


def _as_floats(values: Any) -> Array:
    if np.asarray(values).dtype.kind in "bcUS":  # NumPy would read True and "0.1" as numbers
        raise TypeError
    return np.array(values, dtype=float)


def count(
    value: Any, name: str, *, minimum: int = 1, maximum: int | None = MOST_DRAWS, each: int = 1
) -> int:
    """A whole number from ``minimum`` to ``maximum``; ``1e6`` counts as one.

    The limit is lower for a count of draws that keep many numbers ``each``.
    """
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not whole or value < minimum:
        raise ValueError(wrong_kind(value, name, f"a whole number of at least {minimum}"))
    if maximum is not None and value > (most := min(maximum, MOST_NUMBERS // max(each, 1))):
        held = f" where each draw holds {each:,} numbers" if most < maximum else ""
        raise ValueError(f"{name} must be at most {most:,}{held}, not {int(value):,}.")
    return int(value)


def number(
    value: Any, name: str, *, above: float | None = None, at_least: float | None = None
) -> float:
    """A finite number, above or at least a bound where one is given."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise ValueError(wrong_kind(value, name, "a finite number"))
    result = float(value)
    if above is not None and result <= above:
        raise ValueError(f"{name} must be above {above:g}, not {result:g}.")
    if at_least is not None and result < at_least:
        raise ValueError(f"{name} must be at least {at_least:g}, not {result:g}.")
    return result


def one_of(value: Any, name: str, options: tuple[str, ...]) -> str:
    """One of a few named options."""
    if not isinstance(value, str) or value not in options:
        raise ValueError(wrong_kind(value, name, f"one of {', '.join(map(repr, options))}"))
    return value


def probabilities(p: Any, name: str = "p") -> Array:
    """One probability or several, each strictly between 0 and 1."""
    levels = numbers(p, name)
    if not np.all((levels > 0) & (levels < 1)):
        raise ValueError(f"{name} must lie strictly between 0 and 1, as in 0.995; got {p!r}.")
    return levels


def per_label(
    values: Any,
    labels: pd.Index,
    name: str,
    *,
    each: str = "origin",
    above: float | None = None,
    at_least: float | None = None,
    infinite: bool = False,
) -> Array:
    """One number for each label, from a scalar, a sequence in order, or a Series or dict by label.

    A Series whose index is the default 0, 1, 2, ... and does not hold the labels is read in order.
    Values by label are data, so a fault in them is a DataError. One value for all is an option.
    """
    error = DataError if np.iterable(values) and not isinstance(values, str) else ValueError
    if isinstance(values, dict):
        values = pd.Series(values, index=pd.Index(list(values)))
    if isinstance(values, pd.Series):
        missing = [label for label in labels if label not in values.index]
        if not missing:
            values = values.loc[list(labels)]
        elif not (isinstance(values.index, pd.RangeIndex) and values.index.start == 0):
            raise error(f"{name} has no value for {each} {missing[0]}.")
    try:
        array = _as_floats(values)
    except (TypeError, ValueError):
        raise error(f"{name} must hold numbers, one for each {each}.") from None
    if array.ndim == 0:
        array = np.full(len(labels), array)
    if array.shape != (len(labels),):
        raise error(
            f"{name} needs one value, or one for each {each} ({len(labels)}); "
            f"it has shape {array.shape}."
        )
    for label, value in zip(labels, array, strict=True):
        if not (infinite and value == np.inf):
            try:
                number(float(value), f"{name} for {each} {label}", above=above, at_least=at_least)
            except ValueError as fault:
                raise error(str(fault)) from None
    return array


def like_input(values: Array) -> Any:
    """The answer to one number as a float, and to several as an array."""
    return float(values) if np.ndim(values) == 0 else values


def batch_sizes(n: int, most: int) -> list[int]:
    """Split ``n`` draws into batches that fit in memory; none is empty, however low ``most``."""
    size = max(1, most)
    return [min(size, n - start) for start in range(0, n, size)]


def counts_from(start: int, labels: pd.Index) -> bool:
    """Whether labels merely number their places, and so may stand for any others."""
    return labels.equals(pd.RangeIndex(start, start + len(labels)))
