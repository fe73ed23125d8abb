import re

import pytest

from bayesreserve.teaching import check, exercises
from outline.contents import read_pages
from page_code import page_code, visible_cells

QUESTIONS = {k: q for c in exercises.chapters() for k, q in exercises.questions(c).items()}


def solved_on(page):
    return re.findall(r'check\(\s*"([^"]+)"', "".join(visible_cells(page)))


SOLVED = {page: solved_on(page) for page in read_pages() if page.endswith("/exercises")}


def test_every_question_has_a_solution_on_a_page():
    assert set(QUESTIONS) <= {key for keys in SOLVED.values() for key in keys}


@pytest.mark.parametrize("page", SOLVED)
def test_the_pages_own_working_gives_the_answers_that_are_marked_right(page):
    """A solution computes its number from the exercise's text, and not from the question."""
    assert "teaching.exercises" not in "".join(visible_cells(page))
    marked = dict(page_code(page).__marked__)
    assert marked == dict.fromkeys(SOLVED[page], True)


@pytest.mark.parametrize("key", QUESTIONS)
def test_a_wrong_answer_is_refused_and_each_slip_gets_its_own_feedback(key):
    question = QUESTIONS[key]
    assert not check(key, question.answer() * 1.5 + 1)
    for message, wrong in question.slips.items():
        assert check(key, wrong()).message == f"Not yet. {message}"


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (1234.6, "Correct"),
        (1240, "Close"),
        (1200, "Close"),
        (1234.56**2, "take the root"),
        (1.23456, "units"),
        (-1234.56, "sign"),
        (..., "No answer yet"),
        ("1234.56", "single finite number"),
        ([1, 2], "single finite number"),
    ],
)
def test_common_feedback_does_not_give_the_answer_away(monkeypatch, answer, message):
    question = exercises.Question(lambda: 1234.56)
    monkeypatch.setattr(exercises, "questions", lambda chapter: {"x-1": question})
    feedback = check("x-1", answer)
    assert message in feedback.message
    assert bool(feedback) == (message == "Correct")
    assert not any(character.isdigit() for character in feedback.message)


def test_an_unknown_key_is_refused():
    with pytest.raises(ValueError, match="no exercise"):
        check("nowhere-1", 1)


@pytest.mark.parametrize(
    ("key", "by_hand"),
    [
        ("capital-re-reserve", 648 - (264 + 375.5)),  # 330 × 1.138
        ("capital-confidence", 0.6443),  # a normal table at 0.37
        ("capital-confidence", 0.65),
        ("primer-exclude", 0.1308),  # from the link ratio 1.333
    ],
)
def test_honest_work_with_a_pencil_is_accepted(key, by_hand):
    assert check(key, by_hand)
