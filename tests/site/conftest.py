import contextlib
import functools
import os
import re
import shutil
import subprocess
import sys
import threading

import pytest
from filelock import FileLock
from playwright.sync_api import sync_playwright

import run
from browser.chromium import find_chromium
from outline.contents import ROOT, read_pages, read_parts
from outline.tables import read_source

CHAPTERS = list(read_parts()["Chapters"])
PAGES = read_pages()
WITH_WIDGET = [page for page in PAGES if re.search("[wW]idget[s(_]", read_source(page))]
NO_OTHER_HOST = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


def pytest_generate_tests(metafunc):
    """A test runs on every page, chapter or page with a widget, by the argument that it takes."""
    for argument, values in (("name", PAGES), ("chapter", CHAPTERS), ("with_widget", WITH_WIDGET)):
        if argument in metafunc.fixturenames:
            metafunc.parametrize(argument, values)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"site", "browser"} & set(getattr(item, "fixturenames", ())):
            item.add_marker("site")


@pytest.fixture
def pages_with_widgets():
    return WITH_WIDGET


@pytest.fixture(scope="session")
def site(request):
    if built := request.config.getoption("--site"):
        return built.resolve()
    (ROOT / "_build").mkdir(exist_ok=True)
    with FileLock(ROOT / "_build" / "build.lock"):  # the tests run in several processes
        subprocess.run([sys.executable, ROOT / "book/_ext/build_site.py"], check=True)
    return run.SITE


@pytest.fixture(scope="session")
def browser():
    executable = find_chromium()
    if executable is None:
        message = "No Chromium, Chrome or Edge was found: install one, or set BAYESRESERVE_BROWSER."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(message)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=NO_OTHER_HOST)


@pytest.fixture(scope="session")
def addresses(site, tmp_path_factory):
    """The three ways to reach the site: at a server's root, under a path, and as files."""
    parent = tmp_path_factory.mktemp("host")
    shutil.copytree(site, parent / "courses" / "reserving")
    with run.make_server(site, 0) as root, run.make_server(parent, 0) as nested:
        for server in (root, nested):
            threading.Thread(target=server.serve_forever, daemon=True).start()
        yield {
            "root": f"http://127.0.0.1:{root.server_port}/",
            "sub-path": f"http://127.0.0.1:{nested.server_port}/courses/reserving/",
            "file": f"{site.as_uri()}/",
        }
        root.shutdown()
        nested.shutdown()


def _new_page(browser):
    page = browser.new_page()
    page.set_default_timeout(120_000)

    def watch(request):
        if not request.url.startswith((page.base, "blob:", "data:")):
            page.problems.append(f"request to {request.url}")

    page.on("request", watch)
    page.on("pageerror", lambda error: page.problems.append(str(error)))
    page.on("console", lambda line: line.type == "error" and page.problems.append(line.text))
    page.on("requestfailed", lambda request: page.problems.append(f"failed: {request.url}"))
    page.unfold = lambda: page.evaluate(
        """() => {
            document.querySelectorAll(".toggle-hidden .admonition-title").forEach((e) => e.click());
            document.querySelectorAll("article details").forEach((e) => (e.open = true));
        }"""
    )
    return page


def _go(page, addresses, name, via="root", width=1280, scheme="light", height=800):
    page.base, page.problems = addresses[via], []
    page.set_viewport_size({"width": width, "height": height})
    page.emulate_media(color_scheme=scheme)
    page.goto(f"{page.base}book/{name}.html")
    page.wait_for_selector("html[data-settled]", state="attached")
    return page


@pytest.fixture
def visit(browser, addresses):
    """Opens a page. Its `problems` collect errors, and requests that would leave the site."""
    with contextlib.ExitStack() as opened:
        yield lambda *where, **how: _go(
            opened.enter_context(_new_page(browser)), addresses, *where, **how
        )


@pytest.fixture(scope="session")
def turn_to(browser, addresses):
    """As `visit`, but always in one tab, which costs half as much. For the tests of every page."""
    return functools.partial(_go, _new_page(browser), addresses)
