"""`python run.py lab`, as a reader meets it."""

import os
import re
import subprocess
import sys
import threading

import psutil
import pytest
from playwright.sync_api import expect

from outline.contents import ROOT, read_entries
from outline.tables import read_source

pytestmark = pytest.mark.exhaustive
MINUTES = 60_000


@pytest.fixture
def lab(tmp_path):
    """The address of a JupyterLab that keeps its state in a scratch folder and saves nothing."""
    folders = ["JUPYTERLAB_WORKSPACES_DIR", "JUPYTERLAB_SETTINGS_DIR", "JUPYTER_RUNTIME_DIR"]
    environment = os.environ | {name: str(tmp_path / name) for name in folders}
    lesson = next(t for t in map(read_source, read_entries()["primer"]) if "_widget(" in t)
    (tmp_path / "primer.md").write_text(lesson, encoding="utf-8")
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--ServerApp.root_dir={tmp_path}"]
    with subprocess.Popen(
        [sys.executable, ROOT / "run.py", "lab", *options],
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    ) as server:
        try:
            pattern = r"(http://127\.0\.0\.1:\d+)/lab\?(token=\w+)"
            found = next(filter(None, (re.search(pattern, line) for line in server.stdout)))
            threading.Thread(target=server.stdout.read, daemon=True).start()
            yield f"{found[1]}/lab/tree/primer.md?{found[2]}"
        finally:
            for process in psutil.Process(server.pid).children(recursive=True):
                process.kill()
            server.wait()


def test_a_chapter_runs_in_jupyterlab_with_a_live_slider(browser, lab):
    page = browser.new_page()
    page.set_default_timeout(3 * MINUTES)
    page.goto(lab)
    page.get_by_text("| Idle").wait_for()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.get_by_text("Run All Cells", exact=True).click()
    widget = page.locator(".jupyter-widgets.br-widget").first
    view = widget.locator(".br-view")
    before = view.inner_text()
    widget.get_by_role("slider").first.press("ArrowRight")
    expect(view).not_to_have_text(before, use_inner_text=True, timeout=3 * MINUTES)
    assert view.locator(".br-readouts b").count() > 0
    expect(page.locator(".jp-CodeCell .jp-InputPrompt").last).to_have_text(
        re.compile(r"\[\d+\]"), timeout=3 * MINUTES
    )
    expect(page.locator(".jp-MarkdownCell:not(.jp-mod-rendered)")).to_have_count(0)
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    page.close()
