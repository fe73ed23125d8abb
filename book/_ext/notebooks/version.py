"""A downloaded notebook's first cell, which says what to install if the library is too old."""

from nbformat import NotebookNode, v4

from outline.addresses import read_address

# The library's first releases have no __version__.
_CHECK = """\
# Checks that your copy of the book's library is new enough.
try:
    from bayesreserve import __version__ as _have
except ImportError:
    _have = "0"
if [int(part) for part in _have.split(".")[:3] if part.isdigit()] < {wanted}:
    raise ImportError(
        "This notebook needs bayesreserve {version} or later. {advice}"
        "Run this in a new cell, and then restart the kernel:\\n"
        "%pip install --upgrade {source}"
    )"""


def version_check(wheel: str) -> NotebookNode:
    version, site = wheel.split("-")[1], read_address("site")
    advice = f"Save {wheel}, from the book's site, in this notebook's folder. "
    code = _CHECK.format(
        wanted=[int(part) for part in version.split(".")],
        version=version,
        advice="" if site else f'"\n        "{advice}"\n        "',
        source=f"{site}downloads/{wheel}" if site else wheel,
    )
    metadata = {"tags": ["version"], "jupyter": {"source_hidden": True}}
    return v4.new_code_cell(code, metadata=metadata)
