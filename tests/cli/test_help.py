"""Help and shell completion, for every command."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from collections import defaultdict

import pytest

from tests.cli.calls import CALLS, COMMANDS, TREE, options_of, words

HEAVY = "numpy scipy sklearn rdflib jinja2 pyoxigraph rapidfuzz yaml SPARQLWrapper torch faiss"
HEAVY += " chardet python_calamine xlsxwriter pandas pyarrow"


def test_every_command_has_a_call_in_these_tests():
    assert sorted(CALLS) == sorted(COMMANDS)


@pytest.mark.parametrize("command", TREE)
def test_help_has_examples_that_parse(cli, command):
    text = cli(*command.split(), "--help").out
    examples = re.findall(rf"^ +sparqlkg {command} (.*)$", text.replace("\\\n", ""), re.MULTILINE)
    assert examples
    for example in examples:
        TREE[command].make_context(command, shlex.split(example, comments=True))


@pytest.mark.parametrize("command", COMMANDS)
def test_help_explains_every_option_and_names_the_formats(cli, command):
    text = cli(command, "--help").out
    for option, _ in options_of(command).values():
        assert option.help.endswith(".") and (option.is_flag or option.metavar.isupper())
        assert option.opts[0] in text
    refusal = cli(*words(command, output="result.docx"))
    assert refusal.status == 2
    formats = re.findall(r"\.[\w.]*\w", refusal.err.partition("Use ")[2])
    assert formats
    assert [each for each in formats if each not in text.partition("-o writes")[2]] == []


def test_the_list_of_commands_cuts_no_summary(cli):
    listed = cli("--help").out.partition("Commands:")[2]
    assert "link " in listed and "..." not in listed


def test_a_flag_takes_the_same_kind_of_value_everywhere():
    metavars = defaultdict(set)
    for command in COMMANDS:
        for option, _ in options_of(command).values():
            for flag in option.opts:
                metavars[flag].add(option.metavar)
    assert [flag for flag in metavars if len(metavars[flag]) > 1] == ["--min-support"]


def test_no_help_imports_a_heavy_library():
    code = (
        "import contextlib, sys; from sparqlkg.cli.app import main\n"
        f"for command in ['', *{list(TREE)}]:\n"
        "    with contextlib.suppress(SystemExit): main([*command.split(), '--help'])\n"
        f"sys.exit(' '.join(sys.modules.keys() & {HEAVY!r}.split()) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.count("Usage:") == len(TREE) + 1


# Each loads the script that sparqlkg prints, and asks what Tab would offer for $LINE.
# zsh completes only on a terminal, so stand-ins print what its own functions are given.
SHELLS = {
    "bash": """eval "$(sparqlkg --show-completion)"
        read -ra COMP_WORDS <<< "$LINE"; COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        _sparqlkg_completion sparqlkg; echo "${COMPREPLY[@]}" """,
    "zsh": """compdef() { }; _arguments() { print -r -- "$@" }
        eval "$(sparqlkg --show-completion)"
        words=(${=LINE}); CURRENT=$#words; _sparqlkg_completion""",
    "fish": "sparqlkg --show-completion | source; complete --do-complete $LINE",
}


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("sparqlkg linkk", "linkkeys"),
        ("sparqlkg link --method ex", "expressions"),
    ],
)
@pytest.mark.parametrize("shell", SHELLS)
def test_completion(tmp_path, shell, line, offered):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not installed")
    path = os.pathsep.join((os.path.dirname(sys.executable), os.environ["PATH"]))  # noqa: PTH120
    environment = {"PATH": path, "HOME": str(tmp_path), "LINE": line, "LANG": "C.UTF-8"}
    done = subprocess.run([shell, "-c", SHELLS[shell]], env=environment, capture_output=True)
    assert offered in re.findall(r"[\w-]+", done.stdout.decode()), done.stderr


def test_the_values_that_the_shell_offers_are_those_that_the_library_takes(cli):
    checked = 0
    for command in COMMANDS:
        for name, (option, _) in options_of(command).items():
            if option.metavar == "NAME" and name not in ("engine", "encoder"):
                offered = {each.value for each in option.shell_complete(None, "")}
                method = {"compare": "keys", "strategy": "linkkeys"}.get(name)
                beside = {"method": method} if command == "link" and method else {}
                refusal = cli(*words(command, **beside, **{name: "other"})).err
                taken = re.search(r"one of:? (.*?)(?:, not |\.$)", refusal)[1]
                assert offered == set(taken.split(", ")), (command, name)
                checked += 1
    assert checked
