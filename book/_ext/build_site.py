"""Build the site with warnings as errors, or a preview of one of its chapters."""

import argparse
import logging
import re
import sys
from pathlib import Path
from typing import Any

import yaml
from jupyter_book.sphinx import build_sphinx

from browser.pyodide_release import VERSION, CopyError
from browser.python import bundle, check_distribution
from cells.records import digest
from outline.addresses import read_address
from outline.contents import ROOT, TOC, OutlineError, read_entries, read_text

BUILD = ROOT / "_build"
SITE = BUILD / "html"
# All that the site is made from. The last three go into the wheel.
SOURCES = """_config.yml _toc.yml requirements.txt book slides lib data LICENSE
pyproject.toml README.md"""


def sphinx(output: Path, toc: Path, overrides: dict[str, Any]) -> None:
    """Go through stages.py, and leave if there is any warning."""
    failure = build_sphinx(
        ROOT,
        output,
        doctreedir=output.parent / ".doctrees",
        noconfig=True,
        path_config=str(ROOT / "_config.yml"),
        confoverrides={
            "external_toc_path": str(toc),
            "latex_individualpages": False,  # Jupyter Book requires it to be given
            **overrides,
        },
        builder="html",
        warningiserror=True,
        keep_going=True,
        quiet=True,
    )
    if failure:
        sys.exit(1)  # Sphinx has said why


def build_site() -> Path:
    """Bring _build/html up to date."""
    stamp, wanted = BUILD / "built-from.txt", digest(ROOT / name for name in SOURCES.split())
    wanted += read_address("site") + read_address("repository")
    if (SITE / "index.html").exists() and stamp.exists() and stamp.read_bytes() == wanted.encode():
        print(f"==> The book in {SITE} is up to date.", flush=True)
        return SITE
    stamp.unlink(missing_ok=True)
    sphinx(SITE, TOC, {})
    stamp.write_bytes(wanted.encode())
    print(f"==> Built. The book starts at {SITE / 'index.html'}", flush=True)
    return SITE


def preview(wanted: str) -> None:
    """Build the chapter that has a page. Its links to other chapters are left dead."""
    page = wanted.replace("\\", "/").rpartition("book/")[2].removesuffix(".md")
    name = page.partition("/")[0]
    pages = read_entries().get(name, [name])
    if page not in pages or not (ROOT / "book" / f"{page}.md").exists():
        sys.exit(f"There is no page book/{page}.md, or it is not in _toc.yml.")
    root = "notation" if name == "references" else "references"
    lessons = {"sections": [{"file": f"book/{lesson}"} for lesson in pages[1:]]}
    chapter = {"file": f"book/{name}", **(lessons if pages[1:] else {})}
    part = {"caption": "Preview", "numbered": 2, "chapters": [chapter]}
    toc = BUILD / "preview" / name / "_toc.yml"
    toc.parent.mkdir(parents=True, exist_ok=True)
    toc.write_text(yaml.dump({"format": "jb-book", "root": f"book/{root}", "parts": [part]}))
    book = ROOT / "book"
    written = {path.relative_to(book).with_suffix("").as_posix() for path in book.rglob("*.md")}
    _overlook(written - set(pages))
    sphinx(toc.parent / "html", toc, {"include_patterns": [f"book/{p}.md" for p in (root, *pages)]})
    print(f"==> Built {toc.parent / 'html' / 'book' / page}.html")


def _overlook(pages: set[str]) -> None:
    """Silence the warnings about links to pages that a preview lacks, and to their labels."""
    label = r"(?m)^\(([\w-]+)\)=|^:label: (\S+)|\$\$ \(([\w-]+)\)"
    names = {"".join(m) for page in pages for m in re.findall(label, read_text(page))}
    names |= {Path(page).name for page in pages}

    def wanted(record: logging.LogRecord) -> bool:
        missing = r"(?:not found|undefined label|unknown \w*\s?document|no equation|leads to)"
        found = re.search(rf"(?i){missing}:? '?(?:[\w./-]*/)?([\w-]+)", record.getMessage())
        found = found or re.search(r"label '([\w-]+)' not found", record.getMessage())
        return not (found and found[1] in names)

    handle = logging.Logger.handle  # Sphinx makes its loggers and handlers as it goes
    logging.Logger.handle = lambda self, record: handle(self, record) if wanted(record) else None  # type: ignore[method-assign]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python run.py build", description=__doc__)
    parser.add_argument("pages", nargs="*", metavar="PAGE", help="a chapter or page to preview")
    parser.add_argument(
        "--pyodide",
        metavar="FOLDER",
        type=lambda name: Path(name).expanduser().resolve(),
        help=f"bundle this copy of Pyodide {VERSION}, so that the site needs no other host",
    )
    chosen = parser.parse_args()
    if chosen.pages and chosen.pyodide:
        parser.error("--pyodide is for the whole site, and not for a preview")
    try:
        for page in chosen.pages:
            preview(page)
        if not chosen.pages:
            check_distribution(SITE, chosen.pyodide)  # before the minutes that a build can take
            bundle(build_site(), chosen.pyodide)
    except (CopyError, OutlineError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
