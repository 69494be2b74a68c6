"""The manual's examples run and print what it shows, its links lead somewhere, and it is fresh."""

import doctest
import importlib.util
import itertools
import json
import os
import random
import re
import shutil
import subprocess
import sys
import sysconfig

import pytest

from scripts.manual.__main__ import GENERATED
from scripts.manual.commands import all_commands
from sparqlkg.graph.run import RunOptions
from tests.examples import PAGES, PROGRAMS, Step, blocks
from tests.support import FIXTURES, ROOT

COMMANDS = all_commands()
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def run_step(step, cli):
    if step.needs_shell:
        path = os.pathsep.join((sysconfig.get_path("scripts"), os.environ["PATH"]))
        done = subprocess.run(
            ["bash", "-o", "pipefail", "-c", step.command],
            env={**os.environ, "PATH": path},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
        )
        status, out, err = done.returncode, done.stdout, done.stderr
    else:
        outcome = cli(*step.words[1:])
        status, out, err = outcome.status, outcome.out, outcome.err
    assert bool(status) == ("Error:" in step.shown), f"{step.command}\n{err}"
    assert step.is_shown_in(err + out), f"{step.command}\n{err}{out}"


def run_session(text, names):
    session = doctest.DocTestParser().get_doctest(text.replace("…", "..."), names, "page", None, 0)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    assert runner.run(session, clear_globs=False).failed == 0
    names.update(session.globs)


@each_page
def test_the_examples_run(page, cli, tmp_path, monkeypatch, request):
    if page.name == "embeddings.md" and not (
        request.config.getoption("--all") and importlib.util.find_spec("torch")
    ):
        pytest.skip("these run with `scripts/test --all` and the extra `embeddings`")
    shutil.copytree(FIXTURES, tmp_path / "fixtures")
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in blocks(page):
        assert block.language, f"name the language of this block:\n{block.text}"
        assert block.needs in ("", "server", "data", "setup")
        if block.needs:
            continue
        if block.language == "python":
            exec(block.text, names)
        elif block.language == "pycon":
            run_session(block.text, names)
        for step in block.steps:
            run_step(step, cli)


@each_page
def test_examples_that_cannot_run_here_use_real_commands_and_flags(page):
    for step in (step for block in blocks(page) if block.needs for step in block.steps):
        words = [*itertools.dropwhile(lambda word: word not in PROGRAMS, step.words)][1:]
        words = [*itertools.takewhile(lambda word: word not in ("|", "<", ">", "&&"), words)]
        if words and not words[0].startswith("-"):
            length = 1 if words[0] in COMMANDS else 2
            name = " ".join(words[:length])
            assert name in COMMANDS, step.command
            COMMANDS[name].make_context(name, words[length:])


@pytest.mark.parametrize(
    ("shown", "holds"),
    [("a  1\n…\nc 0.5 s", True), ("a 2", False), ("b\na", False), ("a … 2", True)],
)
def test_shown_output_is_compared_in_order(shown, holds):
    assert Step("", shown).is_shown_in("a 1\nb 2\nc 0.25 s\n") == holds


@pytest.fixture
def extended(tmp_path):
    """A copy of the package, with the files that docs/extending.md adds."""
    for folder in ("sparqlkg", "queries"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for block in blocks(ROOT / "docs" / "extending.md"):
        if block.title:
            (tmp_path / block.title).write_text(block.text, encoding="utf-8")

    def run(*command):
        command = [sys.executable, "-m", "sparqlkg", *command, "--json"]
        return json.loads(subprocess.check_output(command, cwd=tmp_path))

    return run


def test_the_manual_adds_a_measure(extended, tmp_path):
    cores = random.Random(0).sample(range(10**8, 10**9), 30)
    for name, form in (("a", "ISBN {}X"), ("b", "ISBN 978{}4")):
        (tmp_path / f"{name}.csv").write_text("\n".join(["book", *map(form.format, cores)]))
    found = extended("link", "a.csv", "b.csv")
    assert len(found["links"]) == 30
    assert found["summary"]["properties"][0]["measure"] == "isbn"


def test_the_manual_adds_a_template_and_a_command(extended):
    command = ["richest", FIXTURES / "films.ttl", "--kind", "Film", "--least", "6"]
    assert extended(*command) == {"facts": {"http://example.org/oceans2001": 6}}


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@each_page
def test_links_lead_to_a_file_and_a_heading(page):
    text = page.read_text(encoding="utf-8")
    broken = []
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{name}#{anchor}")
    assert broken == []


@pytest.mark.parametrize("path", GENERATED, ids=lambda path: path.name)
def test_a_generated_page_is_fresh(path):
    assert path.read_text(encoding="utf-8") == GENERATED[path](), "run scripts/docs"


def test_the_python_page_lists_every_shared_option():
    text = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    table = text.partition("## Shared options")[2].partition("\n## ")[0]
    listed = re.findall(r"\w+", " ".join(re.findall(r"^\| (`.*?) \|", table, re.MULTILINE)))
    assert sorted(listed) == sorted(RunOptions.__annotations__)
