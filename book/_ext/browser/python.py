"""The site's folder python/: all that a page needs to start Python in the reader's browser.

It holds the pure-Python wheels, a copy of Pyodide if one is bundled, and python.json, which says
where Pyodide is and what each use downloads. _static/python.js reads that file.
"""

import hashlib
import importlib.metadata
import io
import json
import shutil
import zipfile
from pathlib import Path
from typing import Any

from browser.pyodide_release import CDN, PACKAGES, VERSION, CopyError, check_copy, read_files

FOLDER = "python"
BUNDLE = f"pyodide-{VERSION}"
_WORKBOOKS = ["openpyxl", "et_xmlfile"]
#: The packages that Pyodide lacks, for each use.
WHEELS: dict[str, list[str]] = {
    "library": ["bayesreserve", *_WORKBOOKS],
    "notebook": ["bayesreserve", *_WORKBOOKS, "ipywidgets", "comm"],
    "tasks": [],
}
_OF_THIS_INSTALLATION = {"INSTALLER", "REQUESTED", "RECORD", "direct_url.json"}


def write_python(site: Path, package: Path) -> None:
    """Write the folder, given the library's wheel. Pyodide is to come from the CDN."""
    shutil.rmtree(site / FOLDER, ignore_errors=True)
    wheels = {}
    for name in WHEELS["notebook"]:
        file, content = (
            (package.name, package.read_bytes()) if name == "bayesreserve" else pack(name)
        )
        # A changed wheel gets a new address, or a browser might keep the old one in its cache.
        wheels[name] = f"wheels/{hashlib.sha256(content).hexdigest()[:12]}/{file}"
        (site / FOLDER / wheels[name]).parent.mkdir(parents=True)
        (site / FOLDER / wheels[name]).write_bytes(content)
    uses = {}
    for use, packages in PACKAGES.items():
        uses[use] = {
            "packages": packages,
            "files": {name: f["bytes"] for name, f in read_files().items() if use in f["uses"]},
            "wheels": {wheels[n]: (site / FOLDER / wheels[n]).stat().st_size for n in WHEELS[use]},
        }
    _write_manifest(site, {"version": VERSION, "pyodide": CDN, "uses": uses})


def pack(name: str) -> tuple[str, bytes]:
    """The name and content of a wheel of an installed pure-Python package, with no network."""
    installed = importlib.metadata.distribution(name)
    content, record = io.BytesIO(), []
    with zipfile.ZipFile(content, "w") as wheel:
        for file in sorted(installed.files or []):
            if file.hash and file.suffix != ".pyc" and file.name not in _OF_THIS_INSTALLATION:
                entry = zipfile.ZipInfo(file.as_posix())  # with a fixed date, so that builds repeat
                wheel.writestr(entry, file.read_binary(), zipfile.ZIP_DEFLATED)
                record.append(f"{file.as_posix()},{file.hash.mode}={file.hash.value},{file.size}")
        listing = f"{name}-{installed.version}.dist-info/RECORD"
        wheel.writestr(zipfile.ZipInfo(listing), "\n".join([*record, f"{listing},,\n"]))
    return f"{name}-{installed.version}-py3-none-any.whl", content.getvalue()


def read_manifest(site: Path) -> dict[str, Any]:
    return json.loads((site / FOLDER / "python.json").read_text(encoding="utf-8"))


def _write_manifest(site: Path, manifest: dict[str, Any]) -> None:
    (site / FOLDER / "python.json").write_bytes(json.dumps(manifest, indent=1).encode())


def megabytes(site: Path, use: str) -> int:
    """The size of a use's download, before any compression by the server."""
    wanted = read_manifest(site)["uses"][use]
    return round(sum([*wanted["files"].values(), *wanted["wheels"].values()]) / 1e6)


def check_distribution(site: Path, distribution: Path | None) -> None:
    """Raise a CopyError if the folder cannot be bundled into the site."""
    if distribution is not None:
        if distribution.resolve().is_relative_to(site.resolve()):
            raise CopyError(
                f"{distribution} is inside the site, which a build empties. Move it out."
            )
        check_copy(distribution)


def bundle(site: Path, distribution: Path | None) -> None:
    """Make a built site take Pyodide from its own copy of a distribution; with None, the CDN."""
    check_distribution(site, distribution)
    manifest, copy = read_manifest(site), site / FOLDER / BUNDLE
    if distribution is not None:
        copy.mkdir(exist_ok=True)
        for name in read_files():
            shutil.copyfile(distribution / name, copy / name)
        _write_manifest(site, manifest | {"pyodide": f"{BUNDLE}/"})
        print(f"==> Pyodide {VERSION} is bundled, so the site needs no other host.", flush=True)
    elif copy.exists():
        _write_manifest(site, manifest | {"pyodide": CDN})
        shutil.rmtree(copy)
        print("==> Pyodide is no longer bundled: readers will get it from its CDN.", flush=True)
