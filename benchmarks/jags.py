"""Effective draws per second of the Bayesian ODP model with a = 100, here and in JAGS.

JAGS's Poisson takes whole numbers, so both get the increments rounded to multiples of the
dispersion. It finds the same conjugate Gibbs steps as ours. The time of a run without draws is
taken off its time, so it is not charged for starting or compiling.
"""

import shutil
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from measure import best_times

import bayesreserve as br
from bayesreserve.models.odp.mcmc import effective_draws, monte_carlo_error

DISPERSION, A = 14_714, 100
MODEL = """model {
  for (k in 1:length(y)) { y[k] ~ dpois(mu[i[k]] * gamma[j[k]]) }
  for (k in 1:n) {
    mu[k] ~ dgamma(a, a / m[k])
    gamma[k] ~ dgamma(1.0E-6, 1.0E-6)
  }
  for (k in 2:n) { outstanding[k - 1] <- mu[k] * sum(gamma[(n - k + 2):n]) }
  reserve <- sum(outstanding)
}"""


def run_jags(folder: Path, draws: int) -> None:
    script = [
        *('model in "model"', 'data in "data"', "compile", 'parameters in "start"', "initialize"),
        *("update 100", "monitor reserve", f"update {draws}", "coda *", "exit"),
    ]
    (folder / "script").write_text("\n".join(script) + "\n")
    subprocess.run(["jags", "script"], cwd=folder, check=True, capture_output=True)


def write_values(path: Path, **values: object) -> None:
    """Numbers in the form of R's dump, which JAGS reads."""
    lines = [f'"{k}" <- c({", ".join(map(str, np.ravel(np.array(v))))})' for k, v in values.items()]
    path.write_text("\n".join(lines) + "\n")


def row(draws: int) -> list[str]:
    """This comparison's row of the table of peers."""
    title = f"Effective draws per second against JAGS, in a run of {draws:,}"
    if not shutil.which("jags"):
        return [title, "", "", "", "not run: JAGS is not installed"]
    counts = np.round(br.load("wuthrich_merz_incremental").increments / DISPERSION)
    m = br.load("wuthrich_merz_prior_ultimates").to_numpy() / DISPERSION
    triangle, n = br.Triangle(counts, incremental=True), len(m)
    ours = partial(
        br.bayesian_odp, triangle, prior_ultimate=m, a=A, dispersion=1, draws=draws, rng=1
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        i, j = np.nonzero(triangle.observed)
        (folder / "model").write_text(MODEL)
        write_values(folder / "data", y=counts[i, j], i=i + 1, j=j + 1, n=n, a=A, m=m)
        write_values(folder / "start", mu=m, gamma=counts[0] / m[0])
        run_jags(folder, draws)
        chain, fit = np.loadtxt(folder / "CODAchain1.txt")[:, 1:], ours()
        error = np.hypot(fit.total_reserve_mc_error, monte_carlo_error(chain))
        np.testing.assert_allclose(fit.total_reserve, chain.mean(), atol=4 * error)
        mine, whole, idle = best_times(
            ours, partial(run_jags, folder, draws), partial(run_jags, folder, 1)
        )
    a = effective_draws(fit.trace.to_numpy()) / mine
    b = effective_draws(chain) / (whole - idle)
    gap = f"means {abs(fit.total_reserve - chain.mean()) / error:.1f} standard errors apart"
    return [title, f"{round(a, -3):,.0f}", f"{round(b, -3):,.0f}", f"{a / b:.1f}", gap]
