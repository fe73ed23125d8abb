"""A million Gibbs draws on the paper's triangle, against the gamma variates that they consume.

Run with ``python benchmarks/gibbs.py``. Each draw has 20 parameters, so 20 million bare variates
are the floor for any sampler of this kind.
"""

import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

import bayesreserve as br

DRAWS = 1_000_000
VARIATES = 20 * DRAWS
REPEATS = 5
MOST_RATIO, MOST_MEGABYTES = 2, 500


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


def seconds(work: Callable[..., Any], *arguments: Any) -> float:
    """The time that one call takes."""
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def peak_megabytes(a: float) -> str:
    """The peak memory of a fresh process that makes the draws, Python and imports included."""
    if sys.platform != "linux":
        return "measured on Linux only"
    run = subprocess.run([sys.executable, __file__, str(a)], capture_output=True, check=True)
    return f"{float(run.stdout):.0f}"


def report_own_peak() -> None:
    """Print this process's peak memory in MB. Unlike getrusage's, it starts afresh at exec."""
    with open("/proc/self/status", encoding="utf-8") as status:
        kibibytes = next(line.split()[1] for line in status if line.startswith("VmHWM"))
    print(int(kibibytes) * 1024 / 1e6)


def check_answer() -> None:
    """Time nothing unless the sampler finds the exact reserve for a = 0."""
    exact = br.bayesian_odp(br.load("wuthrich_merz_incremental"), dispersion=14_714)
    run = gibbs(0)
    if abs(run.total_reserve - exact.total_reserve) > 4 * run.total_reserve_mc_error:
        raise SystemExit("The Gibbs sampler disagrees with the exact posterior mean.")


def main() -> None:
    """Print the best of several runs, taken in turn so that both meet the same conditions."""
    check_answer()
    print(
        f"| Prior | {DRAWS:,} Gibbs draws (s) | {VARIATES:,} gamma variates (s) "
        f"| Ratio (target: at most {MOST_RATIO}) | Effective draws per second "
        f"| Peak memory (MB; target: under {MOST_MEGABYTES}) |"
    )
    print("|---|---|---|---|---|---|")
    for a in (0, 100):
        times = [(seconds(gibbs, a), seconds(bare_variates)) for _ in range(REPEATS)]
        ours, floor = np.min(times, axis=0)
        run = gibbs(a)
        effective = (run.total_parameter_error / run.total_reserve_mc_error) ** 2
        print(
            f"| a = {a} | {ours:.2f} | {floor:.2f} | {ours / floor:.2f} "
            f"| {round(effective / ours, -3):,.0f} | {peak_megabytes(a)} |"
        )


if __name__ == "__main__":
    if len(sys.argv) > 1:
        gibbs(float(sys.argv[1]))
        report_own_peak()
    else:
        main()
