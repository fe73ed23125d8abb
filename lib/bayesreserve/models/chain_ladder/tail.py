"""The tail of Mack (1999): one more period, whose factor and errors are given or extrapolated."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ..._checks import Array, Mask, frozen, number, wrong_kind
from ..._html import format_labels
from ...errors import DataError
from ...triangle import Triangle
from .development import Estimates, ratio_counts
from .judgment import LARGEST_FACTOR, checked_factor
from .tail_formulas import exponential_tail, log_line, read_off, tail_position

_LARGEST_ERROR = 1e30
# A factor that exceeds 1 by less than this is printed as 1.000.
_HAIR = 0.0005


def add_tail(triangle: Triangle, e: Estimates, tail: Any, se: Any, sigma: Any) -> Estimates:
    """The estimates with one more period, whose volume S makes sigma^2 / S equal to se^2."""
    if tail is None:
        raise ValueError("tail_se and tail_sigma describe a tail: give tail as well.")
    se, sigma = _checked_error(se, "tail_se"), _checked_error(sigma, "tail_sigma")
    caveats: list[str] = []
    source = ""
    if not isinstance(tail, str):
        tail = checked_factor(tail, "tail")
        if tail == 1 and not se and not sigma:
            return e
    elif tail == "exponential":
        tail, caveats = _fitted_tail(triangle, e)
        source = ", from an exponential curve"
    else:
        raise ValueError(wrong_kind(tail, "tail", 'a factor, such as 1.05, or "exponential"'))
    if se is not None and se > tail:
        raise ValueError(f"tail_se is {se:g}, more than the tail itself: give 2% as 0.02.")
    if (negative := triangle.latest_values < 0).any():
        raise DataError(
            f"The latest amount of origin {triangle.origins[negative.argmax()]} is negative. The "
            "tail's variance is proportional to it, so it cannot be."
        )
    origin = [" (extrapolated)" if error is None else "" for error in (se, sigma)]
    if any(origin) and (flat := _flat_steps(e)).any() and not source:
        caveats.append(f"{_passed_over(triangle, flat)} So do the lines of the tail's errors.")
    s = np.sqrt(_telling_variances(triangle, e))
    se = _extrapolated(e, tail, s / np.sqrt(e.S), "tail_se") if se is None else se
    sigma = _extrapolated(e, tail, s, "tail_sigma") if sigma is None else sigma
    judgment = (
        f"Tail factor {tail:.6g}{source}, with standard error {se:.4g}{origin[0]} and sigma "
        f"{sigma:.4g}{origin[1]}."
    )
    caveats.append(
        "The tail is one more step, paid and known in full in the period after development "
        f"{triangle.developments[-1]}. No data test it: the error takes its standard error and "
        "sigma on trust, and leaves out any link between it and the other factors."
    )
    s2 = max(sigma**2, 1e-100 * se**2)  # a sigma of 0 is the limit of a vanishing volume
    S = s2 / se**2 if s2 > 0 and se**2 > 0 else math.inf
    return replace(
        e,
        f=frozen(np.append(e.f, tail)),
        s2=np.append(e.s2, s2),
        S=np.append(e.S, S),
        volumes=np.append(e.volumes, S),
        has_variance=np.append(e.has_variance, True),
        needed=np.append(e.needed, True),
        judgments=(*e.judgments, judgment),
        caveats=(*e.caveats, *caveats),
    )


def _checked_error(value: Any, name: str) -> float | None:
    if value is not None and number(value, name, at_least=0) > _LARGEST_ERROR:
        raise ValueError(f"{name} must be at most {_LARGEST_ERROR:g}, not {value:g}.")
    return None if value is None else float(value)


def _growth(e: Estimates) -> Array:
    """Each f - 1, or 0 for a factor that is not above 1, or is so by rounding alone."""
    return np.where(e.f > 1 + 1e-12, e.f - 1, 0.0)


def _falling_line(growth: Array) -> tuple[float, float] | None:
    """The line through the logarithms of the positive values, if there is one and it falls."""
    if np.count_nonzero(growth) < 2:
        return None
    a, b = log_line(growth)
    return (a, b) if b <= -1e-9 else None


def _flat_steps(e: Estimates) -> Mask:
    """The factors that round to 1.000, with under a tenth of the growth that the others suggest.

    The logarithm of f - 1 has no floor, so one of them could pull the line anywhere.
    """
    growth = _growth(e)
    hairs = (growth > 0) & (growth < _HAIR)
    if not hairs.any() or (line := _falling_line(growth * ~hairs)) is None:
        return np.zeros_like(hairs)
    with np.errstate(over="ignore"):
        return np.asarray(hairs & (growth < np.exp(line[0] + line[1] * np.arange(len(e.f))) / 10))


def _passed_over(triangle: Triangle, flat: Mask) -> str:
    return (
        "The curve passes over the factor(s) from development "
        f"{format_labels(triangle.developments[:-1][flat])}, which round to 1.000 and lie far "
        "below the curve through the others."
    )


def _telling_variances(triangle: Triangle, e: Estimates) -> Array:
    """The variances, with 0 for the flat periods and for those that Mack's rule takes from them."""
    flat, single = _flat_steps(e), ratio_counts(triangle) == 1
    for j in np.flatnonzero(single):
        flat[j] |= flat[max(j - 2, 0) : j].any()
    return np.where(flat, 0.0, e.s2)


