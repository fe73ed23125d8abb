"""What a reader has done is kept, shown in one view, and taken to another device in a file."""

import json
import re
from html import escape
from pathlib import Path

import pytest
from playwright.sync_api import expect

from accessibility import findings
from bayesreserve.teaching import exercises
from bayesreserve.teaching.toolkit.question import quick_question
from layout.progress import find_questions
from outline.route import read_route
from practice import topics

SAMPLE = Path(__file__).with_name("progress-1.json")
RECORDS = json.loads(SAMPLE.read_text(encoding="utf-8"))["records"]
LESSON, KEY, TASK = "primer/triangle", "primer-factor", "write-reserves"
BOX = f"form[data-key={KEY}]"
STORAGE = "({...localStorage, filler: localStorage.filler?.length})"
BLOCK = """Object.defineProperty(window, "localStorage", {
    get() { throw new DOMException("Blocked", "SecurityError"); }})"""
FILL = """(room) => {
    let text = "";
    for (let step = 2 ** 23; step >= 1; step /= 2) {
        try {
            localStorage.setItem("filler", text + "x".repeat(step));
            text += "x".repeat(step);
        } catch {}
    }
    localStorage.setItem("filler", text.slice(room));
}"""


@pytest.fixture
def device(browser, addresses):
    """Makes a browser with its own storage. Each call of that opens a tab."""
    contexts, errors = [], []

    def make(via="root", script="", **options):
        contexts.append(context := browser.new_context(**options))
        context.add_init_script(script)
        context.set_default_timeout(120_000)
        context.on("weberror", lambda error: errors.append(str(error.error)))

        def tab(name):
            page = context.new_page()
            page.goto(f"{addresses[via]}book/{name}.html")
            return page

        return tab

    expect.set_options(timeout=60_000)
    yield make
    for context in contexts:
        context.close()
    assert errors == []


def as_file(records, **more):
    return json.dumps({"format": "bayesreserve-progress", "version": 1, "records": records} | more)


def load(view, text, name="progress.json"):
    file = {"name": name, "mimeType": "application/json", "buffer": text.encode()}
    view.locator("article input[type=file]").set_input_files(file)
    status = view.locator("#progress-keeping [role=status]")
    expect(status).not_to_be_empty()
    return status.inner_text()


def save(view):
    with view.expect_download() as download:
        view.get_by_role("button", name="Save to a file").press("Enter")
    return Path(download.value.path()).read_text(encoding="utf-8")


def answer(page, typed):
    page.locator(f"{BOX} input").fill(typed)
    page.keyboard.press("Enter")


def option(page, kind):
    return page.locator(".br-question").first.locator(f".br-option:has(.br-{kind})").first


def counts(view):
    rows = view.locator(".br-chapter").first.locator("dl > div").all_inner_texts()
    return {
        name: int(done.split()[0]) for name, done, *_ in map(str.splitlines, rows) if " of " in done
    }


def test_a_quick_question_is_known_by_its_words():
    def ids(asked="Which?", right="this", wrong="that", why="So."):
        shown = quick_question(asked, (right, why), (wrong, why))
        [(question, options)] = find_questions(shown._repr_html_())
        return question, set(options)

    question, options = ids()
    assert len(options) == 2 and ids(why="Because.") == (question, options)
    assert ids(wrong="other")[0] == question and len(ids(wrong="other")[1] & options) == 1
    assert question not in (ids(asked="What?")[0], ids(right="that", wrong="this")[0])


def test_the_view_knows_every_lesson_question_box_and_task(site):
    script = (site / "_static/progress/contents.js").read_text(encoding="utf-8")
    pages = [page for chapter in json.loads(script.partition("=")[2][:-2]) for page in chapter]
    assert [page["page"] for page in pages if page["route"]] == list(read_route())
    for page in pages:
        html = (site / "book" / f"{page['page']}.html").read_text(encoding="utf-8")
        assert len(page["questions"]) == html.count('<div class="br-question ')
        assert len(page["exercises"]) == len(re.findall('class="br-(answer|task)"', html))
        assert ("br-finish" in html) == bool(page["route"])
    questions = [name for page in pages for name in page["questions"]]
    assert len(set(questions)) == len(questions)


