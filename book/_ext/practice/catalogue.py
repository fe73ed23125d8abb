"""The practice topics, as the files in topics/ state them. docs/practice.md has the format."""

import functools
import re
from dataclasses import dataclass, field
from pathlib import Path

import yaml

from outline.contents import OutlineError, read_pages

FOLDER = Path(__file__).with_name("topics")


@dataclass(frozen=True)
class Topic:
    """One skill. Readers' browsers keep its ``id``, so that never changes."""

    id: str
    title: str
    lesson: str
    question: str
    given: str = ""
    solution: str = ""
    item: str = ""
    through: list[str] = field(default_factory=list)
    triangle: bool = False
    columns: list[dict[str, str]] = field(default_factory=list)
    steps: str = ""
    slips: str = ""
    table: str = ""
    need: str = "True"
    tolerance: float = 0.005


@functools.cache
def read_topics(folder: Path = FOLDER) -> list[Topic]:
    """Every topic in a folder, whether or not the book has its lesson."""
    found: dict[str, Topic] = {}
    for path in sorted(folder.glob("*.yml")):
        try:
            entries = yaml.safe_load(path.read_text(encoding="utf-8-sig")) or {}
            new = [Topic(name, **fields) for name, fields in entries.items()]
        except (yaml.YAMLError, TypeError, AttributeError) as error:
            raise OutlineError(f"The practice topics in {path} cannot be read: {error}") from None
        for topic in new:
            if topic.id in (*found, "revision") or not re.fullmatch("[a-z][a-z0-9-]*", topic.id):
                raise OutlineError(
                    f"{path}: the id {topic.id!r} is taken, or is not made of a-z, 0-9 and hyphens."
                )
            found[topic.id] = topic
    return list(found.values())


def topics() -> list[Topic]:
    """The topics of the lessons that the book has, in the order of reading."""
    return [topic for page in read_pages() for topic in read_topics() if topic.lesson == page]
