"""Every way of writing a triangle gives that triangle, or an error that names the cure."""

import datetime
import io
import itertools
import re
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bayesreserve as br
from bayesreserve.io.cas import cas_triangles
from bayesreserve.io.reader import inspect_file, read_triangle

pytestmark = pytest.mark.filterwarnings("error")

ROWS = [[950, 1500, 1720, 1800], [1130, 1650, 1905], [0, 1410], [1275]]
CLEAN = br.Triangle(ROWS)
YEARS = [2019, 2020, 2021, 2022]


def same(found, expected=CLEAN):
    np.testing.assert_allclose(found.values, expected.values, rtol=1e-13)


def text(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def wide(rows=ROWS, origins=YEARS, ages=(1, 2, 3, 4), future="", corner="year"):
    width = max(map(len, rows))
    body = [[*row, *[future] * (width - len(row))] for row in rows]
    if origins is not None:
        body = [[origin, *row] for origin, row in zip(origins, body, strict=True)]
    if ages is None:
        return body
    return [[corner] * (origins is not None) + list(ages), *body]


def long(origins=YEARS, age=lambda i, j: j + 1, header=("origin", "dev", "paid")):
    cells = [[origins[i], age(i, j), x] for i, row in enumerate(ROWS) for j, x in enumerate(row)]
    return [list(header), *cells] if header else cells


ORIGINS = {
    "years": YEARS,
    "from 0": [0, 1, 2, 3],
    "from 1": [1, 2, 3, 4],
    "prefixed": [f"AY {y}" for y in YEARS],
    "split years": ["2009/10", "2010/11", "2011/12", "2012/13"],
    "quarters": ["2021Q3", "2021Q4", "2022Q1", "2022Q2"],
    "quarter first": ["Q3 2021", "Q4 2021", "Q1 2022", "Q2 2022"],
    "months": ["Nov-21", "Dec-21", "Jan-22", "Feb-22"],
    "compact months": [202111, 202112, 202201, 202202],
    "day first": ["01/07/2021", "01/10/2021", "01/01/2022", "01/04/2022"],
    "month first": ["07/01/2021", "10/01/2021", "01/01/2022", "04/01/2022"],
    "serial dates": [43466, 43831, 44197, 44562],
    "named months": [f"31 Dec {y}" for y in YEARS],
    "iso": [f"{y}-12-31" for y in YEARS],
}
AGES = [None, (0, 1, 2, 3), (1, 2, 3, 4), ("Dev 1", "Dev 2", "Dev 3", "Dev 4"), "abcd"]


@pytest.mark.parametrize("origins", [*ORIGINS.values(), None, list("WXYZ")], ids=str)
def test_wide_in_every_combination(origins):
    delimiters = itertools.cycle(",;\t")
    for ages, future, newest_first in itertools.product(AGES, ["", "NA", "-", 0], [False, True]):
        rows = wide(origins=origins, ages=ages, future=future)
        top = ages is not None
        if newest_first:
            rows[top:] = rows[top:][::-1]
        found = read_triangle(text(rows, next(delimiters)))
        same(found)
        assert list(found.origins) == (origins or [0, 1, 2, 3]), rows
        assert list(found.developments) == list(ages or range(4)), rows


@pytest.mark.parametrize("origins", ORIGINS.values(), ids=ORIGINS)
def test_long_in_any_order(origins):
    header, *cells = long(origins)
    np.random.default_rng(1).shuffle(cells)
    found = read_triangle(text([row[::-1] for row in [header, *cells]]))
    same(found)
    assert (list(found.origins), list(found.developments)) == (origins, [1, 2, 3, 4])


W, L = text(wide()), text(long())
BY_VALUATION = [["year", *YEARS], *([2019 + i, *[""] * i, *row] for i, row in enumerate(ROWS))]
TOTALS = [3355, 4560, 3625, 1800]
IN_WORDS = ["At end of accident year", "One year later", "Two years later", "3 years later"]
SCHEDULE_P = [
    ["Years in which losses were incurred", *YEARS, "Claims outstanding"],
    ["1. Prior", "000", 50, 70, 80, 3],
    *([f"{i + 2}. {2019 + i}", *["XXX"] * i, *row, 9] for i, row in enumerate(ROWS)),
]
SAME = {
    "months": text(wide(ages=(12, 24, 36, 48))),
    "months in words": text(wide(ages=[f"{m} months" for m in (12, 24, 36, 48)])),
    "mid-year": text(wide(ages=(6, 18, 30, 42))),
    "quarterly": text(wide(origins=ORIGINS["quarters"], ages=(3, 6, 9, 12))),
    "blank corner": text(wide(corner="")),
    "no corner": W.removeprefix("year,"),
    "corner with a number": text(wide(corner="Paid 2022")),
    "titles": "Motor, paid\nAs at,31/12/2022\n\n,Development year\n" + W,
    "title, no header": "Motor 2022\n" + text(wide(ages=None)),
    "two headers": ",1,2,3,4\n" + text(wide(ages=(12, 24, 36, 48))),
    "empty rows": W.replace("\n", "\n\n,,,,\n"),
    "margin": "Title\n" + text([["", "", *row] for row in wide()]),
    "footnote": W + "Source: ledger of 2022\n",
    "totals row": W + text([["Total", *TOTALS]]),
    "totals with no label": W + text([["", *TOTALS]]),
    "totals in any language": W + text([["Razem", *TOTALS]]),
    "bare totals": text([*wide(origins=None, ages=None, future=0), TOTALS]),
    "factors row": W + "Average factor,1.5,1.1,1.05,\n",
    "prior row": W.replace("\n", "\nPrior,5,6,7,8\n", 1),
    "totals column": text([[*r, x] for r, x in zip(wide(), ["Total", 1, 2, 3, 4], strict=True)]),
    "row numbers": text([[x, *r] for r, x in zip(wide(), ["", 0, 1, 2, 3], strict=True)]),
    "next year's row": W + "2023,,,,\n",
    "next year's column": W.replace(",4\n", ",4,5\n", 1),
    "ragged": text(ROWS),
    "spaces": text(wide(corner="Accident year"), "   "),
    "spaces and commas": "2019 950 1,500 1,720 1,800\n2020 1,130 1,650 1,905\n2021 0 1,410\n"
    "2022 1,275",
    "padded": W.replace(",", " , "),
    "quoted": text([[f'"{cell}"' for cell in row] for row in wide()]),
    "markdown": text([["", *row, ""] for row in wide()], " | ").replace("\n", "\n|--|--|\n", 1),
    "sep line": "sep=:\n" + text(wide(), ":"),
    "CR": W.replace("\n", "\r"),
    "CRLF": W.replace("\n", "\r\n"),
    "ages descending": text([[row[0], *row[:0:-1]] for row in wide()]),
    "transposed": text(zip(*wide(corner="age"), strict=True)),
    "transposed, numbered": text(zip(*wide(ROWS, [1, 2, 3, 4], (12, 24, 36, 48)), strict=True)),
    "as in the accounts": text(zip(*wide(ages=IN_WORDS), strict=True)),
    "ages in words": text(wide(ages=IN_WORDS)),
    "two-digit years": text(wide(origins=["98", "99", "00", "01"])),
    "years ago": text(wide(origins=[3, 2, 1, 0])),
    "by valuation": text(BY_VALUATION),
    "by valuation, zeros": re.sub(",(?=,)", ",0", text(BY_VALUATION)),
    "by valuation, newest first": text([BY_VALUATION[0], *BY_VALUATION[:0:-1]]),
    "by valuation, latest left": text([[row[0], *row[:0:-1]] for row in BY_VALUATION]),
    "by valuation date": text([["AY", *(f"31.12.{y}" for y in YEARS)], *BY_VALUATION[1:]]),
    "by valuation, bare": text([row[1:] for row in BY_VALUATION[1:]]),
    "by valuation, no labels": text([row[1:] for row in BY_VALUATION]),
    "by valuation, numbered": text(
        [["AY", *YEARS], *([i, *row[1:]] for i, row in enumerate(BY_VALUATION[1:]))]
    ),
    "Schedule P": text(SCHEDULE_P),
    "Schedule P, numbered columns": text([["", 1, 2, 3, 4, 5], *SCHEDULE_P]),
    "French ages": text(wide(ages=("N", "N+1", "N+2", "N+3"), future="#N/D")),
    "a unit in a heading": text(
        [[r[0], x, *r[1:]] for r, x in zip(wide(), ["Volume ($000)", 5, 6, 7, 8], strict=True)]
    ),
    "transposed, with premiums": text(
        [*zip(*wide(corner="age"), strict=True), ["Premium", *TOTALS]]
    ),
    "long, stacked by pandas": CLEAN.cumulative.stack().dropna().reset_index().to_csv(),
    "long, months": text(long(age=lambda i, j: 12 * j + 12)),
    "long, valuation year": text(long(age=lambda i, j: 2019 + i + j)),
    "long, valuation date": text(long(age=lambda i, j: f"12/31/{2019 + i + j}")),
    "long, named months": text(long(age=lambda i, j: f"31 Dec {2019 + i + j}")),
    "long, serial dates": text(long(age=lambda i, j: [43830, 44196, 44561, 44926][i + j])),
    "long, new year's day": text(long(age=lambda i, j: f"{2020 + i + j}-01-01")),
    "long, numbered valuations": text(long([1, 2, 3, 4], lambda i, j: i + j + 1)),
    "long, no header": text(long(header=None)),
    "long, no header, dates": text(long(age=lambda i, j: 2019 + i + j, header=None)),
    "long, strange names": text(long(header=("rok", "vyvoj", "castka"))),
    "long, camel case": text(long(header=("AccidentYear", "DevelopmentLag", "CumPaidLoss"))),
    "long, plain year": text(long(header=("Year", "Lag", "Paid (2022 prices)"))),
    "long, title and total": "Paid claims, motor\n\n" + L + "Total,,13340\nSource: ledger\n",
    "long, repeated header": L.replace("2021,1,", "origin,dev,paid\n2021,1,"),
    "long, units": L.replace("\n", "\nyear,years,USD\n", 1),
    "long, pivot": re.sub(r"20\d\d,([234])", r",\1", L),
    "long, zero future": L + "2020,4,0\n2021,3,0\n2021,4,0\n2022,2,0\n2022,3,0\n2022,4,0\n",
    "long, NA future": L + "2020,4,NA\n2022,2,\n",
}


@pytest.mark.parametrize("source", SAME.values(), ids=SAME)
def test_same_as_the_clean_file(source):
    same(read_triangle(source))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding):
    source = text(wide(corner="Année"), ";").replace("1500", "1\xa0500 €")
    reading = inspect_file(source.encode(encoding))
    same(reading.triangle)
    assert (reading.encoding, reading.triangle.origins.name) == (encoding, "Année")


