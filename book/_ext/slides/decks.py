"""Write the decks and problem sheets into the site's folder slides/.

As ``python run.py slides`` it makes some alone, from an earlier build, or lists a page's offers.
"""

import argparse
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

from sphinx.util import logging

from cells.records import PageError, bring_up_to_date
from changes import Changes
from layout.typeset import typeset_pages
from outline.contents import ROOT, OutlineError, read_pages, read_text
from outline.plans import read_plan
from slides.offers import Book
from slides.pages import deck_page, index_page, sheet_page
from slides.sources import DeckError, deck_paths, read_deck

PREVIEW = ROOT / "_build" / "slides"
_REVEAL = "dist/reveal.js dist/reveal.css plugin/notes/notes.js LICENSE"


def write_decks(site: Path, paths: list[Path], book: Book) -> list[str]:
    """Write each deck, its sheet and the index, with formulas in TeX. Return what went wrong."""
    folder, faults = site / "slides", []
    plan = {meeting.number: meeting for meeting in read_plan("full")}
    _copy_reveal(site / "_static" / "reveal")
    folder.mkdir(exist_ok=True)
    for path in paths:
        try:
            deck = read_deck(path)
            meeting = plan.get(deck.number)
            if meeting is None or deck.lessons != meeting.lessons:
                raise DeckError(
                    f"slides/{path.name}: its lessons are {deck.lessons}, but meeting "
                    f"{deck.number} in book/plans.yml has {meeting and meeting.lessons}."
                )
            for name, page in ((path.stem, deck_page), (f"{path.stem}-problems", sheet_page)):
                (folder / f"{name}.html").write_text(page(deck, meeting, book), encoding="utf-8")
        except DeckError as error:
            faults.append(str(error))
    written = [m for m in plan.values() if (folder / f"{m.number:02}.html").exists()]
    (folder / "index.html").write_text(index_page(written, book), encoding="utf-8")
    return faults


def _copy_reveal(folder: Path) -> None:
    spec = find_spec("sphinx_revealjs")
    assert spec is not None and spec.origin is not None
    folder.mkdir(parents=True, exist_ok=True)
    for name in _REVEAL.split():
        shutil.copy(Path(spec.origin).parent / "_static" / "revealjs" / name, folder)


def write_changed_decks(changes: Changes) -> None:
    """Write each deck whose source has changed, or any page that it draws on."""
    texts = "".join(map(read_text, changes.laid_out))

    def changed(path: Path) -> bool:
        blocks = read_deck(path).blocks
        exercises = [block.text.partition(" ")[0] for block in blocks if block.kind == "exercise"]
        return (
            path.name in changes.outdated
            or any(block.page in changes.laid_out for block in blocks)
            or any(f":label: {label}\n" in texts for label in exercises)
        )

    if paths := list(filter(changed, deck_paths())):
        for fault in write_decks(changes.site, paths, Book([changes.site])):
            logging.getLogger(__name__).warning(fault)


def preview(numbers: list[int], book: Book) -> None:
    """Make some meetings' decks and sheets in _build/slides, without laying out the book."""
    paths = [path for path in deck_paths() if int(path.stem) in numbers]
    if missing := set(numbers) - {int(path.stem) for path in paths}:
        raise DeckError(f"There is no slides/{min(missing):02}.md.")
    bring_up_to_date(sorted({b.page for path in paths for b in read_deck(path).blocks if b.page}))
    shutil.rmtree(PREVIEW, ignore_errors=True)
    shutil.copytree(ROOT / "book" / "_static", PREVIEW / "_static")
    for site in book.sites:
        if (site / "_images").exists():
            shutil.copytree(site / "_images", PREVIEW / "_images", dirs_exist_ok=True)
    faults = write_decks(PREVIEW, paths, book)
    faults += [f"{page}: {message}" for page, message in typeset_pages(PREVIEW)]
    if faults:
        raise DeckError("\n".join(faults))
    print(f"==> Built {PREVIEW / 'slides' / 'index.html'}")


def list_offers(page: str, book: Book) -> None:
    if page not in read_pages():
        raise DeckError(f"There is no page book/{page}.md, or it is not in _toc.yml.")
    bring_up_to_date([page])
    print(f"@lesson {page}")
    exercises = book.article(page).select("div.exercise[id]")
    for offer in book.offers(page):
        if offer.kind != "code" and not (exercises and offer.kind == "output"):  # a solution's
            print(f"  @{offer.kind} {offer.name[:110]}")
    for exercise in exercises:
        print(f"  @exercise {exercise['id']}: {' '.join(exercise.text.split())[:90]}")


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python run.py slides", description="Preview decks, or list what a page offers them."
    )
    parser.add_argument("what", nargs="+", help="a meeting's number, or a page: primer/bayes")
    parser.add_argument("--site", type=Path, default=ROOT / "_build" / "html", help="a built site")
    options = parser.parse_args()
    book = Book([options.site, *ROOT.glob("_build/preview/*/html")])
    try:
        for page in (what for what in options.what if not what.isdecimal()):
            list_offers(page, book)
        if numbers := [int(what) for what in options.what if what.isdecimal()]:
            preview(numbers, book)
    except (DeckError, OutlineError, PageError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
