"""Filtered MRR and Hits@k of `complete --test`, with its time and memory, for these rule sets:

mined    what `complete` mines from the training facts
numbers  what it mines from those and the numeric facts, numeric rules among them
parents  the rules of `rules --min-head-coverage 0.1`, as in the thesis
regnum   those and their numeric rules from `enrich`
"""

import argparse
import gzip
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

from scripts.benchmarks.harness import data_folder, measure_sparqlkg, print_table

RULE_SETS = ("mined", "numbers", "parents", "regnum")
SHARES = ("mrr", "hits@1", "hits@3", "hits@10")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("graphs", nargs="*", default=["wn18rr", "litwd1k", "fb15k-237"])
    parser.add_argument("--rules", nargs="+", choices=RULE_SETS, default=RULE_SETS)
    parser.add_argument("--tune", action="store_true", help="rank the validation split instead")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="rank every Nth fact")
    arguments = parser.parse_args()
    print_table(
        ("graph", "rules", "MRR", "Hits@1", "Hits@3", "Hits@10", "seconds", "MB"),
        (row for name in arguments.graphs for row in rows(name, arguments)),
    )


def rows(name: str, arguments: argparse.Namespace) -> Iterator[tuple[str, ...]]:
    files = {path.name.split(".")[0]: path for path in data_folder(f"graphs/{name}").iterdir()}
    held_out = [files["valid"]] if arguments.tune else [files["test"], files["valid"]]
    with tempfile.TemporaryDirectory() as scratch:
        splits = split_flags(held_out, arguments.every, Path(scratch))
        for rule_set in arguments.rules:
            if rule_set == "mined" or "numeric" in files:
                inputs = graph_and_rules(files, rule_set, Path(scratch))
                run = measure_sparqlkg("complete", *inputs, *splits, "--json")
                shares = (f"{json.loads(run.output)[share]:.3f}" for share in SHARES)
                yield name, rule_set, *shares, f"{run.seconds:.0f}", f"{run.megabytes:.0f}"


def split_flags(held_out: list[Path], every: int, scratch: Path) -> list[object]:
    """Rank a sample of the first file, and filter by all the facts of both."""
    splits = [
        (gzip.decompress if path.suffix == ".gz" else bytes)(path.read_bytes()).splitlines()
        for path in held_out
    ]
    test, known = scratch / "test.tsv", scratch / "known.tsv"
    test.write_bytes(b"\n".join(splits[0][every - 1 :: every]) + b"\n")
    known.write_bytes(b"".join(line + b"\n" for split in splits for line in split))
    return ["--test", test, "--valid", known]


def graph_and_rules(files: dict[str, Path], rule_set: str, scratch: Path) -> list[object]:
    if rule_set == "mined":
        return [files["train"]]
    graph = [files["train"], files["numeric"]]
    if rule_set == "numbers":
        return graph
    parents, both = scratch / "parents.tsv", scratch / "both.tsv"
    if not parents.exists():
        measure_sparqlkg("rules", files["train"], "--min-head-coverage", 0.1, "-o", parents)
    if rule_set == "parents":
        return [*graph, "--rules", parents]
    measure_sparqlkg("enrich", *graph, "--rules", parents, "-o", both)
    both.write_bytes(parents.read_bytes() + both.read_bytes())
    return [*graph, "--rules", both]


if __name__ == "__main__":
    main()
