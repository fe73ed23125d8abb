"""The drifting chain ladder's back-test, as a user would run it, its notes and its speed."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
from measure import Work, best_times, duration, peak_megabytes, print_table
from methods import SIZES, portfolio

import bayesreserve as br
from bayesreserve import backtest
from bayesreserve.teaching.experiments import backtest_study as study
from bayesreserve.teaching.experiments import drift

DRAWS = 2000
NOTES = {
    "Far": "far from the paid chain ladder",
    "One cell": "rests on one cell",
    "Growth": "a year from origin to origin",
    "Sparse": "too sparse",
}


def from_paid(paid: br.Triangle) -> br.DriftingResult:
    return br.drifting_chain_ladder(paid, draws=DRAWS, rng=1)


def from_both(paid: br.Triangle, incurred: br.Triangle) -> br.DriftingResult:
    return br.drifting_chain_ladder(paid, incurred, draws=DRAWS, rng=1)


def back_tests() -> Iterator[list[str]]:
    methods: dict[str, Callable[..., br.TriangleResult]] = {
        "Mack": br.chain_ladder,
        "paid": from_paid,
        "paid and incurred": from_both,
    }
    for group, squares in {"Panel": study.panel(), "Hold-out": study.set_aside()}.items():
        tests = {name: squares.test(method, draws=DRAWS) for name, method in methods.items()}
        scores = backtest.compare(tests)["score"]
        for name, test in tests.items():
            yield [
                f"{group}, {name}",
                f"{len(test.refusals)} of {len(squares.paid)}",
                f"{test.distance:.3f} ({backtest.critical_distance(len(test.outcomes)):.3f})",
                *(f"{test.coverage(level):.1%}" for level in (0.9, 0.99)),
                f"{scores[name] / scores['Mack']:.3f}",
            ]


def next_diagonals() -> Iterator[list[str]]:
    panel = study.panel()
    for name, used in {"paid": drift.PAID, "paid and incurred": tuple(drift.OFF)}.items():
        found = (drift.next_diagonal(panel, years, *used) for years in (8, 9))
        yield [name, *(f"{backtest.coverage(u, 0.9):.1%}" for u in found)]


def noted(*triangles: br.Triangle) -> list[bool]:
    """Whether a fit has each of the notes, and any of them."""
    text = " ".join(br.drifting_chain_ladder(*triangles, draws=500, rng=1).notes)
    found = [words in text for words in NOTES.values()]
    return [*found, any(found)]


def shares(name: str, found: list[list[bool]]) -> list[str]:
    return [name, str(len(found)), *(f"{share:.0%}" for share in np.mean(found, axis=0))]


def note_rates() -> Iterator[list[str]]:
    """The notes on every triangle of 1997 that has a payment, and the misses with each."""
    paid, incurred = br.cas_triangles(), br.cas_triangles("case_incurred")
    squares = {k: v for k, v in br.cas_triangles(completed=True).items() if paid[k].latest.any()}
    alone = {key: noted(paid[key]) for key in squares}
    for group, keys in {"Panel": study.panel().paid, "Hold-out": study.set_aside().paid}.items():
        yield shares(f"{group}, paid", [alone[key] for key in keys])
        yield shares(f"{group}, paid and incurred", [noted(paid[k], incurred[k]) for k in keys])
    yield shares("All, paid", list(alone.values()))
    test = backtest.run(partial(br.drifting_chain_ladder, draws=2), squares, draws=500, rng=1)
    for name, state in {"with": True, "without": False}.items():
        parts = (test.on(k for k in alone if alone[k][n] == state) for n in range(len(NOTES) + 1))
        yield [f"All, 90% covers {name} the note", "", *(f"{p.coverage(0.9):.0%}" for p in parts)]


def planted_faults() -> Iterator[list[str]]:
    """The notes on the panel, after a fault is put in at a random place."""
    panel, rng, years = study.panel(), np.random.default_rng(1), np.arange(10)[:, None]
    found: dict[str, list[list[bool]]] = {}
    for key in panel.paid:
        C, H = (backtest.cut(squares[key]).values for squares in (panel.paid, panel.incurred))
        i, spiked, mistyped = rng.integers(9), C.copy(), H.copy()
        spiked[i, 9 - i] *= 2
        mistyped[tuple(rng.choice(np.argwhere(~np.isnan(H))))] *= 10
        faults = {
            "A latest paid amount doubled": [spiked],
            "An incurred amount times 10": [C, mistyped],
            "Growth of 60% a year added": [C * 1.6**years],
        }
        for name, cells in faults.items():
            found.setdefault(name, []).append(noted(*map(br.Triangle, cells)))
    return (shares(name, rows) for name, rows in found.items())


def speeds() -> Iterator[list[str]]:
    for name, used in {"paid": 1, "paid and incurred": 2}.items():
        fits = [partial(from_both if used > 1 else from_paid, *portfolio(n)[:used]) for n in SIZES]
        draws = [partial(fit().sample, DRAWS, rng=1) for fit in fits]
        works: dict[str, Sequence[Work]] = {"Fit": fits, "Sample": draws}
        for work, calls in works.items():
            pairs = zip(best_times(*calls, repeats=3), map(peak_megabytes, calls), strict=True)
            cells = (f"{duration(time)}, {memory:.1f} MB" for time, memory in pairs)
            yield [f"{work}, {name}", *cells]


if __name__ == "__main__":
    heads = ["Refused", "Distance (critical)", "90% covers", "99% covers", "Score over Mack's"]
    print_table(["Portfolios and data", *heads], back_tests())
    print_table(["Next diagonal, 90% covers", "From 1995", "From 1996"], next_diagonals())
    print_table(["Notes", "Triangles", *NOTES, "Any"], [*note_rates(), *planted_faults()])
    print_table(["Work", *(f"{n} periods" for n in SIZES)], speeds())
