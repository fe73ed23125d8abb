"""The passages that the search page looks through: each section, term and name.

_static/search/search.js hands them to MiniSearch. They are written as a script, and not as data to
be fetched, so that search also works from disk.
"""

import json
import re
import unicodedata
from collections.abc import Iterator

from bs4 import BeautifulSoup, Tag
from docutils import nodes
from sphinx.application import Sphinx

from changes import Changes
from layout.built_pages import HEADINGS, article_html

#: These open a subscript and a superscript, and close either, in a passage's text.
SUB, SUP, END = "\x01", "\x02", "\x03"
_UNREAD = """script, style, .headerlink, .br-downloads, .br-answer, .toctree-wrapper, .br-widget,
.br-route, .br-shaded, .br-question, .br-table table, .solution, .eqno,
thead, pre, div.math"""
_ACCENTS = {"^": "\u0302", "~": "\u0303", "¯": "\u0304", "―": "\u0304"}


def use_own_page(app: Sphinx) -> None:
    """Sphinx's index is not made, so its page is asked for as one of ours."""
    app.builder.search = False  # type: ignore[attr-defined]
    app.config.html_additional_pages["search"] = "search.html"


def anchor_terms(app: Sphinx, tree: nodes.document, name: str) -> None:
    """Give each term of the glossary an address."""
    if name == "book/glossary":
        for term in tree.findall(nodes.term):
            term["ids"].append(nodes.make_id(f"term-{term.astext()}"))


def plain_formula(node: Tag) -> str:
    """A formula on one line, from the MathML that it has for screen readers."""
    parts = [plain_formula(child) for child in node.find_all(recursive=False)]

    def whole(part: str) -> str:
        return f"({part})" if re.search(r"[−+/]", part) else part

    match node.name, parts:
        case "mover", [base, accent] if accent in _ACCENTS:
            return base + _ACCENTS[accent]
        case "msub" | "munder", [base, low]:
            return f"{base}{SUB}{low}{END}"
        case "msup" | "mover", [base, high]:
            return f"{base}{SUP}{high}{END}"
        case "msubsup" | "munderover", [base, low, high]:
            return f"{base}{SUB}{low}{END}{SUP}{high}{END}"
        case "mfrac", [above, below]:
            return f"{whole(above)}/{whole(below)}"
        case "msqrt", _:
            return f"√({''.join(parts)})"
        case "mo", [] if node.text in tuple("=<>≤≥≈∼∣×"):
            return f" {node.text} "
    return "".join(parts) if parts else re.sub("[\u2061-\u2064]", "", node.text)


def _words(element: Tag) -> str:
    return unicodedata.normalize("NFC", re.sub(r"[ \n\xa0]+", " ", element.get_text()).strip())


def read_passages(html: str) -> Iterator[tuple[str, str, str, str]]:
    """A typeset article's passages, each as its kind, anchor, heading and text."""
    html = re.sub(
        r"(?s)<mjx-math\b.*?</mjx-math>|<script\b.*?</script>|data:image/[^\"]*", "", html
    )
    html = re.sub(r"</td>(?=\s*</tr>)", r". \g<0>", re.sub(r"</td>(?=\s*<td)", r": \g<0>", html))
    article = BeautifulSoup(re.sub(r"<em>[\w ]+ · \d+ minutes</em>", "", html), "html.parser")
    for unread in article.select(_UNREAD):
        unread.extract()
    for formula in article.select("math"):
        formula.replace_with(plain_formula(formula))
    for term in reversed(article.select("dt[id]")):
        if meaning := term.find_next_sibling("dd"):
            kind = "name" if "sig" in term.get_attribute_list("class") else "term"
            title = str(term["id"]) if kind == "name" else _words(term)
            yield kind, str(term.extract()["id"]), title, _words(meaning.extract())
    for section in reversed(article.select("section[id]")):  # so the inner ones are taken first
        if heading := section.find(HEADINGS, recursive=False):
            if heading.name == "h1":
                yield "page", "", _words(heading.extract()), _words(section)
            else:
                yield "section", str(section["id"]), _words(heading.extract()), _words(section)
            section.extract()


def write_index(changes: Changes) -> None:
    kept = changes.memory / "passages.json"  # reading every page would take seconds
    found = json.loads(kept.read_text(encoding="utf-8")) if kept.exists() else {}
    for page in changes.laid_out:
        found[page] = list(read_passages(article_html(changes.site / "book" / f"{page}.html")))
    text = json.dumps({page: found[page][::-1] for page in changes.pages}, ensure_ascii=False)
    kept.write_text(json.dumps(found), encoding="utf-8")
    (changes.site / "searchindex.js").write_text(f"const PASSAGES = {text};\n", encoding="utf-8")