def test_a_file_of_version_1_opens_whole_and_only_what_the_book_has_is_shown(device):
    view = device("file")("progress")
    assert load(view, SAMPLE.read_text(encoding="utf-8"), "<i>a</i>").startswith("Loaded <i>a</i>")
    assert json.loads(save(view))["records"] == RECORDS
    assert counts(view)["Core lessons"] == counts(view)["Coding tasks"] == 1
    assert "gone" not in view.locator("article").inner_html()
    assert view.locator(".br-progress pre").text_content() == RECORDS["spare"]["a"]["code"]


def test_a_lesson_done_by_keyboard_on_a_phone_from_disk_is_remembered(device):
    tab = device("file", viewport={"width": 375, "height": 700})
    page = tab(LESSON)
    option(page, "wrong").locator("summary").press("Enter")
    page.get_by_label("I have finished this lesson").press("Space")
    page.reload()
    assert page.get_by_label("I have finished this lesson").is_checked()
    assert page.locator(".br-option[open] .br-wrong").count() == 1
    view = tab("progress")
    assert view.locator("a:has(.br-done)").get_attribute("href") == f"{LESSON}.html"
    assert view.locator("#progress-onward a").get_attribute("href") == "primer/chain-ladder.html"
    assert view.locator("#progress-weak a").get_attribute("href") == f"{LESSON}.html"


@pytest.mark.exhaustive
def test_tabs_follow_each_other_and_restoring_is_no_try(device):
    tab = device("sub-path")
    first, second, lesson, view = map(tab, ["primer/exercises"] * 2 + [LESSON, "progress"])
    answer(first, "77")
    expect(second.locator(f"{BOX} .br-incorrect")).to_contain_text("77:")
    expect(view.locator("#progress-weak")).to_contain_text("Exercise 1.1")
    answer(second, str(exercises.questions("primer")[KEY].answer()))
    for kind in ("right", "wrong"):  # the second only to read it
        option(lesson, kind).locator("summary").click()
    lesson.get_by_label("I have finished this lesson").check()
    expect(first.locator(".br-done")).to_have_count(1)
    first.reload()
    assert first.locator(f"{BOX} .br-correct").is_visible()
    record = json.loads(save(view))["records"]["answer"][KEY]
    assert (record["tries"], record["rights"]) == (2, 1)
    done = {name for name, count in counts(view).items() if count}
    assert done == {"Core lessons", "Quick questions", "Exercises"}
    expect(view.locator("#progress-weak a")).to_have_count(0)
    topic = topics()[0].id
    lesson.evaluate("(id) => BookProgress.set('practice', id, {correct: false})", topic)
    expect(view.locator(f"#progress-weak a[href='practice.html#{topic}']")).to_be_visible()


@pytest.mark.exhaustive
def test_a_republished_site_shows_no_stale_verdict_or_choice(device):
    tab = device()
    page, lesson = tab("primer/exercises"), tab(LESSON)

    def republish(tab, change):
        html = change(tab.request.get(tab.url).text())
        meta = f'name="br-questions" content="{escape(json.dumps(find_questions(html)))}"'
        html = re.sub('name="br-questions" content="[^"]*"', meta, html)
        tab.route(
            tab.url, lambda route: route.fulfill(body=html, content_type="text/html"), times=1
        )
        tab.reload()

    answer(page, "77")
    rules = f'data-key="{KEY}" data-rules="['
    republish(page, lambda html: html.replace(rules, rules + escape('["Correct.", 77, 0],')))
    assert page.locator(f"{BOX} .br-correct").inner_text() == "77: Correct."
    assert page.evaluate(f"BookProgress.get('answer', '{KEY}').correct")

    option(lesson, "wrong").locator("summary").click()
    chosen = lesson.locator(".br-option[open] summary > span")
    words = chosen.inner_html()
    start = '<div class="br-question '
    new = quick_question("New?", ("a", "So."), ("b", "No."))._repr_html_()
    republish(lesson, lambda html: html.replace(start, new + start, 1))
    assert chosen.inner_html() == words
    republish(lesson, lambda html: html.replace("</b> <span>", "</b> <span>Not "))
    assert chosen.count() == 0


