"""The lecturer's commands, which run.py starts: assign, mark and exam."""

import argparse
import secrets
import sys
import textwrap
import warnings
from pathlib import Path

from ...errors import DataWarning
from .assignments import mark, write_assignments
from .exam import write_exam
from .tasks import TOPICS, USUAL


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python run.py")
    verbs = parser.add_subparsers(dest="verb", required=True)
    assign = verbs.add_parser("assign", description="Write an assignment for each student.")
    assign.add_argument("class_list", type=Path, help="CSV, xlsx, or text with a name to a line")
    assign.add_argument("folder", type=Path, help="a new folder, for the assignments and their key")
    topics = f"all, or some of {', '.join(TOPICS)}; by default the first {len(USUAL)}"
    assign.add_argument("--topics", nargs="+", metavar="TOPIC", help=topics)
    assign.add_argument("--column", help="the heading that students are known by, if not by name")
    site = "the book's address, for the sheets; by default that in addresses.toml"
    assign.add_argument("--site", default="", help=site)
    marking = verbs.add_parser("mark", description="Mark the returned answer forms.")
    marking.add_argument("assignment", type=Path, help="the folder that assign wrote, or its key")
    returned = "a folder or zip archive of forms; by default the assignment's own folder"
    marking.add_argument("returned", type=Path, nargs="?", help=returned)
    out = "a new folder for the results; by default marks, marks-2, ... beside the key"
    marking.add_argument("--out", type=Path, help=out)
    exam = verbs.add_parser("exam", description="Write a two-hour paper and its mark scheme.")
    exam.add_argument("folder", type=Path, help="a new folder")
    exam.add_argument("--title", default="Bayesian Claims Reserving", help="the paper's heading")
    for verb in (assign, exam):
        verb.add_argument("--seed", type=int, help="a whole number; by default a secret new one")
    return parser


def _mark(given: argparse.Namespace) -> None:
    key = given.assignment.expanduser().resolve()
    key = key / "answer-key.csv" if key.is_dir() else key
    names = ("marks", *(f"marks-{n}" for n in range(2, 1000)))
    out = given.out or next(path for name in names if not (path := key.with_name(name)).exists())
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)  # they are listed below
        book = mark(given.returned or key.parent, key, out=out)
    marks = book["marks"].dropna()
    mean = f", with a mean of {marks.mean():.1f} out of {book['out of'].max()}" * (not marks.empty)
    print(f"Marked {len(marks)} of {len(book)} students{mean}.")
    for name, row in book[book["status"] != "marked"].iterrows():
        notes = textwrap.shorten(row["notes"], 300, placeholder=" ... (more in the gradebook)")
        print(_printable(f"  {name}: {row['status']}. {notes}".rstrip()))
    for name, why in book.attrs["unmatched"].items():
        print(_printable(f"  Not marked, {name}: {why}"))
    print(f"The gradebook and the feedback are in {out}")


def _printable(text: str) -> str:
    """A file's name must not be able to move the cursor."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def main(arguments: list[str] | None = None) -> None:
    given = _parser().parse_args(arguments)
    try:
        if given.verb == "mark":
            return _mark(given)
        # A spreadsheet keeps eleven digits as they are, should the key be saved again.
        seed = secrets.randbelow(10**11) if given.seed is None else given.seed
        if given.verb == "exam":
            write_exam(given.folder, seed=seed, title=given.title)
            print(f"Open paper.html and mark-scheme.html, in {given.folder}, and print them.")
        else:
            topics = given.topics and " ".join(given.topics).replace(",", " ").split()
            options = {"seed": seed, "topics": topics, "column": given.column, "site": given.site}
            names = write_assignments(given.class_list, given.folder, **options).index
            print(f"Wrote {len(names)} assignments, from {names[0]!r} to {names[-1]!r}.")
            print(f"Hand out the folders in {given.folder / 'students'}, and keep the rest.")
        print(f"The seed is {seed}. Keep it secret; --seed {seed} gives the same data again.")
    except OSError as error:
        sys.exit(f"{error.filename}: {error.strerror}." if error.filename else str(error))
    except ValueError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
