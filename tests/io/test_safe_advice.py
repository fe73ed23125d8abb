"""Whatever a message offers, a user who does it gets the right triangle or a refusal.

The user in these tests does not know what is wrong with the file, and tries every offer.
"""

import ast
import io
import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bayesreserve as br
from bayesreserve.io.reading import advice

CASES = Path(__file__).parent / "cases"
OFFER = re.compile(r"\b([a-z_]+)=(\{[^}]*\}|\"[^\"]*\"|True|False|\d+)")
SEEDS = [*range(3), *(pytest.param(k, marks=pytest.mark.exhaustive) for k in range(3, 30))]
pytestmark = pytest.mark.filterwarnings("ignore::bayesreserve.errors.DataWarning")


def every_end(source, **options):
    """The triangles at which the offers of refusals and warnings lead, however they are taken."""
    ends, seen, waiting = [], [], [options]
    while waiting:
        seen.append(options := waiting.pop())
        try:
            reading = br.inspect_file(source, **options)
            ends.append(reading.triangle)
            said = " ".join(reading.warnings)
        except br.DataError as error:
            said = str(error)
        offers = [options | {k: ast.literal_eval(v)} for k, v in OFFER.findall(said)]
        waiting += [offer for offer in offers if offer not in seen]
    return ends


def is_one_of(triangle, tables):
    return any(np.array_equal(triangle.values, table, equal_nan=True) for table in tables)


def claims(rng, n, ahead=0):
    """Cumulative claims, known up to ``ahead`` periods beyond the usual diagonal."""
    X = np.ceil(rng.uniform(600, 1400, (n, n)) * rng.uniform(0.4, 0.7) ** np.arange(n))
    known = np.add.outer(np.arange(n) - ahead, range(n)) < n
    return np.where(known, X.cumsum(axis=1), np.nan)


def wide(C, rng):
    n = len(C)
    origins = [[*range(2011, 2011 + n)], [*range(1, n + 1)], [f"AY {2011 + i}" for i in range(n)]]
    ages = [[*range(1, n + 1)], [*range(n)], [*range(12, 12 * n + 1, 12)]][rng.integers(3)]
    rows = zip(origins[rng.integers(3)], C.tolist(), strict=True)
    return [["Year", *ages[: C.shape[1]]], *([origin, *row] for origin, row in rows)]


def saved(rows, rng):
    width = max(map(len, rows))
    frame = pd.DataFrame([[*row, *[None] * (width - len(row))] for row in rows], dtype=object)
    if rng.random() < 0.15:
        frame.to_excel(buffer := io.BytesIO(), index=False, header=False)
        return buffer.getvalue()
    return frame.to_csv(sep=",;\t"[rng.integers(3)], index=False, header=False)


def side_by_side(left, right, gap):
    width = max(map(len, left)) + gap
    left, right = (rows + [[]] * (len(left) + len(right)) for rows in (left, right))
    return [[*a, *[None] * (width - len(a)), *b] for a, b in zip(left, right, strict=False)]


def workings(C, rng):
    f = np.nansum(C[:-1, 1:], axis=0) / np.nansum(np.where(np.isnan(C[:, 1:]), 0, C[:, :-1]), 0)
    rows = [
        ["my ratio", *f.round(4)],
        ["s2", *rng.uniform(1, 50, len(f)).round(1)],
        ["Last 3", None, *f.round(4)],
        ["5 yr wtd", *f.round(4), 1.0],
        ["Selected", *f.round(2), 1.05],
        ["Reserve", 19304],
        ["n", *range(len(C), 0, -1)],
        [None, *np.nanmax(C, axis=0)],
    ]
    return [rows[k] for k in rng.permutation(len(rows))[: rng.integers(1, 5)]]


def workings_under(rng, n):
    C = claims(rng, n)
    header, *rows = wide(np.nan_to_num(C) if rng.random() < 0.3 else C, rng)
    order = -1 if rng.random() < 0.3 else 1
    return [header, *rows[::order], *[[]] * rng.integers(2), *workings(C, rng)], [C]


