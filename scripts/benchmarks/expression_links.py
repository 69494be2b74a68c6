"""F1 of linking by keys, by expressions, by both, and by random expressions.

With --variants: linking by expressions with and without diversity, and with expansion.
"""

import argparse
import json
import random
import statistics
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from scripts.benchmarks.harness import data_folder, measure_sparqlkg, print_table
from scripts.benchmarks.keys import SETS as DBPEDIA_CLASSES
from sparqlkg.expressions.catalogue import Catalogue, Settings
from sparqlkg.expressions.grafting import Expressions
from sparqlkg.expressions.shape import Found, Leaves, Shape, size_of
from sparqlkg.expressions.spool import Spool
from sparqlkg.graph.run import Run
from sparqlkg.keys.scope import Scope
from sparqlkg.linking.by_expressions.comparison import COMPARISONS, Comparison
from sparqlkg.linking.by_expressions.linker import link_by_expressions
from sparqlkg.linking.by_expressions.mapping import map_schemas
from sparqlkg.linking.by_expressions.matching import match
from sparqlkg.linking.by_expressions.target import Extent, Target
from sparqlkg.linking.by_expressions.voting import vote
from sparqlkg.linking.score import compare
from sparqlkg.model.links import Link
from sparqlkg.shared.link_sets import read_reference
from sparqlkg.shared.selection import Selection as Side
from sparqlkg.terms import Term, iri, is_blank

# The depth that the paper used, and its F1. Its IIMB figures are means over ten tasks.
PAPER = {
    "spimbench": (1, {"expressions": 0.91, "both": 0.99, "random": 0.82}),
    "iimb-001": (2, {"expressions": 0.90, "both": 0.91, "random": 0.41}),
}
METHODS = {"keys": (True, False), "expressions": (False, True), "both": (True, True)}
VARIANTS = {
    "depth 1": Settings(),
    "`--no-diversity`": Settings(diverse=False),
    "`--expand 1`": Settings(expand=1, keep_iris=True),
    "`--depth 2`": Settings(depth=2),
    "`--depth 2 --no-diversity`": Settings(depth=2, diverse=False),
}
RANDOM_RUNS = 3
_DRAWS = 20

Facts = dict[Term, dict[Term, list[Term]]]


def random_pattern(
    facts: Facts, node: Term, size: int, depth: int, generator: random.Random
) -> tuple[Shape, Leaves]:
    """Facts around a node, whether or not they single it out: `size` atoms, or all it can get."""
    branches, leaves = [], list[Term]()
    names = sorted(facts.get(node, ()))
    for name in generator.sample(names, len(names)):
        if size == 0:
            break
        value = generator.choice(facts[node][name])
        inner, own = None, (value,)
        if depth > 1 and value in facts and (share := generator.randrange(size)):
            inner, own = random_pattern(facts, value, share, depth - 1, generator)
        branches.append((name, inner))
        leaves += own
        size -= 1 + size_of(inner)
    return Shape(tuple(branches)), tuple(leaves)


def random_expressions(
    facts: Facts, real: Sequence[Found], members: dict[Term, list[Term]], depth: int, seed: int
) -> Iterator[Found]:
    """As many as there are real ones, of the same sizes, each about any instance of the class."""
    generator = random.Random(seed)
    for each in real:
        size = size_of(each.shape)
        for entity in [*generator.choices(members[each.shape.type], k=_DRAWS), each.entity]:
            shape, leaves = random_pattern(facts, entity, size, depth, generator)
            if size_of(shape) == size:
                break
        yield Found(entity, shape._replace(type=each.shape.type), leaves, False)


