"""Hits@1 on the relations of FB15K that have few training facts, as in the thesis's Figure 5.2."""

import argparse
import random
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import fmean

from scripts.benchmarks.embeddings import file_of, lines_of, short_run, written
from scripts.benchmarks.harness import data_folder, print_table
from sparqlkg.embeddings.strategies import Neighbour, filtered_rank, standings
from sparqlkg.embeddings.trained import TrainedModel
from sparqlkg.graph.run import Run
from sparqlkg.model.embeddings import Claim, Fact, Relation
from sparqlkg.shared.labels import Labels

SET = "fb15k"
FEWER_THAN = (10, 15, 20, 25, 30)
VOTERS = {"`min`": 1, "`k-mode`": 10}
SAMPLED = 2_000


def facts_of(part: str) -> list[Fact]:
    lines = lines_of(data_folder(f"graphs/{SET}"), part)
    return [Claim(*line.split("\t")).fact for line in lines]


def hits(trained: TrainedModel, facts: Sequence[Fact]) -> dict[Fact, list[bool]]:
    """By each strategy. The search stops sooner than that of `--test`, which needs the rank."""
    holding: dict[tuple[str, str], set[Relation]] = defaultdict(set)
    for head, relation, tail in (*facts_of("train"), *facts_of("valid"), *facts_of("test")):
        holding[head, tail].add(relation)

    def suffice(at: int, neighbours: list[Neighbour]) -> bool:
        head, answer, tail = facts[at]
        nearer = [fact.relation for far, fact in neighbours if far < neighbours[-1].distance]
        filtered = holding[head, tail] - {answer}
        return len(nearer) >= max(VOTERS.values()) and not filtered.issuperset(nearer)

    vectors = trained.encode([trained.phraser.pair(fact.head, fact.tail) for fact in facts])
    found = {}
    for at, neighbours in trained.index.nearest(vectors, suffice):
        head, answer, tail = facts[at]
        found[facts[at]] = [
            answer in ranked and filtered_rank(ranked, answer, holding[head, tail]) == 1
            for ranked in (standings(neighbours, k) for k in VOTERS.values())
        ]
    return found


def rows(model: Path) -> Iterator[list[str]]:
    with Run() as run:
        labels = Labels(run, file_of(data_folder(f"graphs/{SET}"), "labels"))
        trained, test = TrainedModel(model, "relations", labels), facts_of("test")
        trained.label(Claim(head, relation.name, tail) for head, relation, tail in test)
    sizes = Counter(fact.relation for fact in trained.book.facts)
    test = [fact for fact in test if fact.relation in sizes]
    groups = {
        f"fewer than {limit}": (
            sum(size < limit for size in sizes.values()),
            [fact for fact in test if sizes[fact.relation] < limit],
        )
        for limit in FEWER_THAN
    } | {"any number": (len(sizes), random.Random(0).sample(test, SAMPLED))}
    found = hits(trained, sorted({fact for _, facts in groups.values() for fact in facts}))
    for title, (relations, facts) in groups.items():
        shares = map(fmean, zip(*map(found.get, facts), strict=True))
        yield [title, f"{relations:,}", f"{len(facts):,}", *(f"{share:.3f}" for share in shares)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--examples", type=int, default=10_000)
    parser.add_argument("--share", type=float, default=0.2, help="of the training facts to keep")
    parser.add_argument("--keep", type=Path, help="a folder for the model")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        model = arguments.keep or Path(scratch) / "model"
        lines = lines_of(data_folder(f"graphs/{SET}"), "train")
        kept = random.Random(0).sample(lines, round(arguments.share * len(lines)))
        cost = short_run(SET, written(Path(scratch) / "train.tsv", kept), arguments.examples, model)
        print(f"{len(kept):,} training facts. Trained on {cost}.\n")
        header = ("training facts", "relations", "tested", *(f"Hits@1, {each}" for each in VOTERS))
        print_table(header, rows(model))


if __name__ == "__main__":
    main()
