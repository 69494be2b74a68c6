"""A real Dask scheduler and its workers, on loopback."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest
from distributed import Client

import sparqlkg
from scripts.benchmarks.registers import Recipe, write_tables
from sparqlkg.parallel import cluster as remote
from sparqlkg.parallel.scratch import Scratch
from tests.parallel.small_parts import cut_small

PACKAGE = Path(sparqlkg.__file__).parent


class Cluster(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self._folder, self.workers = folder, []
        file = folder / "scheduler.json"
        flags = "--port", "0", "--no-dashboard", "--scheduler-file", file
        self.scheduler = self._start("scheduler", *flags)
        while not (file.exists() and file.read_text().endswith("}")):
            assert self.scheduler.poll() is None
            time.sleep(0.05)
        self.address = json.loads(file.read_text())["address"]
        self.client = self.enter_context(Client(self.address, set_as_default=False, timeout=5))

    def _start(self, *arguments, root=PACKAGE.parent):
        local = "--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"
        process = subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments, *local],
            cwd=self._folder,
            env={**os.environ, "PYTHONPATH": str(root)},
            stderr=subprocess.DEVNULL,
        )
        self.callback(process.wait)
        self.callback(process.kill)
        return process

    def add_workers(self, count, **options):
        flags = "--nthreads", "1", "--no-nanny", "--no-dashboard", "--local-directory", self._folder
        wanted = len(self.client.nthreads()) + count
        self.workers += [
            self._start("worker", self.address, *flags, **options) for _ in range(count)
        ]
        self.client.wait_for_workers(wanted, timeout=120)


@pytest.fixture
def cluster(tmp_path):
    with Cluster(tmp_path) as running:
        yield running


@pytest.fixture
def tables(tmp_path):
    return write_tables(Recipe(size=300, seed=5), tmp_path)[:2]


def at_part(monkeypatch, number, action):
    """Acts just after that part has been sent. Returns the list of those sent."""
    submit, sent = remote.Cluster.submit, []

    def counting(self, *arguments):
        sent.append(submit(self, *arguments))
        if len(sent) == number:
            action()
        return sent[-1]

    monkeypatch.setattr(remote.Cluster, "submit", counting)
    return sent


def test_the_cluster_gives_the_local_results_even_if_a_worker_is_killed(
    cluster, tables, monkeypatch, cli, tmp_path
):
    links = sparqlkg.link(*tables, output=tmp_path / "local.tsv")
    clusters = sparqlkg.dedupe(*tables)
    assert len(links) > 140
    cluster.add_workers(2)
    cut_small(monkeypatch)
    outcome = cli("link", *tables, "--scheduler", cluster.address, "-o", tmp_path / "far.tsv")
    assert outcome.status == 0
    assert (tmp_path / "far.tsv").read_bytes() == (tmp_path / "local.tsv").read_bytes()
    done = cluster.client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert len(done) == 2
    assert all(done.values())
    assert sparqlkg.dedupe(*tables, scheduler=cluster.address) == clusters

    sent = at_part(monkeypatch, 14, cluster.workers[0].kill)
    assert sparqlkg.link(*tables, scheduler=cluster.address) == links
    assert len(sent) > 30
    assert len(cluster.client.nthreads()) == 1


def test_unfit_workers_and_a_lost_scheduler_are_named(cluster, tables, tmp_path, monkeypatch):
    def fails(match):
        with pytest.raises(sparqlkg.SparqlkgError, match=match):
            sparqlkg.link(*tables, scheduler=cluster.address, output=tmp_path / "links.tsv")
        assert not (tmp_path / "links.tsv").exists()

    monkeypatch.setattr(remote, "WORKER_SECONDS", 0.2)
    monkeypatch.setattr(remote, "CONNECT_SECONDS", 2)
    fails("No worker joined the Dask scheduler")

    other = shutil.copytree(PACKAGE, tmp_path / "other" / "sparqlkg")
    (other / "newer.py").write_text('"""Another release has this."""\n')
    cluster.add_workers(1, root=other.parent)
    fails(r"worker tcp://127.0.0.1:\d+ has another version of sparqlkg")
    with monkeypatch.context() as late:
        late.setattr(remote.Cluster, "_require_fit_workers", lambda *_: 1)
        fails("A Dask worker has another version of sparqlkg")

    cluster.client.retire_workers([*cluster.client.nthreads()])
    cluster.add_workers(1)
    with monkeypatch.context() as unshared:
        start = Scratch.__init__
        unshared.setattr(Scratch, "__init__", lambda self: (start(self), self.remove())[0])
        fails("cannot see .* Set TMPDIR")

    at_part(monkeypatch, 2, cluster.scheduler.kill)
    fails("went away in mid-run")


def test_a_missing_scheduler_is_named(cli, tables, monkeypatch):
    monkeypatch.setattr(remote, "CONNECT_SECONDS", 0.3)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        for command in ("link", "dedupe"):
            outcome = cli(command, *tables, "--scheduler", address)
            assert outcome.status == 1
            assert f"No Dask scheduler answers at {address}" in outcome.err
    for wrong in ("", "nonsense://127.0.0.1:1"):
        outcome = cli("link", *tables, "--scheduler", wrong)
        assert (outcome.status, "tcp://scheduler:8786" in outcome.err) == (2, True)


def test_the_extra_is_named(tables, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(sparqlkg.SparqlkgError, match=r"sparqlkg\[cluster\]"):
        sparqlkg.link(*tables, scheduler="tcp://127.0.0.1:1")