def test_a_guessed_code_page_warns_when_it_reaches_the_labels():
    data = text(wide(origins=[f"{y} г." for y in YEARS])).encode("cp1251")
    with pytest.warns(br.DataWarning, match="encoding="):
        same(read_triangle(data))
    assert read_triangle(data, encoding="cp1251").origins[0] == "2019 г."


def test_every_kind_of_source(tmp_path):
    path = tmp_path / "paid.csv"
    path.write_text(W)
    frame, cells = pd.read_csv(path), pd.read_csv(io.StringIO(L))
    dated = cells.assign(origin=pd.to_datetime(cells.origin.astype(str), format="%Y"))
    for source in (
        *(path, str(path), W.encode(), memoryview(W.encode())),
        *(io.StringIO(W), io.BytesIO(W.encode())),
        *(frame, frame.set_index("year"), frame.astype("Int64"), frame.astype(object)),
        *(pd.read_csv(path, header=None), pd.DataFrame(CLEAN.values), CLEAN.cumulative),
        *(cells, cells.sample(frac=1, random_state=1), cells.set_index(["origin", "dev"]).paid),
        *(cells.pivot(index="origin", columns="dev"), dated),
    ):
        same(read_triangle(source))
    assert read_triangle(dated).origins[0] == datetime.date(2019, 1, 1)
    with pytest.raises(FileNotFoundError):
        read_triangle(str(tmp_path / "absent.csv"))


