"""A small call of every command, for tests that must miss none."""

import inspect

import typer.main

from scripts.manual.commands import all_commands
from sparqlkg.cli.app import build_app
from tests.support import FIXTURES

ROOT_COMMAND = typer.main.get_command(build_app())
TREE = all_commands()
# `embed` needs an extra, and has tests of its own.
COMMANDS = [name for name in TREE if not name.startswith("embed")]

FILMS = FIXTURES / "films.ttl"
PEOPLE = FIXTURES / "completion" / "people.ttl"
RULES = FIXTURES / "completion" / "rules.tsv"
COMMUTERS = FIXTURES / "rules" / "commuters.ttl"
STAFF = FIXTURES / "linkkeys" / "staff-left.ttl", FIXTURES / "linkkeys" / "staff-right.ttl"
SHOPS = FIXTURES / "library.ttl", FIXTURES / "bookshop.ttl"
GOLD = FIXTURES / "library-bookshop.tsv"

# The arguments, and the options by the library's keyword. The store is in the current folder.
CALLS = {
    "check": ([FILMS], {}),
    "complete": ([PEOPLE], {"rules": RULES}),
    "dedupe": ([*STAFF], {}),
    "describe": ([FILMS], {}),
    "enrich": ([COMMUTERS], {"min_head_size": 1}),
    "explain": ([*STAFF, "i2", "z2"], {}),
    "keys": ([FILMS], {"conditional": True}),
    "link": ([*STAFF], {}),
    "linkkeys": ([*STAFF], {}),
    "load": ([FILMS], {"store": "store"}),
    "measure": ([PEOPLE], {"rules": RULES}),
    "merge": ([*SHOPS], {"links": GOLD}),
    "query": ([FILMS, "SELECT * { ?s ?p ?o } ORDER BY ?s ?p ?o"], {}),
    "refer": ([FILMS], {}),
    "rules": ([COMMUTERS], {"min_head_size": 1}),
    "score": ([GOLD, GOLD], {}),
}


def words(command, **more):
    """The call as a command line."""
    arguments, options = CALLS[command]
    line = [command, *arguments]
    for name, value in (options | more).items():
        flag = f"--{name.replace('_', '-')}"
        line.append(flag if value is True else f"{flag}={value}")
    return line


def options_of(command):
    """Each option by its parameter's name, with the annotation that it was declared by."""
    declared = inspect.signature(TREE[command].callback).parameters
    options = (each for each in TREE[command].params if each.param_type_name == "option")
    return {each.name: (each, declared[each.name].annotation.__origin__) for each in options}
