"""Answers marked on the page, with no Python and no server."""

import copy
import json
import re

import pytest
from bs4 import BeautifulSoup

from bayesreserve.teaching import check, exercises
from bayesreserve.teaching.exercises.question import mark
from layout.built_pages import article_html
from outline.contents import read_entries

MARK = """(form, typed) => typed.map((text) => {
    form.querySelector("input").value = text;
    form.requestSubmit();
    return form.querySelector("[role=status]").textContent;
})"""
UNREADABLE = "Type one number"
TYPED = {
    "1,5": "1.5:",
    " 1 234.5 ": "1 234.5:",
    "1\u202f234,5": "1 234.5:",
    "1,234.5": "1 234.5:",
    "1.234,5": "1 234.5:",
    "1'234'567": "1 234 567:",
    "1.234.567": "1 234 567:",
    "1,234,567": "1 234 567:",
    "12%": "0.12:",
    "12,5 %": "0.125:",
    "0,123": "0.123:",
    "1234,567": "1 234.567:",
    "1.267": "1.267:",
    "0.123 45": "0.12345:",
    ".5": "0.5:",
    "5.": "5:",
    "−3": "-3:",
    "1.5E6": "1 500 000:",
    "41/8": "5.125:",
    "−1 / 0,8": "-1.25:",
    "¾": "0.75:",
    "1,000/8": "Do you mean 125 or 0.125?",
    "１２": "12:",
    "1,234": "Do you mean 1 234 or 1.234?",
    **dict.fromkeys(
        [
            "",
            "1 2",
            "1,2,3",
            "1.2.3",
            "3/0",
            "1/2/3",
            "5 1/8",
            "5⅛",
            "/2",
            "2m",
            "1e999",
            "<b>1</b>",
        ],
        UNREADABLE,
    ),
}


def test_numbers_are_taken_as_students_type_them(visit):
    form = visit("primer/exercises", "file").locator(".br-answer").first
    said = dict(zip(TYPED, form.evaluate(MARK, list(TYPED)), strict=True))
    assert {text: words for text, words in said.items() if not words.startswith(TYPED[text])} == {}


def test_a_reader_used_to_decimal_commas_is_asked_about_a_point(browser, addresses):
    with browser.new_context(locale="de-DE") as context:
        page = context.new_page()
        page.goto(f"{addresses['file']}book/primer/exercises.html")
        asked, plain = page.locator(".br-answer").first.evaluate(MARK, ["1.267", "1.5"])
    assert asked == "Do you mean 1.267 or 1 267?" and plain.startswith("1.5:")


def test_a_browser_whose_language_is_no_valid_tag_can_answer(visit):
    page = visit("primer/exercises", "file")
    page.evaluate("Object.defineProperty(navigator, 'language', {value: 'C'})")
    assert page.locator(".br-answer").first.evaluate(MARK, ["1.5"]) == ["1.5: Correct."]


def test_on_the_site_an_exercise_speaks_of_its_box_and_its_solution_states_the_answer(
    site, chapter
):
    pages = (article_html(site / "book" / f"{p}.html", True) for p in read_entries()[chapter])
    html = "".join(page for page in pages if "br-answer" in page)
    forms = BeautifulSoup(html, "html.parser").select("form.br-answer")
    assert forms
    silent = []
    for form in forms:
        exercise = form.find_parent(class_="exercise")
        assert "check(" not in exercise.text and "box below" in exercise.text, exercise["id"]
        solution = copy.copy(exercise.find_next_sibling(class_="solution"))
        for code in solution.select(".cell_input, .admonition-title, style, script"):
            code.extract()
        text = solution.text.replace("{,}", "").replace(",", "").replace("−", "-")
        found = re.findall(r"(-?\d+(?:\.\d+)?(?:e[-+]\d+)?)(\\?%)?", text)
        stated = [float(number) / (100 if percent else 1) for number, percent in found]
        rules = json.loads(form["data-rules"])
        silent += [exercise["id"]] * ("Correct." not in {mark(rules, value) for value in stated})
    assert silent == []


def test_a_box_works_by_keyboard_and_announces_its_verdict(visit):
    page = visit("primer/exercises", "file")
    box = page.get_by_role("textbox", name="Your answer to 1.1", exact=True)
    status = page.locator(".br-answer").first.get_by_role("status")
    right = exercises.questions("primer")["primer-factor"].answer()
    box.fill(f"{right:.3f}".replace(".", ","))
    for key in ("Enter", "Tab", "Tab", "Tab", "Enter"):  # past Check, to the second reading
        page.keyboard.press(key)
    assert status.inner_text() == f"{right:g}: Correct."
    page.keyboard.type("1")  # the focus is back in the box
    assert status.inner_text() == "" and page.problems == []


@pytest.mark.exhaustive
def test_every_box_says_what_check_says(visit, chapter):
    page = visit(f"{chapter}/exercises", "file")
    forms = {form.get_attribute("data-key"): form for form in page.locator(".br-answer").all()}
    known = {k: q for c in exercises.chapters() for k, q in exercises.questions(c).items()}
    questions = {key: known[key] for key in forms if key in known}  # a page may set its own too
    for key, question in questions.items():
        rules = list(question.rules())
        # On each target, and a little inside and outside its tolerance.
        values = [t * (1 + s * tol) for _, t, tol in rules[:-1] for s in (0, 0.9, -1.1)] + [77.7]
        said = forms[key].evaluate(MARK, [f"{value:.17e}" for value in values])
        assert [words.partition(": ")[2] for words in said] == [mark(rules, v) for v in values]
        assert check(key, values[0]).message == "Correct."
