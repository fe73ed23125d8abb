"""One student's assignment: the data, the sheet, the answer form and the working."""

import hashlib
import re
import textwrap
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral

import pandas as pd

from ..._checks import count, of_kind, one_of
from .portfolios import Portfolio, invent_portfolio
from .tasks import CLOSING, CLOSING_RUBRIC, TOPICS, USUAL, Task
from .working import Item, Working

_INTRODUCTION = """\
You are the reserving actuary of an invented {line} portfolio. paid.csv holds its cumulative \
payments by accident year and development year, and premium.csv its earned premiums, both in \
thousands. The planned loss ratio is {loss_ratio:.0%}. Assume that nothing is paid after the last \
development year. Show your working, and give each number to at least four significant digits."""

_LOADING = """\
A calculator or a spreadsheet will do. In Python, load the data like this:

    import bayesreserve as br
    import pandas as pd

    paid = br.Triangle(pd.read_csv("paid.csv", index_col=0))
    premium = pd.read_csv("premium.csv", index_col=0)["premium"]"""

_RETURNING = """\
Write your numbers in the last column of answers.csv, amounts in thousands, with no words or \
formulas. Write a share as 0.25 or 25%, not as 25. Return the form as CSV or xlsx, and your \
working and written answers separately. Each number earns one mark if it is within the tolerance \
shown. Working to four digits is enough, and a right step from a wrong earlier number still earns \
its mark."""


def paragraph(text: str, first: str = "", indent: int = 0) -> str:
    """Text wrapped for a plain file, with ``first`` hanging in its margin."""
    start, rest = first.ljust(indent), " " * max(indent, len(first))
    return textwrap.fill(text, 78, initial_indent=start, subsequent_indent=rest)


@dataclass(frozen=True, eq=False)
class Assignment:
    """One student's data and tasks.

    Attributes
    ----------
    student : str
    portfolio : Portfolio
        Has the triangle ``paid``, the ``premium`` of each year, the planned ``loss_ratio``, the
        ``line`` of business and, for the lecturer alone, the ``outcome``.
    topics : tuple of str
    """

    student: str
    portfolio: Portfolio
    topics: tuple[str, ...]

    @property
    def folder_name(self) -> str:
        """The name's plain letters and a digest of it: safe, and distinct, on any file system."""
        letters = unicodedata.normalize("NFKD", self.student).encode("ascii", "ignore").decode()
        words = re.findall("[a-z0-9]+", letters.lower()[:40]) or ["student"]
        return "-".join([*words, hashlib.sha256(self.student.encode()).hexdigest()[:8]])

    def sheet(self) -> str:
        """The text that the student is given."""
        about = _INTRODUCTION.format(line=self.portfolio.line, loss_ratio=self.portfolio.loss_ratio)
        parts = [f"Reserving assignment for {self.student}", paragraph(about), _LOADING]
        for number, (task, (given, items)) in enumerate(
            zip(self._tasks, self._exact, strict=True), 1
        ):
            asked = [f"{name} ({100 * item.tolerance:g}%)" for name, item in items.items()]
            extras = [
                *given,
                task.hint and f"Hint. {task.hint}",
                f"For the form: {', '.join(asked)}.",
            ]
            parts.append(paragraph(task.text, f"{number}. ", 3))
            parts += [paragraph(extra, indent=len(f"{number}. ")) for extra in extras if extra]
        parts += [paragraph(CLOSING, f"{len(self._tasks) + 1}. ", 3), paragraph(_RETURNING)]
        return "\n\n".join(parts) + "\n"

    def form(self) -> str:
        """The blank answer form, as CSV. Each row says whose it is, so the file can be renamed."""
        rows = [f"{self.folder_name},{label}," for label in self._items()]
        return "\n".join(["student,question,answer", *rows, ""])

    def answers(self) -> pd.Series:
        """Each number that the sheet asks for, labelled with its task."""
        values = {label: item.value for label, item in self._items().items()}
        return pd.Series(values, name=self.student, dtype=float)

    def working(self) -> str:
        """How each answer is found, with the intermediate values. Lists start from the oldest
        accident year, or from the first development period."""
        parts = [f"Working for {self.student} ({self.folder_name})"]
        for label, item in self._items().items():
            parts.append("\n".join([label, *(paragraph(x, "  ", 4) for x in item.working)]))
        return "\n\n".join(parts) + "\n"

    def rubric(self) -> str:
        """The points that earn a mark in each question of judgment, alike for the whole class."""
        questions = [(re.split(r"(?<=\.) (?=[A-Z])", t.text)[-1], t.rubric) for t in self._tasks]
        questions.append((CLOSING, CLOSING_RUBRIC))
        total = sum(len(points) for _, points in questions)
        parts = [f"The questions of judgment: one mark for each point, {total} in all."]
        for number, (question, points) in enumerate(questions, 1):
            lines = [paragraph(point, "   - ", 5) for point in points]
            parts += ["\n".join([paragraph(question, f"{number}. ", 3), *lines])] * bool(points)
        return "\n\n".join(parts) + "\n"

    @property
    def _tasks(self) -> list[Task]:
        return [task for topic in self.topics for task in TOPICS[topic]]

    @cached_property
    def _exact(self) -> list[tuple[list[str], dict[str, Item]]]:
        return self._work(Working())

    def _work(self, working: Working) -> list[tuple[list[str], dict[str, Item]]]:
        """What each task gives, and what it asks for."""
        tasks = []
        for task in self._tasks:
            working.given, working.items = [], {}
            task.work(self.portfolio, working)
            tasks.append((working.given, working.items))
        return tasks

    def _items(
        self, digits: int | None = None, own: Mapping[str, float] | None = None
    ) -> dict[str, Item]:
        """Each number by its label: exact, or worked to some digits from a student's own."""
        names = {label.partition(". ")[2]: value for label, value in (own or {}).items()}
        tasks = self._work(Working(digits, names)) if digits or names else self._exact
        return {
            f"{number}. {name}": item
            for number, (_, items) in enumerate(tasks, 1)
            for name, item in items.items()
        }


