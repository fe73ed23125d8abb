"""The code that a page shows, run as by a student who copies it into an empty notebook."""

import contextlib
import functools
import io
from types import SimpleNamespace
from unittest import mock

from myst_nb.core.read import read_myst_markdown_notebook

from bayesreserve.teaching import exercises
from outline.contents import ROOT, read_text

HIDDEN = {"remove-input", "remove-cell", "hide-input"}


def visible_cells(page):
    cells = read_myst_markdown_notebook(read_text(page)).cells
    # A hidden cell that sets an exercise is run too, as its key stands for one of the library's.
    for cell in cells:
        if "add_question(" in cell.source:
            cell.metadata.tags = []
    code = (cell for cell in cells if cell.cell_type == "code")
    return [cell.source for cell in code if not HIDDEN & set(cell.metadata.get("tags", []))]


@functools.cache
def page_code(page):
    """The names that the page's visible cells define: ``page_code("primer/chain-ladder").f``."""
    names = {"__name__": "__main__"}
    own_questions = mock.patch.object(exercises, "_ADDED", {})
    with contextlib.redirect_stdout(io.StringIO()), contextlib.chdir(ROOT / "book"), own_questions:
        for number, cell in enumerate(visible_cells(page), 1):
            exec(compile(cell, f"book/{page}.md, visible cell {number}", "exec"), names)
    return SimpleNamespace(**names)
