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


def install_afresh(requirement, folder):
    venv.create(folder, clear=True, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(folder)}))
    # A plain path in a .pth file does not run that folder's .pth files, so the editable install stays out.
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir", "--ignore-installed"]
    run(folder / "bin" / "python", "-m", "pip", "install", *offline, requirement)
    # Numba knows a source file by its path, size and time. So the second install need not compile again.
    for file in packages.glob("planarlabels/**/*.py"):
        os.utime(file, (1e9, 1e9))


def test_an_installed_copy_runs_the_main_job(source, tmp_path, monkeypatch):
    environment = tmp_path / "environment"
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setenv("PATH", str(environment / "bin"), prepend=os.pathsep)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "compiled"))
    for requirement in (git_url(source), wheel_from_sdist(source)):
        install_afresh(requirement, environment)
        implementation, *files = run("python", "-c", WHAT_RUNS).splitlines()
        assert implementation == "c"
        assert all(Path(file).is_relative_to(environment) for file in files)
        demo = run("sh", source / "examples" / "demo.sh", "demo")
        answer = run(environment / "bin" / "planarlabels", "query", "demo/town.labels", 206, 219)
        assert f"home to station: {float(answer):.0f} m" in demo
        shutil.rmtree("demo")
