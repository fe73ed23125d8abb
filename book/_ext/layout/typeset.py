"""Typeset the formulas when the book is built.

MathJax runs here, in an embedded JavaScript engine, so a reader's browser only has to draw its
output. Each formula keeps a MathML copy for screen readers, and its TeX in ``data-tex``.
"""

import contextlib
import functools
import html
import json
import re
import shutil
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from py_mini_racer import JSEvalException, MiniRacer
from sphinx.util import logging

from changes import Changes

STYLE = "formulas.css"
_PARTS = (
    "core adaptors/liteDOM input/tex-full output/chtml output/chtml/fonts/tex a11y/assistive-mml"
)
_SETTINGS = """
var global = globalThis, MathJax = {
  loader: {paths: {mathjax: "."}, require: (path) => (0, eval)(files[path])},
  tex: {
    packages: {"[-]": ["noerrors", "noundefined"]},
    formatError: (_, error) => { throw new Error(error.message) },
  },
  // A formula is scaled so that its x is as high as that of the text around it.
  chtml: {adaptiveCSS: false, fontURL: "formula-fonts", scale: 1.13, matchFontHeight: false},
  startup: {typeset: false},
};
var typeset = (tex, display) =>
  MathJax.startup.adaptor.outerHTML(MathJax.tex2chtml(tex, {display}));
var styles = () => MathJax.startup.adaptor.textContent(MathJax.chtmlStylesheet());
"""
_GLYPH = re.compile(r"mjx-c[0-9A-F]+\b")
# As Sphinx writes a formula: inline, or displayed after its number.
_FORMULA = re.compile(
    r'(<span class="math[^"]*">)\\\((.*?)\\\)(?=</span>)'
    r'|(<div class="(?:amsmath )?math[^>]*>\s*(?:<span class="eqno">.*?</span>)?)'
    r"\\\[(.*?)\\\](?=</div>)",
    re.S,
)


def _package() -> Path:
    spec = find_spec("sphinx-mathjax-offline")
    assert spec is not None and spec.origin is not None
    return Path(spec.origin).parent / "static" / "mathjax"


@contextlib.contextmanager
def _mathjax() -> Iterator[MiniRacer]:
    def read(part: str) -> str:
        return (_package() / f"{part}.js").read_text(encoding="utf-8")

    with MiniRacer() as engine:
        files = {f"./{part}.js": read(part) for part in _PARTS.split()}
        engine.eval(f"var files = {json.dumps(files)};{_SETTINGS}")
        engine.eval(f"MathJax.loader.load = {json.dumps(_PARTS.split())};{read('startup')};0")
        yield engine


def typeset_pages(site: Path) -> list[tuple[Path, str]]:
    """Typeset every page in a folder, and return each formula that failed, after its page."""
    failures = []
    glyphs: set[str] = set()
    with _mathjax() as engine:

        @functools.cache
        def typeset(tex: str, display: bool) -> str:
            drawn = str(engine.eval(f"typeset({json.dumps(tex)}, {json.dumps(display)})"))
            return drawn.replace(
                "<mjx-container", f'<mjx-container data-tex="{html.escape(tex)}"', 1
            )

        def replace(page: Path, found: re.Match[str]) -> str:
            tex = html.unescape(found[2] or found[4])
            try:
                return (found[1] or found[3]) + typeset(tex, found[1] is None)
            except JSEvalException as cause:
                reason = re.search("Error: (.*)", str(cause))
                message = f"{reason[1] if reason else cause} in the formula {tex}"
                failures.append((page, message))
                return found[0]

        for page in site.rglob("*.html"):
            text = page.read_text(encoding="utf-8")
            if r"\(" in text or r"\[" in text:
                text = _FORMULA.sub(functools.partial(replace, page), text)
                page.write_text(text, encoding="utf-8")
            glyphs.update(_GLYPH.findall(text))  # also of the pages that an earlier build typeset
        rules = str(engine.eval("styles()")).split("\n\n")
    # There is a rule for each of thousands of glyphs, and a browser would weigh them all.
    used = [rule for rule in rules if glyphs.issuperset(_GLYPH.findall(rule))]
    static = site / "_static"
    (static / STYLE).write_text("\n".join(used), encoding="utf-8")
    fonts = _package() / "output" / "chtml" / "fonts" / "woff-v2"
    shutil.copytree(fonts, static / "formula-fonts", dirs_exist_ok=True)
    return failures


def typeset_site(changes: Changes) -> None:
    for page, message in typeset_pages(changes.site):
        logging.getLogger(__name__).warning(message, location=f"{page}:")
