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
from practice.variants import question, rules, variants
from practice_answers import ANSWERS, SOLVED, independent_answer

TOPICS = {topic.id: topic for topic in catalogue.read_topics()}
each_topic = pytest.mark.parametrize("topic", TOPICS)
SIGNED = {"development-result", "pearson-residual", "settlement-trend"}
SHARES = {"convolution", "ruin", "percentile", "ks-statistic", "coverage"}
# These routes are exact, where the lesson rounds 2.5758.
APPROXIMATE = {"capital-requirement": 5e-5, "capital-and-prior": 5e-5}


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
    assert set(TOPICS) == {*ANSWERS, *SOLVED}, "give each a second route in practice_answers.py"
    assert all(bool(t.solution) != bool(t.steps or t.slips) for t in TOPICS.values())
    assert all((ROOT / "book" / f"{topic.lesson}.md").exists() for topic in TOPICS.values())


@each_topic
def test_answers_agree_with_another_route(topic):
    for each in sets(topic)[::3]:
        wanted = pytest.approx(independent_answer(each), rel=APPROXIMATE.get(topic, 1e-6))
        assert each.answer() == wanted


@each_topic
def test_marking_accepts_four_digits_and_names_each_slip(topic):
    assert len({question(each) for each in sets(topic)}) >= 20
    for each in sets(topic):
        marking = rules(each)
        assert mark(marking, each.answer(digits=4)) == CORRECT
        assert len(each.slips()) >= (1 if each.topic.solution else 2)
        for message, wrong in each.slips().items():
            assert mark(marking, float(f"{wrong:.4g}")) == f"Not yet. {message}"


@each_topic
def test_a_calculator_can_follow_the_working(topic):
    for each in sets(topic)[::3]:
        working = each.working()
        assert len(working) <= 7
        for words, values in working:
            assert len(values) == 1 or all(label for label, _, _ in values), words
            for _, line, result in values:  # five digits are shown, and a difference loses some
                wanted = pytest.approx(retyped(result), rel=2e-3, abs=2e-3)
                assert retyped(line or result) == wanted, line
        assert mark(rules(each), retyped(working[-1][1][0][1])) == CORRECT


@pytest.mark.parametrize("topic", SOLVED)
def test_the_working_starts_from_what_the_question_gives(topic):
    def long_numbers(text):  # a short one is a count, a rate or a simple difference
        return {x for x in re.findall(r"\d[\d,.]*\d", text) if len(x.lstrip("0.")) > 4}

    for each in sets(topic)[::3]:
        known = long_numbers(question(each))
        for _, values in each.working():
            known |= long_numbers(" ".join(result for _, _, result in values))
            assert long_numbers(" ".join(line for _, line, _ in values)) <= known


@each_topic
def test_numbers_are_sensible(topic):
    for each in sets(topic):
        assert 0.005 < (abs(each.answer()) if topic in SIGNED else each.answer()) < 1e6
        assert topic not in SHARES or each.answer() < 1
        assert topic in SIGNED or all(x > 0 for x in each.given.values())
        # So the question shows its numbers exactly.
        assert all(x == float(f"{x:.5g}") for x in each.given.values())
        assert not re.search(r"[$_^{}]|\bnan\b", question(each) + str(each.working()))


def test_a_misspelt_line_of_a_solution_is_named():
    with pytest.raises(OutlineError, match=r"factor.*typo"):
        variants(replace(TOPICS["factor"], through=["typo"]))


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