class Task:
    def __init__(self, run: Run, name: str, compare_by: str) -> None:
        folder = data_folder("linking") / name
        scope = json.loads((folder / "scope.json").read_text(encoding="utf-8"))
        self.run, self.compare_by, self.depth = run, compare_by, PAPER[name][0]
        self.left, self.right = (run.open(folder / f"{side}.nt.gz") for side in ("left", "right"))
        self.classes = {
            side: [*map(iri, scope[side])] for side in ("left_classes", "right_classes")
        }
        self.gold = read_reference(folder / "gold.tsv")
        self.schemas = map_schemas(
            run, [*map(Side, (self.left, self.right), self.classes.values())]
        )

    def scores(self, links: list[Link]) -> tuple[float, ...]:
        score = compare({(link.left, link.right) for link in links}, self.gold)
        partners = Counter(link.left for link in links)
        untied = {(link.left, link.right) for link in links if partners[link.left] == 1}
        return score.precision, score.recall, compare(untied, self.gold).f1, score.f1

    def mined(self, settings: Settings) -> Iterator[Found]:
        with Spool() as spool:
            catalogue = Catalogue(self.run, self.left, spool, settings, self.schemas.properties)
            for name in self.classes["left_classes"]:
                yield from Expressions(catalogue, Scope(name))

    def link(self, settings: Settings) -> list[Link]:
        return link_by_expressions(
            self.run,
            self.left,
            self.right,
            **self.classes,
            use_keys=settings.keys,
            use_expressions=settings.complementary,
            diversity=settings.diverse,
            compare=self.compare_by,
            depth=settings.depth,
            expand=settings.expand,
        )

    def link_at_random(self) -> Iterator[list[Link]]:
        run, left, right, schemas = self.run, self.left, self.right, self.schemas
        real = list(self.mined(Settings(depth=self.depth)))
        facts: Facts = defaultdict(lambda: defaultdict(list))
        names = sorted(schemas.properties)
        routes = [[(name, False)] for name in names]
        rows = left.select("expressions/target_facts", routes=routes, classes=None, entities=())
        for subject, number, value in sorted(rows):
            if number and not is_blank(subject) and not is_blank(value):
                facts[subject][names[int(number)]].append(value)
        members = {
            name: sorted(
                e for (e,) in left.select("linking/instances", classes=[name]) if e in facts
            )
            for name in self.classes["left_classes"]
        }
        side, extent = Side(right, self.classes["right_classes"]), Extent(None, self.depth - 1, "")
        target = Target(run, side, schemas, Comparison(self.compare_by), extent)
        for seed in range(RANDOM_RUNS):
            yield vote(
                match(run, target, random_expressions(facts, real, members, self.depth, seed))
            )


def rows(names: list[str], compare_by: str) -> Iterator[list[object]]:
    for name in names:
        with Run() as run:
            task = Task(run, name, compare_by)
            runs = {
                method: [task.link(Settings(*uses, depth=task.depth))]
                for method, uses in METHODS.items()
            }
            for method, links in (runs | {"random": [*task.link_at_random()]}).items():
                means = [*map(statistics.mean, zip(*map(task.scores, links), strict=True))]
                paper = PAPER[name][1].get(method)
                beside = (f"{paper:.2f}", f"{means[-1] - paper:+.2f}") if paper else ("", "")
                yield [f"{name}, {method}", *(f"{mean:.3f}" for mean in means), *beside]


def variant_rows(names: list[str], compare_by: str) -> Iterator[list[object]]:
    for name in names:
        with Run() as run:
            task = Task(run, name, compare_by)
            for title, settings in VARIANTS.items():
                if settings.depth <= task.depth:
                    count = sum(1 for _ in task.mined(settings))
                    precision, recall, _, f1 = task.scores(task.link(settings))
                    shares = (f"{share:.3f}" for share in (precision, recall, f1))
                    yield [f"{name}, {title}", f"{count:,}", *shares]


def count_rows() -> Iterator[list[object]]:
    with tempfile.TemporaryDirectory() as scratch:
        for name in DBPEDIA_CLASSES:
            graph, output = data_folder("keys") / name / "graph.nt.gz", Path(scratch) / "out.tsv"
            command = "refer", graph, "--json", "-o", output
            diverse, minimal = (
                json.loads(measure_sparqlkg(*command, *flags).output)["count"]
                for flags in ([], ["--no-diversity"])
            )
            yield [name, f"{diverse:,}", f"{minimal:,}", f"{minimal / diverse:.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--compare", choices=COMPARISONS, default=Comparison.kind)
    parser.add_argument("--variants", action="store_true")
    parser.add_argument("sets", nargs="*", default=list(PAPER), help=", ".join(PAPER))
    arguments = parser.parse_args()
    if unknown := {*arguments.sets} - PAPER.keys():
        parser.error(f"the paper has no figures for {min(unknown)}")
    if arguments.variants:
        header = ("Set and flags", "Expressions", "Precision", "Recall", "F1")
        print_table(header, variant_rows(arguments.sets, arguments.compare))
        print("\nThe expressions that `refer` finds in three classes of DBpedia:\n")
        print_table(("Class", "Diverse", "`--no-diversity`", "Ratio"), count_rows())
        return
    header = ("Set and method", "Precision", "Recall", "F1 without ties", "F1", "Paper's F1", "Gap")
    print_table(header, rows(arguments.sets, arguments.compare))


if __name__ == "__main__":
    main()