def workings_beside(rng, n):
    C = claims(rng, n)
    names = rng.choice(["Ultimate", "IBNR", "s2", "Q75", "f 1", "Mine"], 2, replace=False)
    columns = [[*names], *rng.integers(100, 9000, (n, 2)).tolist()]
    return side_by_side(wide(C, rng), columns, rng.integers(2)), [C]


def two_tables(rng, n, second=None):
    tables = [claims(rng, n), claims(rng, n)]
    first, other = wide(tables[0], rng), wide(second(tables[0]) if second else tables[1], rng)
    for k, rows in enumerate((first, other)[:: rng.choice([1, -1])]):
        if rng.random() < 0.4:
            rows.insert(1, [])
        if rng.random() < 0.4:
            rows[:] = side_by_side([[f"Table {k + 1}:"]], rows, 0)
        elif rng.random() < 0.5:
            rows.insert(0, ["Motor"])
    if rng.random() < 0.5:
        level = (first[0] == ["Motor"]) == (other[0] == ["Motor"])
        return side_by_side(first, other, rng.integers(2) if level else 1), tables
    return [*first, *[[]] * rng.integers(3), *other], tables


def with_link_ratios(rng, n):
    rows, tables = two_tables(rng, n, lambda C: (C[:-1, 1:] / C[:-1, :-1]).round(4))
    return rows, tables[:1]


def header_across_a_gap(rng, n):
    C = claims(rng, n)
    extra = [["Ultimate", "Total"], *rng.integers(3000, 9000, (n, 2)).tolist()]
    header, *rows = side_by_side(wide(C, rng), extra, 0)[: n + 1]
    table = [header, *[[]] * rng.integers(1, 3), *rows]
    return side_by_side(table, table, 1), [C]


KINDS = [workings_under, workings_beside, two_tables, with_link_ratios, header_across_a_gap]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", KINDS)
def test_every_offer_leads_to_a_table_of_claims_and_one_leads_to_the_first(kind, seed):
    rng = np.random.default_rng(seed)
    rows, tables = kind(rng, rng.integers(5, 9))
    ends = every_end(saved(rows, rng))
    assert all(is_one_of(end, tables) for end in ends)
    assert any(is_one_of(end, tables[:1]) for end in ends)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("missing", ["unchanged", "zero"])
def test_filling_blanks_never_makes_origins_of_workings(missing, seed):
    rng = np.random.default_rng(seed)
    C = claims(rng, rng.integers(5, 9))
    header, *rows = wide(C, rng)
    rows += workings(C, rng)
    for table in ([header, *rows], [row[1:] for row in rows]):  # with labels, and without
        assert all(is_one_of(end, [C]) for end in every_end(saved(table, rng), missing=missing))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("incremental", [False, True])
