"""A large run is cut into parts. Here small inputs are made to count as large."""

import copy
import dataclasses
import os
import pickle
import resource
import signal
import subprocess
import sys
import tempfile
import time

import psutil
import pytest

import sparqlkg
from scripts.benchmarks.registers import Recipe, write_registers, write_tables
from sparqlkg.linking import tuning
from sparqlkg.linking.decision.triage import Triage
from sparqlkg.parallel import executor
from tests.parallel.small_parts import cut_small
from tests.support import FIXTURES

PEOPLE = Recipe(size=400, seed=7)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    folder = tmp_path / "scratch"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", None)
    return folder


@pytest.mark.parametrize("write", [write_tables, write_registers])
def test_links_depend_on_neither_the_parts_nor_the_workers(write, tmp_path, monkeypatch, scratch):
    left, right, truth = write(PEOPLE, tmp_path)
    whole = sparqlkg.link(left, right, workers=1)
    assert sparqlkg.score(whole, truth).f1 > 0.99
    cut_small(monkeypatch)
    for workers in (1, 3):
        assert sparqlkg.link(left, right, workers=workers) == whole
    assert not any(scratch.iterdir())
    assert not [x for x in psutil.Process().children() if "LokyProcess" in " ".join(x.cmdline())]


def test_nor_do_links_that_spread_along_edges(monkeypatch):
    graphs = FIXTURES / "library.ttl", FIXTURES / "bookshop.ttl"
    whole = sparqlkg.link(*graphs)
    assert any("linked to" in each.reason for each in whole)
    cut_small(monkeypatch)
    monkeypatch.setattr("sparqlkg.parallel.scratch._SMALLEST_MAPPED", 1)
    assert sparqlkg.link(*graphs, workers=2) == whole


def test_clusters_depend_on_neither(tmp_path, monkeypatch):
    left, right, _ = write_tables(PEOPLE, tmp_path)
    whole = sparqlkg.dedupe(left, right, workers=1)
    assert len(whole) > 190
    cut_small(monkeypatch)
    assert sparqlkg.dedupe(left, right, workers=2) == whole


@pytest.mark.parametrize("fields", [("born", "town", "phone"), ("town",)])
def test_a_table_without_a_store_has_the_same_links_and_reasons(fields, tmp_path, monkeypatch):
    left, right, _ = write_tables(dataclasses.replace(PEOPLE, fields=fields), tmp_path)
    stored = sparqlkg.link(right, left, output=tmp_path / "stored.html")
    assert any(len(key.pairs) > 1 for key in stored.keys)
    monkeypatch.setattr(tuning, "LARGE_TABLE", 1)
    assert sparqlkg.link(right, left, output=tmp_path / "direct.html") == stored
    assert (tmp_path / "direct.html").read_text() == (tmp_path / "stored.html").read_text()


def test_a_trace_shows_the_joins_of_a_large_run(tmp_path, monkeypatch):
    left, right, _ = write_tables(PEOPLE, tmp_path)
    whole = sparqlkg.link(left, right)
    cut_small(monkeypatch)
    assert sparqlkg.link(left, right, trace=tmp_path / "trace", workers=1) == whole
    assert len([*(tmp_path / "trace").glob("*-linking-candidates.rq")]) > 3


@pytest.mark.parametrize(("overlap", "least"), [(0.5, 0.995), (0.02, 0.97)])
def test_a_sample_holds_enough_true_pairs(overlap, least, tmp_path, monkeypatch):
    left, right, truth = write_tables(Recipe(size=3000, overlap=overlap, seed=3), tmp_path)
    monkeypatch.setattr(tuning, "PAIRS_TO_LEARN", 1000)
    monkeypatch.setattr(tuning, "LINKS_TO_MATCH", 400)
    triages, learn = [], Triage.learn
    monkeypatch.setattr(Triage, "learn", lambda *x: triages.append(learn(*x)) or triages[-1])
    found = sparqlkg.link(left, right, save_linker=tmp_path / "linker.yaml")
    assert sparqlkg.score(found, truth).f1 >= least
    assert max(each.support for each in found.properties) < 700
    assert triages[0].bar > 0 or overlap < 0.1
    assert sparqlkg.link(left, right, linker=tmp_path / "linker.yaml").links == found.links


def test_words_that_were_put_off_are_joined_where_they_find_links(tmp_path, monkeypatch):
    left, right, truth = write_tables(Recipe(size=1500, fields=("born",), seed=3), tmp_path)

    def recall():
        return sparqlkg.score(sparqlkg.link(left, right), truth).recall

    whole = recall()
    for name, value in {
        "JOIN_ROWS": (0, 40),
        "FURTHER_JOIN_ROWS": (5, 0),
        "KEYS_A_TRIAL": 3,
    }.items():
        monkeypatch.setattr(tuning, name, value)
    assert recall() > whole - 0.01
    monkeypatch.setattr(tuning, "FRUITFUL", 1000)
    assert recall() < whole - 0.02


def test_packed_links_behave_as_a_tuple(tmp_path):
    found = sparqlkg.link(*write_tables(Recipe(size=60), tmp_path)[:2])
    rows, streamed = [*found.table_rows()], [*found]
    assert pickle.loads(pickle.dumps(found)) == copy.deepcopy(found) == found
    assert found.links == tuple(streamed)
    assert found.links is found.links
    assert [*found.table_rows()] == rows
    assert len(dataclasses.replace(found, links=found.links[:2])) == 2


def test_a_full_disk_is_named_and_leaves_nothing(tmp_path, monkeypatch, scratch):
    left, right, _ = write_tables(PEOPLE, tmp_path)
    monkeypatch.setattr(executor, "LARGE", 1)
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, before[1]))
    try:
        with pytest.raises(sparqlkg.SparqlkgError, match=r"scratch files .* Set TMPDIR"):
            sparqlkg.link(left, right, output=tmp_path / "links.tsv", workers=1)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert not any(scratch.iterdir())
    assert not (tmp_path / "links.tsv").exists()


@pytest.fixture
def busy_run(tmp_path, scratch):
    """A real command, once its workers have started and it has written scratch files."""
    left, right, _ = write_tables(Recipe(size=30_000), tmp_path)
    command = [sys.executable, "-m", "sparqlkg", "link", left, right, "--workers", "2"]
    process = psutil.Popen(
        [*command, "-o", tmp_path / "links.tsv"],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )
    while not any(scratch.glob("*/1")):
        assert process.poll() is None
        time.sleep(0.02)
    yield process, [x for x in process.children() if "LokyProcess" in " ".join(x.cmdline())]
    if process.poll() is None:
        process.kill()
    assert not (tmp_path / "links.tsv").exists()


def test_ctrl_c_leaves_no_file_and_no_worker(busy_run, scratch):
    process, workers = busy_run
    os.killpg(process.pid, signal.SIGINT)
    errors = process.communicate(timeout=60)[1]
    assert process.returncode == 130
    assert errors.splitlines()[-1] == "Interrupted."
    assert "Traceback" not in errors
    assert len(workers) == 2
    assert not any(each.is_running() for each in workers)
    assert not any(scratch.iterdir())


def test_a_killed_worker_is_named(busy_run, scratch):
    process, workers = busy_run
    workers[0].kill()
    errors = process.communicate(timeout=60)[1]
    assert process.returncode == 1
    assert "A worker process was killed" in errors
    assert "Traceback" not in errors
    assert not any(scratch.iterdir())
