"""The shape that docs/writing-a-chapter.md asks of every chapter, checked on the built pages."""

import re
from urllib.parse import urlsplit

import pytest
from bs4 import BeautifulSoup

from bayesreserve.teaching import exercises
from outline.contents import read_entries, read_pages
from outline.tables import read_source


@pytest.fixture
def read(site):
    def article(name):
        html = (site / "book" / f"{name}.html").read_text(encoding="utf-8")
        return BeautifulSoup(html, "html.parser").find("article")

    return article


def test_a_chapter_has_a_widget_and_eight_exercises_with_hints_and_solutions(read, chapter):
    article = BeautifulSoup("", "html.parser")
    article.extend(map(read, read_entries()[chapter]))
    assert article.select(".br-widget")
    tasks = article.select("div.exercise")
    assert len(tasks) >= 8
    for task in tasks:
        assert re.search("★[★☆]{2} (Pencil and paper|Coding|Judgment)", task.text), task["id"]
        hint, solution = task.find_next_siblings()[:2]
        assert {"hint", "dropdown"} <= set(hint["class"]), task["id"]
        assert {"solution", "dropdown"} <= set(solution["class"]), task["id"]
        if 'check("' in task.text or task.select(".br-answer"):
            assert solution.select(".br-right"), task["id"]
    assert not article.select(".solution .br-wrong")


def test_tables_are_formatted_and_figures_described(read, name):
    article = read(name)
    assert not article.select("table.dataframe")
    assert not article.select(".traceback, .stderr")  # a tag may let a cell fail on a reader's data
    assert all(len(image.get("alt", "")) > 20 for image in article.select("img"))


def test_the_widget_tests_reach_every_page_that_has_one(read, name, pages_with_widgets):
    assert name in pages_with_widgets or not read(name).select(".br-widget")


def test_every_question_is_set_in_some_chapter():
    text = "".join(map(read_source, read_pages()))
    keys = [key for prefix in exercises.chapters() for key in exercises.questions(prefix)]
    assert [key for key in keys if f'check("{key}"' not in text] == []


def test_every_link_within_the_site_leads_somewhere(site, read, name):
    for link in read(name).select("a[href]"):
        scheme, _, path, _, anchor = urlsplit(link["href"])
        if not scheme:
            target = site / "book" / f"{name}.html"
            target = target.parent / path if path else target
            assert target.exists(), link
            assert not anchor or f'id="{anchor}"'.encode() in target.read_bytes(), link
