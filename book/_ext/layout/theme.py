"""The little that Sphinx needs, beyond _config.yml, to make a site that stands alone."""

import re
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from changes import Changes
from outline.addresses import read_address


def drop_scripts(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """We use neither Thebe, whose scripts fail on every page, nor MathJax in the browser."""

    def wanted(script: Any) -> bool:
        source = f"{getattr(script, 'filename', '')} {getattr(script, 'attributes', '')}"
        return not re.search("(?i)thebe|mathjax", source)

    context["script_files"] = list(filter(wanted, context.get("script_files", [])))


def mend_pages(changes: Changes) -> None:
    """Mend what the theme and the extensions write into the pages."""
    written = [changes.site / "book" / f"{page}.html" for page in changes.laid_out]
    for page in [*written, *changes.site.glob("*.html")]:
        html = page.read_text(encoding="utf-8")
        # A browser refuses to preload fonts for a page that is opened from a file.
        html = re.sub(r'<link rel="preload" as="font"[^>]*>', "", html)
        # The menu's arrow that unfolds a chapter has no name for a screen reader.
        html = re.sub(r'<summary(?=><span class="toctree-toggle")', r'\g<0> title="Lessons"', html)
        # A link in a solution's title would take the click that is meant to unfold it.
        html = re.sub(r'(?s)(admonition-title">Solution to)<a [^>]*>(.*?)</a>', r"\1\2", html)
        page.write_text(html, encoding="utf-8")


def number_lessons_only(app: Sphinx, tree: nodes.document) -> None:
    """Keep the headings of a chapter's opening page from taking the first lessons' numbers."""
    toc = app.env.tocs[app.env.docname]
    for lessons in list(toc.findall(addnodes.toctree)):
        lessons.parent[:] = [n for n in lessons.parent if isinstance(n, addnodes.toctree)]


def unnumber_headings(app: Sphinx, tree: nodes.document, name: str) -> None:
    """Sphinx would give a heading that has no number of its own the number of its page."""
    numbers = app.env.toc_secnumbers.get(name, {})
    for section in list(tree.findall(nodes.section))[1:]:
        numbers.setdefault(f"#{section['ids'][0]}", ())


def set_address(app: Sphinx, config: Any) -> None:
    """Each page then states its own address, for search engines."""
    config.html_baseurl = read_address("site")


def link_footer(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Lead from every page to the notices, and to the repository if its address is set."""
    links = {"The book’s source": read_address("repository")}
    if "book/notices" in app.env.found_docs:
        links["Licences and notices"] = context["pathto"]("book/notices")
    found = (f' <a href="{href}">{words}</a>.' for words, href in links.items() if href)
    context["theme_extra_footer"] += "".join(found)
