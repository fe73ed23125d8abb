"""What has been released keeps working: see docs/maintaining.md."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import bayesreserve as br
import record
import usage
from bayesreserve.teaching import exercises

ROOT = Path(__file__).parents[2]
each_release = pytest.mark.parametrize("release", record.releases())


def kept(released, now):
    """Whether the released words are all there still, in their order."""
    return [word for word in now if word in released.split()] == released.split()


@each_release
def test_a_released_name_keeps_its_arguments_and_attributes(release):
    names = record.read(release)["names"]
    assert [n for n in names if not kept(names[n], usage.offered(usage.resolve(n)))] == []


@each_release
def test_pages_data_sets_and_exercise_keys_stay(release):
    released = record.read(release)
    keys = {key for chapter in exercises.chapters() for key in exercises.questions(chapter)}
    assert set(released["exercises"].split()) <= keys
    assert [p for p in released["pages"].split() if not (ROOT / f"book/{p}.md").exists()] == []
    assert set(released["data"].split()) <= set(br.datasets())


def test_whatever_is_exported_is_in_the_reference():
    reference = (ROOT / "book" / "api.md").read_text(encoding="utf-8").replace("()", "").split()
    assert [n for n in br.__all__ if not {n, f"bayesreserve.{n}"} & set(reference)] == []


@each_release
def test_a_released_module_imports_with_its_names(release):
    for path, names in record.read(release)["modules"].items():
        module = import_module(path)
        assert [name for name in names.split() if not hasattr(module, name)] == [], path


@each_release
def test_a_released_notebook_finds_each_name_and_its_calls_fit(release):
    notebooks = usage.read_cells(record.HERE / release / "notebooks.zip")
    assert {n: f for n, cells in notebooks.items() if (f := usage.faults("\n".join(cells)))} == {}


@each_release
def test_the_members_and_labels_that_released_notebooks_use_stay(release):
    released = record.read(release)
    for name, used in released.get("members", {}).items():
        now = usage.members(usage.resolve(name))
        assert [m for m in used if m not in now or not kept(used[m], now[m])] == [], name
    assert set(released.get("labels", [])) - usage.library_texts() == set()


@pytest.mark.parametrize(
    "code",
    [
        "from bayesreserve.teaching.figures.renamed import anything",
        "from bayesreserve.models.capital.formulas import renamed",
        "from bayesreserve.models.capital import formulas\nformulas.renamed",
        "import bayesreserve as br\nbr.backtest.renamed()",
        "import bayesreserve as br\nbr.chain_ladder(paid, renamed=1)",
    ],
)
def test_the_reading_of_a_notebook_notices_what_is_gone(code):
    assert "renamed" in usage.faults(code)[0]


@each_release
def test_a_changed_library_does_not_keep_a_released_version(release):
    released = record.read(release)
    assert released["version"] != br.__version__ or released["fingerprint"] == record.fingerprint(
        ROOT
    ), "The library or its data have changed: raise __version__. See docs/maintaining.md."


def test_every_form_of_import_finds_a_moved_module_in_a_new_process():
    program = """
import bayesreserve as br
assert br.models.gibbs.sweeps and br.models.chain_ladder.mack_moments
import bayesreserve.teaching.assignments as old
from bayesreserve.teaching import widget
from bayesreserve.teaching.course import assignments
from bayesreserve.models.hertig import *
assert old is assignments and widget.Widget is br.teaching.Widget and hertig is br.hertig
assert not hasattr(br.models, "nothing") and not hasattr(br.models.odp, "nothing")
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
