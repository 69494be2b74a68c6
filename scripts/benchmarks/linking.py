"""F1, time and peak memory of `link` with no flags on each public benchmark, beside PARIS."""

import argparse
import gzip
import json
import tempfile
from pathlib import Path

import sparqlkg
from scripts.benchmarks.harness import (
    data_folder,
    measure,
    measure_sparqlkg,
    peer_command,
    print_table,
)

SIDES = ("left", "right")


def scored(folder: Path, links):
    """Scores links within the classes that the set's reference covers."""
    scope = json.loads((folder / "scope.json").read_text())
    sides = {side: folder / f"{side}.nt.gz" for side in SIDES}
    return sparqlkg.score(links, folder / "gold.tsv", **sides, **scope)


def run_paris(command: str, folder: Path, scratch: Path) -> tuple[float, float]:
    """PARIS's F1 and seconds. It cannot read compressed files, and unpacking is not timed."""
    for side in SIDES:
        (scratch / f"{side}.nt").write_bytes(
            gzip.decompress((folder / f"{side}.nt.gz").read_bytes())
        )
    (scratch / "out").mkdir()
    seconds = measure([*peer_command(command), "left.nt", "right.nt", "out"], cwd=scratch).seconds
    written = [path for path in (scratch / "out").glob("*_eqv.tsv") if path.stat().st_size]
    last = max(written, key=lambda path: int(path.name.split("_")[0]))
    rows = (line.split("\t") for line in last.read_text(errors="replace").splitlines())
    return scored(folder, [(row[0], row[1]) for row in rows]).f1, seconds


def rows(folders: list[Path], paris: str | None):
    total = paris_total = 0.0
    for folder in folders:
        with tempfile.TemporaryDirectory() as scratch:
            links = Path(scratch) / "links.tsv"
            ours = measure_sparqlkg(
                "link", *(folder / f"{side}.nt.gz" for side in SIDES), "-o", links
            )
            score = scored(folder, links)
            row = [
                folder.name,
                *(f"{share:.3f}" for share in (score.precision, score.recall, score.f1)),
            ]
            row += [f"{ours.seconds:.1f}", f"{ours.megabytes:.0f}"]
            total += ours.seconds
            if paris:
                f1, seconds = run_paris(paris, folder, Path(scratch))
                row += [f"{f1:.3f}", f"{seconds:.1f}", f"{ours.seconds / seconds:.2f}"]
                paris_total += seconds
            yield row
    beside = ["", f"{paris_total:.1f}", f"{total / paris_total:.2f}"] if paris else []
    yield ["all", "", "", "", f"{total:.1f}", "", *beside]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", help="all of them by default")
    parser.add_argument("--paris", metavar="COMMAND", help="such as 'java -jar /path/to/paris.jar'")
    arguments = parser.parse_args()
    root = data_folder("linking")
    names = arguments.sets or sorted(path.parent.name for path in root.glob("*/gold.tsv"))
    header = ["set", "precision", "recall", "F1", "seconds", "MB"]
    if arguments.paris:
        header += ["PARIS F1", "PARIS seconds", "time / PARIS"]
    print_table(header, rows([root / name for name in names], arguments.paris))


if __name__ == "__main__":
    main()
