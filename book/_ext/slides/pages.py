"""The HTML of a deck, of its problem sheet, and of the index of both."""

import posixpath
import re
from html import escape
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from outline.addresses import read_address
from outline.plans import Meeting, read_plan
from outline.route import read_minutes
from slides.offers import KINDS, Book, Offer, plain, read_output
from slides.sources import (
    VALUE,
    Block,
    Deck,
    DeckError,
    Slide,
    cell_code,
    read_exercise,
    value_code,
)

_PAGE = """\
<!doctype html>
<html lang="en-GB">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} · Bayesian Claims Reserving</title>
<link rel="icon" href="../_static/icon.svg">
<link rel="stylesheet" href="../_static/formulas.css">
{styles}
</head>
<body>
{body}
</body>
</html>
"""
_DECK = """\
<main class="reveal"><div class="slides">
{slides}
</div></main>
<script src="../_static/reveal/reveal.js"></script>
<script src="../_static/reveal/notes.js"></script>
<script src="../_static/slides.js"></script>"""
_INDEX = """\
<h1>Slides and problem sheets</h1>
<p>For the twelve meetings of <a href="../book/lecturers.html#a-full-course">the full course</a> in
<a href="../book/index.html"><i>Bayesian Claims Reserving</i></a>. They need no network.</p>
<table class="meetings"><thead><tr><th>Meeting</th><th>Slides</th><th>To print</th></tr></thead>
<tbody>{rows}</tbody></table>
<h2>In the room</h2>
<ul>
<li><kbd>→</kbd> or a presenter's clicker goes on. It steps through a shaded triangle's cases, and
reveals a question's answer. You can also click the option that the room chose.</li>
<li><kbd>S</kbd> opens the speaker's notes in a second window, with a clock. <kbd>F</kbd> fills the
screen, and <kbd>Esc</kbd> shows all the slides.</li>
<li>Once you have touched a widget's control, the arrow keys move that control. Go on with
<kbd>Page Down</kbd> or the clicker, or click beside the widget.</li>
<li>For a PDF, add <code>?print-pdf</code> to a deck's address and print from Chrome or Edge.
<code>?print-pdf&amp;showNotes=separate-page</code> includes the notes.</li>
</ul>"""

_markdown = MarkdownIt("commonmark", {"typographer": True}).enable(["table", "smartquotes"])
_markdown.use(dollarmath_plugin, allow_labels=False)


def _formula(_: Any, tokens: Any, at: int, *__: Any) -> str:
    """As Sphinx writes a formula, which is what typeset.py looks for."""
    tex = escape(tokens[at].content)
    if tokens[at].block:
        return rf'<div class="exhibit equation"><div class="math">\[{tex}\]</div></div>'
    return rf'<span class="math">\({tex}\)</span>'


_markdown.add_render_rule("math_inline", _formula)
_markdown.add_render_rule("math_block", _formula)


def deck_page(deck: Deck, meeting: Meeting, book: Book) -> str:
    opening, *slides = deck.slides
    agenda = "".join(f"<li>{book.heading(page)}</li>" for page in deck.lessons)
    body, notes = _body_and_notes(opening, book)
    title = _text(opening.title, book, inline=True)
    course = f'<p class="course">Bayesian Claims Reserving · Meeting {deck.number}</p>'
    body = f'{body}<ul class="agenda">{agenda}</ul>'
    sections = [_section(f"{course}<h1>{title}</h1>", body, "", notes, "opening")]
    lesson, start = "", 0
    for slide in slides:
        body, notes = _body_and_notes(slide, book)
        if slide.lesson != lesson:
            lesson, end = slide.lesson, start + read_minutes(slide.lesson)
            notes = f"<p><b>{book.heading(lesson)}: minutes {start} to {end}.</b></p>{notes}"
            start = end
        heading = f"<h2>{_text(slide.title, book, inline=True)}</h2>"
        sections.append(_section(heading, body, lesson and _link(lesson, book), notes))
    sections.append(_closing(deck, meeting, book))
    body = _DECK.format(slides="\n".join(sections))
    return _page(plain(title), body, "reveal/reveal.css", "slides.css")


def sheet_page(deck: Deck, meeting: Meeting, book: Book) -> str:
    title = f"Problem sheet {deck.number}: {escape(meeting.title)}"
    body = "".join(
        _exercise(block, book) if block.kind == "exercise" else _block(block, book)
        for block in deck.sheet
    )
    about = "The exercises and equations have the book's numbers."
    if "br-where" in body:
        about += " On the book's site, a box under the exercise marks your answer."
    if site := read_address("site"):
        about += f' The book is at <a href="{site}">{site}</a>.'
    if meeting.reading:
        links = "; ".join(_link(page, book) for page in meeting.reading)
        about += f" Read for next time: {links}{_stop(book.heading(meeting.reading[-1]))}"
    course = '<p class="course">Bayesian Claims Reserving</p>'
    body = f'<main>{course}<h1>{title}</h1><p class="about">{about}</p>{body}</main>'
    return _page(plain(title), body, "sheets.css")


def index_page(meetings: list[Meeting], book: Book) -> str:
    rows = "".join(
        f'<tr><td>{m.number}</td><td><a href="{m.number:02}.html"><b>{escape(m.title)}</b></a><br>'
        f"<small>{' · '.join(book.heading(page) for page in m.lessons)}</small></td>"
        f'<td><a href="{m.number:02}-problems.html">Problem sheet {m.number}</a></td></tr>'
        for m in meetings
    )
    body = f"<main>{_INDEX.format(rows=rows)}</main>"
    return _page("Slides and problem sheets", body, "sheets.css")


