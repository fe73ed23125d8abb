"""Give each numerical exercise a box, which answer-box.js marks, and each coding task an editor.

The box carries the very rules by which ``check`` marks, as the page's record has them.
"""

import re
from html import escape

from docutils import nodes
from sphinx.application import Sphinx
from sphinx_exercise.nodes import exercise_enumerable_node

from browser.code_tasks import add_editor
from cells.records import CODING, KEY, read_record

_BOX = """\
<form class="br-answer" data-key="{key}" data-rules="{rules}">
<label>Your answer to {title} <input type="text" autocomplete="off" spellcheck="false"></label>
<button>Check</button>
<p role="status"></p>
</form>"""


def _speak_of_box(exercise: nodes.Element, key: str) -> None:
    """Turn "with check(...)", which suits a notebook, into "in the box below"."""
    for call in list(exercise.findall(nodes.literal)):
        start = at = call.parent.index(call)
        while start and isinstance(call.parent[start - 1], nodes.Text):  # a line's end is one
            start -= 1
        lead = re.search(r"with\s+$", "".join(text.astext() for text in call.parent[start:at]))
        if lead and KEY.findall(call.astext()) == [key]:
            where = f'<span class="br-where" data-key="{key}">in the box below</span>'
            words = nodes.Text(lead.string[: lead.start()])
            call.parent[start : at + 1] = [words, nodes.raw("", where, format="html")]


def add_boxes(app: Sphinx, tree: nodes.document, name: str) -> None:
    exercises = list(tree.findall(exercise_enumerable_node))
    record = read_record(name.removeprefix("book/")) if exercises else {}
    steps = zip(record.get("steps", []), record.get("outputs", []), strict=True)
    rules = {KEY.findall(code)[0]: out[0]["text"] for (kind, code), out in steps if kind == "rules"}
    for exercise in exercises:
        number = app.env.toc_fignumbers[name]["exercise"][exercise["ids"][0]]
        for key in dict.fromkeys(KEY.findall(exercise.astext())):
            title = ".".join(map(str, number))
            if key.startswith(CODING):
                add_editor(exercise, key, rules[key].strip(), title)
                continue
            html = _BOX.format(key=key, rules=escape(rules[key].strip()), title=title)
            _speak_of_box(exercise, key)
            exercise.append(nodes.raw("", html, format="html"))
