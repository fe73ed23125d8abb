import ast
from pathlib import Path

import pytest

import bayesreserve as br

PACKAGE = Path(br.__file__).parent


def imported_names(path):
    """Every part of every dotted name that a module imports."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for name in [getattr(node, "module", None) or "", *(a.name for a in node.names)]:
                yield from name.split(".")


@pytest.mark.parametrize(("layer", "above"), [("models", {"io", "teaching"}), ("io", {"teaching"})])
def test_imports_point_one_way(layer, above):
    paths = list((PACKAGE / layer).rglob("*.py"))
    assert paths and [path.name for path in paths if above & set(imported_names(path))] == []
