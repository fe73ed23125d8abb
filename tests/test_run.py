import mimetypes
import os
import re
import subprocess
import sys
import threading
from http.client import HTTPConnection

import pytest

import run


def test_the_server_is_on_loopback_and_avoids_a_busy_port(tmp_path):
    (tmp_path / "index.html").write_text("the book")
    with (
        run.make_server(tmp_path, 0) as busy,
        run.make_server(tmp_path, busy.server_port) as server,
    ):
        assert server.server_address[0] == "127.0.0.1"
        assert server.server_port != busy.server_port
        threading.Thread(target=server.handle_request).start()
        connection = HTTPConnection("127.0.0.1", server.server_port)
        connection.request("GET", "/")
        assert connection.getresponse().read() == b"the book"
        connection.close()


def test_an_unknown_verb_lists_the_known_ones():
    done = subprocess.run([sys.executable, run.__file__, "biuld"], capture_output=True, text=True)
    assert done.returncode == 2
    assert "build" in done.stderr


def test_the_library_is_found_from_a_folder_outside_the_code_page(tmp_path, monkeypatch):
    """An ASCII locale stands in for a Windows code page, in which Python reads a .pth file."""
    root = tmp_path / "José cours 保険"
    (root / "lib").mkdir(parents=True)
    (root / "lib" / "bayesreserve.py").write_text("print('found')")
    monkeypatch.setattr(run, "ROOT", root)
    environment = run.Environment(root / ".venv")
    environment.create()
    variables = environment.variables | {
        "LC_ALL": "C",
        "PYTHONCOERCECLOCALE": "0",
        "PYTHONPATH": "",
    }
    command = [environment.executable, "-c", "import bayesreserve"]
    done = subprocess.run(command, env=variables, cwd=root, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("found\n", "")


def test_a_group_is_installed_once_and_only_when_it_is_needed(tmp_path, monkeypatch):
    def create(self):
        self.executable.parent.mkdir()
        self.executable.touch()

    calls = []
    monkeypatch.setattr(run.Environment, "create", create)
    monkeypatch.setattr(run.Environment, "install", lambda self, names: calls.append(names))
    for verb in ("serve", "build", "pdf", "serve"):
        run.Environment(tmp_path).set_up(*run.NEEDS[verb])
    assert calls == [run.packages("book"), run.packages("pdf")]
    assert not {"playwright", "jupyterlab", "pytest", "mypy"} & set(calls[0])


def test_the_requirements_pin_all_that_any_command_installs():
    pins = (run.ROOT / "requirements.txt").read_text(encoding="ascii")
    groups = {"lint", *(group for needs in run.NEEDS.values() for group in needs)}
    names = {re.split("[=><]", name)[0] for group in groups for name in run.packages(group)}
    assert [name for name in names if f"\n{name}==" not in pins] == []


def test_scripts_are_served_as_scripts_whatever_the_system_says(tmp_path, monkeypatch):
    monkeypatch.setattr(mimetypes, "guess_type", lambda *_: ("text/plain", None))
    (tmp_path / "book.js").touch()
    with run.make_server(tmp_path, 0) as server:
        threading.Thread(target=server.handle_request).start()
        connection = HTTPConnection("127.0.0.1", server.server_port)
        connection.request("GET", "/book.js")
        assert connection.getresponse().getheader("Content-Type") == "text/javascript"
        connection.close()


def test_a_lecturer_s_command_runs_where_they_stand_and_imports_nothing_there(
    tmp_path, monkeypatch
):
    installed = []
    monkeypatch.setattr(run.Environment, "executable", sys.executable)
    monkeypatch.setattr(run.Environment, "variables", os.environ)
    monkeypatch.setattr(run.Environment, "set_up", lambda self, *groups: installed.extend(groups))
    monkeypatch.setattr(sys, "argv", ["run.py", "assign", "class.txt", "one", "--topics", "odp"])
    monkeypatch.chdir(tmp_path)
    (tmp_path / "class.txt").write_text("Ann Lee\n")
    monkeypatch.setattr(run, "site_address", lambda: "https://example.org/book/")
    (tmp_path / "numpy.py").write_text("raise SystemExit(3)")
    with pytest.raises(SystemExit, match="0"):
        run.main()
    assert (tmp_path / "one" / "answer-key.csv").is_file()
    (sheet,) = (tmp_path / "one").rglob("tasks.txt")
    assert sheet.read_text(encoding="utf-8").endswith("\nhttps://example.org/book/\n")
    assert set(run.packages(*installed)) < set(run.packages("book"))


@pytest.mark.parametrize("options", [["--pyodide", "copy"], ["--pyodide=copy"]])
def test_a_folder_of_pyodide_is_named_from_where_the_user_stands(tmp_path, monkeypatch, options):
    calls = []
    monkeypatch.setattr(
        run.Environment, "python", lambda self, *given, failure: calls.append(given)
    )
    monkeypatch.chdir(tmp_path)
    run.build(*options)
    assert calls[0][1:] == ("--pyodide", str(tmp_path / "copy"))


@pytest.mark.parametrize(
    ("log", "cause"),
    [
        ("ERROR: Failed building wheel for turbohtml", "no ready-made build"),
        ("ERROR: No matching distribution found for x==1", "no ready-made build"),
        ("NewConnectionError(...)\nERROR: No matching distribution found for x", "network"),
    ],
)
def test_a_failed_install_is_not_always_blamed_on_the_network(log, cause):
    assert cause in run.install_advice(log)
