"""Fixtures for pages that start Python. A test module names this one in its `pytest_plugins`."""

import contextlib
import os
import shutil
import threading

import pytest

import run
from browser.pyodide_copy import answer_for_cdn, obtain
from browser.pyodide_release import CDN, CopyError
from browser.python import bundle


@pytest.fixture(scope="session")
def pyodide():
    """The folder of a local copy of Pyodide, whose hashes have been checked."""
    try:
        return obtain()
    except CopyError as error:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(str(error))


@contextlib.contextmanager
def served(site):
    """The address of a site that is served under a path."""
    with run.make_server(site.parent, 0) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/{site.name}/"
        finally:
            server.shutdown()


@pytest.fixture(scope="session")
def bundled_site(site, pyodide, tmp_path_factory):
    copy = shutil.copytree(site, tmp_path_factory.mktemp("intranet") / "reserving")
    bundle(copy, pyodide)
    return copy


def _reader(request, site, browser):
    """Makes a blank page in a new profile. The mode says how Python can be had:

    "cdn": the CDN's address is answered from the local copy. "blocked": it is refused.
    "bundled": the site has its own copy. "file": the site is opened from disk.

    The page's `base` is the site's address, `cdn` lists what was asked of the CDN, and `problems`
    collects uncaught errors and requests for any other host. Its `mode` may be changed between
    "blocked" and "cdn".
    """
    with contextlib.ExitStack() as stack:

        def make(mode="cdn", folder=None, **options):
            folder = folder or (
                request.getfixturevalue("bundled_site") if mode == "bundled" else site
            )
            base = f"{folder.as_uri()}/" if mode == "file" else stack.enter_context(served(folder))
            copy = request.getfixturevalue("pyodide") if mode == "cdn" else None
            options.setdefault("viewport", {"width": 1280, "height": 800})
            context = stack.enter_context(browser.new_context(**options))
            context.set_default_timeout(300_000)
            page = context.new_page()
            page.base, page.mode, page.cdn, page.problems = base, mode, [], []

            def answer(route):
                url = route.request.url
                if url.startswith(CDN) and page.mode in ("cdn", "blocked"):
                    page.cdn.append(url.removeprefix(CDN))
                    if page.mode == "cdn":
                        return answer_for_cdn(route, copy or obtain())
                else:
                    page.problems.append(f"request to {url}")
                route.abort()

            context.route(lambda url: not url.startswith((base, "blob:")), answer)
            context.on("weberror", lambda event: page.problems.append(str(event.error)))
            return page

        yield make


reader = pytest.fixture(_reader, name="reader")
lasting_reader = pytest.fixture(_reader, name="lasting_reader", scope="session")
