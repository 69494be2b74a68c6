import io
from pathlib import Path

import pytest

from sparqlkg.formats.graph_files import read_graph_files
from sparqlkg.terms import text_of


@pytest.fixture
def saved(tmp_path):
    """Writes text as UTF-8, or bytes as they are, and gives the path."""

    def save(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def terms(saved):
    """The triples of a file's content, as terms."""
    return lambda name, content: [
        tuple(map(str, quad.triple)) for quad in read_graph_files([saved(name, content)], {})
    ]


@pytest.fixture
def texts(terms):
    """The triples of a file's content, as results show them."""
    return lambda name, content: [tuple(map(text_of, each)) for each in terms(name, content)]


@pytest.fixture
def piped(monkeypatch):
    """Puts text or bytes on standard input, and gives its name."""

    def pipe(content):
        data = content.encode() if isinstance(content, str) else content
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(data)))
        return Path("-")

    return pipe
