"""Build the site with warnings as errors, or a preview of some of its pages."""

import hashlib
import shutil
import sys
from pathlib import Path
from typing import Any

from jupyter_book.sphinx import build_sphinx

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "_build"
SITE = BUILD / "html"


def fingerprint() -> str:
    """A digest of all that the site is made from. Sphinx alone would miss a change in lib/."""
    digest = hashlib.sha256()
    names = ("_config.yml", "_toc.yml", "requirements.txt", "pyproject.toml", "README.md")
    paths = [ROOT / name for name in names]  # the last two go into the wheel
    for folder in ("book", "lib", "data"):
        paths += sorted((ROOT / folder).rglob("*"))
    for path in paths:
        parts = path.relative_to(ROOT).parts
        if path.is_file() and not any(p.startswith(".") or p == "__pycache__" for p in parts):
            digest.update("/".join(parts).encode() + path.read_bytes())
    return digest.hexdigest()


def sphinx(output: Path, overrides: dict[str, Any]) -> None:
    """Build from nothing into ``output``; leave the program if there is any warning."""
    for stale in (output, output.parent / ".doctrees"):
        shutil.rmtree(stale, ignore_errors=True)
    failure = build_sphinx(
        ROOT,
        output,
        doctreedir=output.parent / ".doctrees",
        noconfig=True,
        path_config=str(ROOT / "_config.yml"),
        confoverrides={
            "external_toc_path": str(ROOT / "_toc.yml"),
            "latex_individualpages": False,  # Jupyter Book requires it to be given
            **overrides,
        },
        builder="html",
        warningiserror=True,
        keep_going=True,
        quiet=True,
    )
    if failure:
        sys.exit(str(failure) if isinstance(failure, Exception) else 1)


def build_site() -> Path:
    """Bring _build/html up to date."""
    stamp, wanted = BUILD / "built-from.txt", fingerprint()
    if (SITE / "index.html").exists() and stamp.exists() and stamp.read_text() == wanted:
        print(f"==> The book in {SITE} is up to date.", flush=True)
        return SITE
    print("==> Building the book. Every cell is run, which takes a few minutes.", flush=True)
    stamp.unlink(missing_ok=True)
    sphinx(SITE, {})
    stamp.write_text(wanted)
    print(f"==> Built. The book starts at {SITE / 'index.html'}", flush=True)
    return SITE


def preview(page: str) -> None:
    """Build one page. Its links to other chapters cannot be checked, and are left dead."""
    name = Path(page).stem
    if not (ROOT / "book" / f"{name}.md").exists():
        sys.exit(f"There is no page book/{name}.md.")
    folder = BUILD / "preview" / name
    folder.mkdir(parents=True, exist_ok=True)
    others = [other for other in ("references", "notation") if other != name]
    chapters = "".join(f"  - file: book/{other}\n" for other in others)
    (folder / "_toc.yml").write_text(f"format: jb-book\nroot: book/{name}\nchapters:\n{chapters}")
    overrides = {
        "external_toc_path": str(folder / "_toc.yml"),
        "include_patterns": [f"book/{each}.md" for each in (name, *others)],
        "suppress_warnings": ["myst.xref_missing", "ref.doc", "ref.ref"],
    }
    sphinx(folder / "html", overrides)
    print(f"==> Built {folder / 'html' / 'book' / name}.html")


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        preview(argument)
    if len(sys.argv) == 1:
        build_site()
