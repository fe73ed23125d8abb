"""A million Gibbs draws on the paper's triangle, against the gamma variates that they consume.

Run with ``python benchmarks/gibbs.py``. Each draw has 20 parameters, so 20 million bare variates
are the floor for any sampler of this kind.
"""

from functools import partial
from typing import Any

import numpy as np
from measure import best_times, duration, peak_megabytes, print_table

import bayesreserve as br

DRAWS = 1_000_000
VARIATES = 20 * DRAWS


def gibbs(a: float) -> Any:
    """The whole public call: checks, burn-in, draws, moments and R-hat."""
    return br.bayesian_odp(
        br.load("wuthrich_merz_incremental"),
        prior_ultimate=br.load("wuthrich_merz_prior_ultimates"),
        a=a,
        dispersion=14_714,
        draws=DRAWS,
        rng=1,
        sampler="gibbs",
        progress=False,
    )


def bare_variates() -> None:
    """NumPy's quickest route to the variates: one call, with one shape."""
    np.random.default_rng(1).standard_gamma(100.0, VARIATES)


def check_answer() -> None:
    """Time nothing unless the sampler finds the exact reserve for a = 0."""
    exact = br.bayesian_odp(br.load("wuthrich_merz_incremental"), dispersion=14_714)
    run = gibbs(0)
    if abs(run.total_reserve - exact.total_reserve) > 4 * run.total_reserve_mc_error:
        raise SystemExit("The Gibbs sampler disagrees with the exact posterior mean.")


def row(a: float) -> list[str]:
    """Time, efficiency and memory for one degree of information."""
    work = partial(gibbs, a)
    ours, floor = best_times(work, bare_variates)
    run = work()
    effective = (run.total_parameter_error / run.total_reserve_mc_error) ** 2
    return [
        f"a = {a}",
        duration(ours),
        duration(floor),
        f"{ours / floor:.2f}",
        f"{round(effective / ours, -3):,.0f}",
        f"{peak_megabytes(work):.0f}",
    ]


def main() -> None:
    """Print the table, for the flat prior and for an informative one."""
    check_answer()
    header = [
        "Prior",
        f"{DRAWS:,} Gibbs draws",
        f"{VARIATES:,} gamma variates",
        "Ratio",
        "Effective draws per second",
        "Peak memory, MB",
    ]
    print_table(header, map(row, (0, 100)))


if __name__ == "__main__":
    main()
