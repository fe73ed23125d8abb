"""Give each coding task its editor, which _static/code/editor.js puts in place of the outline.

So paper, and a browser without scripts, show the outline. The editor carries the task's cases as
the page's record has them, and so needs no more than NumPy.
"""

import zipfile
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging

from browser.pyodide_release import read_files
from changes import Changes
from outline.contents import ROOT

PYTHON = [
    ROOT / "lib/bayesreserve/teaching/coding/checker.py",
    Path(__file__).with_name("run_task.py"),
]

_EDITOR = """\
<div class="br-task" data-key="{key}" data-task="{task}" data-outline="{outline}"><template>
<label for="{key}-code">Your code for {title}</label>
<div class="br-code"><pre aria-hidden="true"></pre>
<textarea id="{key}-code" aria-describedby="{key}-keys" wrap="off" spellcheck="false"
 autocomplete="off" autocorrect="off" autocapitalize="off" translate="no" dir="ltr"></textarea>
</div>
<div class="br-buttons">
<button type="button" name="run">Run</button>
<button type="button" name="stop" aria-disabled="true">Stop</button>
<button type="button" name="indent">Indent</button>
<button type="button" name="unindent">Unindent</button>
<button type="button" name="reset">Reset</button>
<button type="button" name="swap" hidden>Bring back my other version</button>
</div>
<div role="status" class="br-verdict"></div>
<div class="br-call" hidden><p>To repeat that call, put this below your function:</p>
<pre tabindex="0"></pre></div>
<div class="br-printed" hidden><p>Your code printed:</p><pre tabindex="0"></pre></div>
<p class="br-note br-kept" aria-live="polite"></p>
<p class="br-note" id="{key}-keys">Ctrl+Enter runs. Tab indents; to leave the editor, press Esc and
then Tab. The first run downloads Python ({megabytes} MB).</p>
</template></div>"""


def add_editor(exercise: nodes.Element, key: str, task: str, title: str) -> None:
    """``task`` is JSON. The outline is the exercise's last block of code."""
    blocks = list(exercise.findall(nodes.literal_block))
    if not blocks:
        message = f"the task {key} needs its outline, as a block of code. See docs/code-tasks.md."
        logging.getLogger(__name__).warning(message, location=exercise)
        return
    size = sum(file["bytes"] for file in read_files().values() if "tasks" in file["uses"])
    html = _EDITOR.format(
        key=key,
        task=escape(task),
        outline=escape(f"{blocks[-1].astext().rstrip()}\n"),
        title=title,
        megabytes=round(size / 1e6),
    )
    blocks[-1]["classes"].append("br-outline")
    blocks[-1].parent.append(nodes.raw("", html, format="html"))


def add_scripts(app: Sphinx, name: str, template: str, context: dict[str, Any], tree: Any) -> None:
    if 'class="br-task"' in context.get("body", ""):
        app.add_css_file("code/editor.css", priority=900)
        for script in ("typing", "kept", "editor"):
            app.add_js_file(f"code/{script}.js", loading_method="defer")


def pack_python(changes: Changes) -> None:
    """Put the checker where the worker finds it."""
    with zipfile.ZipFile(changes.site / "_static/code/python.zip", "w") as archive:
        for path in PYTHON:
            archive.writestr(zipfile.ZipInfo(path.name), path.read_bytes())
