"""Build, read, test or open the book. Needs nothing but Python 3.11 or later.

python run.py              build the book and serve it on this computer
python run.py build        only build it, into _build/html
python run.py build PAGE   build one chapter or page, such as primer, into _build/preview
python run.py build --pyodide FOLDER   also bundle Pyodide, so that the site needs no other host
python run.py test         test the library and the built book; further arguments go to pytest
python run.py test --all   also the exhaustive checks in the browser, of the notebooks and the PDF
python run.py slides 2     make one meeting's deck and sheet, or list what a PAGE offers to decks
python run.py lab          open the lessons in JupyterLab
python run.py pdf          make the whole book as one PDF

For lecturers (each has --help):
python run.py assign CLASS_LIST FOLDER   write an assignment for each student, and the key
python run.py mark FOLDER RETURNED       mark the returned forms: a gradebook, and feedback
python run.py exam FOLDER                write a two-hour paper and its mark scheme
"""

import argparse
import contextlib
import functools
import hashlib
import io
import os
import re
import subprocess
import sys
from dataclasses import dataclass
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

ROOT = Path(__file__).resolve().parent
SITE = ROOT / "_build" / "html"
PORT = 8000
COURSE = ("assign", "mark", "exam")
#: The dependency groups of pyproject.toml that each command needs.
NEEDS = {
    "serve": ["book"],
    "build": ["book"],
    "slides": ["book"],
    "lab": ["lab"],
    "pdf": ["book", "pdf"],
    "test": ["book", "pdf", "test"],
    **{verb: ["library"] for verb in COURSE},
}


def say(message: str) -> None:
    print(f"==> {message}", flush=True)


def packages(group: str) -> list[str]:
    """What a dependency group names, with what the library itself requires."""
    import tomllib  # not at the top, so that an older Python gets as far as its message

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    groups = project["dependency-groups"] | {"library": []}
    return [*project["project"]["dependencies"], *groups[group]]


def install_advice(log: str) -> str:
    """What pip's log says went wrong."""
    offline = re.search("(?i)connection|proxy|timed out|ssl ?error|name resolution", log)
    if not offline and re.search(
        "(?i)building wheel|build wheel|No matching dist|metadata-gen", log
    ):
        return (
            "One of them, named above, has no ready-made build for this computer and this Python. "
            "Try Python 3.12, or the x64 Python on Windows."
        )
    return "Check the network and run the command again."


@dataclass(frozen=True)
class Environment:
    """A virtual environment with the checkout's own library, which gains packages as needed."""

    folder: Path

    @property
    def executable(self) -> Path:
        return self.folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

    @property
    def variables(self) -> dict[str, str]:
        # Jupyter starts its kernels as "python", which must be this environment's.
        path = f"{self.executable.parent}{os.pathsep}{os.environ.get('PATH', '')}"
        variables = dict(os.environ, PYTHONUTF8="1", JUPYTER_PREFER_ENV_PATH="1", PATH=path)
        # A module is compiled when first used, not when installed, so the result must be kept.
        variables.pop("PYTHONDONTWRITEBYTECODE", None)
        return variables

    def python(self, *arguments: object, failure: str) -> None:
        """Run the environment's Python, and stop with an explanation if it fails."""
        if subprocess.call([self.executable, *map(str, arguments)], cwd=ROOT, env=self.variables):
            sys.exit(f"==> {failure}")

    def set_up(self, *groups: str) -> None:
        """Install those of the groups that are missing, at the versions in requirements.txt."""
        pins = b"".join((ROOT / n).read_bytes() for n in ("requirements.txt", "pyproject.toml"))
        wanted = hashlib.sha256(pins + os.fsencode(ROOT)).hexdigest()
        stamp = self.folder / "installed.txt"
        installed = stamp.read_text("ascii").split() if stamp.exists() else []
        if not self.executable.exists() or wanted not in installed:
            self.create()
            installed = [wanted]
        for group in groups:
            if group not in installed:
                say(f"Installing the packages for '{group}'. This is done once.")
                self.install(packages(group))
                installed.append(group)
                stamp.write_text("\n".join(installed), "ascii")

    def create(self) -> None:
        say(f"Making the environment {self.folder}")
        # The base interpreter, since this one may be in the folder that is about to be emptied.
        base = getattr(sys, "_base_executable", sys.executable)
        if subprocess.call([base, "-m", "venv", "--clear", self.folder]):
            sys.exit(
                f"==> Could not make the environment. Close any program that uses {self.folder}. "
                "On Debian or Ubuntu, install python3-venv."
            )
        # Python 3.11 reads a .pth file in the locale's encoding, so the path is given in ASCII.
        line = f"import sys; sys.path += {[str(ROOT / 'lib'), str(ROOT / 'book' / '_ext')]!a}\n"
        for pattern in ("Lib/site-packages", "lib/*/site-packages"):
            for folder in self.folder.glob(pattern):
                (folder / "bayesreserve.pth").write_text(line, "ascii")

    def install(self, names: list[str]) -> None:
        """Run pip, naming each package as it is fetched; show the rest only if it fails."""
        options = ["--disable-pip-version-check", "--no-compile", "--no-input"]
        command = [self.executable, "-m", "pip", "install", *options, "-c", "requirements.txt"]
        log = []
        with subprocess.Popen(
            [*map(str, command), *names],
            cwd=ROOT,
            env=self.variables | {"PYTHONUNBUFFERED": "1"},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        ) as pip:
            for line in pip.stdout or ():
                log.append(line)
                if line.startswith("Collecting "):
                    print(f"    fetching {line.split()[1]}", flush=True)
                elif line.startswith("Installing collected"):
                    print(f"    unpacking {line.count(',') + 1} packages", flush=True)
        if pip.returncode:
            print("".join(log[-25:]), file=sys.stderr)
            sys.exit(
                f"==> Could not install the packages. {install_advice(''.join(log))}"
                + " If a path is too long, move this folder nearer to the root of its drive."
                * (os.name == "nt")
            )


