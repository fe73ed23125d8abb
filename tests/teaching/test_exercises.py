import re

import pytest

from bayesreserve.teaching import check, exercises
from outline.contents import read_pages, read_text
from page_code import visible_cells

QUESTIONS = {k: q for c in exercises.chapters() for k, q in exercises.questions(c).items()}


def test_every_question_is_solved_on_a_page_without_its_stored_answer():
    """So the solutions are a second route. tests/site/test_chapters.py has them all marked."""
    pages = [page for page in read_pages() if "{exercise}" in read_text(page)]
    code = "\n".join(cell for page in pages for cell in visible_cells(page))
    assert set(QUESTIONS) - set(re.findall(r'check\(\s*"([^"]+)"', code)) == set()
    assert not re.search(r"QUESTIONS|\bquestions\(|\.answer\(\)", code)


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
        (1230, "Close"),
        (1240, "a wrong method can be too"),
        (1.23, "units"),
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
        ("primer-factor", 900 / 600),
        ("primer-reserve", 9.5 + 62 + 183.1),
        ("primer-variance", (2 + 9 + 8.333) / 2),
        ("primer-one-step", 45_000**0.5),
        ("primer-credibility", 0.2 * 1.3 + 0.8 * 1.2),
        ("primer-poisson", 3 / 8 * 7 + 5 / 8 * 4),
        ("primer-tail", (97_344 + 90_000 + 40_000) ** 0.5),
        ("backtest-percentile", 0.0314),  # a normal table at -1.86
        ("backtest-distance", 0.42),
        ("backtest-narrow", 2 * 0.8382 - 1),  # a normal table at 0.987
        ("backtest-crps", 120 - 57),
        ("backtest-improper", 0.8),
    ],
)
def test_honest_work_with_a_pencil_is_accepted(key, by_hand):
    assert check(key, by_hand)


@pytest.mark.parametrize(
    ("key", "answer", "words"),
    [
        ("primer-factor", 1.58, "plain"),  # the plain mean, to three figures
        ("primer-credibility", 1.2, "prior mean"),
        ("primer-total", 26_881, "fitted line"),
    ],
)
def test_a_slip_is_named_when_it_is_rounded_or_lands_near(key, answer, words):
    assert words in check(key, answer).message
