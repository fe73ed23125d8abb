"""The site's folder python/, and the bundling of Pyodide. A few bytes stand in for Pyodide here."""

import hashlib
import importlib.metadata
import io
import json
import subprocess
import sys
import zipfile

import pytest

from browser import pyodide_copy, pyodide_release
from browser import python as browser_python
from browser.pyodide_release import CDN, LOCK, VERSION, CopyError
from browser.python import BUNDLE, WHEELS, bundle, pack, read_manifest, write_python
from outline.contents import ROOT


@pytest.fixture
def distribution(tmp_path, monkeypatch):
    contents = {LOCK: json.dumps({"info": {"version": VERSION}}).encode(), "numpy.whl": b"arrays"}
    files = {
        name: {"bytes": len(data), "sha256": hashlib.sha256(data).hexdigest(), "uses": list(WHEELS)}
        for name, data in contents.items()
    }
    for module in (browser_python, pyodide_release):
        monkeypatch.setattr(module, "read_files", lambda: files)
    folder = tmp_path / "pyodide"
    folder.mkdir()
    for name, data in (contents | {"unused.whl": b"unused"}).items():
        (folder / name).write_bytes(data)
    return folder


@pytest.fixture
def html(tmp_path, distribution):
    (tmp_path / "bayesreserve.whl").write_bytes(b"one")
    write_python(tmp_path / "html", tmp_path / "bayesreserve.whl")
    return tmp_path / "html"


def test_a_bundle_has_only_what_is_needed_and_can_be_taken_out(html, distribution):
    before = read_manifest(html)
    assert before["pyodide"] == CDN
    bundle(html, distribution)
    copy = html / "python" / read_manifest(html)["pyodide"]
    assert {path.name for path in copy.iterdir()} == {LOCK, "numpy.whl"}
    bundle(html, None)
    assert read_manifest(html) == before and not copy.exists()


@pytest.mark.parametrize(
    ("file", "content", "cause"),
    [
        (LOCK, None, f"has no readable {LOCK}"),
        (LOCK, b"[]", f"has no readable {LOCK}"),
        (LOCK, b'{"info": {"version": "0.26.4"}}', f"Pyodide 0.26.4, and the book needs {VERSION}"),
        (LOCK, f'{{"info":{{"version":"{VERSION}"}}}}'.encode(), f"altered or damaged {LOCK}"),
        ("numpy.whl", None, "lacks numpy.whl"),
        ("numpy.whl", b"arrayz", "altered or damaged numpy.whl"),
    ],
)
def test_a_wrong_copy_is_refused_and_the_site_is_unchanged(
    html, distribution, file, content, cause
):
    (distribution / file).unlink()
    if content:
        (distribution / file).write_bytes(content)
    with pytest.raises(CopyError, match=f"{cause}.*Unpack pyodide-{VERSION}"):
        bundle(html, distribution)
    assert read_manifest(html)["pyodide"] == CDN and not (html / "python" / BUNDLE).exists()


def test_a_copy_that_a_build_would_delete_is_refused(html, distribution):
    with pytest.raises(CopyError, match="inside the site"):
        bundle(html, distribution.rename(html / "pyodide"))


def test_the_command_refuses_a_wrong_folder_before_it_builds(tmp_path):
    command = [sys.executable, ROOT / "book/_ext/build_site.py", "--pyodide", tmp_path / "absent"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    assert done.returncode == 1 and done.stdout == ""
    assert "absent is not a folder" in done.stderr and "Traceback" not in done.stderr


def test_a_changed_library_has_a_new_address_and_the_other_wheels_keep_theirs(html, tmp_path):
    before = read_manifest(html)["uses"]["notebook"]["wheels"]
    (tmp_path / "bayesreserve.whl").write_bytes(b"two")
    write_python(html, tmp_path / "bayesreserve.whl")
    after = read_manifest(html)["uses"]["notebook"]["wheels"]
    (new,) = after.keys() - before.keys()
    assert (html / "python" / new).read_bytes() == b"two"
    assert all((html / "python" / name).stat().st_size == size for name, size in after.items())


@pytest.mark.parametrize("package", WHEELS["notebook"][1:])
def test_a_packed_wheel_has_the_code_the_licence_and_a_true_record(package):
    file, content = pack(package)
    assert file == f"{package}-{importlib.metadata.version(package)}-py3-none-any.whl"
    with zipfile.ZipFile(io.BytesIO(content)) as wheel:
        names = wheel.namelist()
        record = wheel.read(names[-1]).decode().splitlines()
    assert f"{package}/__init__.py" in names and any("LICEN" in name for name in names)
    assert [line.split(",")[0] for line in record] == names


def test_without_npm_the_tests_say_what_they_lack(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(CopyError, match="npm is needed"):
        pyodide_copy.obtain(tmp_path / "copy")
