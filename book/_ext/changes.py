"""What has changed since the last build that ended without a warning, so that only that is redone.

An edit to prose touches one page. An edit to the book's *shape*, which is all that one page shows
of another, can renumber any page, so then the site is made afresh.
"""

import hashlib
import json
import re
import shutil
from pathlib import Path

from cells.records import digest, read_record
from outline.addresses import read_address
from outline.contents import ROOT, read_text, read_title
from outline.tables import read_source
from slides.sources import deck_paths

#: What every page depends on. A notebook copies the entries of references.md.
_COMMON = """_config.yml pyproject.toml requirements.txt lib/bayesreserve/__init__.py book/_ext
book/_static book/_moved book/route.yml book/plans.yml book/references.md"""
#: Labels with the line that they name, and whatever takes a number.
_NUMBERED = re.compile(
    r"(?m)^\([\w-]+\)=\s*.*|^ *:(?:label|name|nonumber):.*|\$\$ *\([\w:-]+\)"
    r"|\{(?:prf:(?!ref)\w+|exercise|solution|figure|table|math)[\w-]*\}.*|\\begin\{(?:equation|align)\}"
)


def _hash(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def read_shape(toc: Path, pages: list[str]) -> str:
    texts = [read_text(page) for page in pages]
    linked = {name for text in texts for name in re.findall(r"([\w-]+)\.md#", text)}
    seen = [
        [read_title(page), _NUMBERED.findall(text)]
        + (re.findall(r"(?m)^##+ .*", text) if Path(page).name in linked else [])
        for page, text in zip(pages, texts, strict=True)
    ]
    common = digest([toc, *(ROOT / name for name in _COMMON.split())])
    addresses = [read_address(name) for name in ("site", "repository")]
    return _hash(str(ROOT), common, addresses, [path.name for path in deck_paths()], seen)


class Changes:
    """A build's memory, which is kept beside Sphinx's own.

    ``outdated`` has the pages and the decks' files whose sources or outputs have changed, and
    ``laid_out`` the pages that Sphinx has written in this build, which may be more.
    """

    def __init__(self, site: Path, memory: Path, toc: Path, pages: list[str]) -> None:
        self.site, self.memory, self.pages = site, memory, pages
        self.laid_out: set[str] = set()
        self._shape = _hash(str(site), read_shape(toc, pages))
        self._now = {p: _hash(read_source(p), read_record(p).get("outputs")) for p in pages}
        self._now |= {path.name: digest([path]) for path in deck_paths()}
        try:
            shape, self._done = json.loads((memory / "changes.json").read_text(encoding="utf-8"))
        except (OSError, ValueError):
            shape = None
        if shape != self._shape or not (site / "index.html").exists():
            self._start_afresh()
        self.outdated = {name for name, now in self._now.items() if self._done.get(name) != now}
        # Until this build ends well, the next must do all its work again, and repeat its warnings.
        self._redo(*self.outdated)

    def note(self, page: str) -> None:
        """Sphinx is writing this page."""
        self.laid_out.add(page)
        if page in self._done:
            self._redo(page)

    def remember(self) -> None:
        self._done = self._now
        self._redo()

    def _redo(self, *names: str) -> None:
        self._done = {name: done for name, done in self._done.items() if name not in names}
        self.memory.mkdir(parents=True, exist_ok=True)
        text = json.dumps([self._shape, self._done])
        (self.memory / "changes.json").write_text(text, encoding="utf-8")

    def _start_afresh(self) -> None:
        self._done = {}
        (self.memory / "environment.pickle").unlink(missing_ok=True)
        if (self.site / ".buildinfo").exists():  # so it is a site, and not some other folder
            shutil.rmtree(self.site)
        self.site.mkdir(parents=True, exist_ok=True)