@pytest.mark.parametrize(
    ("written", "value"),
    [
        *((x, 1234567.5) for x in ["1,234,567.5", "1.234.567,50", "1 234 567,5", "1'234'567.5"]),
        *((x, 1234567) for x in ["1.234.567", "12,34,567", "1\u202f234\u202f567", "1’234’567"]),
        *((x, -12.5) for x in ["(12.5)", "($12.50)", "$(12.50)", "−12,5", "12,5-", "-€ 12,5"]),
        *((x, 1250) for x in ["1.25E+03", "$1,250", "CHF 1'250.-", "1250 kr", "+1250", "１２５０"]),
        *[("$ -", 0), ("0.125", 0.125), ("0,125", 0.125), ("1234,567", 1234.567)],
    ],
)
def test_amounts(written, value):
    found = read_triangle(f"year\t1\t2\n2021\t{written}\t7000\n2022\t5000", incremental=True)
    assert found.values[0, 0] == value


@pytest.mark.parametrize("junk", ["12%", "1,23,4", "1 2", "inf", "1_000", "12k", "#REF!", "12²"])
def test_junk_is_not_an_amount(junk):
    with pytest.raises(br.DataError, match=r"line 2, column '2'.*not an amount"):
        read_triangle(text(wide(), ";").replace("1500", junk))


