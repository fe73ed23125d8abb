"""From MyST to a notebook, on small pages."""

import sys
from types import SimpleNamespace

import pytest

from layout.built_pages import Target
from notebooks.handout import convert_page, for_browser, make_notebook
from notebooks.plain_markdown import DOLLAR, Converter, MarkupError, read_references

TARGETS = {
    "a-eq": Target("a", "(1.2)"),
    "a-law": Target("a", "Theorem 1.1"),
    "a-ex": Target("a", "Exercise 1.4"),
    "b-part": Target("b", "§2.3", "A part"),
    "b.md": Target("b", "Chapter 2", "Second"),
    "notation.md": Target("notation", "", "Notation"),
}
REFERENCES = read_references("# R\n\n(one)=\nOne, A.\n(1990).\n\n(two)=\nTwo, B. (1991).\n")
WHEEL = "bayesreserve-1.10.0-py3-none-any.whl"
FRONT = "---\nkernelspec: {display_name: Python 3, language: python, name: python3}\n---\n\n# T\n\n"


def notebook(text, values=(), headings=("1",)):
    converter = Converter("a", TARGETS, REFERENCES, values, headings)
    return make_notebook([convert_page(FRONT + text, converter, REFERENCES)], WHEEL)


def own(notebook):
    """The page's cells, without the preface, the links and the check of the version."""
    added = [["link"], ["version"]]
    return [cell for cell in notebook.cells[1:] if cell.metadata.get("tags") not in added]


@pytest.mark.parametrize(
    ("myst", "plain"),
    [
        ("See {eq}`a-eq` and {prf:ref}`a-law`.", "See (1.2) and Theorem 1.1."),
        ("{ref}`a-ex`, {prf:ref}`the law <a-law>`", "Exercise 1.4, the law (Theorem 1.1)"),
        ("[the\nnext](b.md), [Chapter 2](b.md)", "the\nnext (Chapter 2), Chapter 2"),
        ("[](#b-part), [$E[X]$](b.md#b-part)", "A part (§2.3), $E[X]$ (§2.3)"),
        ("[symbols](notation.md), [web](https://a.test)", "symbols, [web](https://a.test)"),
        ("$$\na % why\n= 5\\%\n$$ (a-eq)", r"$$ a = 5\% \tag{1.2} $$"),
        ("$E[X](y)$ and `f[0](x)` and ``{eq}`x` ``", "$E[X](y)$ and `f[0](x)` and ``{eq}`x` ``"),
        ("```python\n# {eq}`x` $\n```", "```python\n# {eq}`x` $\n```"),
        (r"\$5 or \$6", f"{DOLLAR}5 or {DOLLAR}6"),
        ("(a-label)=\n% unseen\nText", "Text"),
        (
            "```{prf:theorem} Law\n:label: a-law\nIf $a\n= b$,\n\n$$\nc\n$$\n```",
            "> **Theorem 1.1 (Law)**\n>\n> If $a = b$,\n>\n> $$ c $$",
        ),
        (
            "::::{admonition} Proof of {eq}`a-eq`\n:class: dropdown\n```{note}\nSo.\n```\n::::",
            "<details>\n<summary><b>Proof of (1.2)</b></summary>\n\n"
            "> **Note**\n>\n> So.\n\n</details>",
        ),
    ],
)
def test_markup_becomes_plain(myst, plain):
    assert [cell.source for cell in own(notebook(myst))] == [plain]


SOLUTION = """
```{solution-start} a-ex
```
Secret {eval}`x`, by [Two](#two).

```{code-cell} ipython3
secret = 1
```

```{solution-end}
```
"""


