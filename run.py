"""Build, read, test or open the book. Needs nothing but Python 3.11 or later.

python run.py              build the book and serve it on this computer
python run.py build        only build it, into _build/html
python run.py build PAGE   build one page, such as primer, into _build/preview
python run.py test         run the tests; further arguments go to pytest
python run.py lab          open the chapters in JupyterLab
python run.py pdf          make the whole book as one PDF
"""

import argparse
import contextlib
import functools
import hashlib
import os
import subprocess
import sys
from dataclasses import dataclass
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

ROOT = Path(__file__).resolve().parent
SITE = ROOT / "_build" / "html"
PORT = 8000


def say(message: str) -> None:
    print(f"==> {message}", flush=True)


@dataclass(frozen=True)
class Environment:
    """A virtual environment with some pinned packages and the checkout's own library."""

    folder: Path
    requirements: Path

    @property
    def executable(self) -> Path:
        return self.folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

    def python(self, *arguments: object, failure: str) -> None:
        """Run the environment's Python, and stop with an explanation if it fails."""
        variables = dict(os.environ, PYTHONUTF8="1", JUPYTER_PREFER_ENV_PATH="1")
        # Jupyter starts its kernels as "python", which must be this environment's.
        variables["PATH"] = f"{self.executable.parent}{os.pathsep}{os.environ.get('PATH', '')}"
        if subprocess.call([self.executable, *map(str, arguments)], cwd=ROOT, env=variables):
            sys.exit(f"==> {failure}")

    def set_up(self) -> None:
        """Make the environment, unless it is already the one that the project's files describe."""
        sources = sorted({self.requirements, ROOT / "requirements.txt", ROOT / "pyproject.toml"})
        described = b"".join(path.read_bytes() for path in reversed(sources))
        wanted = hashlib.sha256(described + os.fsencode(ROOT)).hexdigest()
        stamp = self.folder / "installed.txt"
        if self.executable.exists() and stamp.exists() and stamp.read_text() == wanted:
            return
        say(f"Setting up {self.folder}. This takes a few minutes, the first time only.")
        if subprocess.call([sys.executable, "-m", "venv", "--clear", self.folder]):
            sys.exit("==> Could not make the environment. On Debian, install python3-venv.")
        install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        failure = "Could not install the packages. Check the network and run the command again."
        self.python(*install, "-r", self.requirements, failure=failure)
        self.python(*install, "--no-deps", "--no-build-isolation", "-e", ".", failure=failure)
        stamp.write_text(wanted)


VENV = Environment(ROOT / ".venv", ROOT / "requirements.txt")


def build(*pages: str) -> None:
    VENV.python("book/_ext/build_site.py", *pages, failure="The build failed; the cause is above.")


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: object) -> None:
        """Keep the address, which the reader needs, from scrolling away."""


def make_server(folder: Path, port: int) -> ThreadingHTTPServer:
    """A server for this computer only: on the given port or, if that is taken, on any free one."""
    handler = functools.partial(QuietHandler, directory=str(folder))
    try:
        return ThreadingHTTPServer(("127.0.0.1", port), handler)
    except OSError:
        return ThreadingHTTPServer(("127.0.0.1", 0), handler)


def serve() -> None:
    with make_server(SITE, PORT) as server:
        say(f"Read the book at http://127.0.0.1:{server.server_port}/ (Ctrl+C stops the server).")
        server.serve_forever()


def lab(*options: str) -> None:
    # Without this setting JupyterLab would open the chapters as plain text.
    settings = VENV.folder / "share" / "jupyter" / "lab" / "settings"
    settings.mkdir(parents=True, exist_ok=True)
    (settings / "overrides.json").write_bytes((ROOT / "book/_ext/lab-settings.json").read_bytes())
    say("Starting JupyterLab. Double-click a chapter, such as primer.md (Ctrl+C stops the server).")
    folder = [] if any("root_dir" in option for option in options) else ["--notebook-dir=book"]
    VENV.python("-m", "jupyterlab", *folder, *options, failure="JupyterLab stopped.")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    verbs = ["serve", "build", "test", "lab", "pdf"]
    parser.add_argument("verb", nargs="?", default="serve", choices=verbs)
    parser.add_argument("more", nargs=argparse.REMAINDER, help="for build, test and lab")
    chosen = parser.parse_args()
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is what an older Python would run)
        sys.exit(f"This needs Python 3.11 or later; you have {sys.version.split()[0]}.")
    if chosen.more and chosen.verb in ("serve", "pdf"):
        parser.error(f"{chosen.verb} takes no further arguments")
    VENV.set_up()
    if chosen.verb == "test":
        VENV.python("-m", "pytest", *chosen.more, failure="Some tests did not pass.")
    elif chosen.verb == "lab":
        lab(*chosen.more)
    else:
        build(*chosen.more)
    if chosen.verb == "serve":
        serve()
    elif chosen.verb == "pdf":
        VENV.python("book/_ext/make_pdf.py", failure="The PDF was not made; the cause is above.")


if __name__ == "__main__":
    with contextlib.suppress(KeyboardInterrupt):
        main()
