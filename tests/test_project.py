"""The project keeps to its own design."""

import ast

import pytest

import sparqlkg
from scripts.manual.commands import all_commands, function_name
from scripts.manual.python import classes_in, reachable
from tests.examples import README
from tests.support import ROOT

LAYERS = {
    "cli": 6,
    "__main__": 6,
    "shared": 4,
    "graph": 3,
    "parallel": 2,
    "formats": 2,
    "model": 1,
    "terms": 0,
    "errors": 0,
    "progress": 0,
}
ALGORITHMS = 5
ONLY_IN = {
    "SPARQLWrapper": "graph",
    "oxrdflib": "graph",
    "rdflib": "graph",
    "typer": "cli",
    "distributed": "parallel",
    "loky": "parallel",
    "torch": "embeddings",
    "faiss": "embeddings",
}


def imports():
    """The package's part that imports, and the name that it imports, as a list."""
    for path in (ROOT / "sparqlkg").rglob("*.py"):
        part = path.relative_to(ROOT / "sparqlkg").with_suffix("").parts[0]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not getattr(node, "level", 0), f"{path} has a relative import"
                above = node.module.split(".") if isinstance(node, ast.ImportFrom) else []
                yield from ((part, above + alias.name.split(".")) for alias in node.names)


def test_imports_point_one_way():
    upwards = [
        (part, name)
        for part, name in imports()
        if name[0] == "sparqlkg"
        and LAYERS.get("".join(name[1:2]), ALGORITHMS) > LAYERS.get(part, ALGORITHMS)
    ]
    assert upwards == []


def test_a_library_for_one_job_stays_in_its_part():
    assert [(part, name) for part, name in imports() if ONLY_IN.get(name[0], part) != part] == []


@pytest.mark.parametrize("name", all_commands())
def test_a_command_has_a_function_and_a_place_in_the_readme(name):
    assert getattr(sparqlkg, function_name(name)).__name__ == function_name(name)
    assert f"`{name.split()[0]}`" in README.read_text(encoding="utf-8")


def test_what_a_command_returns_is_in_the_model():
    functions = [getattr(sparqlkg, function_name(name)) for name in all_commands()]
    returned = [kind for each in functions for kind in classes_in(each.__annotations__["return"])]
    homes = {kind.__module__.split(".")[1] for kind in reachable(returned, [])}
    assert homes == {"model"}
