"""The notebooks and the wheel, as a student gets them from the site."""

import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup
from filelock import FileLock
from markdown_it import MarkdownIt
from nbclient import NotebookClient

from layout.built_pages import find_values, read_article
from notebooks.downloads import notebooks
from outline.contents import ROOT
from outline.tables import read_source

# A chapter's notebook repeats its lessons', so only the first is among the quick tests.
each_page = pytest.mark.parametrize(
    "title",
    [
        pytest.param(title, marks=[pytest.mark.exhaustive] * bool(at and pages[1:]))
        for at, (title, pages) in enumerate(notebooks().items())
    ],
)
# What would lead a kernel back to the checkout, or make it act as it does in the site's build.
OURS = ("PYTHON", "BAYESRESERVE", "JUPYTER", "IPYTHON", "MPL", "VIRTUAL_ENV")


def read_notebook(site, title):
    return nbformat.read(site / "downloads" / f"{title}.ipynb", as_version=4)


def read_pages(site, title):
    """The pages of a notebook, as one article."""
    article = BeautifulSoup("", "html.parser")
    article.extend(read_article(site, page) for page in notebooks()[title])
    return article


def prose(notebook):
    return "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


def run(*command, cwd):
    environment = {k: v for k, v in os.environ.items() if not k.startswith(OURS)}
    return subprocess.run(
        command, cwd=cwd, env=environment, capture_output=True, encoding="utf-8", errors="replace"
    )


@each_page
def test_a_notebook_is_valid_and_has_no_raw_markup(site, title):
    notebook = read_notebook(site, title)
    nbformat.validate(notebook)
    text = prose(notebook)
    raw = r"(?m)\{[\w:-]+\}`|(?:```|:::) *\{|^[> ]*(?:\([\w-]+\)=|:\w+:)|\$\$ *\([\w-]+\)$"
    assert re.findall(raw, text) == []
    without_formulas = re.sub(r"\$\$.+?\$\$|\$.+?\$", "formula", text)
    shown = BeautifulSoup(MarkdownIt().render(without_formulas), "html.parser")
    assert [a["href"] for a in shown.select("a") if not a["href"].startswith("http")] == []
    assert len(shown.select("h1")) == 1
    for code in shown.select("code"):
        code.extract()
    assert re.findall(r".{0,30}(?:\\[a-z]{3,}|\*\*|\]\().{0,30}", shown.text) == []


@each_page
def test_a_notebook_agrees_with_its_page_but_has_no_solutions(site, title):
    notebook, article = read_notebook(site, title), read_pages(site, title)
    text = prose(notebook)
    for solution in article.select("div.solution"):
        solution.extract()

    numbers = [number.text.strip("()") for number in article.select(".eqno")]
    assert re.findall(r"\\tag\{(.+?)\}", text) == numbers
    for boxes, mark in (("div.proof", "**"), ("div.exercise", "### ")):
        for number in article.select(f"{boxes} > .admonition-title > .caption-number"):
            assert mark + number.text.strip() in text
    assert text.count("<details>") == len(article.select(".admonition.dropdown"))
    rest = text.replace("\\", "").replace("<span>&#36;</span>", "$")
    for value in find_values(article):
        assert value in rest
        rest = rest[rest.index(value) + len(value) :]

    cited = {a["href"].partition("#")[2] for a in article.select("a[href*='references.html#']")}
    works = text.partition("## Works cited")[2].strip()
    assert len(works.split("\n\n") if works else []) == len(cited)

    answers = [cell for cell in notebook.cells if "answer" in cell.metadata.get("tags", [])]
    exercises = article.select("div.exercise")
    assert len(answers) >= len(exercises)
    keys = re.findall(r'check\("(.+?)"', "".join(exercise.text for exercise in exercises))
    keys += [where["data-key"] for where in article.select(".br-where")]
    assert set(re.findall(r'check\("(.+?)"', "".join(c.source for c in answers))) == set(keys)
    code = [cell for cell in notebook.cells if cell.cell_type == "code" and cell not in answers]
    sources = "".join(map(read_source, notebooks()[title]))
    unseen = re.sub(r"(?s)\{solution-start\}.*?\{solution-end\}", "", sources).count(
        "[remove-cell]"
    )
    assert len(code) == len(article.select("div.cell")) + unseen + 1  # the check of the version
    assert not any(cell.outputs for cell in code)


