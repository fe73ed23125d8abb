"""The package as others get it: installed elsewhere, from a wheel or from a git URL."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PROGRAM = """
import sys
import bayesreserve as br
from bayesreserve import teaching

assert br.__file__.startswith(sys.argv[1]), br.__file__
assert not {"matplotlib", "ipywidgets", "openpyxl", "scipy.stats"} & set(sys.modules)
for name in br.datasets():
    br.load(name)
assert teaching.compare_printed("merz_wuthrich", "table_4").verdict == "agrees"
teaching.Widget("", [teaching.Slider("x", "x", [1])], lambda x: teaching.View()).to_html()
print(len(br.datasets()), round(br.chain_ladder(br.load("taylor_ashe")).total_reserve))
"""


def run(*command, cwd, **options):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wheel(folder):
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    """A repository of the working tree, so that the test also runs on a downloaded copy."""
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    for name in ("lib", "data"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore", ".gitattributes"):
        shutil.copy(ROOT / name, folder)
    run("git", "init", cwd=folder)
    run("git", "add", ".", cwd=folder)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    run("git", *identity, "-c", "commit.gpgsign=false", "commit", "-m", "Copy", cwd=folder)
    return f"git+{folder.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_installed_package_works_with_its_data(source, tmp_path):
    import bayesreserve as br

    target = tmp_path / "installed"
    pip = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-index",
        "--no-deps",
        "--no-build-isolation",
    ]
    run(*pip, "--target", target, source(tmp_path / "source"), cwd=tmp_path)
    environment = dict(os.environ, PYTHONPATH=str(target))
    output = run(sys.executable, "-c", PROGRAM, target, cwd=tmp_path, env=environment)
    assert output.split() == [str(len(br.datasets())), "18680856"]
