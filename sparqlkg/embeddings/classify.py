"""`embed classify`: whether a triple is plausible, by its distance to the facts of its ends."""

import logging
from collections.abc import Iterator, Sequence
from pathlib import Path
from random import Random
from typing import Unpack

from sparqlkg.embeddings.ends import Ends, Viewer, distances_of
from sparqlkg.embeddings.extra import require_extra
from sparqlkg.embeddings.sampling import Corrupter
from sparqlkg.embeddings.strategies import AGGREGATES, best_threshold
from sparqlkg.embeddings.trained import TrainedModel
from sparqlkg.errors import InputError, file_error, require_between, require_choice
from sparqlkg.formats import registry
from sparqlkg.formats.embeddings.claims import read_claims
from sparqlkg.formats.output import FilePath, Output
from sparqlkg.graph.run import Run, RunOptions
from sparqlkg.model.embedding_results import CheckedTriple, Classification
from sparqlkg.model.embeddings import Claim, Claims
from sparqlkg.shared.labels import Labels

_log = logging.getLogger(__name__)


def embed_classify(
    model: FilePath,
    subject: str | None = None,
    relation: str | None = None,
    object: str | None = None,
    *,
    facts: FilePath | None = None,
    test: FilePath | None = None,
    valid: FilePath | None = None,
    strategy: str = "min",
    threshold: float | None = None,
    head_only: bool = False,
    labels: FilePath | None = None,
    output: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> Classification:
    """Check one triple, or the file `facts`, which may be the output of `complete`.

    With `test`, the result also has the accuracy on that file. The threshold is tuned on `valid`,
    or else it is the model's own. A model that was trained with `reverse` judges a triple from its
    object too, unless `head_only` is set. Raises InputError for bad arguments or files, and
    SparqlkgError without the extra `embeddings`.
    """
    require_extra()
    require_choice("strategy", strategy, AGGREGATES)
    require_between("threshold", threshold, 0)
    typed = [name for name in (subject, relation, object) if name is not None]
    path = test if facts is None else facts
    if (len(typed), (facts, test).count(None)) not in ((3, 2), (0, 1)):
        raise InputError("Give a subject, a relation and an object, or --facts, or --test.")
    if threshold is not None and valid is not None:
        raise InputError("--valid tunes the threshold, so give it or --threshold, not both.")
    file = Output(output, registry.CLASSIFICATION, (model, path, valid, labels))
    with Run(**options) as run:
        asked = None if path is None else read_claims(Path(path))
        trained = TrainedModel(Path(model), "triples", Labels(run, labels))
        judge = _Judge(trained, strategy, head_only=head_only)
        if threshold is None:
            threshold = judge.tuned_threshold(Path(valid)) if valid else judge.own_threshold()
        is_test = test is not None and asked is not None and not asked.are_predictions
        if asked is None:
            claims: Sequence[Claim] = [_resolved(trained, *typed)]
        else:
            claims = _judged(trained, asked, str(path)) if is_test else asked.claims
        triples = judge.checked(claims, threshold)
    unknown = sum(triple.distance is None for triple in triples)
    right = sum(triple.verdict == str(triple.truth).lower() for triple in triples)
    accuracy = right / len(triples) if is_test else None
    classification = Classification(triples, strategy, threshold, unknown, accuracy)
    file.write(classification)
    return classification


def _resolved(trained: TrainedModel, subject: str, relation: str, value: str) -> Claim:
    head = trained.resolve(subject)
    return Claim(head, trained.resolve(relation, trained.relations), trained.resolve(value))


def _judged(trained: TrainedModel, file: Claims, path: FilePath) -> Sequence[Claim]:
    """The triples with their truth. A file that marks none holds true ones, and gets false ones."""
    if file.are_predictions:
        raise file_error(path, "these are predictions, and nobody has said which are true.")
    if file.claims[0].truth is not None:
        return file.claims
    true = [claim.fact for claim in file.claims]
    corrupter, random = Corrupter([*trained.book.facts, *true]), Random(0)
    false = [corrupter.corrupted(fact, random) for fact in true if corrupter.can_corrupt(fact)]
    _log.warning(
        "%s marks no triple as false, so %s were made up by changing objects.",
        path,
        f"{len(false):,}",
    )
    return [
        Claim(head, relation.name, tail, truth)
        for truth, facts in ((True, true), (False, false))
        for head, relation, tail in facts
    ]


class _Judge:
    def __init__(self, trained: TrainedModel, strategy: str, *, head_only: bool) -> None:
        self._trained, self._strategy = trained, strategy
        by_head, by_both_ends = trained.thresholds
        both = None if head_only else by_both_ends
        self._thresholds = by_head if both is None else both
        self._viewer = Viewer(
            trained.phraser, trained.encode, trained.index.cluster, both_ends=both is not None
        )

    def tuned_threshold(self, path: Path) -> float:
        claims = _judged(self._trained, read_claims(path), path)
        truths = (bool(claim.truth) for claim in claims)
        known = distances_of(zip(self._ends(claims), truths, strict=True), self._strategy)
        if len({truth for _, truth in known}) < 2:
            cause = "a threshold needs true and false triples whose heads the model knows."
            raise file_error(path, cause)
        return best_threshold(known)

    def own_threshold(self) -> float:
        """The one that training tuned."""
        if self._strategy not in self._thresholds:
            raise InputError(
                "This model's graph was too small to tune a threshold. Give --valid or --threshold."
            )
        return self._thresholds[self._strategy]

    def checked(self, claims: Sequence[Claim], threshold: float) -> tuple[CheckedTriple, ...]:
        triples = []
        for claim, ends in zip(claims, self._ends(claims), strict=True):
            distance, cluster = ends.distance(self._strategy), ends.head or ends.tail
            verdict = "unknown" if distance is None else str(distance <= threshold).lower()
            nearest = self._trained.near_fact(cluster.nearest) if cluster else None
            triples.append(CheckedTriple(*claim[:3], verdict, distance, nearest, *claim[3:]))
        return tuple(triples)

    def _ends(self, claims: Sequence[Claim]) -> Iterator[Ends]:
        self._trained.label(claims)
        strange = sorted({claim.relation for claim in claims} - self._trained.relations)
        if strange and len(claims) > 1:
            _log.warning("The model lacks %d relation(s), such as %s.", len(strange), strange[0])
        return self._viewer.ends([claim.fact for claim in claims])