@pytest.mark.parametrize("mark", ".,")
def test_thousands_or_decimals(mark):
    source = "year;1;2\n2021;1.234;2.345\n2022;1.456\n".replace(".", mark)
    with pytest.raises(br.DataError, match=rf'line 2.*decimal="[{mark}]" for 1\.234'):
        read_triangle(source)
    assert read_triangle(source, decimal=mark).values[0, 0] == 1.234
    assert read_triangle(source, decimal=".,".replace(mark, "")).values[0, 0] == 1234
    for witness, value in [("987", 1234), (f"1{mark}5", 1.234), (f"1{mark}000{mark}000", 1234)]:
        assert read_triangle(source.replace(f"1{mark}456", witness)).values[0, 0] == value


def test_a_comma_separated_file_has_decimal_points():
    assert read_triangle("year,1,2\n2021,1.234,2.345\n2022,1.456").values[0, 0] == 1.234
    assert read_triangle('year,1,2\n2021,"1,234","2,345"\n2022,"1,456"').values[0, 0] == 1234
    with pytest.warns(br.DataWarning, match="decimal="):
        read_triangle("year,1,2\n2021,1.234,2.340\n2022,987")


REFUSED = {
    "hole": (W.replace("1650", ""), "origin 2020, development 2 is missing"),
    "dash": (W.replace(",0,", ",-,"), "origin 2021, development 1.*missing=.zero"),
    "short row": (W.replace("1410", ""), "2021"),
    "empty origin": (W.replace("0,1410", ","), "origin 2021, development 1"),
    "long hole": (L.replace("2020,2,1650\n", ""), "origin 2020, development 2 is missing"),
    "origin left out": (W.replace("2020,1130,1650,1905,\n", ""), "jump from '2019' to '2021'"),
    "uneven ages": (text(wide(ages=(12, 24, 36, 60))), "jump from '36' to '60'"),
    "twice": (L + "2020,2,5\n", "origin 2020, development 2 is given twice, on lines 7 and 12"),
    "twice, spelt apart": (L + "2020,2.0,5\n", "given twice"),
    "two tables": (W + "\nIncurred\n" + W, "line 2 and again on line 9"),
    "side by side": (text([row + row[1:] for row in wide()]), "heading 1 appears twice"),
    "two measures": (text(wide(ages=["paid 1", "paid 2", "case 1", "case 2"])), "case 1 appears"),
    "quarters by years": (text(wide(ages=(3, 6, 9, 12))), "12 months long.*periods 3"),
    "years by quarters": (text(wide(ROWS, ORIGINS["quarters"], (12, 24, 36, 48))), "3 months"),
    "steps of two": (text([[5] * 7, [5] * 5, [5] * 3, [5]]), "differ in length"),
    "steps of two, zeros": (text(wide([[5] * n for n in (7, 5, 3, 1)], None, None, 0)), "length"),
    "header or amounts": ("1,2,3\n4,6\n5\n", "header=True or header=False"),
    "labels or amounts": ("2001,2500,2600\n2002,2400\n2003\n", "origin_labels="),
    "two-digit labels": (text(wide(origins=[98, 99, 0, 1], ages=None)), "origin_labels="),
    "zero corner": (text(wide(origins=[1, 2, 3, 4], corner=0)), "origin_labels="),
    "zeros before": ("5,8,9\n0,4,7\n0,0,6\n", "by="),
    "before it began": (text(wide(ages=YEARS)), "before it began"),
    "valuations start late": (
        "year,2021,2022\n2020,5,6\n2021,3,4\n2022,,2",
        "2020, development 0 is",
    ),
    "bare totals column": (text([[*r, 9] for r in wide(ROWS, None, None, 0)]), "last column"),
    "bare premiums": (text([[*r, 9] for r in wide(ages=None)]), "last column is full.*premium="),
    "nameless premiums": (W.replace(",\n", ",,9\n"), "pass premium=5"),
    "measure named like a period": (
        text([["AY", "lag", "CY paid", "count"], *([*r, 7] for r in long(header=None))]),
        "value=.*'CY paid', 'count'",
    ),
    "unquoted commas": (W.replace("1500", "1,500"), "quotation marks"),
    "unquoted commas, long": (L.replace("1500", "1,500"), "quotation marks"),
    "open quote": (W.replace("950", '"950') + "\n\n", "quotation mark on line 2"),
    "mixed marks": ("year;1;2\n2021;1,5;2.5\n2022;1", "'2.5'.*decimal"),
    "which is the origin": (text(long([1, 2, 3, 4], header=None)), "origin= and development="),
    "bad lag": (L.replace("2020,2,", "2020,two,"), "Line 7 has 'two'"),
    "first heading lost": (W.replace("year,1,", "year,,"), "not a development period"),
    "first heading broken": (W.replace("year,1,", "year,#DIV/0!,"), "not a development period"),
    "empty": ("\n \n", "empty"),
    "words": ("no\nnumbers\n", "No amounts"),
    "xls": (b"\xd0\xcf\x11\xe0" + bytes(100), r"old \.xls"),
    "binary": (bytes(range(256)), "neither text nor xlsx"),
    "list": (ROWS, "use Triangle"),
}


