"""`complete`: new facts with their reasons, the answers to one question, or a test's ranks."""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Unpack

from sparqlkg.errors import InputError, require_between, require_choice, require_whole
from sparqlkg.formats import registry
from sparqlkg.formats.entries import Writer
from sparqlkg.formats.output import FilePath, Output
from sparqlkg.formats.rules.rule_files import read_rules
from sparqlkg.graph.run import Run, RunOptions
from sparqlkg.graph.sources import Source
from sparqlkg.model.completion import (
    Completion,
    Ranking,
)
from sparqlkg.rules.completion.held_out import read_held_out
from sparqlkg.rules.completion.listing import Shortlist
from sparqlkg.rules.completion.predictor import Predictor
from sparqlkg.rules.completion.reasons import explained
from sparqlkg.rules.completion.rule_choice import RuleChoice
from sparqlkg.rules.completion.rulebook import OBJECT_GIVEN, SUBJECT_GIVEN
from sparqlkg.rules.completion.scoring import AGGREGATIONS
from sparqlkg.shared.arguments import Names, names_in
from sparqlkg.shared.entities import resolve_entity
from sparqlkg.shared.labels import Labels
from sparqlkg.terms import Term

_log = logging.getLogger(__name__)

_TOP_ANSWERS, _TOP_FACTS = 10, 100_000
_LISTED_CONFIDENCE = 0.5


def complete(
    *sources: Source,
    rules: FilePath | None = None,
    relations: Names = None,
    subject: str | None = None,
    object: str | None = None,
    test: Source | None = None,
    valid: Source | None = None,
    aggregation: str = "max-plus",
    min_confidence: float | None = None,
    numeric: bool = True,
    top: int | None = None,
    reasons: int = 3,
    labels: FilePath | None = None,
    graph: str | None = None,
    output: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> Completion | Ranking:
    """Predict facts that the graph lacks, with the rules of a file or else with mined ones.

    With `subject` or `object`, only facts about that entity. With `test`, the result is a
    `Ranking` of that file's facts. Raises InputError for bad arguments or files.
    """
    entity = object if subject is None else subject
    _check_task(subject, object, test, valid, top)
    require_choice("aggregation", aggregation, AGGREGATIONS)
    require_between("min-confidence", min_confidence, 0, 1)
    require_whole("top", top, 1)
    require_whole("reasons", reasons)
    writers: Mapping[str, Writer[Any]] = registry.PREDICTIONS if test is None else registry.FIGURES
    target = Output(output, writers, (sources, rules, test, valid, labels))
    if min_confidence is None:
        is_open_ended = rules is None and entity is None and test is None
        min_confidence = _LISTED_CONFIDENCE if is_open_ended else 0
    result: Completion | Ranking
    with Run(**options) as run:
        stated = None if rules is None else read_rules(Path(rules))
        choice = RuleChoice(stated, names_in(relations), min_confidence, numeric)
        if test is not None:
            tested, true = read_held_out(run, test, "test"), read_held_out(run, valid, "valid")
            opened = run.open(sources, graph)
            predictor = Predictor(run, opened, choice.made(run, opened, tested), aggregation)
            result = predictor.ranking(tested, true)
        else:
            label_source = Labels(run, labels)
            opened = run.open(sources, graph)
            asked = None if entity is None else resolve_entity(opened, entity, objects=True)
            predictor = Predictor(run, opened, choice.made(run, opened), aggregation)
            side = OBJECT_GIVEN if subject is None else SUBJECT_GIVEN
            found = _shortlist(predictor, asked, side, top, reasons)
            result = Completion(explained(run, opened, found.best(), label_source), found.seen)
    target.write(result)
    return result


def _shortlist(
    predictor: Predictor, entity: Term | None, side: int, top: int | None, reasons: int
) -> Shortlist:
    """The best answers about an entity at that side of a fact, or else the best of all facts."""
    if entity is not None:
        return predictor.answers(side, entity, top or _TOP_ANSWERS, reasons)
    found = predictor.new_facts(top or _TOP_FACTS, reasons)
    if top is None and found.seen > _TOP_FACTS:
        counts = f"{_TOP_FACTS:,}", f"{found.seen:,}"
        _log.warning("Kept the best %s of %s new facts. --top keeps more.", *counts)
    return found


def _check_task(
    subject: str | None,
    value: str | None,
    test: Source | None,
    valid: Source | None,
    top: int | None,
) -> None:
    if subject is not None and value is not None:
        raise InputError("Give --subject or --object, and the other end is predicted.")
    if test is None and valid is not None:
        raise InputError("--valid only filters the ranks of --test. Give --test too.")
    if test is not None and (subject, value, top) != (None, None, None):
        raise InputError(
            "--test ranks its file's facts, and takes no --subject, --object or --top."
        )
