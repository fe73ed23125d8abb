"""The build, on a tiny book in a folder whose name is not ASCII."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from outline.contents import ROOT

FRONT = """---
jupytext:
  text_representation: {extension: .md, format_name: myst}
kernelspec: {display_name: Python 3, language: python, name: python3}
---
"""
CELL = "```{{code-cell}} ipython3\n{}\n```\n\n".format
FILES = {
    "_toc.yml": "format: jb-book\nroot: book/references\nparts: [{caption: Chapters, numbered: 2, "
    "chapters: [{file: book/one, sections: [{file: book/one/a}, {file: book/one/b}]}]}]",
    "book/references.md": "# References",
    "book/one.md": f"{FRONT}# One\n\n## The route\n\n{{{{ route }}}}",
    "book/one/a.md": f"{FRONT}# A\n\n{CELL('x = 6')}It is {{eval}}`f'{{x}}'`.\n\n"
    f"{CELL('x += 1; x  # eq. one-sum')}Now {{eval}}`f'{{x}}'`.\n\n$$\nx\n$$ (one-sum)",
    "book/one/b.md": f"{FRONT}# B\n\n{CELL('from bayesreserve import y; print(y, 2)')}",
    "book/route.yml": "one/a: [core, 10, 'Why?']\none/b: [deeper, 5, 'How?']",
    "book/_moved/one.yml": "old-heading: one/b.md",
    "pyproject.toml": '[project]\nname = "tiny"\nversion = "1"',
    "tiny/__init__.py": "",
    "lib/bayesreserve/__init__.py": "y = 1",
    "lib/bayesreserve/teaching/coding/checker.py": "",
    "requirements.txt": "",
    "README.md": "",
}


class Book:
    def __init__(self, root):
        self.root, self.site = root, root / "_build" / "html"
        for name in ("book/_ext", "book/_static"):
            shutil.copytree(ROOT / name, root / name)
        shutil.copy(ROOT / "_config.yml", root)
        stages = root / "book/_ext/stages.py"  # JupyterLite is slow
        stages.write_text(re.sub(r".*\blite\.add.*\n", "", stages.read_text("utf-8")), "utf-8")
        for name, text in FILES.items():
            self.add(name, text)

    def add(self, name, text):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        with (self.root / name).open("a", encoding="utf-8") as file:
            file.write(f"{text}\n\n")

    def run(self, *arguments, **variables):
        environment = os.environ | {"PYTHONUTF8": "1", **variables}
        environment["PYTHONPATH"] = str(self.root / "book/_ext")  # before the checkout's
        return subprocess.run(
            [sys.executable, *arguments],
            cwd=self.root,
            env=environment,
            capture_output=True,
            encoding="utf-8",
        )

    def build(self):
        return self.run("book/_ext/build_site.py")

    def pages_run(self, **variables):
        """The pages whose cells a build runs now, without the time that their layout takes."""
        program = "from outline import contents; from cells import records; "
        done = self.run(
            "-c", f"{program}records.bring_up_to_date(contents.read_pages())", **variables
        )
        assert done.returncode == 0, done.stderr
        return sorted(re.findall(r"\] (\S+) \(", done.stdout))


@pytest.fixture
def book(tmp_path):
    return Book(tmp_path / "José cours")


def test_a_build_shows_progress_warns_of_nothing_and_is_ready_for_github_pages(book):
    done = book.build()
    assert (done.returncode, done.stderr) == (0, "")
    assert "[1/2]" in done.stdout and "[2/2]" in done.stdout
    assert (book.site / ".nojekyll").exists()
    page = (book.site / "book/one/a.html").read_text(encoding="utf-8")
    assert "# eq. (1.1)" in page and "<mjx-math" in page
    assert "output text_plain" in page and "output stream" not in page
    assert "1 2\n" in (book.site / "book/one/b.html").read_text(encoding="utf-8")
    opening = (book.site / "book/one.html").read_text(encoding="utf-8")
    assert '["old-heading", "one/b.html"]' in opening
    assert '"one/a.html#equation-one-sum"' in opening
    whole, lesson = (nbformat.read(book.site / f"downloads/{n}.ipynb", 4) for n in ("one", "one/a"))
    text = "\n".join(cell.source for cell in whole.cells if cell.cell_type == "markdown")
    assert re.findall(r"(?m)^#+ .*", text) == ["# 1 One", "## The route", "## 1.1 A", "## 1.2 B"]
    assert "It is 6." in text and "Now 7." in text
    assert lesson.cells[0].source.startswith("# 1.1 A")


def contents(site):
    """Each file of a site, but for the mark that Sphinx puts on a style sheet's address."""
    files = (path for path in site.rglob("*") if path.is_file() and path.name != ".buildinfo")
    return {p.relative_to(site): re.sub(rb"\?v=\w+", b"", p.read_bytes()) for p in files}


