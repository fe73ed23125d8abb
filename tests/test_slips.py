import io
import pickle
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bayesreserve as br
from bayesreserve import slips

FILE = Path(__file__).parents[1] / "data" / "examples" / "paid_wide.csv"
KEY = ("commercial_auto", 620)  # the company of that file
PAID = br.cas_triangles()[KEY]
C = PAID.cumulative


def doubts(result):
    return [note for note in result.notes if isinstance(note, slips.Slip)]


def says(result, words):
    """Whether the one doubt has these words, and is seen once, however the result is shown."""
    (note,) = doubts(result)
    summary = result.summary()
    shown = [repr(result), result._repr_html_(), str(summary), summary.round()._repr_html_()]
    return words in note and all(text.count(words) == 1 for text in shown)


def quarterly():
    rng = np.random.default_rng(1)
    pattern = np.arange(1, 25) * 0.75 ** np.arange(24)
    X = rng.gamma(30, np.outer(1.02 ** np.arange(24), 10 * pattern))
    X[np.add.outer(range(24), range(24)) > 23] = np.nan
    quarters = pd.period_range("2018Q1", periods=24, freq="Q")
    return br.Triangle(X, incremental=True, origins=quarters, developments=range(3, 75, 3))


SHAPES = {
    "square": PAID,
    "trapezoid": PAID.truncate(6),
    "run-off": br.Triangle(C.iloc[:6]),
    "small": br.Triangle(C.iloc[-5:, :5]),
    "quarterly": quarterly(),
    "incurred": br.load("usaa_incurred"),
    "steady": br.load("usaa_paid"),
    "volatile": br.load("taylor_ashe"),
}
SLIPS = {
    "zeros": (lambda c: c.fillna(0), "fillna(0)"),
    "carried": (lambda c: c.ffill(axis=1), "ffill"),
    "transposed": (lambda c: c.T, "looks transposed"),
    "increments": (lambda c: br.Triangle(c).incremental, "are increments"),
    "years": (
        lambda c: pd.concat([pd.Series(range(1990, 1990 + len(c)), c.index, name="y"), c], axis=1),
        "years",
    ),
    "premiums": (lambda c: pd.concat([2 * c.max(axis=1).rename("p"), c], axis=1), "premiums"),
    "added twice": (lambda c: c.cumsum(axis=1), "added up again"),
}


# Without labels, five years of a growing book look much the same either way round.
CASES = [c for c in product(SLIPS, SHAPES, [True, False]) if c != ("transposed", "small", False)]


@pytest.mark.parametrize(("slip", "shape", "labelled"), CASES)
def test_each_slip_is_named_in_every_shape(slip, shape, labelled):
    make, words = SLIPS[slip]
    right = SHAPES[shape].cumulative
    wrong = make(right)
    if not labelled:
        right, wrong = right.to_numpy(), wrong.to_numpy()
    assert not slips.in_triangle(br.Triangle(right))
    (note,) = slips.in_triangle(br.Triangle(wrong))
    assert words in note


@pytest.mark.parametrize(
    ("method", "data", "words"),
    [
        (br.chain_ladder, C.fillna(0), "Nothing is left to predict"),
        (br.odp, C.ffill(axis=1), "Nothing is left to predict"),
        (br.chain_ladder, br.cas_triangles(completed=True)[KEY], "backtest.cut"),
        (br.chain_ladder, C.iloc[:, :1], "only one development"),
        (br.chain_ladder, C.T, "looks transposed"),
        (br.chain_ladder, br.Triangle(PAID.increments.T, incremental=True), "looks transposed"),
        (
            br.chain_ladder,
            br.Triangle([[10, 15, 16], [11, 17], [12]]).cumulative.T,
            "looks transposed",
        ),
        (br.odp, C.reset_index(), "make it the index"),
        (br.odp, C.reset_index(drop=True).reset_index(), "make it the index"),
    ],
)
def test_a_result_shows_the_slip_in_its_triangle(method, data, words):
    result = method(data)
    assert says(result, words) and says(pickle.loads(pickle.dumps(result)), words)


@pytest.mark.parametrize(
    "column",
    [
        [2019.5, 2019.75, 2020, 2020.25],
        [2019, 2019, 2020, 2020],
        [20193, 20194, 20201, 20202],
        [201911, 201912, 202001, 202002],
        [20171231, 20181231, 20191231, 20201231],
    ],
)
def test_origins_are_recognised_however_they_are_written(column):
    cells = np.column_stack([column, PAID.values[-4:, :4]])
    assert "years" in slips.in_triangle(br.Triangle(cells))[0]


def test_increments_with_a_long_tail_are_recognised():
    text = """year,1,2,3,4,5,6,7,8
2016,2000,2500,1700,1650,1050,700,400,130
2017,2200,2650,2000,1950,1200,750,330,
2018,2250,2200,2150,1400,900,600,,
2019,2300,2800,2750,1650,1100,,,
2020,2500,3200,2700,2000,,,,
2021,3000,3450,2750,,,,,
2022,3450,3400,,,,,,
2023,3200,,,,,,,"""
    frame = pd.read_csv(io.StringIO(text), index_col=0)
    assert says(br.chain_ladder(frame), "incremental=True")
    mended = br.chain_ladder(br.Triangle(frame, incremental=True))
    assert round(mended.total_reserve) == 31_237 and not doubts(mended)


