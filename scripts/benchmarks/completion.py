"""Filtered MRR and Hits@k of `complete --test`, with its time and memory, for these rule sets:

mined    what `complete` mines from the training facts
numbers  what it mines from those and the numeric facts, numeric rules among them
parents  the rules of `rules --min-head-coverage 0.1`, as in the thesis
regnum   those and their numeric rules from `enrich`

--levels instead lists new facts, and sets what the listing foretells beside the held-out splits.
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
    parser.add_argument("graphs", nargs="*", default=["wn18rr", "fb15k-237", "litwd1k", "umls"])
    parser.add_argument("--rules", nargs="+", choices=RULE_SETS, default=RULE_SETS)
    parser.add_argument("--tune", action="store_true", help="rank the validation split instead")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="rank every Nth fact")
    parser.add_argument("--aggregation", help="that of `complete`, by default its own")
    parser.add_argument("--full", action="store_true", help="regnum takes all of enrich's rules")
    parser.add_argument("--levels", action="store_true", help="check the scores of a listing")
    arguments = parser.parse_args()
    if arguments.levels:
        header = "graph", "score from", "new facts", "mean score", "precision", "held out"
        rows_of_levels = (row for name in arguments.graphs for row in levels(name))
        print_table((*header, "hidden facts back", "held-out facts back"), rows_of_levels)
        return
    print_table(
        ("graph", "rules", "MRR", "Hits@1", "Hits@3", "Hits@10", "seconds", "CPU seconds", "MB"),
        (row for name in arguments.graphs for row in rows(name, arguments)),
    )


def files_of(name: str) -> dict[str, Path]:
    return {path.name.split(".")[0]: path for path in data_folder(f"graphs/{name}").iterdir()}


def lines_of(path: Path) -> list[bytes]:
    return (gzip.decompress if path.suffix == ".gz" else bytes)(path.read_bytes()).splitlines()


def levels(name: str) -> Iterator[tuple[object, ...]]:
    files = files_of(name)
    held_out = {line.decode() for split in ("valid", "test") for line in lines_of(files[split])}
    flags = "--reasons", 0, "--top", 10_000_000, "--json"
    listing = json.loads(measure_sparqlkg("complete", files["train"], *flags).output)
    for level in listing["levels"]:
        if facts := listing["facts"][: level["facts"]]:
            right = sum(
                f"{f['subject']}\t{f['relation']}\t{f['object']}" in held_out for f in facts
            )
            mean = sum(fact["score"] for fact in facts) / len(facts)
            precisions = mean, level["precision"], right / len(facts)
            shares = (f"{x:.2f}" for x in (*precisions, level["recall"], right / len(held_out)))
            yield name, f"{level['score']:g}", f"{len(facts):,}", *shares


def rows(name: str, arguments: argparse.Namespace) -> Iterator[tuple[str, ...]]:
    files = files_of(name)
    held_out = [files["valid"]] if arguments.tune else [files["test"], files["valid"]]
    with tempfile.TemporaryDirectory() as scratch:
        splits = split_flags(held_out, arguments.every, Path(scratch))
        splits += ["--aggregation", arguments.aggregation] * bool(arguments.aggregation)
        for rule_set in arguments.rules:
            if rule_set == "mined" or "numeric" in files:
                inputs = graph_and_rules(files, rule_set, Path(scratch), full=arguments.full)
                run = measure_sparqlkg("complete", *inputs, *splits, "--json")
                shares = (f"{json.loads(run.output)[share]:.3f}" for share in SHARES)
                costs = run.seconds, run.cpu_seconds, run.megabytes
                yield name, rule_set, *shares, *(f"{cost:.0f}" for cost in costs)


def split_flags(held_out: list[Path], every: int, scratch: Path) -> list[object]:
    """Rank a sample of the first file, and filter by all the facts of both."""
    splits = [*map(lines_of, held_out)]
    test, known = scratch / "test.tsv", scratch / "known.tsv"
    test.write_bytes(b"\n".join(splits[0][every - 1 :: every]) + b"\n")
    known.write_bytes(b"".join(line + b"\n" for split in splits for line in split))
    return ["--test", test, "--valid", known]


def graph_and_rules(
    files: dict[str, Path], rule_set: str, scratch: Path, *, full: bool
) -> list[object]:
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
    measure_sparqlkg("enrich", *graph, "--rules", parents, *["--full"] * full, "-o", both)
    both.write_bytes(parents.read_bytes() + both.read_bytes())
    return [*graph, "--rules", both]


if __name__ == "__main__":
    main()
