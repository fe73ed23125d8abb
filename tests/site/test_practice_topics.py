"""The practice questions: right, fair, and worked so that a calculator can follow."""

import functools
import html
import math
import re
from dataclasses import replace

import pytest
from scipy.special import ndtr

from bayesreserve.teaching.exercises.question import CORRECT, mark
from outline.contents import ROOT, OutlineError
from practice import catalogue
from practice.variants import variants, work
from practice_answers import ANSWERS, independent_answer

TOPICS = {topic.id: topic for topic in catalogue.read_topics()}
each_topic = pytest.mark.parametrize("topic", TOPICS)
SIGNED = {"development-result", "pearson-residual", "settlement-trend"}
SHARES = {"convolution", "ruin", "percentile", "ks-statistic", "coverage"}
# These routes are exact, where the lesson rounds 2.5758 or drops the ends of the chain.
APPROXIMATE = {"capital-requirement": 5e-5, "capital-and-prior": 5e-5, "effective-sample": 5e-4}


@functools.cache
def sets(topic):
    return variants(TOPICS[topic])


def retyped(line):
    """What a calculator makes of a line of the working, as it is shown."""
    line = html.unescape(re.sub("<sup>(.*?)</sup>", r"**\1", line))
    line = re.sub(r"\|(.*?)\|", r"abs(\1)", line).replace("P(Z ≤ ", "ndtr(")
    line = line.translate(str.maketrans({",": "", ";": ",", "−": "-", "×": "*", "√": "sqrt"}))
    return eval(line, {"ndtr": ndtr, "exp": math.exp, "log": math.log, "sqrt": math.sqrt})


def test_ids_are_kept_and_lessons_exist():
    assert set(TOPICS) == set(ANSWERS), "give each topic a second route in practice_answers.py"
    assert all((ROOT / "book" / f"{topic.lesson}.md").exists() for topic in TOPICS.values())


@each_topic
def test_answers_agree_with_another_route(topic):
    for each in sets(topic)[::3]:
        wanted = pytest.approx(independent_answer(each), rel=APPROXIMATE.get(topic, 1e-6))
        assert each.answer == wanted


@each_topic
def test_marking_accepts_four_digits_and_names_each_slip(topic):
    assert len({each.question() for each in sets(topic)}) >= 20
    for each in sets(topic):
        rules = each.rules()
        assert mark(rules, work(each.topic, each.given, digits=4)["answer"]) == CORRECT
        assert len(each.slips) >= 2
        for message, wrong in each.slips.items():
            assert mark(rules, float(f"{wrong:.4g}")) == f"Not yet. {message}"


@each_topic
def test_a_calculator_can_follow_the_working(topic):
    for each in sets(topic)[::3]:
        working = each.working()
        assert len(working) <= 7
        for _, line, result in working:  # five digits are shown, and a difference loses some
            assert retyped(line) == pytest.approx(retyped(result), rel=2e-3, abs=2e-3), line
        assert mark(each.rules(), retyped(working[-1][1])) == CORRECT


@each_topic
def test_numbers_are_sensible(topic):
    for each in sets(topic):
        assert 0.005 < (abs(each.answer) if topic in SIGNED else each.answer) < 1e6
        assert topic not in SHARES or each.answer < 1
        assert topic in SIGNED | {"pseudo-triangle"} or min(each.given.values()) > 0
        # So the question shows its numbers exactly.
        assert all(x == float(f"{x:.5g}") for x in each.given.values())
        assert not re.search(r"[$_^{}]|nan", each.question())


def test_a_lesson_needs_no_topic_and_a_topic_follows_its_lesson(monkeypatch):
    monkeypatch.setattr(catalogue, "read_pages", lambda: ["mine/new", "primer/bayes"])
    assert [topic.id for topic in catalogue.topics()] == ["credibility"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"steps": "Subtract | U - typo"}, "typo"),
        ({"question": "It paid $typo."}, "typo"),
        ({"slips": "The answer itself. | U - H"}, "only 0 fair sets"),
    ],
)
def test_a_faulty_topic_is_named(change, cause):
    with pytest.raises(OutlineError, match=f"ibnr.*{cause}"):
        variants(replace(TOPICS["ibnr"], **change))
