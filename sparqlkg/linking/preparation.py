"""From two open graphs to comparable columns: the first stage of the pipeline."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import zip_longest

from sparqlkg.errors import InputError
from sparqlkg.graph.run import Run
from sparqlkg.graph.waiting import started
from sparqlkg.linking import tuning
from sparqlkg.linking.arguments import Settings
from sparqlkg.linking.blocking.related_words import RelatedWords, have_disjoint_tags
from sparqlkg.linking.describe.bare_entities import add_bare_entities
from sparqlkg.linking.describe.cells import Contents, Preparer
from sparqlkg.linking.describe.columns import Side
from sparqlkg.linking.describe.coordinates import join_coordinates
from sparqlkg.linking.describe.encoding import encode_values
from sparqlkg.linking.describe.entities import Entities
from sparqlkg.linking.describe.identifiers import Withheld, withhold_identifiers
from sparqlkg.linking.describe.labels import pool_labels
from sparqlkg.linking.describe.ontologies import (
    add_hierarchy,
    drop_bookkeeping,
    is_ontology,
    select_ontologies,
)
from sparqlkg.linking.describe.paths import Description, add_own_names, describe_entities
from sparqlkg.linking.describe.placeholders import drop_placeholders
from sparqlkg.linking.describe.tables import describe_table
from sparqlkg.linking.describe.tabulation import tabulate
from sparqlkg.linking.describe.value_table import ValueTable
from sparqlkg.linking.known import Known, report_strangers
from sparqlkg.linking.measures.registry import MEASURES
from sparqlkg.linking.stated import forget_statements, with_stated_links
from sparqlkg.model.linker import BY_NEIGHBOURS, Linker
from sparqlkg.model.links import JOINED, PropertyPath, path_text
from sparqlkg.progress import step
from sparqlkg.shared.arrays import Pairs, pairs_of, union
from sparqlkg.shared.gc_pause import no_cycle_collection
from sparqlkg.shared.link_sets import Pair, end_of
from sparqlkg.shared.selection import Selection

_log = logging.getLogger(__name__)

_GIVE_KNOWN = f"If both graphs share it, give {tuning.LEAST_SUPPORT} right links with --known."
SPREAD_KNOWN = "Links can also spread along the edges, from some that are given with --known."


class NothingToLinkError(Exception):
    """Its message says why the graphs cannot have links."""


@dataclass(frozen=True)
class Prepared:
    """Its sides, selections and settings are the user's, or the other way round if `is_swapped`."""

    selections: Sequence[Selection]
    settings: Settings
    sides: tuple[Side, Side]
    table: ValueTable
    withheld: Withheld
    known_same: Pairs
    known_different: Pairs
    is_swapped: bool


def positions(entities: Sequence[Entities], pairs: frozenset[Pair]) -> Pairs:
    """Those of the named pairs whose entities are there."""
    if not pairs:
        return union()
    left, right = ({end_of(term): at for at, term in enumerate(x.terms)} for x in entities)
    return union(pairs_of((left[a], right[b]) for a, b in pairs if a in left and b in right))


@no_cycle_collection()
def prepare(run: Run, selections: Sequence[Selection], settings: Settings) -> Prepared:
    """Raises NothingToLinkError if a side has no entity or no value."""
    selections = select_ontologies(selections, settings.linker)
    descriptions = _describe_both(run, selections, settings)
    report_strangers(*_strangers(descriptions, settings.known))
    settings = with_stated_links(selections, [each.entities for each in descriptions], settings)
    # Ties and rounding depend on the order of the sides, so that order must not be the user's.
    if is_swapped := _sorts_after(*descriptions):
        descriptions, selections = descriptions[::-1], selections[::-1]
        settings = settings.swapped()
    entities = [each.entities for each in descriptions]
    same, different = (
        positions(entities, x) for x in (settings.known.same, settings.known.different)
    )
    with step("Normalising values"):
        if settings.linker and settings.linker.version == 1:
            withheld, (sides, table) = (
                Withheld(),
                tabulate(run.executor, descriptions, lambda _: [], 0),
            )
        else:
            for each in descriptions:
                drop_placeholders(each)
            join_coordinates(descriptions)
            compared = [_compared(settings.linker, end) for end in (0, 1)]
            if any(map(is_ontology, selections)):
                for selection, each in zip(selections, descriptions, strict=True):
                    add_hierarchy(selection.graph, each)
                    if is_ontology(selection):
                        drop_bookkeeping(each)
                pool_labels(descriptions, settings.linker)
            known = set(zip(*(each.tolist() for each in same), strict=True))
            withheld = withhold_identifiers(descriptions, compared, known)
            preparers = partial(_preparers, run, have_disjoint_tags(descriptions))
            sides, table = tabulate(
                run.executor, descriptions, preparers, tuning.SMALLEST_POPULATION
            )
    if not (same.size and all(side.neighbours for side in sides)):
        _require_values(selections, sides, withheld)
    if settings.linker and (settings.linker.comparisons or not same.size):
        require_fit(settings.linker, sides)
    if settings.encoder:
        encode_values(settings.encoder, sides, table)
        table = run.executor.spill(table)
    return Prepared(selections, settings, sides, table, withheld, same, different, is_swapped)


