"""Times `rules` beside AMIE on the same files, and checks that both find the same rules."""

import argparse
import gzip
import re
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from scripts.benchmarks.harness import (
    data_folder,
    measure,
    measure_sparqlkg,
    peer_command,
    print_table,
)

GRAPHS = ("umls", "litwd1k", "wn18rr", "fb15k-237")
AMIE_FLAGS = ("-enstd", "-minc", "0", "-oute")


def counts_in(table: str) -> dict[object, list[str]]:
    """Support and body sizes by rule, whatever the order of its atoms and its third variable."""
    counts = {}
    for line in table.splitlines():
        if "=>" in line:
            rule, *figures = line.split("\t")
            body, head = re.sub(r"\?[c-z]\b", "?z", rule).split("=>")
            terms = body.split()
            atoms = frozenset(zip(terms[::3], terms[1::3], terms[2::3], strict=True))
            counts[atoms, head] = figures[3:6]
    return counts


def plain_training_file(name: str, folder: Path) -> Path:
    """AMIE reads no gzip, so both tools get a plain copy."""
    (source,) = (data_folder("graphs") / name).glob("train.tsv*")
    target = folder / f"{name}.tsv"
    content = source.read_bytes()
    target.write_bytes(gzip.decompress(content) if source.suffix == ".gz" else content)
    return target


def compare(names: list[str], amie: list[str], ratios: list[float]) -> Iterator[list[object]]:
    with tempfile.TemporaryDirectory() as folder:
        for name in names:
            graph, output = plain_training_file(name, Path(folder)), Path(folder) / "rules.tsv"
            ours = measure_sparqlkg("rules", graph, "-o", output)
            peer = measure([*amie, *AMIE_FLAGS, graph], cwd=Path(folder))
            found = counts_in(output.read_text(encoding="utf-8"))
            ratios.append(ours.seconds / peer.seconds)
            yield [
                name,
                f"{len(found):,}",
                "yes" if found == counts_in(peer.output) else "NO",
                *(f"{run.seconds:.1f}" for run in (ours, peer)),
                f"{ratios[-1]:.2f}",
                *(f"{run.megabytes:.0f}" for run in (ours, peer)),
                f"{ours.megabytes / peer.megabytes:.2f}",
            ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--amie", required=True, help="its command, such as 'java -jar amie.jar'")
    parser.add_argument("graphs", nargs="*", default=list(GRAPHS))
    arguments = parser.parse_args()
    amie = peer_command(arguments.amie)
    ratios: list[float] = []
    header = ("Graph", "Rules", "Same as AMIE", "s", "AMIE s", "Ratio", "MB", "AMIE MB", "Ratio")
    print_table(header, compare(arguments.graphs, amie, ratios))
    print(f"\nGeometric mean of the time ratios: {statistics.geometric_mean(ratios):.2f}")


if __name__ == "__main__":
    main()