@pytest.mark.exhaustive
def test_a_second_build_gives_the_site_that_a_first_would(book):
    def jupyter_book():
        done = book.run("-c", "from jupyter_book.cli.main import main; main()", "build", "-W", ".")
        assert done.returncode == 0, done.stdout + done.stderr

    jupyter_book()
    untouched = (book.site / "book/one/a.html").stat().st_mtime_ns
    book.add("book/one/b.md", r"More words, $\zeta$ and {eq}`one-sum`.")
    jupyter_book()
    assert (book.site / "book/one/a.html").stat().st_mtime_ns == untouched
    second = contents(book.site)
    assert b"More words" in second[Path("downloads/one.ipynb")]
    shutil.rmtree(book.site)
    jupyter_book()
    first = contents(book.site)
    assert [name for name in {*first, *second} if first.get(name) != second.get(name)] == []


@pytest.mark.exhaustive
def test_a_warning_is_repeated_until_mended_and_new_numbers_reach_other_pages(book):
    book.add("book/one/b.md", "See {eq}`one-sum`.")
    assert book.build().returncode == 0
    a, text = book.root / "book/one/a.md", (book.root / "book/one/a.md").read_text("utf-8")
    book.add("book/one/a.md", "[Dead](#nowhere)")
    assert ["nowhere" in book.build().stderr for _ in range(2)] == [True, True]
    a.write_text(text.replace("# A\n", "# A\n\n$$\ny\n$$ (one-first)\n"), "utf-8")
    book.add(
        "addresses.toml", 'site = "https://example.org/b"\nrepository = "https://example.org/r"'
    )
    assert book.build().returncode == 0
    page = (book.site / "book/one/b.html").read_text("utf-8")
    assert "(1.2)" in page and 'href="https://example.org/r"' in page
    notebook = (book.site / "downloads/one/a.ipynb").read_text("utf-8")
    assert "**Next:** [1.2 B](https://example.org/b/book/one/b.html)" in notebook


@pytest.mark.exhaustive
def test_only_the_pages_that_an_edit_touches_run_again(book):
    assert book.pages_run() == ["one/a", "one/b"]
    book.add("book/one/b.md", "More words.")
    book.add("book/one/a.md", CELL("x + 1"))
    assert book.pages_run() == ["one/a"]
    book.add("lib/bayesreserve/__init__.py", "y = 2")
    assert book.pages_run() == ["one/b"]


@pytest.mark.exhaustive
def test_what_matplotlib_says_as_it_starts_does_not_fail_a_page(book, tmp_path):
    """With no folder for its cache it scans the fonts, and writes to stderr, in every process."""
    (tmp_path / "file").touch()
    book.add("book/one/a.md", CELL("import matplotlib.pyplot"))
    assert book.pages_run(MPLCONFIGDIR=str(tmp_path / "file" / "cache")) == ["one/a", "one/b"]


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Press {kbd}`Enter`.", "the role {kbd} has no counterpart"),
        (r"$\nonsense x$", "Undefined control sequence"),
        (CELL("1 / 0"), "ZeroDivisionError"),
        (CELL("import warnings; warnings.warn('Look out')"), "UserWarning: Look out"),
        (CELL("class A:\n    _repr_html_ = lambda self: 1 / 0\nA()"), "ZeroDivisionError"),
    ],
    ids=["markup", "formula", "exception", "warning", "display"],
)
def test_a_faulty_page_fails_the_build_and_is_named(book, text, cause):
    book.add("book/one/b.md", text)
    done = book.build()
    assert done.returncode != 0
    assert cause in done.stderr and re.search(r"one.b\.(md|html)", done.stderr)
    assert not (book.root / "_build" / "built-from.txt").exists()
    assert "nonsense" in text or not (book.site / "downloads/one.ipynb").exists()
