"""A full disk, a closed pipe and a terminal."""

import errno
import os
import resource
import subprocess
import sys
from pathlib import Path

import pytest

from sparqlkg.cli.display import time_left
from sparqlkg.errors import write_error
from tests.cli.calls import FILMS, SHOPS

MANY_ROWS = "SELECT * { ?a ?b ?c . ?d ?e ?f }"
needs_full_device = pytest.mark.skipif(not Path("/dev/full").exists(), reason="no /dev/full")


def start(*arguments, **settings):
    """With buffered output, as users have it."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    settings = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | settings
    command = [sys.executable, "-B", "-m", "sparqlkg", *map(str, arguments)]
    return subprocess.run(command, env=environment, timeout=120, **settings)


def with_room_for(size):
    """A limit on the size of files fails a write halfway, as a full disk does."""
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def assert_one_error(done, beginning):
    errors = [line for line in done.stderr.splitlines() if not line.endswith((" s)", " left)"))]
    assert done.returncode == 1
    assert len(errors) == 1 and errors[0].startswith(f"Error: {beginning}"), done.stderr


@pytest.mark.parametrize(
    ("arguments", "room", "what"),
    [
        (("query", FILMS, MANY_ROWS, "-o", "old.tsv"), 1000, "old.tsv"),
        (("query", FILMS, MANY_ROWS, "--cache", "c"), 1000, "The cache c"),
        (("describe", FILMS, "--trace", "t"), 100, "The trace t"),
        (("linkkeys", *SHOPS, "--paths", "--trace", "t"), 2500, "The trace t"),
        (("load", FILMS, "--store", "s"), 1000, "The store s"),
    ],
)
def test_no_room_for_a_file(tmp_path, arguments, room, what):
    (tmp_path / "old.tsv").write_text("old")
    done = start(*arguments, cwd=tmp_path, preexec_fn=with_room_for(room))
    assert_one_error(done, f"{what} could not be written: ")
    assert (tmp_path / "old.tsv").read_text() == "old"
    assert not list(tmp_path.rglob("*.part")) and not (tmp_path / "s").exists()


def test_no_room_for_a_temporary_file():
    done = start("describe", "-", input=FILMS.read_text(), preexec_fn=with_room_for(100))
    assert_one_error(done, "Input could not be copied")
    assert "TMPDIR" in done.stderr


@pytest.mark.parametrize(
    "error",
    [
        OSError(errno.ENOSPC, os.strerror(errno.ENOSPC)),
        OSError(f"IO error: While appending to file: 1.sst: {os.strerror(errno.ENOSPC)}"),
    ],
)
def test_a_full_disk_is_called_so(error):
    assert str(write_error("x", error)).startswith("x could not be written: the disk is full.")


@needs_full_device
@pytest.mark.parametrize("arguments", [("describe", FILMS), ("query", FILMS, MANY_ROWS, "--json")])
def test_no_room_for_standard_output(arguments):
    with Path("/dev/full").open("w") as full:
        done = start(*arguments, stdout=full)
    assert_one_error(done, "Standard output could not be written: the disk is full.")


@needs_full_device
def test_no_room_for_a_notice_stops_nothing():
    with Path("/dev/full").open("w") as full:
        done = start("rules", FILMS, stderr=full)
    assert (done.returncode, done.stdout) == (0, "0 rules.\n")


@pytest.mark.parametrize(
    "arguments", [("--help",), ("describe", FILMS), ("query", FILMS, MANY_ROWS, "--json")]
)
def test_a_closed_pipe_ends_a_command_quietly(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    done = start(*arguments, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, "")


def test_a_closed_stream_harms_no_other(tmp_path):
    done = start("describe", FILMS, "-o", tmp_path / "a.json", preexec_fn=lambda: os.close(1))
    assert (done.returncode, done.stderr) == (0, "") and (tmp_path / "a.json").exists()
    assert start("rules", FILMS, preexec_fn=lambda: os.close(2)).stdout == "0 rules.\n"


@pytest.mark.parametrize(
    ("done", "total", "seconds", "text"),
    [
        (12, 100, 60, "about 7 min left"),
        (3, 4, 30, "about 10 s left"),
        (1, 100, 100, "about 2.8 h left"),
        (0, 100, 60, ""),
        (5, None, 60, ""),
        (1, 100, 0.1, ""),
    ],
)
def test_the_time_left(done, total, seconds, text):
    assert time_left(done, total, seconds) == text