def assignment(student: str | int, *, seed: int, topics: Iterable[str] | None = None) -> Assignment:
    """One student's assignment. Its data depend on the seed and the student, and on nothing else.

    The book's page "Assignments, marking and the exam" shows how it is used.

    Parameters
    ----------
    student : str or int
        A name or a student number. Spare spaces, and the way an accent is encoded, do not count.
    seed : int
        Choose a new one for each class. Whoever knows it can make the answer key.
    topics : list of str, optional
        By default ``"chain_ladder"``, ``"estimation_error"``, ``"bayesian_chain_ladder"``,
        ``"odp"``, ``"bornhuetter_ferguson"`` and ``"hertig"``. There are also ``"judgment"``,
        ``"bootstrap"``, ``"gibbs"``, ``"paid_incurred"``, ``"cash_flows"``, ``"back_test"``,
        ``"intervals"`` and ``"capital"``; ``"all"`` sets every one.

    Examples
    --------
    >>> assignment("Student 1", seed=2026).portfolio.paid.shape
    (10, 10)
    """
    name = student_name(student)
    seed = count(seed, "seed", minimum=0, maximum=None)
    digest = hashlib.sha256(f"{seed}:{name}".encode()).digest()
    return Assignment(name, invent_portfolio(int.from_bytes(digest, "big")), chosen_topics(topics))


def student_name(student: object) -> str:
    if isinstance(student, bool) or not isinstance(student, str | Integral):
        raise ValueError(f"A student must be a name or a whole number, not {student!r}.")
    name = " ".join(unicodedata.normalize("NFC", str(student)).replace("\ufeff", "").split())
    if not name or any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name):
        raise ValueError(f"The name {student!r} is blank or holds a control character.")
    return name


def chosen_topics(topics: Iterable[str] | None) -> tuple[str, ...]:
    given = USUAL if topics is None else [topics] if isinstance(topics, str) else topics
    of_kind(given, "topics", Iterable, "a list of topics")
    chosen = {one_of(topic, "A topic", (*TOPICS, "all")) for topic in given}
    if not chosen:
        raise ValueError('topics is empty: name at least one, or "all".')
    return tuple(topic for topic in TOPICS if {topic, "all"} & chosen)
