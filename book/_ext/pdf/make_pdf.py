"""Print the built site as one PDF, with a browser. No cell is run again."""

import re
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, Error, sync_playwright

from browser.chromium import find_chromium
from outline.contents import ROOT
from pdf.one_document import join_pages

SITE = ROOT / "_build" / "html"
PDF = ROOT / "_build" / "bayesian-claims-reserving.pdf"
TEXT_WIDTH = 642  # in pixels: A4 less the margins of print.css
OLDEST_BROWSER = 131  # the first that can print a page's number in its margin
NO_BROWSER = (
    "The PDF is printed by Chromium, Chrome or Edge, and none was found. Install one, or set "
    "BAYESRESERVE_BROWSER to the path of its program. The site itself has been built."
)

# Paper cannot scroll, so a formula or table that is too wide is made smaller. What is still too
# wide after that is reported.
_FIT = """async () => {
    document.body.getBoundingClientRect(); // starts the loading of the formulas' fonts
    await document.fonts.ready;
    const width = (element) => element.getBoundingClientRect().width;
    const wide = [...document.querySelectorAll("div.math mjx-math, table")]
        .map((e) => [e, width(e.closest("mjx-container") ?? e.parentElement) / width(e)])
        .filter(([, scale]) => scale < 0.999);
    for (const [element, scale] of wide) element.style.zoom = 0.98 * scale;
    const edge = document.body.getBoundingClientRect().right + 1;
    return [...document.querySelectorAll("p, pre, li, dt, table, img, mjx-math, .br-plot span")]
        .filter((element) => element.getBoundingClientRect().right > edge
            || element.scrollWidth > element.clientWidth + 2 && element.matches("pre"))
        .map((element) => `${element.closest("article").id}: ${element.outerHTML.slice(0, 120)}`);
}"""
_NUMBER = """(pages) => document.querySelectorAll(".contents a").forEach((link) => {
    link.querySelector(".page").textContent = pages[link.hash.slice(1)];
})"""


def destinations(pdf: bytes) -> dict[str, int]:
    """The page of each anchor that is linked to, in a PDF as Chromium writes it."""
    objects = dict(re.findall(rb"(?s)\n(\d+) 0 obj\n(<</Type /Pages\b.*?)\nendobj", pdf))

    def leaves(node: bytes) -> list[bytes]:
        if node not in objects:
            return [node]
        kids = objects[node].partition(b"/Kids")[2].partition(b"]")[0]
        return [leaf for kid in re.findall(rb"(\d+) 0 R", kids) for leaf in leaves(kid)]

    root = next(node for node, body in objects.items() if b"/Parent" not in body)
    pages = {leaf: number for number, leaf in enumerate(leaves(root), 1)}
    anchors = re.findall(rb"/([\w.#-]+) \[(\d+) 0 R /XYZ", pdf)
    return {name.decode(): pages[leaf] for name, leaf in anchors if name != b"Dest"}


def print_book(browser: Browser, html: str) -> bytes:
    """Print twice: the first printing tells on which page each entry of the contents falls."""
    with tempfile.TemporaryDirectory() as folder, browser.new_context() as context:
        document = Path(folder) / "book.html"
        document.write_text(html, encoding="utf-8")
        page = context.new_page()
        page.set_default_timeout(600_000)
        page.set_viewport_size({"width": TEXT_WIDTH, "height": 1000})
        page.emulate_media(media="print")
        page.goto(document.as_uri())
        if too_wide := page.evaluate(_FIT):
            raise ValueError("\n".join(["These would be cut off at the right edge:", *too_wide]))
        page.evaluate(_NUMBER, destinations(page.pdf(prefer_css_page_size=True)))
        return page.pdf(prefer_css_page_size=True, print_background=True, outline=True, tagged=True)


def main() -> None:
    executable = find_chromium()
    if executable is None:
        sys.exit(NO_BROWSER)
    if not (SITE / "index.html").exists():
        sys.exit("There is no site to print. Use: python run.py pdf")
    print("==> Printing the book, which takes a minute or two.", flush=True)
    try:
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=executable)
            if int(browser.version.partition(".")[0]) < OLDEST_BROWSER:
                sys.exit(f"{executable} is too old: the PDF needs version {OLDEST_BROWSER}.")
            PDF.write_bytes(print_book(browser, join_pages(ROOT, SITE)))
    except Error as error:
        sys.exit(f"{executable} could not print the book: {error.message.splitlines()[0]}")
    except (OSError, ValueError) as error:
        sys.exit(str(error))
    print(f"==> The PDF is {PDF}", flush=True)


if __name__ == "__main__":
    main()
