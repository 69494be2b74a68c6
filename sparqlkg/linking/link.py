"""`link`: find the entities that two graphs share."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TextIO, Unpack

from sparqlkg.errors import InputError
from sparqlkg.formats import registry
from sparqlkg.formats.entries import Writer
from sparqlkg.formats.links.beside import links_beside
from sparqlkg.formats.links.link_files import predicate_writers
from sparqlkg.formats.output import FilePath, Output
from sparqlkg.graph.run import Run, RunOptions
from sparqlkg.graph.sources import Source, identity_of
from sparqlkg.linking.arguments import Settings, settings_of
from sparqlkg.linking.describe.entities import find_entities
from sparqlkg.linking.describe.ontologies import select_ontologies
from sparqlkg.linking.describe.population import count_population, population_of
from sparqlkg.linking.describe.tables import open_side
from sparqlkg.linking.known import Files
from sparqlkg.linking.methods import paper_method
from sparqlkg.linking.pipeline import link_automatically
from sparqlkg.linking.preparation import NothingToLinkError
from sparqlkg.linking.property_pairs import property_links
from sparqlkg.linking.reasons.advice import notices, why_no_links
from sparqlkg.linking.reasons.alternatives import alternatives
from sparqlkg.linking.reasons.evidence import links_with_reasons, packed_links
from sparqlkg.linking.reasons.summary import summarise
from sparqlkg.linking.stated import mark_stated, with_stated_links
from sparqlkg.model.linker import Linker
from sparqlkg.model.linking import Linking
from sparqlkg.model.links import Link
from sparqlkg.model.packed_links import PackedLinks
from sparqlkg.shared.arguments import Names
from sparqlkg.shared.own_columns import own_records, require_columns, wants_columns
from sparqlkg.shared.selection import Selection, open_selection

if TYPE_CHECKING:
    from sparqlkg.report.review import Review

_log = logging.getLogger(__name__)

_PAGE = ".html"
_USE_DEDUPE = (
    "Both sides are the same source, so each entity is linked to itself. "
    "To find the duplicates within one graph, use `sparqlkg dedupe`."
)
_NO_MATCH = (
    "No key or expression of this method matched, with enough confidence, in both graphs. "
    "The automatic linker also finds values that are only similar."
)


def link(
    left: Source,
    right: Source,
    *,
    method: str | None = None,
    left_classes: Names = None,
    right_classes: Names = None,
    left_graph: str | None = None,
    right_graph: str | None = None,
    threshold: float | None = None,
    duplicates: str = "auto",
    known: Files = None,
    wrong: Files = None,
    use_iris: bool = False,
    ignore_stated: bool = False,
    encoder: str | None = None,
    linker: FilePath | None = None,
    save_linker: FilePath | None = None,
    save_properties: FilePath | None = None,
    predicate: str | None = None,
    with_columns: bool = False,
    scheduler: str | None = None,
    with_keys: bool | None = None,
    conditional: bool = False,
    diversity: bool = True,
    compare: str | None = None,
    min_similarity: float | None = None,
    mapping: FilePath | None = None,
    confidences: FilePath | None = None,
    depth: int | None = None,
    expand: int | None = None,
    max_size: int | None = None,
    linkkeys: FilePath | None = None,
    paths: bool | None = None,
    inverses: bool | None = None,
    normalise: bool | None = None,
    strategy: str | None = None,
    top_k: int | None = None,
    patience: int | None = None,
    max_pairs: int | None = None,
    max_candidates: int | None = None,
    output: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> Linking:
    """Link two graphs. No argument but the two is needed.

    `method` is "auto", "expressions", "keys" or "linkkeys". Each keyword is named after a flag
    of `sparqlkg link`, and None leaves it at the method's default.
    """
    by_paper = paper_method(
        method,
        {
            "duplicates": None if duplicates == "auto" else duplicates,
            "use_iris": use_iris or None,
            "ignore_stated": ignore_stated or None,
            "encoder": encoder,
            "scheduler": scheduler,
            "save_properties": save_properties,
            "linker": linker,
            "save_linker": save_linker,
            "with_keys": with_keys or None,
            "conditional": conditional or None,
            "diversity": None if diversity else False,
            "compare": compare,
            "min_similarity": min_similarity,
            "mapping": mapping,
            "confidences": confidences,
            "depth": depth,
            "expand": expand,
            "max_size": max_size,
            "linkkeys": linkkeys,
            "paths": paths,
            "inverses": inverses or None,
            "normalise": normalise,
            "strategy": strategy,
            "top_k": top_k,
            "patience": patience,
            "max_pairs": max_pairs,
            "max_candidates": max_candidates,
        },
    )
    inputs = (left, right, known, wrong)
    others = (*inputs, linker, save_linker, mapping, confidences, linkkeys)
    is_beside = wants_columns(output, with_columns=with_columns)
    writers = _writers(output, predicate)
    target = Output[Any](
        output, registry.WITH_COLUMNS if is_beside else writers, (*others, save_properties)
    )
    property_target = Output(save_properties, registry.PROPERTY_PAIRS, others)
    linker_target = Output(save_linker, registry.LINKER, inputs)
    with Run(**options) as run:
        settings = settings_of(
            threshold, duplicates, known, wrong, linker, use_iris, ignore_stated, encoder
        )
        run.executor.connect(scheduler)
        open_ = open_selection if by_paper else open_side
        selections = [
            open_(run, "left", left, left_graph, left_classes),
            open_(run, "right", right, right_graph, right_classes),
        ]
        tables = [own_records(each) for each in (left, right) if is_beside]
        if with_columns:
            require_columns(*tables)
        is_page = bool(target.path and target.path.name.lower().endswith(_PAGE))
        if by_paper is None:
            result, learned, offers = _automatic(run, selections, settings, for_review=is_page)
        else:
            links = [
                each for each in by_paper(run, selections) if each.confidence >= (threshold or 0)
            ]
            result = _plain(selections, settings.known.impose(links), _NO_MATCH)
            learned, offers = Linker(), []
        if _are_the_same((left, right), selections):
            _log.warning("%s", _USE_DEDUPE)
            result = replace(result, notices=(*result.notices, _USE_DEDUPE))
        review = None
        if is_page:
            from sparqlkg.report.prepare import prepare_review

            graphs = [selection.graph for selection in selections]
            name = method or ("linkkeys" if by_paper else "auto")
            review = prepare_review(
                run, (left, right), graphs, result, name, settings.known, offers
            )
    target.write(links_beside(result, *tables) if is_beside else review or result)
    linker_target.write(learned)
    property_target.write(property_links(result.properties))
    return result


def _are_the_same(sources: Sequence[Source], selections: Sequence[Selection]) -> bool:
    """Two classes or named graphs of one source are different sides."""
    left, right = (
        (identity_of(source), each.graph.named_graph, {*(each.classes or ())})
        for source, each in zip(sources, selections, strict=True)
    )
    return left == right


def _writers(output: FilePath | None, predicate: str | None) -> Mapping[str, Writer[Any]]:
    if predicate is None:
        # The page is written from a Review, and every other format from a Linking.
        return registry.LINKS.given({_PAGE: _write_page})
    writers = predicate_writers(predicate)
    if not str(output).lower().endswith(tuple(writers)):
        raise InputError(f"--predicate needs -o with one of {', '.join(writers)}.")
    return writers


def _write_page(review: "Review", stream: TextIO) -> None:
    from sparqlkg.report.page import write_report

    write_report(review, stream)


def _automatic(
    run: Run, selections: Sequence[Selection], settings: Settings, *, for_review: bool
) -> tuple[Linking, Linker, list[Link]]:
    """Also the linker, and the pairs that a reviewer may choose instead."""
    selections = select_ontologies(selections, settings.linker)
    try:
        outcome = link_automatically(run, selections, settings)
    except NothingToLinkError as cause:
        entities = [find_entities(each.graph, each.classes) for each in selections]
        known = with_stated_links(selections, entities, settings).known
        links = PackedLinks.of(mark_stated(known.impose([]), known.stated))
        return summarise(links, [*map(population_of, entities)], Linker(), str(cause)), Linker(), []
    links = packed_links(run, outcome)
    result = summarise(
        links,
        [
            population_of(side.entities, outcome.links[end].tolist())
            for side, end in zip(outcome.sides, outcome.ends, strict=True)
        ],
        outcome.with_relations,
        "" if links else why_no_links(outcome),
        outcome.duplicates,
        notices(outcome),
    )
    for notice in result.notices:
        _log.warning("%s", notice)
    offers = links_with_reasons(run, outcome, alternatives(outcome)) if for_review else []
    return result, outcome.linker, offers


def _plain(selections: Sequence[Selection], links: Sequence[Link], why_none: str) -> Linking:
    linked = {link.left for link in links}, {link.right for link in links}
    return summarise(
        PackedLinks.of(links), [*map(count_population, selections, linked)], Linker(), why_none
    )
