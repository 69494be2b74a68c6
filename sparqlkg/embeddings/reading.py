"""What training asks of a graph: its facts in words, and which relations are close."""

import logging
from collections import defaultdict
from collections.abc import Mapping
from functools import cache

from sparqlkg.embeddings.words import words_of_name, words_of_text
from sparqlkg.errors import InputError, SparqlkgError
from sparqlkg.graph.gateway import Graph, Row
from sparqlkg.graph.run import Run
from sparqlkg.model.embeddings import Fact, FactBook, Relation
from sparqlkg.progress import step
from sparqlkg.shared.batching import values_blocks, weighed_batches
from sparqlkg.shared.downloads import announce
from sparqlkg.shared.labels import LABEL_PROPERTIES, Labels
from sparqlkg.terms import Term, is_iri, text_of

_log = logging.getLogger(__name__)

_FACTS_A_QUERY = 100_000

CloseRelations = Mapping[Relation, list[Relation]]


class GraphReader:
    def __init__(self, run: Run, graph: Graph, *, reverse: bool) -> None:
        self._run, self._graph, self._reverse = run, graph, reverse
        counts = sorted(graph.select("embeddings/relations"))
        self._sizes = {relation: int(named) for relation, _, named in counts if int(named)}
        self._relations = [each for each in self._sizes if each not in LABEL_PROPERTIES]
        if not self._relations:
            raise InputError("The graph has no facts to learn from, but labels or blank nodes.")
        if unnamed := sum(int(facts) - int(named) for _, facts, named in counts):
            _log.warning(
                "Left out %s fact(s) with a blank node, which has no name.", f"{unnamed:,}"
            )

    def fact_book(self, labels: Labels) -> FactBook:
        text = cache(text_of)
        terms: set[Term] = set()
        facts: set[Fact] = set()
        for head, relation, tail in self._triples():
            terms.add(head)  # an entity that has only a label can still be asked about
            if relation not in LABEL_PROPERTIES:
                terms.update((relation, tail))
                facts.add(Fact(text(head), Relation(text(relation)), text(tail)))
                if self._reverse and is_iri(tail):
                    facts.add(Fact(text(tail), Relation(text(relation), True), text(head)))
        labelled = labels.of(self._graph, terms)
        # Sorted, so that an entity's words win over those of a value with the same text.
        words = {
            text(term): _words(term, labelled.get(term))
            for term in sorted(terms, key=lambda term: (is_iri(term), term))
        }
        return FactBook(sorted(facts), dict(sorted(words.items())), self._graph.prefixes)

    def _triples(self) -> list[Row]:
        blocks = weighed_batches(
            self._sizes.items(), self._graph.profile.values_rows, _FACTS_A_QUERY
        )
        expected, triples = sum(self._sizes.values()), []
        announce(
            self._graph, expected, "They are the facts to learn from. --graph picks one graph."
        )
        with step("Reading the facts", expected) as advance:
            for rows in self._run.map(self._facts_of, blocks):
                triples += rows
                advance(len(rows))
        if len(triples) != expected:
            raise SparqlkgError(
                f"The graph counted {expected:,} facts, and then gave {len(triples):,}. "
                "Run again while nothing writes to it."
            )
        return triples

    def _facts_of(self, relations: list[Term]) -> list[Row]:
        return self._graph.select("embeddings/facts", relations=relations)

    def close_relations(self, least_share: float) -> CloseRelations:
        """For each relation, those that have more than this share of its heads or of its tails."""
        blocks = values_blocks(self._graph, self._relations)
        questions = [(block, of_heads) for block in blocks for of_heads in (True, False)]
        close: dict[Relation, set[Relation]] = defaultdict(set)
        with step("Finding close relations"):
            for shared in self._run.map(self._shared_ends, questions):
                for (relation, other), count in shared.items():
                    if other != relation and count / shared[relation, relation] > least_share:
                        close[relation].add(other)
        return {relation: sorted(others) for relation, others in close.items()}

    def _shared_ends(
        self, question: tuple[list[Term], bool]
    ) -> dict[tuple[Relation, Relation], int]:
        relations, of_heads = question
        rows = self._graph.iterate(
            "embeddings/shared_ends", relations=relations, of_heads=of_heads, reverse=self._reverse
        )
        named = cache(lambda term, backwards: Relation(text_of(term), backwards == "1"))
        return {
            (named(relation, backwards), named(other, other_backwards)): int(count)
            for relation, backwards, other, other_backwards, count in rows
            if other not in LABEL_PROPERTIES
        }


def _words(term: Term, label: str | None) -> str:
    if label is None and is_iri(term):
        return words_of_name(text_of(term))
    return words_of_text(label or text_of(term))