@pytest.mark.parametrize(("source", "message"), REFUSED.values(), ids=REFUSED)
def test_refusals_name_the_cause(source, message):
    with pytest.raises(br.DataError, match=message):
        read_triangle(source)


@pytest.mark.parametrize(
    ("case", "options", "rows"),
    [
        ("dash", {"missing_is_zero": True}, ROWS),
        ("header or amounts", {"header": False}, [[1, 2, 3], [4, 6], [5]]),
        ("header or amounts", {"header": True}, [[4, 6], [5]]),
        ("labels or amounts", {"origin_labels": False}, [[2001, 2500, 2600], [2002, 2400], [2003]]),
        ("two-digit labels", {"origin_labels": True}, ROWS),
        ("bare premiums", {"premium": 5}, ROWS),
        ("nameless premiums", {"premium": 5}, ROWS),
        ("measure named like a period", {"value": "CY paid"}, ROWS),
        ("zero corner", {"origin_labels": True}, ROWS),
        ("zeros before", {"by": "valuation"}, [[5, 8, 9], [4, 7], [6]]),
        ("zeros before", {"by": "age"}, [[5, 8, 9], [0, 4, 7], [0, 0, 6]]),
        ("before it began", {"by": "age"}, ROWS),
        ("which is the origin", {"origin": 0, "development": 1}, ROWS),
    ],
)
def test_the_named_option_settles_it(case, options, rows):
    same(read_triangle(REFUSED[case][0], **options), br.Triangle(rows))


