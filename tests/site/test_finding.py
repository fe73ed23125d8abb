"""A reader gets to what they look for, and keeps their place: search, folds, Back, phones."""

import re

import pytest
from playwright.sync_api import expect

from browser.pyodide_release import read_files
from browser.python import WHEELS
from outline.contents import read_text


@pytest.fixture
def search(turn_to):
    page = turn_to("index", "file")

    def search(words):
        page.goto(f"{page.base}search.html?q={words}")
        expect(page.locator("#search-status")).to_contain_text("found", timeout=60_000)
        assert page.problems == []
        return page.locator("#search-results a").evaluate_all(
            "(links) => links.map((link) => link.getAttribute('href'))"
        )

    search.page = page
    return search


def test_accents_capitals_and_small_slips_do_not_count_in_a_search(search):
    found = search("Wüthrich")
    assert len(found) > 20 and search("wuthrich") == found
    assert "bornhuetter" in search("Bornheutter")[0]
    assert search("<img src=x> qqqq") == []


def test_a_greek_letter_finds_the_notation_with_its_formulas_readable(search):
    found = search("σ")
    assert found[0].startswith("book/notation.html#") and search("sigma") == found
    results = search.page.locator("#search-results")
    assert results.locator("sub").count() and not re.search(r"\\[a-z(]", results.inner_text())


def test_a_term_finds_its_place_in_the_glossary(search):
    first = search("Bornhuetter")[0]
    assert first.startswith("book/glossary.html#term-bornhuetter")
    search.page.click("#search-results a")
    expect(search.page.locator("dt:target")).to_be_in_viewport(timeout=60_000)


def test_a_click_on_any_part_of_a_title_unfolds_that_box_alone(turn_to):
    page = turn_to("primer/exercises", width=375)
    solutions, opened = page.locator("div.solution"), page.locator(".solution:not(.toggle-hidden)")
    assert page.locator(".solution > .admonition-title a").count() == 0
    for _ in range(2):
        solutions.nth(0).locator(".admonition-title").first.click()
    title = solutions.nth(1).locator(".admonition-title").first
    title.evaluate("(title) => title.insertAdjacentHTML('afterbegin', '<em>A formula</em>')")
    title.locator("em").click()
    assert [box.get_attribute("id") for box in opened.all()] == [
        solutions.nth(1).get_attribute("id")
    ]


def test_a_link_into_a_folded_proof_opens_it(visit):
    page = visit("full-bayes/model")
    anchor, address = page.locator(".dropdown div.math[id]").last.get_attribute("id"), page.url
    for start in (address, f"{page.base}book/glossary.html"):  # within the page, and from another
        page.goto(start)
        page.goto(f"{address}#{anchor}")
        expect(page.locator(f"#{anchor}")).to_be_visible(timeout=60_000)
        expect(page.locator(f"#{anchor}")).to_be_in_viewport(timeout=60_000)


def test_reload_and_back_keep_the_place(visit):
    page = visit("primer/mack-formula")
    heading = page.locator("article h2").last
    heading.evaluate("(h) => h.scrollIntoView({block: 'center', behavior: 'instant'})")
    top = heading.bounding_box()["y"]

    def back():
        page.goto(f"{page.base}book/references.html")
        page.go_back()

    for leave in (page.reload, back):
        leave()
        page.wait_for_selector("html[data-settled]", state="attached")
        near = "([h, top]) => Math.abs(h.getBoundingClientRect().y - top) < 40"
        page.wait_for_function(near, arg=[heading.element_handle(), top], timeout=30_000)


IN_SIGHT = """(widget) =>
  [...widget.querySelectorAll(".br-plot, .br-readouts:not(:empty)")].map((part) => {
    part.scrollIntoView({block: "end", behavior: "instant"});
    const controls = widget.querySelector(".br-controls").getBoundingClientRect();
    return controls.top >= 0 && controls.bottom <= part.getBoundingClientRect().top + 1;
})"""


@pytest.mark.exhaustive
def test_on_a_phone_each_figure_can_be_seen_with_its_sliders(turn_to, with_widget):
    page = turn_to(with_widget, width=375, height=667)
    for widget in page.locator(".br-widget:not(.dropdown *)").all():
        assert all(widget.evaluate(IN_SIGHT))


def test_the_notices_name_every_python_package_that_the_site_can_carry(site):
    text = read_text("notices").lower()
    files = [name for name in read_files() if not name.startswith(("pyodide", "python_stdlib"))]
    names = {name.partition("-")[0] for name in files} | {*WHEELS["notebook"]} - {"bayesreserve"}
    assert [name for name in names if name.replace("_", "-") not in text] == []
    assert "Apache License" in (site / "notices/Apache-2.0.txt").read_text(encoding="utf-8")
    assert "Mozilla Public License" in (site / "notices/MPL-2.0.txt").read_text(encoding="utf-8")
