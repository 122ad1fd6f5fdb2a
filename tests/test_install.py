"""The package as users get it: built from the sdist or fetched by git, and run away from the checkout.

Dependencies are borrowed from the environment of the tests, so that nothing is downloaded.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from support.tools import require_program, unavailable

WHAT_RUNS = """
import planarlabels, planarlabels_decoder as decoder
print(decoder.IMPLEMENTATION)
print(planarlabels.__file__, decoder.__file__, decoder.sqlite_extension_path(), sep="\\n")
"""


def run(*command, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture
def source(pytestconfig, tmp_path):
    """A copy of the files that git would commit, so that nothing built in the checkout helps."""
    git, root = require_program("git"), pytestconfig.rootpath
    if not (root / ".git").exists():
        unavailable("the source is not a git checkout")
    listing = run(git, "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=root)
    for name in listing.split("\0"):
        if (root / name).is_file():
            (tmp_path / "source" / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(root / name, tmp_path / "source" / name)
    return tmp_path / "source"


def wheel_from_sdist(source):
    # Given no flag for either, `build` makes the sdist and then the wheel from that.
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", source.parent / "dist", source)
    (wheel,) = (source.parent / "dist").glob("*.whl")
    return wheel


def git_url(source):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for step in (["init"], ["add", "."], ["commit", "-m", "Snapshot"]):
        run("git", *identity, *step, cwd=source)
    return f"git+{source.as_uri()}"


def new_environment(folder):
    venv.create(folder, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(folder)}))
    # A plain path in a .pth file does not run that folder's .pth files, so the editable install stays out.
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return folder / "bin"


@pytest.mark.parametrize("package", [wheel_from_sdist, git_url])
def test_an_installed_copy_runs_the_main_job(source, tmp_path, package):
    requirement, programs = package(source), new_environment(tmp_path / "environment")
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    outside = {"cwd": tmp_path, "env": {**variables, "PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"}}
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir", "--ignore-installed"]
    run(programs / "python", "-m", "pip", "install", *offline, requirement, **outside)
    examples = shutil.move(source / "examples", tmp_path / "examples")
    shutil.rmtree(source)

    implementation, *files = run(programs / "python", "-c", WHAT_RUNS, **outside).splitlines()
    assert implementation == "c"
    assert all(Path(file).is_relative_to(programs.parent) for file in files)
    demo = run("sh", examples / "demo.sh", "demo", **outside)
    answer = run(programs / "planarlabels", "query", "demo/town.labels", 206, 219, **outside)
    assert f"home to station: {float(answer):.0f} m" in demo
