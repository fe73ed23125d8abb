"""Keep a reader on the core route: at the ends of lessons, and in the menu."""

import posixpath
import re
from html import escape

from docutils import nodes
from sphinx.application import Sphinx

from changes import Changes
from outline.contents import read_parts, split_link
from outline.route import MARKS, read_route

_MENU = re.compile(r'(<li class="toctree-l2[^>]*><a [^>]*href="([^"]*)">)(.*?)(?=</a>)')
_NEXT = re.compile(r'(?s)(class="right-next"\s+href="([^"]*)".*?subtitle">)next(?=</p>)')


def next_core(page: str) -> str | None:
    """The next page of the core route, which passes through each chapter's opening page."""
    pages = [each for chapter in read_parts()["Chapters"].values() for each in chapter]
    later = pages[pages.index(page) + 1 :] if page in pages else []
    return next(
        (p for p in later if p not in read_route() or read_route()[p].route == "core"), None
    )


def _link(app: Sphinx, page: str, target: str) -> str:
    number = ".".join(map(str, app.env.toc_secnumbers[f"book/{target}"][""]))
    title = escape(app.env.titles[f"book/{target}"].astext())
    path = posixpath.relpath(target, posixpath.dirname(page) or ".")
    return f'<a href="{path}.html">{number if "." in number else f"Chapter {number}:"} {title}</a>'


def _tick_box(app: Sphinx, page: str) -> str:
    """_static/progress/page.js shows it, and keeps its state."""
    path = posixpath.relpath("progress", posixpath.dirname(page))
    link = f' <a href="{path}.html">Your progress</a>' * ("book/progress" in app.env.found_docs)
    box = f'<input type="checkbox" value="{page}" autocomplete="off">'
    label = f"<label>{box} I have finished this lesson</label>"
    return f'<div class="br-route br-finish" hidden>{label}{link}</div>'


def add_links(app: Sphinx, tree: nodes.document, name: str) -> None:
    page = name.removeprefix("book/")
    onward, lesson = next_core(page), read_route().get(page)
    if lesson:
        tree.append(nodes.raw("", _tick_box(app, page), format="html"))
    if onward and f"book/{onward}" in app.env.found_docs:  # a preview has one chapter
        words = f"<b>Next on the core route:</b> {_link(app, page, onward)}"
        if lesson and lesson.route == "deeper":
            skip = f"No core lesson needs this one. To skip it, go to {_link(app, page, onward)}."
            mark = next(p for p in tree.findall(nodes.paragraph) if MARKS["deeper"] in p.astext())
            html = f'<p class="br-route br-skip">{skip}</p>'
            mark.parent.insert(mark.parent.index(mark) + 1, nodes.raw("", html, format="html"))
    elif lesson and not onward:
        words = "<b>This is the end of the core route.</b>"
    else:
        return
    tree.append(nodes.raw("", f'<p class="br-route br-onward">{words}</p>', format="html"))


def mark_menu(html: str, page: str) -> str:
    """Say in the menu, and on the theme's button for the next page, which route a lesson is on."""

    def route(href: str) -> str:
        target = split_link(href, f"book/{page}")[0].removeprefix("book/")
        return read_route()[target].route if target in read_route() else ""

    def entry(found: re.Match[str]) -> str:
        kind = route(found[2])
        badge = f' <small class="br-badge br-{kind}">{kind}</small>' if kind else ""
        return f"{found[1]}<span>{found[3]}{badge}</span>"

    def button(found: re.Match[str]) -> str:
        return f"{found[1]}next" + ": a deeper lesson" * (route(found[2]) == "deeper")

    before, article, rest = html.partition("<article")
    return _MENU.sub(entry, before) + article + _NEXT.sub(button, rest)


def mark_menus(changes: Changes) -> None:
    for page in changes.laid_out:
        path = changes.site / "book" / f"{page}.html"
        path.write_text(mark_menu(path.read_text(encoding="utf-8"), page), encoding="utf-8")
