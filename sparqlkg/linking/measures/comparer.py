"""Compares the values that pairs of entities have in two columns, by any measure."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.columns import Column
from sparqlkg.linking.describe.value_table import ValueTable
from sparqlkg.linking.measures.pairing import Agreement, Pairing, Question, pairings
from sparqlkg.linking.measures.registry import MEASURES
from sparqlkg.linking.measures.weighted_words import WeightedWords
from sparqlkg.model.linker import LEVELS
from sparqlkg.shared.arrays import Floats, Pairs
from sparqlkg.shared.batching import weighed_batches

NEAR = LEVELS[4]
"""The similarity from which two values are said to agree."""


class Comparer:
    def __init__(self, table: ValueTable, words: WeightedWords) -> None:
        self.table, self.words = table, words
        self._measures = {name: each(table, self.words) for name, each in MEASURES.items()}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.table, self.words)  # without what it remembers

    def measures_for(self, left: Column, right: Column, *, additional: bool = False) -> list[str]:
        """Those for the whole values, or else the `additional` ones."""
        wanted = [x for x in self._measures.values() if x.is_additional == additional]
        suitable = [each for each in wanted if each.suits(left, right)]
        return [each.name for each in [x for x in suitable if x.is_exclusive] or suitable]

    def compare(self, questions: Sequence[Question]) -> list[list[Agreement]]:
        """For each question, the outcome by each of its measures.

        Many paths of a graph lead to the same values, so small questions are answered together.
        """
        parts: list[list[list[Agreement]]] = [[[] for _ in x.measures] for x in questions]
        pieces = (
            ((number, each), each.size)
            for number, question in enumerate(questions)
            for each in pairings(question)
        )
        for batch in weighed_batches(pieces, len(questions), tuning.VALUE_PAIRS_TO_POOL):
            found = self._similarities([each for _, each in batch])
            for (number, pairing), by_measure in zip(batch, found, strict=True):
                for own, measure in zip(parts[number], pairing.question.measures, strict=True):
                    own.append(pairing.agreement(by_measure.get(measure, np.empty(0))))
        return [[*map(Agreement.joined, own)] for own in parts]

    def _similarities(self, batch: list[Pairing]) -> list[dict[str, Floats]]:
        pools: dict[tuple[str, int], list[int]] = defaultdict(list)
        for at, each in enumerate(batch):
            for measure in each.question.measures if each.size else ():
                pools[measure, -1 if MEASURES[measure].ignores_columns else at].append(at)
        measures: dict[tuple[int, ...], list[str]] = defaultdict(list)
        for (measure, _), members in pools.items():
            measures[*members,].append(measure)
        found: list[dict[str, Floats]] = [{} for _ in batch]
        for pool, names in measures.items():
            codes = np.concatenate([batch[at].values.codes for at in pool])
            codes, inverse = np.unique(codes, return_inverse=True)
            values, first = Pairs(codes >> 32, codes & 0xFFFFFFFF), batch[pool[0]].question
            for name in names:
                alike = self.similarity(first.left, first.right, name, values)[inverse]
                for at in pool:
                    found[at][name], alike = alike[: batch[at].size], alike[batch[at].size :]
        return found

    def similarity(self, left: Column, right: Column, measure: str, values: Pairs) -> Floats:
        return self._measures[measure].similarity(left, right, values)
