import pytest

from accessibility import findings
from outline.contents import read_pages

# Every page is seen on a dark phone. Lessons are much alike, so a wide screen gets one in four.
LOOKS = [(page, "file", "dark", 375) for page in read_pages()]
LOOKS += [
    (p, "root", "light", 1280) for k, p in enumerate(read_pages()) if "/" not in p or not k % 4
]

# Formulas that MathJax did not take, or took with an error or an unknown command (shown in red),
# glyphs that would not be drawn, and markup that was left as text.
UNRENDERED = r"""() => {
    const article = document.querySelector("article");
    const found = [...article.querySelectorAll(
        ".math:not(:has(mjx-container)), mjx-merror, mjx-mtext[style*='red'], .problematic"
    )].map((element) => element.textContent || element.outerHTML);
    const blank = (glyph) => getComputedStyle(glyph, "::before").content === "none";
    const glyphs = [...article.querySelectorAll("mjx-c[class]")];
    found.push(...glyphs.filter(blank).map((glyph) => glyph.className));
    const prose = article.cloneNode(true);
    prose.querySelectorAll("pre, code, script, style, .math").forEach((e) => e.remove());
    const markup = /\$[^$\s][^$]*[\\_^][^$]*\$|\\[a-z]{3,}|\{(eval|eq|prf:ref)\}|np\.float64/g;
    return [...found, ...(prose.textContent.match(markup) ?? [])];
}"""


def assert_loaded(page):
    assert page.locator("article h1").count() == 1
    assert page.evaluate(UNRENDERED) == []
    assert page.problems == []


def test_a_page_loads_by_itself_is_of_one_sitting_and_has_every_formula_set(turn_to, name):
    page = turn_to(name, "sub-path", width=1366, height=900)
    assert page.evaluate("document.documentElement.scrollHeight") <= 15 * 900 or name == "api"
    heights = "[...document.querySelectorAll('.br-widget')].map((widget) => widget.offsetHeight)"
    assert max(page.evaluate(heights), default=0) <= 620  # what a laptop's window has room for
    assert_loaded(page)


@pytest.mark.exhaustive
@pytest.mark.parametrize(("title", "via", "scheme", "width"), LOOKS)
def test_a_page_is_accessible_and_does_not_scroll_sideways(turn_to, title, via, scheme, width):
    page = turn_to(title, via, width=width, scheme=scheme)
    assert_loaded(page)
    assert page.get_attribute("html", "data-theme") == scheme
    page.unfold()
    assert findings(page) == []
    overflow = """[document.documentElement, document.querySelector(".bd-article-container")]
        .map((element) => element.scrollWidth - element.clientWidth)"""
    assert page.evaluate(overflow) == [0, 0]


@pytest.mark.exhaustive
def test_the_check_of_contrast_finds_one_pale_cell_among_many(visit):
    page = visit("printed")
    page.locator("article td").last.evaluate("(cell) => (cell.style.color = '#bbb')")
    assert [rule for rule, *_ in findings(page)] == ["color-contrast"]


def test_the_menu_opens_on_a_phone(visit):
    page = visit("index", width=375)
    page.locator(".primary-toggle:visible").first.click()
    page.locator(".bd-sidebar-primary a[href='primer.html']").click()
    page.wait_for_url("**/primer.html")
    assert page.locator("article h1").is_visible()


@pytest.mark.parametrize("via", ["sub-path", "file"])
def test_the_front_door_leads_to_the_welcome_page_and_search_works(visit, addresses, via):
    page = visit("index", via)
    page.goto(f"{addresses[via]}index.html")
    page.wait_for_url("**/book/index.html")
    page.goto(f"{addresses[via]}search.html?q=credibility")
    assert page.locator("#search-results a[href*='primer']").first.inner_text()