@pytest.mark.parametrize(
    "options", [{"decimal": ";"}, {"delimiter": ";;"}, {"header": 2}, {"sheet": 0}, {"where": 3}]
)
def test_bad_options(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        read_triangle(W, **options)


def test_zeros_on_the_diagonal_stay_and_zeros_beyond_it_go():
    rows = [[5, 3, 0, 0], [6, 0, 2], [4, 0], [0]]
    for future in ("", 0):
        found = read_triangle(text(wide(rows, future=future)), incremental=True)
        same(found, br.Triangle(rows, incremental=True))


def test_a_complete_square_of_increments_that_ends_in_zeros_is_ambiguous():
    source = text(wide([[5, 3, 1, 1], [6, 2, 2, 1], [4, 3, 1, 0], [7, 2, 0, 0]]))
    with pytest.raises(br.DataError, match="future_zeros"):
        read_triangle(source, incremental=True)
    assert read_triangle(source, incremental=True, future_zeros=False).observed.all()
    assert read_triangle(source, incremental=True, future_zeros=True).observed.sum() == 13


def test_a_zero_filled_year_that_has_not_begun_is_not_the_diagonal():
    with pytest.raises(br.DataError, match="has not begun"):
        read_triangle(text(wide(future=0)) + "2023,0,0,0,0\n")


def test_an_empty_period_of_the_past_is_not_dropped_in_silence():
    dash = W.replace("1275", "-")
    with pytest.warns(br.DataWarning, match="origin period 2022.*missing=.zero"):
        same(read_triangle(dash), br.Triangle(ROWS[:3]))
    same(read_triangle(dash, missing_is_zero=True), br.Triangle([*ROWS[:3], [0]]))
    corner = W.replace("1800", "-")
    for missing_is_zero in (False, True):
        with pytest.warns(br.DataWarning, match="development period 4"):
            same(read_triangle(corner, missing_is_zero=missing_is_zero), CLEAN.truncate(3))
    increments = CLEAN.incremental.to_csv().replace(",80.0", ",-")
    found = read_triangle(increments, incremental=True, missing_is_zero=True)
    same(found, br.Triangle([[950, 1500, 1720, 1720], *ROWS[1:]]))


def test_a_blank_row_for_next_year_does_not_add_a_diagonal_of_zeros():
    same(read_triangle(W.replace(",0,", ",-,") + "2023,,,,\n", missing_is_zero=True))


def test_sparse_increments():
    source = "origin,dev,paid\n2020,0,5\n2020,2,1\n2021,0,6\n2021,1,2\n2022,0,4\n"
    found = read_triangle(source, incremental=True, missing_is_zero=True)
    same(found, br.Triangle([[5, 5, 6], [6, 8], [4]]))


@pytest.mark.parametrize("place", [1, 5])
def test_premiums_follow_their_origins(place):
    rows = wide()
    for row, premium in zip(rows, ["Earned premium", 2000, 2100, 2200, 2300], strict=True):
        row.insert(place, premium)
    reading = inspect_file(text([["<b>Title</b>"], rows[0], *rows[:0:-1], ["Total", 1, 2, 3]]))
    same(reading.triangle)
    assert reading.premium.to_dict() == {2019: 2000, 2020: 2100, 2021: 2200, 2022: 2300}
    assert "line 1" in reading.notes[0] and "line 7 ('Total')" in reading.notes[1]
    assert "&lt;b&gt;" in reading._repr_html_() and "<b>" not in reading._repr_html_()
    assert "Earned premium" in repr(reading)


def test_an_unknown_column_of_numbers_draws_a_warning():
    source = text([[*r, x] for r, x in zip(wide(), ["Beitrag", 1, 2, 3, 4], strict=True)])
    with pytest.warns(br.DataWarning, match="'Beitrag'.*premium="):
        same(read_triangle(source))
    assert inspect_file(source, premium="beitrag").premium.tolist() == [1, 2, 3, 4]


def test_a_stray_row_that_fits_the_shape_draws_a_warning():
    with pytest.warns(br.DataWarning, match="'Exchange rate' was read as an origin"):
        read_triangle(W.replace("2022,", "Exchange rate,"))


@pytest.mark.parametrize("incremental", [False, True])
def test_premiums_with_no_header_draw_a_warning_that_names_the_cure(incremental):
    rows = [np.diff(row, prepend=0) if incremental else row for row in ROWS]
    source = text([[2019 + i, 3000 - i * i, *row] for i, row in enumerate(rows)])
    with pytest.warns(br.DataWarning, match="premium="):
        read_triangle(source, incremental=incremental)
    reading = inspect_file(source, incremental=incremental, premium=1)
    same(reading.triangle)
    assert reading.summary().at["premium column", "found"].startswith("number 1")


def test_a_headed_first_column_of_increments_is_not_taken_for_premiums():
    run_off = br.Triangle([[950, 1500, 1720, 1800], [1130, 1650, 1905], [900, 1410]])
    same(read_triangle(run_off.incremental.to_csv(), incremental=True), run_off)


def test_a_trapezoid_by_valuation_date_draws_no_warning_but_one_short_row_does():
    def by_valuation(rows):
        years = range(2018, 2018 + len(rows))
        return text(wide([[""] * i + row for i, row in enumerate(rows)], years, years))

    rows = [[90, 150, 170], [100, 160, 175], [110, 165, 180], [120, 170], [130]]
    same(read_triangle(by_valuation(rows)), br.Triangle(rows))
    with pytest.warns(br.DataWarning, match="development period 3"):
        read_triangle(by_valuation(rows[1:]))


def test_one_company_out_of_the_cas_database():
    table = br.load("cas_schedule_p_1988_1997").query("company in (353, 388)")
    source = table.query("accident_year + lag <= 1998").to_csv(index=False)
    with pytest.raises(br.DataError, match=r"value=.*'paid', 'incurred', 'bulk'"):
        read_triangle(source)
    with pytest.raises(br.DataError, match=r"twice.*where=\{'company'"):
        read_triangle(source, value="paid")
    with pytest.raises(br.DataError, match="only '353', '388'"):
        read_triangle(source, value="paid", where={"company": 1})
    reading = inspect_file(source, value="paid", where={"line": "commercial_auto", "company": 353})
    same(reading.triangle, cas_triangles()["commercial_auto", 353])
    assert reading.premium.tolist() == br.cas_premiums().loc["commercial_auto", 353].tolist()


def outcome(frame, **options):
    """The triangle that a frame's CSV gives, None if it is refused, and whether there is doubt."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            return read_triangle(frame.to_csv(), **options), bool(caught)
        except br.DataError as error:
            assert "future_zeros" in str(error)
            return None, False


def test_real_zeros_survive_on_real_triangles():
    """Sixty CAS triangles: zeros and all with a blank future, and never wrong when filled."""
    triangles, refused = list(cas_triangles().values())[::13], 0
    for triangle in triangles:
        same(outcome(triangle.cumulative)[0], triangle)
        for frame, incremental in ((triangle.cumulative, False), (triangle.incremental, True)):
            found, _ = outcome(frame.fillna(0), incremental=incremental)
            if found is not None:
                same(found, triangle)
            refused += found is None and (triangle.values[triangle.observed] > 0).all()
    assert refused <= 0.05 * len(triangles)  # those with no payment at all in the latest year


def test_increments_draw_a_warning_and_incurred_claims_do_not():
    for name in br.datasets():
        if isinstance(triangle := br.load(name), br.Triangle):
            assert not outcome(triangle.cumulative)[1], name
            assert outcome(triangle.incremental)[1] or name == "mortgage", name
    panel = list(br.load("cas_stable_panel").itertuples(index=False, name=None))
    incurred = cas_triangles("case_incurred")
    assert np.mean([outcome(incurred[key].cumulative)[1] for key in panel]) <= 0.01
    assert np.mean([outcome(cas_triangles()[key].incremental)[1] for key in panel]) >= 0.95
    with pytest.warns(br.DataWarning, match="incremental=False"):
        read_triangle(br.load("raa").cumulative.clip(upper=1e9).cummax(axis=1), incremental=True)


def test_a_monthly_triangle_of_thirty_years():
    months = pd.period_range("1990-01", periods=360, freq="M").astype(str)
    rows = [np.arange(1, 361 - i) * 10.5 + i for i in range(360)]
    triangle = br.Triangle(rows, origins=months)
    same(read_triangle(triangle.cumulative.to_csv()), triangle)
    same(read_triangle(triangle.cumulative.stack().dropna().to_csv()), triangle)


@pytest.mark.parametrize(
    "make",
    [
        lambda: b"1" * 50_000_001,
        lambda: "1,2\n" * 1_200_000,
        lambda: "1," * 6_000_000 + "\n",
        lambda: "1," * 100_000 + "\n" + "1,2\n" * 100_000,
        lambda: "5,7\n" * 1_500,
        lambda: "origin,dev,paid\n" + "".join(f"{k},{k},1\n" for k in range(20_000)),
        lambda: "origin,dev,paid\n1900-01,2199-01,1\n1900-02,2199-02,1\n2199-01,2199-01,1\n",
    ],
)
def test_limits(make):
    with pytest.raises(br.DataError, match=r"limit of|jump from"):
        read_triangle(make())


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.integers(3, 7), st.integers(3, 7), st.integers(1, 7), st.randoms(use_true_random=False))
def test_any_shape_comes_back(rows, columns, last, random):
    last = max(last, columns - rows + 1)
    cells = [
        np.cumsum([random.randint(1, 10**6) / 4 for _ in range(min(columns, last + rows - 1 - i))])
        for i in range(rows)
    ]
    triangle = br.Triangle(cells, origins=range(2000, 2000 + rows))
    style = random.choice([{}, {"sep": ";", "decimal": ","}, {"sep": "\t", "na_rep": "-"}])
    same(read_triangle(triangle.cumulative.to_csv(**style)), triangle)
    same(read_triangle(triangle.cumulative.stack().to_csv(**style)), triangle)


PIECES = ["", "0", "1", "2", "3", "12", "2019", "2020", "1,5", "-", "x", "Total", "dev", "origin"]


@settings(derandomize=True, deadline=None, max_examples=200)
@given(
    st.lists(st.lists(st.sampled_from([*PIECES, "premium", '"']), max_size=5), max_size=6),
    st.sampled_from([{}, {"header": True}, {"layout": "long"}, {"by": "valuation"}, {"origin": 1}]),
)
def test_nonsense_gives_a_triangle_or_a_data_error(rows, options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", br.DataWarning)
        try:
            found = read_triangle(text(rows, ";") + "\n", **options)
        except br.DataError as error:
            assert str(error).endswith(".")
        else:
            assert np.isfinite(found.latest_values).all()
