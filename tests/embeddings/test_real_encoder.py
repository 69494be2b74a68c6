"""With sentence-transformers/all-MiniLM-L6-v2, which `scripts/test --all` downloads."""

import numpy as np
import pytest

import sparqlkg
from sparqlkg.embeddings.settings import DEFAULT_ENCODER
from sparqlkg.errors import InputError
from tests.embeddings.oracle import ATLAS

GRAPH = ATLAS / "atlas.ttl"
SHORT = {"batch_size": 16, "learning_rate": 2e-4}


@pytest.fixture(autouse=True)
def with_all(request):
    if not request.config.getoption("--all"):
        pytest.skip("a real encoder trains with `scripts/test --all`")


def test_training_lifts_the_ranks_of_relations(tmp_path):
    def hits(examples):
        sparqlkg.embed_train(
            GRAPH, task="relations", max_examples=examples, output=tmp_path, **SHORT
        )
        return sparqlkg.embed_relations(tmp_path, test=ATLAS / "test.tsv").hits_at_1

    assert hits(640) >= hits(0) + 0.1
    kinds = {path.suffix for path in tmp_path.rglob("*") if path.is_file()}
    assert kinds == {".faiss", ".json", ".lock", ".safetensors"}


def test_training_lifts_the_accuracy_on_triples(tmp_path):
    def accuracy(examples):
        sparqlkg.embed_train(GRAPH, task="triples", max_examples=examples, output=tmp_path, **SHORT)
        files = {"test": ATLAS / "test.tsv", "valid": ATLAS / "valid.tsv"}
        return sparqlkg.embed_classify(tmp_path, **files).accuracy

    assert accuracy(640) > accuracy(0)


def test_an_interrupted_training_resumes_to_the_same_model(tmp_path, monkeypatch, caplog):
    from sparqlkg.embeddings.tuning import Tuning

    def train(name, seed=1):
        more = {"max_examples": 24, "batch_size": 4, "seed": seed}
        sparqlkg.embed_train(GRAPH, task="relations", output=tmp_path / name, **more)
        return next(tmp_path.glob(f"{name}/*/encoder/model.safetensors")).read_bytes()

    learn, batches = Tuning._learn, []

    def interrupted_once(self, batch, total):
        batches.append(batch)
        if len(batches) == 4:
            raise KeyboardInterrupt
        learn(self, batch, total)

    whole = train("whole")
    monkeypatch.setattr(Tuning, "_learn", interrupted_once)
    with pytest.raises(KeyboardInterrupt):
        train("resumed")
    with pytest.raises(InputError, match="training has not ended"):
        sparqlkg.embed_relations(tmp_path / "resumed", "Peru", "Lima")
    is_other = train("resumed", seed=2) != whole
    assert is_other
    assert "Starting anew" in caplog.text
    is_same = train("resumed") == whole
    assert is_same
    assert "Resuming after 12 of 24 examples" in caplog.text
    assert len(batches) == 4 + 6 + 3
    assert list(tmp_path.glob("*/*checkpoint*")) == []


def test_vectors_are_mean_pooled_and_not_normalised():
    from sentence_transformers import SentenceTransformer

    from sparqlkg.embeddings.encoder import Encoder

    texts = ["a rather long text " * 12, "Lima, Peru", "", "Peru speaks Spanish"] * 10
    ours = Encoder(DEFAULT_ENCODER).encode(texts)
    lengths = np.linalg.norm(ours, axis=1, keepdims=True)
    assert lengths.min() > 2.5
    assert ours / lengths == pytest.approx(
        SentenceTransformer(DEFAULT_ENCODER).encode(texts), abs=1e-4
    )


def test_an_absent_encoder_is_named(tmp_path):
    with pytest.raises(InputError, match=r"The encoder .*absent could not be loaded"):
        sparqlkg.embed_train(GRAPH, task="triples", encoder=tmp_path / "absent", output=tmp_path)
