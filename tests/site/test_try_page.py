"""The page "Try your triangle" in a browser. Python is slow to start, so a test does much."""

import json

import pandas as pd
import pytest
from playwright.sync_api import expect

import bayesreserve as br
from accessibility import findings
from browser.pyodide_release import CDN
from outline.contents import ROOT

pytest_plugins = ["tests.site.with_python"]
pytestmark = pytest.mark.exhaustive

FOLDER = ROOT / "tests/io/cases"
CASES = json.loads((FOLDER / "expected.json").read_text())
MACK = "Chain ladder, Mack"
DROP = """([name, bytes]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    const event = new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true});
    document.getElementById("try-drop").dispatchEvent(event);
}"""


def open_page(reader, mode, **options):
    page = reader(mode, **options)
    page.requests = []
    # Playwright takes a moment to start catching file dialogs, and a key press does not wait.
    page.on("filechooser", lambda chooser: None)
    page.context.on("request", lambda request: page.requests.append(request))
    page.goto(f"{page.base}book/try-your-triangle.html")
    page.wait_for_selector("html[data-settled]", state="attached")
    if mode != "file":
        page.get_by_role("button", name="Fetch Python").wait_for(timeout=30_000)
    return page


def drop(page, path, name=None):
    page.evaluate(DROP, [name or path.name, list(path.read_bytes())])


def reach(page, state):
    page.wait_for_selector(".try:not([data-state=busy], [data-state=waiting])")
    assert page.get_attribute(".try", "data-state") == state, page.inner_text("#try-refusal")


def downloaded(page):
    reach(page, "done")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the results").click()
    return pd.read_excel(download.value.path(), index_col=0, engine="openpyxl")


def assert_no_results(page):
    assert page.locator("#try-output :is(table, img, a[href^=blob])").count() == 0


def assert_accessible(page):
    assert findings(page) == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def assert_native_figures_from_a_dropped_workbook(page, tmp_path):
    paid = br.load("taylor_ashe")
    drop(page, br.export(paid, tmp_path / "paid.xlsx"), "<img src=x>.xlsx")
    expect(page.locator("#try-name")).to_have_text("<img src=x>.xlsx")
    expect(page.locator("#try-run")).to_be_focused()
    assert not page.workers and not [r for r in page.requests if "pyodide" in r.url]
    page.keyboard.press("Enter")
    page.locator("#try-progress", has_text=" MB").wait_for()
    summary, native = downloaded(page), br.compare_methods(paid).summary()
    assert list(summary.index) == list(native.index)
    exact = [MACK, "Full Bayes", "ODP, analytic", "Hertig"], ["reserve", "std_error"]
    assert summary.loc[exact].to_numpy() == pytest.approx(native.loc[exact].to_numpy(), rel=1e-9)
    # Another NumPy may draw other numbers. The mean of 10,000 draws has an error of 0.2%.
    assert list(summary["reserve"]) == pytest.approx(list(native["reserve"]), rel=0.01, nan_ok=True)
    row = page.locator("[data-part=comparison] tr", has_text=MACK)
    assert f"{native.loc[MACK, 'reserve']:,.0f}" in row.inner_text()
    assert page.locator("#try-output img").count() == 2


def assert_nothing_was_sent(page):
    assert page.problems == []
    assert {request.method for request in page.requests} == {"GET"}
    assert not [r.url for r in page.requests if "?" in r.url and "/_static/" not in r.url]


def test_a_readers_visit_with_python_from_the_cdn(reader, tmp_path):
    page = open_page(reader, "cdn", permissions=["clipboard-read", "clipboard-write"])
    expect(page.locator("#try-cost")).to_contain_text("cdn.jsdelivr.net")
    assert_native_figures_from_a_dropped_workbook(page, tmp_path)
    assert "pyodide.asm.wasm" in page.cdn
    assert_accessible(page)
    asked = len(page.cdn)

    # An option that is being typed takes the results away, and Enter brings new ones.
    page.get_by_label("Cells", exact=True).fill("A1:F11")
    assert_no_results(page)
    page.keyboard.press("Enter")
    shorter = br.chain_ladder(br.load("taylor_ashe").truncate(5))
    assert downloaded(page).loc[MACK, "reserve"] == pytest.approx(shorter.total_reserve)

    # Pasted cells replace the file, and its options.
    raa = br.load("raa")
    page.evaluate("(text) => navigator.clipboard.writeText(text)", raa.cumulative.to_csv(sep="\t"))
    page.get_by_label("Or paste cells").press("ControlOrMeta+v")
    assert downloaded(page).loc[MACK, "reserve"] == pytest.approx(
        br.chain_ladder(raa).total_reserve
    )

    # Of two files in quick succession only the second shows. Its refusal's buttons mend it.
    drop(page, tmp_path / "paid.xlsx")
    page.set_input_files("#try-file", FOLDER / "transactions.csv")
    reach(page, "refused")
    assert page.locator("[data-part=comparison] table").count() == 0
    expect(page.get_by_label("Rows in one cell")).to_be_visible()
    assert_accessible(page)
    for advice in ("Period: Year", "Rows in one cell: Add them up", "Amounts: Increments"):
        page.get_by_role("button", name=advice).click()
    known = CASES["transactions.csv"]["reserve"]
    assert downloaded(page).loc[MACK, "reserve"] == pytest.approx(known, abs=1e-4)

    # A reason leads to its field, and incurred claims come from a file of their own.
    page.get_by_role("button", name="Start again").click()
    assert_no_results(page)
    paid, incurred = br.load("small_paid"), br.load("small_incurred")
    drop(page, br.export(paid, tmp_path / "small.csv"))
    page.locator("#try-output").get_by_role("button", name="Incurred file").first.click()
    expect(page.locator("#try-incurred")).to_be_focused()
    with page.expect_file_chooser() as chooser:
        page.keyboard.press("Enter")
    chooser.value.set_files(br.export(incurred, tmp_path / "incurred.xlsx"))
    page.locator("[data-part=incurred] table").first.wait_for()
    known = br.paid_incurred_chain(paid, incurred).total_reserve
    assert downloaded(page).loc["Paid-incurred chain", "reserve"] == pytest.approx(known)

    assert len(page.cdn) == asked
    assert_nothing_was_sent(page)


