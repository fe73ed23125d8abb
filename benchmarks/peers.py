"""The same work by bayesreserve and by a peer. Nothing is timed until the answers agree."""

import subprocess
import sys
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import chainladder as cl
import jags
import numpy as np
import pandas as pd
from measure import Work, best_times, duration, print_table

import bayesreserve as br

BOOTSTRAP_DRAWS = 10_000


def long_frame(triangles: list[br.Triangle]) -> pd.DataFrame:
    """The form that chainladder-python reads: a row for each cell, dated by year."""
    values = np.stack([triangle.values for triangle in triangles])
    number, i, j = np.nonzero(~np.isnan(values))
    cells = {"origin": 1988 + i, "valuation": 1988 + i + j, "paid": values[number, i, j]}
    return pd.DataFrame({"number": number, **cells})


def their_triangle(frame: pd.DataFrame) -> Any:
    return cl.Triangle(frame, "origin", "valuation", "paid", index="number", cumulative=True)


def their_mack(triangle: Any) -> np.ndarray:
    developed = cl.Development(sigma_interpolation="mack").fit_transform(triangle)
    fit = cl.MackChainladder().fit(developed)
    # This is its total_mack_std_err_, short of a last DataFrame that fails on pandas 3.1.
    variance = fit.total_process_risk_**2 + fit.total_parameter_risk_**2
    return np.sqrt(variance.set_backend("numpy").values[..., -1].ravel())


def our_mack(values: Any) -> float:
    try:
        return br.chain_ladder(values).total_std_error
    except br.DataError:
        return np.nan


def one_mack() -> tuple[Work, Work, str]:
    triangle = br.load("taylor_ashe")
    frame = long_frame([triangle])
    ours, theirs = partial(our_mack, triangle.values), lambda: their_mack(their_triangle(frame))
    np.testing.assert_allclose(ours(), theirs(), rtol=1e-9)
    return ours, theirs, "to 9 digits"


def every_mack() -> tuple[Work, Work, str]:
    """Each side starts from its own triangles, ready made: one stack for the peer, 779 for us."""
    triangles = list(br.cas_triangles().values())
    stack = their_triangle(long_frame(triangles))

    def ours() -> np.ndarray:
        return np.array([our_mack(triangle) for triangle in triangles])

    # The peer reads a zero as missing, so the two answer the same question only without zeros.
    same = np.array([(t.values[t.observed] > 0).all() for t in triangles])
    found = pd.Series(their_mack(stack), stack.index["number"]).reindex(range(len(triangles)))
    found = found[same].fillna(0)  # it also gives an error of zero as missing
    np.testing.assert_allclose(ours()[same], found, rtol=1e-6, atol=1e-6)
    return ours, partial(their_mack, stack), f"to 6 digits on all {same.sum()} positive triangles"


def bootstrap() -> tuple[Work, Work, str]:
    triangle = br.load("taylor_ashe")
    ready = their_triangle(long_frame([triangle]))

    def ours() -> np.ndarray:
        return br.odp_bootstrap(triangle, draws=BOOTSTRAP_DRAWS, rng=1).sample(
            BOOTSTRAP_DRAWS, rng=2
        )

    def theirs() -> np.ndarray:
        sampler = cl.BootstrapODPSample(n_sims=BOOTSTRAP_DRAWS, random_state=1)
        fit = cl.Chainladder().fit(sampler.fit_transform(ready))
        return np.ravel(fit.ibnr_.sum("origin").values)

    a, b = ours(), theirs()
    # Four standard errors of the difference of two means, and of two standard deviations.
    np.testing.assert_allclose(a.mean(), b.mean(), atol=4 * a.std() * (2 / len(a)) ** 0.5)
    np.testing.assert_allclose(a.std(), b.std(), rtol=4 / len(a) ** 0.5)
    gaps = abs(a.mean() / b.mean() - 1), abs(a.std() / b.std() - 1)
    return ours, theirs, "mean to {:.1%}, standard deviation to {:.1%}".format(*gaps)


def fresh_import() -> tuple[Work, Work, str]:
    def importing(name: str) -> Work:
        return partial(subprocess.run, [sys.executable, "-c", f"import {name}"], check=True)

    return importing("bayesreserve"), importing("chainladder"), ""


def rows() -> Iterator[list[str]]:
    for name, prepare in [
        ("Array to Mack's total error, `taylor_ashe`", one_mack),
        ("Mack on all 779 CAS paid triangles", every_mack),
        (f"{BOOTSTRAP_DRAWS:,} ODP bootstrap reserves", bootstrap),
        ("Import, fresh process", fresh_import),
    ]:
        ours, theirs, agreement = prepare()
        a, b = best_times(ours, theirs)
        yield [name, duration(a), duration(b), f"{b / a:.1f}", agreement]
    yield from map(jags.row, (1_000_000, 100_000))  # the paper's run, and the default


if __name__ == "__main__":
    warnings.filterwarnings("ignore", module="chainladder|numpy|sparse")
    print_table(["Work", "Ours", "Peer", "Times faster", "The answers agree"], rows())
