"""Every notebook's code under Pyodide, which is 32-bit and has older packages, against the book."""

import json
import re

import nbformat
import pytest
from bs4 import BeautifulSoup

from cells.records import RUNNER, read_record
from layout.built_pages import read_article
from notebooks.downloads import notebooks
from outline.contents import read_entries

pytest_plugins = ["tests.site.with_python"]

START = """async (runner) => {
    const { locate } = await import("../_static/python.js");
    const { indexURL, packages } = await locate("notebook");
    const { loadPyodide } = await import(`${indexURL}pyodide.mjs`);
    window.python = await loadPyodide({ indexURL, packages, env: { MPLBACKEND: "agg" } });
    python.FS.writeFile("run_cells.py", runner);
}"""
# The cells are run as the build runs them: an error, or anything on stderr, ends the run.
# No name is left from the notebook before.
RUN = """(cells) => {
    python.globals.set("cells", cells);
    return python.runPython(`
import json, sys, run_cells
assert sys.maxsize < 2**32
run_cells.failures.clear()
run_cells.outputs.clear()
if run_cells.Shell.initialized():
    run_cells.Shell.instance().reset(new_session=False)
try:
    outcome = run_cells.run([["cell", code] for code in cells])
except SystemExit as failure:
    outcome = failure.code
json.dumps(outcome)`);
}"""
LIVE = "application/vnd.jupyter.widget-view+json"
NUMBER = re.compile(r"[-−+]?\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?")


def shown(outputs):
    """The text and the tables of a cell's outputs, without its figures and widgets."""
    parts = []
    for output in outputs:
        data = output.get("data", {})
        if re.match(r"Widget\(|Upload\(|<Figure", data.get("text/plain", "")):
            continue
        if "text/html" in data:
            html = BeautifulSoup(data["text/html"], "html.parser")
            for unread in html.select("style, script, svg, img"):
                unread.extract()
            parts.append(html.get_text(" "))
        else:
            parts.append(output.get("text") or data.get("text/plain", ""))
    return " ".join(" ".join(parts).split())


def agree(ours, theirs):
    """The same words, and the same numbers but for the last bits of floating point.

    Those show in a number that is printed in full, and in a difference that should be zero.
    """
    values = [
        [float(number.replace(",", "").replace("−", "-")) for number in NUMBER.findall(text)]
        for text in (ours, theirs)
    ]
    words = [NUMBER.sub("#", text).replace(" ", "") for text in (ours, theirs)]
    return words[0] == words[1] and values[0] == pytest.approx(values[1], rel=1e-9, abs=1e-9)


def test_the_comparison_overlooks_only_the_last_bits():
    assert agree("gap 2.2e-16 of 0.30000000000000004", "gap -0.0 of 0.3")
    assert not agree("reserve 1,234.5", "reserve 1,234.6")
    assert not agree("reserve 12", "reserve nan")
    assert not agree("gap 3", "gap −3")


@pytest.fixture(scope="session")
def python_page(lasting_reader):
    """One Python for all the notebooks, since starting it takes longer than most of them."""
    page = lasting_reader("bundled")
    page.goto(f"{page.base}python/python.json")
    page.evaluate(START, RUNNER.read_text(encoding="utf-8"))
    return page


def run_in(page, cells):
    return json.loads(page.evaluate(RUN, cells))


@pytest.mark.exhaustive
def test_a_notebook_inherits_neither_names_nor_failures(python_page):
    assert "ZeroDivisionError" in run_in(python_page, ["left = 1", "1 / 0"])
    assert run_in(python_page, ["left = 1"]) == [[]]
    assert "NameError" in run_in(python_page, ["left"])


@pytest.mark.exhaustive
@pytest.mark.parametrize("title", [name for name in read_entries() if name in notebooks()])
def test_a_whole_notebook_runs_under_pyodide_and_shows_what_the_book_shows(
    site, python_page, title
):
    notebook = nbformat.read(site / "downloads" / f"{title}.ipynb", as_version=4)
    cells = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    outputs = run_in(python_page, cells)
    if isinstance(outputs, str):
        pytest.fail(outputs, pytrace=False)
    assert python_page.problems == []

    articles = [read_article(site, name) for name in notebooks()[title]]
    widgets = sum(len(article.select(".br-widget:not(.solution *)")) for article in articles)
    assert sum(LIVE in output.get("data", {}) for cell in outputs for output in cell) >= widgets

    records = filter(None, map(read_record, notebooks()[title]))
    native = (pair for r in records for pair in zip(r["steps"], r["outputs"], strict=True))
    answers = {c.source for c in notebook.cells if "answer" in c.metadata.get("tags", [])}
    differences = []
    for code, output in zip(cells, outputs, strict=True):
        if code in answers and "check(" in code:
            assert re.match("No answer yet|Not yet", output[-1]["data"]["text/plain"]), code
        elif code.startswith("# Checks that your copy"):
            assert output == []
        elif code != "# Your code":
            expected = next(shown(found) for step, found in native if step == ["cell", code])
            if not agree(shown(output), expected):
                differences.append(f"{code}\n\nPyodide: {shown(output)}\nThe book: {expected}")
    if differences:
        pytest.fail("\n\n\n".join(differences), pytrace=False)
