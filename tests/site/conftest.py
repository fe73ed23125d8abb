import functools
import os
import shutil
import threading
from pathlib import Path

import pytest
import yaml
from playwright.sync_api import sync_playwright

import run
from build_site import ROOT, build_site
from chromium import find_chromium

PARTS = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))["parts"]
CHAPTERS = [Path(entry["file"]).name for entry in PARTS[0]["chapters"]]
PAGES = ["index", *(Path(entry["file"]).name for part in PARTS for entry in part["chapters"])]


def pytest_generate_tests(metafunc):
    """A test that takes `name` runs on every page; one that takes `chapter`, on every chapter."""
    for argument, values in (("name", PAGES), ("chapter", CHAPTERS)):
        if argument in metafunc.fixturenames:
            metafunc.parametrize(argument, values)


def pytest_collection_modifyitems(items):
    for item in items:
        if {"site", "browser"} & set(getattr(item, "fixturenames", ())):
            item.add_marker("site")


@pytest.fixture(scope="session")
def site():
    return build_site()


@pytest.fixture(scope="session")
def browser():
    executable = find_chromium()
    if executable is None:
        message = "No Chromium, Chrome or Edge was found: install one, or set BAYESRESERVE_BROWSER."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(message)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable)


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


def _visit(browser, addresses, opened, name, via="root", width=1280, scheme="light"):
    base = addresses[via]
    page = browser.new_page(viewport={"width": width, "height": 800}, color_scheme=scheme)
    page.set_default_timeout(120_000)
    opened.append(page)
    page.problems = problems = []

    def refuse(route):
        problems.append(f"request to {route.request.url}")
        route.abort()

    page.route(lambda url: not url.startswith(base), refuse)
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("console", lambda line: line.type == "error" and problems.append(line.text))
    page.on("requestfailed", lambda request: problems.append(f"failed: {request.url}"))
    page.goto(f"{base}book/{name}.html")
    page.wait_for_selector("html[data-ready]", state="attached")
    page.unfold = lambda: page.evaluate(
        """() => {
            document.querySelectorAll(".toggle-hidden .admonition-title").forEach((e) => e.click());
            document.querySelectorAll("article details").forEach((e) => (e.open = true));
        }"""
    )
    return page


@pytest.fixture
def visit(browser, addresses):
    """Opens a page. Its `problems` collect errors, and requests that would leave the site."""
    opened = []
    yield functools.partial(_visit, browser, addresses, opened)
    for page in opened:
        page.close()
