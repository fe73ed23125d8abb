"""The notebooks in JupyterLite, as a student meets them."""

import json
import re
import shutil
from pathlib import Path

import nbformat
import openpyxl
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

import bayesreserve as br
from accessibility import findings
from bayesreserve.teaching.exercises import questions
from browser.pyodide_release import CDN
from browser.python import megabytes, read_manifest
from notebooks.downloads import notebooks
from notebooks.links import STAND_IN
from notebooks.lite import write_lite

pytest_plugins = ["tests.site.with_python"]
LESSON = "primer/bayes"
PATIENTLY = {"timeout": 300_000}
WIDGET = "application/vnd.jupyter.widget-view+json"
MODEL = "jupyterapp.shell.currentWidget.context.model"

OWN = {"link", "version"}  # the tags of cells that differ between a download and JupyterLite


def test_each_notebook_is_linked_listed_and_has_the_lesson_of_its_download(site):
    for title in notebooks():
        path = site / "book" / f"{title}.html"
        (line,) = re.findall(r'(?s)<p class="br-downloads br-run".*?</p>', path.read_text("utf-8"))
        address, _, query = BeautifulSoup(line, "html.parser").a["href"].partition("?")
        assert (path.parent / address).samefile(site / "lite/lab/index.html")
        assert query == f"path={title}.ipynb" and f"{megabytes(site, 'notebook')}&nbsp;MB" in line
        listing = (site / "lite/api/contents" / title).parent / "all.json"
        assert f"{title}.ipynb" in [e["path"] for e in json.loads(listing.read_bytes())["content"]]
        ours, download = (
            json.loads((site / folder / f"{title}.ipynb").read_bytes())["cells"]
            for folder in ("lite/files", "downloads")
        )
        texts = [
            ["".join(c["source"]) for c in cells if not OWN & set(c["metadata"].get("tags", []))]
            for cells in (ours, download)
        ]
        assert texts[0][1:] == texts[1][1:]
        assert "pip install" not in texts[0][0] and "pip install" in texts[1][0]


def open_notebook(page, title, button="Download Python and start"):
    page.goto(f"{page.base}lite/lab/index.html?path={title}.ipynb")
    page.get_by_role("button", name=button).click()


def wait_for_python(page):
    status = page.locator("#br-status")
    expect(status).to_have_text(re.compile("ready|reload"), **PATIENTLY)
    assert status.inner_text() == "Python is ready."


def choose(page, menu, command):
    page.get_by_role("menuitem", name=menu, exact=True).click()
    page.locator(".lm-Menu").get_by_text(command, exact=True).click()


def wait_for_the_last_cell(page):
    last = f"[...{MODEL}.cells].findLast((cell) => cell.type === 'code')"
    page.wait_for_function(f"{last}.executionCount", polling=200)
    errors = page.locator("[data-mime-type='application/vnd.jupyter.stderr']")
    assert errors.all_inner_texts() == []


def type_cell(page, code):
    """Type in a new cell at the end of the notebook, and return the cell."""
    count = page.evaluate(f"{MODEL}.cells.length")
    page.locator(".jp-Cell").nth(count - 1).wait_for()
    page.locator(".jp-Notebook-footer").click()
    cell = page.locator(".jp-Cell").nth(count)
    cell.locator(".cm-content").fill(code)
    return cell


def run_cell(page, code):
    cell = type_cell(page, code)
    page.keyboard.press("Control+Enter")
    wait_for_the_last_cell(page)
    return cell.locator(".jp-OutputArea").inner_text()


def save_download(page, control, folder):
    with page.expect_download() as started:
        control.click()
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


