"""Assignments: a different triangle for each student, the key, and the marking."""

import csv
import os
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from ..._checks import as_path, of_kind
from ...io.export import export
from ...io.safe_write import new_folder
from .files import read_class_list
from .marking import mark
from .student import Assignment, assignment, chosen_topics, student_name

__all__ = ["Assignment", "answer_key", "assignment", "mark", "write_assignments"]


def answer_key(
    students: Iterable[str | int], *, seed: int, topics: Iterable[str] | None = None
) -> pd.DataFrame:
    """A row of answers for each student; the options are those of :func:`assignment`.

    The last column, ``outcome``, is what the student's portfolio goes on to pay.

    Examples
    --------
    >>> answer_key(["Student 1", "Student 2"], seed=2026, topics=["odp"]).columns.tolist()
    ['1. dispersion', '1. ODP root MSEP', 'outcome']
    """
    return _key(_for_class(students, seed, topics))


def write_assignments(
    students: Iterable[str | int] | os.PathLike[str],
    folder: str | os.PathLike[str],
    *,
    seed: int,
    topics: Iterable[str] | None = None,
    column: str | None = None,
    site: str = "",
) -> pd.DataFrame:
    """Write a class's assignments and their key, and return the key as :func:`answer_key` does.

    ``students`` is a list, or the ``pathlib.Path`` of a class list as CSV, xlsx or text. There a
    student is known by name, unless ``column`` gives the heading to use. ``site`` is the address of
    the book, which each sheet then gives.

    ``folder/students`` gets a folder for each student, with ``tasks.txt``, ``paid.csv``,
    ``premium.csv`` and the form ``answers.csv``. ``class-list.csv`` says whose each is. The
    lecturer keeps ``answer-key.csv``, which alone has the seed, ``working.txt`` and ``rubric.txt``.
    A name that a spreadsheet would run as a formula has an apostrophe put before it.
    A failure leaves nothing behind, so the call can be tried again. ``~`` is the home folder.

    Raises
    ------
    FileExistsError
        If ``folder`` is anything but new or empty. Nothing is ever overwritten.
    """
    root = as_path(folder, "folder").expanduser()
    of_kind(site, "site", str, "an address")
    details = pd.DataFrame()
    if isinstance(students, os.PathLike):
        details = read_class_list(Path(students).expanduser(), column)
        assignments = _for_class(details.index, seed, topics)
    elif column is None:
        assignments = _for_class(students, seed, topics)
    else:
        raise ValueError("column chooses from a class list, and students is not the Path of one.")
    with new_folder(root) as draft:
        key = _key(assignments)
        _write(assignments, key, int(seed), draft, site)
        folders = pd.DataFrame({"folder": [each.folder_name for each in assignments]}, key.index)
        export(folders.assign(**details.to_dict("list")), draft / "class-list.csv")
    return key


def _write(
    assignments: list[Assignment], key: pd.DataFrame, seed: int, root: Path, site: str
) -> None:
    where = f"\nThe book, and the package that its lessons offer, are at\n{site}\n" if site else ""
    for each in assignments:
        own = root / "students" / each.folder_name
        own.mkdir(parents=True)
        (own / "tasks.txt").write_text(each.sheet() + where, encoding="utf-8")
        (own / "answers.csv").write_text(each.form(), encoding="utf-8")
        each.portfolio.paid.cumulative.to_csv(own / "paid.csv", float_format="%.0f")
        each.portfolio.premium.to_csv(own / "premium.csv")
    working = "\n\n".join(each.working() for each in assignments)
    (root / "working.txt").write_text(working, encoding="utf-8")
    (root / "rubric.txt").write_text(assignments[0].rubric(), encoding="utf-8")
    sheet = key.rename(index=lambda name: f"'{name}" if name[0] in "=+-@＝＋－＠" else name)
    sheet.insert(0, "folder", [each.folder_name for each in assignments])
    sheet["seed"] = seed
    # Excel needs the byte-order mark to read accents. Quotes keep a name with ";" in one cell.
    sheet.to_csv(
        root / "answer-key.csv", encoding="utf-8-sig", float_format="%.8g", quoting=csv.QUOTE_ALL
    )


def _for_class(
    students: Iterable[str | int], seed: int, topics: Iterable[str] | None
) -> list[Assignment]:
    if isinstance(students, str | bytes | pd.DataFrame) or not isinstance(students, Iterable):
        raise ValueError("students must be a list of names, or one column of a table.")
    names, chosen = pd.Index([student_name(student) for student in students]), chosen_topics(topics)
    if names.empty:
        raise ValueError("students is empty.")
    if names.has_duplicates:
        twice = names[names.duplicated()][0]
        raise ValueError(f"{twice!r} is on the list twice: add a student number to each name.")
    return [assignment(name, seed=seed, topics=chosen) for name in names]


def _key(assignments: list[Assignment]) -> pd.DataFrame:
    key = pd.DataFrame([each.answers() for each in assignments]).rename_axis("student")
    return key.assign(outcome=[each.portfolio.outcome for each in assignments])
