"""missing=, cells=, as_at=, add_up= and period=, and labels that take two columns."""

import datetime
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bayesreserve as br

pytestmark = pytest.mark.filterwarnings("error")

CASES = Path(__file__).parent / "cases"
ROWS = [[10, 20, 25], [11, 21], [12]]
WIDE = "year,1,2,3\n2021,10,20,25\n2022,11,21\n2023,12\n"
SQUARE = "year,1,2,3\n2021,10,20,25\n2022,11,21,26\n2023,12,22,28\n"
PAYMENTS = {"incremental": True, "add_up": True, "period": "year"}
#: Seven quarterly origins, each of which pays 1 a quarter.
QUARTERS = pd.DataFrame(
    [(f"{2021 + q // 4}Q{q % 4 + 1}", 3 * j, j) for q in range(7) for j in range(1, 8 - q)],
    columns=["origin", "dev", "paid"],
)


def rows(source, **options):
    found = br.read_triangle(source, **options)
    return [[*row[: end + 1]] for row, end in zip(found.values, found.latest_index, strict=True)]


@pytest.mark.parametrize(
    ("as_at", "first_row"),
    [
        *((x, [567, 777]) for x in (2022, "2022", np.int64(2022), np.datetime64("2022-12-31"))),
        *((x, [352, 697, 825]) for x in ("2023Q2", "2023-06", "30 June 2023", "2023-09-29")),
        *((x, [198, 640, 804]) for x in (datetime.date(2023, 3, 31), pd.Timestamp("2023-06-29"))),
        (2030, [473, 742, 841]),
    ],
)
def test_valuations_are_counted_back_from_the_cut(as_at, first_row):
    assert rows(CASES / "mixed_periods.csv", period="year", as_at=as_at)[0] == first_row


@pytest.mark.parametrize(
    ("origins", "ages", "as_at"),
    [
        (["2021", "2022", "2023"], "12,24,36", "2023-12-31"),
        (["2021", "2022", "2023"], "0,12,24", 2023),
        (["2021", "2022", "2023"], "6,18,30", "2023-06-30"),
        (["2021", "2022", "2023"], "a,b,c", "2024-01-30"),
        (["2021-12-31", "2022-12-31", "2023-12-31"], "0,1,2", 2023),
        (["2021-07-01", "2022-07-01", "2023-07-01"], "1,2,3", "2024-06-30"),
        (["2021-06-30", "2022-06-30", "2023-06-30"], "1,2,3", "2023-06-30"),
        (["2020/21", "2021/22", "2022/23"], "1,2,3", "2022/23"),
        (["2022Q4", "2023Q1", "2023Q2"], "1,2,3", "2023-06-30"),
        (["2003-02", "2004-01", "2004-02"], "6,12,18", "2004-02"),
        (["1", "2", "3"], "1,2,3", 3),
    ],
)
def test_a_square_is_cut_whatever_its_labels(origins, ages, as_at):
    lines = [f"{x},{line[5:]}" for x, line in zip(origins, SQUARE.split()[1:], strict=True)]
    for order in (1, -1):
        assert rows("\n".join([f"origin,{ages}", *lines[::order]]), as_at=as_at) == ROWS


def test_a_full_square_says_how_to_cut_it():
    assert "as_at=2023" in br.inspect_file(SQUARE).notes[-1]
    with pytest.raises(br.DataError, match="Nothing was known"):
        br.read_triangle(SQUARE, as_at=2001)


def test_quarterly_origins_are_added_up_to_years():
    yearly = [[3 + 2 + 1, 7 + 6 + 5 + 4], [3 + 2 + 1]]  # at the third quarter of each year
    wide = QUARTERS.pivot(index="origin", columns="dev", values="paid")
    for source in (QUARTERS, wide, wide.fillna(0), wide.assign(premium=5.0)):
        assert rows(source, period="year") == yearly
    assert rows(QUARTERS.assign(paid=1), period="year", incremental=True) == yearly
    reading = br.inspect_file(wide.assign(premium=5.0), period="year")
    assert reading.premium.to_dict() == {2021: 20, 2022: 15}
    halves = br.read_triangle(QUARTERS, period="half-year")
    assert halves.latest.to_dict() == {"2021H1": 13, "2021H2": 9, "2022H1": 5, "2022H2": 1}
    with pytest.raises(br.DataError, match="neither can be split"):
        br.read_triangle(QUARTERS, period="month")


