"""A chapter's route and its lessons, as docs/writing-a-chapter.md describes them."""

import json
import re

import pytest
from playwright.sync_api import expect

import record
from layout.built_pages import read_article
from layout.listings import LABEL
from layout.old_addresses import read_anchors
from outline.contents import ROOT, read_entries, read_parts
from outline.route import PRACTICE
from outline.tables import read_source

RELEASED = {}
for release in record.releases():
    for page, anchors in record.read(release)["anchors"].items():
        RELEASED[page] = f"{RELEASED.get(page, '')} {anchors}"
CLOSING = ("paper", "limits", *PRACTICE)
LESSONS = [
    page
    for pages in read_parts()["Chapters"].values()
    for page in pages[1:]
    if not page.endswith(CLOSING)
]
each_lesson = pytest.mark.parametrize("lesson", LESSONS)


def test_the_route_lists_every_page_with_the_mark_that_the_page_has(chapter):
    row = r"(?m)^\|\s*\[.+?\]\((\S+)\.md\).*\|\s*(\*\*Core\*\*|Deeper)\s*\|\s*(\d+)\s*\|$"
    route = re.findall(row, read_source(chapter))
    assert [page for page, _, _ in route] == read_entries()[chapter][1:]
    for page, kind, minutes in route:
        mark = "Going deeper" if kind == "Deeper" else "Core route"
        assert f"\n*{mark} · {minutes} minutes*\n" in read_source(page), page


@each_lesson
def test_a_lesson_has_a_picture_and_ends_with_what_to_remember_and_a_question(site, lesson):
    article = read_article(site, lesson)
    assert article.select("img, .br-figure, .br-shaded, .br-widget")
    last = article.select("h2")[-1]
    assert last.text == "What to remember" and last.find_next(class_="br-question")


@each_lesson
def test_a_lesson_does_not_ask_the_student_to_think_about_the_paper(site, lesson):
    assert re.findall(r"(?i).{0,40}\bthe\s+paper\b.{0,40}", read_article(site, lesson).text) == []


def test_no_equation_number_stands_bare_in_the_library():
    """It would be a paper's, and be taken for the book's. Code names an equation by its label."""
    bare = re.compile(r"(?<![\w\])'’])(?<!['’]s )(?<!their )(?<!his )\(\d\.\d{1,2}\)")
    found = [
        f"{path.name}: {line.strip()}"
        for path in (ROOT / "lib").rglob("*.py")
        for line in path.read_text(encoding="utf-8").splitlines()
        if bare.search(line) and ">>>" not in line
    ]
    assert found == []


def test_every_equation_that_the_library_names_is_in_the_book(site):
    anchors = {a for path in (site / "book").rglob("*.html") for a in read_anchors(path)}
    code = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "lib").rglob("*.py"))
    labels = set(LABEL.findall(code))
    assert (
        labels
        and {label for label in labels if f"equation-{label}".lower() not in anchors} == set()
    )


@pytest.mark.parametrize("page", RELEASED)
def test_every_released_anchor_is_on_its_page_or_is_forwarded(site, page):
    path = site / "book" / f"{page}.html"
    forwarded = re.search(r"new Map\((.*?)\), follow", path.read_text(encoding="utf-8"))
    moved = dict(json.loads(forwarded[1])) if forwarded else {}
    assert set(RELEASED[page].split()) - read_anchors(path) - set(moved) == set()
    for address in moved.values():
        name, _, anchor = address.partition("#")
        assert not anchor or anchor in read_anchors(path.parent / name), address


def test_every_released_deck_and_sheet_stays(site):
    released = [record.read(release).get("slides", "") for release in record.releases()]
    assert [name for name in " ".join(released).split() if not (site / name).exists()] == []


@pytest.mark.parametrize("via", ["sub-path", "file"])
def test_an_old_address_shows_its_place_in_the_lesson(visit, addresses, via):
    page = visit("index", via)
    page.goto(f"{addresses[via]}book/primer.html#equation-primer-mack-formula")
    page.wait_for_url("**/book/primer/*.html#equation-primer-mack-formula")
    expect(page.locator("#equation-primer-mack-formula")).to_be_in_viewport(timeout=60_000)
