"""Time and memory of the cash-flow closed forms, which should grow linearly in claimants."""

import numpy as np
from measure import best_times, peak_megabytes

from bayesreserve import annuity_cash_flows, cashflows

YEARS = 100
SIZES = (10_000, 100_000)
REPEATS = 5


def measure(claimants: int) -> tuple[float, float, float]:
    """The best time in seconds, the megabytes of input, and the peak megabytes with the input."""
    rng = np.random.default_rng(0)
    payments = rng.uniform(10_000, 100_000, (claimants, YEARS))
    mortality = rng.uniform(0.01, 0.1, (claimants, YEARS))

    def run() -> None:
        case = annuity_cash_flows(
            payments,
            mortality,
            cost_variance=0.02,
            economic_variance=0.000457,
            exposures=2000,
            survivors=1900,
        )
        cashflows.portfolio_cash_flows(case, unreported_claims=claimants / 10).summary()

    given = (payments.nbytes + mortality.nbytes) / 1e6
    return best_times(run, repeats=REPEATS)[0], given, given + peak_megabytes(run)


def main() -> None:
    """Print the measurements as a Markdown table."""
    small, large = results = [measure(claimants) for claimants in SIZES]
    print(f"| Claimants, over {YEARS} years | Time, s | Input, MB | Peak with input, MB |")
    print("|---|---:|---:|---:|")
    for claimants, (seconds, given, peak) in zip(SIZES, results, strict=True):
        print(f"| {claimants:,} | {seconds:.3f} | {given:.0f} | {peak:.0f} |")
    ratios = " | ".join(f"{b / a:.1f}" for a, b in zip(small, large, strict=True))
    print(f"| ratio | {ratios} |")


if __name__ == "__main__":
    main()
