"""The Python behind "Try your triangle", run natively. test_try_page.py runs it in a browser."""

import ast
import inspect
import io
import json
import re
from types import SimpleNamespace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from bs4 import BeautifulSoup

import bayesreserve as br
from bayesreserve.evaluation import comparison
from browser.try_page import form_html
from browser.try_triangle import steps as module
from browser.try_triangle.fields import FIELDS, as_text, filled, parse
from browser.try_triangle.wording import Wording
from outline.contents import ROOT

FOLDER = ROOT / "tests/io/cases"
CASES = json.loads((FOLDER / "expected.json").read_text())
SAMPLE = (ROOT / "data/examples/paid_wide.csv").read_bytes()
LONG = (ROOT / "data/examples/claims_long.csv").read_bytes()
SMALL = "year,1,2,3,4\n2020,100,160,180,185\n2021,110,170,195\n2022,120,190\n2023,130\n"
FILES = ROOT / "tests/site/try_files"
MACK, PAID_INCURRED = "Chain ladder, Mack", "Paid-incurred chain"
# Keywords, calls and names in snake case.
PYTHON = re.compile(r"\w=|\w\.\w+[(\[]|\b[a-z]+_[a-z]+\b|\b(True|False|None|br\.|[Pp]ass|nu|tau)\b")


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    """Few draws and no figures, which the browser's tests see."""
    compare = br.compare_methods
    monkeypatch.setattr(br, "compare_methods", lambda *a, **k: compare(*a, **k, draws=100))
    for name in ("comparison_figure", "residual_figure"):
        monkeypatch.setattr(module, name, lambda *a, **k: SimpleNamespace(html=""))


def shown(paid, incurred=None, **form):
    """The page's `html`, its `text`, any `refusal`, and the `sheets` of its workbook."""
    steps = list(module.steps(paid, incurred, form))
    merged = {key: value for step in steps for key, value in step.items()}
    html = "".join(step.get("refusal", "") + step.get("html", "") for step in steps)
    html = BeautifulSoup(html, "html.parser")
    book = merged.get("workbook")
    return SimpleNamespace(
        html=html,
        text=html.get_text(),
        refusal="refusal" in merged and BeautifulSoup(merged["refusal"], "html.parser"),
        workbook=book,
        sheets=book and pd.read_excel(io.BytesIO(book), sheet_name=None, index_col=0),
        steps=merged,
    )


def as_form(options):
    return {name: as_text(value) for name, value in options.items()}


def assert_plain(text):
    assert not PYTHON.search(re.sub(r"(?<!\w)'[^']*'", "", text)), text


def test_the_form_has_every_reading_option():
    options = inspect.signature(br.read_triangle).parameters.keys()
    assert options - FIELDS.keys() == {"source", "missing_is_zero"}
    form = BeautifulSoup(form_html(), "html.parser")
    assert [control["name"] for control in form.find_all(attrs={"name": True})] == list(FIELDS)


@pytest.mark.parametrize("case", [name for name in CASES if CASES[name]["options"] is not None])
def test_an_awkward_file_gives_its_known_reserve_and_its_first_try_names_the_fields(case):
    data, wanted = (FOLDER / case).read_bytes(), as_form(CASES[case]["options"])
    mack = shown(data, **wanted).sheets["Summary"].loc[MACK]
    known = [CASES[case]["reserve"], CASES[case]["std_error"]]
    assert [mack["reserve"], mack["std_error"]] == pytest.approx(known, abs=1e-4)  # four decimals

    first = {name: wanted[name] for name in CASES[case]["first_try"] if name in wanted}
    if first != wanted:
        page = shown(data, **first)
        advised = {(b["data-field"], b["data-advised"]) for b in page.html.select("[data-advised]")}
        assert wanted.items() - first.items() <= advised
        for paragraph in page.html.select("p"):
            assert_plain(paragraph.text)


