import os
from pathlib import Path

import pytest

if "PYTEST_XDIST_WORKER" in os.environ:  # each process has one core to itself
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="also run the exhaustive checks")
    parser.addoption("--site", type=Path, help="test this built site as it is, and build none")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    if not config.getoption("--all"):
        slow = [item for item in items if item.get_closest_marker("exhaustive")]
        config.hook.pytest_deselected(items=slow)
        items[:] = [item for item in items if not item.get_closest_marker("exhaustive")]
