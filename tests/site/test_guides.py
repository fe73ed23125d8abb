"""The examples in the authors' guides work as they are written."""

import re

import pytest
from myst_nb.core.read import read_myst_markdown_notebook

from bayesreserve.teaching import exercises
from outline.contents import ROOT


@pytest.mark.parametrize("guide", ["adding-a-lesson", "writing-a-chapter"])
def test_the_cells_run_and_the_model_solution_is_marked_right(guide, monkeypatch):
    monkeypatch.setattr(exercises, "_ADDED", {})
    text = (ROOT / "docs" / f"{guide}.md").read_text(encoding="utf-8")
    page = "\n".join(re.findall(r"(?s)````markdown\n(.*?)\n````", text))
    cells = [c.source for c in read_myst_markdown_notebook(page).cells if c.cell_type == "code"]
    names, verdicts = {}, []
    for cell in cells + re.findall(r"(?s)\n```python\n(.*?)\n```", text):
        exec(cell, names)
        if (last := cell.splitlines()[-1]).startswith("check("):
            verdicts.append(eval(last, names))
    assert verdicts and all(verdicts)
