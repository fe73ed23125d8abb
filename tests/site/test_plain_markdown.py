"""From MyST to a notebook, on small pages."""

import pytest

from layout.built_pages import Target
from notebooks.handout import convert_page, make_notebook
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
FRONT = "---\nkernelspec: {display_name: Python 3, language: python, name: python3}\n---\n\n# T\n\n"


def notebook(text, values=(), headings=("1",)):
    converter = Converter("a", TARGETS, REFERENCES, values, headings)
    return make_notebook([convert_page(FRONT + text, converter, REFERENCES)], "x.whl")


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
    assert [cell.source for cell in notebook(myst).cells[1:]] == [plain]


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
    cells = notebook(text, values=["1*2", "secret", "3"], headings=["1", "1.1"]).cells
    assert cells[0].source.startswith("# 1 T\n") and "x.whl" in cells[0].source
    assert [(cell.cell_type, cell.source) for cell in cells[1:]] == [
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
        ("````{note}\n```{figure} a.png\n```\n````", [], "directive {figure}"),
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
