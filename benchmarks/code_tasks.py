"""A coding task on its page: the wait from Run to the first verdict, and to each later one.

Python is bundled into a copy of the built site and served from this computer, so the times leave
out the network.
"""

import shutil
import statistics
import sys
import tempfile
import threading
from importlib import import_module
from pathlib import Path

from measure import duration, print_table
from playwright.sync_api import Page, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
RUN = """async (box) => {
    const start = performance.now(), status = box.querySelector(".br-verdict");
    box.querySelector("[name=run]").click();
    while (box.querySelector("[name=stop]").ariaDisabled !== "true") {
        await new Promise((done) => setTimeout(done, 2));
    }
    if (!status.matches(".br-correct")) throw new Error(status.textContent);
    return (performance.now() - start) / 1000;
}"""


def wait(page: Page, key: str, code: str) -> float:
    box = page.locator(f".br-task[data-key={key}]")
    box.locator("textarea").fill(code)
    return box.evaluate(RUN)


def main(built: Path, folder: Path) -> None:
    sys.path[:0] = [str(ROOT), str(ROOT / "book" / "_ext"), str(ROOT / "tests" / "lessons")]
    import run
    from browser.chromium import find_chromium
    from browser.pyodide_copy import OFFLINE, obtain
    from browser.python import bundle, megabytes

    tasks = import_module("task_code")
    site = Path(shutil.copytree(built, folder / "site"))
    bundle(site, obtain())
    first: list[float] = []
    later: dict[str, float] = {}
    with run.make_server(site, 0) as server, sync_playwright() as playwright:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=OFFLINE)
        for name in dict.fromkeys(tasks.PAGE_OF.values()):
            with browser.new_page() as page:  # with an empty cache
                page.goto(f"http://127.0.0.1:{server.server_port}/book/{name}.html")
                page.wait_for_selector("html[data-settled]", state="attached")
                keys = [key for key, its_page in tasks.PAGE_OF.items() if its_page == name]
                first.append(wait(page, keys[0], tasks.SOLUTIONS[keys[0]]))
                later |= {key: wait(page, key, tasks.SOLUTIONS[key]) for key in keys}
        server.shutdown()
    slowest = max(later, key=later.__getitem__)
    print(f"Download: {megabytes(site, 'tasks')} MB. Slowest task: {slowest}.\n")
    rows = {
        f"First, on {len(first)} pages": first,
        f"Later, of {len(later)} tasks": [*later.values()],
    }
    print_table(
        ["From Run to the verdict", "Median", "Longest"],
        ([name, duration(statistics.median(t)), duration(max(t))] for name, t in rows.items()),
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]) if sys.argv[1:] else ROOT / "_build" / "html", Path(scratch))