def _preparers(run: Run, is_foreign: bool, sides: Sequence[Contents]) -> list[Preparer]:
    related = RelatedWords(run, sides, have_disjoint_tags=is_foreign)
    return [*(each.preparation for each in MEASURES.values()), related]


def _compared(linker: Linker | None, end: int) -> set[PropertyPath]:
    return {(each.left, each.right)[end] for each in linker.comparisons} if linker else set()


def required_paths(linker: Linker | None, end: int) -> set[PropertyPath]:
    """Those that a saved linker needs of one side."""
    return {
        (*path[:-1], last)
        for path in _compared(linker, end)
        for last in {path[-1], *path[-1].split(JOINED)}
    }


def _describe_both(
    run: Run, selections: Sequence[Selection], settings: Settings
) -> list[Description]:
    """Python reads the answers about one graph while Oxigraph is asked about the other."""
    left, right = (partial(_describe, run, x, settings, end) for end, x in enumerate(selections))
    # Notices and traces keep their order.
    is_orderly = run.is_inspected or any(x.table or x.graph.is_remote for x in selections)
    if is_orderly or run.workers == 1:
        return [left(), right()]
    meanwhile = started(right)
    return [left(), meanwhile.result()]


def _describe(run: Run, selection: Selection, settings: Settings, end: int) -> Description:
    is_first_version = settings.linker and settings.linker.version == 1
    required = required_paths(settings.linker, end)
    if selection.table:
        description = describe_table(selection.table)
        add_own_names(description, required, use_iris=settings.use_iris)
    else:
        with step(f"Describing the entities of the {selection.graph.label} graph"):
            description = describe_entities(
                run,
                selection.graph,
                selection.classes,
                required,
                use_iris=settings.use_iris,
                has_structure=not is_first_version,
            )
    if settings.ignore_stated:
        forget_statements(description)
    if not (is_first_version or selection.classes or selection.table):
        known = settings.known.same | settings.known.different
        add_bare_entities(description, {pair[end] for pair in known})
    if not len(description.entities):
        raise NothingToLinkError(
            f"The {selection.graph.label} graph has nothing to link: its subjects are all blank "
            "nodes, which have no name to put in a link, or classes and properties."
        )
    return description


def _require_values(
    selections: Sequence[Selection], sides: tuple[Side, Side], withheld: Withheld
) -> None:
    for selection, side, numbers in zip(selections, sides, withheld.running_numbers, strict=True):
        if not side.columns:
            but = f" but the running number {path_text(numbers[0])}" if numbers else ""
            advice = (
                _GIVE_KNOWN
                if numbers
                else "If their IRIs or names tell what they are, add --use-iris."
            )
            if all(each.neighbours for each in sides):
                advice += f" {SPREAD_KNOWN}"
            raise NothingToLinkError(
                f"The entities of the {selection.graph.label} graph have no values to compare"
                f"{but}. {advice}"
            )


def require_fit(linker: Linker, sides: tuple[Side, Side]) -> None:
    idle = [
        each
        for each in linker.comparisons
        if each.measure != BY_NEIGHBOURS
        and not (each.left in sides[0].columns and each.right in sides[1].columns)
    ]
    if len(idle) == sum(each.measure != BY_NEIGHBOURS for each in linker.comparisons):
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
    if (ours := [*left.entities.terms]) != (theirs := [*right.entities.terms]):
        return ours > theirs
    facts = zip_longest(_facts(left), _facts(right), fillvalue=())
    return next((one > other for one, other in facts if one != other), False)


def _facts(description: Description) -> Iterator[tuple[object, ...]]:
    """The empty tuple ends a list, so that a shorter one sorts first."""
    yield (description.entities.classes,)
    for columns in (description.values, description.neighbours):
        for path in sorted(columns):
            yield path
            yield from columns[path]
            yield ()
        yield ()


def _strangers(descriptions: list[Description], known: Known) -> tuple[list[Pair], int]:
    given = known.same | known.different
    left, right = ({end_of(term) for term in each.entities.terms if given} for each in descriptions)
    return [pair for pair in given if pair[0] not in left or pair[1] not in right], len(given)
