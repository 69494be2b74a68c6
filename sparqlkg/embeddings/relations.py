"""`embed relations`: which relation holds between two entities."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from statistics import fmean
from typing import Unpack

from sparqlkg.embeddings.extra import require_extra
from sparqlkg.embeddings.strategies import (
    RELATION_STRATEGIES,
    Neighbour,
    filtered_rank,
    standings,
)
from sparqlkg.embeddings.trained import TrainedModel
from sparqlkg.errors import InputError, file_error, require_choice, require_whole
from sparqlkg.formats import registry
from sparqlkg.formats.embeddings.claims import read_claims
from sparqlkg.formats.output import FilePath, Output
from sparqlkg.graph.run import Run, RunOptions
from sparqlkg.model.embedding_results import (
    RankedRelation,
    RelationRanking,
    RelationScores,
)
from sparqlkg.model.embeddings import Claim, Fact, Relation
from sparqlkg.progress import step
from sparqlkg.shared.labels import Labels

_log = logging.getLogger(__name__)


def embed_relations(
    model: FilePath,
    subject: str | None = None,
    object: str | None = None,
    *,
    test: FilePath | None = None,
    valid: FilePath | None = None,
    strategy: str = "k-mode",
    k: int = 10,
    top: int = 5,
    reasons: int = 3,
    labels: FilePath | None = None,
    output: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> RelationRanking | RelationScores:
    """Rank the relations for a pair of entities, with the nearest training facts as the reason.

    With `test`, the result is the filtered mean rank and Hits@1 of that file's facts. Raises
    InputError for bad arguments or files, and SparqlkgError without the extra `embeddings`.
    """
    require_extra()
    require_choice("strategy", strategy, RELATION_STRATEGIES)
    require_whole("k", k, 1)
    require_whole("top", top, 1)
    require_whole("reasons", reasons)
    voters, inputs = (1 if strategy == "min" else k), (model, test, valid, labels)
    if test is not None and subject is None and object is None:
        scores_file = Output(output, registry.FIGURES, inputs)
        with Run(**options) as run:
            tested, true = _true_claims(test), [] if valid is None else _true_claims(valid)
            trained = TrainedModel(Path(model), "relations", Labels(run, labels))
            scores = _scores(trained, tested, true, strategy, voters)
        scores_file.write(scores)
        return scores
    if subject is None or object is None or test is not None:
        raise InputError("Give two entities, or else --test FILE.")
    if valid is not None:
        raise InputError("--valid only filters the ranks of --test. Give --test too.")
    file = Output(output, registry.RELATIONS, inputs)
    with Run(**options) as run:
        trained = TrainedModel(Path(model), "relations", Labels(run, labels))
        head, tail = trained.resolve(subject), trained.resolve(object)
        ranked = _ranked(trained, head, tail, voters, top, reasons)
    ranking = RelationRanking(head, tail, strategy, ranked)
    file.write(ranking)
    return ranking


def _true_claims(path: FilePath) -> list[Claim]:
    true = [claim for claim in read_claims(Path(path)).claims if claim.truth is not False]
    if not true:
        raise file_error(path, "the file holds no true triple.")
    return true


def _ranked(
    trained: TrainedModel, head: str, tail: str, k: int, top: int, reasons: int
) -> tuple[RankedRelation, ...]:
    def suffice(_: int, neighbours: list[Neighbour]) -> bool:
        nearer = [each for each in neighbours if each.distance < neighbours[-1].distance]
        return len(nearer) >= k and len({fact.relation for _, fact in nearer}) >= top

    trained.label([Claim(head, "", tail)])
    vectors = trained.encode([trained.phraser.pair(head, tail)])
    _, neighbours = next(trained.index.nearest(vectors, suffice))
    known = set(trained.book.facts)
    ranked = []
    for relation, standing in islice(standings(neighbours, k).items(), top):
        own = (each for each in neighbours if each.fact.relation == relation)
        near = tuple(map(trained.near_fact, islice(own, reasons)))
        ranked.append(
            RankedRelation(*relation, Fact(head, relation, tail) in known, *standing, near)
        )
    return tuple(ranked)


def _scores(
    trained: TrainedModel, tested: Sequence[Claim], true: Sequence[Claim], strategy: str, k: int
) -> RelationScores:
    trained.label(tested)
    holding: dict[tuple[str, str], set[Relation]] = defaultdict(set)
    for fact in (*trained.book.facts, *(claim.fact for claim in (*tested, *true))):
        holding[fact.head, fact.tail].add(fact.relation)
    facts = [claim.fact for claim in tested if claim.relation in trained.relations]
    if unknown := len(tested) - len(facts):
        _log.warning("%s test fact(s) have a relation that the model lacks.", f"{unknown:,}")

    def suffice(at: int, neighbours: list[Neighbour]) -> bool:
        """Whether the votes are complete, and all that is as near as the answer is there."""
        nearer = [fact for distance, fact in neighbours if distance < neighbours[-1].distance]
        return len(nearer) >= k and any(fact.relation == facts[at].relation for fact in nearer)

    ranks = [len(trained.relations) + 1.0] * unknown
    vectors = trained.encode([trained.phraser.pair(fact.head, fact.tail) for fact in facts])
    with step("Ranking", len(facts)) as advance:
        for at, neighbours in trained.index.nearest(vectors, suffice):
            head, relation, tail = facts[at]
            ranks.append(filtered_rank(standings(neighbours, k), relation, holding[head, tail]))
            advance(1)
    return RelationScores(fmean(ranks), ranks.count(1) / len(ranks), strategy, len(ranks), unknown)
