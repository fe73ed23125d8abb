"""Give the page "Try your triangle" its form, scripts and Python.

The form is a template in the page's head, which _static/try/page.js puts in place of the paragraph
labelled try-form. So paper, and a browser without scripts, show that paragraph.
"""

import zipfile
from html import escape
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from browser.try_triangle.fields import GROUPS, Field
from changes import Changes
from outline.contents import ROOT

PAGE = "book/try-your-triangle"
HERE = Path(__file__).parent


def _control(name: str, field: Field) -> str:
    common = f'id="try-{name}" name="{name}"'
    common += f' aria-describedby="try-{name}-hint"' if field.hint else ""
    plain = f'{common} spellcheck="false" autocapitalize="off"'
    if field.choices:
        options = (
            f'<option value="{v}">{escape(text)}</option>' for v, text in field.choices.items()
        )
        return f"<select {common}>{''.join(options)}</select>"
    if field.kind == "textarea":
        return f'<textarea {plain} rows="2"></textarea>'
    if field.kind == "file":
        return (
            f'<div><button type="button" {common}>Choose a file</button> <input type="file" hidden>'
            '<button type="button" class="try-remove" hidden></button></div>'
        )
    suggested = ' list="try-headings"' if field.column else ""
    return f'<input type="text" {plain} value="{field.default}"{suggested}>'


def _group(title: str, fields: dict[str, Field]) -> str:
    html = "".join(
        f'<div class="try-field"><label for="try-{name}">{escape(field.label)}</label>'
        + _control(name, field)
        + (f'<small id="try-{name}-hint">{escape(field.hint)}</small>' if field.hint else "")
        + "</div>"
        for name, field in fields.items()
    )
    html = f'<div class="try-fields">{html}</div>'
    summary = f'<summary>{escape(title)} <span class="try-count"></span></summary>'
    return f"<details>{summary}{html}</details>" if title else html


def form_html() -> str:
    from bayesreserve.io.reading.sheet import MOST_BYTES

    sample = (ROOT / "data/examples/paid_wide.csv").read_text(encoding="utf-8")
    return (
        (HERE / "try_form.html")
        .read_text(encoding="utf-8")
        .format(
            options="".join(_group(title, fields) for title, fields in GROUPS.items()),
            example=escape(sample.replace(";", "\t")),
            most_bytes=MOST_BYTES,
        )
    )


def pack_python(changes: Changes) -> None:
    """Put the package try_triangle where the worker finds it."""
    with zipfile.ZipFile(changes.site / "_static/try/python.zip", "w") as archive:
        for path in sorted((HERE / "try_triangle").glob("*.py")):
            archive.writestr(zipfile.ZipInfo(f"try_triangle/{path.name}"), path.read_bytes())


def add_form(app: Sphinx, name: str, template: str, context: dict[str, Any], tree: Any) -> None:
    if name == PAGE:
        context["metatags"] += form_html()
        app.add_css_file("try/page.css", priority=900)
        app.add_js_file("try/page.js", loading_method="defer")