def test_priors_and_incurred_claims_reach_the_methods():
    where = {"company": 620}
    paid = br.inspect_file(LONG, value="paid", where=where)
    incurred = br.read_triangle(LONG, value="incurred", where=where)
    prior = np.linspace(22_000, 58_000, 10)
    native = br.compare_methods(paid.triangle, incurred, prior, prior_cv=0.125, k=3).summary()
    page = shown(
        LONG,
        value="paid",
        where="company = 620",
        incurred_value="incurred",
        prior_ultimate="\n".join(f"{m:,.2f}" for m in prior),
        prior_cv="12,5 %",
        k="3",
    )
    assert native["reserve"].notna().all()
    figures = ["reserve", "std_error"]
    np.testing.assert_allclose(page.sheets["Summary"][figures], native[figures], rtol=1e-12)


def press_every_button(paid, incurred=None, **form):
    """The page at each form that its buttons lead to. No press may lead back to an earlier form."""
    pages = {}

    def visit(form, path):
        key = tuple(sorted(filled(form).items()))
        assert key not in path, f"The advice goes round in a circle: {[*path, key]}"
        if key not in pages:
            html = ""
            for step in module.steps(paid, incurred, form):
                html += step.get("refusal", "") + step.get("html", "")
                if "status" in step:  # no advice comes after the comparison
                    break
            pages[key] = BeautifulSoup(html, "html.parser")
            for button in pages[key].select("[data-advised]"):
                visit(form | {button["data-field"]: button["data-advised"]}, [*path, key])

    visit(form, [])
    return pages.values()


def reserves(pages, method=MACK):
    """A method's reserve on each of the pages that has it, and no note marked "Check this"."""
    rows = [page.find("th", string=method) for page in pages if not page.select(".try-doubt")]
    return {row.find_next("td").text for row in rows if row}


@pytest.fixture
def two_methods(monkeypatch):
    fits = comparison._fits
    monkeypatch.setattr(
        comparison, "_fits", lambda *a: {name: fits(*a)[name] for name in (MACK, PAID_INCURRED)}
    )


@pytest.mark.exhaustive
@pytest.mark.parametrize("case", [path.name for path in sorted(FOLDER.glob("*.*[vxst]"))])
def test_no_advice_on_an_awkward_file_goes_round_in_a_circle(case, two_methods):
    pages = press_every_button((FOLDER / case).read_bytes())
    if CASES.get(case, {}).get("options") in (None, CASES.get(case, {}).get("first_try")):
        return  # it must be refused, or needs what only its owner knows
    if "value" not in CASES[case]["options"]:
        known = pytest.approx(CASES[case]["reserve"], abs=0.5)  # as rounded on the page
        assert known in [float(text.replace(",", "")) for text in reserves(pages)]


@pytest.mark.parametrize(
    ("paid", "incurred", "form"),
    [
        ("incr.csv", "incurred.csv", {}),
        ("paid_incr_long.csv", None, {"incurred_value": "Incurred"}),
        ("measure.csv", "incurred.csv", {}),
        ("measure.csv", None, {"incurred_where": "Measure = Incurred"}),
    ],
)
def test_paid_and_incurred_claims_have_their_own_amounts_and_rows(
    paid, incurred, form, two_methods
):
    files = (name and (FILES / name).read_bytes() for name in (paid, incurred))
    pages = press_every_button(*files, **form)
    assert reserves(pages) == {"3,026"} and reserves(pages, PAID_INCURRED) == {"3,286"}


def test_each_value_of_a_column_has_a_button_that_keeps_the_earlier_choice(two_methods):
    table = pd.read_csv(FILES / "measure.csv")
    both = pd.concat([table.assign(LOB="Home"), table.assign(LOB="Motor", Amount=2 * table.Amount)])
    home, motor, together = "3,026", "6,052", "9,078"
    assert reserves(press_every_button(both.to_csv(index=False))) == {home, motor, together}