@pytest.mark.exhaustive
def test_from_its_link_a_lesson_runs_to_its_end_with_a_live_slider_and_check(site, reader):
    page = reader("cdn")
    page.goto(f"{page.base}book/{LESSON}.html")
    page.get_by_role("link", name="Run this page in your browser").click()
    size = megabytes(site, "notebook")
    expect(page.locator("#br-offer")).to_contain_text(f"{size} MB of Python from cdn.", **PATIENTLY)
    assert findings(page) == [] and page.cdn == []
    page.get_by_role("button", name="Download Python and start").click()
    expect(page.locator("#br-amount")).to_have_text(re.compile(rf"\d+ of {size} MB"), **PATIENTLY)
    wait_for_python(page)
    # So the stated size is the true one: the kernel has asked for nothing else.
    assert set(page.cdn) == set(read_manifest(site)["uses"]["notebook"]["files"])

    choose(page, "Run", "Run All Cells")
    wait_for_the_last_cell(page)
    widget = page.locator(".jupyter-widgets.br-widget").first
    view, slider = widget.locator(".br-view"), widget.get_by_role("slider").first
    before = view.inner_text()
    slider.press("ArrowRight")
    expect(view).not_to_have_text(before, use_inner_text=True, **PATIENTLY)
    page.keyboard.press("ArrowLeft")  # which reaches the slider only if it has kept the focus
    expect(view).to_have_text(before, use_inner_text=True, **PATIENTLY)

    key, question = next(iter(questions("primer").items()))
    check = f"from bayesreserve.teaching import check; check('{key}', {{}})".format
    assert run_cell(page, check(float(question.answer()))).count("Correct") == 1
    assert "Correct" not in run_cell(page, check(-12345))

    # An error that the worker outlives is no failure. The end of Python is one.
    assert page.problems == []
    run_cell(page, "import js; _ = js.eval('setTimeout(() => { throw Error(`passing`) })')")
    assert run_cell(page, "print(6 * 7)").strip() == "42"
    assert page.inner_text("#br-status") == "Python is ready."
    type_cell(page, "import os; os._exit(1)")
    page.keyboard.press("Control+Enter")
    expect(page.locator("#br-status")).to_contain_text("Python has failed", **PATIENTLY)


@pytest.mark.exhaustive
def test_with_python_bundled_an_uploaded_workbook_gives_native_pythons_reserve(reader, tmp_path):
    paid = br.load("abc")
    workbook = br.export(paid, tmp_path / "mine.xlsx")
    page = reader("bundled")
    open_notebook(page, "primer/limits")
    wait_for_python(page)
    run_cell(
        page,
        "import bayesreserve as br; from bayesreserve.teaching.toolkit.upload import Upload\n"
        "upload = Upload(''); upload",
    )
    with page.expect_file_chooser() as chooser:
        page.locator(".widget-upload").click()
    chooser.value.set_files(workbook)
    page.get_by_text("Received mine.xlsx").wait_for()
    reserve = run_cell(
        page,
        "paid = br.read_triangle(upload.source); fit = br.chain_ladder(paid)\n"
        "br.export(fit, 'mack.xlsx'); br.export(paid, 'paid.csv'); print(fit.total_reserve)",
    )
    assert float(reserve) == pytest.approx(br.chain_ladder(paid).total_reserve, rel=1e-12)

    def download(name):
        page.locator(".jp-DirListing-item", has_text=name).click(button="right")
        return save_download(
            page, page.get_by_role("menuitem", name="Download", exact=True), tmp_path
        )

    native = openpyxl.load_workbook(
        br.export(br.chain_ladder(paid), tmp_path / "native.xlsx")
    ).active
    exported = openpyxl.load_workbook(download("mack.xlsx")).active
    for row, expected in zip(exported.values, native.values, strict=True):
        close = [pytest.approx(x, rel=1e-12) if isinstance(x, float) else x for x in expected]
        assert list(row) == close
    assert download("paid.csv").read_bytes() == br.export(paid, tmp_path / "n.csv").read_bytes()
    csv = page.evaluate("jupyterapp.serviceManager.contents.get('primer/paid.csv', {content: 1})")
    assert csv["format"] == "text"  # or a double click would show it in base64
    assert page.problems == []


