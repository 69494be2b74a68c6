import json
import shutil
import subprocess
import sys

import filelock
import pytest

import sparqlkg
from sparqlkg.embeddings import extra
from sparqlkg.errors import InputError, SparqlkgError
from tests.embeddings.oracle import ATLAS, HashingEncoder
from tests.support import FIXTURES

PEOPLE = FIXTURES / "completion" / "people.ttl"


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_a_model_of_format_1_opens(hashing):
    model = FIXTURES / "model-1"
    (checked,) = sparqlkg.embed_classify(model, "eve", "livesIn", "paris", threshold=9)
    assert checked.nearest.text == "Eve Adams –works At→ acme"
    assert checked.verdict == "true"


def test_a_model_of_format_2_opens(hashing):
    model = FIXTURES / "model-2"
    (checked,) = sparqlkg.embed_classify(model, "nobody", "livesIn", "paris")
    assert checked.nearest.object.endswith("paris")


def test_a_reversed_model_of_format_1_still_judges_by_the_head(hashing, tmp_path):
    model = shutil.copytree(FIXTURES / "model-2", tmp_path / "model")
    asked = {"test": PEOPLE, "strategy": "mean"}
    by_head = sparqlkg.embed_classify(model, head_only=True, **asked)
    assert by_head != sparqlkg.embed_classify(model, **asked)
    fields = json.loads((model / "sparqlkg-model.json").read_bytes())
    del fields["both_ends_thresholds"]
    (model / "sparqlkg-model.json").write_text(json.dumps(fields | {"version": 1}))
    assert sparqlkg.embed_classify(model, **asked) == by_head


def test_an_endpoint_gives_the_same_model_as_a_file(hashing, server, tmp_path):
    graph = server.add_graph((ATLAS / "atlas.ttl").read_text(encoding="utf-8"))
    common = {"task": "triples", "epochs": 0, "reverse": True}
    sparqlkg.embed_train(server.url, graph=graph, output=tmp_path / "remote", **common)
    sparqlkg.embed_train(ATLAS / "atlas.ttl", output=tmp_path / "local", **common)
    remote, local = (
        sparqlkg.embed_classify(tmp_path / name, test=ATLAS / "test.tsv")
        for name in ("remote", "local")
    )
    assert remote == local


def test_training_again_replaces_the_model_and_nothing_else(untrained):
    model = untrained("triples")
    (model / "notes.txt").write_text("mine")
    untrained("triples", PEOPLE)
    assert sorted(path.name for path in model.iterdir()) == [
        "model-2",
        "notes.txt",
        "sparqlkg-model.json",
        "sparqlkg-model.lock",
    ]
    assert sparqlkg.embed_classify(model, "ada", "livesIn", "paris").triples[0].verdict == "true"


def test_a_model_without_a_threshold_asks_for_one(untrained, tmp_path):
    (tmp_path / "one.tsv").write_text("a\tp\tb\nc\tp\td\n")
    with pytest.raises(InputError, match="too small to tune a threshold"):
        sparqlkg.embed_classify(untrained("triples", tmp_path / "one.tsv"), "a", "p", "d")


def test_a_failed_training_leaves_things_as_they_were(untrained, tmp_path, monkeypatch):
    model = untrained("triples")
    before = contents(model)

    def full_disk(self, folder):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(HashingEncoder, "save", full_disk)
    for task in ("triples", "relations"):
        with pytest.raises(SparqlkgError, match="could not be written: the disk is full"):
            untrained(task, PEOPLE)
    assert contents(model) == before
    assert not (tmp_path / "relations").exists()


def test_a_folder_that_is_in_use_or_not_ours_is_refused(untrained, tmp_path):
    model = untrained("triples")
    lock = filelock.FileLock(model / "sparqlkg-model.lock")
    with lock, pytest.raises(SparqlkgError, match="Another training"):
        untrained("triples")
    shutil.copytree(ATLAS, tmp_path / "relations")
    with pytest.raises(InputError, match="neither a model nor an empty folder"):
        untrained("relations")


@pytest.mark.parametrize(
    "name",
    ["sparqlkg-model.json", "model-1/facts.json", "model-1/index.faiss"],
)
@pytest.mark.parametrize("damage", ["cut", "gone"])
def test_a_damaged_model_is_named(untrained, name, damage):
    path = untrained("relations") / name
    path.write_bytes(path.read_bytes()[:-40]) if damage == "cut" else path.unlink()
    with pytest.raises(InputError, match=r"damaged|cannot be read|not a model"):
        sparqlkg.embed_relations(path.parents[name.count("/")], "Peru", "Lima")


def test_a_newer_format_is_refused(untrained):
    manifest = untrained("relations") / "sparqlkg-model.json"
    manifest.write_text(json.dumps({"version": 3}))
    with pytest.raises(InputError, match=r"format 3.*Upgrade"):
        sparqlkg.embed_relations(manifest.parent, "Peru", "Lima")


@pytest.mark.parametrize(
    "wrong",
    [
        "--task links",
        "--epochs -1",
        "--samples 0",
        "--batch-size 0",
        "--max-examples -1",
        "--learning-rate nan",
        "--margin inf",
        "--close-share 1.1",
        "--seed -1",
    ],
)
def test_a_bad_setting_is_refused_before_anything_is_made(hashing, cli, tmp_path, wrong):
    flag, value = wrong.split()
    outcome = cli("embed", "train", PEOPLE, "--task", "triples", flag, value, "-o", tmp_path / "m")
    assert outcome.status == 2
    assert f"{flag} must be" in outcome.err
    assert list(tmp_path.iterdir()) == []


def test_a_graph_without_examples_is_refused(hashing, tmp_path):
    (tmp_path / "one.tsv").write_text("a\tp\tb\nc\tp\td\n")
    for task in ("relations", "triples"):
        with pytest.raises(InputError, match="no example to train on"):
            sparqlkg.embed_train(tmp_path / "one.tsv", task=task, output=tmp_path / "model")


@pytest.mark.parametrize("words", ["train x --task triples -o m", "classify m", "relations m"])
def test_without_the_extra_the_command_that_installs_it_is_printed(cli, monkeypatch, words):
    monkeypatch.setattr(extra, "_MODULES", ("a_module_that_is_absent",))
    outcome = cli("embed", *words.split())
    assert outcome.status == 1
    assert "-m pip install 'faiss-cpu>=" in outcome.err
    assert "'sentence-transformers>=" in outcome.err


def test_nothing_imports_the_extra_until_it_is_needed():
    code = (
        "import sys, sparqlkg; [getattr(sparqlkg, name) for name in sparqlkg.__all__];"
        "print({'torch', 'faiss', 'sentence_transformers'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
