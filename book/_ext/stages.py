"""The stages of a build, in order. This is the book's one Sphinx extension.

``python run.py build`` and ``jupyter-book build .`` both go through it.
"""

import gc
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.errors import ConfigError

from browser import code_tasks, try_page
from cells import records, replay
from changes import Changes
from layout import (
    answer_boxes,
    listings,
    notices,
    old_addresses,
    progress,
    route_links,
    search,
    theme,
    typeset,
)
from notebooks import downloads, lite
from outline import tables
from outline.contents import ROOT, OutlineError, is_preview, read_pages
from practice import page as practice
from slides import decks
from slides.sources import DeckError

# 1. The cells of each page whose record is out of date are run: see _prepare.

#: 2. What Sphinx calls as it reads and writes each page that has changed.
PAGE_HOOKS: list[tuple[str, Callable[..., Any]]] = [
    ("builder-inited", downloads.write_package),
    ("builder-inited", search.use_own_page),
    ("source-read", tables.fill_in),
    ("source-read", practice.list_topics),
    ("doctree-read", theme.number_lessons_only),
    ("doctree-resolved", theme.unnumber_headings),
    ("doctree-resolved", search.anchor_terms),
    ("doctree-resolved", practice.add_link),  # which then stands above the way onward
    ("doctree-resolved", route_links.add_links),
    ("doctree-resolved", listings.number_equations),
    ("doctree-resolved", answer_boxes.add_boxes),
    ("doctree-resolved", downloads.add_offer),
    ("doctree-resolved", lite.add_link),  # which then stands above the offer
    ("html-page-context", try_page.add_form),
    ("html-page-context", code_tasks.add_scripts),
    ("html-page-context", progress.add_scripts),
    ("html-page-context", practice.add_scripts),
    ("html-page-context", theme.drop_scripts),
    ("html-page-context", theme.link_footer),
]

#: 3. What is then made from the written pages, and whether a preview of one chapter has it.
FINISHING: list[tuple[Callable[[Changes], None], bool]] = [
    (theme.mend_pages, True),
    (route_links.mark_menus, True),
    (progress.write_contents, True),
    (old_addresses.forward_anchors, True),
    (try_page.pack_python, True),
    (code_tasks.pack_python, True),
    (practice.write_numbers, True),
    (downloads.write_notebooks, False),
    (lite.add_notebooks, False),  # copies them
    (decks.write_changed_decks, False),
    (typeset.typeset_site, True),  # after the decks, which have formulas too
    (search.write_index, True),  # reads the typeset formulas
    (notices.copy_licences, False),
]


def _prepare(app: Sphinx, config: Any) -> None:
    toc = ROOT / config.external_toc_path
    try:
        pages = read_pages(toc)
        records.bring_up_to_date(pages)
        changes = Changes(Path(app.outdir), Path(app.doctreedir), toc, pages)
    except (OutlineError, records.PageError, DeckError) as error:
        raise ConfigError(str(error)) from None
    print("==> Laying out the pages.", flush=True)

    def outdated(app: Sphinx, env: Any, added: set[str], *_: Any) -> set[str]:
        return {f"book/{page}" for page in changes.outdated} & env.found_docs - added

    def note(app: Sphinx, tree: Any, name: str) -> None:
        changes.note(name.removeprefix("book/"))

    def finish(app: Sphinx, error: Exception | None) -> None:
        if error is None and app.builder.name == "html":
            for stage, in_preview in FINISHING:
                if in_preview or not is_preview(app):
                    stage(changes)
            if not app._warncount:
                changes.remember()

    app.connect("env-get-outdated", outdated)
    app.connect("doctree-resolved", note)
    app.connect("build-finished", finish, priority=900)


def setup(app: Sphinx) -> dict[str, Any]:
    sys.path.insert(0, str(ROOT / "lib"))  # for the reference, with no need to install it
    gc.set_threshold(200_000)  # by default, a quarter of the layout goes on looking for garbage
    replay.replace_kernel()
    app.connect("config-inited", _prepare, priority=100)
    app.connect("config-inited", theme.set_address)
    for event, hook in PAGE_HOOKS:
        app.connect(event, hook, priority=900)  # after the theme's and the other extensions'
    return {"parallel_read_safe": False, "parallel_write_safe": False}
