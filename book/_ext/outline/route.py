"""The core route and the deeper lessons, from book/route.yml."""

import functools
from dataclasses import dataclass

from outline.contents import OutlineError, read_data, read_parts

MARKS = {"core": "Core route", "deeper": "Going deeper"}
#: A chapter's pages of practice. They are on the route, but no meeting teaches them.
PRACTICE = ("exercises", "write")


@dataclass(frozen=True)
class Lesson:
    route: str
    minutes: int
    question: str


@functools.cache
def read_route() -> dict[str, Lesson]:
    """Every page of the chapters but their opening pages, in the order of reading."""
    listed = read_data("route")
    pages = [page for pages in read_parts()["Chapters"].values() for page in pages[1:]]
    for page in listed.keys() - pages:
        raise OutlineError(f"book/route.yml has {page}, which is no chapter's lesson in _toc.yml.")
    route = {}
    for page in pages:
        match listed.get(page):
            case ["core" | "deeper" as kind, int(minutes), str(question)] if minutes > 0:
                route[page] = Lesson(kind, minutes, question)
            case _:
                raise OutlineError(
                    f"book/route.yml needs a line like this, with core or deeper, and minutes:\n"
                    f'{page}: [core, 20, "What question does it answer?"]'
                )
    return route


def lessons_on(route: str) -> list[str]:
    """The "core" or the "deeper" lessons, without the pages of practice."""
    pages = (page for page, lesson in read_route().items() if lesson.route == route)
    return [page for page in pages if page.rpartition("/")[2] not in PRACTICE]


def read_minutes(*pages: str) -> int:
    """The time that some lessons take together."""
    return sum(read_route()[page].minutes for page in pages)
