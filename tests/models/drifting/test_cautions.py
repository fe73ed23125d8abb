"""The notes on when to doubt the drifting chain ladder."""

import numpy as np
import pytest

import bayesreserve as br
from bayesreserve.models.drifting import cautions

pytestmark = pytest.mark.filterwarnings("error")

PAID, INCURRED = (br.Triangle(br.load(f"usaa_{kind}").values) for kind in ("paid", "incurred"))
FAR, ONE_CELL, SPARSE = "far from the paid chain ladder", "rests on one cell", "too sparse"


def notes(*triangles, **options):
    return " ".join(br.drifting_chain_ladder(*triangles, draws=200, rng=1, **options).notes)


def times(triangle, cell, factor):
    values = triangle.values.copy()
    values[cell] *= factor
    return br.Triangle(values)


def book(sizes, per_year=1):
    """A regular triangle whose origins have these sizes."""
    n = len(sizes)
    X = np.outer(sizes, 0.6 ** (np.arange(n) / per_year))
    X *= np.random.default_rng(1).gamma(400, 1 / 400, X.shape)
    return br.Triangle(np.where(np.add.outer(range(n), range(n)) < n, X.cumsum(axis=1), np.nan))


@pytest.mark.parametrize("name", ["small_paid", "taylor_ashe", "abc", "wuthrich_merz_cumulative"])
def test_a_regular_triangle_gets_no_note(name):
    assert not notes(br.load(name))


@pytest.mark.parametrize("i", [0, 2, 5])
def test_a_spike_on_the_latest_diagonal_is_named(i):
    spiked = times(PAID, (i, 9 - i), 2)
    assert f"paid amount at {PAID.cell_name(i, 9 - i)} is" in notes(spiked)


@pytest.mark.parametrize("cell", [(0, 9), (1, 7), (4, 5), (8, 1), (9, 0)])
def test_an_incurred_cell_ten_times_too_large_is_named(cell):
    mistyped = times(INCURRED, cell, 10)
    assert f"incurred amount at {PAID.cell_name(*cell)} is" in notes(PAID, mistyped)
    assert not notes(PAID, mistyped, incurred_weight=0).count(ONE_CELL)


def test_the_reserve_without_the_odd_cell_is_that_of_the_clean_triangle():
    clean = br.drifting_chain_ladder(PAID, INCURRED, draws=500, rng=1)
    assert ONE_CELL not in " ".join(clean.notes)
    said = notes(PAID, times(INCURRED, (4, 5), 10))
    figure = float(said.split("would be about ")[1].split()[0].replace(",", ""))
    assert figure == pytest.approx(clean.total_reserve, rel=0.06)  # it has two digits


def test_a_spike_takes_the_reserve_far_from_the_chain_ladders():
    assert FAR in notes(times(br.load("taylor_ashe"), (3, 6), 2))


def test_the_chain_ladder_that_is_quoted_is_the_librarys():
    ladder = br.chain_ladder(PAID).total_reserve
    for ratio, far in {0.6: True, 0.7: False, 1.45: False, 1.55: True, -1: True}.items():
        said = cautions.far_from_chain_ladder(PAID, ratio * ladder)
        assert any(f"ladder's {ladder:,.0f}." in note for note in said) == far


def test_growth_beyond_the_limit_is_noted():
    i = np.arange(10)
    assert not notes(book(1.2**i))
    assert "grow by 6" in notes(book(1.6**i))
    assert ONE_CELL not in notes(book(1.6**i))
    assert "shrink by 4" in notes(book(0.6**i))
    assert "latest three years" in notes(book(1.4 ** np.maximum(i - 6, 0)))
    assert "grow by" not in notes(book(1.6**i), credibility=1)
    quarters = book(1.6 ** (np.arange(12) / 4), per_year=4)
    assert "grow by" in notes(quarters, periods_per_year=4)
    assert "grow by" not in notes(quarters, periods_per_year=1)


def test_few_payments_are_noted_but_a_short_tail_is_not():
    X = PAID.increments
    rare = np.where(np.random.default_rng(1).random(X.shape) < 0.3, X, 0 * X)
    assert SPARSE in notes(br.Triangle(rare, incremental=True))
    short = book(np.ones(20)).increments * (np.arange(20) < 3)
    assert SPARSE not in notes(br.Triangle(short, incremental=True))
    assert "times the dispersion" in notes(
        br.Triangle([[9, 9.5, 40, 41], [8, 60, 61], [9, 10], [7]])
    )


def test_the_notes_leave_the_random_stream_alone(monkeypatch):
    def fitted():
        rng = np.random.default_rng(1)
        fit = br.drifting_chain_ladder(times(PAID, (2, 7), 2), draws=200, rng=rng)
        return ONE_CELL in " ".join(fit.notes), fit.total_reserve, rng.random()

    noted, *figures = fitted()
    monkeypatch.setattr(cautions, "one_cell", lambda *_: [])
    assert noted and fitted() == (False, *figures)
