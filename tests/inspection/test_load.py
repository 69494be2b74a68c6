import gzip
import json
import resource
import signal
import subprocess
import sys
import zipfile
from contextlib import contextmanager

import filelock
import pytest

import sparqlkg
from sparqlkg.errors import InputError, SparqlkgError
from sparqlkg.formats.output import whole_file
from sparqlkg.graph import store_folder
from tests.support import FIXTURES


@pytest.fixture
def files(tmp_path):
    texts = {
        "a.ttl": "@prefix ex: <urn:ex:> . ex:a ex:p [ ex:q 1 ] .",
        "b.tsv": "ann\tknows\tbob\n",
        "bad.ttl": "<urn:x> <urn:y> 1 .\n<urn:x> <urn:y> .",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    return [tmp_path / name for name in texts]


@pytest.fixture
def store(tmp_path, files):
    sparqlkg.load(files[0], store=tmp_path / "store")
    return tmp_path / "store"


def test_a_store_gives_what_its_files_give(cli, files, store):
    outcome = cli("load", *files[:2], "--store", store)
    assert f"Skipped {files[0]}" in outcome.out
    assert "holds 3 triples" in outcome.out
    assert sparqlkg.describe(store) == sparqlkg.describe(*files[:2])
    assert sparqlkg.query(store, "ASK { ex:a ex:p/ex:q 1 }").boolean


def test_a_failed_load_changes_nothing(files, store, tmp_path):
    before = sorted(store.iterdir())
    for folder in (store, tmp_path / "new"):
        with pytest.raises(InputError, match=r"bad\.ttl, line 2"):
            sparqlkg.load(*files[1:], store=folder)
    assert sorted(store.iterdir()) == before
    assert sparqlkg.describe(store).triples == 2
    assert not (tmp_path / "new").exists()


def test_a_folder_of_other_things_is_left_alone(files, tmp_path):
    with pytest.raises(InputError, match="neither a store nor an empty folder"):
        sparqlkg.load(files[0], store=tmp_path)


def test_one_load_at_a_time(files, store):
    with (
        filelock.FileLock(store / "sparqlkg-store.lock"),
        pytest.raises(SparqlkgError, match="Another load"),
    ):
        sparqlkg.load(files[1], store=store)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 99}, "Upgrade"),
        ({"generation": 7}, "damaged"),
        ({"generation": None}, "damaged"),
        ({"prefixes": []}, "damaged"),
    ],
)
def test_a_newer_or_damaged_store_is_refused(store, change, message):
    manifest = store / "sparqlkg-store.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | change))
    with pytest.raises(InputError, match=message):
        sparqlkg.describe(store)


@pytest.mark.parametrize("name", ["missing.ttl", "http://127.0.0.1/query"])
def test_only_files_are_loaded(cli, tmp_path, name):
    outcome = cli("load", name, "--store", tmp_path / "store")
    assert outcome.status == 2
    assert name in outcome.err
    assert not (tmp_path / "store").exists()


def contents(store):
    return sorted(sparqlkg.query(store, "SELECT * { ?s ?p ?o }").terms)


def test_a_copy_of_a_file_does_not_double_its_blank_nodes(files, store, tmp_path):
    text = files[0].read_text()
    copies = {"copy.ttl": text.encode("utf-16"), "copy.ttl.gz": gzip.compress(text.encode())}
    for name, content in copies.items():
        (tmp_path / name).write_bytes(content)
    paths = [files[0], *(tmp_path / name for name in copies)]
    again = sparqlkg.load(paths, store=store)
    assert (again.triples, again.loaded, len(again.skipped)) == (2, (), 3)
    at_once = sparqlkg.load(paths, store=tmp_path / "new")
    assert (at_once.triples, at_once.loaded, len(at_once.skipped)) == (2, (str(files[0]),), 2)


def test_rows_of_two_tables_with_one_name_stay_apart(tmp_path):
    for year in ("2023", "2024"):
        (tmp_path / year).mkdir()
        (tmp_path / year / "people.csv").write_text(f"name,year\nAnn,{year}\n")
        sparqlkg.load(tmp_path / year, store=tmp_path / "store")
    assert sparqlkg.describe(tmp_path / "store").subjects == 2


def test_a_store_is_not_loaded_as_files(store, tmp_path):
    with pytest.raises(InputError, match="is a store"):
        sparqlkg.load(store, store=tmp_path / "other")


def test_a_changed_file_is_added_with_a_notice(cli, files, store):
    files[0].write_text("<urn:x> <urn:y> 1 .")
    outcome = cli("load", files[0], "--store", store)
    assert "another a.ttl" in outcome.err and "holds 3 triples" in outcome.out


