"""The tools that own our output formats. They are installed once, in the user's cache folder."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from scripts.servers.maven import CACHE, Jars

_OWLAPI = "net.sourceforge.owlapi"
_HERMIT = Jars(
    "hermit-1.4.5.519",
    f"{_OWLAPI}:owlapi-apibinding:5.5.1",
    f"{_OWLAPI}:owlapi-distribution:5.5.1",
    f"{_OWLAPI}:org.semanticweb.hermit:1.4.5.519",
)
_SSSOM = "0.4.21"
# Apart from ours, as its dependencies add plugins to pytest and to rdflib.
_SSSOM_PYTHON = CACHE / f"sssom-{_SSSOM}" / "bin" / "python"


def _install_sssom():
    folder = _SSSOM_PYTHON.parent.parent
    if not ((folder / "installed").exists() and _SSSOM_PYTHON.exists()):
        subprocess.run(
            [sys.executable, "-m", "venv", "--clear", "--without-pip", folder], check=True
        )
        pip = [sys.executable, "-m", "pip", "--python", _SSSOM_PYTHON]
        subprocess.run([*pip, "install", "--quiet", "--no-compile", f"sssom=={_SSSOM}"], check=True)
        (folder / "installed").touch()


@pytest.fixture(scope="session")
def consumers(request):
    if not request.config.getoption("--all"):
        pytest.skip("OWLAPI, HermiT and sssom-py run with `scripts/test --all`")
    with ThreadPoolExecutor() as pool:
        for each in (pool.submit(_HERMIT.install), pool.submit(_install_sssom)):
            each.result()


def _output(*command):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=180)
    assert done.returncode == 0, done.stderr[-2000:]
    return done.stdout


@pytest.fixture(scope="session")
def hermit(consumers):
    """For each Turtle file's name, what Reason.java prints under `key`, `rule` and `same`."""

    def read(*paths):
        java = ("java", "-XX:TieredStopAtLevel=1", "-cp", _HERMIT.class_path)
        found = {path.name: {"key": [], "rule": [], "same": []} for path in paths}
        for line in sorted(
            _output(*java, Path(__file__).with_name("Reason.java"), *paths).splitlines()
        ):
            name, kind, text = line.split("\t")
            found[name][kind].append(text)
        return found

    return read


@pytest.fixture(scope="session")
def sssom_py(consumers):
    script = Path(__file__).with_name("read_sssom.py")
    return lambda path: json.loads(_output(_SSSOM_PYTHON, "-I", script, path))
