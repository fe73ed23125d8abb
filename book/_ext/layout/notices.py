"""Copy the licences that book/notices.md links to, from the packages that the site draws on."""

import importlib.metadata
import re

from changes import Changes
from outline.contents import read_text

#: Licences whose text does not come with what they cover, and a package's file that has it.
_STANDARD = {"Apache-2.0": ("packaging", "LICENSE.APACHE"), "MPL-2.0": ("pathspec", "LICENSE")}


def licence_text(name: str) -> str:
    package, file = _STANDARD.get(name, (name, ""))
    files = importlib.metadata.distribution(package).files or []
    found = [f for f in files if ".dist-info" in f.parts[0] and f.name.startswith(file or "LICEN")]
    if not found:
        raise FileNotFoundError(f"The package {package} has no licence file, for book/notices.md.")
    return "\n\n".join(f.read_text(encoding="utf-8") for f in found)


def copy_licences(changes: Changes) -> None:
    if "notices" in changes.laid_out:
        (changes.site / "notices").mkdir(exist_ok=True)
        for name in set(re.findall(r'"\.\./notices/([\w.-]+)\.txt"', read_text("notices"))):
            path = changes.site / "notices" / f"{name}.txt"
            path.write_text(licence_text(name), encoding="utf-8")
