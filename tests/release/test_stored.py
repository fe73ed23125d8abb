"""What users of a release have: its seeds' figures, its files and its notebooks."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bayesreserve as br
import calls
import record
import usage
from bayesreserve.teaching.course.assignments import mark, write_assignments
from cells.records import RUNNER

RELEASES = record.releases()
ROUNDING = 1e-7  # sums are taken in another order; another draw would differ in the third digit


def names_in(release, archive):
    with zipfile.ZipFile(record.HERE / release / archive) as opened:
        return opened.namelist()


@pytest.fixture(scope="module", params=RELEASES)
def then(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("then")
    with zipfile.ZipFile(record.HERE / request.param / "stored.zip") as archive:
        archive.extractall(folder)
    return folder


@pytest.fixture(scope="module")
def now(tmp_path_factory):
    folder = tmp_path_factory.mktemp("now")
    calls.store(folder)
    return folder


@pytest.mark.parametrize("name", calls.SEEDED)
def test_a_seed_keeps_its_figures(name):
    figures = np.ravel(calls.SEEDED[name]())
    for seeded in (record.read(release, "seeded.json") for release in RELEASES):
        if name in seeded:
            np.testing.assert_allclose(figures, seeded[name], rtol=ROUNDING)


@pytest.mark.parametrize("release", RELEASES)
def test_no_seeded_call_is_dropped(release):
    assert record.read(release, "seeded.json").keys() <= calls.SEEDED.keys()


@pytest.mark.parametrize(
    "name", ["triangle.csv", "triangle.xlsx", "result.xlsx", "comparison.xlsx"]
)
def test_an_exported_triangle_opens_whole(then, name):
    sheet = {} if name.startswith("triangle") else {"sheet": "triangle"}
    read = br.read_triangle(then / name, **sheet)
    np.testing.assert_array_equal(read.values, calls.PAID.values)
    assert list(read.origins) == list(calls.PAID.origins)


def test_the_same_call_writes_the_same_tables(then, now):
    names = [path.relative_to(now) for path in now.rglob("*.*") if path.suffix != ".txt"]
    names = [name for name in names if (then / name).exists()]
    assert {path.name for path in then.glob("*.*")} <= set(map(str, names))
    for name in names:
        assert_same_tables(then, now, name.as_posix())


def assert_same_tables(then, now, name):
    def tables(path):
        if path.suffix == ".csv":
            return {"": pd.read_csv(path)}
        return pd.read_excel(path, sheet_name=None)

    old, new = tables(then / name), tables(now / name)
    for sheet in old.keys() - {"notes"}:  # their wording may improve
        table = new[sheet]
        if name.startswith("comparison"):  # it gains a row with each new method
            table = table[table.iloc[:, 0].isin(old[sheet].iloc[:, 0])].reset_index(drop=True)
        pd.testing.assert_frame_equal(table, old[sheet], rtol=ROUNDING)


def test_an_exported_result_with_judgments_opens_whole(tmp_path):
    with zipfile.ZipFile(record.HERE / "5461e67" / "stored.zip") as archive:
        read = br.read_triangle(archive.extract("judgments.xlsx", tmp_path), sheet="triangle")
    np.testing.assert_array_equal(read.values, calls.PAID.values)


def test_a_student_s_folder_opens_and_agrees_with_its_key(then, now):
    key = pd.read_csv(then / "class" / "answer-key.csv", index_col="folder")
    assert len(key) == len(calls.STUDENTS)
    for name, answers in key.iterrows():
        folder = Path("class", "students", name)
        fit = br.chain_ladder(br.read_triangle(then / folder / "paid.csv"))
        assert fit.total_reserve == pytest.approx(answers["1. total reserve"], rel=ROUNDING)
        tasks = [(root / folder / "tasks.txt").read_text(encoding="utf-8") for root in (then, now)]
        old, new = (text.strip().split("\n\n") for text in tasks)
        assert [paragraph for paragraph in new if paragraph in old] == old


def test_a_released_key_marks_forms_that_its_students_had_to_type(then, tmp_path):
    path = then / "class" / "answer-key.csv"
    assert set(mark(then / "class")["status"]) in ({"nothing returned"}, {"blank form"})
    key = pd.read_csv(path, index_col="folder").drop(columns=["student", "outcome", "seed"])
    key.iloc[1, -1] *= 2
    for folder, answers in key.iterrows():
        (tmp_path / folder).mkdir()
        answers.to_csv(tmp_path / folder / "mine.csv", header=False, float_format="%.4g")
    assert mark(tmp_path, key=path)["marks"].tolist() == [18, 17]


def test_a_released_key_serves_as_the_class_list_that_makes_its_forms(then, now, tmp_path):
    write_assignments(then / "class" / "answer-key.csv", tmp_path, seed=2026)
    keys = [(root / "answer-key.csv").read_bytes() for root in (tmp_path, now / "class")]
    assert keys[0] == keys[1]


def test_filled_forms_of_a_release_earn_the_marks_that_it_gave(tmp_path):
    for release in (r for r in RELEASES if "marks/gradebook.csv" in names_in(r, "stored.zip")):
        with zipfile.ZipFile(record.HERE / release / "stored.zip") as archive:
            archive.extractall(then := tmp_path / release)
        given = pd.read_csv(then / "marks" / "gradebook.csv")
        marked = mark(then / "returned", then / "course" / "answer-key.csv")
        assert marked["marks"].tolist() == given["marks"].tolist() == [55, 53]


def whole_notebooks(release):
    """A lesson's cells are all in its chapter's notebook, so that one is run."""
    return [(release, name) for name in names_in(release, "notebooks.zip") if "/" not in name]


@pytest.mark.exhaustive
@pytest.mark.parametrize(("release", "name"), [n for r in RELEASES for n in whole_notebooks(r)])
def test_a_released_notebook_runs_without_error_or_warning(release, name, tmp_path):
    cells = usage.read_cells(record.HERE / release / "notebooks.zip")[name]
    steps = [["cell", code] for code in cells]
    path = tmp_path / "record.json"
    path.write_text(json.dumps({"steps": steps}), encoding="utf-8")
    variables = os.environ | {"PYTHONUTF8": "1"}
    command = [sys.executable, RUNNER, path]
    done = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    outputs = json.loads(path.read_text(encoding="utf-8"))["outputs"]
    assert sum(map(bool, outputs)) > len(steps) / 2
