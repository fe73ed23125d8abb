"""The coding tasks on Hertig's model and the paid-incurred chain."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._checks import Array
from ...models.log_normal import hertig
from ...triangle import Triangle
from .chain_ladders import EACH_YEAR, NO_ESTIMATION, NO_PAIRS, NO_PROCESS, TOTAL_ERROR, ULTIMATES
from .task import Answers, task, triangles


def _with_variances() -> Iterator[tuple[Array, Array]]:
    for (C,) in triangles():
        yield C, np.append(0, hertig(Triangle(C)).nu.to_numpy()[1:] ** 2).round(7)


def _working(C: Array, nu2: Array) -> dict[str, Any]:
    xi = np.log(C[:, 1:] / C[:, :-1])
    return {
        "N": np.isfinite(xi).sum(axis=0),
        "average log ratios": np.nanmean(xi, axis=0),
        "ultimates": hertig(Triangle(C), nu=np.sqrt(nu2)).ultimate,
    }


@task("write-hertig", EACH_YEAR, _with_variances, working=_working)
def hertig_reserves(C: Array, nu2: Array) -> Answers:
    fit, xi = hertig(Triangle(C), nu=np.sqrt(nu2)), np.log(C[:, 1:] / C[:, :-1])

    def reserves(added: Any) -> Array:
        f = np.exp(np.nanmean(xi, axis=0) + added)
        return fit.triangle.latest_values * [f[l:].prod() - 1 for l in fit.triangle.latest_index]

    return fit.reserve, {
        ULTIMATES: fit.ultimate,
        "That is the median. The mean of a log-normal needs half the variance.": reserves(0),
        "The column's mean is only estimated, which adds the variance nu2[j] / N[j].": reserves(
            nu2[1:] / 2
        ),
        "The step from column j to column j + 1 has the variance nu2[j + 1], not nu2[j].": reserves(
            (1 + 1 / np.isfinite(xi).sum(axis=0)) * nu2[:-1] / 2
        ),
    }


@task("write-hertig-error", TOTAL_ERROR, _with_variances, working=_working)
def hertig_error(C: Array, nu2: Array) -> Answers:
    fit = hertig(Triangle(C), nu=np.sqrt(nu2))
    return fit.total_std_error, {
        NO_PAIRS: np.linalg.norm(fit.std_error),
        NO_PROCESS: fit.total_parameter_error,
        NO_ESTIMATION: fit.total_process_error,
    }


def _years() -> Iterator[tuple[Array, float, float, Array, Array]]:
    yield np.array([0.05, 0.05]), 300.0, 345.0, np.full(2, 0.001), np.array([0.0004, 0.0012])
    rng = np.random.default_rng(8)
    for periods, paid, incurred in [(1, 950.0, 1010.0), (5, 410.0, 1300.0), (3, 800.0, 780.0)]:
        Phi, nu2, tau2 = (rng.uniform(0.1, 1, (3, periods)) * [[0.3], [0.02], [0.01]]).round(4)
        yield Phi, paid, incurred, nu2, tau2


@task("write-paid-incurred", "the predicted ultimate", _years, not_finite="Check each logarithm.")
def predicted_ultimate(
    Phi: Array, paid: float, incurred: float, nu2: Array, tau2: Array
) -> Answers:
    V_C, V_H = nu2.sum(), tau2.sum()

    def ultimate(z: float = V_C / (V_C + V_H), drift: float = V_H / 2, half: float = 0.5) -> float:
        mean = z * (np.log(incurred / paid) + drift) + (1 - z) * Phi.sum()  # eq. tail-weight
        return paid * np.exp(mean + half * (1 - z) * V_C)

    return ultimate(), {
        "The incurred claims get the weight V_C / (V_C + V_H): more when the payments are "
        "erratic.": ultimate(z=V_H / (V_C + V_H)),
        # Leaving out either gives the same number, since z V_H = (1 - z) V_C.
        "One half variance is missing: V_H / 2 in the adjusted log ratio, or the one in the mean "
        "of a log-normal.": ultimate(drift=0),
        "Two half variances are missing: V_H / 2 in the adjusted log ratio, and the one in the "
        "mean of a log-normal.": ultimate(drift=0, half=0),
    }
