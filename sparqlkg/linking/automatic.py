"""The automatic linker, from two open graphs to a decision. docs/linking.md has the method."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from sparqlkg.errors import InputError
from sparqlkg.graph.run import Run
from sparqlkg.linking.assignment import choose
from sparqlkg.linking.candidates import Candidates
from sparqlkg.linking.columns import Side, tabulate
from sparqlkg.linking.decision import Decision, decide
from sparqlkg.linking.garbage import no_cycle_collection
from sparqlkg.linking.known import Known, report_strangers
from sparqlkg.linking.learning import Duplicates, learn
from sparqlkg.linking.paths import Description, describe_entities
from sparqlkg.linking.reasons import links_with_reasons
from sparqlkg.linking.scoring import Scorer, Space
from sparqlkg.linking.similarity import Comparer
from sparqlkg.model.linker import Comparison, Linker
from sparqlkg.model.links import Link, path_text
from sparqlkg.progress import step
from sparqlkg.shared.arrays import Ints, Pairs, pairs_of, union
from sparqlkg.shared.link_sets import Pair, end_of
from sparqlkg.shared.selection import Selection

_log = logging.getLogger(__name__)

DEFAULT_THRESHOLD = 0.5


class NothingToLinkError(Exception):
    """Its message says why the graphs cannot have links."""


@dataclass(frozen=True)
class Settings:
    threshold: float = DEFAULT_THRESHOLD
    duplicates: Duplicates | None = None
    """None to detect them."""
    known: Known = field(default_factory=Known)
    linker: Linker | None = None
    """None to learn one."""
    use_iris: bool = False

    def swapped(self) -> "Settings":
        return Settings(
            self.threshold,
            self.duplicates and (self.duplicates[1], self.duplicates[0]),
            self.known.swapped(),
            self.linker and self.linker.swapped(),
            self.use_iris,
        )


@dataclass(frozen=True)
class Outcome:
    """Its sides are the user's, or the other way round if `is_swapped`."""

    selections: Sequence[Selection]
    space: Space
    decision: Decision
    chosen: Ints
    """The links, as positions among the decision's pairs."""
    is_swapped: bool

    @property
    def linker(self) -> Linker:
        return self.decision.linker.swapped() if self.is_swapped else self.decision.linker

    @property
    def sides(self) -> tuple[Side, Side]:
        """In the user's order."""
        left, right = self.space.sides
        return (right, left) if self.is_swapped else (left, right)

    @no_cycle_collection()
    def links(self, run: Run) -> list[Link]:
        with step("Finding each link's reason"):
            links = links_with_reasons(run, self.selections, self.space, self.decision, self.chosen)
        return [link.swapped() for link in links] if self.is_swapped else links


@no_cycle_collection()
def link_automatically(run: Run, selections: Sequence[Selection], settings: Settings) -> Outcome:
    """Raises NothingToLinkError if a side has no entity or no value."""
    descriptions = [
        _describe(run, selection, settings, end) for end, selection in enumerate(selections)
    ]
    report_strangers(*_strangers(descriptions, settings.known))
    # Ties and rounding depend on the order of the sides, so that order must not be the user's.
    is_swapped = _sorts_after(*descriptions)
    if is_swapped:
        descriptions, selections, settings = (
            descriptions[::-1],
            selections[::-1],
            settings.swapped(),
        )
    with step("Normalising values"):
        sides, table = tabulate(descriptions)
    del descriptions
    _require_values(selections, sides)
    if settings.linker:
        _require_fit(settings.linker, sides)
    with step("Finding candidate pairs"):
        candidates = Candidates(run, sides, table)
    same, different = (
        _positions(sides, pairs) for pairs in (settings.known.same, settings.known.different)
    )
    space = Space(
        sides, Comparer(table, candidates.likeness.rarity), candidates.likeness, same, different
    )
    scorer = Scorer(space, union(candidates.pairs, same, different))
    linker = _linker(scorer, settings)
    with step("Deciding the links"):
        decision = decide(scorer, candidates, linker, learning=settings.linker is None)
    return Outcome(
        selections, space, decision, _chosen(space, decision, settings.threshold), is_swapped
    )


