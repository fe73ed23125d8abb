"""The practice page in a browser."""

import json

import pytest

from accessibility import findings
from layout.built_pages import article_html, read_article
from practice import topics

RECORD = "(id) => BookProgress.get('practice', id)"


def rules(page):
    page.wait_for_selector(".br-practice form")
    return json.loads(page.get_attribute(".br-practice form", "data-rules"))


def answer(page, rule=0):
    """Type the value that earns a rule, where the first is the right answer."""
    page.fill(".br-practice input", f"{rules(page)[rule][1]:.5g}")
    page.keyboard.press("Enter")
    return page.inner_text(".br-practice [role=status]")


def test_lessons_and_topics_lead_to_each_other(site):
    printed = read_article(site, "practice")
    assert "use the list as a checklist" in printed.text
    for topic in topics():
        assert printed.select_one(f"li#{topic.id} a")["href"] == f"{topic.lesson}.html"
        assert f'practice.html#{topic.id}"' in article_html(site / "book" / f"{topic.lesson}.html")
        assert (site / "_static" / "practice" / "numbers" / f"{topic.id}.js").exists()


def test_by_keyboard_on_a_phone_from_disk(visit):
    page = visit("practice", via="file", width=360, height=640)
    assert page.evaluate("BookPractice.numbers.size") == 0
    page.focus("#factor > a")
    page.keyboard.press("Enter")
    slip = rules(page)[1]
    assert page.evaluate("[...BookPractice.numbers.keys()]") == ["factor"]
    first = page.inner_text(".br-practice-question")

    page.keyboard.press("Tab")
    page.keyboard.type(f"{slip[1]:.5g}\n")
    assert "plain average" in page.inner_text(".br-practice [role=status]")
    assert "Correct" in answer(page)
    assert "not your first answer" in page.inner_text(".br-practice-remark")
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    assert page.locator(".br-practice ol li").count() == 1
    assert page.evaluate("document.documentElement.scrollWidth") <= 360

    page.keyboard.press("Enter")  # the last step has left the focus on "Another like it"
    assert page.inner_text(".br-practice-question") != first
    assert "Correct" in answer(page)
    record = page.evaluate(RECORD, "factor")
    assert (record["correct"], record["tries"], record["rights"]) == (True, 2, 1)

    page.click("text=Another like it")
    page.click("text=Show the first step")
    assert "Correct" in answer(page)
    record = page.evaluate(RECORD, "factor")
    assert (record["correct"], record["tries"], record["rights"]) == (False, 3, 1)
    assert not page.problems


@pytest.mark.exhaustive
def test_revision_follows_its_rule(visit):
    page = visit("practice", via="sub-path")
    records = {f"wrong{n}": {"correct": False, "at": 100 + n} for n in range(5)}
    records |= {f"right{n}": {"correct": True, "at": 1 + n} for n in range(5)}
    chosen = page.evaluate("(a) => BookPractice.revisionSet(...a)", [[*records, "new"], records])
    assert set(chosen) == {"wrong0", "wrong1", "wrong2", "wrong3", "new", "right0"}

    page.evaluate("BookProgress.set('practice', 'ibnr', {correct: false, tries: 1, rights: 0})")
    page.select_option("#revision select", label="chapter 1")
    page.click("text=Start a revision set")
    for n in range(6):
        page.wait_for_selector(f".br-practice h3:has-text('{n + 1} of 6')")
        answer(page, rule=int(n == 0))
        page.click("text=Finish the set" if n == 5 else "text=Next question")
    assert "5 of 6 right" in page.inner_text(".br-practice")
    done = page.evaluate("BookProgress.all('practice')")
    assert done["ibnr"]["tries"] == 2 and len(done) == 6
    assert set(done) <= {topic.id for topic in topics() if topic.lesson.startswith("primer/")}
    assert not page.problems


@pytest.mark.exhaustive
def test_numbers_load_when_asked_for_and_a_failure_can_be_retried(visit):
    page = visit("practice")
    fetched = "performance.getEntries().filter((e) => e.name.includes('/numbers/')).length"
    assert page.evaluate(fetched) == 0
    page.route("**/numbers/*", lambda route: route.abort(), times=1)
    page.click("#crps > a")
    page.click("button:text('Try again')")
    assert "Correct" in answer(page)


@pytest.mark.exhaustive
@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_every_question_fits_a_phone_and_is_accessible(visit, scheme):
    page = visit("practice", width=320, scheme=scheme)
    overflow = """async (id) => {
        location.hash = id;
        const ready = `#${id} .br-practice > :last-child:not([hidden])`;
        while (!document.querySelector(ready)) await new Promise((go) => setTimeout(go, 5));
        const card = document.querySelector(".br-practice");
        const reveal = card.querySelector(".br-practice-actions button");
        while (!reveal.hidden) reveal.click();
        return [card, ...card.children].some((part) => part.scrollWidth > part.clientWidth);
    }"""
    ids = [topic.id for topic in topics()] if scheme == "light" else ["mack-error"]
    assert not [name for name in ids if page.evaluate(overflow, name)]
    answer(page, rule=1)
    assert not findings(page)