def test_a_bundled_site_on_a_phone_asks_no_other_host_and_can_be_cancelled(reader, tmp_path):
    phone = {"viewport": {"width": 375, "height": 700}, "color_scheme": "dark"}
    page = open_page(reader, "bundled", **phone)
    expect(page.locator("#try-cost")).to_contain_text("from this site")
    assert_native_figures_from_a_dropped_workbook(page, tmp_path)
    page.evaluate("document.querySelectorAll('.try details').forEach((e) => (e.open = true))")
    assert_accessible(page)

    n = 200  # many seconds of work
    rows = [[1000 + (i * 37 + j * j * 11 + i * j) % 500 for j in range(n - i)] for i in range(n)]
    drop(page, br.export(br.Triangle(rows, incremental=True), tmp_path / "long.csv"))
    expect(page.locator("#try-status")).to_contain_text("Fitting", timeout=120_000)
    with page.workers[0].expect_event("close"):
        page.get_by_role("button", name="Cancel").click()
    reach(page, "cancelled")
    expect(page.locator("#try-run")).to_be_focused()
    assert page.locator("[data-part=comparison] table").count() == 0

    page.get_by_role("button", name="Try an example").click()
    sample = br.inspect_file(ROOT / "data/examples/paid_wide.csv")
    known = br.bornhuetter_ferguson(sample.triangle, prior_ultimate=0.7 * sample.premium)
    reserve = downloaded(page).loc["Bornhuetter-Ferguson", "reserve"]
    assert reserve == pytest.approx(known.total_reserve)
    assert_nothing_was_sent(page)


def test_the_buttons_lead_each_file_to_its_reserve_and_then_stop(reader):
    page = open_page(reader, "bundled")
    page.get_by_role("button", name="Try an example").click()
    files = ROOT / "tests/site/try_files"
    visits = [  # the files, the buttons to press, and the reserves that the page must then show
        ("incr.csv", "incurred.csv", ["Amounts: Increments"], ["3,026", "3,286"]),
        (
            "measure.csv",
            "measure.csv",
            ["Measure = Paid", "Measure = Incurred"],
            ["3,026", "3,286"],
        ),
        ("paid_incr_long.csv", None, ["Paid in year", "Amounts: Increments"], ["3,026"]),
        ("seg.csv", None, ["column: Paid", "Add them up"], ["4,276"]),
    ]
    for paid, incurred, buttons, reserves in visits:
        drop(page, files / paid)
        if incurred:
            page.locator("#try-options input[type=file]").set_input_files(files / incurred)
        for name in buttons:
            page.locator("#try-output [data-advised]", has_text=name).first.click()
        reach(page, "done")
        table = page.inner_text("[data-part=comparison] table")
        assert all(reserve in table for reserve in reserves)
        assert page.locator("#try-output .try-doubt").count() == 0
    page.workers[0].evaluate("setTimeout(() => { throw new Error('NoGilError: in passing'); })")
    page.evaluate("document.querySelectorAll('.try details').forEach((e) => (e.open = true))")
    page.get_by_label("Expected loss ratio").fill("70")
    page.keyboard.press("Enter")
    assert downloaded(page).loc["Bornhuetter-Ferguson", "reserve"] > 0  # from the summed premiums


def test_a_blocked_download_is_explained_and_can_be_tried_again(reader):
    page = open_page(reader, "blocked")
    page.get_by_role("button", name="Try an example").click()
    reach(page, "failed")
    alert = page.get_by_role("alert")
    expect(alert).to_contain_text("Python could not be fetched from cdn.jsdelivr.net")
    expect(alert.get_by_role("link", name="Your own triangle")).to_be_visible()
    assert_accessible(page)

    page.context.route(f"{CDN}*", lambda route: None)  # now the download only hangs
    page.get_by_role("button", name="Fetch Python").click()
    expect(page.locator("#try-progress")).to_contain_text(" MB", timeout=60_000)
    expect(alert).to_have_count(0)
    page.get_by_role("button", name="Cancel").click()
    reach(page, "cancelled")
    assert "Accident year" in page.get_by_label("Or paste cells").input_value()
    assert_nothing_was_sent(page)


def test_from_disk_the_page_says_what_to_do(reader):
    page = open_page(reader, "file")
    expect(page.get_by_role("alert")).to_contain_text("python -m http.server")
    page.get_by_role("button", name="Try an example").click()
    expect(page.get_by_role("alert")).to_be_in_viewport()
    assert not page.workers and page.problems == []


def test_no_other_page_loads_its_script_or_styles(site):
    pages = [
        p.name for p in site.rglob("*.html") if "_static/try/" in p.read_text(encoding="utf-8")
    ]
    assert pages == ["try-your-triangle.html"]
