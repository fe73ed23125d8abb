"""What a page of the book offers to a deck: its outputs, equations, tables and exercises."""

import re
from dataclasses import dataclass, replace
from html import escape
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup, Tag

from cells.records import read_record
from layout.built_pages import article_html, find_targets, number_and_title, read_article
from layout.listings import LABEL
from outline.contents import read_pages, read_text
from slides.sources import Block, DeckError

#: Each kind of output, by its class, and the element whose words name it.
_OUTPUTS = {
    "widget": ("br-widget", r'<p class="br-title">(.*?)</p>'),
    "question": ("br-question", r'<div class="br-asked">(.*?)</div>'),
    "triangle": ("br-shaded", r"<figcaption>(.*?)</figcaption>"),
    "figure": ("br-figure", r"<figcaption>(.*?)</figcaption>"),
    "table": ("br-table", r"<figcaption[^>]*>(.*?)</figcaption>"),
}
KINDS = [*_OUTPUTS, "image", "equation", "code", "output"]


@dataclass(frozen=True)
class Offer:
    kind: str
    name: str
    html: str


def plain(html: str) -> str:
    return " ".join(BeautifulSoup(f"<p>{html}</p>", "html.parser").text.split())


def read_output(output: dict[str, Any]) -> Offer:
    """One output of a cell, as a record has it."""
    data = output.get("data", {})
    for kind, (style, naming) in _OUTPUTS.items():
        if re.search(rf'class="{style}[ "]', html := data.get("text/html", "")):
            name = re.search(naming, html, re.S)
            return Offer(kind, plain(name[1] if name else html), html)
    text = output.get("text") or data.get("text/markdown") or data["text/plain"]
    text = re.sub(r"(?m)^```.*\n?", "", text).rstrip()
    return Offer("output", " ".join(text.split()), f"<pre>{escape(text)}</pre>")


class Book:
    """The pages' records, and the pages as laid out in any of ``sites``: the newest counts."""

    def __init__(self, sites: list[Path]) -> None:
        self.sites = sites
        self._articles: dict[str, Tag] = {}
        self._offers: dict[str, list[Offer]] = {}
        self._steps: dict[str, list[tuple[list[str], list[dict[str, Any]]]]] = {}

    def _newest(self, page: str) -> Path:
        files = {site: site / "book" / f"{page}.html" for site in self.sites}
        built = {site: file.stat().st_mtime for site, file in files.items() if file.exists()}
        if not built:
            raise DeckError(f"book/{page}.md is not built. Build the book, or its chapter.")
        return max(built, key=built.__getitem__)

    def article(self, page: str) -> Tag:
        """A built page, with its formulas in TeX, as they were before they were typeset."""
        if page not in self._articles:
            self._articles[page] = read_article(self._newest(page), page, tex=True)
        return self._articles[page]

    def heading(self, page: str) -> str:
        """A page's number and title, as HTML."""
        html = article_html(self._newest(page) / "book" / f"{page}.html", tex=True)
        h1 = BeautifulSoup(html[html.index("<h1") : html.index("</h1>")], "html.parser")
        for link in h1.select(".headerlink"):
            link.extract()
        number, title = number_and_title(h1)
        title = re.sub(r"\\\(.*?\\\)", r'<span class="math">\g<0></span>', escape(title))
        return f"{number} {title}".strip()

    def steps(self, page: str) -> list[tuple[list[str], list[dict[str, Any]]]]:
        if page not in self._steps:
            record = read_record(page)
            both = zip(record.get("steps", []), record.get("outputs", []), strict=True)
            self._steps[page] = list(both)
        return self._steps[page]

    def offers(self, page: str) -> list[Offer]:
        if page not in self._offers:
            offers = self._offers[page] = []
            for (kind, code), outputs in self.steps(page):
                if kind == "cell":
                    listing = f"<pre>{escape(code.strip())}</pre>"
                    offers.append(Offer("code", " ".join(code.split()), listing))
                    offers += map(read_output, outputs)
            article = self.article(page)
            for table in article.select("table.table"):
                if not table.find_parent(class_=["cell", "solution"]):
                    offers.append(Offer("table", " ".join(table.text.split()), str(table)))
            for image in article.select("img:not(.cell img)"):
                described = str(image.get("alt", ""))
                html = f'<img src="{escape(str(image["src"]))}" alt="{escape(described)}">'
                offers.append(Offer("image", described, html))
            for equation in article.select("div.math[id]"):
                label = str(equation["id"]).removeprefix("equation-")
                offers.append(Offer("equation", label, str(equation)))
        return self._offers[page]

    def take(self, block: Block) -> Offer:
        """The one thing that a command names: an equation by its label, the rest by some words."""
        offers = [offer for offer in self.offers(_page(block)) if offer.kind == block.kind]
        wanted = block.text.casefold()
        found = [offer for offer in offers if wanted == offer.name.casefold()]
        if not found and block.kind != "equation":
            found = [offer for offer in offers if wanted in offer.name.casefold()]
        if len(found) != 1:
            names = "".join(f"\n    {offer.name[:150]}" for offer in found or offers) or " none."
            raise DeckError(
                f"{block.place}: '@{block.kind} {block.text}' must match one thing in "
                f"book/{block.page}.md, and matches {len(found)}. The page has:{names}"
            )
        if block.kind == "code":
            return replace(found[0], html=LABEL.sub(self._number, found[0].html))
        return found[0]

    def _number(self, label: re.Match[str]) -> str:
        """The number of the equation that a comment in some code names."""
        for page in read_pages():
            if f"$$ ({label[0]})" in read_text(page):
                return find_targets(self.article(page), page)[label[0].lower()].number
        return label[0]  # the lesson's own page has been warned of

    def computed(self, block: Block, code: str) -> list[dict[str, Any]]:
        """The outputs of a deck's code, which ran after the page's own."""
        return next(out for step, out in self.steps(_page(block)) if step == ["slide", code])

    def exercise(self, label: str, place: str) -> tuple[str, Tag]:
        """The page that has an exercise, and its statement."""
        for page in read_pages():
            if f"\n:label: {label}\n" in read_text(page):
                for found in self.article(page).select(f'div.exercise[id="{label}"]'):
                    return page, found
        raise DeckError(f"{place}: the built book has no exercise with the label {label}.")


def _page(block: Block) -> str:
    if not block.page:
        raise DeckError(f"{block.place}: say which page this comes from, with @lesson or @use.")
    return block.page
