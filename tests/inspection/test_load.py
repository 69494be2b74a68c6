import json

import filelock
import pytest

import sparqlkg
from sparqlkg.errors import InputError, SparqlkgError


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
