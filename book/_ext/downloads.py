"""A Sphinx extension that offers each chapter as a notebook, and the package as a wheel.

The notebooks are made last, from the sources and the built pages, so no cell is run twice and
nothing has to be carried over from the processes that read the pages.
"""

import functools
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from hatchling.builders.wheel import WheelBuilder
from sphinx.application import Sphinx
from sphinx.util import logging

from built_pages import (
    HEADINGS,
    find_targets,
    find_values,
    number_and_title,
    read_article,
    read_parts,
)
from handout import make_notebook
from plain_markdown import Converter, MarkupError, read_references

FOLDER = "downloads"

_OFFER = """\
<details class="br-downloads" style="margin:0 0 1.2em;font-size:0.9rem">
<summary>Download this page as a notebook</summary>
<ol style="margin:0.5em 0">
<li>Save <a href="../{folder}/{page}.ipynb" download onclick="{click}">the notebook</a> and
<a href="../{folder}/{wheel}" download>the package</a> in one folder.</li>
<li>In that folder, with Python 3.11 or later, run
<code style="overflow-wrap:anywhere">python -m pip install jupyterlab {wheel}</code> (once only)
and then <code>python -m jupyterlab {page}.ipynb</code>.</li>
</ol>
</details>"""

# On a page that was opened from a file, a browser shows the notebook as text in place of saving
# it, and lets no script fetch it. There the link loads a script that holds a copy and saves that.
_CLICK = (
    "if (location.protocol === 'file:') { event.preventDefault(); document.head.append("
    "Object.assign(document.createElement('script'), {src: this.href + '.js'})); }"
)
_SAVE = """\
Object.assign(document.createElement("a"), {{
  download: "{name}",
  href: URL.createObjectURL(new Blob([{text}], {{type: "application/x-ipynb+json"}})),
}}).click();
"""


def notebook_pages(root: Path) -> list[str]:
    """The pages that have a notebook: the chapters, and the page for the reader's own data."""
    parts = read_parts(root / "_toc.yml")
    pages = [page for part in parts.values() for page in part]
    return [page for page in pages if page in parts["Chapters"] or page == "your-own-triangle"]


def build_wheel(root: Path, folder: Path) -> str:
    """Build the package into ``folder``, without the network, and return the file's name."""
    (wheel,) = WheelBuilder(str(root)).build(directory=str(folder), versions=["standard"])
    return Path(wheel).name


def write_notebooks(root: Path, site: Path, wheel: str) -> Iterator[tuple[str, MarkupError]]:
    """Write the notebooks into the built site; yield each page that fails, with the cause."""
    pages = [page for part in read_parts(root / "_toc.yml").values() for page in part]
    articles = {page: read_article(site, page) for page in pages}
    found = {page: find_targets(article, page) for page, article in articles.items()}
    targets = {label: target for each in found.values() for label, target in each.items()}
    references = read_references((root / "book" / "references.md").read_text(encoding="utf-8"))
    for page in notebook_pages(root):
        article = articles[page]
        headings = [h for h in article.find_all(HEADINGS) if not h.find_parent(class_="cell")]
        numbers = [number_and_title(heading)[0] for heading in headings]
        own_first = targets | found[page]
        converter = Converter(page, own_first, references, find_values(article), numbers)
        source = (root / "book" / f"{page}.md").read_text(encoding="utf-8")
        try:
            notebook = make_notebook(source, converter, references, wheel)
        except MarkupError as error:
            yield page, error
        else:
            name, text = f"{page}.ipynb", nbformat.writes(notebook) + "\n"
            script = _SAVE.format(name=name, text=json.dumps(text))
            (site / FOLDER / name).write_bytes(text.encode())
            (site / FOLDER / f"{name}.js").write_bytes(script.encode())


def _offer(wheel: str, app: Sphinx, tree: nodes.document, name: str) -> None:
    page = Path(name).name
    if page in notebook_pages(Path(app.srcdir)):
        title = next(tree.findall(nodes.title))
        html = _OFFER.format(folder=FOLDER, page=page, wheel=wheel, click=_CLICK)
        title.parent.insert(title.parent.index(title) + 1, nodes.raw("", html, format="html"))


def _finish(wheel: str, app: Sphinx, error: Exception | None) -> None:
    if error is None:
        for page, cause in write_notebooks(Path(app.srcdir), Path(app.outdir), wheel):
            logging.getLogger(__name__).warning(
                f"no notebook can be made: {cause}. See docs/writing-a-chapter.md.",
                location=f"book/{page}",
            )


def _start(app: Sphinx) -> None:
    root = Path(app.srcdir)
    if (root / app.config.external_toc_path).resolve() != (root / "_toc.yml").resolve():
        return  # a preview, which lacks the other pages' numbers
    wheel = build_wheel(root, Path(app.outdir) / FOLDER)
    app.connect("doctree-resolved", functools.partial(_offer, wheel))
    app.connect("build-finished", functools.partial(_finish, wheel))


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("builder-inited", _start)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
