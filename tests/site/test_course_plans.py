"""The courses' hours follow from the lessons' minutes, and nothing is set before it is taught."""

import re

import pytest

from bayesreserve.teaching.course.tasks import TOPICS
from outline.contents import read_pages, read_parts, split_link
from outline.plans import read_plan
from outline.route import lessons_on, read_minutes
from outline.tables import read_source
from slides.sources import deck_paths, read_deck, read_exercise

CHAPTERS = read_parts()["Chapters"]
CORE, DEEPER = set(lessons_on("core")), set(lessons_on("deeper"))
LESSONS = CORE | DEEPER
LABEL = r"(?m)^\(([\w-]+)\)=|^:label: (\S+)|\$\$ \(([\w-]+)\)"
HOMES = {"".join(m): page for page in read_pages() for m in re.findall(LABEL, read_source(page))}

each_course = pytest.mark.parametrize("course", ["short", "full"])
each_deck = pytest.mark.parametrize("path", deck_paths(), ids=lambda path: path.stem)


def minutes(pages):
    return sum(map(read_minutes, pages))


def known_after(number, course="full"):
    """The lessons taught up to a meeting, and those set for reading before it."""
    plan = read_plan(course)[:number]
    return {p for m in plan for p in m.lessons} | {p for m in plan[:-1] for p in m.reading}


def test_the_welcome_page_gives_the_hours_of_both_routes():
    stated = re.findall(r"about\s+(\d+)\s+hours", read_source("index"))
    assert [int(hours) for hours in stated] == [round(minutes(r) / 60) for r in (CORE, DEEPER)]


def test_the_lecturers_table_gives_the_minutes_of_each_chapter(chapter):
    row = re.search(rf"\({chapter}\.md\) \|.*\| (\d+) \| (\d+) \|", read_source("lecturers"))
    pages = set(CHAPTERS[chapter])
    assert (int(row[1]), int(row[2])) == (minutes(pages & CORE), minutes(pages & DEEPER))


@pytest.mark.parametrize(("course", "count"), [("short", 6), ("full", 12)])
def test_a_meeting_fills_most_of_two_hours_and_no_lesson_comes_twice(course, count):
    plan = read_plan(course)
    assert [meeting.number for meeting in plan] == list(range(1, count + 1))
    for meeting in plan:
        assert 90 <= meeting.minutes == minutes(meeting.lessons) <= 120, meeting
        assert minutes(meeting.reading) <= 45, meeting
    pages = [page for meeting in plan for page in meeting.lessons + meeting.reading]
    assert len(pages) == len(set(pages))


@each_course
def test_a_topic_is_set_only_when_all_that_its_tasks_need_has_been_taught(course):
    for meeting in read_plan(course):
        for topic in meeting.topics:
            needs = {page for task in TOPICS[topic] for page in task.needs}
            assert needs and needs <= known_after(meeting.number, course), topic


def test_the_short_course_keeps_to_the_core():
    assert {page for m in read_plan("short") for page in m.lessons + m.reading} <= CORE


def test_the_full_course_names_every_core_lesson_and_sets_every_topic_once():
    plan, text = read_plan("full"), read_source("lecturers").partition("## A full course")[2]
    assert [page for page in CORE if f"({page}.md)" not in text] == []
    assert sorted(topic for m in plan for topic in m.topics) == sorted(TOPICS)


def test_every_meeting_of_the_full_course_has_a_deck():
    assert [int(path.stem) for path in deck_paths()] == [m.number for m in read_plan("full")]


def test_the_short_course_begins_with_the_full_courses_first_two_meetings():
    short, full = ([m.lessons for m in read_plan(course)[:2]] for course in ("short", "full"))
    assert short == full


@each_deck
def test_a_deck_has_slides_on_each_of_its_meetings_lessons_in_order(path):
    deck = read_deck(path)
    meeting = read_plan("full")[deck.number - 1]
    assert list(dict.fromkeys(slide.lesson for slide in deck.slides[1:])) == meeting.lessons
    assert deck.slides[0].title.text == meeting.title


@each_deck
def test_a_sheet_sets_only_what_has_been_taught(path):
    """By what each exercise is declared to need, and by what its text and its hint refer to."""
    deck = read_deck(path)
    known = known_after(deck.number)
    exercises = dict(read_exercise(block) for block in deck.sheet if block.kind == "exercise")
    for label, needs in exercises.items():
        assert set(needs) <= known, label
        page = HOMES[label]
        text = read_source(page).split(f":label: {label}\n")[1].split("{solution")[0]
        cited = re.findall(r"(?:\{(?:eq|ref|prf:ref)\}`|\]\(#)([\w-]+)", text)
        pages = {HOMES[name] for name in cited}
        pages |= {split_link(link, page)[0] for link in re.findall(r"\]\((\S+\.md)\)", text)}
        assert pages & LESSONS <= known, label
        assert {name for name in cited if "-ex-" in name} <= set(exercises), label
    lessons = read_plan("full")[deck.number - 1].lessons
    assert any(set(needs) & set(lessons) for needs in exercises.values())


def test_no_exercise_is_on_two_sheets():
    blocks = [block for path in deck_paths() for block in read_deck(path).sheet]
    labels = [read_exercise(block)[0] for block in blocks if block.kind == "exercise"]
    assert labels and len(labels) == len(set(labels))
