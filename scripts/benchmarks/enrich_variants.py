"""The other experiments of REGNUM, on LitWD1K and with `enrich --full`:

methods       the tree beside MDLP and binning, all with one numeric atom
aggregations  completion with and without numeric rules, by the thesis's four aggregations
anyburl       the gains over the closed rules that AnyBURL learns
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from scripts.benchmarks.enrich import FIGURES, figures
from scripts.benchmarks.harness import (
    data_folder,
    measure_sparqlkg,
    peer_command,
    print_table,
)

METHODS = ("tree", "mdlp", "binning")
AGGREGATIONS = ("democracy", "max", "noisy-or", "weighted-f")
SHARES = {"MRR": "mrr", "Hits@1": "hits@1", "Hits@10": "hits@10"}
ANYBURL_SECONDS = 10
ANYBURL_SETTINGS = {
    "SNAPSHOTS_AT": ANYBURL_SECONDS,
    "WORKER_THREADS": 1,
    "THRESHOLD_CONFIDENCE": 0.03,
    "CONSTANTS_OFF": "true",  # which still leaves some
    "ZERO_RULES_ACTIVE": "false",
    "MAX_LENGTH_CYCLIC": 2,
    "MAX_LENGTH_ACYCLIC": 0,
}
_CONSTANT = re.compile(r"[(,]\w\w+[,)]")


class Experiments:
    def __init__(self, scratch: Path) -> None:
        self.scratch, self.folder = scratch, data_folder("graphs/litwd1k").absolute()
        self.train = self.folder / "train.tsv"
        self.graph = self.train, self.folder / "numeric.tsv"

    def parents(self, least_coverage: float) -> Path:
        path = self.scratch / "parents.tsv"
        measure_sparqlkg("rules", self.train, "--min-head-coverage", least_coverage, "-o", path)
        return path

    def enriched(self, parents: Path, *flags: object) -> list[str]:
        run = measure_sparqlkg(
            "enrich", *self.graph, "--rules", parents, "--full", *flags, "--json"
        )
        return [*figures(run), f"{run.cpu_seconds:.0f}"]

    def methods(self, parents: Path) -> Iterator[list[str]]:
        for method in METHODS:
            yield [method, *self.enriched(parents, "--method", method, "--max-numeric-atoms", 1)]

    def aggregations(self, parents: Path) -> Iterator[list[str]]:
        both = self.scratch / "both.tsv"
        self.enriched(parents, "-o", both)
        both.write_bytes(parents.read_bytes() + both.read_bytes())
        splits = "--test", self.folder / "test.tsv", "--valid", self.folder / "valid.tsv"
        for aggregation in AGGREGATIONS:
            command = "complete", *self.graph, *splits, "--aggregation", aggregation, "--json"
            found = [
                json.loads(measure_sparqlkg(*command, "--rules", rules).output)
                for rules in (parents, both)
            ]
            yield [aggregation, *(f"{each[key]:.3f}" for key in SHARES.values() for each in found)]

    def anyburl(self, command: list[str]) -> Iterator[list[str]]:
        paths = {"PATH_TRAINING": self.train.as_posix(), "PATH_OUTPUT": "rules"}
        lines = (f"{name} = {value}\n" for name, value in (paths | ANYBURL_SETTINGS).items())
        (self.scratch / "learn.properties").write_text("".join(lines), encoding="utf-8")
        # Its exit status is 1 when all went well, too.
        ended = subprocess.run(
            [*command, "learn.properties"], cwd=self.scratch, capture_output=True, check=False
        )
        learned, parents = self.scratch / f"rules-{ANYBURL_SECONDS}", self.scratch / "closed.tsv"
        if not learned.exists():
            sys.exit(f"AnyBURL wrote no rules:\n{ended.stderr.decode(errors='replace')}")
        rules = learned.read_text(encoding="utf-8").splitlines(keepends=True)
        closed = (rule for rule in rules if not _CONSTANT.search(rule))
        parents.write_text("".join(closed), encoding="utf-8")
        yield ["litwd1k", *self.enriched(parents)]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("table", choices=("methods", "aggregations", "anyburl"))
    parser.add_argument("--min-head-coverage", type=float, default=0.1, help="of mined parents")
    parser.add_argument(
        "--anyburl", help="its learner, such as 'java -cp AnyBURL.jar de.unima.ki.anyburl.Learn'"
    )
    arguments = parser.parse_args()
    if (arguments.table == "anyburl") != bool(arguments.anyburl):
        parser.error("the table anyburl, and no other, takes --anyburl")
    with tempfile.TemporaryDirectory() as scratch:
        experiments = Experiments(Path(scratch))
        if arguments.anyburl:
            rows = experiments.anyburl(peer_command(arguments.anyburl))
            print_table(("Graph", *FIGURES, "CPU s"), rows)
            return
        parents = experiments.parents(arguments.min_head_coverage)
        if arguments.table == "methods":
            print_table(("Method", *FIGURES, "CPU s"), experiments.methods(parents))
        else:
            shares = (title for share in SHARES for title in (share, "with numeric rules"))
            print_table(("Aggregation", *shares), experiments.aggregations(parents))


if __name__ == "__main__":
    main()