def test_a_sum_does_not_hide_a_hole():
    holed = QUARTERS.drop(2)  # 2021Q1 at nine months
    with pytest.raises(br.DataError, match=r'lacks one of its parts.*missing="unchanged"'):
        br.read_triangle(holed, period="year")
    with pytest.raises(br.DataError, match=r'origin 2021Q1 is missing.*missing="zero"'):
        br.read_triangle(holed, period="year", incremental=True)
    assert rows(holed, period="year", missing="unchanged")[0] == [5, 22]
    assert br.read_triangle(holed, period="year", missing="unknown").unrecorded[0, 0]


def test_the_totals_of_single_claims_are_carried_one_by_one():
    claims = "claim,status,origin,valuation,paid\nA,open,2021,2021,5\nA,shut,2021,2022,8\n"
    claims += "B,open,2021,2022,1\nB,open,2021,2023,4\nC,open,2022,2022,6\nD,open,2023,2023,7\n"
    with pytest.raises(br.DataError, match='missing="unchanged"'):
        br.read_triangle(claims, add_up=True)
    assert rows(claims, add_up=True, missing="unchanged") == [[5, 9, 12], [6, 6], [7]]


def test_payments_fall_into_periods_that_end_at_the_cut():
    source = CASES / "transactions.csv"
    assert rows(source, **PAYMENTS, as_at=2022) == [[180, 260], [150]]
    assert rows(source, **PAYMENTS, as_at="2023-07-31") == [[120, 260, 285], [150, 240], [170]]
    assert 'as_at="2023-07-19"' in " ".join(br.inspect_file(source, **PAYMENTS).notes)


def test_a_list_of_payments_that_stops_in_mid_year_draws_a_warning():
    days = pd.date_range("2021-01-05", "2022-06-28", freq="11D")
    listed = pd.DataFrame({"loss date": days, "paid date": days, "amount": 1})
    with pytest.warns(br.DataWarning, match='as_at="2022-06-28"'):
        br.read_triangle(listed, **PAYMENTS)


def test_the_last_ages_of_a_list_that_omits_unchanged_totals():
    listed = "origin,age,paid\n2021,12,10\n2021,24,20\n2022,12,11\n2022,24,21\n2023,12,12\n"
    with pytest.warns(br.DataWarning, match=r"later than development 24.*truncate\(2\)"):
        found = br.read_triangle(listed, missing="unchanged")
    np.testing.assert_array_equal(found.truncate(2).values, br.read_triangle(listed).values)
    assert found.cumulative.loc[2021].to_dict() == {12: 10, 24: 20, 36: 20}


def test_part_of_a_last_year_among_ages_in_months():
    listed = "origin,age,paid\n2021,12,10\n2021,24,20\n2021,32,25\n2022,12,11\n2022,20,21\n"
    listed += "2023,8,12\n"
    for options in ({}, {"missing": "unchanged"}, {"period": "year", "missing": "unchanged"}):
        with pytest.raises(br.DataError, match=r"only part of a period.*as_at=2022"):
            br.read_triangle(listed, **options)
    assert rows(listed, as_at=2022) == [[10, 20], [11]]


def test_every_other_origin_absent():
    listed = "origin,valuation,paid\n2021,2021,5\n2021,2022,2\n2023,2023,3\n"
    with pytest.warns(br.DataWarning, match="No row is later than development 1"):
        assert rows(listed, incremental=True, missing="zero") == [[5, 7, 7], [0, 0], [3]]


def test_a_column_of_words_is_a_segment_whatever_its_name():
    listed = "origin,lag,claims type,value\n"
    for kind in ("paid", "incurred"):
        listed += f"2021,0,{kind},5\n2021,1,{kind},6\n2022,0,{kind},4\n"
    with pytest.raises(br.DataError, match=r"where=\{'claims type': 'paid'\}"):
        br.read_triangle(listed)


def test_valuations_that_start_late():
    late = "year,2021,2022\n2020,5,6\n2021,3,4\n2022,,2"
    np.testing.assert_array_equal(rows(late, missing="unknown")[0], [np.nan, 5, 6])


@pytest.mark.parametrize("cells", ["B3:E6", "b3:e6", "$B$3:$E$6", "B3:Z6", "B2:E7"])
def test_a_block_of_text_or_of_a_frame(cells):
    source = "a,b,c,d,e\n9,,,,\n" + "".join(f"7,{x}\n" for x in WIDE.split()) + "\n1,2,3,4,5\n"
    assert rows(source, cells=cells) == ROWS
    assert rows(pd.read_csv(io.StringIO(source), skip_blank_lines=False), cells=cells) == ROWS


@pytest.mark.parametrize("titles", [100, 150])
def test_too_many_titles_name_the_block(titles):
    source = "".join(f"Note {k}\n" for k in range(titles)) + WIDE.replace(",", ";")
    cells = f"A{titles + 1}:D{titles + 4}"
    with pytest.raises(br.DataError, match=f'99 rows of titles. Pass cells="{cells}"'):
        br.read_triangle(source)
    assert rows(source, cells=cells) == ROWS