@each_page
def test_a_page_offers_its_notebook_and_the_wheel(site, title):
    html = (site / "book" / f"{title}.html").read_text(encoding="utf-8")
    (offer,) = BeautifulSoup(html, "html.parser").select("details.br-downloads")
    notebook, wheel = ((site / "book" / title).parent / link["href"] for link in offer.select("a"))
    assert notebook.match(f"downloads/{title}.ipynb") and notebook.is_file() and wheel.is_file()
    assert f"pip install jupyterlab {wheel.name}" in offer.text


@pytest.mark.parametrize("via", ["sub-path", "file"])
@pytest.mark.parametrize("page", list(notebooks())[:2])
def test_a_click_saves_the_files(site, visit, page, via):
    page = visit(page, via)
    page.click(".br-downloads summary")
    for words in ("the notebook", "the package"):
        with page.expect_download() as started:
            page.click(f".br-downloads a:text-is('{words}')")
        link = page.get_attribute(f".br-downloads a:text-is('{words}')", "href")
        original = site / link.lstrip("./")
        assert started.value.suggested_filename == original.name
        assert Path(started.value.path()).read_bytes() == original.read_bytes()


@pytest.fixture(scope="session")
def clean_environment(site, tmp_path_factory):
    """One for the whole run, whose processes have their scratch folders side by side."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "student"
    with FileLock(f"{folder}.lock"):
        if not (folder / "share/jupyter/kernels/clean").exists():
            folder.mkdir(exist_ok=True)
            make_clean_environment(site, folder)
    return folder


def make_clean_environment(site, folder):
    """A new environment with the site's wheel, what that requires, and a kernel named "clean"."""
    (wheel,) = site.glob("downloads/*.whl")
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    install = [python, "-m", "pip", "install", "--no-compile", "--retries", "1"]

    def must(*command):
        done = run(*command, cwd=folder)
        assert done.returncode == 0, done.stdout + done.stderr

    must(sys.executable, "-m", "venv", folder)
    must(*install, "--no-index", "--no-deps", wheel)
    fetched = run(*install, "-c", ROOT / "requirements.txt", wheel, "ipykernel", cwd=folder)
    if fetched.returncode:
        message = f"The wheel's dependencies could not be installed: {fetched.stderr[-400:]}"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(message)
    must(python, "-m", "ipykernel", "install", "--sys-prefix", "--name", "clean")


def samples():
    """Of each chapter, the first lesson with a widget; and a page each of exercises and tasks."""
    chapters = (pages[1:] for pages in notebooks().values())
    firsts = ([p for p in pages if "_widget(" in read_source(p)][:1] for pages in chapters)
    return [*(page for first in firsts for page in first), "primer/exercises", "primer/write"]


# The build runs every lesson alone, and test_pyodide.py every chapter with only the package.
@pytest.mark.exhaustive
@pytest.mark.parametrize("title", samples())
def test_a_notebook_runs_with_only_the_package(
    site, clean_environment, title, tmp_path, monkeypatch
):
    notebook = read_notebook(site, title)
    notebook.cells.append(
        nbformat.v4.new_code_cell("import bayesreserve; print(bayesreserve.__file__)")
    )
    for name in [name for name in os.environ if name.startswith(OURS)]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("JUPYTER_PATH", str(clean_environment / "share" / "jupyter"))
    client = NotebookClient(notebook, kernel_name="clean")
    with ThreadPoolExecutor(1) as thread:  # Playwright may hold this thread's event loop
        thread.submit(client.execute, cwd=str(tmp_path)).result()
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert Path(cells[-1].outputs[0].text.strip()).is_relative_to(clean_environment)
    outputs = [output for cell in cells for output in cell.outputs]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    live = [o for o in outputs if "application/vnd.jupyter.widget-view+json" in o.get("data", {})]
    assert len(live) >= len(read_pages(site, title).select(".br-widget:not(.solution *)"))
    for cell in cells:
        if cell.source.startswith("answer = ..."):
            assert cell.outputs[0].data["text/plain"].startswith("No answer yet")
