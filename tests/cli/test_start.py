"""A small run imports only what it uses."""

import subprocess
import sys
from pathlib import Path

import pytest

FIXTURES = Path(__file__).parent.parent.parent / "fixtures"
LINK = ["link", FIXTURES / "library.ttl", FIXTURES / "bookshop.ttl", "-o", "links.tsv"]
NOT_FOR_LINK = (
    "chardet dask distributed pandas rdflib rich.progress scipy.optimize scipy.special "
    "scipy.sparse.csgraph sklearn "
    "SPARQLWrapper torch urllib.request xlsxwriter yaml sparqlkg.expressions sparqlkg.keys "
    "sparqlkg.linking.by_expressions sparqlkg.linking.clustering sparqlkg.linkkeys.linker "
    "sparqlkg.report sparqlkg.rules"
)


def modules_after(*arguments):
    code = (
        "import contextlib, sys; from sparqlkg.cli.app import main\n"
        "with contextlib.redirect_stdout(sys.stderr):\n"
        "    try: main()\n"
        "    except SystemExit as stop: assert not stop.code\n"
        "print(*sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code, *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return set(done.stdout.split())


def test_link_imports_no_other_command_method_or_format():
    modules = modules_after(*LINK)
    assert Path("links.tsv").read_text().count("\n") > 1
    assert modules & set(NOT_FOR_LINK.split()) == set()
    commands = [each for each in modules if each.startswith("sparqlkg.cli.commands.")]
    assert commands == ["sparqlkg.cli.commands.link"]


@pytest.mark.parametrize("command", ["describe", "keys"])
def test_a_command_that_only_counts_imports_no_numerical_library(command):
    modules = modules_after(command, FIXTURES / "library.ttl")
    assert "pyoxigraph" in modules
    assert not modules & {"numpy", "scipy", "rapidfuzz"}
