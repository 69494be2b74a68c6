"""`complete`: new facts with their reasons, the answers to one question, or a test's ranks."""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Unpack

from threadpoolctl import threadpool_limits

from sparqlkg.errors import InputError, require_between, require_choice, require_whole
from sparqlkg.formats import registry
from sparqlkg.formats.entries import Writer
from sparqlkg.formats.output import FilePath, Output
from sparqlkg.formats.rules.models import read_model
from sparqlkg.formats.rules.rule_files import read_rules
from sparqlkg.graph.run import Run, RunOptions
from sparqlkg.graph.sources import Source
from sparqlkg.model.completion import Completion, Ranking
from sparqlkg.model.completion_model import Model
from sparqlkg.rules.completion.combining.levels import with_levels
from sparqlkg.rules.completion.held_out import read_held_out
from sparqlkg.rules.completion.listing import Shortlist
from sparqlkg.rules.completion.matching import OBJECT_GIVEN, SUBJECT_GIVEN
from sparqlkg.rules.completion.predictor import Predictor
from sparqlkg.rules.completion.reasons import explained
from sparqlkg.rules.completion.rule_choice import RuleChoice
from sparqlkg.rules.completion.scoring import AGGREGATIONS, LEARNED, MAX_PLUS
from sparqlkg.rules.completion.weighing import Weigher, saved_combination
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
    model: FilePath | None = None,
    save_model: FilePath | None = None,
    relations: Names = None,
    subject: str | None = None,
    object: str | None = None,
    test: Source | None = None,
    valid: Source | None = None,
    aggregation: str | None = None,
    min_confidence: float | None = None,
    numeric: bool = True,
    top: int | None = None,
    reasons: int = 3,
    labels: FilePath | None = None,
    graph: str | None = None,
    output: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> Completion | Ranking:
    """Predict facts that the graph lacks, with the rules of a file or a model, or with mined ones.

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
    inputs = sources, rules, model, test, valid, labels
    target = Output(output, writers, (inputs, save_model))
    model_target = Output(save_model, registry.COMPLETION_MODEL, inputs)
    _check_rules(rules, model, save_model, aggregation)
    aggregation = aggregation or (LEARNED if rules is None else MAX_PLUS)
    is_listing = entity is None and test is None
    result: Completion | Ranking
    # The matrices are small, and several threads could change the last digits of a fit.
    with Run(**options) as run, threadpool_limits(1):
        saved = None if model is None else read_model(Path(model))
        least, confidences = _confidences(min_confidence, is_listing and rules is None, saved)
        combination = saved_combination(saved, least) if saved and aggregation == LEARNED else None
        given = saved if rules is None else read_rules(Path(rules))
        lowest = least if save_model is None else min(confidences)
        choice = RuleChoice(given, names_in(relations), lowest, numeric)
        tested, true = read_held_out(run, test, "test"), read_held_out(run, valid, "valid")
        label_source = Labels(run, labels)
        opened = run.open(sources, graph)
        asked = None if entity is None else resolve_entity(opened, entity, objects=True)
        weigher = Weigher(run, opened, choice.made(run, opened, None if test is None else tested))
        if save_model is not None:
            model_target.write(saved := weigher.model(confidences))
            combination = saved.combinations[least] if aggregation == LEARNED else None
        elif aggregation == LEARNED and combination is None:
            combination = weigher.fitted(least, only_ranks=test is not None)
        used, scoring = weigher.aggregation(aggregation, combination)
        if used != aggregation:
            _log.warning("Too few hidden facts came back to learn from. The scores are max-plus.")
        predictor = Predictor(run, opened, weigher.rules.at_least(least), scoring)
        if test is not None:
            result = predictor.ranking(tested, true)
        else:
            side = OBJECT_GIVEN if subject is None else SUBJECT_GIVEN
            found = _shortlist(predictor, asked, side, top, reasons)
            facts = explained(run, opened, found.best(), label_source)
            result = Completion(facts, int(found.seen.sum()), used)
            if combination and is_listing:
                result = with_levels(result, combination, weigher.rules.relations, found.seen)
    target.write(result)
    return result


def _confidences(
    given: float | None, lists_mined: bool, saved: Model | None
) -> tuple[float, list[float]]:
    """The least confidence of this run's rules, and those that a model would have to serve."""
    if given is not None:
        return given, [given]
    floor = min(saved.combinations) if saved else 0
    if saved and _LISTED_CONFIDENCE not in saved.combinations:
        return floor, [floor]
    return _LISTED_CONFIDENCE if lists_mined else floor, [0, _LISTED_CONFIDENCE]


def _shortlist(
    predictor: Predictor, entity: Term | None, side: int, top: int | None, reasons: int
) -> Shortlist:
    """The best answers about an entity at that side of a fact, or else the best of all facts."""
    if entity is not None:
        return predictor.answers(side, entity, top or _TOP_ANSWERS, reasons)
    found = predictor.new_facts(top or _TOP_FACTS, reasons)
    if top is None and found.seen.sum() > _TOP_FACTS:
        counts = f"{_TOP_FACTS:,}", f"{found.seen.sum():,}"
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


def _check_rules(
    rules: FilePath | None,
    model: FilePath | None,
    save_model: FilePath | None,
    aggregation: str | None,
) -> None:
    if rules is not None and model is not None:
        raise InputError("Give --rules or --model, not both.")
    if save_model is not None and (rules, model) != (None, None):
        raise InputError("--save-model saves mined rules, and takes no --rules or --model.")
    if rules is not None and aggregation == LEARNED:
        raise InputError(
            "--aggregation learned needs mined rules, since no fact can be hidden from the counts "
            "in a file. Leave out --rules, or choose another aggregation."
        )
