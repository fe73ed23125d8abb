"""The stages that fill book/practice.md, write its numbers, and lead each lesson to it."""

import json
import posixpath
from html import escape
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging

from cells.records import digest
from changes import Changes
from outline.contents import ROOT, OutlineError, read_parts, read_title
from practice.catalogue import topics

PAGE = "practice"
_PLACE = "% The build lists the topics here."


def list_topics(app: Sphinx, name: str, source: list[str]) -> None:
    if name != f"book/{PAGE}":
        return
    parts = []
    for number, (chapter, pages) in enumerate(read_parts()["Chapters"].items(), 1):
        items = [
            f'<li id="{topic.id}" data-chapter="{number}"><b>{escape(topic.title)}</b> '
            f'<a class="br-practice-lesson" href="{topic.lesson}.html">'
            f"Lesson {number}.{pages.index(topic.lesson)}</a></li>"
            for topic in topics()
            if topic.lesson in pages
        ]
        if items:
            heading = f"## Chapter {number}: {read_title(chapter)}"
            parts.append(f'{heading}\n\n<ul class="br-practice-topics">{"".join(items)}</ul>\n')
    source[0] = source[0].replace(_PLACE, "\n".join(parts))


def add_link(app: Sphinx, tree: nodes.document, name: str) -> None:
    lesson = name.removeprefix("book/")
    path = posixpath.relpath(PAGE, posixpath.dirname(lesson) or ".")
    links = [
        f'<a href="{path}.html#{topic.id}">{escape(topic.title)}</a>'
        for topic in topics()
        if topic.lesson == lesson
    ]
    if links and f"book/{PAGE}" in app.env.found_docs:  # a preview has one chapter
        words = f"<b>Practise with fresh numbers:</b> {' · '.join(links)}"
        tree.append(nodes.raw("", f'<p class="br-route br-onward">{words}</p>', format="html"))


def add_scripts(app: Sphinx, name: str, template: str, context: dict[str, Any], tree: Any) -> None:
    if name == f"book/{PAGE}":
        app.add_css_file("practice/practice.css", priority=900)
        for script in ("revision", "practice"):
            app.add_js_file(f"practice/{script}.js", loading_method="defer", priority=900)


def write_numbers(changes: Changes) -> None:
    """One script for each topic. A page that is opened from disk may load a script, but no JSON."""
    folder = changes.site / "_static" / "practice" / "numbers"
    stamp, library = changes.memory / "practice.txt", digest([ROOT / "lib"])
    # A change to the topics empties the site, so only the library can outdate these files.
    current = folder.exists() and stamp.exists() and stamp.read_text("ascii") == library
    if PAGE not in changes.pages or current:
        return
    from practice.variants import as_data  # the library is on the path only once Sphinx has started

    folder.mkdir(parents=True, exist_ok=True)
    stamp.unlink(missing_ok=True)
    left = len(topics())
    for topic in topics():
        try:
            data = json.dumps(as_data(topic), separators=(",", ":"))
        except OutlineError as error:
            logging.getLogger(__name__).warning(str(error))
            continue
        script = f'BookPractice.numbers.set("{topic.id}",{data});\n'
        (folder / f"{topic.id}.js").write_text(script, encoding="utf-8")
        left -= 1
    if not left:
        stamp.write_text(library, "ascii")