@pytest.mark.parametrize(
    ("names", "labels", "options"),
    [
        ("Year,Month", ["2021,11", "2021,12", "2022,1"], {}),
        ("Month,Year", ["Nov,2021", "Dec,2021", "Jan,2022"], {}),
        ("Accident year,Accident quarter", ["2021,Q3", "2021,Q4", "2022,Q1"], {}),
        ("origin_year,half", ["2021,1", "2021,2", "2022,1"], {}),
        ("AY,AQ", ["2021,3", "2021,4", "2022,1"], {}),
        ("rok,kvartal", ["2021,3", "2021,4", "2022,1"], {"origin": ["rok", "kvartal"]}),
        ("origin", ["2003-01", "2003-02", "2004-01"], {}),
        ("origin", ["2003-2", "2004-1", "2004-2"], {}),
        ("origin", ["2003-03", "2003-04", "2004-01"], {}),
    ],
)
def test_parts_of_a_year(names, labels, options):
    pairs = list(zip(labels, ROWS, strict=True))
    wide = [f"{names},1,2,3", *(f"{x},{','.join(map(str, row))}" for x, row in pairs[::-1])]
    long = [f"{names},dev,paid", *(f"{x},{j},{v}" for x, row in pairs for j, v in enumerate(row))]
    assert rows("\n".join(wide), **options) == rows("\n".join(long), **options) == ROWS


def test_premiums_that_the_header_leaves_out():
    source = "year,1,2,3\n2021,90,10,20,25\n2022,91,11,21\n2023,95,12\n"
    with pytest.raises(br.DataError, match="premium=1"):
        br.read_triangle(source)
    assert rows(source, premium=1) == ROWS
    assert br.inspect_file(source, premium=1).premium.tolist() == [90, 91, 95]


def test_errors_that_cover_the_latest_diagonal_are_not_the_future():
    broken = "year,1,2,3\n2021,10,20,#REF!\n2022,11,#REF!,#REF!\n2023,#REF!,#REF!,#REF!\n"
    with pytest.raises(br.DataError, match="origin 2021, development 3 holds a spreadsheet error"):
        br.read_triangle(broken)
    assert rows(broken, as_at=2022) == [[10, 20], [11]]


@pytest.mark.parametrize("mark", "&:~")
def test_an_unusual_delimiter_is_named(mark):
    source = WIDE.replace(",", f" {mark} ").replace("\n", " \\\\\n" if mark == "&" else "\n")
    with pytest.raises(br.DataError, match=f'delimiter="{mark}"'):
        br.read_triangle(source)
    assert rows(source, delimiter=mark) == ROWS


@pytest.mark.parametrize(
    "options",
    [
        *({"cells": x} for x in ("A1", "G8:A2", 3)),
        *({"as_at": x} for x in ("soon", True, "06/03/2023")),
        *({name: "yes"} for name in ("missing", "period", "add_up")),
        {"origin": [0, 1, 2]},
    ],
    ids=str,
)
def test_bad_options(options):
    with pytest.raises(ValueError, match=f"^{next(iter(options))} must"):
        br.read_triangle(WIDE, **options)


@pytest.mark.parametrize(
    "source", ["year,1,2,3\n", ",12,24,36\n", "Paid\nAY,2021,2022\n", "AY,1,2\nAY 2021\nAY 2022\n"]
)
def test_a_header_alone_is_not_a_triangle(source):
    with pytest.raises(br.DataError, match="may be a header with no amounts"):
        br.read_triangle(source)


def test_a_single_origin_with_no_header():
    assert rows("10,20,25\n") == [[10, 20, 25]]
    assert rows("1,2,3\n", header=False) == [[1, 2, 3]]


def quarters_by_year(ages, lengths):
    """Quarterly origins from 2021 on, each of which pays 1 at each age."""
    lines = [f"{2021 + q // 4}Q{q % 4 + 1},{','.join('123'[:n])}" for q, n in enumerate(lengths)]
    return "\n".join([f"origin,{ages}", *lines])


@pytest.mark.parametrize("ages", ["1,2,3", "0,1,2", "12,24,36"])
def test_quarterly_origins_with_yearly_ages(ages):
    source = quarters_by_year(ages, [3] * 4 + [2] * 4 + [1] * 4)
    assert rows(source, period="year") == [[4, 8, 12], [4, 8], [4]]
    for options in ({}, {"missing": "unchanged"}, {"missing": "zero", "incremental": True}):
        with pytest.raises((br.DataError, br.DataWarning), match='period="year"'):
            br.read_triangle(source, **options)
    anniversaries = quarters_by_year(ages, [3] + [2] * 4 + [1] * 4)
    with pytest.raises(br.DataError, match="share no valuation date"):
        br.read_triangle(anniversaries, period="year", missing="unchanged")


