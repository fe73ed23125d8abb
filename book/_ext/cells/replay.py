"""Give MyST-NB the recorded outputs in place of a live kernel."""

import re
from collections import defaultdict
from pathlib import Path
from typing import Any

import myst_nb.sphinx_
from myst_nb.core.execute import NotebookClientBase
from nbformat import NotebookNode, from_dict

from cells.records import read_record
from outline.contents import ROOT


class Replay(NotebookClientBase):
    def start_client(self) -> None:
        assert self.path is not None
        page = self.path.resolve().relative_to(ROOT / "book").with_suffix("").as_posix()
        record = read_record(page)
        cells = (cell for cell in self.notebook.cells if cell.cell_type == "code")
        self.values = defaultdict(list)  # an expression may recur, with another value
        for (kind, code), outputs in zip(record["steps"], record["outputs"], strict=True):
            if kind == "cell":
                next(cells).outputs = from_dict(outputs)
            elif kind == "eval":
                self.values[_key(code)].append(from_dict(outputs))
        self.notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}

    def eval_variable(self, name: str) -> list[NotebookNode]:
        return self.values[_key(name)].pop(0)


def _key(expression: str) -> str:
    return re.sub(r"\s", "", expression)


def _client(notebook: NotebookNode, source: str, config: Any, logger: Any, _: Any) -> Any:
    has_code = any(cell.cell_type == "code" for cell in notebook.cells)
    return (Replay if has_code else NotebookClientBase)(notebook, Path(source), config, logger)


def replace_kernel() -> None:
    myst_nb.sphinx_.create_client = _client  # MyST-NB has no setting for another client
