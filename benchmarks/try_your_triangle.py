"""The page "Try your triangle": its download, and the wait for a first and for later results.

Python is bundled into a copy of the built site and served from this computer, so the times leave
out the network.
"""

import gzip
import shutil
import statistics
import sys
import tempfile
import threading
from pathlib import Path

import numpy as np
from measure import duration, print_table
from playwright.sync_api import Page, sync_playwright

import bayesreserve as br

ROOT = Path(__file__).resolve().parents[1]
# Seconds from now until the triangle shows, the table of methods, and all the rest.
CLOCK = """() => { window.clock = new Promise((done) => {
    const start = performance.now(), app = document.querySelector(".try"), times = [];
    const marks = ["[data-part=reading] *", "[data-part=comparison] *"];
    const observer = new MutationObserver(() => {
        const now = (performance.now() - start) / 1000;
        marks.forEach((mark, k) => { if (app.querySelector(mark)) times[k] ??= now; });
        if (["busy", "waiting"].includes(app.dataset.state)) return;
        observer.disconnect();
        done(app.dataset.state === "done" ? [...times, now] : app.innerText);
    });
    observer.observe(app, {subtree: true, childList: true, attributes: true});
}); }"""


def workbook(folder: Path, periods: int, seed: int) -> Path:
    mean = 1e4 * np.exp(-4 * np.arange(periods) / periods)
    paid = np.random.default_rng(seed).gamma(50, mean / 50, (periods, periods)).round()
    triangle = br.Triangle([row[: periods - i] for i, row in enumerate(paid)], incremental=True)
    return br.export(triangle, folder / f"paid-{periods}-{seed}.xlsx")


def wait_for(page: Page, file: Path, first: bool = False) -> list[float]:
    if first:
        page.set_input_files("#try-file", file)
    page.evaluate(CLOCK)
    if first:
        page.click("#try-run")
    else:
        page.set_input_files("#try-file", file)
    times = page.evaluate("clock")
    if isinstance(times, str):
        sys.exit(f"The page gave no result:\n{times}")
    return times


def main(built: Path, folder: Path) -> None:
    sys.path[:0] = [str(ROOT), str(ROOT / "book" / "_ext")]
    import run
    from browser.chromium import find_chromium
    from browser.pyodide_copy import OFFLINE, obtain
    from browser.python import bundle

    site = Path(shutil.copytree(built, folder / "site"))
    bundle(site, obtain())
    with run.make_server(site, 0) as server, sync_playwright() as playwright:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        base = f"http://127.0.0.1:{server.server_port}/"
        page = playwright.chromium.launch(executable_path=find_chromium(), args=OFFLINE).new_page()
        page.goto(f"{base}book/try-your-triangle.html")
        page.get_by_role("button", name="Fetch Python").wait_for()
        asked: set[str] = set()
        page.context.on("request", lambda request: asked.add(request.url))
        rows = {"First file, 10 by 10": wait_for(page, workbook(folder, 10, 0), first=True)}
        for n in (10, 40):
            runs = [wait_for(page, workbook(folder, n, seed)) for seed in (1, 2, 3)]
            rows[f"Later file, {n} by {n}"] = list(map(statistics.median, zip(*runs, strict=True)))
        server.shutdown()
    paths = [site / url.removeprefix(base) for url in asked if url.startswith(base)]
    files = [path.read_bytes() for path in paths if path.is_file()]
    size, packed = sum(map(len, files)), sum(len(gzip.compress(file, 6)) for file in files)
    print(f"Download: {size / 1e6:.0f} MB in {len(files)} files; {packed / 1e6:.0f} MB gzipped.\n")
    print_table(
        ["Workbook", "Triangle shown", "Methods compared", "With plots, checks and xlsx"],
        ([name, *map(duration, times)] for name, times in rows.items()),
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]) if sys.argv[1:] else ROOT / "_build" / "html", Path(scratch))