def _page(title: str, body: str, *styles: str) -> str:
    links = "\n".join(f'<link rel="stylesheet" href="../_static/{name}">' for name in styles)
    return _PAGE.format(title=escape(title), styles=links, body=body)


def _link(page: str, book: Book) -> str:
    return f'<a href="../book/{page}.html">{book.heading(page)}</a>'


def _stop(title: str) -> str:
    """The full stop after a title that ends a sentence, unless it has a mark of its own."""
    return "" if title.endswith(("?", "!", ".")) else "."


def _section(heading: str, body: str, footer: str, notes: str, kind: str = "") -> str:
    return (
        f'<section><div class="sheet {kind}">{heading}<div class="body">{body}</div>'
        f'<footer>{footer}</footer></div><aside class="notes">{notes}</aside></section>'
    )


def _closing(deck: Deck, meeting: Meeting, book: Book) -> str:
    number = meeting.number
    items = [f'Work <a href="{number:02}-problems.html">problem sheet {number}</a>.']
    items += [f"Read {_link(page, book)}{_stop(book.heading(page))}" for page in meeting.reading]
    notes = "<p>Hand out the sheet. The book has the numbered exercises' hints and solutions.</p>"
    notes += "".join(_block(block, book) for block in deck.answers)
    if meeting.topics:
        items.append("Start the assignment, on your own triangle.")
        topics = " and ".join(f"<code>{topic}</code>" for topic in meeting.topics)
        notes += f"<p>The class can now be set {topics}.</p>"
    for following in read_plan("full")[number : number + 1]:
        items.append(f"Next time: {escape(following.title)}{_stop(following.title)}")
    body = f'<div class="column"><ul><li>{"</li><li>".join(items)}</li></ul></div>'
    return _section("<h2>After today</h2>", body, '<a href="index.html">All meetings</a>', notes)


def _body_and_notes(slide: Slide, book: Book) -> tuple[str, str]:
    columns, notes = [""], None
    paused = False
    for block in slide.blocks:
        if notes is not None:
            notes += _block(block, book)
        elif block.kind == "notes":
            notes = ""
        elif block.kind == "column":
            columns[-1] += "</div>" * paused
            columns.append("")
            paused = False
        elif block.kind == "pause":
            columns[-1] += "</div>" * paused + '<div class="fragment">'
            paused = True
        else:
            columns[-1] += _block(block, book)
    columns[-1] += "</div>" * paused
    if not notes:
        raise DeckError(f"{slide.title.place}: this slide has no 'Notes:' for the speaker.")
    return "".join(f'<div class="column">{column}</div>' for column in columns), notes


def _block(block: Block, book: Book) -> str:
    if block.kind == "text":
        return _text(block, book)
    if block.kind == "ask":
        return f'<p class="ask">{_text(block, book, inline=True)}</p>'
    if block.kind == "listing":
        return _exhibit(Offer("code", "", _markdown.render(block.text)), block.page)
    if block.kind == "cell":
        outputs = book.computed(block, cell_code(block.text))
        return "".join(_exhibit(read_output(output), block.page) for output in outputs)
    if block.kind in KINDS:
        return _exhibit(book.take(block), block.page)
    raise DeckError(f"{block.place}: '{block.kind}' has no meaning here. See docs/slides.md.")


def _exhibit(offer: Offer, page: str) -> str:
    html = offer.html if offer.kind == "widget" else _relink(offer.html, page)
    html = re.sub(r' id="equation-[^"]*"', "", html)  # a deck may show an equation twice
    return f'<div class="exhibit {offer.kind}" data-prevent-swipe>{html}</div>'


def _exercise(block: Block, book: Book) -> str:
    page, statement = book.exercise(read_exercise(block)[0], block.place)
    return _relink(str(statement), page)


def _relink(html: str, page: str) -> str:
    """Lead a page's relative links from slides/ to where they led from the page."""

    def moved(found: re.Match[str]) -> str:
        path = found[2] or f"{posixpath.basename(page)}.html"
        return f' {found[1]}="../{posixpath.normpath(f"book/{posixpath.dirname(page)}/{path}")}'

    return re.sub(r' (href|src)="(?!\w+:)([^"#]*)', moved, html)


def _text(block: Block, book: Book, inline: bool = False) -> str:
    def value(found: re.Match[str]) -> str:
        text = "".join(output["text"] for output in book.computed(block, value_code(found[1])))
        if re.search(r"(?i)\bnan\b", text):
            raise DeckError(f"{block.place}: {found[0]} comes to {text}.")
        if len(re.findall(r"(?<!\\)\$+", VALUE.sub("", block.text[: found.start()]))) % 2:
            return text.replace(",", "{,}").replace("%", r"\%")  # it stands in a formula
        return re.sub(r"(?<!\w)-(?=\d)", "−", text)

    text = VALUE.sub(value, block.text)
    html = _markdown.renderInline(text) if inline else _markdown.render(text)
    if left := re.search(r"\{\{.*|\{(?:eval|eq|ref)\}", re.sub(r"(?s)\$+.*?\$+", "", text)):
        raise DeckError(f"{block.place}: cannot read '{left[0]}'. A value is {{{{ x:.1f }}}}.")
    return str(html)
