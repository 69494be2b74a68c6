"""Folders, standard input, pipes and --strict, through the commands."""

import gzip
import json
import os
import re
import subprocess
import sys
import threading

import pytest

import sparqlkg
from sparqlkg import InputError
from tests.formats.test_text import zipped
from tests.support import FIXTURES

FILMS, PEOPLE = FIXTURES / "films.ttl", FIXTURES / "completion" / "people.ttl"
PAIR = FIXTURES / "library.ttl", FIXTURES / "bookshop.ttl"
GOLD = FIXTURES / "library-bookshop.tsv"
ALL = "SELECT ?s ?p ?o { ?s ?p ?o }"


def test_a_folder_is_the_union_of_its_graph_files(saved, tmp_path, caplog):
    folder = saved("data/A.TTL", "<a:a> <a:p> 1 .").parent
    saved("data/more/b c.tsv.gz", gzip.compress(b"b\tp\tc\n"))
    for other in ("LICENSE.txt", "notes.pdf", ".hidden.ttl", "~$open.csv"):
        saved(f"data/{other}", "no graph")
    saved("data/all.zip", zipped(b"", ["a.ttl", "b.ttl"]))
    (folder / "loop").symlink_to(folder)
    sparqlkg.load(FILMS, store=folder / "store")
    assert sparqlkg.describe(folder).triples == 2
    assert "left out 3 file(s) of other kinds, such as LICENSE.txt" in caplog.text
    assert sparqlkg.describe(folder, folder / "A.TTL", saved("c.csv", "id,p\nc,d")).triples == 3
    assert sparqlkg.load(folder, store=tmp_path / "store").triples == 2


def test_json_lines_in_a_folder_are_read_only_if_nothing_else_fits(tmp_path, caplog):
    (tmp_path / "people.jsonl").write_text('{"id": "a", "name": "Ada", "town": "Ely"}\n')
    assert sparqlkg.describe(tmp_path).triples == 2
    (tmp_path / "graph.nt").write_text("<urn:a> <urn:p> <urn:b> .\n")
    assert sparqlkg.describe(tmp_path).triples == 1
    assert "such as people.jsonl" in caplog.text


def test_a_folder_without_graph_files(saved):
    with pytest.raises(InputError, match="not a store, and holds no file"):
        sparqlkg.describe(saved("data/notes.pdf", "").parent)


def test_a_real_pipe_leaves_no_copy_behind(tmp_path):
    command = [sys.executable, "-c", "from sparqlkg.cli.app import main; main()"]
    done = subprocess.run(
        [*command, "describe", "-", "--json"],
        input=gzip.compress(FILMS.read_bytes()),
        capture_output=True,
        env=os.environ | {"TMPDIR": str(tmp_path)},
    )
    assert json.loads(done.stdout)["triples"] == sparqlkg.describe(FILMS).triples
    assert not list(tmp_path.iterdir())


def test_a_named_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "63")
    threading.Thread(target=pipe.write_text, args=["id;a\n1;x\n"], daemon=True).start()
    assert sparqlkg.query(pipe, ALL).rows == [("1", "a", "x")]


@pytest.mark.parametrize(
    "arguments",
    [("describe", "-", "-"), ("keys", "-", FILMS, "-")],
)
def test_standard_input_named_twice(cli, piped, arguments):
    piped("a1\towl:sameAs\tb1\n")
    outcome = cli(*arguments)
    assert outcome.status == 2 and "named twice" in outcome.err


def test_the_cache_sees_a_change_in_a_folder_or_on_standard_input(saved, piped, tmp_path):
    for count in (1, 2):
        text = "".join(f"a\tp\tb{n}\n" for n in range(count))
        for source in (saved("data/a.tsv", text).parent, piped(text)):
            assert sparqlkg.describe(source, cache=tmp_path / "cache").triples == count


@pytest.mark.parametrize(
    ("text", "message"),
    [("", "standard input: the file holds no"), ("<a:a> <a:p> 1 .\n<a", "standard input, line 2")],
)
def test_a_fault_on_standard_input(piped, text, message):
    with pytest.raises(InputError, match=message):
        sparqlkg.describe(piped(text))


def test_a_terminal_is_not_waited_for(piped, monkeypatch):
    source = piped("")
    monkeypatch.setattr(sys.stdin, "isatty", lambda: True)
    with pytest.raises(InputError, match="Nothing is piped"):
        sparqlkg.describe(source)


@pytest.mark.parametrize(
    ("name", "text", "fault"),
    [
        ("a.nt", "@prefix : <a:> .\n:a :p 1 .", "this is Turtle, though its name says N-Triples"),
        ("a.nt", "<a:a> <a:p> <a:b> .\n<a:a> <a:p> <a:b c> .", "line 2: spaces .* in 1 IRI"),
        ("a.nt", "\n<a:a> <a:p> <wiki/File:b> .", "line 2: 1 relative IRI"),
        ("a.ttl", '\n<a:a> <a:p> "x"@en_US, "y"@de_DE .', "line 2: 2 invalid language tag"),
        ("a.tsv", 'a\tp\t"x"@gergerger\n', "line 1: 1 invalid language tag"),
        ("a.jsonld", '{"a:p": 1,\n"n": 2}', "line 2: 1 value.* that @context lacks"),
        ("a.tsv", "Facts\n\na\tp\tb\n", "line 3: the table seems to begin here"),
        ("a.csv", "id;a\n1;2,5\n", "'a' has numbers such as 2,5"),
        ("a.csv", "id,a,a\n1,x,y\n", "2 columns are named 'a'"),
    ],
)
def test_what_is_repaired_with_a_notice_is_refused_if_strict(saved, caplog, name, text, fault):
    path = saved(name, text)
    assert sparqlkg.describe(path).triples
    assert len(caplog.records) == 1 and re.search(fault, caplog.text)
    with pytest.raises(InputError, match=f"{fault}.*leave out --strict"):
        sparqlkg.describe(path, strict=True)


@pytest.mark.parametrize(
    "arguments",
    [
        ("query", FILMS, "BAD"),
        ("score", GOLD, "BAD"),
        *((command, PEOPLE, "--rules", "BAD") for command in ("measure", "enrich", "complete")),
        ("rules", PEOPLE, "--labels", "BAD"),
        ("complete", PEOPLE, "--test", "BAD"),
        *(("link", *PAIR, flag, "BAD") for flag in ("--known", "--wrong", "--linker")),
        ("link", *PAIR, "--method", "expressions", "--mapping", "BAD"),
        ("explain", *PAIR, "a", "b", "--known", "BAD"),
        ("linkkeys", *PAIR, "--reference", "BAD"),
    ],
    ids=lambda arguments: " ".join(each for each in arguments if isinstance(each, str)),
)
def test_strict_reaches_the_files_that_are_no_graphs(cli, saved, arguments):
    bad = saved("bad.tsv", b"a\tp\tcaf\xe9\n")
    outcome = cli(*(bad if each == "BAD" else each for each in arguments), "--strict")
    assert outcome.status == 2 and "not UTF-8. Mend the file" in " ".join(outcome.err.split())


def test_every_published_file_loads_as_it_is(data):
    folders = sorted([*data.glob("linking/*/raw"), *data.glob("keys/*/raw")])
    assert folders and all(sparqlkg.query(each, "ASK { ?s ?p ?o }").rows for each in folders)