def test_premiums_are_added_once_for_each_segment_and_origin(two_methods):
    data = (FILES / "seg.csv").read_bytes()
    assert "4,276" in reserves(press_every_button(data))
    page = shown(data, value="Paid", add_up="True", loss_ratio="50")
    premiums = pd.read_csv(FILES / "seg.csv").query("Dev == 1").groupby("AY")["Premium"].sum()
    assert page.sheets["Prior ultimates"].iloc[:, 0].tolist() == (premiums / 2).tolist()


@pytest.mark.parametrize("seed", range(2))
def test_level_increments_are_not_advised_back_and_forth(seed, two_methods):
    X = np.random.default_rng(seed).lognormal(7, 0.03, (6, 6)).round()
    X[:, 0] /= 2
    X[np.add.outer(range(6), range(6)) > 5] = np.nan
    text = pd.DataFrame(X, range(2018, 2024), range(1, 7)).to_csv()
    assert len(press_every_button(text, text.encode())) > 1  # there was a button to press


def test_a_loss_ratio_is_a_share_of_the_premiums():
    page = shown(SAMPLE, loss_ratio="70")
    assert page.sheets["Prior ultimates"].iloc[0, 0] == pytest.approx(0.7 * 30_224)
    assert "70% of premium" in page.text


def test_incurred_claims_may_be_another_block_or_another_file():
    data = (FOLDER / "several_tables.xlsx").read_bytes()
    native = br.read_triangle(data, cells="A12:G18").cumulative
    in_place = shown(data, cells="A2:G8", incurred_cells="A12:G18")
    apart = shown(data, native.to_csv().encode(), cells="A2:G8")
    for page in (in_place, apart):
        np.testing.assert_array_equal(page.sheets["Incurred"], native)
    refusal = shown(SMALL, data).refusal
    assert refusal.text.startswith("Incurred claims: ")
    assert {button["data-field"] for button in refusal.select("button")} == {"incurred_cells"}


def test_a_workbook_offers_its_sheets_and_a_refused_file_shows_its_cells():
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer) as writer:
        for name in ("2023", "<b>"):
            br.load("raa").cumulative.to_excel(writer, sheet_name=name)
    page = shown(buffer.getvalue())
    assert page.steps["sheets"]["sheet"] == ["2023", "<b>"]
    assert page.refusal.button["data-field"] == "sheet"
    assert shown(buffer.getvalue(), sheet="2023").sheets["Triangle"].shape == (10, 10)
    page = shown(LONG)
    assert "paid" in page.steps["headings"]
    assert [th.text for th in page.html.select("thead th")][:3] == ["A", "B", "C"]


@pytest.mark.parametrize(
    ("field", "text"),
    [
        ("cells", "top left"),
        ("sheet", "Paid"),
        ("as_at", "yesterday"),
        ("as_at", "1900"),
        ("delimiter", "comma"),
        ("encoding", "klingon"),
        ("origin", "a + b + c"),
        ("premium", "nowhere"),
        ("where", "motor"),
        ("where", "line = motor\nline = fire"),
        ("k", "1"),
        ("k", "many"),
        ("k", "9999999"),
        ("prior_cv", "0"),
        ("prior_cv", "0.1"),
        ("loss_ratio", "70"),
        ("loss_ratio", "-5"),
        ("prior_ultimate", "200\n210"),
        ("prior_ultimate", "200\n\n210\n220"),
        ("prior_ultimate", "200\nlots\n210\n220"),
    ],
)
def test_a_bad_entry_is_refused_by_the_name_of_its_field(field, text):
    refusal = shown(SMALL.encode(), **{field: text}).refusal
    assert refusal.button["data-field"] == field
    assert_plain(refusal.text)


@pytest.mark.parametrize("data", [b"", b"PK\x03\x04 cut off", b"%PDF-1.7", b"\x00\x01", "run.py"])
def test_what_is_no_table_is_refused_and_pasted_text_is_never_a_path(data):
    assert_plain(shown(data).refusal.text)


