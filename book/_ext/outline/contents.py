"""The book's pages, from _toc.yml. A page is named by its path in book/, as in "primer/mack"."""

import functools
import posixpath
import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import yaml

ROOT = Path(__file__).resolve().parents[3]
TOC = ROOT / "_toc.yml"


class OutlineError(Exception):
    """The contents, the route, the plans or the addresses cannot be followed."""


@functools.cache
def _parse(text: str, name: str) -> Any:
    try:
        return yaml.safe_load(text) or {}
    except yaml.YAMLError as error:
        raise OutlineError(f"{name} cannot be read: {error}") from None


def read_data(name: str) -> dict[str, Any]:
    """What book/NAME.yml holds; nothing if the book has no such file."""
    path = ROOT / "book" / f"{name}.yml"
    return _parse(path.read_text(encoding="utf-8"), f"book/{name}.yml") if path.exists() else {}


def read_parts(toc: Path = TOC) -> dict[str, dict[str, list[str]]]:
    """Each part by its caption, with its entries: each entry's own page, and then its lessons.

    The welcome page is a first part without a caption.
    """
    contents = _parse(toc.read_text(encoding="utf-8"), toc.name)
    welcome: Any = {"caption": "", "chapters": [{"file": contents["root"]}]}
    parts: dict[str, dict[str, list[str]]] = {}
    for part in [welcome, *contents["parts"]]:
        for entry in part["chapters"]:
            pages = [e["file"].removeprefix("book/") for e in [entry, *entry.get("sections", [])]]
            parts.setdefault(part["caption"], {})[pages[0]] = pages
    return parts


def read_entries(toc: Path = TOC) -> dict[str, list[str]]:
    """The entries of all the parts."""
    return {name: pages for part in read_parts(toc).values() for name, pages in part.items()}


def read_pages(toc: Path = TOC) -> list[str]:
    """Every page, in the order of reading."""
    return [page for pages in read_entries(toc).values() for page in pages]


def read_text(page: str) -> str:
    """A page's file as it stands. tables.read_source fills in what is made from data."""
    try:
        return (ROOT / "book" / f"{page}.md").read_text(encoding="utf-8-sig")
    except FileNotFoundError:
        raise OutlineError(f"There is no page book/{page}.md.") from None


def read_title(page: str) -> str:
    title = re.search(r"(?m)^# (.*)", read_text(page))
    return title[1].strip() if title else page


def split_link(href: str, page: str) -> tuple[str, str]:
    """The page and the anchor that a relative link on ``page`` leads to."""
    path, _, anchor = unquote(href).partition("#")
    joined = posixpath.normpath(posixpath.join(posixpath.dirname(page), path))
    return (posixpath.splitext(joined)[0] if path else page), anchor


def is_preview(app: Any) -> bool:
    """Whether a Sphinx application builds only some pages, from contents of its own."""
    return (ROOT / app.config.external_toc_path).resolve() != TOC
