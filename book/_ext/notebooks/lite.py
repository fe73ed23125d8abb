"""Put JupyterLite in the site's folder lite/, with every notebook.

JupyterLite's own build is slow and knows nothing of the book, so it is kept in _build/lite. A new
site gets a copy, with the notebooks and a first page of our own (lite.html).
"""

import hashlib
import importlib.metadata
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

from browser.python import megabytes
from changes import Changes
from notebooks.downloads import FOLDER as DOWNLOADS
from notebooks.downloads import changed_notebooks, notebooks
from notebooks.handout import for_browser
from outline.contents import ROOT, is_preview

FOLDER = "lite"
CACHE = ROOT / "_build" / "lite"
#: JupyterLab's extensions, by package. Others that happen to be installed are left out.
_EXTENSIONS = {
    "jupyterlite-pyodide-kernel": "@jupyterlite/pyodide-kernel-extension",
    "jupyterlab-widgets": "@jupyter-widgets/jupyterlab-manager",
}
_SETTINGS = {
    "appName": "Bayesian Claims Reserving",
    # Students' work is stored in their browsers under this name. Never change it.
    "contentsStorageName": "bayesreserve",
    "exposeAppInBrowser": True,
    "settingsOverrides": {
        "@jupyterlab/apputils-extension:themes": {"adaptive-theme": True},
        "@jupyterlab/docmanager-extension:plugin": {"autosaveInterval": 1},
        "@jupyterlab/notebook-extension:tracker": {
            "windowingMode": "none",
            "kernelShutdown": True,  # with its notebook: each holds a Python's worth of memory
        },
        "@jupyterlab/filebrowser-extension:browser": {"showLastModifiedColumn": False},
    },
}
_LINK = """\
<p class="br-downloads br-run" style="margin:0 0 0.3em;font-size:0.9rem">
<a href="{root}{folder}/lab/index.html?path={page}.ipynb">Run this {what} in your browser</a>,
with nothing to install ({size}&nbsp;MB of Python, the first time)</p>"""
_DATE = "2026-01-01T00:00:00Z"  # for every file, so that builds repeat


def build_application() -> Path:
    """JupyterLite with no notebooks. It is built again only if a package or this file changes."""
    packages = [importlib.metadata.distribution(n) for n in ("jupyterlite-core", *_EXTENSIONS)]
    versions = " ".join(package.version for package in packages)
    built = CACHE / hashlib.sha256(versions.encode() + Path(__file__).read_bytes()).hexdigest()[:8]
    if built.exists():
        return built
    print("==> Building JupyterLite. This is done once.", flush=True)
    shutil.rmtree(CACHE, ignore_errors=True)
    CACHE.mkdir(parents=True)
    shared = Path(sys.prefix, "share", "jupyter", "labextensions")
    options = {
        "apps": ["lab"],
        "federated_extensions": [str(shared / name) for name in _EXTENSIONS.values()],
        "ignore_sys_prefix": True,
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
        "output_dir": "out",
    }
    with tempfile.TemporaryDirectory(dir=CACHE) as name:
        scratch = Path(name)
        _write(scratch / "jupyter_lite_config.json", {"LiteBuildConfig": options})
        _write(scratch / "jupyter-lite.json", {"jupyter-config-data": _SETTINGS})
        done = subprocess.run(
            [sys.executable, "-m", "jupyterlite_core", "build"],
            cwd=scratch,
            env=os.environ | {"PYTHONUTF8": "1"},
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
        if done.returncode:
            raise ExtensionError(
                f"JupyterLite's build failed:\n{(done.stdout + done.stderr)[-2000:]}"
            )
        (scratch / "out").rename(built)
    return built


def write_lite(site: Path, names: Iterable[str]) -> None:
    """Copy some of the notebooks that the site offers for download, and JupyterLite if need be."""
    lite = site / FOLDER
    if not (lite / "files").exists():
        shutil.copytree(build_application(), lite, dirs_exist_ok=True)
        first = lite / "lab" / "index.html"
        pattern = r'(?s)<link\s+id="jupyter-lite-main".*?>'
        (bundle,) = re.findall(pattern, first.read_text("utf-8"))
        template = Path(__file__).with_name("lite.html").read_text("utf-8")
        first.write_bytes(template.replace("<!-- JupyterLite -->", bundle).encode())
    for name in names:
        if (download := site / DOWNLOADS / f"{name}.ipynb").exists():  # or the build is failing
            _write(lite / "files" / f"{name}.ipynb", for_browser(nbformat.read(download, 4)))
    list_files(lite)


def list_files(lite: Path) -> None:
    """Write the listing of each folder of notebooks, which a Jupyter server would give."""
    top = lite / "files"

    def entry(path: Path) -> dict[str, Any]:
        return {
            "name": path.name,
            "path": path.relative_to(top).as_posix(),
            "type": "directory" if path.is_dir() else "notebook",
            "size": None if path.is_dir() else path.stat().st_size,
            "created": _DATE,
            "last_modified": _DATE,
            "writable": True,
            **dict.fromkeys(["content", "format", "mimetype"]),
        }

    for folder in top.glob("**/"):
        listing = {"content": [entry(path) for path in sorted(folder.iterdir())]}
        _write(lite / "api" / "contents" / folder.relative_to(top) / "all.json", listing)


def _write(path: Path, content: Any) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(json.dumps(content).encode())


def add_link(app: Sphinx, tree: nodes.document, name: str) -> None:
    page = name.removeprefix("book/")
    if page in notebooks() and not is_preview(app):
        html = _LINK.format(
            root="../" * name.count("/"),
            folder=FOLDER,
            page=page,
            what="chapter" if len(notebooks()[page]) > 1 else "page",
            size=megabytes(Path(app.outdir), "notebook"),
        )
        title = next(tree.findall(nodes.title))
        title.parent.insert(title.parent.index(title) + 1, nodes.raw("", html, format="html"))


def add_notebooks(changes: Changes) -> None:
    write_lite(changes.site, changed_notebooks(changes))