@pytest.mark.parametrize(
    "rows",
    [
        "1,5",
        "1,5,7\n2,6",
        "1,0,0,0\n2,0,0\n3,0",
        "1,0,0,0,0\n2,4,6,7\n3,5,8\n4,6",
        "1,4,6,7,0\n2,5,8,9\n3,6,9\n4,7",
        "1,4,8,16,32\n2,5,10,20\n3,6,12\n4,7",
        "1,9,-6,7,8\n2,5,8,3\n3,6,9\n4,7",
        "1,,,7,8\n2,,,9\n3,6,9\n4,7",
        "1,4,,,8\n2,5,,9\n3,,9\n4,7",
    ],
)
def test_a_degenerate_triangle_gets_its_reasons_in_plain_words(rows):
    count = rows.count("\n") + 1
    form = {"missing": "unknown", "prior_ultimate": "10\n" * count, "future_zeros": "False"}
    form |= {"header": "False", "origin_labels": "True", "layout": "wide"}
    page = shown(rows, (rows + "\n").encode(), **form)
    assert not page.refusal
    for text in [
        *(paragraph.text for paragraph in page.html.select("p")),
        *page.sheets["Summary"]["reason"].dropna(),
        *page.sheets["Notes"]["note"].drop(list(page.sheets["Summary"].index), errors="ignore"),
    ]:
        assert_plain(text)


def test_no_message_of_the_reader_keeps_a_keyword():
    package = ROOT / "lib/bayesreserve"
    texts = [
        node.value
        for path in [*package.glob("io/reading/*.py"), package / "slips.py", package / "_cells.py"]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and re.search(r"[ ,] ?[a-z_]+=", str(node.value))
    ]
    # Docstrings have several lines, and a piece of an f-string may begin inside quotation marks.
    messages = [text.removeprefix('"') for text in texts if "\n" not in text]
    assert len(messages) > 50
    for message in messages:
        assert not re.search(r"\w=|read_triangle|frame\.", Wording().text(message)), message


def test_advice_to_cut_the_triangle_names_the_same_cells_as_the_call():
    paid = br.read_triangle(SMALL)
    for call, words in {
        "br.Triangle(paid.cumulative.iloc[1:, :3])": "2021 to 2023, up to development 3.",
        'br.Triangle(paid.cumulative.iloc[:2], missing="unknown")': "2021, up to development 4.",
        "paid.truncate(2)": "2020 to 2023, up to development 2.",
    }.items():
        assert Wording(paid).text(f"For less, use {call}").endswith(words)


@pytest.mark.parametrize(
    "option", ["where={'lob': \"it's\", 'a=b': 'x = y'}", "origin=['year', 2]", 'delimiter="\t"']
)
def test_advice_that_is_put_in_its_field_gives_the_option_back(option):
    (mention,) = (part for part in Wording().parts(f"Pass {option}.") if not isinstance(part, str))
    name, _, value = option.partition("=")
    assert parse({mention.name: mention.advised})[name] == ast.literal_eval(value)


def test_labels_stay_text_on_the_page_and_in_the_workbook():
    labels = ["<img src=x>", "=1+1", "@A1", "a&amp;b"]
    text = SMALL.replace("year", "<i>year</i>")
    for year, label in enumerate(labels, 2020):
        text = text.replace(str(year), label)
    page = shown(text, source="=2+2.csv")
    assert not page.html.select("img, i") and all(label in page.text for label in labels)
    book = openpyxl.load_workbook(io.BytesIO(page.workbook))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {*labels, "=2+2.csv"} <= {cell.value for cell in cells}
    assert "f" not in {cell.data_type for cell in cells}
    page = shown(SMALL.replace("170", "<u>hertig k=3</u>"))
    assert "'<u>hertig k=3</u>'" in page.refusal.text and not page.html.select("u, button")
