"""The editor of a coding task, on its page."""

import json

import nbformat
import pytest
from playwright.sync_api import expect

from accessibility import findings
from bayesreserve.teaching.coding import worked_out
from browser.pyodide_release import CORE
from task_code import MISTAKES, OUTLINES, PAGE_OF, SOLUTIONS, mistaken

pytest_plugins = ["with_python"]
KEY, PAGE = "write-factors", "primer/write"
STORED = f"bayesreserve.code.{KEY}"


class Editor:
    def __init__(self, page, key=KEY):
        self.page, self.box = page, page.locator(f".br-task[data-key={key}]")
        self.area, self.status = self.box.get_by_role("textbox"), self.box.get_by_role("status")

    def press(self, name):
        self.box.get_by_role("button", name=name, exact=True).click()

    def verdict(self):
        self.box.locator("[name=stop][aria-disabled=true]").wait_for()
        return self.status.inner_text()

    def run(self, code):
        self.area.fill(code)
        self.press("Run")
        return self.verdict()


def opened(page):
    page.goto(f"{page.base}book/{PAGE}.html")
    return Editor(page)


def stored(page):
    return json.loads(page.evaluate("(name) => localStorage.getItem(name)", STORED))


def test_a_notebooks_answer_cell_is_the_outline_and_then_the_check(site):
    for key, page in PAGE_OF.items():
        cells = nbformat.read(site / "downloads" / f"{page}.ipynb", 4).cells
        (cell,) = [cell for cell in cells if OUTLINES[key] in cell.source]
        assert cell.cell_type == "code"
        assert cell.source == f'{OUTLINES[key]}\ncheck("{key}", {worked_out(key)["name"]})'


def test_the_keyboard_indents_and_is_not_trapped_and_from_disk_run_says_what_to_do(visit):
    page = visit(PAGE, "file")
    editor, keys = Editor(page), page.keyboard
    run = editor.box.get_by_role("button", name="Run")
    editor.area.focus()
    keys.press("Tab")  # on the way down the page
    expect(run).to_be_focused()
    assert editor.area.input_value() == OUTLINES[KEY]
    editor.area.fill("")
    keys.type("if x:\ny = 1\n")
    keys.press("Backspace")
    keys.insert_text("z = “a” − 1")
    keys.press("Tab")
    assert editor.area.input_value() == 'if x:\n    y = 1\n    z = "a" - 1'
    keys.press("ControlOrMeta+a")
    editor.press("Indent")
    assert editor.area.input_value() == '    if x:\n        y = 1\n        z = "a" - 1'
    for key in ("Shift+Tab", "Shift+Tab", "ControlOrMeta+z", "Control+Enter", "Escape", "Tab"):
        keys.press(key)
    assert editor.area.input_value() == 'if x:\n    y = 1\n    z = "a" - 1'
    expect(run).to_be_focused()
    assert "python -m http.server" in editor.status.inner_text() and page.problems == []


@pytest.mark.exhaustive
def test_code_is_kept_through_a_second_tab_a_reset_and_full_or_blocked_storage(reader):
    page = reader("blocked")
    first = opened(page)
    tab = page.context.new_page()
    tab.base = page.base
    second = opened(tab)
    first.area.fill("mine = 1")
    expect(second.area).to_have_value("mine = 1")
    assert stored(page) | {"at": 0} == {"version": 1, "code": "mine = 1", "passed": False, "at": 0}

    first.press("Reset")  # the question is dismissed
    assert first.area.input_value() == "mine = 1"
    page.on("dialog", lambda dialog: dialog.accept())
    first.press("Reset")
    page.reload()
    assert first.area.input_value() == OUTLINES[KEY]
    first.press("Bring back my other version")
    assert first.area.input_value() == "mine = 1"

    page.evaluate("Storage.prototype.setItem = () => { throw new Error('full') }; 0")
    first.area.fill("unsaved = 1")
    expect(first.box).to_contain_text("cannot be kept")
    second.area.fill("theirs = 1")
    expect(first.area).to_have_value("theirs = 1")
    first.press("Bring back my other version")
    assert first.area.input_value() == "unsaved = 1"

    tab.add_init_script("Object.defineProperty(window, 'localStorage', {get() { throw Error() }})")
    tab.reload()
    expect(second.box).to_contain_text("cannot be kept")
    second.area.fill("still = 1")
    assert second.area.input_value() == "still = 1"
    assert page.cdn == [] and page.problems == []
    assert "could not be downloaded" in first.run("x = 1")


@pytest.mark.exhaustive
def test_one_python_judges_every_task_and_an_endless_loop_can_be_stopped(reader):
    page = reader("cdn")
    editor = opened(page)
    assert editor.run(OUTLINES[KEY]).startswith("No answer yet") and not stored(page)["passed"]
    assert [name.partition("-")[0] for name in set(page.cdn) - set(CORE)] == ["numpy"]

    editor.area.fill("print('<b>so far</b>')\nwhile True: print(1)")
    editor.press("Run")
    expect(editor.box.locator(".br-printed")).to_contain_text("[The rest is not shown.]")
    editor.press("Stop")
    assert editor.verdict() == "Stopped." and "<b>so far</b>" in editor.box.inner_text()
    assert "Line 2: return C[9]" in editor.run("def factors(C):\n    return C[9]")
    assert "only NumPy" in editor.run("import pandas")
    assert "RecursionError" in editor.run("def factors(C):\n    return factors(C)")
    assert editor.run(SOLUTIONS[KEY]).startswith("Correct") and stored(page)["passed"]

    # The other pages' editors have the same script, so their tasks go to this page's worker.
    tasks = {}
    for name in set(PAGE_OF.values()):
        html = page.request.get(f"{page.base}book/{name}.html").text()
        tasks |= page.evaluate(TASKS_OF, html)
    assert tasks.keys() == SOLUTIONS.keys()
    jobs, wanted = [], []
    for key, task in tasks.items():
        words, *changes = MISTAKES[key][0]
        jobs += [{"task": task, "code": c} for c in (SOLUTIONS[key], mistaken(key, *changes))]
        wanted += ["Correct", words]
    said = page.workers[-1].evaluate(JUDGE, jobs)
    assert [(w, s) for w, s in zip(wanted, said, strict=True) if w not in s] == []

    editor.run(f"print(1)\n{mistaken(KEY, *MISTAKES[KEY][0][1:])}")
    for scheme, width in (("light", 1280), ("dark", 375)):
        page.emulate_media(color_scheme=scheme)
        page.set_viewport_size({"width": width, "height": 800})
        assert findings(page) == []
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.problems == []


TASKS_OF = """(html) => Object.fromEntries(
    [...new DOMParser().parseFromString(html, "text/html").querySelectorAll(".br-task")]
        .map(({ dataset }) => [dataset.key, dataset.task]))"""
JUDGE = """(jobs) => {
    const said = [], post = postMessage;
    self.postMessage = ({ verdict, detail }) => said.push(verdict?.message ?? detail);
    jobs.forEach((data) => onmessage({ data }));
    self.postMessage = post;
    return said;
}"""
