"""The process that turns a workbook or a Parquet file into text. It answers in JSON."""

import errno
import json
import sys
from pathlib import Path

from sparqlkg.formats.registry import BINARY_TABLES
from sparqlkg.formats.tables.grid import Refusal, write_grid


def main(
    source: str, target: str, extension: str, name: str, part: str | None, caps: list[int]
) -> None:
    memory, seconds, most = caps
    _cap(memory, seconds)
    answer: dict[str, object]
    try:
        grid = BINARY_TABLES.reader(Path(source), extension)(Path(source), extension, name, part)
        with Path(target).open("wb") as stream:
            written = write_grid(grid, stream, most)
        answer = {"extension": written, "notices": grid.notices, "repairs": grid.repairs}
    except Refusal as refusal:
        answer = {"refusal": str(refusal)}
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        answer = {"no_room": error.strerror}
    json.dump(answer, sys.stdout)


def _cap(memory: int, seconds: int) -> None:
    if sys.platform == "win32":
        return
    import resource

    caps = {resource.RLIMIT_DATA: memory, resource.RLIMIT_CPU: seconds, resource.RLIMIT_CORE: 0}
    for kind, cap in caps.items():
        soft, hard = resource.getrlimit(kind)
        resource.setrlimit(kind, (cap if soft == resource.RLIM_INFINITY else min(cap, soft), hard))
