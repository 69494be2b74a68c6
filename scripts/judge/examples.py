"""What the judge learns from: the contenders of many tasks, each known to be right or wrong."""

from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

import numpy as np
from scipy.special import expit

from scripts.benchmarks.generated import generated_tasks
from scripts.benchmarks.link_measures import Result, result_of, sizes_of
from scripts.benchmarks.link_tasks import ALIGNMENT, DOMAINS, TABLES, Task, public_tasks
from scripts.judge.excerpts import excerpts
from scripts.judge.regions import regions
from sparqlkg.graph.run import Run
from sparqlkg.linking import tuning
from sparqlkg.linking.arguments import Settings
from sparqlkg.linking.decision.contenders import Contenders, find_contenders
from sparqlkg.linking.decision.copies import choose_with_copies
from sparqlkg.linking.decision.judge import Judge
from sparqlkg.linking.known import read_known
from sparqlkg.linking.pipeline import rank
from sparqlkg.linking.preparation import NothingToLinkError, prepare
from sparqlkg.shared.arrays import Mask
from sparqlkg.shared.gc_pause import no_cycle_collection
from sparqlkg.shared.selection import open_selection
from sparqlkg.terms import text_of

GENERATED, _WITH_COPIES = 2280, 456
_ONE_IN = 7  # of the samples comes once more, with known links
# The eight sets of names have one source, so together they get about as many as two others.
_EXCERPTS, _EXCERPTS_OF_NAMES, _REGIONS = 40, 12, 24


@dataclass(frozen=True)
class Example:
    task: Task
    contenders: Contenders | None = None
    """None if the linker finds nothing to compare."""
    names: list[tuple[str, str]] | None = None
    is_right: Mask | None = None
    is_judged: Mask | None = None
    """Whether the reference covers the pair."""
    size: int = 0
    """The entities of the smaller side."""

    def result(self, judge: Judge) -> Result:
        """As `link` gives it with this judge."""
        if self.contenders is None:
            return result_of(self.task, [])
        confidences = expit(judge.log_odds(self.contenders)).round(4)
        is_link = choose_with_copies(self.contenders.pairs, confidences, tuning.DEFAULT_THRESHOLD)
        links = ((*self.names[at], confidences[at]) for at in np.flatnonzero(is_link))
        return result_of(self.task, links)


def training_tasks(scratch: Path) -> list[Task]:
    tasks = list(public_tasks(scratch))
    for task in [each for each in tasks if each.name in TABLES and each.kept == 1]:
        tasks += excerpts(
            task, _EXCERPTS_OF_NAMES if task.domain == "names" else _EXCERPTS, scratch
        )
    for task in public_tasks(scratch, ALIGNMENT):
        tasks += [task, *regions(task, _REGIONS, scratch)]
    tasks += generated_tasks(scratch, GENERATED)
    samples = [x for x in tasks if x.name not in DOMAINS | ALIGNMENT and x.truth and not x.known]
    tasks += map(with_known_links, samples[::_ONE_IN])
    return [*tasks, *generated_tasks(scratch, _WITH_COPIES, seed=1, has_copies=True)]


def with_known_links(task: Task) -> Task:
    """The same task, with a few of its links given."""
    chance, path = Random(task.name), task.left.with_name("given.tsv")
    count = min(chance.choice((1, 3, 5, 10, 30)), -(-len(task.truth) // 2))
    given = chance.sample(sorted(task.truth), count)
    path.write_text("".join(f"{left}\t{right}\n" for left, right in given), encoding="utf-8")
    return replace(task, name=f"{task.name}-known", known=path)


@no_cycle_collection()
def example_of(task: Task) -> Example:
    with Run() as run:
        sources = {"left": task.left, "right": task.right}
        selections = [open_selection(run, *each, None, None) for each in sources.items()]
        try:
            prepared = prepare(run, selections, Settings(known=read_known(task.known, None)))
        except NothingToLinkError:
            return Example(task)
        dataset, ranking = rank(run, prepared)
    if ranking.is_blind:
        return Example(task)
    _, contenders = find_contenders(dataset, ranking)
    if not contenders.pairs.size:
        return Example(task)
    for name, values in contenders.features.items():
        contenders.features[name] = values.astype(np.float32)
    ends = [
        [text_of(side.terms[at]) for at in own.tolist()]
        for side, own in zip(dataset.sides, contenders.pairs, strict=True)
    ]
    ends = ends[::-1] if prepared.is_swapped else ends
    names = list(zip(*ends, strict=True))
    is_judged = np.fromiter(map(task.link_filter(), *ends), bool)
    is_right = np.array([pair in task.truth for pair in names], bool)
    return Example(task, contenders, names, is_right, is_judged, min(sizes_of(task)))
