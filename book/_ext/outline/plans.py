"""The meetings of the two courses, from book/plans.yml."""

from dataclasses import dataclass

from outline.contents import OutlineError, read_data
from outline.route import read_minutes, read_route

_FIELDS = ("title", "teach", "read", "set")


@dataclass(frozen=True)
class Meeting:
    """Its ``lessons`` are taught in the room. The ``reading`` and the ``topics`` are then set."""

    number: int
    title: str
    minutes: int
    lessons: list[str]
    reading: list[str]
    topics: list[str]


def read_plan(course: str) -> list[Meeting]:
    """The meetings of the "short" or the "full" course."""
    meetings = []
    for number, given in enumerate(read_data("plans").get(course, []), 1):
        place = f"book/plans.yml, meeting {number} of the {course} course"
        if not isinstance(given, dict) or not {"title", "teach"} <= given.keys() <= {*_FIELDS}:
            raise OutlineError(f"{place}: give a title and teach, and at most read and set.")
        lessons, reading, topics = lists = [given.get(field, []) for field in _FIELDS[1:]]
        if not all(isinstance(each, list) for each in lists):
            raise OutlineError(f"{place}: teach, read and set are lists, in square brackets.")
        for page in {*lessons, *reading} - read_route().keys():
            raise OutlineError(f"{place}: {page} is not a lesson in book/route.yml.")
        minutes = read_minutes(*lessons)
        meetings.append(Meeting(number, given["title"], minutes, lessons, reading, topics))
    return meetings
