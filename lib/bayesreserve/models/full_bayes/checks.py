"""What the Bayesian chain ladder requires of its options and data, and what it says of them."""

from collections.abc import Callable
from decimal import ROUND_FLOOR, Context
from typing import Any

import numpy as np

from ..._checks import Array, Mask, number, of_kind, per_label
from ..._html import format_labels
from ...errors import DataError, InfiniteVarianceError
from ...triangle import Triangle
from ..chain_ladder.development import link_pairs
from .formulas import Column
from .sigma_posterior import has_variance

_LARGEST_K = 1e6
_LARGEST_SHAPE = 1e16


def checked_k(k: Any, sigma_prior: Any) -> float | None:
    """The upper bound of the prior on sigma, or None for a point mass."""
    if sigma_prior is not None:
        expected = "a density function, such as scipy.stats.lognorm(0.5).pdf"
        of_kind(sigma_prior, "sigma_prior", Callable, expected)
    if k is None:
        if sigma_prior is not None:
            raise ValueError("k=None fixes each sigma at its estimate: sigma_prior needs a k.")
        return None
    if not 1 < number(k, "k") <= _LARGEST_K:
        raise ValueError(
            f"k must be above 1 and at most {_LARGEST_K:,.0f}, not {k:g}. For empirical Bayes, "
            "which Peters, Targino and Wüthrich label k = 1, use k=None."
        )
    return float(k)


def factor_prior(triangle: Triangle, shape: Any, mean: Any) -> tuple[Array | None, Array | None]:
    """The shape and the mean of each factor's prior, if there is one."""
    if shape is None and mean is None:
        return None, None
    if shape is None or mean is None:
        raise ValueError("An informative prior needs both prior_factors and prior_shape.")
    labels = triangle.developments[:-1]
    g = per_label(shape, labels, "prior_shape", each="development", at_least=1)
    if (g > _LARGEST_SHAPE).any():
        raise ValueError(f"prior_shape must be at most {_LARGEST_SHAPE:g}, not {g.max():g}.")
    return g, moderate(mean, triangle, "prior_factors", 1e12)


def moderate(values: Any, triangle: Triangle, name: str, limit: float) -> Array:
    """A positive number for each period, between 1 / limit and limit so that nothing overflows."""
    array = per_label(values, triangle.developments[:-1], name, each="development", above=0)
    extreme = (array > limit) | (array < 1 / limit)
    if extreme.any():
        raise ValueError(
            f"{name} must lie between {1 / limit:g} and {limit:g}, not {array[extreme][0]:g}."
        )
    return array


def modelled_steps(triangle: Triangle) -> Mask:
    """True for each period that has a positive factor and no negative amount."""
    pairs = np.array(link_pairs(triangle))
    return np.asarray((pairs >= 0).all(axis=(0, 1)) & pairs.any(axis=1).all(axis=0))


def require_gamma_steps(triangle: Triangle, impossible: Mask) -> None:
    """Refuse a period in which claims fall to zero, as no gamma variable does."""
    if impossible.any():
        j = int(impossible.argmax())
        now, later = link_pairs(triangle)
        i = int(((now[:, j] > 0) & (later[:, j] == 0)).argmax())
        raise DataError(
            f"The cumulative amount falls from {now[i, j]:,.10g} to zero at "
            f"{triangle.cell_name(i, j + 1)}. In the gamma model a positive amount stays "
            "positive, so sigma has no likelihood there; chain_ladder does not need one."
        )


def require_finite_variance(triangle: Triangle, c: Column, scale: Array, k: float | None) -> None:
    """Refuse a prior that reaches a sigma at which a factor has no variance."""
    failing = np.flatnonzero(~has_variance(c, (k or 1) * scale))
    if not len(failing):
        return
    limits = np.sqrt(c.S[failing] / (2 - c.g[failing])) / scale[failing]
    j = failing[limits.argmin()]
    largest = Context(prec=4, rounding=ROUND_FLOOR).create_decimal(limits.min() * (1 - 1e-8))
    advice = f"The largest k that works is {largest:f}" if largest > 1 else "No k works"
    raise InfiniteVarianceError(
        f"The prediction error is infinite: at development {triangle.developments[j]} the prior "
        f"lets sigma be {(k or 1) * scale[j]:.4g}, but the factor has a variance only for sigma "
        f"below {limits.min() * scale[j]:.4g}. "
        f"{advice}; any k does if bayesian_chain_ladder is given prior_factors and a prior_shape "
        "of 2 or more."
    )


def sigma_notes(
    triangle: Triangle, c: Column, scale: Array, k: float | None, needed: Mask, certain: Mask
) -> list[str]:
    """Say which periods have no randomness, and which have more than their prior allows."""
    labels, notes = triangle.developments[:-1], []
    if (needed & certain).any():
        notes.append(
            f"Sigma is zero at development {format_labels(labels[needed & certain])}: the "
            "link ratios there, or those from which its variance is extrapolated, are all alike. "
            "These periods add no error and take no notice of a prior on the factor, so the error "
            "may be too small. To give them one, pass sigma with k=None."
        )
    # The likelihood peaks near sigma^2 = 2 eps / (n - 1).
    cut = needed & ~certain & (2 * c.eps > (c.n - 1) * ((k or 0) * scale) ** 2)
    if k is not None and cut.any():
        notes.append(
            f"At development {format_labels(labels[cut])} the link ratios point to a sigma "
            "above the largest that the prior allows, so the error may be too small."
        )
    return notes