def _describe(run: Run, selection: Selection, settings: Settings, end: int) -> Description:
    comparisons = settings.linker.comparisons if settings.linker else ()
    required = {(each.left, each.right)[end] for each in comparisons}
    with step(f"Describing the entities of the {selection.graph.label} graph"):
        description = describe_entities(
            run, selection.graph, selection.classes, required, use_iris=settings.use_iris
        )
    if not len(description.entities):
        raise NothingToLinkError(
            f"The {selection.graph.label} graph has nothing to link: its subjects are all blank "
            "nodes, which have no name to put in a link, or classes and properties."
        )
    return description


def _linker(scorer: Scorer, settings: Settings) -> Linker:
    """The saved one, or else a learned one, with the duplicates that the user allows."""
    # Duplicates that the user forbids are still there, and must not be learned from as rivals.
    expected = settings.duplicates if settings.duplicates and any(settings.duplicates) else None
    linker = settings.linker or learn(scorer, expected)
    return (
        linker if settings.duplicates is None else replace(linker, duplicates=settings.duplicates)
    )


def _require_values(selections: Sequence[Selection], sides: tuple[Side, Side]) -> None:
    for selection, side in zip(selections, sides, strict=True):
        if not side.columns:
            raise NothingToLinkError(
                f"The entities of the {selection.graph.label} graph have no values to compare. "
                "If their IRIs or names tell what they are, add --use-iris."
            )


def _require_fit(linker: Linker, sides: tuple[Side, Side]) -> None:
    idle = [
        each
        for each in linker.comparisons
        if each.measure != "link"
        and not (each.left in sides[0].columns and each.right in sides[1].columns)
    ]
    if len(idle) == sum(each.measure != "link" for each in linker.comparisons):
        raise InputError(
            "The saved linker compares no properties that these graphs have. "
            "Give the graphs in the same order as when it was learned."
        )
    if idle:
        example = f"{path_text(idle[0].left)} and {path_text(idle[0].right)}"
        _log.warning(
            "%d of the linker's comparisons, such as %s, find no values here.", len(idle), example
        )


def _sorts_after(left: Description, right: Description) -> bool:
    if left.entities.terms != right.entities.terms:
        return left.entities.terms > right.entities.terms
    one, other = (
        (each.entities.classes, sorted(each.values.items()), sorted(each.neighbours.items()))
        for each in (left, right)
    )
    return one > other


def _strangers(descriptions: list[Description], known: Known) -> tuple[list[Pair], int]:
    given = known.same | known.different
    left, right = ({end_of(term) for term in each.entities.terms if given} for each in descriptions)
    return [pair for pair in given if pair[0] not in left or pair[1] not in right], len(given)


def _positions(sides: tuple[Side, Side], pairs: frozenset[Pair]) -> Pairs:
    left, right = (
        {end_of(term): at for term, at in side.entities.index.items() if pairs} for side in sides
    )
    return union(pairs_of((left[a], right[b]) for a, b in pairs if a in left and b in right))


def _chosen(space: Space, decision: Decision, threshold: float) -> Ints:
    """Even a threshold of 0 links no pair that a verdict, a conflict or a firm link rules out."""
    pairs = decision.pairs
    is_known = pairs.among(space.known_same)
    is_possible = (decision.beliefs > 1e-100) & bool(decision.linker.comparisons)
    beliefs = np.where(is_known, 2, np.where(is_possible, decision.beliefs.round(4), -1))
    return np.flatnonzero(
        choose(pairs, beliefs, threshold, space.duplicated(decision.linker)) | is_known
    )


def learned_pairs(
    run: Run, selections: Sequence[Selection]
) -> tuple[list[Comparison], list[tuple[str, str]]]:
    """The paths and the classes that correspond, for a method that needs a mapping."""
    try:
        outcome = link_automatically(run, selections, Settings())
    except NothingToLinkError:
        return [], []
    links = outcome.decision.pairs.take(outcome.chosen)
    classes = outcome.space.taxonomy.counterparts(links)
    if outcome.is_swapped:
        classes = [(right, left) for left, right in classes]
    return list(outcome.linker.comparisons), sorted(classes)
