"""Record a release in a new folder beside this file. docs/maintaining.md says when.

``python tests/release/record.py NAME CHECKOUT`` takes the library and the built book of a checkout.
A record is never replaced.
"""

import hashlib
import json
import re
import shutil
import sys
import tempfile
import tomllib
import zipfile
from importlib import import_module
from pathlib import Path

HERE = Path(__file__).parent


def releases():
    return sorted(path.parent.name for path in HERE.glob("*/names.json"))


def read(release, name="names.json"):
    return json.loads((HERE / release / name).read_text(encoding="utf-8"))


def fingerprint(root):
    """A digest of the library's files and its data, which is the same on every system."""
    total = hashlib.sha256()
    paths = [path for folder in ("lib", "data") for path in (root / folder).rglob("*")]
    for name, path in sorted((path.relative_to(root).as_posix(), path) for path in paths):
        if path.is_file() and "__pycache__" not in name and "/." not in name:
            total.update(name.encode() + path.read_bytes().replace(b"\r\n", b"\n"))
    return total.hexdigest()


def read_names(root, notebooks):
    import bayesreserve as br
    import usage
    from bayesreserve.teaching import exercises

    site = root / "_build" / "html"
    anchors = {}
    for path in sorted((site / "book").rglob("*.html")):
        html = path.read_text(encoding="utf-8")
        article = html[html.index("<article") : html.rindex("</article>")]
        found = re.findall(r'<(?:section|div|span|p|dt)\b[^>]*? id="(?!br-|id\d)([^"]+)"', article)
        forwarded = re.search(r"new Map\((.*?)\), follow", html)
        found += dict(json.loads(forwarded[1])) if forwarded else []
        anchors[path.relative_to(site / "book").with_suffix("").as_posix()] = found
    modules = {path: import_module(path) for path in usage.module_paths()}
    listed = [a for a in anchors["api"] if a.rpartition(".")[0] in {"bayesreserve", *modules}]
    project = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    keys = [key for chapter in exercises.chapters() for key in exercises.questions(chapter)]
    others = [path.relative_to(site).as_posix() for path in sorted(site.glob("slides/*.html"))]
    cells = [code for each in usage.read_cells(notebooks).values() for code in each]
    return {
        "version": project.get("version") or br.__version__,
        "fingerprint": fingerprint(root),
        "pages": " ".join(anchors),
        "slides": " ".join(others),
        "data": " ".join(br.datasets()),
        "exercises": " ".join(keys),
        "names": {name: " ".join(usage.offered(usage.resolve(name))) for name in listed},
        "modules": {path: " ".join(getattr(m, "__all__", ())) for path, m in modules.items()},
        **usage.indirect_use(cells),
        "anchors": {page: " ".join(dict.fromkeys(found)) for page, found in anchors.items()},
    }


def pack(archive, folder, paths):
    with zipfile.ZipFile(archive, "x", zipfile.ZIP_DEFLATED) as opened:
        for path in sorted(paths):
            opened.write(path, path.relative_to(folder))


def record(name, root):
    if (HERE / name).exists():
        sys.exit(f"{HERE / name} exists, and a record is never replaced.")
    sys.path.insert(0, str(root / "lib"))
    import numpy as np

    import calls

    with tempfile.TemporaryDirectory() as scratch:
        kept, draft = Path(scratch, "kept"), Path(scratch, name)
        for folder in (kept, draft):
            folder.mkdir()
        seeded = {key: np.ravel(call()).tolist() for key, call in calls.SEEDED.items()}
        rows = ",\n".join(f" {json.dumps(key)}: {json.dumps(row)}" for key, row in seeded.items())
        (draft / "seeded.json").write_text(f"{{\n{rows}\n}}\n", encoding="utf-8")
        calls.store(kept)
        calls.store_course(kept)
        pack(draft / "stored.zip", kept, kept.rglob("*.*"))
        downloads = root / "_build" / "html" / "downloads"
        pack(draft / "notebooks.zip", downloads, downloads.rglob("*.ipynb"))
        names = json.dumps(read_names(root, draft / "notebooks.zip"), indent=1, ensure_ascii=False)
        (draft / "names.json").write_text(f"{names}\n", encoding="utf-8")
        shutil.copytree(draft, HERE / name)


if __name__ == "__main__":
    record(sys.argv[1], Path(sys.argv[2]).resolve())