def _decay(e: Estimates, advice: str) -> tuple[float, float, Array]:
    """The line through log(f - 1), which must fall; and the f - 1 that it was fitted to."""
    growth = _growth(e) * ~_flat_steps(e)
    if np.count_nonzero(growth) < 2:
        raise DataError(f"An exponential curve needs two factors above 1. {advice}")
    if (line := _falling_line(growth)) is None:
        raise DataError(f"The factors do not fall towards 1, so no curve dies away. {advice}")
    return *line, growth


def _tail_of(growth: Array) -> float | None:
    """The tail of the curve through these values of f - 1, if it dies away."""
    if (line := _falling_line(growth)) is None:
        return None
    with np.errstate(over="ignore"):
        return exponential_tail(*line, len(growth))


def _dragging_notes(triangle: Triangle, growth: Array, tail: float) -> list[str]:
    """Name the low factors that stay in the fit, and without which the tail is very different."""
    steps, hairs = np.arange(len(growth)), (growth > 0) & (growth < _HAIR)
    names = triangle.developments[:-1]
    if hairs.any() and _tail_of(growth * ~hairs) is None:
        return [
            f"The curve rests on the factor(s) from development {format_labels(names[hairs])}, "
            "which round to 1.000: the others give no curve. The tail may be far too low."
        ]
    lowest = [j for j in np.argsort(growth) if growth[j] > 0]
    found = []
    for chosen in [*lowest, *(lowest[:n] for n in range(2, len(lowest) // 2 + 1))]:
        suspects = np.isin(steps, chosen)
        if (line := _falling_line(growth * ~suspects)) is None:
            continue
        far_below = np.log(5 * growth[suspects]) < line[0] + line[1] * steps[suspects]
        other = _tail_of(growth * ~suspects) or tail
        if far_below.all() and abs(other - tail) > max(min(other, tail) - 1, _HAIR):
            found.append((other, format_labels(names[suspects])))
    if not found:
        return []
    other, named = max(found)
    return [
        f"The factor(s) from development {named} lie far below the curve through the others, whose "
        f"tail would be {other:.6g}. To use that, give it as tail."
    ]


def _fitted_tail(triangle: Triangle, e: Estimates) -> tuple[float, list[str]]:
    advice = "Give the tail as a number, with tail_se and tail_sigma."
    a, b, growth = _decay(e, advice)
    with np.errstate(over="ignore"):
        tail = exponential_tail(a, b, len(e.f))
    if tail > LARGEST_FACTOR:
        raise DataError(f"The factors fall too slowly for a curve to give a tail. {advice}")
    caveats = ["The error leaves out the choice of curve, which can matter more than the rest."]
    if passed_over := np.count_nonzero((_growth(e) == 0) & (e.volumes > 0)):
        caveats.append(
            f"The curve passes over {passed_over} factor(s) of 1 or less, so the tail may be too "
            "high."
        )
    if (flat := _flat_steps(e)).any():
        dragged = _tail_of(_growth(e))
        with_them = f"the tail would be {dragged:.6g}" if dragged else "no curve would die away"
        caveats.append(f"{_passed_over(triangle, flat)} With them {with_them}.")
    caveats += _dragging_notes(triangle, growth, tail)
    if b > math.log(0.01) / 100:
        caveats.append("The curve has not died away after 100 periods, where the tail cuts it off.")
    return tail, caveats


def _extrapolated(e: Estimates, tail: float, errors: Array, name: str) -> float:
    """The error of a period whose factor, on the exponential curve, is as large as the tail."""
    advice = "So the tail's errors cannot be extrapolated: give both tail_se and tail_sigma."
    if tail <= 1:
        raise ValueError(
            f"No exponential curve reaches a tail of {tail:g}, which is not above 1. {advice}"
        )
    a, b, _ = _decay(e, advice)
    if np.count_nonzero(errors) < 2:
        raise DataError(f"Fewer than two periods have link ratios that vary. {advice}")
    position = tail_position(tail, a, b)
    with np.errstate(over="ignore"):
        error = read_off(errors, position)
    # A nearly flat curve meets the tail far from the data, where the other lines mean nothing.
    if error > 10 * errors.max() or (position > 100 and tail > 1.001):
        raise DataError(
            f"The curve equals the tail at period {position:.0f}, where {name} would be "
            f"{error:.3g}: out of all proportion to the other periods'. {advice}"
        )
    return error
