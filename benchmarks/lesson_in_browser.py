"""A lesson in JupyterLite: its download, and the wait for its first result and for its last.

Python is bundled into a copy of the built site and served from this computer, so the times leave
out the network.
"""

import gzip
import shutil
import sys
import tempfile
import threading
import time
from pathlib import Path
from urllib.parse import unquote, urlsplit

from measure import duration, print_table
from playwright.sync_api import Page, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
CELLS = "[...jupyterapp.shell.currentWidget.context.model.cells].filter((c) => c.type === 'code')"


def visit(page: Page, address: str, first: bool) -> list[float]:
    """Seconds from the click until the text shows, Python is ready, a result, and the last."""
    start, times = time.perf_counter(), []
    page.goto(address)
    if first:
        page.click("#br-go")

    def reach(condition: str) -> None:
        page.wait_for_function(condition, polling=100, timeout=600_000)
        times.append(time.perf_counter() - start)

    reach("document.querySelector('.jp-Notebook h1')")
    reach("document.querySelector('#br-status').textContent === 'Python is ready.'")
    page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
    reach(f"{CELLS}.some((cell) => cell.outputs.length)")
    reach(f"{CELLS}.at(-1).executionCount")
    page.wait_for_function("!jupyterapp.shell.currentWidget.context.model.dirty")
    return times


def main(built: Path, folder: Path) -> None:
    sys.path[:0] = [str(ROOT), str(ROOT / "book" / "_ext")]
    import run
    from browser.chromium import find_chromium
    from browser.pyodide_copy import OFFLINE, obtain
    from browser.python import bundle

    site = Path(shutil.copytree(built, folder / "site"))
    bundle(site, obtain())
    asked: set[str] = set()
    with run.make_server(site, 0) as server, sync_playwright() as playwright:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        lesson = f"http://127.0.0.1:{server.server_port}/lite/lab/index.html?path=primer/{{}}.ipynb"
        # A profile on disk, since a private window's cache is too small for SciPy.
        context = playwright.chromium.launch_persistent_context(
            folder / "profile", executable_path=find_chromium(), args=OFFLINE
        )
        context.on("request", lambda request: asked.add(unquote(urlsplit(request.url).path)))
        page = context.new_page()
        rows = {"First visit": visit(page, lesson.format("bayes"), first=True)}
        paths = [site / path.lstrip("/") for path in asked]
        rows["Another lesson, later"] = visit(page, lesson.format("chain-ladder"), first=False)
        context.close()
        server.shutdown()
    sizes = []
    for name, part in (("Python and its packages", "python"), ("JupyterLite", "lite")):
        files = [p.read_bytes() for p in paths if p.is_file() and p.is_relative_to(site / part)]
        plain, packed = sum(map(len, files)), sum(len(gzip.compress(file, 6)) for file in files)
        sizes.append([name, str(len(files)), f"{plain / 1e6:.1f} MB", f"{packed / 1e6:.1f} MB"])
    print_table(["Download", "Files", "Size", "Gzipped"], sizes)
    print()
    print_table(
        ["From the click", "Text shown", "Python ready", "First result", "Whole lesson"],
        ([name, *map(duration, times)] for name, times in rows.items()),
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]) if sys.argv[1:] else ROOT / "_build" / "html", Path(scratch))