@pytest.mark.exhaustive
def test_edits_outlast_a_reload_and_a_new_edition_even_without_python(site, reader, tmp_path):
    folder = tmp_path / "course"
    shutil.copytree(site, folder, ignore=shutil.ignore_patterns("book", "slides"))
    page = reader("blocked", folder)

    def enter():
        page.get_by_role("button", name="Open my notebooks without Python").click()
        expect(page.locator("#br-fresh")).to_be_enabled(**PATIENTLY)
        return page.locator(".jp-Notebook:visible")

    def reload():
        page.wait_for_function(f"!{MODEL}.dirty")  # it is saved unasked
        page.reload()
        page.get_by_role("button", name="Download Python and start").click()
        return enter()

    open_notebook(page, LESSON)
    enter()
    expect(page.locator("#br-status")).to_contain_text("Python is off")
    type_cell(page, "mine = 'José'")
    expect(reload()).to_contain_text("mine = 'José'")
    assert page.inner_text("#br-news") == ""
    assert page.get_attribute("#br-bar a", "href") == f"{page.base}book/{LESSON}.html"

    source = folder / "downloads" / f"{LESSON}.ipynb"
    edition = nbformat.read(source, 4)
    edition.cells.insert(1, nbformat.v4.new_markdown_cell("A corrected sentence."))
    nbformat.write(edition, source)
    write_lite(folder, [LESSON])
    notebook = reload()
    expect(notebook).to_contain_text("mine = 'José'")
    expect(page.locator("#br-news")).to_contain_text("The book has a newer version", **PATIENTLY)
    mine = save_download(page, page.get_by_role("button", name="Download my notebook"), tmp_path)
    assert mine.name == f"{Path(LESSON).name}.ipynb"
    assert nbformat.read(mine, 4).cells[-1].source == "mine = 'José'"

    page.get_by_role("button", name="Get a fresh copy").click()
    expect(page.locator("#br-news")).to_contain_text("Yours is kept as", **PATIENTLY)
    expect(notebook).to_contain_text("A corrected sentence.")
    notebook = reload()
    expect(notebook).to_contain_text("A corrected sentence.")
    expect(notebook).not_to_contain_text("José")
    assert page.inner_text("#br-news") == ""
    page.locator(".jp-DirListing-item", has_text="(copy)").dblclick()
    expect(notebook).to_contain_text("mine = 'José'", **PATIENTLY)


def open_without_python(page, address):
    page.goto(address)
    page.get_by_role("button", name="Download Python and start").click()
    page.get_by_role("button", name="Open my notebooks without Python").click()
    expect(page.locator("#br-fresh")).to_be_enabled(**PATIENTLY)
    return page.locator(".jp-Notebook:visible")


def stored(page, path):
    get = "(path) => jupyterapp.serviceManager.contents.get(path, {content: true})"
    return page.evaluate(get, path)["content"]


@pytest.mark.exhaustive
def test_two_tabs_lose_no_work_and_a_reopened_lesson_has_no_dead_end(reader, tmp_path):
    first = reader("blocked")
    address = f"{first.base}lite/lab/index.html?path={LESSON}.ipynb"
    shown_first = open_without_python(first, address)
    output = {"output_type": "display_data", "metadata": {}, "data": {WIDGET: {"model_id": "0"}}}
    cell = {"cell_type": "code", "source": "slider", "outputs": [output]}
    first.evaluate(f"(cell) => void {MODEL}.sharedModel.addCell(cell)", cell)
    first.wait_for_function(f"!{MODEL}.dirty")

    second = first.context.new_page()
    shown_second = open_without_python(second, address)
    expect(shown_second).to_contain_text("Run this cell to bring back its controls", **PATIENTLY)
    expect(shown_second).not_to_contain_text("Loading widget")
    links = shown_second.locator(".jp-RenderedMarkdown a[href^=http]")
    back, *_, onward = links.evaluate_all("(links) => links.map((link) => link.href)")
    assert back == f"{first.base}book/{LESSON}.html"
    assert onward.startswith(f"{first.base}lite/lab/index.html?path=primer/")
    with first.context.expect_page() as opened:
        links.last.press("Enter")
    expect(opened.value).to_have_url(onward, **PATIENTLY)
    opened.value.close()
    second.locator(".jp-DirListing-item.jp-mod-selected").click(button="right")
    for control in (
        second.get_by_role("menuitem", name="Download", exact=True),
        second.get_by_role("button", name="Download my notebook"),
    ):
        text = save_download(second, control, tmp_path).read_text("utf-8")
        assert f"({back})" in text and STAND_IN not in text and WIDGET not in text

    # A tab with no edits of its own follows the other.
    type_cell(first, "one = 1")
    expect(shown_second).to_contain_text("one = 1", **PATIENTLY)
    type_cell(second, "two = 2")
    expect(shown_first).to_contain_text("two = 2", **PATIENTLY)

    # Each has an edit that the other has not seen.
    autosave = "jupyterapp.commands.execute('docmanager:toggle-autosave')"
    first.evaluate(autosave)
    type_cell(first, "left = 3")
    type_cell(second, "right = 4")
    second.wait_for_function(f"!{MODEL}.dirty")
    first.evaluate(autosave)
    for page in (first, second):
        expect(page.locator("#br-news")).to_contain_text("kept as “bayes (copy)", **PATIENTLY)
    type_cell(first, "later = 5")  # and saving goes on unasked
    expect(shown_second).to_contain_text("later = 5", **PATIENTLY)
    ends = [
        [cell["source"] for cell in stored(second, f"{LESSON}{copy}.ipynb")["cells"][-3:]]
        for copy in ("", " (copy)")
    ]
    assert ends == [["two = 2", "left = 3", "later = 5"], ["one = 1", "two = 2", "right = 4"]]
    assert sum("copy" in file["name"] for file in stored(first, "primer")) == 1
    # With Python off, the widgets' extension looks for a kernel in vain.
    assert [problem for problem in first.problems if "reading 'kernel'" not in problem] == []


