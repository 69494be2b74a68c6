"""A wheel and a git URL each install a package that runs the README's examples with no checkout.

pip fetches the build backend and the dependencies, so these run with `scripts/test --all` alone.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.examples import README, blocks
from tests.support import FIXTURES, ROOT


def call(*command, cwd=None):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(request, tmp_path_factory):
    """The working tree as a commit, so that what is not committed yet is tested too."""
    if not request.config.getoption("--all"):
        pytest.skip("installing runs with `scripts/test --all`")
    folder = tmp_path_factory.mktemp("repository")
    call("git", "init", folder)
    git = ("git", "--git-dir", folder / ".git", "--work-tree", ROOT)
    call(*git, "add", "--all", cwd=ROOT)
    author = ("-c", "user.name=test", "-c", "user.email=test@example.org")
    call(*git, *author, "commit", "--no-gpg-sign", "--message", "Snapshot", cwd=ROOT)
    call("git", "checkout", "--", ".", cwd=folder)
    return folder


@pytest.fixture(scope="module")
def environment(repository, tmp_path_factory):
    """It gets the declared dependencies and no others."""
    folder = tmp_path_factory.mktemp("environment")
    call(sys.executable, "-m", "venv", folder)
    yield folder
    shutil.rmtree(folder)


@pytest.fixture(params=["wheel", "git"])
def installed(request, repository, environment, tmp_path):
    pip = (environment / "bin" / "python", "-m", "pip")
    requirement = f"git+{repository.as_uri()}"
    if request.param == "wheel":
        call(*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, repository)
        (requirement,) = tmp_path.glob("*.whl")
    call(*pip, "install", "--no-compile", requirement)
    yield environment / "bin"
    call(*pip, "uninstall", "--yes", "sparqlkg")


def files_below(folder):
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {path for path in paths if "__pycache__" not in path.parts}


def test_an_installed_package_is_whole_and_runs_the_readme(installed, repository, tmp_path):
    shutil.copytree(FIXTURES, tmp_path / "fixtures")
    python = (installed / "python", "-c")
    package = Path(
        call(*python, "import sparqlkg; print(*sparqlkg.__path__)", cwd=tmp_path).strip()
    )
    assert package.is_relative_to(installed.parent)
    queries = {"queries" / path for path in files_below(repository / "queries")}
    assert files_below(package) == files_below(repository / "sparqlkg") | queries
    assert (package / "py.typed").exists()
    assert not (package.parent / "queries").exists()
    assert [*package.parent.glob("sparqlkg-*.dist-info/**/LICENSE")]

    examples = [block for block in blocks(README) if not block.needs]
    steps = [step for block in examples for step in block.steps]
    assert any(step.shown for step in steps)
    for step in steps:
        assert step.is_shown_in(call(installed / "sparqlkg", *step.words[1:], cwd=tmp_path))
    (code,) = (block.text for block in examples if block.language == "python")
    assert "http://bookshop.example/w341" in call(*python, code, cwd=tmp_path)
