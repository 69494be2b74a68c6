"""How good the links for one task are."""

from collections.abc import Iterable
from dataclasses import dataclass

from scripts.benchmarks.link_tasks import UNRELATED_PAIRS, Task
from scripts.benchmarks.thinning import read_rows, read_triples

SURE = 0.99


@dataclass(frozen=True)
class Result:
    """Counts rather than shares, so that results can be pooled."""

    task: Task
    links: int
    correct: int
    confidence: float
    """The sum over all links."""
    sure: int
    """The links with a confidence of at least `SURE`."""
    sure_correct: int
    share_linked: float
    """Of the entities of the smaller side."""

    @property
    def false(self) -> int:
        return self.links - self.correct

    @property
    def f1(self) -> float:
        """Finding nothing where there is nothing is perfect."""
        total = self.links + len(self.task.truth)
        return 2 * self.correct / total if total else 1.0


def result_of(task: Task, links: Iterable[tuple[str, str, float]]) -> Result:
    """A link that the reference says nothing about counts neither way."""
    counts = task.link_filter()
    found = {(left, right): confidence for left, right, confidence in links if counts(left, right)}
    sure = {pair for pair, confidence in found.items() if confidence >= SURE}
    sizes = sizes_of(task)
    smaller = sizes.index(min(sizes))
    return Result(
        task,
        links=len(found),
        correct=len(found.keys() & task.truth),
        confidence=float(sum(found.values())),
        sure=len(sure),
        sure_correct=len(sure & task.truth),
        share_linked=len({pair[smaller] for pair in found}) / max(1, sizes[smaller]),
    )


def sure_precision(results: list[Result]) -> float | None:
    """The share of the sure links that are right, if there are any."""
    sure = sum(each.sure for each in results)
    return sum(each.sure_correct for each in results) / sure if sure else None


def overconfidence(results: list[Result]) -> float | None:
    """Mean confidence minus precision, if there are links."""
    links = sum(each.links for each in results)
    return sum(each.confidence - each.correct for each in results) / links if links else None


def sizes_of(task: Task) -> list[int]:
    """The entities on each side that the reference covers."""
    return [_size(task, end) if own is None else len(own) for end, own in enumerate(task.judged())]


def _size(task: Task, end: int) -> int:
    path = (task.left, task.right)[end]
    if ".csv" in path.suffixes:
        return len(read_rows(path)) - 1
    triples = read_triples(path)
    if task.ends or task.name in UNRELATED_PAIRS:
        # In a knowledge graph, entities point to each other.
        return len({triple[0] for triple in triples if not triple[0].startswith("_:")})
    # A node that another points to, such as an address, is a part of that one.
    return len({triple[0] for triple in triples} - {triple[2] for triple in triples})
