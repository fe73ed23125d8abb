"""Read the built site. The notebooks and the PDF take their numbers and outputs from it."""

import re
from dataclasses import dataclass
from pathlib import Path

from bs4 import BeautifulSoup, Tag

HEADINGS = ["h1", "h2", "h3", "h4", "h5", "h6"]
_TYPESET = r'(?s)<mjx-container data-tex="([^"]*)"([^>]*)>.*?</mjx-container>'


def article_html(path: Path, tex: bool = False) -> str:
    """A page without the theme around it. ``tex`` turns its typeset formulas back into TeX."""
    html = path.read_text(encoding="utf-8")
    html = html[html.index("<article") : html.rindex("</article>")]
    return re.sub(_TYPESET, _untypeset, html) if tex else html


def _untypeset(drawn: re.Match[str]) -> str:
    return rf"\[{drawn[1]}\]" if ' display="true"' in drawn[2] else rf"\({drawn[1]}\)"


def read_article(site: Path, page: str, tex: bool = False) -> Tag:
    """A page's article, without what only a screen needs."""
    html = article_html(site / "book" / f"{page}.html", tex)
    html = re.sub("(?s)<mjx-assistive-mml.*?</mjx-assistive-mml>", "", html)
    article = BeautifulSoup(html, "html.parser").select("article")[0]
    for element in article.select(
        "script, .headerlink, .br-downloads, .br-answer, .br-route, .toctree-wrapper"
    ):
        element.extract()
    for where in article.select(".br-where"):
        where.string = "on the book’s site"
    return article


def read_outline(site: Path, page: str) -> Tag:
    """A page's article for its numbers and values alone, without what is slow to parse."""
    html = article_html(site / "book" / f"{page}.html", tex=True)
    html = re.sub(r"(?s)<(pre|script|style|svg)[ >].*?</\1>", "", html)
    article = BeautifulSoup(html, "html.parser").select("article")[0]
    for link in article.find_all(class_=["headerlink", "toctree-wrapper"]):
        link.extract()
    return article


def number_and_title(heading: Tag) -> tuple[str, str]:
    """A heading's number, such as "2.3" (empty if it has none), and its words."""
    number = "".join(span.text for span in heading.select(".section-number"))
    return number.strip(". "), heading.text.removeprefix(number).strip()


@dataclass(frozen=True)
class Target:
    """Something that the text can refer to: ``number`` is "(1.2)", "Theorem 1.3", "§1.4" or ""."""

    page: str
    number: str
    title: str = ""


def find_targets(article: Tag, page: str) -> dict[str, Target]:
    """A page's sections, equations, theorems and exercises by label, and itself as "page.md"."""
    targets = {}
    for heading in article.find_all(HEADINGS):
        number, title = number_and_title(heading)
        kind = "§" if "." in number else "Chapter "
        target = Target(page, number and kind + number, re.sub(r"\\[()]", "$", title))
        if heading.name == "h1":
            targets[f"{page}.md"] = target
        for anchor in [heading.parent, *heading.find_previous_siblings("span")]:
            if anchor is not None and anchor.get("id"):
                targets[str(anchor["id"])] = target
    for equation in article.select("div.math[id]"):
        number = "".join(span.text for span in equation.select(".eqno"))
        targets[str(equation["id"]).removeprefix("equation-")] = Target(page, number)
    for box in article.select("div.proof[id], div.exercise[id]"):
        number = "".join(s.text for s in box.select(":scope > .admonition-title > .caption-number"))
        targets[str(box["id"])] = Target(page, number.strip())
    return targets


def find_values(article: Tag) -> list[str]:
    """What each ``{eval}`` of a page came to, in order."""
    return [span.text for span in article.select("span.output")]
