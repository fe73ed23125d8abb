"""Make a page of the book into a notebook for students, with answer cells in place of solutions."""

import copy
import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from myst_nb.core.read import read_myst_markdown_notebook
from nbformat import NotebookNode, v4, validate

from cells.records import CODING, KEY
from notebooks import links
from notebooks.plain_markdown import FENCE, Converter, MarkupError
from notebooks.version import version_check

PREFACE = """\
*From* Bayesian Claims Reserving *(text CC BY 4.0, code MIT).* This notebook needs the package \
`bayesreserve`, which the book's site offers beside it. Put that file in this notebook's folder \
and, once only, run `%pip install {wheel}` in a cell and restart the kernel. Then choose *Run All \
Cells*. The numbers in the text are those of the book, and do not change when you edit a cell."""

BROWSER_PREFACE = """\
*From* Bayesian Claims Reserving *(text CC BY 4.0, code MIT).* Choose *Run All Cells* in the *Run* \
menu, or run one cell with Shift+Enter. To stop a cell that will not end, choose *Restart Kernel* \
in the *Kernel* menu. Your edits are saved in this browser alone, so download what you cannot \
afford to lose. A file that a cell writes appears in the list of files, whose right-click menu \
downloads it. The numbers in the text are those of the book, and do not change when you edit a \
cell."""

_UNSEEN = {"hide-input", "remove-input", "remove-cell"}
#: A coding task's outline: the block of code with which its text ends.
_OUTLINE = re.compile(r"(?m)^```python\n((?:(?!```).*\n)*)```\n(?=`{4,}\s*\Z)")
_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


@dataclass(frozen=True)
class Page:
    """A page's cells, and the full references of the works that they cite."""

    name: str
    cells: list[NotebookNode]
    works: set[str]


def convert_page(source: str, converter: Converter, references: Mapping[str, str]) -> Page:
    """The cells of a page's MyST source. They have no outputs, so they give no answer away."""
    cells = list(_cells(source, converter))
    converter.finish()
    works = {converter.convert(references[label]) for label in set(converter.cited)}
    return Page(converter.page, cells, works)


def make_notebook(
    pages: Sequence[Page], wheel: str, onward: Sequence[NotebookNode] = ()
) -> NotebookNode:
    """The notebook of one page, or of a chapter's opening page with its lessons as sections.

    The cells ``onward`` follow the last page.
    """
    cells = [copy.deepcopy(cell) for page in pages for cell in page.cells]
    for cell in cells[len(pages[0].cells) :]:
        if cell.cell_type == "markdown" and cell.source.startswith("#"):  # a heading starts a cell
            cell.source = f"#{cell.source}"
    title, _, rest = cells[0].source.partition("\n")
    cells[:1] = [
        v4.new_markdown_cell(f"{title}\n\n{PREFACE.format(wheel=wheel)}"),
        links.to_book(pages[0].name, title.lstrip("# ")),
        version_check(wheel),
        *([v4.new_markdown_cell(rest.strip())] if rest.strip() else []),
    ]
    cells += onward
    if works := sorted({work for page in pages for work in page.works}):
        cited = "\n\n".join(["## Works cited", *works])
        cells.append(v4.new_markdown_cell(cited.replace("†", "Known to us at second hand.")))
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"  # in place of a random one, so that builds repeat
    notebook = v4.new_notebook(cells=cells, metadata=_METADATA)
    validate(notebook)
    return notebook


def for_browser(download: NotebookNode) -> NotebookNode:
    """A notebook as JupyterLite has it, where the package is installed already.

    Its ``edition`` changes with its text and code, so a student's older copy can be recognised.
    """
    notebook = copy.deepcopy(download)
    title = notebook.cells[0].source.partition("\n")[0]
    notebook.cells[0].source = f"{title}\n\n{BROWSER_PREFACE}"
    notebook.cells = [c for c in notebook.cells if "version" not in c.metadata.get("tags", [])]
    for cell in notebook.cells:
        cell.source = cell.metadata.pop("in_browser", cell.source)
    notebook.metadata.kernelspec.update(name="python", display_name="Python (Pyodide)")
    sources = "\0".join(cell.source for cell in notebook.cells)
    notebook.metadata.edition = hashlib.sha256(sources.encode()).hexdigest()[:12]
    return notebook


def _cells(source: str, converter: Converter) -> Iterator[NotebookNode]:
    exercise, in_solution = "", False
    for kind, text, tags in _pieces(source):
        if kind in ("solution", "solution-start"):
            yield from _answer_cells(exercise)
            for label in re.findall(r"(?m)^:label: (\S+)", exercise)[:1]:
                yield links.to_solution(converter.page, label, converter.targets[label].number)
        if kind in ("solution-start", "solution-end"):
            in_solution = kind == "solution-start"
        elif kind == "code":
            folded = {"jupyter": {"source_hidden": True}} if _UNSEEN & set(tags) else {}
            if not in_solution:
                yield v4.new_code_cell(text, metadata=folded)
        elif in_solution or kind == "solution":
            cited = set(converter.cited)
            converter.convert(text)  # uses up the solution's values
            converter.cited = cited
        else:
            exercise = text if kind == "exercise" else exercise
            if kind == "exercise" and f'check("{CODING}' in text:
                text = _OUTLINE.sub("", text)  # the answer cell has it
            if plain := _tidy(converter.convert(text)):
                yield v4.new_markdown_cell(plain)
    if in_solution:
        raise MarkupError("a {solution-start} has no {solution-end}")


def _pieces(source: str) -> Iterator[tuple[str, str, list[str]]]:
    """The page as (kind, text, tags): code, prose, exercises and the bounds of solutions."""
    for cell in read_myst_markdown_notebook(source).cells:
        if cell.cell_type == "code":
            yield "code", cell.source, cell.metadata.get("tags", [])
            continue
        start = 0
        for match in re.finditer(rf"{FENCE}|^(?=\#\#+[ ])", cell.source, re.M | re.S):
            directive = re.match(r"\{(exercise|solution(-start|-end)?)\}", match["info"] or "")
            if directive or not match[0]:  # each heading starts a cell
                yield "prose", cell.source[start : match.start()], []
                start = match.end()
            if directive:
                yield directive[1], match["body"] if directive[1] == "solution" else match[0], []
        yield "prose", cell.source[start:], []


def _answer_cells(exercise: str) -> Iterator[NotebookNode]:
    keys = dict.fromkeys(KEY.findall(exercise))
    tags = {"tags": ["answer"]}
    for key in keys:
        code = f'answer = ...\ncheck("{key}", answer)'
        if key.startswith(CODING):
            outline = _OUTLINE.search(exercise)
            call = re.search(rf'check\("{key}", \w+\)', exercise)
            if not (outline and call):
                raise MarkupError(f"the task {key} must name its function, and end with an outline")
            code = f"{outline[1]}\n{call[0]}"
        yield v4.new_code_cell(code, metadata=tags)
    if not keys and re.search("[★☆] Coding", exercise):
        yield v4.new_code_cell("# Your code", metadata=tags)
    elif not keys:
        yield v4.new_markdown_cell("*Your answer: double-click to write it here.*", metadata=tags)


def _tidy(text: str) -> str:
    text = re.sub(r"\n{3,}", "\n\n", text).strip()
    return re.sub(r"\n\n<!-- -->(?!\n\n>)", "", text)
