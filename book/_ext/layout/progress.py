"""Tell the scripts in _static/progress/ what there is to keep. See docs/progress.md."""

import json
import re
from hashlib import sha256
from html import escape, unescape
from typing import Any

from sphinx.application import Sphinx

from changes import Changes
from layout.built_pages import article_html
from outline.contents import read_parts, read_title
from outline.route import read_route
from practice import topics

PAGE = "book/progress"
_OPTION = re.compile(
    r'(?s)class="br-letter">.</b>(.*?)</summary><div class="br-explanation br-(\w+)'
)
_EXERCISE = re.compile(r'<div class="exercise admonition[^"]*" id="([^"]+)"')
_NUMBER = re.compile(r'class="caption-number">([^<]*)</span>\s*(?:\((.*?)\)\s*</p>)?')
_MARKED = re.compile(r'class="br-(answer|task)" data-key="([^"]+)"')
#: The theme's scripts, which begin the page, fail if storage is blocked. They get a stand-in, which
#: refuses the book's own keys, so that the reader is still told that nothing is kept.
_STAND_IN = """<script>try { localStorage.length; } catch (blocked) {
  const held = new Map();
  Object.defineProperty(window, "localStorage", { value: {
    getItem(key) {
      if (key.startsWith("bayesreserve")) throw blocked;
      return held.get(key) ?? null;
    },
    setItem(key, text) { this.getItem(key); held.set(key, text); },
    removeItem(key) { held.delete(key); },
  } });
}</script>"""


def _plain(html: str) -> str:
    return " ".join(unescape(re.sub("<[^>]*>", "", html)).split())


def _name(*html: str) -> str:
    return sha256("\n".join(map(_plain, html)).encode()).hexdigest()[:12]


def find_questions(html: str) -> list[tuple[str, list[str]]]:
    """The id of each quick question, with its options' ids.

    They come from the words, so a question may move and its options may change places.
    """
    found = []
    for question in html.split('<div class="br-asked">')[1:]:
        options = _OPTION.findall(question)
        right = (words for words, kind in options if kind == "right")
        asked = question.partition("</div>")[0]
        found.append((_name(asked, *right), [_name(words) for words, _ in options]))
    return found


def find_exercises(html: str) -> list[dict[str, str]]:
    """Each answer box and each coding task, with the kind and the id of its record."""
    found, parts = [], _EXERCISE.split(html)
    for anchor, exercise in zip(parts[1::2], parts[2::2], strict=True):
        number, words = _NUMBER.findall(exercise)[0]
        title = _plain(number if not words or "math" in words else f"{number} ({words})")
        for box, key in _MARKED.findall(exercise):
            kind = "code" if box == "task" else "answer"
            found.append({"kind": kind, "id": key, "anchor": anchor, "title": title})
    return found


def add_scripts(app: Sphinx, name: str, template: str, context: dict[str, Any], tree: Any) -> None:
    context["metatags"] = context.get("metatags", "") + _STAND_IN
    if questions := find_questions(context.get("body", "")):
        context["metatags"] += (
            f'<meta name="br-questions" content="{escape(json.dumps(questions))}">'
        )
    if name == PAGE:
        app.add_css_file("progress/view.css", priority=900)
        for script in ("contents", "file", "view"):
            app.add_js_file(f"progress/{script}.js", loading_method="defer")


def write_contents(changes: Changes) -> None:
    """List what the book has, for the page "Your progress". As a script, it loads from disk too."""

    def describe(page: str, number: str) -> dict[str, Any]:
        html = article_html(changes.site / "book" / f"{page}.html")
        return {
            "page": page,
            "title": f"{number} {read_title(page)}",
            "route": read_route()[page].route if page in read_route() else None,
            "questions": [name for name, _ in find_questions(html)],
            "exercises": find_exercises(html),
            "topics": [{"id": t.id, "title": t.title} for t in topics() if t.lesson == page],
        }

    chapters = [
        [describe(page, f"{n}.{k or ''}") for k, page in enumerate(pages)]
        for n, pages in enumerate(read_parts()["Chapters"].values(), 1)
        if set(pages) <= set(changes.pages)  # a preview has fewer
    ]
    path = changes.site / "_static/progress/contents.js"
    path.write_text(f"window.BookContents = {json.dumps(chapters)};\n", encoding="utf-8")
