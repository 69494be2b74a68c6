"""The project keeps to its own design."""

import ast
import re
import subprocess
import sys

import pytest

import sparqlkg
from scripts.manual.commands import all_commands, function_name
from tests.examples import README
from tests.support import ROOT

LAYERS = {
    "cli": 5,
    "__main__": 5,
    "graph": 3,
    "formats": 2,
    "model": 1,
    "terms": 0,
    "errors": 0,
    "progress": 0,
}
ALGORITHMS = 4
HEAVY = "numpy|scipy|sklearn|rdflib|jinja2|torch|faiss"


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield node.module
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_imports_point_one_way():
    wrong = []
    for path in (ROOT / "sparqlkg").rglob("*.py"):
        own = path.relative_to(ROOT / "sparqlkg").with_suffix("").parts[0]
        for name in imports(path):
            top, _, rest = name.partition(".")
            is_upwards = LAYERS.get(rest.split(".")[0], ALGORITHMS) > LAYERS.get(own, ALGORITHMS)
            if (top == "sparqlkg" and rest and is_upwards) or (
                top in ("SPARQLWrapper", "oxrdflib") and own != "graph"
            ):
                wrong.append((path.name, name))
    assert wrong == []


@pytest.mark.parametrize("name", all_commands())
def test_a_command_has_a_function_an_example_and_a_place_in_the_readme(cli, name):
    assert getattr(sparqlkg, function_name(name)).__name__ == function_name(name)
    assert f"  sparqlkg {name} " in cli(*name.split(), "--help").out
    assert f"`{name.split()[0]}`" in README.read_text(encoding="utf-8")


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "sparqlkg", "--help"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert re.findall(rf"\| +({HEAVY})$", loaded, re.MULTILINE) == []
