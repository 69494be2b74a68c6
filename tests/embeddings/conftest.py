import sys
import types

import pytest

import sparqlkg
from sparqlkg.embeddings import extra
from tests.embeddings.oracle import ATLAS, HashingEncoder


@pytest.fixture
def hashing(monkeypatch):
    """Puts an encoder that needs no torch in the place of the real one."""
    module = types.ModuleType("sparqlkg.embeddings.encoder")
    module.Encoder = HashingEncoder
    monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.setattr(extra, "_MODULES", ("faiss",))


@pytest.fixture
def untrained(hashing, tmp_path):
    def make(task, source=ATLAS / "atlas.ttl", **more):
        folder = tmp_path / task
        sparqlkg.embed_train(source, task=task, epochs=0, output=folder, **more)
        return folder

    return make
