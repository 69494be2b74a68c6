"""One model's accuracy on WN11, by a triple's head as in the thesis, and by both of its ends."""

import argparse
import json
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import fmean

from scripts.benchmarks.embeddings import file_of, lines_of, sampled, short_run, written
from scripts.benchmarks.harness import data_folder, measure_sparqlkg, print_table
from sparqlkg.embeddings.strategies import best_threshold

SET = "wn11"
# Two objects are alike if one has at most this many times the facts of the other.
LIKE = 1.5

Distances = list[float | None]


def classified(model: Path, triples: Path, *flags: object) -> Distances:
    labels = file_of(data_folder(f"graphs/{SET}"), "labels")
    asked = [model, "--facts", triples, "--labels", labels, *flags, "--json"]
    found = json.loads(measure_sparqlkg("embed", "classify", *asked).output)
    return [triple["distance"] for triple in found["triples"]]


def rows(model: Path, scratch: Path) -> Iterator[list[str]]:
    folder = data_folder(f"graphs/{SET}")
    valid, test = lines_of(folder, "valid"), sampled("test", lines_of(folder, "test"))
    triples = [line.split("\t") for line in valid + test]
    truths = [mark == "1" for *_, mark in triples]
    facts = Counter(end for line in {*lines_of(folder, "train")} for end in line.split("\t")[::2])
    sizes = [facts[value] for _, _, value, _ in triples]
    tuning, testing = range(len(valid)), range(len(valid), len(triples))
    # In the validation file, each true triple is followed by its false twin.
    twins = ((at, at + 1, sorted(sizes[at : at + 2])) for at in tuning[::2])
    alike = [at for *pair, (few, many) in twins if 0 < many <= LIKE * few for at in pair]

    def accuracy(distances: Distances, tuned_on: Iterable[int], tested: Iterable[int]) -> str:
        known = [(distances[at], truths[at]) for at in tuned_on if distances[at] is not None]
        limit = best_threshold(known)
        right = (
            distances[at] is not None and (distances[at] <= limit) == truths[at] for at in tested
        )
        return f"{fmean(right):.3f}"

    asked = written(scratch / "triples.tsv", valid + test)
    head, both = classified(model, asked, "--head-only"), classified(model, asked)
    for title, distances in {
        "the head (`--head-only`)": head,
        "the head, or else the object": [
            other if own is None else own for own, other in zip(head, both, strict=True)
        ],
        "both ends": both,
        "no model: the object's number of facts": [1 / (1 + size) for size in sizes],
    }.items():
        splits = ((tuning, tuning), (alike, alike), (tuning, testing))
        unknown = sum(distances[at] is None for at in testing)
        yield [title, *(accuracy(distances, *each) for each in splits), f"{unknown:,}"]
    yield ["triples", *(f"{len(each):,}" for each in (tuning, alike, testing)), ""]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--examples", type=int, default=24_000)
    parser.add_argument("--keep", type=Path, help="a folder for the model")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        model = arguments.keep or Path(scratch) / "model"
        train = file_of(data_folder(f"graphs/{SET}"), "train")
        print(f"Trained on {short_run(SET, train, arguments.examples, model)}.\n")
        header = ("judged by", "validation", "like objects", "test", "unknown in the test")
        print_table(header, rows(model, Path(scratch)))


if __name__ == "__main__":
    main()
