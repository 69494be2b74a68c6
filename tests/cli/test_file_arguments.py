"""Standard input, folders and --strict reach the reader of every file that a command takes."""

import io
import shutil
from pathlib import Path

import pytest

from tests.cli.calls import CALLS, COMMANDS, GOLD, PEOPLE, RULES, SHOPS, STAFF, options_of, words

LEFT, RIGHT = "http://example.org/employes/", "http://example.org/staff/"
PAIR = f"left\tright\n{LEFT}i2\t{RIGHT}z2\n"
FACT = "@prefix : <http://example.org/> . :eve :livesIn :paris .\n"
# A file for each option that reads one, by its text or by the call that writes it.
TEXTS = {
    **dict.fromkeys(("known", "wrong", "reference"), ("links.tsv", PAIR)),
    **dict.fromkeys(("test", "valid"), ("facts.ttl", FACT)),
    "links": ("links.tsv", GOLD.read_text(encoding="utf-8")),
    "labels": ("labels.tsv", "http://example.org/livesIn\tdwells in\n"),
    "mapping": ("mapping.tsv", f"left\tright\n{LEFT}prenom\t{RIGHT}firstname\n"),
    "left": ("left.ttl", SHOPS[0].read_text(encoding="utf-8")),
    "right": ("right.ttl", SHOPS[1].read_text(encoding="utf-8")),
}
MADE = {
    "linker": ("linker.yaml", ("link", *STAFF, "--save-linker")),
    "model": ("model.jsonl", ("complete", PEOPLE, "--save-model")),
    "linkkeys": ("keys.json", ("linkkeys", *STAFF, "-o")),
}
BESIDE = {
    "valid": {"test": PEOPLE},
    "mapping": {"method": "keys"},
    "left": {"left_class": "Book"},
    "right": {"right_class": "Item"},
}
WRITTEN = ("output", "save_linker", "save_model", "save_properties", "confidences")
OPTIONS = [
    (command, name)
    for command in COMMANDS
    for name, (option, _) in options_of(command).items()
    if option.metavar in ("FILE", "GRAPH") and name not in WRITTEN
]
ARGUMENTS = [
    (command, at)
    for command in COMMANDS
    for at, argument in enumerate(CALLS[command][0])
    if isinstance(argument, Path)
]


@pytest.fixture
def pipe(monkeypatch):
    def feed(path):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(path.read_bytes())))

    return feed


def assert_all_alike(cli, pipe, call, file):
    """`call` makes the command line for one way to name the file."""
    Path("folder").mkdir()
    shutil.copy(file, "folder")
    printed = []
    for name in (file, "-", "folder"):
        pipe(file)
        outcome = cli(*call(name))
        assert outcome.status == 0, (name, outcome.err)
        printed.append(outcome.out)
        shutil.rmtree("store", ignore_errors=True)
    assert len(set(printed)) == 1


@pytest.mark.parametrize(("command", "at"), ARGUMENTS)
def test_an_argument(cli, pipe, command, at):
    line = words(command)
    assert_all_alike(cli, pipe, lambda name: [*line[: at + 1], name, *line[at + 2 :]], line[at + 1])


@pytest.mark.parametrize(("command", "option"), OPTIONS)
def test_an_option(cli, pipe, command, option):
    if option in TEXTS:
        (file := Path(TEXTS[option][0])).write_text(TEXTS[option][1], encoding="utf-8")
    elif option in MADE:
        cli(*MADE[option][1], file := Path(MADE[option][0]))
    else:
        file = RULES

    def call(name):
        if option in ("rules", "model"):
            return [command, PEOPLE, f"--{option}", name]
        return words(command, **BESIDE.get(option, {}), **{option: name})

    assert_all_alike(cli, pipe, call, file)


@pytest.mark.parametrize("call", [("link", "-", "-"), ("query", "-", "-"), ("score", "-", "-")])
def test_standard_input_serves_one_argument(cli, monkeypatch, call):
    text = {"link": FACT, "query": "ASK {}", "score": PAIR}[call[0]]
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    outcome = cli(*call)
    assert outcome.status == 2 and "named twice" in outcome.err


def test_a_fault_names_standard_input(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(f"{FACT}:a :b .".encode())))
    assert cli("describe", "-").err.startswith("Error: standard input, line 2: ")


@pytest.mark.parametrize("command", COMMANDS)
def test_strict_refuses_what_is_otherwise_repaired(cli, command):
    _, first, *rest = words(command)
    faulty = Path("faulty.ttl")
    graph = "" if first == GOLD else first.read_text(encoding="utf-8")
    faulty.write_text(
        f"{graph}\n<urn:a b> <http://www.w3.org/2002/07/owl#sameAs> <urn:c> .\n", encoding="utf-8"
    )
    refused = cli(command, faulty, *rest, "--strict")
    assert refused.status == 2 and "faulty.ttl" in refused.err and "--strict" in refused.err
    repaired = cli(command, faulty, *rest)
    assert repaired.status == 0 and "Note: faulty.ttl" in repaired.err
