"""From two graphs to the best disjunction for each pair of classes that correspond."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass

from sparqlkg.graph.run import Run
from sparqlkg.linkkeys.correspondence import corresponding_classes
from sparqlkg.linkkeys.disjunctions import Choice, best_disjunction
from sparqlkg.linkkeys.facts import Facts, every_route, read_facts, with_only
from sparqlkg.linkkeys.forms import Forms, forms_of
from sparqlkg.linkkeys.lattice import Lattice
from sparqlkg.linkkeys.measures import Measures
from sparqlkg.linkkeys.pairs import describe_pairs
from sparqlkg.linkkeys.settings import Settings
from sparqlkg.linkkeys.workspace import Workspace, build_workspace
from sparqlkg.model.linkkeys import LinkKey
from sparqlkg.progress import step
from sparqlkg.shared.bitsets import Bits
from sparqlkg.shared.downloads import class_advice
from sparqlkg.shared.selection import Selection

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Discovery:
    space: Workspace
    forms: Sequence[Forms]
    lattice: Lattice
    measures: Measures
    searched: dict[Bits, LinkKey]
    """The candidates of the classes that correspond, by extent."""
    choices: list[Choice]
    """Best first."""
    inexact: list[str]

    @property
    def link_keys(self) -> list[LinkKey]:
        return [key for choice in self.choices for key in choice.keys.values()]


def discover(run: Run, left: Selection, right: Selection, settings: Settings) -> Discovery:
    def read(selection: Selection) -> tuple[Facts, Forms, list[str]]:
        graph, classes = selection.graph, selection.classes or ()
        kinds = [(name,) for name in classes]
        routes, notices = every_route(graph, kinds, settings)
        forms = forms_of(graph, classes, None, normalised=settings.normalise)
        advice = class_advice(graph, has_classes=bool(classes))
        return with_only(read_facts(graph, kinds, routes, forms, advice), classes), forms, notices

    with step("Reading values"):
        facts, forms, notices = zip(*run.map(read, (left, right)), strict=True)
    space = build_workspace(run, *facts)
    pairs = describe_pairs(run, space, settings.max_pairs)
    inexact = [*notices[0], *notices[1], *pairs.notices]
    lattice, measures = Lattice(space, pairs), Measures(space, pairs)
    searched: dict[Bits, LinkKey] = {}
    choices = []
    partners = corresponding_classes(space, pairs)
    with step("Searching for the best disjunctions", len(partners)) as advance:
        for classes in partners:
            closure = lattice.within([classes], settings.max_candidates)
            if not closure.complete:
                inexact.append(
                    f"{classes} has more than {settings.max_candidates:,} candidates. Those that "
                    "need most conditions were left out. Raise --max-candidates to include them."
                )
            searched |= closure.keys
            measures.tighten(run, closure.keys, classes)
            choices.append(best_disjunction(closure.keys, classes, measures, settings))
            advance(1)
    choices.sort(key=lambda each: (-each.quality.hmean, -each.quality.links, each.classes))
    if not choices and not inexact:
        hint = "" if settings.paths else " They may be one step further away: try --paths."
        _log.warning("The entities of the two graphs share no values to build a key on.%s", hint)
    for notice in inexact:
        _log.warning("%s", notice)
    return Discovery(space, forms, lattice, measures, searched, choices, inexact)