@pytest.mark.parametrize("time", [0, 0.625])
def test_payment_dates_that_have_lost_their_format(time):
    listed = pd.read_csv(CASES / "transactions.csv", parse_dates=["loss_date", "paid_date"])
    for name in ("loss_date", "paid_date"):
        listed[name] = (listed[name] - pd.Timestamp("1899-12-30")).dt.days + time
    for source in (listed, listed.to_csv(sep=";", decimal=",", index=False)):
        with pytest.raises(br.DataError, match='period="year", add_up=True, incremental=True'):
            br.read_triangle(source)
        assert rows(source, **PAYMENTS) == rows(CASES / "transactions.csv", **PAYMENTS)


def test_the_date_of_an_extract_is_not_the_date_of_its_payments():
    listed = pd.read_csv(CASES / "transactions.csv")
    listed.insert(0, "valuation date", "2023-12-31")
    assert rows(listed, **PAYMENTS) == rows(CASES / "transactions.csv", **PAYMENTS)


def test_a_short_list_of_payments_that_stops_early_draws_a_warning():
    listed = "loss_date,paid_date,amount\n2021-03-14,2021-05-02,120\n2021-11-03,2021-12-20,60\n"
    listed += "2021-09-30,2022-01-15,80\n2022-02-17,2022-04-01,150\n"
    with pytest.warns(br.DataWarning, match='as_at="2022-04-01"'):
        br.read_triangle(listed, **PAYMENTS)
    reading = br.inspect_file(listed, **PAYMENTS, as_at="2022-06")
    assert reading.triangle.latest.to_dict() == {2021: 260, 2022: 150}
    assert "Only 6 of the 12 months of origin 2022" in reading.notes[-1]
    assert not any("Dropped" in note for note in reading.notes)


@pytest.mark.parametrize("layout", ["wide", "long"])
@pytest.mark.parametrize(
    "parts",
    [
        {"Motor": 1, "Fire": 2, "Razem": 3},
        {"Motor": 1, "Fire": 2, "Total UK": 3, "Marine": 4},
        {"Paid": 1, "Incurred": 2},
    ],
    ids=str,
)
def test_totals_and_other_measures_are_not_added_in_silence(layout, parts):
    cells = [
        (name, 2021 + i, j + 1, size * x)
        for name, size in parts.items()
        for i, row in enumerate(ROWS)
        for j, x in enumerate(row)
    ]
    table = pd.DataFrame(cells, columns=["kind", "origin", "dev", "amount"])
    if layout == "wide":
        table = table.pivot(index=["kind", "origin"], columns="dev", values="amount").reset_index()
    odd = [*parts][:3][-1]
    with pytest.warns(br.DataWarning, match=f"'kind' is '{odd}' were added"):
        br.read_triangle(table, add_up=True)
    size = sum(parts.values()) - parts[odd]
    assert rows(table[table["kind"] != odd], add_up=True)[0] == [size * x for x in ROWS[0]]


def test_years_that_are_not_calendar_years_are_cut_by_label():
    split = SQUARE.replace("2021", "2021/22").replace("2022,", "2022/23,")
    split = split.replace("2023,", "2023/24,")
    with pytest.raises(br.DataError, match='as_at="2023/24"'):
        br.read_triangle(split, as_at=2024)
    assert rows(split, as_at="2023/24") == ROWS
    with pytest.warns(br.DataWarning, match="last valuation kept is that of 2023-12"):
        assert rows(SQUARE, as_at="2024-11-30") == ROWS


def test_unrecorded_history_that_was_typed_as_zeros():
    padded = "year,1,2,3,4\n2020,0,0,80,85\n2021,0,62,75\n2022,45,79\n2023,43\n"
    with pytest.warns(br.DataWarning, match='zeros at the start.*missing="unknown"'):
        br.read_triangle(padded)


def test_a_hole_is_named_by_its_valuation():
    listed = "origin,valuation,paid\n2021,31/12/2021,4\n2021,31/12/2023,8\n2022,31/12/2022,3\n"
    listed += "2022,31/12/2023,6\n2023,31/12/2023,5\n"
    with pytest.raises(br.DataError, match=r"^The cell at origin 2021.*valuation 31/12/2022"):
        br.read_triangle(listed)


def test_two_tables_get_one_piece_of_advice():
    with pytest.raises(br.DataError, match='cells="A2:D5" for') as caught:
        br.read_triangle(f"Paid\n{WIDE}\nIncurred\n{WIDE}")
    assert "add_up" not in str(caught.value)
