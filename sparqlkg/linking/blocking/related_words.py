"""Words of two languages that are spelled alike, such as transport and trasporti, become one."""

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import chain

import numpy as np
from rapidfuzz.distance import Indel
from rapidfuzz.process import cpdist

from sparqlkg.graph.run import Run
from sparqlkg.linking import tuning
from sparqlkg.linking.blocking.key_join import join_on_rare_keys
from sparqlkg.linking.blocking.tfidf import pieces_of
from sparqlkg.linking.describe.labels import main_language
from sparqlkg.linking.describe.paths import Description
from sparqlkg.linking.describe.tabulation import Cell, Contents, Preparation
from sparqlkg.linking.describe.values import Value
from sparqlkg.shared.arrays import is_best


class RelatedWords:
    """A preparer. Within one language it does nothing, as similar words there differ in meaning."""

    def __init__(self, run: Run, descriptions: Sequence[Description]) -> None:
        self._run, self._descriptions = run, descriptions
        self._stems: dict[str, str] | None = None

    def __call__(self, cells: list[Cell], own: Contents, other: Contents) -> Preparation | None:
        if self._stems is None:
            self._stems = self._find_stems([_word_counts(own), _word_counts(other)])
        stems = self._stems

        def with_stems(text: str, value: Value) -> Value:
            return value._replace(words=tuple(dict.fromkeys(stems.get(x, x) for x in value.words)))

        return with_stems if stems else None

    def _find_stems(self, counts: Sequence[Counter[str]]) -> dict[str, str]:
        """For each word with a relative in the other graph, the word that stands for both."""
        if _have_disjoint_tags(self._descriptions) or _are_neighbouring_languages(
            self._run, counts
        ):
            nearest = _nearest(self._run, counts)
            return {word: _root(word, nearest) for word in nearest}
        return {}


def _word_counts(side: Contents) -> Counter[str]:
    """In how many distinct texts each word occurs."""
    texts = {value.words for cells in side.columns.values() for _, value in cells}
    return Counter(word for word in chain.from_iterable(texts) if word.isalpha())


def _have_disjoint_tags(descriptions: Sequence[Description]) -> bool:
    left, right = (
        {main_language(term) for rows in each.values.values() for _, term in rows} - {""}
        for each in descriptions
    )
    return bool(left and right) and left.isdisjoint(right)


def _are_neighbouring_languages(run: Run, counts: Sequence[Counter[str]]) -> bool:
    """Two graphs in one language share their commonest words, even if they share no entity."""
    foreign = []
    for own, other in zip(counts, counts[::-1], strict=True):
        ranked = sorted((-n, word) for word, n in own.items() if n >= tuning.FEW_PAIRS)
        common = [word for _, word in ranked[: tuning.COMMON_WORDS]]
        foreign.append({word for word in common if word not in other})
        if len(foreign[-1]) <= max(len(common) / 2, tuning.FEW_PAIRS):
            return False
    return all(
        len(own & _nearest(run, (own, other)).keys()) >= tuning.COMMON_RELATIVES * len(own)
        for own, other in zip(foreign, counts[::-1], strict=True)
    )


def _nearest(run: Run, vocabularies: Sequence[Collection[str]]) -> dict[str, str]:
    """For each word that the other graph lacks, the most similar one that it has."""
    words = [sorted(x for x in own if len(x) >= tuning.SHORTEST_RELATIVE) for own in vocabularies]
    if not all(words):
        return {}
    pieces = pieces_of(words[0] + words[1], tuning.PIECE)
    pairs, _ = join_on_rare_keys(run, (pieces[: len(words[0])], pieces[len(words[0]) :]))
    ends = [[own[at] for at in end.tolist()] for own, end in zip(words, pairs, strict=True)]
    alike = np.asarray(cpdist(ends[0], ends[1], scorer=Indel.normalized_similarity), np.float64)
    return {
        ends[end][at]: ends[1 - end][at]
        for end in (0, 1)
        for at in np.flatnonzero(is_best(pairs[end], alike) & (alike >= tuning.RELATED)).tolist()
        if ends[end][at] not in vocabularies[1 - end]
    }


def _root(word: str, nearest: dict[str, str]) -> str:
    """Where a chain of nearest words ends: at one that both graphs have, or in a circle."""
    seen = [word]
    while (word := nearest.get(word, word)) not in seen:
        seen.append(word)
    return min(seen[seen.index(word) :])
