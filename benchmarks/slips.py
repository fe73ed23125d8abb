"""The checks for slips on the CAS triangles: how many slips they catch, and their false alarms."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from measure import print_table

import bayesreserve as br
from bayesreserve import slips

Trials = list[tuple[tuple[str, ...], tuple[str, ...], bool]]  # notes: slipped, right; is it full?

# What is done to the triangle, and the words of the note that must answer it.
SLIPS: dict[str, tuple[Callable[[br.Triangle], Any], str]] = {
    "`fillna(0)`": (lambda t: t.cumulative.fillna(0), "Nothing is left"),
    "`ffill(axis=1)`": (lambda t: t.cumulative.ffill(axis=1), "Nothing is left"),
    "Years as the first column": (lambda t: t.cumulative.reset_index().to_numpy(), "years"),
    "Transposed, with labels": (lambda t: t.cumulative.T, "transposed"),
    "Transposed, a bare array": (lambda t: t.values.T, "transposed"),
    "Increments as cumulative": (lambda t: t.increments, "are increments"),
    "Cumulative as increments": (lambda t: t.values.cumsum(axis=1), "added up again"),
}


def is_full(triangle: br.Triangle) -> bool:
    """Whether every observed amount is positive."""
    return bool(np.nanmin(triangle.values) > 0)


def share(flags: list[bool]) -> str:
    return f"{sum(flags)} of {len(flags)} ({np.mean(flags):.1%})"


def row(name: str, data: str, trials: Trials, words: str) -> list[str]:
    """Slips caught and false alarms, among all the trials and among the full triangles."""
    cells = []
    for chosen in (trials, [trial for trial in trials if trial[2]]):
        cells.append(share([words in " ".join(slipped) for slipped, _, _ in chosen]))
        cells.append(share([words in " ".join(right) for _, right, _ in chosen]))
    return [name, data, *cells]


def tried(slip: Callable[[br.Triangle], Any], triangles: list[br.Triangle]) -> Trials:
    return [
        (slips.in_triangle(br.Triangle(slip(t))), slips.in_triangle(t), is_full(t))
        for t in triangles
    ]


def triangle_rows(measure: str) -> Iterator[list[str]]:
    labelled = {k: t for k, t in br.cas_triangles(measure).items() if np.nanmax(abs(t.values)) > 0}
    bare = [br.Triangle(t.values) for t in labelled.values()]
    for name, (slip, words) in SLIPS.items():
        triangles = list(labelled.values()) if "labels" in name or "Years" in name else bare
        yield row(name, measure, tried(slip, triangles), words)
    falls = [(slips.falling(br.Triangle(t.increments)), slips.falling(t), is_full(t)) for t in bare]
    yield row("Increments as cumulative, the note on falling totals", measure, falls, "often fall")
    short = tried(lambda t: t.values.T, [t.truncate(5) for t in bare])
    yield row("Transposed, a bare array of five ages", measure, short, "transposed")

    premiums = br.cas_premiums()
    priors = [(t, 0.7 * premiums.loc[key].to_numpy()) for key, t in labelled.items()]
    priors = [(t, m) for t, m in priors if (m > 0).all()]
    trials = [
        (slips.in_triangle(br.Triangle(np.c_[m / 0.7, t.values])), slips.in_triangle(t), is_full(t))
        for t, m in priors
    ]
    yield row("Premiums as the first column", measure, trials, "premiums")
    for name, least in (("Priors reversed", 1), ("Priors reversed, doubled or halved", 2)):
        trials = [
            (slips.reversed_priors(t, m[::-1]), slips.reversed_priors(t, m), is_full(t))
            for t, m in priors
            if max(m[0] / m[-1], m[-1] / m[0]) >= least
        ]
        yield row(name, measure, trials, "reverse")


def rows() -> Iterator[list[str]]:
    for pair in zip(triangle_rows("paid"), triangle_rows("case_incurred"), strict=True):
        yield from pair
    for measure in ("case_incurred", "incurred"):
        pairs = zip(br.cas_triangles().values(), br.cas_triangles(measure).values(), strict=True)
        trials = [
            (
                slips.swapped(other, paid),
                slips.swapped(paid, other),
                is_full(paid) and is_full(other),
            )
            for paid, other in pairs
            if not np.array_equal(paid.values, other.values, equal_nan=True)
        ]
        yield row("Swapped with paid", measure, trials, "swapped")


if __name__ == "__main__":
    header = [
        "Slip",
        "Data",
        "Caught",
        "False alarms",
        "Caught, positive",
        "False alarms, positive",
    ]
    print_table(header, rows())