@pytest.mark.parametrize(("limit", "size"), [("_BATCH_QUADS", 3), ("_BATCH_CHARACTERS", 50)])
def test_batches_keep_blank_nodes_and_named_graphs(tmp_path, monkeypatch, limit, size):
    monkeypatch.setattr(store_folder, limit, size)
    path = tmp_path / "a.nq"
    path.write_text("".join(f"_:b <urn:p> <urn:o{n % 4}> <urn:g{n % 3}> .\n" for n in range(7)))
    sparqlkg.load(path, store=tmp_path / "store")
    for graph, triples in ((None, 4), ("urn:g0", 3)):
        described = sparqlkg.describe(tmp_path / "store", graph=graph)
        assert described == sparqlkg.describe(path, graph=graph)
        assert (described.triples, described.subjects) == (triples, 1)


# The load kills itself at a chosen step, so that no test depends on timing.
KILLED = """
import os, signal, sys, sparqlkg
from sparqlkg.graph import store_folder as module

step, store, *files = sys.argv[1:]
real = getattr(module, step)

def killed(*arguments):
    # These two pass once: until a batch is on disk, and until the manifest is replaced.
    if step in ("_batch", "_remove_leftovers"):
        calls.append(step)
    if len(calls) != 1:
        os.kill(os.getpid(), signal.SIGKILL)
    return real(*arguments)

calls, module._BATCH_QUADS = [], 1
setattr(module, step, killed)
sparqlkg.load(files, store=store)
"""


def load_until(step, store, *files):
    done = subprocess.run([sys.executable, "-c", KILLED, step, store, *files])
    assert done.returncode == -signal.SIGKILL


@pytest.mark.parametrize("step", ["_fill", "_batch", "write_json", "_remove_leftovers"])
def test_a_killed_load_happens_whole_or_not_at_all(store, tmp_path, step):
    before, more = contents(store), tmp_path / "more.ttl"
    more.write_text("[] <urn:p> 1, 2, 3 .")
    load_until(step, store, more)
    if step == "_remove_leftovers":
        assert len(contents(store)) == 5
    else:
        assert contents(store) == before
    assert sparqlkg.load(more, store=store).triples == 5
    assert len(list(store.glob("oxigraph-*"))) == 1 and not list(store.glob(".*"))


def test_a_killed_first_load_can_be_run_again(files, tmp_path):
    load_until("write_json", tmp_path / "new", files[0])
    with pytest.raises(InputError, match="has not finished"):
        sparqlkg.describe(tmp_path / "new")
    assert sparqlkg.load(files[0], store=tmp_path / "new").triples == 2


def test_ctrl_c_just_after_the_manifest_is_replaced_loses_nothing(files, store, monkeypatch):
    @contextmanager
    def interrupted(path):
        with whole_file(path) as stream:
            yield stream
        raise KeyboardInterrupt

    monkeypatch.setattr(store_folder, "whole_file", interrupted)
    with pytest.raises(KeyboardInterrupt):
        sparqlkg.load(files[1], store=store)
    assert len(contents(store)) == 3


def test_a_load_with_no_room_changes_nothing(files, store):
    before = contents(store), sorted(store.iterdir())
    done = subprocess.run(
        [sys.executable, "-B", "-m", "sparqlkg", "load", files[1], "--store", store],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
        capture_output=True,
    )
    assert done.returncode == 1 and b"could not be written" in done.stderr
    assert (contents(store), sorted(store.iterdir())) == before


def test_a_store_can_be_read_during_a_load_and_across_one(run, files, store):
    with filelock.FileLock(store / "sparqlkg-store.lock"):
        opened = run.open(store)
    sparqlkg.load(files[1], store=store)
    assert opened.count("inspection/size") == 2


def test_a_wrong_manifest_never_costs_the_database(files, store):
    manifest = store / "sparqlkg-store.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"generation": 7}))
    with pytest.raises(InputError, match="damaged"):
        sparqlkg.load(files[1], store=store)
    assert (store / "oxigraph-1").is_dir()


def test_a_store_of_format_1_opens_and_grows(files, tmp_path):
    """The archive holds a store and the packed file from which release 0.1.0 made it."""
    with zipfile.ZipFile(FIXTURES / "store-1.zip") as archive:
        archive.extractall(tmp_path)
    store = tmp_path / "old"
    assert sparqlkg.query(store, "ASK { ex:a ex:p/ex:q 1 }").boolean
    assert sparqlkg.load(tmp_path / "a.ttl.gz", files[1], store=store).triples == 3
    assert json.loads((store / "sparqlkg-store.json").read_text())["version"] == 1
