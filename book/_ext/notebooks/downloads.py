"""Offer each chapter and lesson as a notebook, and the package as a wheel.

The notebooks are made from the sources and the built pages, so no cell is run twice.
"""

import functools
import json
import pickle
from pathlib import Path

import nbformat
from docutils import nodes
from hatchling.builders.wheel import WheelBuilder
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.util import logging

from browser.python import write_python
from changes import Changes
from layout.built_pages import (
    HEADINGS,
    Target,
    find_targets,
    find_values,
    number_and_title,
    read_outline,
)
from notebooks.handout import convert_page, make_notebook
from notebooks.links import to_next
from notebooks.plain_markdown import Converter, MarkupError, read_references
from outline.contents import ROOT, is_preview, read_entries, read_parts
from outline.tables import read_source

FOLDER = "downloads"

_OFFER = """\
<details class="br-downloads" style="margin:0 0 1.2em;font-size:0.9rem">
<summary>Download this {what} as a notebook</summary>
<ol style="margin:0.5em 0">
<li>Save <a href="{folder}/{page}.ipynb" download onclick="{click}">the notebook</a> and
<a href="{folder}/{wheel}" download>the package</a> in one folder.</li>
<li>In that folder, with Python 3.11 or later, run
<code style="overflow-wrap:anywhere">python -m pip install jupyterlab {wheel}</code> (once only)
and then <code>python -m jupyterlab {file}.ipynb</code>.</li>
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


@functools.cache
def notebooks() -> dict[str, list[str]]:
    """The pages in each notebook: a chapter's has all of them, and each lesson has its own too."""
    offered: dict[str, list[str]] = {}
    for name, pages in read_entries().items():
        if name in read_parts()["Chapters"] or name == "your-own-triangle":
            offered |= {name: pages} | {lesson: [lesson] for lesson in pages[1:]}
    return offered


def build_wheel(root: Path, folder: Path) -> str:
    """Build the package into ``folder``, without the network, and return the file's name."""
    (wheel,) = WheelBuilder(str(root)).build(directory=str(folder), versions=["standard"])
    return Path(wheel).name


def changed_notebooks(changes: Changes) -> dict[str, list[str]]:
    return {name: pages for name, pages in notebooks().items() if changes.laid_out & set(pages)}


def _wheel(site: Path) -> str:
    (wheel,) = (site / FOLDER).glob("*.whl")
    return wheel.name


def _onward(name: str, targets: dict[str, Target]) -> list[NotebookNode]:
    """The link to the next chapter's notebook, or to the next lesson's."""
    alike = [
        n for n, pages in notebooks().items() if bool(pages[1:]) == bool(notebooks()[name][1:])
    ]
    following = [targets[f"{page}.md"] for page in alike[alike.index(name) + 1 :][:1]]
    return [to_next(t.page, f"{t.number.lstrip('§')} {t.title}".strip()) for t in following]


def write_notebooks(changes: Changes) -> None:
    """Write each notebook that has a page which was laid out in this build."""
    site, wanted = changes.site, changed_notebooks(changes)
    pages = {page for each in wanted.values() for page in each}
    articles = {page: read_outline(site, page) for page in pages | changes.laid_out}
    kept = changes.memory / "targets.pickle"  # reading every page would take seconds
    found = pickle.loads(kept.read_bytes()) if kept.exists() else {}
    found |= {page: find_targets(article, page) for page, article in articles.items()}
    kept.write_bytes(pickle.dumps(found))
    targets = {label: target for page in changes.pages for label, target in found[page].items()}
    references = read_references(read_source("references"))
    converted = {}
    for page in sorted(pages):
        article = articles[page]
        headings = [h for h in article.find_all(HEADINGS) if not h.find_parent(class_="cell")]
        numbers = [number_and_title(heading)[0] for heading in headings]
        own_first = targets | found[page]
        converter = Converter(page, own_first, references, find_values(article), numbers)
        try:
            converted[page] = convert_page(read_source(page), converter, references)
        except MarkupError as error:
            message = f"no notebook can be made: {error}. See docs/writing-a-chapter.md."
            logging.getLogger(__name__).warning(message, location=f"book/{page}")
    for name, parts in wanted.items():
        if converted.keys() >= set(parts):
            notebook = make_notebook(
                [converted[p] for p in parts], _wheel(site), _onward(name, targets)
            )
            text = nbformat.writes(notebook) + "\n"
            path = site / FOLDER / f"{name}.ipynb"
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(text.encode())
            script = _SAVE.format(name=path.name, text=json.dumps(text))
            path.with_suffix(".ipynb.js").write_bytes(script.encode())


def add_offer(app: Sphinx, tree: nodes.document, name: str) -> None:
    page = name.removeprefix("book/")
    if page in notebooks() and not is_preview(app):
        title = next(tree.findall(nodes.title))
        html = _OFFER.format(
            what="chapter" if len(notebooks()[page]) > 1 else "page",
            folder="../" * name.count("/") + FOLDER,
            page=page,
            file=Path(page).name,
            wheel=_wheel(Path(app.outdir)),
            click=_CLICK,
        )
        title.parent.insert(title.parent.index(title) + 1, nodes.raw("", html, format="html"))


def write_package(app: Sphinx) -> None:
    """Put the wheel into the site, with all else that the browser's Python needs."""
    if not is_preview(app):  # a preview lacks the other pages' numbers, and so has no notebooks
        site = Path(app.outdir)
        write_python(site, site / FOLDER / build_wheel(ROOT, site / FOLDER))