VENV = Environment(ROOT / ".venv")


def build(*options: str) -> None:
    given = [part for x in options for part in (x.split("=", 1) if x[:2] == "--" else [x])]
    if "--pyodide" in given[:-1]:  # the build runs in ROOT, and the folder is named from here
        at = given.index("--pyodide") + 1
        given[at] = os.path.abspath(os.path.expanduser(given[at]))
    VENV.python("book/_ext/build_site.py", *given, failure="The build failed; the cause is above.")


class QuietHandler(SimpleHTTPRequestHandler):
    # Windows takes these from its registry, which often has them wrong.
    extensions_map = SimpleHTTPRequestHandler.extensions_map | {
        ".html": "text/html",
        ".css": "text/css",
        ".js": "text/javascript",
        ".mjs": "text/javascript",
        ".wasm": "application/wasm",
        ".svg": "image/svg+xml",
    }

    def log_message(self, format: str, *args: object) -> None:
        """Keep the address, which the reader needs, from scrolling away."""


class Server(ThreadingHTTPServer):
    allow_reuse_address = os.name != "nt"  # on Windows it would take a port that is in use
    request_queue_size = 64  # a page asks for many files at once

    def handle_error(self, request: object, client_address: object) -> None:
        if not isinstance(sys.exception(), ConnectionError):  # the reader left the page
            raise


def make_server(folder: Path, port: int) -> ThreadingHTTPServer:
    """A server for this computer only: on the given port or, if that is taken, on any free one."""
    handler = functools.partial(QuietHandler, directory=str(folder))
    try:
        return Server(("127.0.0.1", port), handler)
    except OSError:
        return Server(("127.0.0.1", 0), handler)


def serve() -> None:
    with make_server(SITE, PORT) as server:
        say(f"Read the book at http://127.0.0.1:{server.server_port}/ (Ctrl+C stops the server).")
        server.serve_forever()


def lab(*options: str) -> None:
    # Without this setting JupyterLab would open the lessons as plain text.
    settings = VENV.folder / "share" / "jupyter" / "lab" / "settings"
    settings.mkdir(parents=True, exist_ok=True)
    (settings / "overrides.json").write_bytes(
        (ROOT / "book/_ext/notebooks/lab-settings.json").read_bytes()
    )
    say("Starting JupyterLab. Open a chapter's folder, then a lesson (Ctrl+C stops the server).")
    folder = [] if any("root_dir" in option for option in options) else ["--notebook-dir=book"]
    VENV.python("-m", "jupyterlab", *folder, *options, failure="JupyterLab stopped.")


def test(*options: str) -> None:
    if "--all" in options:
        VENV.set_up("lab")
    if set(options) <= {"--all"}:
        build()  # a test would do it too, but in silence
    VENV.python("-m", "pytest", "-n", "auto", *options, failure="Some tests did not pass.")


def site_address() -> str:
    import tomllib

    try:
        listed = tomllib.loads((ROOT / "addresses.toml").read_text(encoding="utf-8-sig"))
    except FileNotFoundError:
        listed = {}
    except tomllib.TOMLDecodeError as error:
        sys.exit(f"==> addresses.toml: {error}. An address stands in quotes.")
    return str(listed.get("site") or os.environ.get("BAYESRESERVE_SITE", ""))


def course(*arguments: str) -> None:
    """Run a lecturer's command where the lecturer stands, so that paths start from there."""
    if arguments[0] == "assign":
        arguments = ("assign", f"--site={site_address()}", *arguments[1:])
    # -P keeps that folder's own files, which may be students', from being imported.
    command = [str(VENV.executable), "-P", "-m", "bayesreserve.teaching.course", *arguments]
    sys.exit(subprocess.call(command, env=VENV.variables))


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a folder's name may be outside the code page
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("verb", nargs="?", default="serve", choices=list(NEEDS))
    parser.add_argument("more", nargs=argparse.REMAINDER, help="the command's own arguments")
    chosen = parser.parse_args()
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is what an older Python would run)
        sys.exit(f"This needs Python 3.11 or later; you have {sys.version.split()[0]}.")
    if chosen.more and chosen.verb in ("serve", "pdf"):
        parser.error(f"{chosen.verb} takes no further arguments")
    VENV.set_up(*NEEDS[chosen.verb])
    if chosen.verb in COURSE:
        course(chosen.verb, *chosen.more)
    elif chosen.verb == "test":
        test(*chosen.more)
    elif chosen.verb == "slides":
        VENV.python("-m", "slides.decks", *chosen.more, failure="The cause is above.")
    elif chosen.verb == "lab":
        lab(*chosen.more)
    else:
        build(*chosen.more)
    if chosen.verb == "serve":
        serve()
    elif chosen.verb == "pdf":
        VENV.python("-m", "pdf.make_pdf", failure="The PDF was not made; the cause is above.")


if __name__ == "__main__":
    with contextlib.suppress(KeyboardInterrupt):
        main()
