"""Getting a file into a notebook: the sample files, and an upload button."""

import os
import warnings
from html import escape
from pathlib import Path
from typing import Any

from ..._checks import one_of
from ..._html import notes_html
from ...errors import DataError, DataWarning
from ...io.datasets import DATA
from ...io.reader import inspect_file
from .widget import STATIC

#: The name and content of the file that replaces each default, for as long as the kernel runs.
_CHOSEN: dict[str, tuple[str, bytes]] = {}


def example_file(name: str) -> Path:
    """The path of a sample file that comes with the package.

    Parameters
    ----------
    name : {"paid_wide.csv", "claims_long.csv"}
    """
    folder = DATA / "examples"
    return folder / one_of(name, "name", tuple(sorted(path.name for path in folder.glob("*.csv"))))


class Upload:
    """A button that takes a file from the reader's computer, in Jupyter.

    The file is kept until the kernel stops, so running the cell again, as *Run All Cells* does,
    does not lose it. Buttons with the same default share their file.

    Parameters
    ----------
    default : path or text
        What stands in until a file is chosen.

    Attributes
    ----------
    source
        The bytes of the chosen file, or else the default: pass it to ``read_triangle``. A file
        that needs options to be read is kept too, so that the next cell can give them.
    """

    def __init__(self, default: Any) -> None:
        self._default, self._key = default, str(default)
        self.source = _CHOSEN[self._key][1] if self._key in _CHOSEN else default

    @property
    def _status(self) -> str:
        if self._key in _CHOSEN:
            return _report(*_CHOSEN[self._key])
        name = Path(self._default).name if isinstance(self._default, os.PathLike) else "the sample"
        return notes_html([f"No file has been chosen, so the cells below use {name}."])

    def to_ipywidget(self) -> Any:
        """The button, above a report on the chosen file and a way back to the default."""
        import ipywidgets

        button = ipywidgets.FileUpload(accept=".csv,.tsv,.txt,.xlsx", layout={"width": "14em"})
        status = ipywidgets.HTML()
        back = ipywidgets.Button(description="Use the sample again", layout={"width": "14em"})

        def show() -> None:
            chosen = _CHOSEN.get(self._key)
            self.source = chosen[1] if chosen else self._default
            status.value, back.layout.display = self._status, None if chosen else "none"

        def receive(_: Any) -> None:
            for file in button.value:
                _CHOSEN[self._key] = file["name"], bytes(file["content"])
                show()

        def forget(_: Any) -> None:
            _CHOSEN.pop(self._key, None)
            button.value = ()  # so that the same file can be chosen again
            show()

        button.observe(receive, "value")
        back.on_click(forget)
        status.value, back.layout.display = self._status, None if self._key in _CHOSEN else "none"
        return ipywidgets.VBox([button, status, back])

    def __repr__(self) -> str:
        return "Upload()"

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        if not os.environ.get(STATIC):
            return {**self.to_ipywidget()._repr_mimebundle_(), "text/plain": repr(self)}
        html = (
            '<div style="padding:0.5em 0.8em;border:1px dashed #888;border-radius:6px">'
            '<p class="br-note"><b>In Jupyter, an upload button appears here.</b> This page has '
            f"no Python behind it, and cannot take a file.</p>{self._status}</div>"
        )
        return {"text/html": html, "text/plain": repr(self)}


def _report(name: str, content: bytes) -> str:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)  # the report shows them
        try:
            found = inspect_file(content)._repr_html_()
        except DataError as error:
            found = notes_html([f"It cannot be read as it is. {error}"])
    return (
        f'<p class="tex2jax_ignore mathjax_ignore">Received <b>{escape(name)}</b>. '
        "Run the cells below to use it, with any options that it needs. It is kept until the "
        f"kernel is restarted or the page is closed.</p>{found}"
    )
