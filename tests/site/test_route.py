"""A reader who follows the links stays on the core route, and can see which lessons are on it."""

import re

from bs4 import BeautifulSoup

from outline.contents import read_parts, split_link
from outline.route import read_route

CHAPTERS = read_parts()["Chapters"]
PAGES = [page for pages in CHAPTERS.values() for page in pages]
CORE = [page for page in PAGES if page in CHAPTERS or read_route()[page].route == "core"]


def leads_to(site, page, kind):
    html = (site / "book" / f"{page}.html").read_text(encoding="utf-8")
    found = re.search(
        rf'<p class="br-route br-{kind}">(?:<b>Next|No core)[^\n]*?href="([^"]+)"', html
    )
    return found and split_link(found[1], page)[0]


def test_the_links_at_the_lessons_ends_visit_the_whole_core_route_and_nothing_else(site):
    visited = [PAGES[0]]
    while page := leads_to(site, visited[-1], "onward"):
        visited.append(page)
    assert visited == CORE


def test_a_deeper_lesson_says_how_to_skip_it_and_leads_back_to_the_core(site):
    for at, page in enumerate(PAGES):
        wanted = None if page in CORE else next(p for p in PAGES[at:] if p in CORE)
        assert leads_to(site, page, "skip") == wanted
        assert page in CORE or leads_to(site, page, "onward") == wanted


def test_the_menu_and_the_next_button_name_each_lessons_route(site):
    html = (site / "book/primer/mack-formula.html").read_text(encoding="utf-8")
    page = BeautifulSoup(html, "html.parser")
    badges = [badge.text for badge in page.select(".bd-sidebar-primary .br-badge")]
    assert badges == [lesson.route for lesson in read_route().values()]
    assert page.select_one(".right-next .prev-next-subtitle").text == "next: a deeper lesson"
