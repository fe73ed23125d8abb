"""The cells that lead from a notebook back to the book, to a solution and to the next lesson.

A download can link only if the site's address is set, and otherwise names the place. Each cell
also carries its text for JupyterLite, whose page puts the real address in place of ``STAND_IN``.
"""

from nbformat import NotebookNode, v4

from outline.addresses import read_address

STAND_IN = "https://book.invalid/"


def _cell(text: str, words: str, path: str, in_browser: str = "") -> NotebookNode:
    site = read_address("site")
    here = text.format(f"[{words}]({site}{path})" if site else words)
    there = text.format(f"[{words}]({STAND_IN}{in_browser or path})")
    return v4.new_markdown_cell(here, metadata={"tags": ["link"], "in_browser": there})


def to_book(page: str, title: str) -> NotebookNode:
    return _cell("In the book, this is {}.", title, f"book/{page}.html")


def to_solution(page: str, label: str, number: str) -> NotebookNode:
    """It leads to the exercise, under which the solution is folded."""
    return _cell("The solution is in the book, under {}.", number, f"book/{page}.html#{label}")


def to_next(page: str, title: str) -> NotebookNode:
    return _cell(
        "**Next:** {}", title, f"book/{page}.html", f"lite/lab/index.html?path={page}.ipynb"
    )
