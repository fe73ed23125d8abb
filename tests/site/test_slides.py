"""The decks and problem sheets, as a lecturer meets them in a browser."""

import re
from pathlib import Path

import pytest
from bs4 import BeautifulSoup

from accessibility import findings
from slides.sources import deck_paths, read_deck

FAULTS = Path(__file__).with_name("slide_faults.js").read_text(encoding="utf-8")
EVERY_SLIDE = f"""() => Reveal.getSlides().flatMap((_, k) => {{
    Reveal.slide(k);
    return ({FAULTS})().map((fault) => `slide ${{k + 1}}: ${{fault}}`);
}})"""
each_deck = pytest.mark.parametrize("path", deck_paths(), ids=lambda path: path.stem)


def open_deck(visit, number, via="file", width=1280, height=720):
    return visit(f"../slides/{number}", via, width=width, height=height)


def go_to(page, selector):
    """Show the first slide that has something, and return its number."""
    find = "(s) => Reveal.getSlides().findIndex((slide) => slide.querySelector(s))"
    number = page.evaluate(find, selector)
    page.evaluate("(k) => Reveal.slide(k, 0, -1)", number)
    return number


def shown(page):
    return page.evaluate("Reveal.getIndices().h")


@each_deck
def test_every_slide_fits_both_projectors_is_legible_and_has_notes(visit, path):
    page = open_deck(visit, path.stem, "sub-path" if int(path.stem) % 2 else "file")
    assert page.evaluate("Reveal.getTotalSlides()") == len(read_deck(path).slides) + 1
    assert page.evaluate(EVERY_SLIDE) == []
    page.set_viewport_size({"width": 1024, "height": 768})
    page.wait_for_function("Reveal.getScale() === 0.8")
    assert page.evaluate(EVERY_SLIDE) == []
    assert page.locator(".br-widget").count() and page.locator(".br-question").count()
    assert page.problems == []


def test_arrow_keys_move_a_slider_and_a_clicker_still_turns_the_slide(visit):
    page = open_deck(visit, "01")
    number = go_to(page, ".br-widget input")
    slider, view = page.locator(".present input").first, page.locator(".present .br-view")
    slider.focus()
    page.keyboard.press("Home")
    before = view.inner_html()
    page.keyboard.press("ArrowRight")
    assert (shown(page), slider.input_value()) == (number, "1") and view.inner_html() != before
    page.keyboard.press("PageDown")
    assert (shown(page), page.locator(".past .br-widget input").first.input_value()) == (
        number + 1,
        "1",
    )


def test_an_answer_is_hidden_until_a_key_or_a_click_reveals_it(visit):
    page = open_deck(visit, "01")
    number = go_to(page, ".br-question")
    right, wrong = page.locator(".present .br-right"), page.locator(".present .br-wrong").first
    assert not right.is_visible() and not wrong.is_visible()
    page.locator(".present .br-option:has(.br-wrong) summary").first.click()
    assert wrong.is_visible() and not right.is_visible()
    page.keyboard.press("Space")
    assert right.is_visible() and shown(page) == number
    page.keyboard.press("ArrowRight")
    assert shown(page) == number + 1


def test_the_next_key_steps_through_a_triangles_cases(visit):
    page = open_deck(visit, "01")
    number = go_to(page, ".br-pick")
    buttons = page.locator(".present .br-pick input").all()
    for button in buttons:
        assert button.is_checked() and shown(page) == number
        page.keyboard.press("ArrowRight")
    assert len(buttons) > 1 and shown(page) == number + 1


def test_the_speakers_window_opens_from_a_file_and_shows_the_notes(visit):
    page = open_deck(visit, "01")
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    notes = page.locator(".present .notes").text_content().split()
    opened.value.get_by_text(" ".join(notes[:6])).wait_for()
    opened.value.close()


@each_deck
def test_a_sheet_has_its_exercises_and_no_hint_or_solution(site, path):
    html = (site / "slides" / f"{path.stem}-problems.html").read_text(encoding="utf-8")
    sheet = BeautifulSoup(html, "html.parser")
    wanted = [b.text.split()[0] for b in read_deck(path).sheet if b.kind == "exercise"]
    assert wanted and [exercise["id"] for exercise in sheet.select("div.exercise")] == wanted
    assert not sheet.select(".solution, .hint, .br-answer, .br-explanation, .br-worked, script")
    assert not sheet.select(".math:not(:has(mjx-container))")


def test_the_lecturers_page_leads_to_the_slides_whose_links_all_lead_somewhere(site):
    assert 'href="../slides/index.html"' in (site / "book/lecturers.html").read_text("utf-8")
    index = (site / "slides/index.html").read_text(encoding="utf-8")
    for path in deck_paths():
        assert f'"{path.stem}.html"' in index and f'"{path.stem}-problems.html"' in index
    for page in (site / "slides").glob("*.html"):
        links = re.findall(r' (?:href|src)="(?!data:)([^"#]+)', page.read_text(encoding="utf-8"))
        assert [link for link in set(links) if not (page.parent / link).is_file()] == [], page.name


@pytest.mark.exhaustive
def test_a_deck_a_sheet_and_the_index_are_accessible(visit, site):
    page = open_deck(visit, "06")
    # axe takes reveal.js's empty backgrounds to cover the text, and then measures no contrast.
    page.add_style_tag(content=".reveal .backgrounds { display: none }")
    # Only the slide that is showing can be seen, so axe visits one with each kind of control.
    for kind in (".triangle", ".br-question", ".br-widget"):
        assert go_to(page, kind) >= 0 and findings(page) == [], kind
    page.add_style_tag(content=".sheet h2 { color: #ddd }")
    assert {rule for rule, *_ in findings(page)} == {"color-contrast"}
    for name in ("06-problems", "index"):
        page.goto((site / "slides" / f"{name}.html").as_uri())
        assert findings(page) == [], name


def test_the_tab_key_stays_on_the_slide_that_is_showing(visit):
    page = open_deck(visit, "01")
    go_to(page, ".br-question")
    for _ in range(8):
        page.keyboard.press("Tab")
        assert page.locator(":is(.past, .future) :focus").count() == 0


def test_a_tables_row_labels_stay_on_one_line(visit):
    page = open_deck(visit, "09")
    lines = """(label) => {
        Reveal.slide(Reveal.getIndices(label.closest("section")).h);
        const words = new Range();
        words.selectNodeContents(label);
        return new Set([...words.getClientRects()].map((box) => box.top)).size;
    }"""
    assert page.locator(".br-stub", has_text="100 of each").evaluate(lines) == 1


def test_a_title_that_is_a_question_gets_no_full_stop(site):
    for page in (site / "slides").glob("*.html"):
        assert not re.search(r"\?(</a>)?\.</(li|p)>", page.read_text(encoding="utf-8")), page.name