@pytest.mark.exhaustive
@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_a_blocked_download_is_explained(reader, scheme):
    page = reader("blocked", color_scheme=scheme, viewport={"width": 375, "height": 700})
    if scheme == "dark":  # a filter that answers with a page of its own
        headers = {"Access-Control-Allow-Origin": "*"}
        page.route(f"{CDN}*", lambda route: route.fulfill(body="Forbidden here", headers=headers))
    open_notebook(page, LESSON)
    alert = page.locator("#br-failed")
    alert.wait_for()
    assert "could not be downloaded from cdn.jsdelivr.net" in alert.inner_text()
    assert ("something else came" in alert.inner_text()) == (scheme == "dark")
    expect(page.get_by_role("button", name="Try again")).to_be_focused()
    assert findings(page) == [] and page.problems == []


@pytest.mark.exhaustive
def test_on_a_phone_the_list_of_files_makes_way_for_the_notebook(reader):
    page = reader("blocked", viewport={"width": 375, "height": 700})
    open_notebook(page, LESSON)
    page.get_by_role("button", name="Open my notebooks without Python").click()
    page.locator(".jp-DirListing-item.jp-mod-selected").wait_for(state="attached")
    page.wait_for_function("document.querySelector('.jp-Notebook')?.offsetWidth > 250")


@pytest.mark.exhaustive
def test_a_second_try_downloads_and_a_python_that_then_fails_to_start_is_explained(reader):
    page = reader("bundled")

    def lose_python():
        page.context.route("**/pyodide.js", lambda route: route.abort())

    lose_python()
    open_notebook(page, LESSON)
    expect(page.locator("#br-failed")).to_contain_text("from this site", **PATIENTLY)
    page.context.unroute("**/pyodide.js")
    page.route("**/config-utils.js", lambda route: (lose_python(), route.fallback()))
    page.get_by_role("button", name="Try again").click()
    expect(page.locator("#br-status")).to_contain_text("Python has failed", **PATIENTLY)


@pytest.mark.exhaustive
def test_a_download_that_stalls_is_given_up(reader):
    page = reader("blocked")
    page.clock.install()
    page.route(f"{CDN}*", lambda route: None)
    open_notebook(page, LESSON)
    while not page.locator("#br-failed").is_visible():  # until the site's own files have come
        assert page.evaluate("performance.now()") < 100 * 61_000
        page.clock.fast_forward(61_000)
    assert "nothing arrived for a minute" in page.inner_text("#br-failed")


def test_from_disk_the_link_leads_to_advice(reader):
    page = reader("file")
    page.goto(f"{page.base}book/{LESSON}.html")
    page.get_by_role("link", name="Run this page in your browser").click()
    page.get_by_text("The book was opened from disk").wait_for()
    assert not page.locator("#br-go").is_visible()
    page.get_by_role("link", name="Back to the book").first.click()
    page.wait_for_url(f"**/book/{LESSON}.html")
    assert page.problems == []