def test_an_uneven_diagonal_is_shown_and_never_filled(incremental, seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(6, 10)
    ahead = np.arange(n) >= rng.integers(3, n - 2)
    C = claims(rng, n, (ahead if seed % 3 else ~ahead) * rng.integers(1, 3))
    amounts = np.diff(C, prepend=0) if incremental else C
    cells = [[2011 + i, j, x] for (i, j), x in np.ndenumerate(amounts) if x == x]
    for rows in (wide(amounts, rng), [["origin", "dev", "paid"], *cells]):
        source = saved(rows, rng)
        for missing in (None, "zero" if incremental else "unchanged"):
            with pytest.raises(br.DataError, match=r"(?i)origin") as caught:
                br.read_triangle(source, incremental=incremental, missing=missing)
            assert not OFFER.search(str(caught.value))
            with pytest.raises(br.DataError) as caught:
                br.Triangle(amounts, incremental=incremental, missing=missing)
            assert not OFFER.search(str(caught.value))


@pytest.mark.parametrize("seed", SEEDS)
def test_slowly_shrinking_or_level_increments_draw_the_note(seed):
    rng = np.random.default_rng(seed)
    for shrinks in (0.85, 0.95, 0.99, 1):
        n = rng.integers(8, 13)
        X = 1000 * shrinks ** np.arange(n) * rng.lognormal(0, rng.uniform(0.01, 0.2), (n, n))
        X[:, 0] *= rng.choice([1, 0.6])  # the first period is often a short one
        X[np.add.outer(range(n), range(n)) >= n] = np.nan
        reading = br.inspect_file(saved(wide(X.round(), rng), rng))
        assert "incremental=True" in " ".join([*reading.warnings, *reading.notes])
        assert "incremental=True" in " ".join(br.chain_ladder(reading.triangle).notes)


def test_a_reserve_below_zero_draws_the_note_from_every_method():
    C = claims(np.random.default_rng(0), 7)
    C[0, -1] = 0.6 * C[0, -2]  # the only fall
    results = br.compare_methods(C, 1.1 * C, np.nanmax(C, axis=1), draws=100).results
    assert len(results) >= 8 and results["Chain ladder, Mack"].total_reserve < 0
    assert all("incremental=True" in " ".join(fit.notes) for fit in results.values())
    assert not br.chain_ladder(claims(np.random.default_rng(0), 7)).notes


def test_link_ratios_that_are_given_for_claims_draw_a_note():
    ratios = br.load("taylor_ashe").link_ratios.iloc[:-1]
    assert "link ratios" in br.chain_ladder(ratios).notes[0]
    assert "link ratios" in br.inspect_file(ratios).warnings[0]
    assert not br.chain_ladder(br.load("taylor_ashe").values / 3.9e6).notes  # claims that end at 1


def listing(rng, size=150):
    loss = pd.Timestamp("2021-01-01") + pd.to_timedelta(rng.integers(1300, size=size), "D")
    paid = loss + pd.to_timedelta(rng.exponential(200, size).astype(int), "D")
    table = pd.DataFrame({"loss date": loss, "paid date": paid})
    ends = [
        day for day in pd.date_range("2021-01-01", "2024-07-01") if day.day > 27 or day.day == 1
    ]
    edges = pd.DataFrame({"loss date": [d.replace(day=1) for d in ends], "paid date": ends})[::3]
    leap = pd.DataFrame({"loss date": loss.min(), "paid date": pd.to_datetime(LEAP_DAYS)})
    table = pd.concat([table, edges, leap], ignore_index=True)
    return table.assign(amount=rng.integers(1, 1000, len(table)))


LEAP_DAYS = ["2023-02-28", "2024-02-28", "2024-02-29", "2024-03-01"]
DAYS = [
    *(("year", day) for day in pd.date_range("2024-02-01", "2024-02-29")),
    *(("year", day) for day in ("2023-02-28", "2023-12-15", "2024-01-20", "2024-06-30")),
    *(("quarter", day) for day in ("2024-05-29", "2024-05-30", "2024-05-31", "2024-04-30")),
    ("half-year", "2023-08-30"),
    ("month", "2021-10-30"),
]


@pytest.mark.parametrize(("period", "day"), DAYS, ids=str)
def test_a_listing_valued_on_any_day_is_the_direct_sum(period, day):
    table, day = listing(np.random.default_rng(1)), pd.Timestamp(day)
    found = br.read_triangle(table, incremental=True, add_up=True, period=period, as_at=day)
    months = {"year": 12, "half-year": 6, "quarter": 3, "month": 1}[period]
    origin = (12 * (table["loss date"].dt.year - 2021) + table["loss date"].dt.month - 1) // months
    newest = (12 * (day.year - 2021) + day.month - 1) // months
    expected = np.full((newest + 1, newest + 1), np.nan)
    for back in range(newest + 1):
        valued = day - pd.DateOffset(months=back * months)
        valued += pd.offsets.MonthEnd(0) if day.is_month_end else pd.Timedelta(0)
        sums = table["amount"].where(table["paid date"] <= valued, 0).groupby(origin).sum()
        for i in range(newest + 1 - back):
            expected[i, newest - back - i] = sums[i]
    np.testing.assert_array_equal(found.values, expected)


def test_payments_that_are_dated_only_by_month_keep_periods_of_one_length():
    table = listing(np.random.default_rng(2), 20)[:20]
    table["paid date"] = table["paid date"].dt.strftime("%Y-%m")
    options = {"incremental": True, "add_up": True, "period": "year"}
    inside, before = (
        br.read_triangle(table, **options, as_at=x) for x in ("2023-07-15", "2023-06")
    )
    np.testing.assert_array_equal(inside.values, before.values)


def test_a_date_long_after_the_last_payment_draws_a_warning():
    with warnings.catch_warnings(), pytest.raises(br.DataWarning, match='as_at="2023-07-19"'):
        warnings.simplefilter("error")
        options = {"incremental": True, "add_up": True, "period": "year", "as_at": 2025}
        br.read_triangle(CASES / "transactions.csv", **options)


@pytest.mark.parametrize("mark", " \t,;")
def test_a_long_table_with_the_row_names_of_r(mark):
    text = (CASES / "r_row_names.txt").read_text().replace(" ", mark)
    assert br.chain_ladder(br.read_triangle(text)).total_reserve == pytest.approx(
        31926.67, abs=0.01
    )


def test_the_files_that_are_refused_say_why():
    with pytest.raises(br.DataError, match=r"OpenDocument.*\.ods\. Save"):
        br.read_triangle(CASES / "libreoffice.ods")
    with pytest.raises(br.DataError, match=r"step: origins 2017, 2018, 2019, 2020 .* origin 2021"):
        br.read_triangle(CASES / "uneven_diagonal.csv", missing="unchanged")


def test_rows_that_stop_on_several_diagonals_are_not_filled():
    C = claims(np.random.default_rng(0), 8, -np.array([0, 1, 2, 1, 2, 3, 0, 0]))
    cells = [[2011 + i, j, x] for (i, j), x in np.ndenumerate(C) if x == x]
    table = pd.DataFrame(cells, columns=["origin", "dev", "paid"])
    assert not every_end(table) and not every_end(table, missing="unchanged")


def test_single_payments_by_lag_need_not_reach_the_diagonal():
    rows = [(2020 + i, j, 5) for i, n in enumerate([3, 2, 2, 1]) for j in range(n)] * 2
    table = pd.DataFrame(rows, columns=["origin", "lag", "paid"])
    found = br.read_triangle(table, add_up=True, incremental=True)
    assert found.latest.tolist() == [30, 20, 20, 10] and found.shape == (4, 4)


def test_a_first_age_under_a_wrong_heading_is_not_left_out():
    rng = np.random.default_rng(0)
    rows = wide(claims(rng, 6), rng)
    rows[0][1] = "First"
    assert not every_end(saved(rows, rng))


def test_a_second_fault_is_named_in_place_of_advice_that_would_fail():
    text = (CASES / "transactions.csv").read_text() + "2023-05-01,2022-01-07,10\n"
    with pytest.raises(br.DataError, match=r"scattered.*line 9 is dated before") as caught:
        br.read_triangle(text)
    assert "period=" not in str(caught.value)


def as_list(X):
    cells = [[2011 + i, j, x] for (i, j), x in np.ndenumerate(X) if x == x]
    return pd.DataFrame(cells, columns=["origin", "dev", "paid"])


def increments(*rows):
    """A square in which x marks a payment, and a point a period with none."""
    return np.array(
        [[100.0 if mark == "x" else np.nan for mark in row.ljust(len(rows))] for row in rows]
    )


SPARSE = increments("x.x", "x...x", "xxxx", ".xx", "x", ".x", "x")
SOON_SETTLED = increments(*("x" * n for n in (3, 4, 3, 5, 4, 3, 3, 3, 2, 1)))


@pytest.mark.parametrize("X", [SPARSE, SOON_SETTLED], ids=["sparse", "soon settled"])
def test_quiet_periods_are_not_taken_for_a_step_in_the_diagonal(X):
    n, options = len(X), {"incremental": True, "missing": "zero"}
    C = np.where(np.add.outer(range(n), range(n)) < n, np.nancumsum(X, axis=1), np.nan)
    rng = np.random.default_rng(0)
    for source in (saved(wide(X, rng), rng), as_list(X)):
        assert is_one_of(br.read_triangle(source, **options), [C])
    assert is_one_of(br.Triangle(X, **options), [C])


def test_one_gap_does_not_excuse_a_step_in_the_diagonal():
    X = increments("xx.xxxx", "xxxxxx", "xxxxx", "xxxx", "xxx", "xx", "xx", "x")
    with pytest.raises(br.DataError, match="has a step"):
        br.read_triangle(as_list(X), incremental=True, missing="zero")


def test_a_sparse_list_whose_newest_origin_has_paid_nothing():
    X = increments("x.x", "xx..x", ".x", "x", "x", "")
    with pytest.warns(br.DataWarning, match="through origin 2012, development 4"):
        found = br.read_triangle(as_list(X), incremental=True, missing="zero")
    assert found.latest.tolist() == [200, 300, 100, 100, 100]
    assert found.latest_index.tolist() == [5, 4, 3, 2, 1]


@pytest.mark.parametrize(("trials", "offered"), [(0, False), (2, True)])
def test_an_option_that_was_not_tried_is_not_offered(monkeypatch, trials, offered):
    monkeypatch.setattr(advice, "_MOST_CELLS", 0)  # as if the sheet were very large
    monkeypatch.setattr(advice, "_FEWEST_TRIALS", trials)
    C = claims(np.random.default_rng(0), 6)
    C[1, 2] = np.nan
    with pytest.raises(br.DataError, match="origin 2012, development 2 is missing") as caught:
        br.read_triangle(as_list(C))
    assert ("missing=" in str(caught.value)) == offered


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ('"Var1" "Var2" "Freq"', '"{k}" "{i}" "{j}" {x}'),
        ('"","Var1","Var2","value"', '"{k}",{i},{j},{x}'),
        ("Var1,Var2,value", "{i},{j},{x}"),
        ('"origin" "dev" "value"', '"{i}-{j}" {i} {j} {x}'),
        ('"origin" "dev" "value"', '"{i}.{j}" {i} {j} {x}'),
    ],
)
def test_long_tables_with_the_names_that_r_makes_up(header, row):
    C = claims(np.random.default_rng(0), 6)
    cells = enumerate(np.ndenumerate(np.where(np.isnan(C), "NA", C.astype(str)).T), 1)
    lines = [row.format(k=k, i=2011 + i, j=j + 1, x=x) for k, ((j, i), x) in cells]
    assert is_one_of(br.read_triangle("\n".join([header, *lines])), [C])


def test_increments_that_build_up_and_then_stay_level_draw_the_note():
    X = [[50, 120, 150, 141, 149, 135], [55, 118, 160, 165, 152], [52, 130, 155, 148]]
    X += [[60, 128, 170], [58, 140], [63]]
    fit = br.chain_ladder([[10 * x for x in row] for row in X])
    assert "incremental=True" in " ".join(fit.notes)


def test_workings_above_the_origins_are_named_first():
    rng = np.random.default_rng(0)
    header, *rows = wide(claims(rng, 6), rng)
    with pytest.raises(br.DataError, match=r"^The row 'Pick' was read as an origin"):
        br.read_triangle(saved([header, ["Pick", 1.9, 1.3, 1.1, 1.05, 1.02], *rows], rng))
