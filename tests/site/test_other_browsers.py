"""A student's short visit in Firefox and in WebKit, Safari's engine. Other tests use Chromium."""

import os

import pytest
from selenium.common import StaleElementReferenceException
from selenium.webdriver import Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

import bayesreserve as br
from bayesreserve.teaching.exercises import questions
from other_browsers import firefox, webkit
from outline.contents import ROOT
from task_code import SOLUTIONS
from with_python import served

pytest_plugins = ["tests.site.with_python"]
pytestmark = pytest.mark.exhaustive
LESSON = "primer/bayes"
MODEL = "jupyterapp.shell.currentWidget.context.model"


class Student:
    """A browser at the site. Each of its steps waits for the page."""

    def __init__(self, driver, base):
        self.driver, self.base, self.run = driver, base, driver.execute_script

    def wait(self, condition):
        patience = WebDriverWait(self.driver, 600, 1, [StaleElementReferenceException])
        return patience.until(lambda _: condition())

    def find(self, selector):
        element = self.wait(lambda: self.driver.find_element(By.CSS_SELECTOR, selector))
        self.run("arguments[0].scrollIntoView({block: 'center', behavior: 'instant'})", element)
        return element

    def text(self, selector):
        return self.find(selector).get_property("textContent")

    def read(self, page):
        self.driver.get(f"{self.base}book/{page}.html")
        self.find("html[data-settled]")


@pytest.fixture(
    scope="module",
    params=[
        pytest.param(start, id=start.__name__, marks=pytest.mark.xdist_group(start.__name__))
        for start in (firefox, webkit)
    ],
)
def student(request, tmp_path_factory):
    home = str(tmp_path_factory.mktemp("home"))
    with pytest.MonkeyPatch.context() as patch:
        for name in ("SE_OFFLINE", "SE_AVOID_STATS"):
            patch.setenv(name, "true")
        with (
            request.param({**os.environ, "HOME": home, "LC_ALL": "C"}) as driver,
            served(request.getfixturevalue("bundled_site")) as base,
        ):
            driver.set_window_size(1280, 900)
            yield Student(driver, base)


def test_a_lesson_shows_its_formulas_and_a_slider_moves_its_figures(site, student):
    student.read(LESSON)
    assert student.find("article mjx-container").size["width"] > 0
    student.wait(lambda: student.run("return document.fonts.status") == "loaded")
    fonts = student.run("return [...document.fonts].map((font) => [font.family, font.status])")
    assert {status for family, status in fonts if "MJX" in family} - {"unloaded"} == {"loaded"}
    assert student.run("return document.documentElement.scrollWidth <= innerWidth")

    before = student.text(".br-widget .br-view")
    student.find(".br-widget [type=range]").send_keys(Keys.ARROW_RIGHT)
    assert student.text(".br-widget .br-view") != before
    student.find(".br-widget [type=range]").send_keys(Keys.ARROW_LEFT)
    assert student.text(".br-widget .br-view") == before


def test_an_answer_box_tells_right_from_wrong(site, student):
    student.read("primer/exercises")
    form = ".br-answer[data-key=primer-factor]"
    right = questions("primer")["primer-factor"].answer()
    for value, is_right in ((right, True), (7 * right, False)):
        student.find(f"{form} input").clear()
        student.find(f"{form} input").send_keys(f"{value:.4f}", Keys.ENTER)
        verdict = student.text(f"{form} [role=status]")
        assert verdict and verdict.endswith("Correct.") == is_right


def test_a_notebook_runs_to_its_end_and_python_is_never_said_to_have_failed(site, student):
    student.driver.get(f"{student.base}lite/lab/index.html?path={LESSON}.ipynb")
    student.find("#br-offer:not([hidden]) #br-go").click()
    student.run("""
        const bar = document.getElementById("br-status");
        window.said = [];
        new MutationObserver(() => said.push(bar.textContent)).observe(bar, {childList: true});
    """)
    student.wait(
        lambda: student.run("return said.some((text) => /ready|failed|not be loaded/.test(text))")
    )
    assert student.text("#br-status") == "Python is ready."

    code = "br.chain_ladder(br.read_triangle(br.export(br.load('raa'), 'raa.csv')))"
    source = f"import bayesreserve as br\nfloat({code}.total_reserve)"
    student.run(
        f"{MODEL}.sharedModel.addCell(arguments[0])", {"cell_type": "code", "source": source}
    )
    student.run("jupyterapp.commands.execute('notebook:run-all-cells')")
    errors = "[data-mime-type='application/vnd.jupyter.stderr']"
    failed = f'[...document.querySelectorAll("{errors}")].map((error) => error.textContent)'
    student.wait(
        lambda: student.run(f"return [...{MODEL}.cells].pop().executionCount || {failed}[0]")
    )
    assert student.run(f"return {failed}") == []
    (output,) = student.run(f"return [...{MODEL}.cells].pop().outputs.toJSON()")
    native = br.chain_ladder(br.load("raa")).total_reserve
    assert float(output["data"]["text/plain"]) == pytest.approx(native, rel=1e-12)

    view = ".jupyter-widgets.br-widget .br-view"
    before = student.text(view)
    student.find(".jupyter-widgets.br-widget [role=slider]").send_keys(Keys.ARROW_RIGHT)
    student.wait(lambda: student.text(view) != before)
    back = student.find(".jp-RenderedMarkdown a[href^=http]").get_property("href")
    assert back == f"{student.base}book/{LESSON}.html"
    student.wait(lambda: student.run(f"return !{MODEL}.dirty"))
    assert [text for text in student.run("return said") if "failed" in text] == []


def test_a_coding_task_is_marked(site, student):
    student.read("primer/write")
    task = ".br-task[data-key=write-factors]"
    editor = student.find(f"{task} textarea")
    student.run("arguments[0].value = arguments[1]", editor, SOLUTIONS["write-factors"])
    student.find(f"{task} [name=run]").click()
    student.find(f"{task} .br-verdict.br-correct")


def test_try_your_triangle_compares_the_methods_and_offers_the_workbook(site, student):
    student.read("try-your-triangle")
    student.wait(lambda: "MB" in student.text("#try-cost"))
    student.find("#try-example").click()
    student.wait(lambda: student.text("#try-status"))
    state = student.find(".try:not([data-state=busy], [data-state=waiting])")
    assert state.get_attribute("data-state") == "done", student.text("#try-refusal")
    native = br.chain_ladder(br.read_triangle(ROOT / "data/examples/paid_wide.csv"))
    assert f"{native.total_reserve:,.0f}" in student.text("[data-part=comparison]")
    assert student.find("[data-part=plot] img").get_property("naturalWidth") > 0
    assert student.find("#try-download").get_property("href").startswith("blob:")
