"""Simulation of Mack's model, many triangles at a time."""

import numpy as np
from numpy.typing import ArrayLike

from ..._checks import Array, Seed, as_generator, count, one_of
from ...errors import DataError
from ...triangle import Triangle


def simulate_mack(
    known: Triangle | ArrayLike,
    f: ArrayLike,
    s2: ArrayLike,
    n: int,
    *,
    distribution: str = "gamma",
    rng: Seed = None,
) -> Array:
    r"""Fill in the unknown cells of a table of cumulative claims, ``n`` times over.

    .. math::

        \mathrm{E}[C_{i,j+1} \mid C_{i,j}] = f_j C_{i,j}, \qquad
        \operatorname{Var}(C_{i,j+1} \mid C_{i,j}) = s_j^2 C_{i,j}.

    Mack's model, of the primer, fixes these two moments only. Both distributions on offer keep the
    amounts from going negative, and zero stays zero.

    Parameters
    ----------
    known : Triangle or array
        Cumulative amounts with NaN for each cell to be drawn: a triangle's ``values`` to simulate
        its future, or the first column alone (one-dimensional) for whole new squares.
        Of a Triangle only the future is drawn: a cell that was never recorded stays NaN.
    f, s2 : array
        The factors and variance parameters: one of each for every period, or ``n`` rows of them.
    n : int
    distribution : {"gamma", "lognormal"}
    rng : int or numpy.random.Generator, optional

    Returns
    -------
    array of shape (n, origins, developments)

    Examples
    --------
    >>> simulate_mack([100, 120], f=[2, 1.5], s2=[0, 0], n=1)[0].tolist()
    [[100.0, 200.0, 300.0], [120.0, 240.0, 360.0]]
    """
    one_of(distribution, "distribution", ("gamma", "lognormal"))
    cells = np.asarray(known.values if isinstance(known, Triangle) else known, dtype=float)
    if cells.ndim == 1:
        cells = np.column_stack([cells, np.full((len(cells), np.atleast_1d(f).shape[-1]), np.nan)])
    drawn = np.isnan(cells) & ~known.unrecorded if isinstance(known, Triangle) else np.isnan(cells)
    if cells.ndim != 2 or drawn[:, 0].any() or (np.isinf(cells) | (cells < 0)).any():
        raise DataError("known needs a complete first column, and no negative or infinite amount.")
    n, generator = count(n, "n", each=cells.size), as_generator(rng)
    steps = cells.shape[1] - 1
    factors, variances = _by_step(f, "f", n, steps), _by_step(s2, "s2", n, steps)
    C = np.repeat(cells.T[:, :, None], n, axis=2)  # development, origin, simulation
    for j in range(steps):
        rows = drawn[:, j + 1]
        now = C[j, rows]
        C[j + 1, rows] = _draw(factors[j] * now, variances[j] * now, distribution, generator)
    return C.T


def _draw(mean: Array, variance: Array, distribution: str, rng: np.random.Generator) -> Array:
    """Amounts with these moments; one with no mean or no variance is certain."""
    random = (mean > 1e-100 * np.sqrt(variance)) & (variance > 1e-100 * mean**2)
    cv2 = np.divide(np.sqrt(variance), mean, out=np.ones_like(mean), where=random) ** 2
    if distribution == "gamma":
        noise = rng.standard_gamma(1 / cv2) * cv2
    else:
        spread2 = np.log1p(cv2)
        noise = np.exp(np.sqrt(spread2) * rng.standard_normal(mean.shape) - spread2 / 2)
    return np.where(random, mean * noise, mean)


def _by_step(values: ArrayLike, name: str, n: int, steps: int) -> Array:
    array = np.asarray(values, dtype=float)
    if array.shape not in ((steps,), (n, steps)):
        raise ValueError(f"{name} must have shape ({steps},) or ({n}, {steps}), not {array.shape}.")
    if not (np.isfinite(array) & (array >= 0)).all():
        raise ValueError(f"{name} must be finite and not negative.")
    return array.T