def test_the_advice_on_a_newest_first_frame_leads_to_the_triangle():
    newest_first = C[::-1]
    with pytest.raises(br.DataError, match=r"frame\[::-1\]"):
        br.chain_ladder(newest_first)
    with pytest.raises(br.DataError, match=r"transposed: pass frame\.T\[::-1\]"):
        br.chain_ladder(frame := newest_first.T)
    assert round(br.chain_ladder(frame.T[::-1]).total_reserve) == 99_779
    assert "transposed" in slips.in_triangle(br.Triangle(frame, missing="unknown"))[0]


def test_priors_in_the_order_of_a_newest_first_file():
    table = pd.read_csv(FILE, sep=";", skiprows=3, thousands=" ", nrows=10, index_col=0)
    by_label = 0.7 * table["Premium"]
    by_place = by_label.reset_index(drop=True)
    right = br.bornhuetter_ferguson(PAID, prior_ultimate=by_label)
    assert round(right.total_reserve) == 89_372 and not doubts(right)
    assert says(br.bornhuetter_ferguson(PAID, prior_ultimate=by_place), "reverse order")
    assert says(br.compare_methods(PAID, None, by_place, draws=400), "reverse order")


@pytest.mark.parametrize("shape", ["square", "trapezoid", "run-off", "small", "quarterly"])
def test_reversed_priors_are_found_whatever_their_level(shape):
    triangle = SHAPES[shape]
    ultimates = br.chain_ladder(triangle).ultimate.to_numpy()
    m = ultimates * np.random.default_rng(1).lognormal(0, 0.03, len(ultimates))
    for level in (0.001, 1, 1000):
        assert slips.reversed_priors(triangle, level * m[::-1])
        assert not slips.reversed_priors(triangle, level * m)
    assert not slips.reversed_priors(triangle, np.full(len(m), m.mean()))


def test_labels_that_match_rule_out_reversed_priors():
    key = ("workers_compensation", 1767)
    paid, m = br.cas_triangles()[key], 0.7 * br.cas_premiums().loc[key]
    for unlabelled in (m.to_numpy(), m.tolist(), m.reset_index(drop=True)):
        assert slips.reversed_priors(paid, unlabelled)
    for labelled in (m, m[::-1], m.to_dict()):
        assert not slips.reversed_priors(paid, labelled)
    assert not doubts(br.compare_methods(paid, None, m, draws=100))


def test_swapped_triangles():
    key = ("commercial_auto", 388)
    paid, incurred = br.cas_triangles()[key], br.cas_triangles("case_incurred")[key]
    assert not doubts(br.paid_incurred_chain(paid, incurred))
    assert says(br.paid_incurred_chain(incurred, paid), "look swapped")
    assert says(br.compare_methods(incurred, paid, draws=400), "look swapped")


def test_a_slip_in_the_incurred_triangle_alone():
    incurred = br.cas_triangles("case_incurred")[KEY].values
    assert says(br.paid_incurred_chain(PAID, incurred.T), "On the incurred claims: The triangle")


@pytest.mark.parametrize(("measure", "size"), [("case_incurred", 722), ("incurred", 744)])
def test_swaps_are_caught_on_the_cas_triangles(measure, size):
    """Every pair counts, unless its two triangles are the same and a swap changes nothing."""
    pairs = zip(br.cas_triangles().values(), br.cas_triangles(measure).values(), strict=True)
    pairs = [(p, i) for p, i in pairs if not p.cumulative.equals(i.cumulative)]
    assert len(pairs) == size
    assert np.mean([bool(slips.swapped(i, p)) for p, i in pairs]) >= 0.95
    assert np.mean([bool(slips.swapped(p, i)) for p, i in pairs]) <= 0.02


@pytest.mark.parametrize("measure", ["paid", "case_incurred"])
def test_false_alarms_are_rare_on_the_cas_triangles(measure):
    alarms = [
        (bool(slips.in_triangle(t)), np.nanmin(t.values) > 0)
        for t in br.cas_triangles(measure).values()
    ]
    # Two of the incurred triangles move as much in their late years as in their first.
    assert sum(alarm and positive for alarm, positive in alarms) <= 2 * (measure != "paid")
    assert np.mean([alarm for alarm, _ in alarms]) <= 0.03


def test_no_bundled_triangle_is_doubted():
    triangles = [t for name in br.datasets() if isinstance(t := br.load(name), br.Triangle)]
    assert len(triangles) > 10 and not any(map(slips.in_triangle, triangles))
    assert type(br.chain_ladder(PAID).summary()) is pd.DataFrame


@pytest.mark.parametrize("slip", ["carried", "transposed", "years", "added twice"])
def test_every_method_carries_the_note_and_a_comparison_gives_it_once(slip):
    make, words = SLIPS[slip]
    comparison = br.compare_methods(make(C), draws=400)
    assert says(comparison, words) and words in comparison.notes[0]
    assert len(comparison.results) >= 5
    assert all(words in result.notes[0] for result in comparison.results.values())


def test_a_comparison_gives_the_note_when_no_method_applies():
    cells = -C.T
    cells.iloc[:-1, 0] = np.nan
    comparison = br.compare_methods(br.Triangle(cells, missing="unknown"))
    assert not comparison.results and says(comparison, "looks transposed")


def test_the_checks_take_cells_that_were_never_recorded():
    values = C.mask(np.add.outer(range(10), range(10)) < 3).to_numpy()
    triangle = br.Triangle(values, missing="unknown")
    m = br.cas_premiums().loc[KEY].to_numpy()
    assert not slips.in_triangle(triangle) and not slips.reversed_priors(triangle, m)
    assert slips.reversed_priors(triangle, m[::-1])
    assert slips.swapped(br.cas_triangles("case_incurred")[KEY], triangle)
    assert "transposed" in slips.in_triangle(br.Triangle(values.T, missing="unknown"))[0]
