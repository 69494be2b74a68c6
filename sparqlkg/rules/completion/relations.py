"""Work that is done for each relation."""

from collections.abc import Callable, Iterator, Mapping
from typing import TypeVar

from sparqlkg.graph.run import Run
from sparqlkg.progress import step
from sparqlkg.terms import Term

Result = TypeVar("Result")


def for_each_relation(
    run: Run, title: str, facts: Mapping[Term, int], work: Callable[[Term], Result]
) -> Iterator[Result]:
    # The largest go first, so that no worker is left alone with one at the end.
    order = sorted(facts, key=lambda relation: (-facts[relation], relation))
    with step(title, sum(facts.values())) as advance:
        for relation, result in zip(order, run.map(work, order), strict=True):
            advance(facts[relation])
            yield result
