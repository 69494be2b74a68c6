"""Workbooks, Parquet files and data frames become text, which all readers of tables then read.

The libraries for these files allocate what a file tells them to, and abort if that fails. So they
run in a process of their own, under a cap on memory and time.
"""

import json
import re
import signal
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import NamedTuple

from sparqlkg.errors import file_error
from sparqlkg.formats import limits
from sparqlkg.formats.files.compression import (
    BLOCK,
    byte_errors,
    is_package,
    packing_of,
    require_modest_ratio,
    unpacked,
)
from sparqlkg.formats.files.places import part_of, place_of
from sparqlkg.formats.reading import (
    no_room,
    notice,
    once_in_a_run,
    repaired,
    run_memory,
    scratch_file,
)

_MAGIC = {b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1": ".xls", b"PAR1\x15": ".parquet"}
_WORKBOOK_PARTS = {"xl/workbook.xml": ".xlsx", "xl/workbook.bin": ".xlsb", "content.xml": ".ods"}
# The working folder must not come before the packages that this process found.
_START = (
    "import json, sys; job = json.load(sys.stdin); sys.path[:] = job.pop('path'); "
    "from sparqlkg.formats.tables.converter import main; main(**job)"
)
_NO_MEMORY = re.compile(rb"MemoryError|memory allocation|bad_alloc|capacity overflow|Cell limit")


class Converted(NamedTuple):
    place: Path
    extension: str
    """`.csv`, or `.jsonl` for a table with nested values."""


def stage(path: Path, table: Converted) -> None:
    """Until the run ends, `path` stands for this table, which never was a file."""
    run_memory()[stage, path] = table


def staged(path: Path) -> Converted | None:
    return run_memory().get((stage, path))


@once_in_a_run
def converted(path: Path) -> Converted | None:
    """The file's table as text, if its content is one that needs converting."""
    if table := staged(path):
        return table
    with byte_errors(path):
        place = place_of(path)
        size = place.stat().st_size
        extension = _kind(place)
        if not extension and (inner := _unpacked_copy(place, path)):
            place, extension = inner, _kind(inner)
        if not extension:
            return None
        if zipfile.is_zipfile(place) and extension not in _MAGIC.values():
            with zipfile.ZipFile(place) as archive:
                require_modest_ratio(sum(each.file_size for each in archive.infolist()), size, path)
    return _convert(path, place, extension, size)


def _kind(place: Path) -> str | None:
    with place.open("rb") as raw:
        if packing_of(raw) != "zip":
            head = raw.read(8)
            return next((kind for magic, kind in _MAGIC.items() if head.startswith(magic)), None)
        with zipfile.ZipFile(raw) as archive:
            names = archive.namelist() if is_package(archive) else []
    return next((kind for part, kind in _WORKBOOK_PARTS.items() if part in names), None)


def _unpacked_copy(place: Path, path: Path) -> Path | None:
    """Of a packed file that may hold a workbook, as their readers must be able to seek."""
    with place.open("rb") as raw:
        if not packing_of(raw):
            return None
        with unpacked(raw, path) as stream:
            try:
                block = stream.read(8)
            except EOFError:  # the reader of text will name the line
                return None
            if not block.startswith((*_MAGIC, b"PK\x03\x04")):
                return None
            with scratch_file() as copy:
                while block:
                    require_modest_ratio(copy.tell(), place.stat().st_size, path)
                    copy.write(block)
                    block = stream.read(BLOCK)
    return Path(copy.name)


def _convert(path: Path, place: Path, extension: str, size: int) -> Converted:
    memory = limits.CONVERSION_MEMORY + limits.CONVERSION_MEMORY_RATIO * size
    seconds = limits.CONVERSION_SECONDS + limits.CONVERSION_SECONDS_PER_MB * size // limits.MB
    with scratch_file() as target:
        job = {
            "path": [*map(str, sys.path)],
            "source": str(place),
            "target": target.name,
            "extension": extension,
            "name": str(path),
            "part": part_of(path),
            "caps": (memory, seconds, limits.most_unpacked(size)),
        }
    command = [sys.executable, "-P", "-c", _START]
    done = subprocess.run(command, input=json.dumps(job).encode(), capture_output=True)
    if done.returncode:
        raise file_error(path, _cause_of_end(done, memory, seconds))
    answer = json.loads(done.stdout)
    if "no_room" in answer:
        raise no_room(answer["no_room"])
    if "refusal" in answer:
        raise file_error(path, answer["refusal"])
    for text in answer["notices"]:
        notice(path, text)
    for fault, outcome in answer["repairs"]:
        repaired(path, fault, outcome)
    return Converted(Path(target.name), answer["extension"])


def _cause_of_end(done: subprocess.CompletedProcess[bytes], memory: int, seconds: int) -> str:
    if _NO_MEMORY.search(done.stderr):
        return (
            f"reading it takes over {memory // limits.MB:,} MB of memory, the limit for its size. "
            "Look for a stray cell far from the table, or save it as CSV."
        )
    if -done.returncode == getattr(signal, "SIGXCPU", None):
        return f"reading it takes over {seconds:,} s, the limit for its size. Save it as CSV."
    last = done.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200]
    return f"the file is damaged or cut off ({last or f'status {done.returncode}'})."
