"""Where the site and its repository are, from addresses.toml. run.py reads the same file."""

import os
import re
import tomllib

from outline.contents import ROOT, OutlineError


def read_address(name: str) -> str:
    """The address of the "site", which ends in a slash, or of the "repository"; "" if it has none.

    Where the file leaves one blank, the variable BAYESRESERVE_SITE or BAYESRESERVE_REPOSITORY fills
    it in. That is how a fork's workflow gives its own.
    """
    path = ROOT / "addresses.toml"
    try:
        listed = tomllib.loads(path.read_text(encoding="utf-8-sig")) if path.exists() else {}
    except tomllib.TOMLDecodeError as error:
        raise OutlineError(f"addresses.toml: {error}. An address stands in quotes.") from None
    address = str(listed.get(name) or os.environ.get(f"BAYESRESERVE_{name.upper()}", "")).strip()
    if address and not re.fullmatch(r"https?://[\w.~:/%+@-]+", address):
        raise OutlineError(
            f"addresses.toml: the {name} is {address!r}, and must be like https://example.org/book."
        )
    return address and address.rstrip("/") + "/" * (name == "site")
