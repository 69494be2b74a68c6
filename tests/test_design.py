"""The algorithms depend on each other in one direction, and no query is left over."""

import ast
import re
from graphlib import TopologicalSorter

from tests.support import ROOT

PACKAGE, QUERIES = ROOT / "sparqlkg", ROOT / "queries"
SOURCES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): path.read_text(encoding="utf-8")
    for path in PACKAGE.rglob("*.py")
}
TEMPLATES = {
    path.relative_to(QUERIES).with_suffix("").as_posix(): path.read_text(encoding="utf-8")
    for path in QUERIES.rglob("*.rq")
}
# Any algorithm may also use `shared`, and the layers below it.
USES = {
    "shared": set(),
    "checking": set(),
    "inspection": set(),
    "keys": set(),
    "merging": set(),
    "rules": set(),
    "embeddings": set(),
    "linkkeys": set(),
    "expressions": {"keys"},
    "report": set(),
    "linking": {"embeddings", "expressions", "keys", "linkkeys", "report"},
}


def imported_by(module):
    """Imports inside functions count too."""
    for node in ast.walk(ast.parse(SOURCES[module])):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("sparqlkg."):
            home = node.module.removeprefix("sparqlkg.")
            yield from {home, *(f"{home}.{each.name}" for each in node.names)} & SOURCES.keys()


IMPORTS = {module: set(imported_by(module)) for module in SOURCES}


def package_of(module):
    return module.partition(".")[0]


def test_an_algorithm_uses_only_those_that_it_builds_on():
    assert [
        (module, other)
        for module, imported in IMPORTS.items()
        if (own := package_of(module)) in USES
        for other in imported
        if package_of(other) in USES.keys() - {own, "shared", *USES[own]}
    ] == []


def test_no_modules_import_each_other_in_a_circle():
    assert {*TopologicalSorter(IMPORTS).static_order()} == SOURCES.keys()


def test_every_template_is_used():
    code, queries = "".join(SOURCES.values()), "".join(TEMPLATES.values())
    unused = [
        name for name in TEMPLATES if f'"{name}"' not in code and f'"{name}.rq"' not in queries
    ]
    assert unused == []


def test_every_macro_is_used():
    def is_used(home, macro):
        own_calls = re.findall(rf"(?<!macro )(?<![\w.]){macro}\(", TEMPLATES[home])
        return own_calls or any(
            f"{alias}.{macro}(" in text
            for text in TEMPLATES.values()
            for alias in re.findall(rf'import "{home}\.rq" as (\w+)', text)
        )

    macros = [
        (home, macro)
        for home, text in TEMPLATES.items()
        for macro in re.findall(r"{%-? macro (\w+)", text)
    ]
    assert macros
    assert [each for each in macros if not is_used(*each)] == []
