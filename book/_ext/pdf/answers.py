"""On paper nothing folds, so hints, solutions and the quick questions' answers go to the back."""

from collections.abc import Iterable
from html import escape

from bs4 import BeautifulSoup, Tag

from layout.built_pages import number_and_title


def gather_answers(chapters: Iterable[list[Tag]]) -> Tag:
    """Take the answers out of each chapter's pages, and return them as one more page."""
    back = _tag('<article id="answers"><h1>Hints and solutions</h1></article>')
    for pages in chapters:
        quick = [_explain(q, page) for page in pages for q in page.select(".br-question")]
        hints = [_hint(e) for page in pages for e in page.select("div.exercise:has(+ .hint)")]
        solutions = [solution for page in pages for solution in page.select("div.solution")]
        if quick or solutions:
            back.append(_tag(f"<h2>{escape(pages[0].select('h1')[0].text)}</h2>"))
        parts = {"Quick questions": quick, "Hints": hints, "Solutions": solutions}
        for title, answers in parts.items():
            back.extend([_tag(f"<h3>{title}</h3>"), *answers] if answers else [])
    return back


def _tag(html: str) -> Tag:
    return BeautifulSoup(html, "html.parser").select("*")[0]


def _hint(exercise: Tag) -> Tag:
    """An exercise's hint under the exercise's number. The exercise points to it in its place."""
    hint = exercise.find_next_sibling()
    assert isinstance(hint, Tag)
    hint["id"] = f"{exercise['id']}-hint"
    number = exercise.select(".caption-number")[0].text.strip()
    hint.select(".admonition-title")[0].string = f"Hint for {number}"
    words = "A hint and the solution are at the back."
    exercise.append(_tag(f'<p class="br-note"><a href="#{hint["id"]}">{words}</a></p>'))
    return hint


def _explain(question: Tag, page: Tag) -> Tag:
    number, title = number_and_title(page.select("h1")[0])
    answer = _tag(f'<div class="answer"><p><b>{number} {escape(title)}</b></p></div>')
    for explanation in question.select(".br-explanation"):
        explanation.insert(0, f"{explanation['data-option']}. ")
        answer.append(explanation)
    return answer
