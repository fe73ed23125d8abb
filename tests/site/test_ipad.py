"""The guard against Pyodide's crash on an iPad, in workers that are made to look like an iPad's.

Chromium does not crash, so the tests look at the cause: whether Pyodide has taken up wasm-gc.
"""

import pytest

pytest_plugins = ["tests.site.with_python"]
MAC = "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 (KHTML, like Gecko)"
SAFARI = f"{MAC} Version/18.3 Safari/605.1.15"  # which an iPad also says
PRETEND = """
for (const [name, value] of Object.entries({platform: "%s", userAgent: "%s"})) {
    Object.defineProperty(Object.getPrototypeOf(navigator), name, {value, configurable: true});
}
"""
# Watches the function that pyodide.asm.js defines: reports Pyodide's choice, and ends the worker.
REPORT = """
{
    let create;
    const watched = (settings) => {
        settings.onRuntimeInitialized = function () {
            console.log(`wasm-gc: ${this._PyEM_CountArgsPtr !== 0}`);
            close();
        };
        return create(settings);
    };
    Object.defineProperty(globalThis, "_createPyodideModule", {
        get: () => create && watched,
        set: (given) => (create ??= given),
    });
}
"""


@pytest.mark.parametrize(
    ("platform", "agent", "seen"),
    [
        ("MacIntel", SAFARI, "iPad"),
        ("MacIntel", f"{MAC} CriOS/133.0 Version/11.1.1 Safari/605.1.15", "iPad"),
        ("MacIntel", f"{MAC} Chrome/133.0.0.0 Safari/537.36", "MacIntel"),
        ("MacIntel", "Mozilla/5.0 (Macintosh; rv:135.0) Gecko/20100101 Firefox/135.0", "MacIntel"),
        ("Linux x86_64", SAFARI, "Linux x86_64"),
    ],
)
def test_only_what_may_be_an_ipad_is_called_one(site, browser, platform, agent, seen):
    source = (site / "_static/python.js").read_text("utf-8")
    source = source.replace("export ", "").replace("import.meta.url", "'http://127.0.0.1/'")
    with browser.new_page() as page:
        script = f"{PRETEND % (platform, agent)} {source} avoidIpadCrash();"
        assert page.evaluate(f"() => {{ {script} return navigator.platform; }}") == seen


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("use", "platform", "uses_gc"),
    [("notebook", "MacIntel", "false"), ("try", "MacIntel", "false"), ("try", "Win32", "true")],
)
def test_on_an_ipad_each_worker_starts_pyodide_without_wasm_gc(reader, use, platform, uses_gc):
    page = reader("bundled", service_workers="block")

    def disguise(route):
        script = PRETEND % (platform, SAFARI) + REPORT + route.fetch().text()
        route.fulfill(content_type="text/javascript", body=script)

    page.context.route("**/_static/{lite-kernel,try/worker}.js", disguise)
    with page.expect_console_message(lambda line: line.text.startswith("wasm-gc")) as report:
        if use == "notebook":
            page.goto(f"{page.base}lite/lab/index.html?path=primer/bayes.ipynb")
            page.get_by_role("button", name="Download Python and start").click()
        else:
            page.goto(f"{page.base}book/try-your-triangle.html")
            page.get_by_role("button", name="Try an example").click()
    assert report.value.text == f"wasm-gc: {uses_gc}"
