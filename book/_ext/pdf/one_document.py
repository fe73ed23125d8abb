"""Join the built pages into one document for paper, with a title page and contents."""

import json
import re
from html import escape
from pathlib import Path

import yaml
from bs4 import NavigableString, Tag

from layout.built_pages import number_and_title, read_article
from outline.contents import read_entries, read_pages, read_parts, split_link
from pdf.answers import gather_answers

_DOCUMENT = """\
<!doctype html>
<html lang="en-GB" data-theme="light">
<head>
<meta charset="utf-8">
<title>{title}</title>
<link rel="stylesheet" href="{static}/pygments.css">
<link rel="stylesheet" href="{static}/formulas.css">
<link rel="stylesheet" href="{style}">
<style>{running_heads}</style>
</head>
<body>
<article id="title-page">
<p class="title">{title}</p>
<p class="author">{author}</p>
<p class="imprint">© {copyright}. {licence}<br>
Each widget is shown at its starting position. To move it, or to see the code that draws a figure,
use the book's site or its notebooks.</p>
</article>
<article id="contents" class="contents"><h1>Contents</h1>{contents}</article>
{articles}
</body>
</html>"""


def join_pages(root: Path, site: Path) -> str:
    """The HTML of the whole book, unfolded, with every link leading within it or to the web."""
    config = yaml.safe_load((root / "_config.yml").read_text(encoding="utf-8"))
    parts = read_parts()
    articles = {page: read_article(site, page) for page in read_pages()}
    for page, article in articles.items():
        _put_on_paper(article, (site / "book" / page).parent)
        for element in article.select("[id]"):
            element["id"] = _anchor(page, str(element["id"]))
        article["id"] = _anchor(page, "")
    anchors = {str(e["id"]) for a in articles.values() for e in [a, *a.select("[id]")]}
    for page, article in articles.items():
        _relink(article, page, anchors)
    entries = {name: [articles[page] for page in pages] for name, pages in read_entries().items()}
    articles["answers"] = gather_answers(entries.values())
    entries["answers"] = [articles["answers"]]
    contents = ""
    for caption, names in [*parts.items(), ("", ["answers"])]:
        contents += f'<p class="part">{escape(caption)}</p>'
        contents += "".join(_join_chapter(entries[name]) for name in names)
    return _DOCUMENT.format(
        **{key: escape(config[key]) for key in ("title", "author", "copyright")},
        licence=config["sphinx"]["config"]["html_theme_options"]["extra_footer"],
        static=(site / "_static").as_uri(),
        style=Path(__file__).resolve().with_name("print.css").as_uri(),
        running_heads="".join(_running_head(pages[0]) for pages in entries.values()),
        contents=contents,
        articles="\n".join(map(str, articles.values())),
    )


def _anchor(page: str, label: str) -> str:
    """Labels such as "exercises" recur from page to page, so each gets its page's name."""
    return re.sub(r"[^A-Za-z0-9_-]", "-", f"p-{page}--{label}")


def _put_on_paper(article: Tag, folder: Path) -> None:
    for code in article.select(".tag_hide-input > details, .br-choose, .br-case:not(.br-first)"):
        code.extract()
    for heading in article.select("section[id] > :is(h1, h2, h3, h4)"):
        # A section can begin at the foot of the page before its heading's. Its anchors must not.
        heading.extend(heading.find_previous_siblings("span"))
        assert heading.parent is not None
        heading["id"] = heading.parent.attrs.pop("id")
    for details in article.select("details"):
        details["open"] = ""
    for control in article.select(".br-controls label"):
        chosen = "".join(f": {option.text}" for option in control.select("option[selected]"))
        for field in control.select("input, select"):
            field.extract()
        control.string = control.text + chosen
    for field in article.select("input"):
        field.extract()
    for formula in article.select("span.math"):  # or a line could start with its full stop
        after = formula.next_sibling
        if isinstance(after, NavigableString) and (marks := re.match(r"[.,;:?)]+", after)):
            formula.append(marks[0])
            after.replace_with(after[marks.end() :])
    for image in article.select("img:not([src^='data:'])"):
        image["src"] = (folder / str(image["src"])).resolve().as_uri()


def _relink(article: Tag, page: str, anchors: set[str]) -> None:
    for link in article.select("a[href]"):
        if not re.match("https?:|mailto:", str(link["href"])):
            anchor = _anchor(*split_link(str(link["href"]), page))
            if anchor in anchors:
                link["href"] = f"#{anchor}"
            else:
                link.unwrap()


def _join_chapter(pages: list[Tag]) -> str:
    """Make a chapter's lessons its sections, and return their lines in the contents."""
    lines = ""
    for page in pages:
        page["style"] = f"page: {pages[0]['id']}"
        heading = page.select("h1")[0]
        if page is not pages[0]:
            page["class"] = "lesson"
            for each in page.select("h1, h2, h3, h4"):
                each.name = f"h{int(each.name[1]) + 1}"
        number = number_and_title(heading)[0]
        words = "".join(str(part) for part in heading.contents if "section-number" not in str(part))
        words = re.sub(r' id="[^"]*"', "", words)
        lines += (
            f'<a class="{heading.name}" href="#{page["id"]}"><span class="number">{number}</span>'
            f'<span>{words}</span><span class="dots"></span><span class="page"></span></a>'
        )
    return lines


def _running_head(article: Tag) -> str:
    words = json.dumps(article.select("h1")[0].text, ensure_ascii=False)
    return f"@page {article['id']} {{ @bottom-left {{ content: {words} }} }}\n"
