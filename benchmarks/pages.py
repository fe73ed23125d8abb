"""How soon a lesson of the built site can be read, against the welcome page."""

import statistics
import sys
from pathlib import Path

from measure import duration, print_table
from playwright.sync_api import Browser, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
# The moments at which book.js calls the page ready and settled, from the start of its loading.
CLOCK = """window.moments = {};
new MutationObserver((changes) => changes.forEach((change) => {
    moments[change.attributeName] = performance.now() / 1000;
})).observe(document, {subtree: true, attributeFilter: ["data-ready", "data-settled"]});"""


def load(browser: Browser, name: str, slowed: int) -> tuple[float, float]:
    with browser.new_context(viewport={"width": 1366, "height": 900}) as context:
        page = context.new_page()
        context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": slowed})
        page.add_init_script(CLOCK)
        page.goto((ROOT / "_build" / "html" / "book" / f"{name}.html").as_uri())
        page.wait_for_selector("html[data-settled]", state="attached")
        return tuple(page.evaluate("[moments['data-ready'], moments['data-settled']]"))


def rows(browser: Browser, lessons: list[str]) -> list[list[str]]:
    ranked = sorted(lessons, key=lambda name: load(browser, name, 1))
    chosen = {"Welcome page": "index", "Median lesson": ranked[len(ranked) // 2]}
    table = []
    for slowed in (1, 4):
        # One loading is noisy, so the slowest is sought again among the slowest few.
        names = [*chosen.values(), *ranked[-4:]]
        rounds = [{name: load(browser, name, slowed) for name in names} for _ in range(3)]
        times = {n: [statistics.median(r[n][k] for r in rounds) for k in (0, 1)] for n in names}
        slowest = max(ranked[-4:], key=lambda name: times[name])
        for label, name in (chosen | {f"Slowest lesson, {slowest}": slowest}).items():
            ready, settled = times[name]
            ratio = f"{ready / times['index'][0]:.2f}"
            table.append([label, f"{slowed}×", duration(ready), ratio, duration(settled)])
    return table


if __name__ == "__main__":
    sys.path.insert(0, str(ROOT / "book" / "_ext"))
    from browser.chromium import find_chromium
    from outline.contents import read_pages

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=find_chromium())
        print_table(
            ["Page", "Slowed", "Ready", "Against the welcome page", "Settled"],
            rows(chromium, [page for page in read_pages() if "/" in page]),
        )
