"""A page's source with what is made from data filled in: its mark, and each ``{{ name }}``."""

import posixpath
import re
from collections.abc import Callable
from typing import Any

from outline.addresses import read_address
from outline.contents import (
    OutlineError,
    read_data,
    read_entries,
    read_parts,
    read_text,
    read_title,
)
from outline.plans import read_plan
from outline.route import MARKS, lessons_on, read_minutes, read_route


def _link(target: str, page: str) -> str:
    path = posixpath.relpath(target, posixpath.dirname(page) or ".")
    return f"[{read_title(target)}]({path}.md)"


def _route(page: str) -> str:
    rows = ["| Lesson | Its question | Route | Minutes |", "|---|---|---|---:|"]
    for name in read_entries()[page][1:]:
        lesson = read_route()[name]
        kind = "**Core**" if lesson.route == "core" else "Deeper"
        rows.append(f"| {_link(name, page)} | {lesson.question} | {kind} | {lesson.minutes} |")
    return "\n".join(rows)


def _chapters(page: str) -> str:
    rows = ["| Chapter | After its core lessons, a student can | Core | Deeper |"]
    rows.append("|---|---|---:|---:|")
    for name, pages in read_parts()["Chapters"].items():
        core, deeper = (read_minutes(*set(pages) & set(lessons_on(route))) for route in MARKS)
        aim = read_data("plans").get("aims", {}).get(name, "")
        rows.append(f"| {_link(name, page)} | {aim} | {core} | {deeper} |")
    return "\n".join(rows)


def _plan(course: str, page: str) -> str:
    items, left = [], lessons_on("core") if course == "full" else []
    for meeting in read_plan(course):
        parts = [
            _link(lesson, page) + " (deeper)" * (read_route()[lesson].route == "deeper")
            for lesson in meeting.lessons
        ]
        if meeting.reading:
            parts.append("*Read* " + " and ".join(_link(each, page) for each in meeting.reading))
        if meeting.topics:
            parts.append("*Set* " + " and ".join(f"`{topic}`" for topic in meeting.topics))
        opening = f"{meeting.number}. **{meeting.title}** ({meeting.minutes} minutes)."
        items.append(f"{opening} {' · '.join(parts)}")
        left = [each for each in left if each not in meeting.lessons + meeting.reading]
    if left:
        links = " · ".join(_link(each, page) for each in left)
        items.append(f"\nCore lessons that no meeting covers, for private reading: {links}")
    return "\n".join(items)


def _whereabouts(page: str) -> str:
    sentences = {
        "site": "This copy of the book is at <{0}>.",
        "repository": "Its source is at <{0}>.",
    }
    found = [text.format(at) for name, text in sentences.items() if (at := read_address(name))]
    return " ".join(found) or "This copy gives no address for its site or its source."


FILLERS: dict[str, Callable[[str], str]] = {
    "route": _route,
    "chapters": _chapters,
    "short course": lambda page: _plan("short", page),
    "full course": lambda page: _plan("full", page),
    "core hours": lambda _: str(round(read_minutes(*lessons_on("core")) / 60)),
    "deeper hours": lambda _: str(round(read_minutes(*lessons_on("deeper")) / 60)),
    "addresses": _whereabouts,
}


def read_source(page: str) -> str:
    """A page's MyST, as it is laid out."""

    def fill(found: re.Match[str]) -> str:
        if found[1] not in FILLERS:
            known = ", ".join(FILLERS)
            raise OutlineError(f"book/{page}.md has {found[0]}. The build fills in: {known}.")
        return FILLERS[found[1]](page)

    text = re.sub(r"(?<!`)\{\{ ([a-z ]+) \}\}", fill, read_text(page))
    if lesson := read_route().get(page):
        mark = f"*{MARKS[lesson.route]} · {lesson.minutes} minutes*"
        text = re.sub(r"(?m)^# .*\n", lambda title: f"{title[0]}\n{mark}\n", text, count=1)
    return text


def fill_in(app: Any, name: str, source: list[str]) -> None:
    source[0] = read_source(name.removeprefix("book/"))