@pytest.mark.parametrize(
    ("task", "kind", "answer"),
    [
        ('`check("a-key", answer)`', "code", 'answer = ...\ncheck("a-key", answer)'),
        ("*★★☆ Coding.*", "code", "# Your code"),
        ("*★★☆ Judgment.*", "markdown", "*Your answer: double-click to write it here.*"),
    ],
)
def test_a_solution_gives_way_to_an_answer_cell_and_later_values_stay_in_step(task, kind, answer):
    exercise = f"```{{exercise}} Name\n:label: a-ex\n{task}\n```\n"
    text = f"Is {{eval}}`x`.\n\n{exercise}{SOLUTION}\n## End\n\nNow {{eval}}`x`, by [One](#one)."
    made = notebook(text, values=["1*2", "secret", "3"], headings=["1", "1.1"])
    assert made.cells[0].source.startswith("# 1 T\n") and WHEEL in made.cells[0].source
    assert [(cell.cell_type, cell.source) for cell in own(made)] == [
        ("markdown", r"Is 1\*2."),
        ("markdown", f"### Exercise 1.4 (Name)\n\n{task}"),
        (kind, answer),
        ("markdown", "## 1.1 End\n\nNow 3, by One."),
        ("markdown", "## Works cited\n\nOne, A.\n(1990)."),
    ]


@pytest.mark.parametrize(
    ("text", "values", "message"),
    [
        ("```{tab-set}\n```", [], "directive {tab-set}"),
        ("````{note}\n```{figure} a.png\n```\n````", [], "a.png is not a file"),
        ("![Too short](_static/icon.svg)", [], "needs a sentence"),
        ("![A file that is no picture at all](index.md)", [], "is not one of"),
        ("{cite}`one`", [], "role {cite}"),
        ("[there](#nowhere)", [], "'nowhere' is not"),
        ("```{prf:lemma}\nSo.\n```", [], "needs a label"),
        ("{eval}`x`", [], "no value"),
        ("Text", ["1"], "values or headings"),
        ("```{solution-start} a-ex\n```", [], "has no {solution-end}"),
    ],
)
def test_what_a_notebook_cannot_show_is_refused(text, values, message):
    with pytest.raises(MarkupError, match=message):
        notebook(text, values)


@pytest.mark.parametrize(
    "myst",
    [
        "![The icon of the book, in blue](_static/icon.svg)",
        "```{figure} /book/_static/icon.svg\n:alt: The icon of the book, in blue\nA caption.\n```",
    ],
)
def test_an_image_travels_in_the_notebook(myst):
    (cell,) = own(notebook(myst))
    assert cell.source.startswith("![The icon of the book, in blue](data:image/svg+xml;base64,PHN2")


@pytest.mark.parametrize("site", ["", "https://example.org/book/"])
def test_a_notebook_links_to_its_page_and_its_solutions_where_it_can(monkeypatch, site):
    monkeypatch.setattr("notebooks.links.read_address", lambda name: site)
    made = notebook(f"```{{exercise}} A\n:label: a-ex\nDo.\n```\n{SOLUTION}", values=["1"])
    for edition, base in ((made, site), (for_browser(made), "https://book.invalid/")):
        text = "\n".join(cell.source for cell in edition.cells)
        links = [f"[1 T]({base}book/a.html)", f"[Exercise 1.4]({base}book/a.html#a-ex)"]
        assert [link in text for link in links] == [bool(base)] * 2
        assert "under" in text and "Exercise 1.4" in text.partition("under")[2]


@pytest.mark.parametrize("site", ["", "https://example.org/book/"])
@pytest.mark.parametrize("have", [None, {}, "0.3.0", "1.9.9", "1.10.0", "2.0.0"])
def test_a_notebook_that_meets_an_older_library_says_what_to_install(monkeypatch, have, site):
    """None is no library at all, and {} one of the first two, which state no version."""
    monkeypatch.setattr("notebooks.version.read_address", lambda name: site)
    first = next(cell for cell in notebook("Text").cells if cell.cell_type == "code")
    library = SimpleNamespace(**{"__version__": have} if have else {})
    monkeypatch.setitem(sys.modules, "bayesreserve", None if have is None else library)
    if have in ("1.10.0", "2.0.0"):
        exec(first.source, {})
    else:
        source = f"{site}downloads/{WHEEL}" if site else WHEEL
        with pytest.raises(ImportError, match=f"1.10.0 or later(?s:.*)install --upgrade {source}"):
            exec(first.source, {})