@pytest.mark.exhaustive
def test_loading_loses_no_version_of_code_and_clearing_takes_only_progress(device):
    def work(at, code, other):
        return {
            "code": {TASK: {"at": at, "code": code, "other": other, "passed": at == 1}},
            "answer": {KEY: {"at": at, "typed": code, "tries": 9 - at}},
            "lesson": {f"lesson-{at}": {"at": at, "finished": True}},
        }

    tab = device()
    view, editor = tab("progress"), tab("primer/write")
    view.evaluate("localStorage.setItem('bayesreserve-python', 'agreed')")
    for records in [work(2, "c", "d"), work(1, "a", "b")] * 2:
        load(view, as_file(records))
    merged = json.loads(save(view))["records"]
    assert merged["code"][TASK] == {"at": 2, "code": "c", "other": "a", "passed": True}
    assert sorted(view.locator(".br-progress pre").all_text_contents()) == ["b", "d"]
    assert merged["answer"][KEY] == {"at": 2, "typed": "c", "tries": 8}
    assert len(merged["lesson"]) == 2
    task = editor.locator(f".br-task[data-key={TASK}]")
    expect(task.locator("textarea")).to_have_value("c")
    task.get_by_role("button", name="Bring back my other version").click()
    expect(task.locator("textarea")).to_have_value("a")

    view.get_by_role("button", name="Clear my progress").click()  # and the question is dismissed
    assert counts(view)["Coding tasks"] == 1
    view.on("dialog", lambda dialog: dialog.accept())
    view.get_by_role("button", name="Clear my progress").click()
    assert [name for name in view.evaluate(STORAGE) if "bayes" in name] == ["bayesreserve-python"]


@pytest.mark.exhaustive
def test_a_bad_file_or_one_that_does_not_fit_changes_nothing(device, tmp_path):
    view = device()("progress")
    load(view, whole := SAMPLE.read_text(encoding="utf-8"))
    view.evaluate(FILL, 1000)
    before = view.evaluate(STORAGE)
    good = {"lesson": {LESSON: {"at": 2e12, "finished": False}, "new": {"at": 1}}}
    for text, why in [
        ("", "damaged"),
        (whole[:-20], "damaged"),
        ("null", "not a progress file"),
        ('{"cells": [], "version": 1}', "not a progress file"),
        (as_file(good, version=2), "newer edition"),
        (as_file(good, version="1"), "damaged"),
        (as_file([]), "damaged"),
        (as_file(good | {"other": {}}), "damaged"),
        (as_file(good | {"code": {TASK: {"at": 1}}}), "damaged"),
        (as_file(good | {"answer": {KEY: None}}), "damaged"),
        (as_file(good | {"answer": {KEY: {"at": 1, "tries": "2"}}}), "damaged"),
        (as_file(good | {"code": {TASK: {"at": 2e12, "code": "x" * 2000}}}), "full"),
    ]:
        assert why in load(view, text) and view.evaluate(STORAGE) == before, text[:200]
    (huge := tmp_path / "huge.json").write_text(as_file(good) + " " * 20_000_000)
    view.locator("article input[type=file]").set_input_files(huge)
    expect(view.locator("#progress-keeping")).to_contain_text("too large")


@pytest.mark.exhaustive
@pytest.mark.parametrize("fault", ["blocked", "full"])
def test_without_storage_the_book_works_and_says_that_nothing_is_kept(device, fault):
    tab = device(script=BLOCK if fault == "blocked" else "")
    view = tab("progress")
    if fault == "full":
        view.evaluate(FILL, 0)
        view.reload()
    assert "Nothing new is kept" in view.locator("#progress-onward").inner_text()
    assert "blocked or full" in load(view, SAMPLE.read_text(encoding="utf-8"))
    page = tab("primer/exercises")
    answer(page, "77")
    assert page.locator(f"{BOX} .br-incorrect").is_visible()
    assert "Nothing you do here is kept" in page.locator(BOX).inner_text()
    page.get_by_label("I have finished this lesson").check()
    assert page.locator(".br-finish .br-unkept").is_visible()
    assert page.locator(".br-done").count() == 1
    if fault == "blocked":
        page.locator(".theme-switch-button:visible").click()
        assert page.get_attribute("html", "data-mode") == "dark"


@pytest.mark.exhaustive
@pytest.mark.parametrize(("scheme", "width"), [("light", 1280), ("dark", 320)])
def test_the_view_is_accessible_when_it_is_filled(visit, scheme, width):
    view = visit("progress", scheme=scheme, width=width)
    load(view, SAMPLE.read_text(encoding="utf-8"))
    view.reload()
    view.wait_for_selector("html[data-settled]", state="attached")
    view.unfold()
    assert findings(view) == [] and view.problems == []
    assert view.evaluate("document.documentElement.scrollWidth") == width
