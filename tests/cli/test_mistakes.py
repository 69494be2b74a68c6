"""Every command answers the same mistake in the same words, and ends in the same way."""

import json
import shutil
from pathlib import Path

import pytest

from tests.cli.calls import CALLS, COMMANDS, COMMUTERS, PEOPLE, RULES, SHOPS, options_of, words

BESIDE = {
    "valid": {"test": PEOPLE},
    "mapping": {"method": "keys"},
    "confidences": {"method": "keys"},
}


def reading(command, path, **options):
    """The call, with another file as its first argument."""
    return [command, path, *words(command, **options)[2:]]


@pytest.mark.parametrize("command", COMMANDS)
def test_a_missing_or_empty_file(cli, command):
    outcome = cli(*reading(command, "absent.ttl"))
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err == "Error: absent.ttl: no such file. Check the path.\n"
    Path("empty.ttl").touch()
    outcome = cli(*reading(command, "empty.ttl"))
    if command in ("dedupe", "merge"):  # it is one of two files
        assert "empty.ttl: the file holds no triples. It was left out." in outcome.err
    elif command != "score":  # a linker may have found nothing
        assert (outcome.status, outcome.err) == (
            2,
            "Error: empty.ttl: the file holds no triples.\n",
        )


@pytest.mark.parametrize("command", COMMANDS)
def test_the_output_never_replaces_an_input(cli, command):
    name = "in.tsv" if command == "refer" else "in.json"
    shutil.copy(CALLS[command][0][0], name)
    calls = [reading(command, name, output=name)]
    for option, (declared, _) in options_of(command).items():
        if declared.metavar in ("FILE", "GRAPH") and option != "output":
            calls.append(words(command, **BESIDE.get(option, {}), **{option: name, "output": name}))
    for call in calls:
        outcome = cli(*call)
        assert outcome.status == 2 and f"{name} is also an input" in outcome.err, call
    assert Path(name).read_bytes() == CALLS[command][0][0].read_bytes()


def test_the_output_never_replaces_part_of_a_store(cli):
    cli(*words("load"))
    manifest = "store/sparqlkg-store.json"
    for call in (words("load"), ("describe", "store")):
        assert "is part of the input store" in cli(*call, "-o", manifest).err
    assert cli("describe", "store").status == 0


@pytest.mark.parametrize("command", COMMANDS)
def test_a_written_file_is_named_last_unless_json_is_printed(cli, command):
    name = "out.tsv" if command == "refer" else "out.json"
    assert cli(*words(command, output=name)).out.endswith(f"\nWrote {name}.\n")
    assert json.loads(cli(*words(command, output=name, json=True)).out)
    assert "use --json" in cli(*words(command, output="-")).err


@pytest.mark.parametrize(
    ("command", "flag"),
    [
        (command, option.opts[0])
        for command in COMMANDS
        for option, _ in options_of(command).values()
        if option.opts[0] in ("--class", "--left-class", "--right-class", "--head", "--relation")
    ],
)
def test_an_unknown_class_or_relation_gets_a_suggestion(cli, command, flag):
    graphs = {"left": SHOPS[0], "right": SHOPS[1]} if command == "score" else {}
    outcome = cli(*words(command, **graphs), flag, "Nothing")
    assert outcome.status == 2
    assert "'Nothing' in the " in outcome.err and "The nearest is" in outcome.err


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (("describe", "one.nt"), "1 triple about 1 subject, of which 1 has no class."),
        (("keys", "one.nt"), "1 instance, 1 minimal key, 0 maximal non-keys"),
        (("refer", "one.nt"), "0 expressions."),
        (("rules", "one.nt"), "0 rules."),
        (("enrich", "one.nt"), "0 rules."),
        (("complete", "one.nt"), "0 new facts."),
        (("link", "one.nt", SHOPS[1]), "0 links."),
        (("linkkeys", "one.nt", SHOPS[1]), "0 link key candidates."),
    ],
)
def test_little_or_no_result_is_no_failure(cli, call, said):
    Path("one.nt").write_text("<urn:a> <urn:b> <urn:c> .\n")
    outcome = cli(*call)
    assert outcome.status == 0 and said in outcome.out


@pytest.mark.parametrize(
    ("call", "flag", "alias", "value"),
    [
        (("rules", COMMUTERS), "--head", "--relation", "livesIn"),
        (("complete", PEOPLE, "--rules", RULES), "--relation", "--head", "speaks"),
        (("link", *SHOPS), "--threshold", "--min-confidence", 1),
        (words("linkkeys"), "--similarity", "--min-similarity", 0.1),
        (words("linkkeys"), "--show", "--top", 1),
    ],
)
def test_a_flag_has_the_name_that_other_commands_use(cli, call, flag, alias, value):
    assert cli(*call, flag, value) == cli(*call, alias, value) != cli(*call)
