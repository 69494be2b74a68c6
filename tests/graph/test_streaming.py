"""A server's large answer passes through a file, and gives the rows that a small one would."""

import tempfile
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sparqlkg
from sparqlkg.graph import body as bodies
from sparqlkg.graph.body import Body
from sparqlkg.graph.remote import answers
from sparqlkg.graph.run import Run
from tests.graph.proxy import capped
from tests.graph.qlever import qlever

ROWS = 6_000


@pytest.fixture
def small_limits(monkeypatch):
    def limit(memory, block):
        for module in (bodies, answers):
            monkeypatch.setattr(module, "MOST_IN_MEMORY", memory)
            monkeypatch.setattr(module, "BLOCK", block)

    return limit


@pytest.fixture(scope="module")
def name(server):
    return server.add_graph(
        "".join(f'<urn:e:{at}> <urn:p> "{at} {"é text " * 100}" .\n' for at in range(ROWS))
    )


@given(st.lists(st.text("ab\n", max_size=9)), st.integers(0, 30), st.integers(1, 12))
def test_a_body_gives_back_what_was_written(small_limits, parts, memory, block):
    small_limits(memory, block)
    body, content = Body.of(map(str.encode, parts)), "".join(parts).encode()
    assert (bytes(body), len(body), body.tail(5)) == (content, len(content), content[-5:])
    assert body.line_count == content.count(b"\n")
    assert body.header == b"".join(content.splitlines(keepends=True)[:1])
    rows = list(body.rows())
    assert body.header + b"".join(rows) == content
    assert all(each.endswith(b"\n") for each in rows[:-1])


def test_an_answer_is_never_held_whole(server, name, small_limits, tmp_path):
    small_limits(50_000, 20_000)
    for _ in ("from the server", "from the cache"):
        with Run(cache=tmp_path, cache_tag="1") as run:
            graph = run.open(server.url, name)
            graph.select("embeddings/facts", relations=["<urn:none>"])  # loads what it needs
            tracemalloc.start()
            size = sum(
                len(row[2]) for row in graph.iterate("embeddings/facts", relations=["<urn:p>"])
            )
            _, peak = tracemalloc.get_traced_memory()
            tracemalloc.stop()
        assert size > 700 * ROWS
        assert peak < size / 8


@pytest.mark.parametrize(
    "front", [qlever, lambda asked: capped(asked, 2_000, announced=True)], ids=["meta", "pages"]
)
def test_a_file_gives_the_same_rows(server, proxy, name, small_limits, front):
    text = "SELECT ?s ?o (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?s ?o"
    expected = sorted(sparqlkg.query(server.url, text, graph=name).terms)
    small_limits(5_000, 1_000)
    assert len(expected) == ROWS
    assert sorted(sparqlkg.query(proxy(front).url, text, graph=name).terms) == expected


def test_a_temporary_folder_that_fails_is_named(server, name, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    with pytest.raises(sparqlkg.SparqlkgError, match="large answer, in TMPDIR"):
        sparqlkg.query(server.url, "SELECT * { ?s ?p ?o }", graph=name)
