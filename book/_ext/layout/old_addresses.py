"""Send an anchor that has left a page on to its new place.

A chapter's own page finds its lessons' anchors by itself. ``book/_moved/<page>.yml`` gives the
anchor or the page that stands for each other that a page once had, such as a reworded heading.
"""

import json
import re
from pathlib import Path

from sphinx.util import logging

from changes import Changes
from layout.built_pages import article_html
from outline.contents import read_data

_SCRIPT = """<script id="br-moved">{{
const moved = new Map({pairs}), follow = () => {{
  const address = moved.get(decodeURIComponent(location.hash.slice(1)));
  if (address) location.replace(address);
}};
follow();
addEventListener("hashchange", follow);
}}</script></head>"""


def read_anchors(path: Path) -> set[str]:
    """The ids in a built page's article, without those of its figures and widgets."""
    anchor = r'<(?:section|div|span|p|dt)\b[^>]*? id="(?!br-)([^"]+)"'
    return set(re.findall(anchor, article_html(path)))


def forwarding(
    name: str, lessons: list[str], anchors: dict[str, set[str]], onward: dict[str, dict[str, str]]
) -> dict[str, str]:
    """The address, relative to book/, of each anchor that has left the page ``name``.

    ``onward`` has the same for each of its ``lessons``.
    """
    places = {f"{page}.md": f"{page}.html" for page in anchors}
    for page in reversed([name, *lessons, *anchors]):  # the page's own come first
        places |= onward.get(page, {}) if page in lessons else {}
        places |= {anchor: f"{page}.html#{anchor}" for anchor in anchors[page]}
    found = [anchor for page in lessons for anchor in sorted({*anchors[page], *onward[page]})]
    moved = {anchor: anchor for anchor in found} | read_data(f"_moved/{name}")
    # A listed anchor is followed even if a new heading on the page has the same words.
    moved = {a: to for a, to in moved.items() if a not in anchors[name] or to not in (a, None)}
    for anchor, to in moved.items():
        if to not in places:
            message = f"the anchor {anchor} leads to {to!r}, which is no label and no page"
            logging.getLogger(__name__).warning(message, location=f"book/_moved/{name}.yml:")
    return {anchor: places[to] for anchor, to in moved.items() if to in places}


def forward_anchors(changes: Changes) -> None:
    book = changes.site / "book"
    anchors = {page: read_anchors(book / f"{page}.html") for page in changes.pages}
    moved: dict[str, dict[str, str]] = {}
    for name in reversed(changes.pages):  # a chapter's lessons before the chapter
        lessons = [page for page in changes.pages if page.startswith(f"{name}/")]
        moved[name] = forwarding(name, lessons, anchors, moved)
        if moved[name]:
            path = book / f"{name}.html"
            html = re.sub(r'(?s)<script id="br-moved">.*?</script>', "", path.read_text("utf-8"))
            pairs = [(a, "../" * name.count("/") + to) for a, to in moved[name].items()]
            script = _SCRIPT.format(pairs=json.dumps(pairs))
            path.write_text(html.replace("</head>", script, 1), encoding="utf-8")
