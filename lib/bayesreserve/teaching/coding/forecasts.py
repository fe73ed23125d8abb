"""The coding tasks on lifetime claims, on scoring a forecast, and on valuing its cash flows."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._checks import Array
from ...evaluation import calibration
from ...models.capital import formulas as capital
from ...models.cashflows import annuity_cash_flows
from ...models.cashflows.formulas import survival
from ...models.chain_ladder import chain_ladder
from ...triangle import Triangle
from .chain_ladders import TOTAL_ERROR
from .task import Answers, task, with_factors

_DIVISION = "Look for a division by zero, or the root of a negative number."


def _books() -> Iterator[tuple[Array, Array]]:
    yield np.repeat([[100.0], [200.0]], 3, axis=1), np.array([[0.1, 0.2, 0.5], [0.2, 0.5, 0.5]])
    rng = np.random.default_rng(9)
    for shape in [(1, 5), (4, 2), (3, 6)]:
        yield rng.uniform(50, 300, shape).round(-1), rng.uniform(0.1, 0.4, shape).round(2)


@task("write-lifetimes", "n draws of the total", _books, draws=1500, not_finite=_DIVISION)
def simulate_total(b: Array, q: Array) -> Answers:
    fit, p = annuity_cash_flows(b, q), survival(q)
    early = annuity_cash_flows(b, np.insert(q[:, :-1], 0, 0, axis=1))

    def independent(p: Array) -> tuple[float, float]:
        return np.sum(b * p), np.sqrt(np.sum(b**2 * p * (1 - p)))

    return fit.simulate(100_000, rng=0).total, {
        "Each year is drawn by itself, with its p. One death stops all later payments.": (
            independent(p)
        ),
        "A claimant who has died is paid again in later years.": independent(1 - q),
        "The year of death is paid. A payment needs the claimant alive at the year's end.": (
            early.total_reserve,
            early.total_std_error,
        ),
    }


def _doubts() -> Iterator[tuple[Any, ...]]:
    doubts = [(0.04, 0.01), (0.0, 0.0), (0.1, 0.0), (0.02, 0.03)]
    return (book + doubt for book, doubt in zip(_books(), doubts, strict=True))


@task("write-hayne", TOTAL_ERROR, _doubts, not_finite=_DIVISION)
def total_error(b: Array, q: Array, var_c: float, var_W: float) -> Answers:
    fit, shifted = (
        annuity_cash_flows(b, q, cost_variance=cost, economic_variance=var_W)
        for cost in (var_c, max(var_c - var_W, 0))
    )
    covariance = np.asarray(fit.covariance)
    return fit.total_std_error, {
        "Different years are correlated. Add the covariances too.": np.sqrt(np.trace(covariance)),
        "Each pair of different years counts twice.": np.sqrt(np.triu(covariance).sum()),
        "The years count from 1, so column 0 has had one economic shock.": shifted.total_std_error,
        "That is the process part alone. Add the parameter part.": fit.total_process_error,
    }


def _percentiles() -> Iterator[tuple[Array]]:
    yield (np.array([0.62, 0.05, 0.31, 0.18, 0.44]),)
    rng = np.random.default_rng(10)
    for size, power in [(8, 0.4), (1, 0.2), (12, 2), (7, 1)]:
        yield ((rng.random(size) ** power).round(2),)


@task("write-ks", "the Kolmogorov-Smirnov statistic", _percentiles, not_finite=_DIVISION)
def ks_statistic(U: Array) -> Answers:
    top = np.arange(1, len(U) + 1) / len(U)
    return calibration.ks_distance(U), {
        "Sort the percentiles first.": np.maximum(top - U, U - top + 1 / len(U)).max(),
        "Measure the gap at the bottom of each step too, at (l - 1) / M.": abs(
            top - np.sort(U)
        ).max(),
        "The staircase can also lie below the diagonal, by U - (l - 1) / M.": (
            top - np.sort(U)
        ).max(),
    }


def _predictions() -> Iterator[tuple[Array, float]]:
    yield np.array([150.0, 220.0, 220.0, 290.0]), 180.0
    rng = np.random.default_rng(11)
    for size, outcome in [(2, 500.0), (9, 40.0), (12, 310.0)]:
        yield rng.gamma(4, 80, size).round(), outcome


@task("write-crps", "the score", _predictions, not_finite=_DIVISION)
def crps(draws: Array, outcome: float) -> Answers:
    right, error = calibration.crps(draws, outcome), abs(draws - outcome).mean()
    return right, {
        "That is the mean absolute error. Subtract the allowance for the spread.": error,
        "The allowance is half of the mean distance between two draws.": 2 * right - error,
        "Leave out the pairs of a draw with itself: there are N (N - 1) pairs.": (
            right + (error - right) / len(draws)
        ),
    }


def _with_rates() -> Iterator[tuple[Array, Array, float]]:
    rates = [0.05, 0.03, 0.08, 0.0, 0.02, -0.005]
    return ((C, f, r) for (C, f), r in zip(with_factors(), rates, strict=True))


@task("write-best-estimate", "the discounted reserve", _with_rates)
def best_estimate(C: Array, f: Array, r: float) -> Answers:
    fit = chain_ladder(Triangle(C))
    right = fit.discounted_reserve(r)
    return right, {
        "That is the reserve before discounting.": fit.total_reserve,
        "You paid at the end of each year. Pay at its middle, t - 1/2.": right / np.sqrt(1 + r),
        "Next year is t = 1, so its payments are discounted by half a year.": right * (1 + r),
    }


def _run_offs() -> Iterator[tuple[Array, float, float, float]]:
    yield np.array([155.0, 53.0, 13.2]), 50.0, 0.05, 0.06
    yield np.array([400.0]), 90.0, 0.03, 0.06
    yield np.array([900.0, 700.0, 420.0, 260.0, 90.0, 30.0]), 610.0, 0.02, 0.0475
    yield np.array([20.0, 80.0, 300.0, 100.0]), 140.0, 0.0, 0.04


@task("write-risk-margin", "the risk margin", _run_offs, not_finite=_DIVISION)
def risk_margin(B: Array, SCR0: float, r: float, CoC: float) -> Answers:
    opening = (1 + r) ** -np.arange(len(B), dtype=float)
    BE = capital.best_estimates(B, opening / np.sqrt(1 + r), opening, 1)

    def margin(profile: Array) -> float:
        costs = capital.yearly_costs(SCR0 * profile / profile[0], CoC, 1, 1)
        return float(costs @ opening) / (1 + r)

    return margin(BE), {
        "The cost of a year's capital is due at the end of that year.": margin(BE) * (1 + r),
        "BE[t] is valued at time t, and not today.": margin(BE * opening),
        "The capital follows the discounted reserve.": margin(B[::-1].cumsum()[::-1]),
    }
