"""Runs PARIS, the peer for linking graphs."""

import tempfile
from pathlib import Path

from scripts.benchmarks.harness import measure, peer_command
from scripts.benchmarks.link_tasks import Task
from scripts.benchmarks.thinning import read_text


def run_paris(command: str, task: Task) -> tuple[list[tuple[str, str, float]], float]:
    """Its links and seconds. It cannot read compressed files, and unpacking is not timed."""
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        (scratch / "left.nt").write_bytes(read_text(task.left).encode())
        (scratch / "right.nt").write_bytes(read_text(task.right).encode())
        (scratch / "out").mkdir()
        cost = measure([*peer_command(command), "left.nt", "right.nt", "out"], cwd=scratch)
        written = [path for path in (scratch / "out").glob("*_eqv.tsv") if path.stat().st_size]
        if not written:  # as for graphs without literals
            return [], cost.seconds
        last = max(written, key=lambda path: int(path.name.split("_")[0]))
        rows = [line.split("\t") for line in last.read_text(errors="replace").splitlines()]
    return [(row[0].strip("<>"), row[1].strip("<>"), 1.0) for row in rows], cost.seconds
